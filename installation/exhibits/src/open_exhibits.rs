//! The views of the exhibit that is open and of the one that is closing, and their fades.

use std::sync::Arc;

use perigon_frame::{Layer, Picture, Sprite};
use perigon_geometry::WallPoint;
use perigon_overlay::Canvas;
use perigon_overlay::raster::shapes;
use perigon_show::{OpenExhibit, Scene};

use crate::table::ExhibitTable;
use crate::view::{AnyView, ViewContext};

const FADE_S: f64 = 0.4;

/// Makes a view for what the scene has open, and fades it in and out.
pub struct OpenExhibits {
    table: ExhibitTable,
    context: ViewContext,
    black: Arc<Picture>,
    /// The exhibits that are open or fading out, the newest last.
    shown: Vec<ShownExhibit>,
    time_s: Option<f64>,
}

struct ShownExhibit {
    /// The exhibit as of the last scene that had it open.
    exhibit: OpenExhibit,
    view: Box<dyn AnyView>,
    /// How far the dimming has faded in. It begins at once, to show that the button was heard.
    presence: f64,
    /// How far the exhibit's own layers have faded in. They begin when they are ready.
    opacity: f64,
}

/// The exhibits' share of one frame.
#[derive(Default)]
pub struct ExhibitLayers {
    /// The exhibits' layers, from back to front.
    pub layers: Vec<Layer>,
    /// The corners of what stands alongside the Earth, for labels to keep clear of.
    pub obstacles: Vec<[WallPoint; 2]>,
    /// How far the Earth has given way to a modal exhibit, from 0 to 1.
    pub earth_hidden: f64,
}

impl OpenExhibits {
    /// Shows the exhibits of a table on one canvas, in one style.
    pub fn new(table: ExhibitTable, context: ViewContext) -> Self {
        Self { table, context, black: shapes::shade(), shown: Vec::new(), time_s: None }
    }

    /// The wall that the views are made for.
    pub fn canvas(&self) -> Canvas {
        self.context.canvas
    }

    /// Moves the fades on to a scene's time, and gives its layers. The first scene has no fade.
    pub fn layers(&mut self, scene: &Scene) -> ExhibitLayers {
        let then_s = self.time_s.replace(scene.time_s);
        let step = then_s.map_or(1.0, |then_s| (scene.time_s - then_s) / FADE_S);
        if let Some(exhibit) = &scene.exhibit {
            self.follow(exhibit);
        }
        let mut result = ExhibitLayers::default();
        let mut modal_layers = Vec::new();
        self.shown.retain_mut(|shown| {
            let is_open = scene.exhibit.as_ref() == Some(&shown.exhibit);
            let layers = shown.fade(if is_open { step } else { -step }, scene, &self.black);
            if shown.exhibit.is_modal() {
                result.earth_hidden = result.earth_hidden.max(shown.presence);
                modal_layers.extend(layers);
            } else {
                result.obstacles.extend(layers.iter().flat_map(rectangles_of));
                result.layers.extend(layers);
            }
            is_open || shown.presence > 0.0
        });
        result.layers.append(&mut modal_layers);
        result
    }

    /// Takes the newest state of the exhibit that is open, and makes its view if it is new.
    fn follow(&mut self, exhibit: &OpenExhibit) {
        if let Some(last) = self.shown.last_mut().filter(|last| last.exhibit == *exhibit) {
            last.exhibit = exhibit.clone();
        } else if let Some(view) = self.table.new_view(&self.context, exhibit) {
            // However fast exhibits are opened, only the one before this is still fading.
            self.shown.drain(..self.shown.len().saturating_sub(1));
            self.shown.push(ShownExhibit {
                exhibit: exhibit.clone(),
                view,
                presence: 0.0,
                opacity: 0.0,
            });
        }
    }
}

impl ShownExhibit {
    /// Fades in by `step`, or out if that is negative, and gives the dimming and the view's layers.
    fn fade(&mut self, step: f64, scene: &Scene, black: &Arc<Picture>) -> Vec<Layer> {
        let view_layers = self.view.layers_of(&self.exhibit, scene);
        self.presence = (self.presence + step).clamp(0.0, 1.0);
        self.opacity = if view_layers.is_some() {
            (self.opacity + step.abs()).min(self.presence)
        } else {
            0.0
        };
        let mut layers = Vec::new();
        if self.view.dimming() > 0.0 {
            let corners = [WallPoint::new(0.0, 0.0), WallPoint::new(1.0, 1.0)];
            let opacity = (self.view.dimming() * self.presence * (2.0 - self.presence)) as f32;
            layers.push(Layer::Sprites(vec![Sprite { picture: black.clone(), corners, opacity }]));
        }
        // In linear light, an even fade would seem to leap at its start.
        let faded = |layer: Layer| layer.faded(self.opacity * self.opacity);
        layers.extend(view_layers.unwrap_or_default().into_iter().map(faded));
        layers
    }
}

/// The corners of each rectangle that a layer is confined to.
fn rectangles_of(layer: &Layer) -> Vec<[WallPoint; 2]> {
    match layer {
        Layer::Sprites(sprites) => sprites.iter().map(|sprite| sprite.corners).collect(),
        Layer::Shader(shader) => vec![shader.corners],
        Layer::Globe(globe) => Vec::from_iter(globe.clip),
        Layer::Lines(_) => Vec::new(),
    }
}
