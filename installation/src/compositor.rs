//! From a scene to a frame: the map, the overlay and the exhibits as one list of layers.

use std::sync::Arc;

use perigon_config::Site;
use perigon_content::{LoadedContent, Names, Style};
use perigon_exhibits::{ExhibitTable, OpenExhibits, ViewContext};
use perigon_frame::{Frame, Layer, Sprite, Timing};
use perigon_geometry::{Panorama, Quality};
use perigon_imagery::{Credits, Imagery, SharedDrawing};
use perigon_media::Webcams;
use perigon_overlay::raster::RasterWorker;
use perigon_overlay::{Canvas, Overlay, OverlayInput, OverlaySprites, ShownLabels};
use perigon_rig::{RigState, TestCard, test_card_sprites};
use perigon_show::Scene;

pub(crate) struct Compositor {
    site: Site,
    style: Arc<Style>,
    drawing: SharedDrawing,
    credits: Credits,
    overlay: Overlay,
    table: ExhibitTable,
    webcams: Webcams,
    /// Exhibits have a thread of their own, since a photo may take seconds and labels must not
    /// wait.
    exhibit_worker: RasterWorker,
    /// The exhibits' views, which are made anew for each size of wall and each style.
    exhibits: Option<OpenExhibits>,
    /// The test card that is up, the canvas that it was made for, and its sprites.
    test_card: Option<(TestCard, Canvas, Vec<Sprite>)>,
}

impl Compositor {
    /// A compositor that has no names for labels yet.
    pub(crate) fn new(
        site: &Site,
        style: Arc<Style>,
        imagery: &Imagery,
        table: &ExhibitTable,
        webcams: Webcams,
        timing: Timing,
    ) -> Self {
        Self {
            site: site.clone(),
            drawing: imagery.drawing(),
            credits: imagery.credits(),
            overlay: Overlay::new(site.wall.clone(), table.icons(), style.clone(), timing),
            table: table.clone(),
            webcams,
            exhibit_worker: RasterWorker::new(&style.fonts, timing),
            exhibits: None,
            test_card: None,
            style,
        }
    }

    /// A compositor for content that was read once. It keeps no webcam's picture.
    pub(crate) fn for_loaded(
        site: &Site,
        loaded: &LoadedContent,
        imagery: &Imagery,
        table: &ExhibitTable,
        timing: Timing,
    ) -> Self {
        let mut compositor =
            Self::new(site, loaded.style.clone(), imagery, table, Webcams::default(), timing);
        compositor.set_names(loaded.names.clone());
        compositor
    }

    pub(crate) fn set_style(&mut self, style: Arc<Style>) {
        self.overlay.set_style(style.clone());
        self.exhibit_worker = RasterWorker::new(&style.fonts, self.exhibit_worker.timing);
        self.exhibits = None;
        self.style = style;
    }

    pub(crate) fn set_names(&mut self, names: Names) {
        self.overlay.set_names(names);
    }

    /// The labels of the last frame.
    pub(crate) fn labels(&self) -> ShownLabels {
        self.overlay.labels()
    }

    /// The frame for a scene, on a wall of so many pixels.
    pub(crate) fn frame(&mut self, scene: &Scene, wall_px: [u32; 2]) -> Frame {
        let canvas = Canvas { wall_px, span: scene.panorama.span };
        let exhibits = self.exhibits_on(canvas).layers(scene);
        let vectors = self.drawing.get();
        let other_credits: Vec<_> = vectors
            .drawing
            .credits
            .iter()
            .chain(&self.overlay.names().credit)
            .map(String::as_str)
            .collect();
        // Where the adapters choose, any of them may show the layers that only `fine` reaches.
        let quality = self.site.wall.quality.unwrap_or(Quality::Fine);
        let credits =
            self.credits.line(&scene.panorama, wall_px, quality, &other_credits, scene.time_s);
        let OverlaySprites { back, front } = self.overlay.sprites(&OverlayInput {
            scene,
            canvas,
            legends: &vectors.drawing.legends,
            credits,
            obstacles: &exhibits.obstacles,
            hidden: exhibits.earth_hidden,
        });

        let mut frame = Frame::of_map(scene.panorama, scene.time_s, wall_px[1]);
        frame.quality = self.site.wall.quality;
        frame.layers.push(Layer::Sprites(back));
        frame.layers.extend(exhibits.layers);
        frame.layers.push(Layer::Sprites(front));
        frame
    }

    /// [`Self::frame`] with the projectors' calibrations, or else the test card that is up.
    pub(crate) fn frame_through(
        &mut self,
        rig: RigState,
        scene: &Scene,
        wall_px: [u32; 2],
    ) -> Frame {
        let canvas = Canvas { wall_px, span: scene.panorama.span };
        self.test_card
            .take_if(|(card, made_for, _)| Some(*card) != rig.card || *made_for != canvas);
        let frame = match rig.card {
            Some(card) => {
                let (.., sprites) = self.test_card.get_or_insert_with(|| {
                    (card, canvas, test_card_sprites(card, &rig, &self.site, canvas))
                });
                // Behind the card, the Earth stands still, and so costs nothing.
                let home = Panorama { view: self.site.home, ..scene.panorama };
                let mut frame = Frame::of_map(home, scene.time_s, wall_px[1]);
                frame.layers.push(Layer::Sprites(sprites.clone()));
                frame
            }
            None => self.frame(scene, wall_px),
        };
        Frame { calibrations: rig.calibrations, quality: self.site.wall.quality, ..frame }
    }

    fn exhibits_on(&mut self, canvas: Canvas) -> &mut OpenExhibits {
        self.exhibits.take_if(|exhibits| exhibits.canvas() != canvas);
        self.exhibits.get_or_insert_with(|| {
            let context = ViewContext {
                worker: self.exhibit_worker.clone(),
                canvas,
                style: self.style.clone(),
                wall: self.site.wall.clone(),
                webcams: self.webcams.clone(),
            };
            OpenExhibits::new(self.table.clone(), context)
        })
    }
}
