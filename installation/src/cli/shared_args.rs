//! The flags that several commands share, and how they change a site.

use std::net::SocketAddr;
use std::path::PathBuf;

use anyhow::Result;
use clap::Args;
use perigon_config::{
    Layer, Site, online_layers, parse_address, parse_lat_lon, parse_length_m, parse_number,
};
use perigon_content::ContentFiles;
use perigon_exhibits::ExhibitTable;
use perigon_geometry::{LatLon, Plane, Projection, Quality, View};

#[derive(Args)]
pub(crate) struct SiteArgs {
    /// The site file [default: six projectors of 1536x928 on three GPUs]
    #[arg(long, value_name = "FILE", global = true)]
    pub site: Option<PathBuf>,
}

impl SiteArgs {
    pub(crate) fn load(&self) -> Result<Site> {
        Ok(self.site.as_deref().map(Site::load).transpose()?.unwrap_or_default())
    }

    /// Where hotspots are read from, with no lists but those that the site names.
    pub(crate) fn content_files(&self, exhibits: &ExhibitTable) -> ContentFiles {
        ContentFiles {
            site_file: self.site.clone(),
            extra_lists: Vec::new(),
            kinds: exhibits.kinds(),
        }
    }
}

/// A site, and what flags may change of its imagery and its view.
#[derive(Args)]
pub(crate) struct SceneArgs {
    #[command(flatten)]
    pub site: SiteArgs,
    /// A layer of imagery above the site's: a URL, a preset, an MBTiles or PMTiles file, or a
    /// folder
    #[arg(long, value_name = "SPEC")]
    tiles: Vec<String>,
    /// A list of hotspots besides the site's: TOML, CSV, xlsx, GeoJSON, KML, KMZ, or a folder of
    /// photos
    #[arg(long, value_name = "FILE")]
    pub hotspots: Vec<PathBuf>,
    /// A GeoJSON file to draw, above the site's. May be repeated
    #[arg(long, value_name = "FILE")]
    pub vector: Vec<PathBuf>,
    /// Put public imagery from the internet under the other layers
    #[arg(long)]
    online: bool,
    /// Where to stand, in degrees; on a plane, its X,Y
    #[arg(long, value_name = "LAT,LON", allow_hyphen_values = true, value_parser = parse_lat_lon)]
    at: Option<LatLon>,
    /// The distance to what lies on the bottom edge; may end in km. On a plane, in its units
    #[arg(long, value_name = "METRES", allow_hyphen_values = true, value_parser = parse_length_m)]
    pub near: Option<f64>,
    /// The bearing in the middle of the wall
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = parse_number)]
    heading: Option<f64>,
    /// stereographic, equidistant or orthographic
    #[arg(long, value_name = "NAME")]
    projection: Option<Projection>,
    /// From the panorama at 0 to the ordinary map at 360
    #[arg(long, value_name = "DEG", allow_hyphen_values = true, value_parser = parse_number)]
    opening: Option<f64>,
    /// How finely imagery is drawn: fast or fine [default: fine on a GPU, fast on a software adapter]
    #[arg(long, value_name = "NAME")]
    quality: Option<Quality>,
}

impl SceneArgs {
    pub(crate) fn load(&self) -> Result<Site> {
        self.applied_to(self.site.load()?)
    }

    /// Where hotspots are read from.
    pub(crate) fn content_files(&self, exhibits: &ExhibitTable) -> ContentFiles {
        ContentFiles { extra_lists: self.hotspots.clone(), ..self.site.content_files(exhibits) }
    }

    pub(crate) fn applied_to(&self, mut site: Site) -> Result<Site> {
        // Parsed here because clap would repeat a bad value, with any key that it holds.
        for spec in &self.tiles {
            site.layers
                .push(spec.parse::<Layer>().map_err(|cause| anyhow::anyhow!("--tiles: {cause}"))?);
        }
        if self.online {
            site.layers.splice(..0, online_layers());
        }
        site.wall.quality = self.quality.or(site.wall.quality);
        site.wall.projection = self.projection.unwrap_or(site.wall.projection);
        site.opening_deg = self.opening.unwrap_or(site.opening_deg);
        anyhow::ensure!(
            (0.0..=360.0).contains(&site.opening_deg),
            "--opening runs from 0 to 360, not {}",
            site.opening_deg
        );
        site.content.vectors.extend(self.vector.iter().cloned().map(Into::into));
        let plane = site.plane();
        let home = View {
            centre: self.at.map_or(site.home.centre, |at| {
                plane.map_or(at, |plane| plane.place([at.lat_deg, at.lon_deg].into()))
            }),
            near_m: self
                .near
                .map(|near| near * plane.map_or(1.0, Plane::unit_m))
                .unwrap_or(site.home.near_m),
            heading_deg: self.heading.unwrap_or(site.home.heading_deg),
        };
        site.home = home.checked(site.wall.projection)?;
        Ok(site)
    }
}

#[derive(Args)]
pub(crate) struct ServerArgs {
    /// Where the HTTP server listens [default: 127.0.0.1:8360]
    #[arg(long, value_name = "ADDR", value_parser = parse_address)]
    listen: Option<SocketAddr>,
    /// Where tokens, statistics, downloaded tiles and webcams' last pictures are kept [default:
    /// ~/.local/state/perigon]
    #[arg(long, value_name = "DIR", env = "STATE_DIRECTORY")]
    state_dir: Option<PathBuf>,
}

impl ServerArgs {
    pub(crate) fn address(&self, site: &Site) -> SocketAddr {
        self.listen.unwrap_or(site.listen)
    }

    pub(crate) fn state_dir(&self) -> Option<PathBuf> {
        perigon_service::state_dir(self.state_dir.clone())
    }
}
