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
use perigon_renderer::{Picture, Sprite};

use crate::art::{Canvas, Workshop, faded, shapes};
use crate::curation::Style;
use crate::overlay::Venue;
use crate::show::{Opened, Scene};

const FADE_S: f64 = 0.4;

trait Exhibit: Send {
    /// From back to front, or `None` while it is still being made. It must not wait.
    fn sprites(&mut self, scene: &Scene) -> Option<Vec<Sprite>>;

    /// How much of the Earth's light is taken away behind it.
    fn shade(&self) -> f64;
}

/// What exhibits are made with.
#[derive(Clone)]
pub(crate) struct Studio {
    pub workshop: Workshop,
    pub canvas: Canvas,
    pub style: Arc<Style>,
    pub venue: Arc<Venue>,
}

impl Studio {
    fn open(&self, opened: &Opened, scene: &Scene) -> Box<dyn Exhibit> {
        let (studio, middle_u) = (self.clone(), opened.middle_u);
        let Some(hotspot) = opened.hotspot() else {
            return Box::new(menu::WorldMenu::new(studio, middle_u, scene));
        };
        match &hotspot.offer {
            Offer::Place(picture) => {
                Box::new(card::PlaceCard::new(&studio, hotspot, picture.clone(), middle_u))
            }
            Offer::Panorama(photo) => {
                Box::new(panorama::Panorama::new(&studio, hotspot, photo.clone(), middle_u))
            }
            Offer::Webcam(webcam) => {
                Box::new(webcam::WebcamPanel::new(studio, hotspot, webcam, middle_u))
            }
        }
    }
}

/// Opens what the scene has open, and fades it in and out.
pub(crate) struct Gallery {
    studio: Studio,
    shade: Arc<Picture>,
    /// The newest last.
    hangings: Vec<Hanging>,
    time_s: Option<f64>,
}

struct Hanging {
    opened: Opened,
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
    pub(crate) fn new(studio: Studio) -> Self {
        Self { studio, shade: shapes::shade(), hangings: Vec::new(), time_s: None }
    }

    /// How far the Earth has given way to an exhibit, from 0 to 1.
    pub(crate) fn cover(&self) -> f64 {
        self.hangings
            .iter()
            .filter(|hanging| hanging.opened.is_modal())
            .map(|hanging| hanging.presence)
            .fold(0.0, f64::max)
    }

    pub(crate) fn sprites(&mut self, scene: &Scene) -> Hung {
        let step = self
            .time_s
            .replace(scene.time_s)
            .map_or(1.0, |then_s| (scene.time_s - then_s) / FADE_S);
        if let Some(opened) = scene
            .opened
            .as_ref()
            .filter(|&opened| self.hangings.last().is_none_or(|last| last.opened != *opened))
        {
            // However fast they are opened, only one more than this is still fading.
            self.hangings.drain(..self.hangings.len().saturating_sub(1));
            self.hangings.push(Hanging {
                opened: opened.clone(),
                exhibit: self.studio.open(opened, scene),
                presence: 0.0,
                opacity: 0.0,
            });
        }
        let mut hung = Hung::default();
        self.hangings.retain_mut(|Hanging { opened, exhibit, presence, opacity }| {
            let (is_open, own) = (scene.opened.as_ref() == Some(opened), exhibit.sprites(scene));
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
