//! A place's caption card, with its picture.

use std::sync::Arc;

use glam::{DVec2, UVec2};
use perigon_frame::resample::fitted;
use perigon_frame::{Layer, Picture};
use perigon_overlay::Canvas;
use perigon_overlay::raster::Pending;
use perigon_show::Scene;

use super::state::PlaceCard;
use crate::caption_card::CaptionCard;
use crate::photo;
use crate::view::{ExhibitView, ViewContext};

/// The box that the picture is fitted into, as fractions of the canvas's unit.
const PICTURE_BOX: DVec2 = DVec2::new(0.75, 0.46);

pub(crate) struct PlaceCardView {
    canvas: Canvas,
    pictures: Pending<(CaptionCard, Option<Arc<Picture>>)>,
}

impl ExhibitView for PlaceCardView {
    type State = PlaceCard;

    const DIMMING: f64 = 0.0;

    fn new(context: &ViewContext, state: &PlaceCard) -> Self {
        let PlaceCard { hotspot, picture, .. } = state.clone();
        let job_context = context.clone();
        let pictures = context.worker.submit(move |typesetter| {
            let box_px = PICTURE_BOX * job_context.canvas.unit_px();
            let picture =
                picture.as_ref().and_then(photo::load).map(|pixels| fitted(&pixels, box_px.into()));
            let slot_px = picture.as_ref().map_or(UVec2::ZERO, |picture| picture.size().into());
            (CaptionCard::new(typesetter, &job_context, &hotspot, slot_px), picture)
        });
        Self { canvas: context.canvas, pictures }
    }

    fn layers(&mut self, state: &PlaceCard, _: &Scene) -> Option<Vec<Layer>> {
        let (card, picture) = self.pictures.get()?;
        let (card, slot) = card.place(self.canvas, state.middle_u, 0.45);
        let mut sprites = vec![card];
        if let Some(picture) = picture {
            sprites.push(self.canvas.centred(picture, slot, 1.0));
        }
        Some(vec![Layer::Sprites(sprites)])
    }
}
