//! A webcam's picture on a card, where the visitor is facing.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;
use perigon_config::{Hotspot, Webcam};
use perigon_frame::{Picture, Sprite};

use super::card::Card;
use super::{Exhibit, ViewContext};
use crate::art::{Order, Plate, Timing};
use perigon_show::Scene;
use crate::webcam::{Feed, Latest};

/// As parts of the canvas's unit.
const SLOT: DVec2 = DVec2::new(1.28, 0.72);
/// How long a film waits for a camera's first picture.
const PATIENCE: Duration = Duration::from_secs(15);

pub(super) struct WebcamPanel {
    context: ViewContext,
    middle_u: f64,
    card: Pending<Card>,
    feed: Feed,
    /// The picture's age, or that there is none.
    notice: Option<(String, Pending<Arc<Picture>>)>,
}

impl WebcamPanel {
    pub(super) fn new(
        context: ViewContext,
        hotspot: &Arc<Hotspot>,
        webcam: &Webcam,
        middle_u: f64,
    ) -> Self {
        let slot_px = (SLOT * context.canvas.unit_px()).round();
        let feed = context.venue.webcams.watch(&hotspot.name, webcam, slot_px.into());
        if context.worker.timing == Timing::Blocking {
            feed.wait(PATIENCE);
        }
        let (own, hotspot) = (context.clone(), hotspot.clone());
        let card = context
            .worker
            .submit(move |typesetter| Card::new(typesetter, &own, &hotspot, slot_px.as_uvec2()));
        Self { context, middle_u, card, feed, notice: None }
    }

    fn notice(&mut self, text: String) -> Option<Arc<Picture>> {
        self.notice.take_if(|notice| notice.0 != text);
        let plate = Plate {
            font_px: (0.03 * self.context.canvas.unit_px()).max(11.0) as f32,
            max_width_px: f32::MAX,
            padding: 0.3,
            shade: 0.95,
        };
        let order = || {
            (
                text.clone(),
                self.context.worker.submit(move |typesetter| typesetter.plate(&text, plate)),
            )
        };
        self.notice.get_or_insert_with(order).1.get().cloned()
    }
}

impl Exhibit for WebcamPanel {
    fn sprites(&mut self, _: &Scene) -> Option<Vec<Sprite>> {
        let (canvas, words) = (self.context.canvas, &self.context.style.content.words);
        let (backing, slot) = self.card.get()?.hang(canvas, self.middle_u, 0.5);
        let (mut sprites, slot_rad) =
            (vec![backing], SLOT * canvas.unit_px() / canvas.px_per_rad());
        let notice = match self.feed.latest() {
            Latest { shot: Some(shot), is_live, .. } => {
                let size_rad = canvas.size_rad(&shot.picture);
                sprites.push(canvas.stretched(
                    &shot.picture,
                    slot,
                    size_rad * (slot_rad / size_rad).min_element(),
                ));
                (!is_live)
                    .then(|| (words.age(shot.taken.elapsed().unwrap_or_default().as_secs()), 0.42))
            }
            Latest { has_failed, .. } => {
                Some((if has_failed { words.no_picture.clone() } else { "· · ·".to_owned() }, 0.0))
            }
        };
        if let Some((text, down)) = notice {
            sprites.extend(self.notice(text).map(|picture| {
                canvas.centred(
                    &picture,
                    slot.moved_by(DVec2::Y * down * slot_rad, canvas.span),
                    1.0,
                )
            }));
        }
        Some(sprites)
    }

    fn shade(&self) -> f64 {
        0.75
    }
}
