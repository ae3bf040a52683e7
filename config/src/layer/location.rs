//! What kind of place a layer's `tiles` names.

use std::path::{Path, PathBuf};

use crate::Template;
use crate::values::beside;

/// Where tiles are.
#[derive(Clone, Debug, PartialEq, Eq)]
pub enum Location {
    /// The tiles are on a tile server, or a WMS.
    Url(Template),
    /// The tiles are in a PMTiles file on a web server.
    RemoteArchive(String),
    /// The tiles are where this TileJSON document says. A source of `perigon-tiles` is one.
    TileJson(String),
    /// The tiles are in files with regular names.
    Files(Template),
    /// The tiles are in an MBTiles or PMTiles file, or in a folder of `z/x/y` files.
    Path(PathBuf),
}

impl Location {
    /// Whether it takes a network to reach the tiles.
    pub fn is_remote(&self) -> bool {
        !matches!(self, Self::Files(_) | Self::Path(_))
    }

    pub(super) fn parse(place: &str, folder: &Path) -> Result<Self, String> {
        let path = match place.split_once("://") {
            Some((scheme, _)) if ["http", "https"].contains(&&*scheme.to_lowercase()) => {
                return Self::on_the_web(place);
            }
            Some(("file", path)) => path,
            Some((scheme, _)) => {
                return Err(format!("`{scheme}://` is not supported; use http, https or a path"));
            }
            None if place.is_empty() => {
                return Err("expected a URL, a file, a folder or a preset".to_owned());
            }
            None => place,
        };
        let joined = beside(folder, path);
        if joined.exists() {
            Ok(Self::Path(joined))
        } else if path.contains('{') {
            let is_as_written = Path::new(path).is_absolute() || folder.as_os_str().is_empty();
            let prefix =
                if is_as_written { String::new() } else { format!("{}/", folder.display()) };
            Ok(Self::Files(path.replace('\\', "/").parse::<Template>()?.prefixed(&prefix)))
        } else {
            Err(format!("there is no file or folder {}", joined.display()))
        }
    }

    fn on_the_web(url: &str) -> Result<Self, String> {
        let (path, query) = url.split_once('?').unwrap_or((url, ""));
        let lowercase = url.to_lowercase().replace("{key}", "");
        if query.split('&').any(|pair| pair.eq_ignore_ascii_case("service=wms"))
            && !lowercase.contains("{bbox")
        {
            Ok(Self::Url(get_map(path, query)?.parse()?))
        } else if lowercase.contains('{') || lowercase.contains("%7b") {
            Ok(Self::Url(url.parse()?))
        } else if path.to_lowercase().ends_with(".pmtiles") {
            Ok(Self::RemoteArchive(url.to_owned()))
        } else {
            Ok(Self::TileJson(url.to_owned()))
        }
    }
}

/// A WMS request for one tile, from any address of the service that names its layers.
fn get_map(path: &str, query: &str) -> Result<String, String> {
    let name_of = |pair: &str| pair.split('=').next().unwrap_or_default().to_lowercase();
    let value_of = |name: &str| {
        query
            .split('&')
            .find(|pair| name_of(pair) == name)
            .and_then(|pair| pair.split_once('='))
            .map(|pair| pair.1)
    };
    if value_of("layers").is_none() {
        return Err("a WMS address needs `&layers=NAME`".to_owned());
    }
    let is_ours = |pair: &&str| {
        ["", "request", "bbox", "width", "height", "crs", "srs"].contains(&&*name_of(pair))
    };
    let mut pairs: Vec<_> = query.split('&').filter(|pair| !is_ours(pair)).collect();
    let defaults = ["VERSION=1.3.0", "STYLES=", "FORMAT=image/png", "TRANSPARENT=TRUE"];
    pairs.extend(defaults.into_iter().filter(|pair| value_of(&name_of(pair)).is_none()));
    let system =
        if value_of("version").is_some_and(|version| version < "1.3") { "SRS" } else { "CRS" };
    Ok(format!(
        "{path}?{}&REQUEST=GetMap&{system}=EPSG:3857&WIDTH=256&HEIGHT=256&BBOX={{bbox}}",
        pairs.join("&")
    ))
}

/// An address without its user, password and query, where keys are put.
pub(super) fn public_name(place: &str) -> String {
    let Some((scheme, rest)) = place.split_once("://") else { return place.to_owned() };
    let rest = rest.split('?').next().unwrap_or_default();
    let host_start =
        rest.split('/').next().and_then(|authority| authority.rfind('@')).map_or(0, |at| at + 1);
    format!("{scheme}://{}", &rest[host_start..])
}
