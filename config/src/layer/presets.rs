//! Public imagery services, and their terms as far as they are known.

use std::path::Path;

use perigon_geometry::Bounds;

use super::{Layer, Location, Placeholder};
use crate::values::nearest;

/// A public imagery service.
#[derive(Clone, Copy, Debug)]
#[non_exhaustive]
pub struct Preset {
    /// What to write for `tiles`.
    pub name: &'static str,
    /// The finest level.
    pub finest_level: u8,
    /// West, south, east and north.
    pub edges: [f64; 4],
    /// Who is named on the wall.
    pub credit: &'static str,
    /// What the service's owner asks of its users.
    pub terms: &'static str,
    /// The coarsest level at which `--online` shows the service, if its terms allow that. A
    /// country's photos come in late, since its box also holds parts of its neighbours.
    pub online_from: Option<u8>,
    template: &'static str,
}

const WORLD: [f64; 4] = Bounds::WORLD.edges();

/// The built-in imagery services, in the order in which `--online` stacks them, from the bottom up.
pub const PRESETS: &[Preset] = &[
    Preset {
        name: "gibs",
        finest_level: 8,
        edges: WORLD,
        credit: "NASA Earth Observatory / GIBS",
        terms: "Credit NASA. Agree bulk use with them first; until `seed = true` says so, it is not seeded.",
        online_from: Some(0),
        template: "https://gibs.earthdata.nasa.gov/wmts/epsg3857/best/BlueMarble_NextGeneration/default/GoogleMapsCompatible_Level8/{z}/{y}/{x}.jpeg",
    },
    Preset {
        name: "sentinel2",
        finest_level: 14,
        edges: WORLD,
        credit: "Sentinel-2 cloudless by EOX IT Services GmbH, with modified Copernicus Sentinel data 2016",
        terms: "Visible credit. This 2016 generation is reported to be CC BY, and later ones are non-commercial; confirm with EOX.",
        online_from: Some(9),
        template: "https://tiles.maps.eox.at/wmts/1.0.0/s2cloudless_3857/default/g/{z}/{y}/{x}.jpg",
    },
    Preset {
        name: "usgs",
        finest_level: 16,
        edges: [-125.0, 24.4, -66.9, 49.4],
        credit: "USGS The National Map",
        terms: "Public domain.",
        online_from: Some(13),
        template: "https://basemap.nationalmap.gov/arcgis/rest/services/USGSImageryOnly/MapServer/tile/{z}/{y}/{x}",
    },
    Preset {
        name: "france",
        finest_level: 19,
        edges: [-5.2, 41.3, 9.6, 51.1],
        credit: "IGN",
        terms: "Licence Ouverte.",
        online_from: Some(14),
        template: "https://data.geopf.fr/tms/1.0.0/ORTHOIMAGERY.ORTHOPHOTOS/{z}/{x}/{y}.jpeg",
    },
    Preset {
        name: "switzerland",
        finest_level: 20,
        edges: [5.95, 45.81, 10.5, 47.81],
        credit: "© swisstopo",
        terms: "Credit swisstopo.",
        online_from: Some(14),
        template: "https://wmts.geo.admin.ch/1.0.0/ch.swisstopo.swissimage/default/current/3857/{z}/{x}/{y}.jpeg",
    },
    Preset {
        name: "austria",
        finest_level: 20,
        edges: [9.52, 46.37, 17.17, 49.03],
        credit: "basemap.at",
        terms: "CC BY 4.0.",
        online_from: Some(14),
        template: "https://mapsneu.wien.gv.at/basemap/bmaporthofoto30cm/normal/google3857/{z}/{y}/{x}.jpeg",
    },
    Preset {
        name: "japan",
        finest_level: 18,
        edges: [122.9, 24.0, 146.0, 45.6],
        credit: "Geospatial Information Authority of Japan (GSI)",
        terms: "Credit GSI.",
        online_from: Some(14),
        template: "https://cyberjapandata.gsi.go.jp/xyz/seamlessphoto/{z}/{x}/{y}.jpg",
    },
    Preset {
        name: "osm",
        finest_level: 19,
        edges: WORLD,
        credit: "© OpenStreetMap contributors",
        terms: "A map, not imagery. Light use only: no seeding and no prefetch. Set `user_agent` to name your venue.",
        online_from: None,
        template: "https://tile.openstreetmap.org/{z}/{x}/{y}.png",
    },
];

impl Preset {
    pub(super) fn layer(&self) -> Result<Layer, String> {
        let mut layer = Layer::at(self.name.to_owned(), Location::Url(self.template.parse()?));
        layer.levels = Some(0..=self.finest_level);
        layer.bounds = Bounds::new(self.edges);
        layer.credit = Some(self.credit.to_owned());
        if self.edges != WORLD {
            // Beyond its border, a country's service may answer with white.
            layer.request_policy.placeholders.push(Placeholder::Colour([255; 3]));
        }
        apply_known_terms(&mut layer);
        Ok(layer)
    }
}

/// The layers of `--online`, from the bottom up.
pub fn online_layers() -> Vec<Layer> {
    let stacked = |preset: &Preset| {
        Some(Layer {
            levels: Some(preset.online_from?..=preset.finest_level),
            ..preset.layer().ok()?
        })
    };
    PRESETS.iter().filter_map(stacked).collect()
}

/// The preset that `preset:NAME` names, or a bare name that is no file's.
pub(super) fn find(place: &str, folder: &Path) -> Result<Option<&'static Preset>, String> {
    let named = |name: &str| PRESETS.iter().find(|preset| preset.name.eq_ignore_ascii_case(name));
    let Some(name) = place.strip_prefix("preset:") else {
        return Ok(named(place).filter(|_| !folder.join(place).exists()));
    };
    named(name).map(Some).ok_or_else(|| {
        let nearest = nearest(name, PRESETS.iter().map(|preset| preset.name)).unwrap_or_default();
        format!(
            "there is no preset `{name}`; did you mean `{nearest}`? \
             `perigon-tiles presets` lists them"
        )
    })
}

/// Applies the terms of known services. They hold however a service's address came to be written
/// down.
pub(super) fn apply_known_terms(layer: &mut Layer) {
    let Location::Url(template) = &layer.location else { return };
    let address =
        template.expand(perigon_geometry::TileId::ROOT, Default::default(), "").to_lowercase();
    let host = address.split('/').nth(2).unwrap_or_default();
    if host.ends_with("tile.openstreetmap.org") {
        layer.request_policy.forbids_seeding = true;
        layer.request_policy.forbids_prefetch = true;
        layer.request_policy.connections = Some(2);
    }
    layer.request_policy.forbids_seeding |= host.ends_with("earthdata.nasa.gov");
}
