//! The menu's map, markers, names and buttons.

use std::f64::consts::TAU;
use std::sync::Arc;

use glam::{DVec2, UVec2, Vec2, Vec3};
use perigon_config::Tour;
use perigon_frame::{Layer, Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_imagery::world_map;
use perigon_overlay::Canvas;
use perigon_overlay::raster::{
    Bitmap, GOLD, Mask, Pending, Plate, TextFormat, Typesetter, WHITE, shapes,
};
use perigon_show::Scene;

use super::layout::{Choice, MENU_LATITUDES, MenuLayout};
use super::state::Menu;
use crate::view::{ExhibitView, ViewContext};

/// The side of a destination's marker, as a fraction of the map's height.
const MARKER_SIDE: f64 = 0.036;
/// The font's size, as a fraction of the map's height.
const FONT_SIZE: f64 = 0.03;

pub(crate) struct MenuView {
    context: ViewContext,
    pictures: Pending<MapPictures>,
    buttons: TourButtons,
}

struct MapPictures {
    map: Arc<Picture>,
    marker: Arc<Picture>,
    pointed_marker: Arc<Picture>,
    /// The ring that marks where the visitors are.
    here: Arc<Picture>,
    /// Each destination's name.
    names: Vec<Arc<Picture>>,
}

/// The buttons for one list of tours.
struct TourButtons {
    tours: Arc<[Arc<Tour>]>,
    /// Each button as it is, and as it is when pointed at.
    sprites: Pending<Vec<[Sprite; 2]>>,
}

impl ExhibitView for MenuView {
    type State = Menu;

    const DIMMING: f64 = 0.85;

    fn new(context: &ViewContext, menu: &Menu) -> Self {
        // The worker takes its jobs in order, so the map never shows without its first buttons.
        let buttons = TourButtons::new(context, menu);
        let (height_px, font_px) = sizes_px(context.canvas, menu.layout);
        let destinations = menu.destinations.clone();
        let pictures = context.worker.submit(move |typesetter| {
            let plate = Plate {
                font_px: font_px as f32,
                max_width_px: height_px as f32 / 2.0,
                padding: 0.15,
                shade: 0.8,
            };
            let names = destinations.iter().map(|destination| {
                typesetter.plate(&destination.name.chars().take(80).collect::<String>(), plate)
            });
            MapPictures {
                names: names.collect(),
                map: world_map(MENU_LATITUDES, (height_px as u32).clamp(16, 1600)),
                marker: shapes::disc(MARKER_SIDE * height_px, WHITE),
                pointed_marker: shapes::disc(1.6 * MARKER_SIDE * height_px, GOLD),
                here: shapes::ring(1.4 * MARKER_SIDE * height_px, GOLD, 0.1),
            }
        });
        Self { context: context.clone(), pictures, buttons }
    }

    fn layers(&mut self, menu: &Menu, scene: &Scene) -> Option<Vec<Layer>> {
        // Until the buttons for other tours are ready there are none, so no button ever lies.
        if !Arc::ptr_eq(&self.buttons.tours, &menu.tours) && self.buttons.tours != menu.tours {
            self.buttons = TourButtons::new(&self.context, menu);
        }
        let pictures = self.pictures.get()?;
        let canvas = self.context.canvas;
        let mut sprites = vec![
            Sprite { picture: pictures.map.clone(), corners: menu.layout.corners(), opacity: 1.0 },
            canvas.centred(
                &pictures.here,
                menu.layout.wall_from_place(scene.panorama.view.centre),
                1.0,
            ),
        ];
        sprites.extend(destination_sprites(canvas, menu, pictures));
        if let Some(buttons) = self.buttons.sprites.get() {
            sprites.extend(buttons.iter().enumerate().map(|(index, [plain, pointed])| {
                if menu.pointed_at == Some(Choice::Tour(index)) { pointed } else { plain }.clone()
            }));
        }
        Some(vec![Layer::Sprites(sprites)])
    }
}

/// The map's height and the font's size.
fn sizes_px(canvas: Canvas, layout: MenuLayout) -> (f64, f64) {
    let [min, max] = layout.corners();
    let height_px = (max.v - min.v) * f64::from(canvas.wall_px[1]);
    (height_px, (FONT_SIZE * height_px).max(9.0).round())
}

/// Each destination's marker, and its name below, above or beside it, wherever there is room.
fn destination_sprites(canvas: Canvas, menu: &Menu, pictures: &MapPictures) -> Vec<Sprite> {
    let mut sprites = Vec::new();
    let mut taken: Vec<(WallPoint, DVec2)> = Vec::new();
    for (index, (destination, name)) in menu.destinations.iter().zip(&pictures.names).enumerate() {
        let at = menu.layout.wall_from_place(destination.place);
        let is_pointed_at = menu.pointed_at == Some(Choice::Destination(index));
        let marker = if is_pointed_at { &pictures.pointed_marker } else { &pictures.marker };
        sprites.push(canvas.centred(marker, at, 1.0));

        let size = canvas.size_rad(name);
        let apart = (size + canvas.size_rad(&pictures.marker)) / 2.0;
        let sides = [DVec2::Y, -DVec2::Y, DVec2::X, -DVec2::X]
            .map(|side| at.moved_by(side * apart, canvas.span));
        let is_free = |middle: &WallPoint| {
            taken.iter().all(|(other, other_size)| {
                middle.offset_to(*other, canvas.span).abs().cmpge((size + *other_size) / 2.0).any()
            })
        };
        if let Some(middle) = sides.into_iter().find(is_free).or(is_pointed_at.then_some(sides[0]))
        {
            taken.push((middle, size));
            sprites.push(canvas.centred(name, middle, 1.0));
        }
    }
    sprites
}

impl TourButtons {
    fn new(context: &ViewContext, menu: &Menu) -> Self {
        let canvas = context.canvas;
        let (_, font_px) = sizes_px(canvas, menu.layout);
        let Menu { layout, tours, .. } = menu.clone();
        let sprites = context.worker.submit(move |typesetter| {
            let variants = |(corners @ [min, max], tour): ([WallPoint; 2], &Arc<Tour>)| {
                let size_rad = DVec2::new((max.u - min.u) * TAU, (max.v - min.v) * canvas.span);
                let size_px = (size_rad * canvas.px_per_rad()).as_uvec2();
                [WHITE, GOLD].map(|colour| Sprite {
                    picture: button(typesetter, &tour.name, size_px, font_px, colour),
                    corners,
                    opacity: 1.0,
                })
            };
            layout.tour_buttons(tours.len()).zip(tours.iter()).map(variants).collect()
        });
        Self { tours: menu.tours.clone(), sprites }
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
    let mut bitmap = Bitmap::new(size);
    let pill = size.saturating_sub(UVec2::splat(size.y / 5));
    let room = UVec2::new(pill.x.saturating_sub(3 * pill.y / 2), pill.y);
    let mut text_masks = (0..8).map(|step| {
        typesetter.text_mask(name, TextFormat::plain(font_px * 0.88f64.powi(step), room.x.into()))
    });
    let text_mask =
        text_masks.find(|text_mask| text_mask.size.y <= room.y).unwrap_or(Mask::empty(UVec2::ONE));
    let sign = shapes::mask(font_px, |at| shapes::triangle(Vec2::new(at.y, -at.x), 0.42));
    bitmap.paint_centred(&Mask::rounded(pill, f32::MAX), colour, 1.0);
    bitmap.paint_centred(
        &Mask::rounded(pill.saturating_sub(UVec2::splat(2 * (pill.y / 30).max(1))), f32::MAX),
        Vec3::splat(0.006),
        1.0,
    );
    let left = size.x.saturating_sub(text_mask.size.x + 3 * sign.size.x / 2) / 2;
    for (mask, left) in [(&sign, left), (&text_mask, left + 4 * sign.size.x / 3)] {
        bitmap.paint(mask, UVec2::new(left, size.y.saturating_sub(mask.size.y) / 2), colour, 1.0);
    }
    bitmap.finish()
}
