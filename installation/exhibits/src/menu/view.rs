//! The world map, with the destinations on it and the tours along its foot.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2, Vec3};
use perigon_geometry::{LatLon, WallPoint};
use perigon_frame::{Picture, Sprite};

use super::{Exhibit, ViewContext};
use crate::art::{Canvas, TextFormat, GOLD, Mask, Order, Plate, Bitmap, Typesetter, WHITE, shapes};
use crate::imagery::world_map;
use perigon_show::{Choice, MENU_LATITUDES, Menu, Mode, Scene};

/// As parts of the map's height.
const MARKER: f64 = 0.036;
const FONT: f64 = 0.03;

pub(super) struct WorldMenu {
    canvas: Canvas,
    menu: Menu,
    art: Pending<Art>,
}

struct Art {
    map: Arc<Picture>,
    marker: Arc<Picture>,
    chosen: Arc<Picture>,
    here: Arc<Picture>,
    places: Vec<(LatLon, Arc<Picture>)>,
    /// Each as it is, and as it is when pointed at.
    tours: Vec<[Sprite; 2]>,
}

impl WorldMenu {
    pub(super) fn new(context: ViewContext, middle_u: f64, scene: &Scene) -> Self {
        let (canvas, menu, tours) =
            (context.canvas, Menu { middle_u }, scene.collection.content.tours.clone());
        let [min, max] = menu.corners(canvas.span);
        let height_px = (max.v - min.v) * f64::from(canvas.wall_px[1]);
        let font_px = (FONT * height_px).max(9.0).round();
        let art = context.worker.clone().submit(move |typesetter| {
            let plate = Plate {
                font_px: font_px as f32,
                max_width_px: height_px as f32 / 2.0,
                padding: 0.15,
                shade: 0.8,
            };
            let destinations = context.venue.site.visit.destinations.iter();
            let places = destinations
                .map(|found| {
                    (
                        found.place,
                        typesetter.plate(&found.name.chars().take(80).collect::<String>(), plate),
                    )
                })
                .collect();
            let buttons = menu.tour_buttons(tours.len(), canvas.span).zip(&tours).map(
                |(corners @ [min, max], tour)| {
                    let size_px = DVec2::new((max.u - min.u) * TAU, (max.v - min.v) * canvas.span)
                        * canvas.px_per_rad();
                    [WHITE, GOLD].map(|colour| Sprite {
                        picture: button(
                            typesetter,
                            &tour.name,
                            size_px.as_uvec2(),
                            font_px,
                            colour,
                        ),
                        corners,
                        opacity: 1.0,
                    })
                },
            );
            Art {
                tours: buttons.collect(),
                map: world_map(MENU_LATITUDES, (height_px as u32).clamp(16, 1600)),
                marker: shapes::disc(MARKER * height_px, WHITE),
                chosen: shapes::disc(1.6 * MARKER * height_px, GOLD),
                here: shapes::ring(1.4 * MARKER * height_px, GOLD, 0.1),
                places,
            }
        });
        Self { canvas, menu, art }
    }
}

/// A pill with a sign for "play" and a name, which shrinks until it fits.
fn button(
    typesetter: &mut Typesetter,
    name: &str,
    size: UVec2,
    font_px: f64,
    colour: Vec3,
) -> Arc<Picture> {
    let (mut bitmap, pill) = (Bitmap::new(size), size.saturating_sub(UVec2::splat(size.y / 5)));
    let room = UVec2::new(pill.x.saturating_sub(3 * pill.y / 2), pill.y);
    let mut inks = (0..8)
        .map(|step| typesetter.text_mask(name, TextFormat::plain(font_px * 0.88f64.powi(step), room.x.into())));
    let ink = inks.find(|ink| ink.size.y <= room.y).unwrap_or(Mask::empty(UVec2::ONE));
    let sign = shapes::mask(font_px, |at| shapes::triangle(Vec2::new(at.y, -at.x), 0.42));
    bitmap.paint_centred(&Mask::rounded(pill, f32::MAX), colour, 1.0);
    bitmap.paint_centred(
        &Mask::rounded(pill.saturating_sub(UVec2::splat(2 * (pill.y / 30).max(1))), f32::MAX),
        Vec3::splat(0.006),
        1.0,
    );
    let left = size.x.saturating_sub(ink.size.x + 3 * sign.size.x / 2) / 2;
    for (mask, left) in [(&sign, left), (&ink, left + 4 * sign.size.x / 3)] {
        bitmap.paint(mask, UVec2::new(left, size.y.saturating_sub(mask.size.y) / 2), colour, 1.0);
    }
    bitmap.finish()
}

impl Exhibit for WorldMenu {
    fn sprites(&mut self, scene: &Scene) -> Option<Vec<Sprite>> {
        let (art, canvas, menu, span) = (self.art.get()?, self.canvas, self.menu, self.canvas.span);
        let is_pointed_at = |choice| scene.mode == Mode::Menu(Some(choice));
        let mut sprites = vec![
            Sprite { picture: art.map.clone(), corners: menu.corners(span), opacity: 1.0 },
            canvas.centred(&art.here, menu.wall_from_place(scene.panorama.view.centre, span), 1.0),
        ];
        // A name hangs below its marker, or else above or beside it, wherever there is room.
        let mut taken: Vec<(WallPoint, DVec2)> = Vec::new();
        for (index, (place, label)) in art.places.iter().enumerate() {
            let (at, is_chosen) =
                (menu.wall_from_place(*place, span), is_pointed_at(Choice::Destination(index)));
            sprites.push(canvas.centred(
                if is_chosen { &art.chosen } else { &art.marker },
                at,
                1.0,
            ));
            let size = canvas.size_rad(label);
            let apart = (size + canvas.size_rad(&art.marker)) / 2.0;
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
        sprites.extend(
            art.tours.iter().enumerate().map(|(index, looks)| {
                looks[usize::from(is_pointed_at(Choice::Tour(index)))].clone()
            }),
        );
        Some(sprites)
    }

    fn shade(&self) -> f64 {
        0.85
    }
}
