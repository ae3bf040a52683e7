//! How an exhibit's state becomes layers.

use std::sync::Arc;

use perigon_config::Wall;
use perigon_content::Style;
use perigon_frame::Layer;
use perigon_media::Webcams;
use perigon_overlay::Canvas;
use perigon_overlay::raster::RasterWorker;
use perigon_show::{Exhibit, OpenExhibit, Scene};

/// Turns an exhibit's state into layers.
///
/// A view may keep pictures and other things that take time to make, but nothing that decides what
/// a button does: that belongs in the state. It is made anew when the wall's size or the style
/// changes.
pub trait ExhibitView: Send + Sized + 'static {
    /// The state that the view shows.
    type State: Exhibit;

    /// How much of the Earth's light is taken away behind the exhibit, from 0 to 1.
    const DIMMING: f64;

    /// Begins to make what the view needs. Slow work goes to `context.worker`.
    fn new(context: &ViewContext, state: &Self::State) -> Self;

    /// The layers from back to front, or `None` while they are being made. This must not wait.
    fn layers(&mut self, state: &Self::State, scene: &Scene) -> Option<Vec<Layer>>;
}

/// What views are made with.
#[derive(Clone)]
pub struct ViewContext {
    /// A thread for exhibits alone, so a job may take seconds.
    pub worker: RasterWorker,
    /// The wall that pictures are made for.
    pub canvas: Canvas,
    /// The site's words, fonts and size of text.
    pub style: Arc<Style>,
    /// The site's wall, which in a preview has another size than the canvas.
    pub wall: Wall,
    /// Opens webcams.
    pub webcams: Webcams,
}

/// An [`ExhibitView`] of any type.
pub(crate) trait AnyView: Send {
    fn dimming(&self) -> f64;
    fn layers_of(&mut self, exhibit: &OpenExhibit, scene: &Scene) -> Option<Vec<Layer>>;
}

impl<V: ExhibitView> AnyView for V {
    fn dimming(&self) -> f64 {
        V::DIMMING
    }

    fn layers_of(&mut self, exhibit: &OpenExhibit, scene: &Scene) -> Option<Vec<Layer>> {
        self.layers(exhibit.state()?, scene)
    }
}

/// A view of type `V`, if that is the one for the exhibit's state.
pub(crate) fn new_view<V: ExhibitView>(
    context: &ViewContext,
    exhibit: &OpenExhibit,
) -> Option<Box<dyn AnyView>> {
    Some(Box::new(V::new(context, exhibit.state()?)))
}
