//! The world menu as sprites.

use std::sync::Arc;

use glam::DVec2;
use perigon_config::Destination;
use perigon_geometry::{LatLon, WallPoint};
use perigon_renderer::{Picture, Sprite};

use super::{Canvas, shapes};
use crate::imagery::world_map;
use crate::show::{MENU_LATITUDES, Menu};
use crate::typesetter::{Plate, Typesetter};

const FADE_S: f64 = 0.3;
/// As parts of the map's height.
const MARKER: f64 = 0.036;
const FONT: f64 = 0.03;

pub(super) struct MenuArt {
    map: Arc<Picture>,
    shade: Arc<Picture>,
    marker: Arc<Picture>,
    chosen: Arc<Picture>,
    here: Arc<Picture>,
    places: Vec<(LatLon, Arc<Picture>)>,
}

impl MenuArt {
    pub(super) fn new(destinations: &[Destination], map_height_px: f64) -> Self {
        let mut typesetter = Typesetter::new();
        let plate = Plate {
            font_px: (FONT * map_height_px).max(9.0).round() as f32,
            most_width_px: map_height_px as f32 / 2.0,
            padding: 0.15,
            shade: 0.8,
        };
        let label = |destination: &Destination| {
            (
                destination.place,
                typesetter.plate(&destination.name.chars().take(80).collect::<String>(), plate),
            )
        };
        Self {
            map: world_map(MENU_LATITUDES, (map_height_px as u32).clamp(16, 1600)),
            shade: shapes::shade(),
            marker: shapes::disc(MARKER * map_height_px, shapes::WHITE),
            chosen: shapes::disc(1.6 * MARKER * map_height_px, shapes::GOLD),
            here: shapes::ring(1.4 * MARKER * map_height_px, shapes::GOLD, 0.1),
            places: destinations.iter().map(label).collect(),
        }
    }

    pub(super) fn sprites(
        &self,
        canvas: Canvas,
        menu: Menu,
        here: LatLon,
        pointed_at: Option<usize>,
        age_s: f64,
    ) -> Vec<Sprite> {
        let (span, corners) = (canvas.span, menu.corners(canvas.span));
        let mut sprites = vec![
            Sprite {
                picture: self.shade.clone(),
                corners: [WallPoint::new(-0.01, -0.01), WallPoint::new(1.01, 1.01)],
                opacity: 0.85,
            },
            Sprite { picture: self.map.clone(), corners, opacity: 1.0 },
            canvas.centred(&self.here, menu.wall_from_place(here, span), 1.0),
        ];
        // A name hangs below its marker, or else above or beside it, wherever there is room.
        let mut taken: Vec<(WallPoint, DVec2)> = Vec::new();
        for (index, (place, label)) in self.places.iter().enumerate() {
            let (at, is_chosen) = (menu.wall_from_place(*place, span), pointed_at == Some(index));
            sprites.push(canvas.centred(
                if is_chosen { &self.chosen } else { &self.marker },
                at,
                1.0,
            ));
            let size = canvas.size_rad(label);
            let apart = (size + canvas.size_rad(&self.marker)) / 2.0;
            let sides = [DVec2::Y, -DVec2::Y, DVec2::X, -DVec2::X]
                .map(|side| at.moved_by(side * apart, span));
            let is_free = |middle: &WallPoint| {
                taken.iter().all(|(other, other_size)| {
                    middle.offset_to(*other, span).abs().cmpge((size + *other_size) / 2.0).any()
                })
            };
            if let Some(middle) = sides.into_iter().find(is_free).or(is_chosen.then_some(sides[0]))
            {
                taken.push((middle, size));
                sprites.push(canvas.centred(label, middle, 1.0));
            }
        }
        sprites.iter_mut().for_each(|sprite| sprite.opacity *= (age_s / FADE_S).min(1.0) as f32);
        sprites
    }
}
