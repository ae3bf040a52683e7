//! The hotspots' markers, and the note on whatever a pointer is on.

use glam::DVec2;
use perigon_content::Style;
use perigon_frame::Sprite;
use perigon_geometry::{EARTH_RADIUS_M, LatLon};
use perigon_places::Footprint;
use perigon_show::{Cursor, Marker, Scene, SteeringState};

use crate::labels::Labels;
use crate::marker_picture::{Badge, MarkerIcon};
use crate::sprite_cache::{SpriteCache, SpriteKey};

/// The scale of a marker that is pointed at.
const HOVERED_SCALE: f64 = 1.15;
/// The scale of a marker whose place is off the wall.
const ON_EDGE_SCALE: f64 = 0.72;

pub(crate) fn sprites(cache: &mut SpriteCache, icons: &[MarkerIcon], scene: &Scene) -> Vec<Sprite> {
    let side_px =
        (scene.collection.marker_rad(cache.canvas.span) * cache.canvas.px_per_rad()).round() as u32;
    // A number that is not yet rasterised must not make its marker blink.
    let blank = cache.get(SpriteKey::Marker(Badge::Count(String::new()), side_px));
    let sprite = |marker: &Marker| {
        let badge = match marker.count {
            1 => {
                let kind = scene.collection.content.hotspots[marker.first].kind.name();
                let icon = icons.iter().find(|icon| icon.kind == kind);
                icon.map_or(Badge::Count(String::new()), |&icon| Badge::Icon(icon))
            }
            count @ ..100 => Badge::Count(count.to_string()),
            _ => Badge::Count("99+".to_owned()),
        };
        let cached = cache.get(SpriteKey::Marker(badge, side_px)).or_else(|| blank.clone())?;
        let is_hovered = scene.cursors.iter().any(|cursor| cursor.hover == Some(*marker));
        let scale = if is_hovered {
            HOVERED_SCALE
        } else if marker.is_on_edge {
            ON_EDGE_SCALE
        } else {
            1.0
        };
        Some(cache.canvas.stretched(&cached.picture, marker.at, cached.size_rad * scale))
    };
    scene.markers.iter().filter_map(sprite).collect()
}

/// The note on what a cursor is on: a marker's name and distance, or a label's distance. A plane
/// has no distances.
pub(crate) fn note(
    cache: &mut SpriteCache,
    labels: &Labels,
    style: &Style,
    scene: &Scene,
    cursor: &Cursor,
) -> Option<Sprite> {
    let span = scene.panorama.span;
    let side_rad = scene.collection.marker_rad(scene.panorama.span);
    let distance = |place: LatLon| {
        style.plane.is_none().then(|| {
            style
                .content
                .words
                .distance(scene.panorama.view.centre.distance_rad(place) * EARTH_RADIUS_M)
        })
    };
    let (text, target) = match cursor.hover {
        Some(Marker { first, count, at, .. }) => {
            let hotspot = &scene.collection.content.hotspots[first];
            let more = if count > 1 { format!("  +{}", count - 1) } else { String::new() };
            (
                format!(
                    "{}{more}{}",
                    hotspot.name,
                    distance(hotspot.place).map(|far| format!("  ·  {far}")).unwrap_or_default()
                ),
                Footprint { middle: at, size: DVec2::splat(HOVERED_SCALE * side_rad) },
            )
        }
        // In flight the figure would change too fast to read.
        None if cursor.steering_state == SteeringState::Steering => return None,
        None => labels
            .at(cursor.at, side_rad / 2.0, span)
            .and_then(|(footprint, place)| Some((distance(place)?, footprint)))?,
    };
    let cached = cache.get(SpriteKey::Note(text))?;
    let apart = (target.size.y + cached.size_rad.y) / 2.0 + side_rad / 6.0;
    let has_room_above = target.middle.v * span > apart + cached.size_rad.y / 2.0;
    let middle =
        target.middle.moved_by(DVec2::Y * if has_room_above { -apart } else { apart }, span);
    Some(cache.canvas.stretched(&cached.picture, middle, cached.size_rad))
}
