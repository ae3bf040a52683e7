//! The site file, with its opening hours and its templates.
#![no_main]

use perigon_config::{Location, RowOrder, Site};
use perigon_geometry::TileId;

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| {
    match Site::load(&perigon_fuzz::file("site.toml", bytes)) {
        Ok(site) => {
            assert!(site.wall.span(site.wall.pixels).is_normal());
            let now = "2027-03-27T23:30Z".parse().unwrap();
            assert!(site.hours.at(now).1.is_none_or(|until| until > now));
            for layer in &site.layers {
                if let Location::Url(template) | Location::Files(template) = &layer.location {
                    let address = template.expand(TileId::new(3, 3, 5).unwrap(), RowOrder::Xyz, "");
                    assert!(address.starts_with(template.prefix()));
                }
            }
        }
        Err(problems) => assert!(problems.to_string().contains("site.toml")),
    }
});
