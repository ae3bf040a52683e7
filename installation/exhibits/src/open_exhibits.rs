//! What a visitor opens in front of the Earth: the world menu, a photo, a webcam, a place's card.
//!
//! The show decides when one opens and closes. An [`Exhibit`] only says how it looks.

mod card;
mod menu;
mod panorama;
mod photo;
mod webcam;

use std::sync::Arc;

use perigon_config::Offer;
use perigon_geometry::WallPoint;
use perigon_frame::{Picture, Sprite};

use crate::art::{Canvas, RasterWorker, faded, shapes};
use crate::curation::Style;
use crate::overlay::Venue;
use perigon_show::{OpenExhibit, Scene};

const FADE_S: f64 = 0.4;

trait Exhibit: Send {
    /// From back to front, or `None` while it is still being made. It must not wait.
    fn sprites(&mut self, scene: &Scene) -> Option<Vec<Sprite>>;

    /// How much of the Earth's light is taken away behind it.
    fn shade(&self) -> f64;
}

/// What exhibits are made with.
#[derive(Clone)]
pub(crate) struct ViewContext {
    pub worker: RasterWorker,
    pub canvas: Canvas,
    pub style: Arc<Style>,
    pub venue: Arc<Venue>,
}

impl ViewContext {
    fn open(&self, opened: &OpenExhibit, scene: &Scene) -> Box<dyn Exhibit> {
        let (context, middle_u) = (self.clone(), opened.middle_u);
        let Some(hotspot) = opened.hotspot() else {
            return Box::new(menu::WorldMenu::new(context, middle_u, scene));
        };
        match &hotspot.offer {
            Offer::Place(picture) => {
                Box::new(card::PlaceCard::new(&context, hotspot, picture.clone(), middle_u))
            }
            Offer::Panorama(photo) => {
                Box::new(panorama::Panorama::new(&context, hotspot, photo.clone(), middle_u))
            }
            Offer::Webcam(webcam) => {
                Box::new(webcam::WebcamPanel::new(context, hotspot, webcam, middle_u))
            }
        }
    }
}

/// Opens what the scene has open, and fades it in and out.
pub(crate) struct Gallery {
    context: ViewContext,
    shade: Arc<Picture>,
    /// The newest last.
    hangings: Vec<Hanging>,
    time_s: Option<f64>,
}

struct Hanging {
    opened: OpenExhibit,
    exhibit: Box<dyn Exhibit>,
    /// The shade comes at once, to show that the button was heard. The rest comes when it is ready.
    presence: f64,
    opacity: f64,
}

/// Sprites that labels keep clear of, and sprites that hide the labels.
#[derive(Default)]
pub(crate) struct Hung {
    pub cards: Vec<Sprite>,
    pub covers: Vec<Sprite>,
}

impl Gallery {
    pub(crate) fn new(context: ViewContext) -> Self {
        Self { context, shade: shapes::shade(), hangings: Vec::new(), time_s: None }
    }

    /// How far the Earth has given way to an exhibit, from 0 to 1.
    pub(crate) fn cover(&self) -> f64 {
        self.hangings
            .iter()
            .filter(|hanging| hanging.exhibit.is_modal())
            .map(|hanging| hanging.presence)
            .fold(0.0, f64::max)
    }

    pub(crate) fn sprites(&mut self, scene: &Scene) -> Hung {
        let step = self
            .time_s
            .replace(scene.time_s)
            .map_or(1.0, |then_s| (scene.time_s - then_s) / FADE_S);
        if let Some(opened) = scene
            .exhibit
            .as_ref()
            .filter(|&opened| self.hangings.last().is_none_or(|last| last.exhibit != *opened))
        {
            // However fast they are opened, only one more than this is still fading.
            self.hangings.drain(..self.hangings.len().saturating_sub(1));
            self.hangings.push(Hanging {
                opened: opened.clone(),
                exhibit: self.context.open(opened, scene),
                presence: 0.0,
                opacity: 0.0,
            });
        }
        let mut hung = Hung::default();
        self.hangings.retain_mut(|Hanging { opened, exhibit, presence, opacity }| {
            let (is_open, own) = (scene.exhibit.as_ref() == Some(opened), exhibit.sprites(scene));
            *presence = (*presence + if is_open { step } else { -step }).clamp(0.0, 1.0);
            *opacity = if own.is_some() { (*opacity + step).min(*presence) } else { 0.0 };
            let list = if opened.is_modal() { &mut hung.covers } else { &mut hung.cards };
            let shade = Sprite {
                picture: self.shade.clone(),
                corners: [WallPoint::new(0.0, 0.0), WallPoint::new(1.0, 1.0)],
                opacity: 1.0,
            };
            list.extend(
                (exhibit.shade() > 0.0)
                    .then(|| faded(shade, exhibit.shade() * *presence * (2.0 - *presence))),
            );
            list.extend(own.into_iter().flatten().map(|sprite| faded(sprite, *opacity * *opacity)));
            is_open || *presence > 0.0
        });
        hung
    }
}
