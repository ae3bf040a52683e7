//! A vector layer's GeoJSON: read, coloured by a property if it has that, and cut to a tile.
#![no_main]

use perigon_config::VectorLayer;
use perigon_fuzz::file;
use perigon_geometry::{ExtendedTileId, TileId};
use perigon_vectors::Drawing;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    let mut layer = VectorLayer::from(file("layer.geojson", bytes));
    layer.colour_by = bytes.windows(6).any(|word| word == b"\"name\"").then(|| "name".to_owned());
    let Ok(features) = layer.features(None) else { return };
    for feature in &features {
        let paths = feature.lines.iter().chain(feature.polygons.iter().flatten());
        for place in paths.flatten().chain(&feature.points) {
            assert!(place.lat_deg.abs() <= 90.0 && place.lon_deg.is_finite(), "{place:?}");
        }
    }
    let mut drawing = Drawing::default();
    drawing.add(&layer, &features);
    // At the date line, just north of the equator.
    let tile = ExtendedTileId::from(TileId::new(3, 7, 3).unwrap());
    for stroke in drawing.strokes(tile) {
        let mut numbers = stroke.ends.as_flattened().iter().chain(stroke.joints.iter().flatten());
        assert!(numbers.all(|number| number.is_finite()));
    }
    let fill = drawing.fill(tile, 1);
    if !fill.is_empty() {
        assert!(fill.paint(|_| 1.0).iter().all(|texel| (0.0..1.001).contains(&texel[3])));
    }
});
