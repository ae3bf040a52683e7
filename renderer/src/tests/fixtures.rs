//! A made-up world, layers to put in front of it, and ways to draw them into memory.

use std::hash::BuildHasher;
use std::sync::Arc;

use perigon_calibration::{Calibration, Light, LightMap};
use perigon_frame::{
    Delivery, Finality, FragmentShader, Frame, GlobeLayer, Layer, LineLayer, Picture, ShaderLayer,
    Sprite, TilePixels, TileSupply, linear_from_srgb, srgb_from_linear,
};
use perigon_geometry::{
    ExtendedTileId, LatLon, Panorama, Projection, Quality, Stroke, View, WallPoint, span_of_pixels,
};
use rustc_hash::FxBuildHasher;

use crate::error::RenderError;
use crate::frame_sync::RenderWorker;
use crate::gpu::readback::read_rows;
use crate::gpu::{Gpu, Graphics};
use crate::progress::Progress;
use crate::still::{Still, Subject};
use crate::workers::ProjectorWorker;

pub(super) const WALL_PX: [u32; 2] = [512, 128];
pub(super) const WHOLE_WALL: [WallPoint; 2] = [WallPoint::new(0.0, 0.0), WallPoint::new(1.0, 1.0)];

pub(super) type Rgb = [u8; 3];
pub(super) const BLACK: Rgb = [0; 3];

/// A world that answers at once. Each tile has a colour of its own and a ramp, and is nowhere black.
/// Each has two short white strokes.
pub(super) struct World;

impl TileSupply for World {
    fn request(&mut self, _: &[ExtendedTileId]) {}

    fn delivery(&self, tile: ExtendedTileId) -> Option<Delivery> {
        let [red, green, ..] = FxBuildHasher.hash_one(tile).to_be_bytes().map(|x| 40 + x / 2);
        let texel = |index| [red, green, 40 + (index % TilePixels::SIDE / 2) as u8, u8::MAX];
        let texels = (0..TilePixels::SIDE.pow(2)).map(texel).collect();
        Some(Delivery {
            pixels: Some(Arc::new(TilePixels::new(texels))),
            finality: Finality::Final,
        })
    }

    fn has_strokes(&self) -> bool {
        true
    }

    fn strokes(&self, _: ExtendedTileId) -> Option<Arc<[Stroke]>> {
        let stroke = |ends| Stroke { ends, joints: [None; 2], width_px: 4.0, colour: [255; 4] };
        Some([stroke([[0.45, 0.5], [0.55, 0.5]]), stroke([[0.2, 0.15], [0.2, 0.25]])].into())
    }

    fn another(&self) -> Box<dyn TileSupply> {
        Box::new(Self)
    }
}

pub(super) fn open_gpu() -> Gpu {
    Graphics::new().unwrap().default_for(0).open().unwrap()
}

pub(super) fn panorama(lat_deg: f64, lon_deg: f64, near_m: f64) -> Panorama {
    Panorama {
        view: View { centre: LatLon::new(lat_deg, lon_deg), near_m, heading_deg: 0.0 },
        projection: Projection::Stereographic,
        span: span_of_pixels(WALL_PX),
        opening_deg: 0.0,
    }
}

pub(super) fn lisbon() -> Panorama {
    panorama(38.7, -9.1, 20e3)
}

pub(super) fn sydney() -> Panorama {
    panorama(-33.9, 151.2, 300e3)
}

/// The rectangle with these left and right edges, and these top and bottom edges.
pub(super) fn rectangle([left, right]: [f64; 2], [top, bottom]: [f64; 2]) -> [WallPoint; 2] {
    [WallPoint::new(left, top), WallPoint::new(right, bottom)]
}

pub(super) fn globe(panorama: Panorama) -> Layer {
    Layer::Globe(GlobeLayer { panorama, clip: None, opacity: 1.0 })
}

pub(super) fn clipped_globe(panorama: Panorama, clip: [WallPoint; 2]) -> Layer {
    Layer::Globe(GlobeLayer { panorama, clip: Some(clip), opacity: 1.0 })
}

pub(super) fn lines(panorama: Panorama) -> Layer {
    Layer::Lines(LineLayer { panorama, opacity: 1.0 })
}

pub(super) fn sprite([r, g, b]: Rgb, corners: [WallPoint; 2]) -> Layer {
    let picture = Arc::new(Picture::from_fn([1, 1], |_, _| [r, g, b, u8::MAX]));
    Layer::Sprites(vec![Sprite { picture, corners, opacity: 1.0 }])
}

/// A shader layer whose `shade` returns a WGSL expression.
pub(super) fn shader(
    name: &'static str,
    expression: &str,
    corners: [WallPoint; 2],
    parameters: &[[f32; 4]],
) -> Layer {
    let wgsl = format!("fn shade(point: LayerPoint) -> vec4f {{\nreturn {expression};\n}}").into();
    let shader = FragmentShader { name, wgsl };
    Layer::Shader(ShaderLayer { shader, corners, parameters: parameters.to_vec(), opacity: 1.0 })
}

pub(super) fn frame(layers: &[Layer], time_s: f64) -> Frame {
    Frame {
        time_s,
        wall_height_px: WALL_PX[1],
        layers: layers.to_vec(),
        calibrations: Vec::new(),
        quality: Some(Quality::Fast),
    }
}

/// A projector of [`WALL_PX`] pixels that shows these columns of the wall. The light is given for
/// each column of its picture, from 0 to 1.
pub(super) fn projector(columns: [f64; 2], light: impl Fn(f32) -> Light) -> Arc<Calibration> {
    let cell = |x, _| light((x as f32 + 0.5) / WALL_PX[0] as f32);
    Arc::new(Calibration {
        light: LightMap::from_fn([WALL_PX[0], 1], cell),
        ..Calibration::flat(WALL_PX, rectangle(columns, [0.0, 1.0]))
    })
}

/// `over` in front of `under`, mixed in linear light.
pub(super) fn mixed(under: Rgb, over: Rgb, opacity: f32) -> Rgb {
    std::array::from_fn(|channel| {
        let [under, over] = [under, over].map(|colour| linear_from_srgb(colour[channel]));
        srgb_from_linear(under + (over - under) * opacity)
    })
}

/// A picture of [`WALL_PX`] pixels.
#[derive(PartialEq)]
pub(super) struct Image(pub Vec<Rgb>);

impl Image {
    /// The wall, with these layers.
    pub(super) fn of(gpu: &Gpu, layers: &[Layer]) -> Self {
        Self::still(gpu, Subject::Wall(1.0), layers).unwrap()
    }

    pub(super) fn still(
        gpu: &Gpu,
        subject: Subject,
        layers: &[Layer],
    ) -> Result<Self, RenderError> {
        let mut pixels = Vec::new();
        let still = Still { subject, size: WALL_PX, pattern: None };
        still.draw(gpu, &frame(layers, 0.0), Box::new(World), |rows| {
            pixels.extend(rows.as_chunks::<3>().0);
            Ok::<_, RenderError>(())
        })?;
        Ok(Self(pixels))
    }

    /// The pixel at a point of the picture, from 0 to 1 each way.
    pub(super) fn at(&self, x: f64, y: f64) -> Rgb {
        let [width, height] = WALL_PX.map(f64::from);
        self.0[((y * height).floor() * width + x * width) as usize]
    }

    /// Checks each pixel, to within `tolerance`, against what `expected` gives for its centre.
    #[track_caller]
    pub(super) fn assert_is(&self, tolerance: u8, expected: impl Fn(f64, f64) -> Rgb) {
        let [width, height] = WALL_PX;
        assert_eq!(self.0.len() as u32, width * height);
        for (index, pixel) in (0..).zip(&self.0) {
            let x = (f64::from(index % width) + 0.5) / f64::from(width);
            let y = (f64::from(index / width) + 0.5) / f64::from(height);
            let expected = expected(x, y);
            let is_close = pixel.iter().zip(expected).all(|(a, b)| a.abs_diff(b) <= tolerance);
            assert!(is_close, "at ({x}, {y}) there is {pixel:?}, not {expected:?}");
        }
    }
}

/// A live show on one projector that covers the whole wall, with a clock of its own.
pub(super) struct Show {
    pub worker: ProjectorWorker,
    /// The calibrations that each frame carries.
    pub calibrations: Vec<Arc<Calibration>>,
    time_s: f64,
}

impl Show {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let projectors = vec![(0, Arc::new(Calibration::flat(WALL_PX, WHOLE_WALL)), None)];
        Self {
            worker: ProjectorWorker::new(gpu, projectors, Box::new(World)).unwrap(),
            calibrations: Vec::new(),
            time_s: 0.0,
        }
    }

    /// Draws the next frame, a tenth of a second after the last.
    pub(super) fn draw(&mut self, layers: &[Layer]) -> Progress {
        let frame = self.next_frame(layers);
        self.worker.draw(&frame).unwrap()
    }

    pub(super) fn draw_until_sharp(&mut self, layers: &[Layer]) -> Progress {
        (0..200).map(|_| self.draw(layers)).find(|progress| progress.is_sharp).expect("never sharp")
    }

    /// Whether the next frame would be drawn, if it had these layers.
    pub(super) fn would_redraw(&mut self, layers: &[Layer]) -> bool {
        let frame = self.next_frame(layers);
        self.worker.prepare(&frame)
    }

    fn next_frame(&mut self, layers: &[Layer]) -> Frame {
        self.time_s += 0.1;
        Frame { calibrations: self.calibrations.clone(), ..frame(layers, self.time_s) }
    }

    /// What the projector shows.
    pub(super) fn image(&mut self) -> Image {
        let texture = self.worker.projectors[0].target.acquire(WALL_PX, true).unwrap().unwrap();
        let mut pixels = Vec::new();
        read_rows(&self.worker.renderer.gpu, &texture, |_, row| {
            pixels.extend(row.as_chunks().0.iter().map(|&[r, g, b, _]| [r, g, b]));
        })
        .unwrap();
        Image(pixels)
    }
}
