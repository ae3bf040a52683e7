//! A webcam's picture on a card, where the visitor is facing.

use std::sync::Arc;
use std::time::Duration;

use glam::DVec2;
use perigon_frame::{Layer, Picture, Timing};
use perigon_media::{Feed, FeedState};
use perigon_overlay::raster::{Pending, Plate};
use perigon_show::Scene;

use super::state::WebcamPanel;
use crate::caption_card::CaptionCard;
use crate::view::{ExhibitView, ViewContext};

/// The box that the camera's picture is fitted into, as fractions of the canvas's unit.
const PICTURE_BOX: DVec2 = DVec2::new(1.28, 0.72);
/// How long a still or a film waits for a camera's first picture.
const FIRST_PICTURE_TIMEOUT: Duration = Duration::from_secs(15);

pub(crate) struct WebcamPanelView {
    context: ViewContext,
    card: Pending<CaptionCard>,
    feed: Feed,
    /// The text that gives the picture's age or says that there is none, and that text as a
    /// picture.
    notice: Option<(String, Pending<Arc<Picture>>)>,
}

impl ExhibitView for WebcamPanelView {
    type State = WebcamPanel;

    const DIMMING: f64 = 0.75;

    fn new(context: &ViewContext, state: &WebcamPanel) -> Self {
        let box_px = (PICTURE_BOX * context.canvas.unit_px()).round();
        let feed = context.webcams.watch(&state.hotspot.name, &state.webcam, box_px.into());
        if context.worker.timing == Timing::Blocking {
            feed.wait(FIRST_PICTURE_TIMEOUT);
        }
        let job_context = context.clone();
        let hotspot = state.hotspot.clone();
        let card = context.worker.submit(move |typesetter| {
            CaptionCard::new(typesetter, &job_context, &hotspot, box_px.as_uvec2())
        });
        Self { context: context.clone(), card, feed, notice: None }
    }

    fn layers(&mut self, state: &WebcamPanel, _: &Scene) -> Option<Vec<Layer>> {
        let canvas = self.context.canvas;
        let words = &self.context.style.content.words;
        let box_rad = PICTURE_BOX * canvas.unit_px() / canvas.px_per_rad();
        let (card, slot) = self.card.get()?.place(canvas, state.middle_u, 0.5);
        let mut sprites = vec![card];
        // The notice's text, and how far below the slot's middle it stands, in heights of the slot.
        let notice = match self.feed.latest() {
            FeedState { snapshot: Some(snapshot), is_live, .. } => {
                let size_rad = canvas.size_rad(&snapshot.picture);
                let fitted_rad = size_rad * (box_rad / size_rad).min_element();
                sprites.push(canvas.stretched(&snapshot.picture, slot, fitted_rad));
                (!is_live).then(|| (words.age(snapshot.age().as_secs()), 0.42))
            }
            FeedState { has_failed: true, .. } => Some((words.no_picture.clone(), 0.0)),
            FeedState { .. } => Some(("· · ·".to_owned(), 0.0)),
        };
        if let Some((text, down)) = notice
            && let Some(picture) = self.notice(text)
        {
            let middle = slot.moved_by(DVec2::Y * down * box_rad, canvas.span);
            sprites.push(canvas.centred(&picture, middle, 1.0));
        }
        Some(vec![Layer::Sprites(sprites)])
    }
}

impl WebcamPanelView {
    /// The notice as a picture, once that is ready.
    fn notice(&mut self, text: String) -> Option<Arc<Picture>> {
        self.notice.take_if(|(shown, _)| *shown != text);
        let font_px = (0.03 * self.context.canvas.unit_px()).max(11.0) as f32;
        let plate = Plate { font_px, max_width_px: f32::MAX, padding: 0.3, shade: 0.95 };
        let (_, picture) = self.notice.get_or_insert_with(|| {
            (
                text.clone(),
                self.context.worker.submit(move |typesetter| typesetter.plate(&text, plate)),
            )
        });
        picture.get().cloned()
    }
}
