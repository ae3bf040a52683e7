//! The patterns of structured light.
//!
//! Along each axis, eight steps of a sine wave give a pixel's place within one period, and a Gray
//! code says which period. Eight steps cancel the harmonics that any gamma adds, and a blurred sine
//! keeps its phase. The code counts half periods, so a blurred edge in it does no harm.

use std::f64::consts::TAU;

pub(super) const STEPS: u8 = 8;
const PERIODS_ACROSS: u32 = 48;
/// The values of the plain greys, which show the projector's response.
pub(super) const GREYS: [u8; 5] = [16, 32, 64, 112, 176];
/// The dithered greys. Their light is known whatever the projector's response, so they show the
/// camera's.
pub(super) const DITHERED_SIXTEENTHS: [u8; 3] = [1, 4, 8];

/// One picture for a projector to show. An axis is 0 for x and 1 for y.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[allow(missing_docs, reason = "the fields' names say it")]
pub enum Pattern {
    /// The whole picture at one value.
    Plain(u8),
    /// The whole picture red, green or blue.
    Primary(usize),
    /// So many sixteenths of the picture white, in fine dots.
    Dithered(u8),
    /// One step of a sine wave.
    Wave { axis: usize, step: u8 },
    /// One bit of the Gray code.
    Code { axis: usize, bit: u8 },
    /// The first step once more, at the end, which shows whether anything has moved.
    Again { axis: usize },
}

pub(super) fn period_px(pixels: [u32; 2]) -> u32 {
    pixels[0].max(pixels[1]).div_ceil(PERIODS_ACROSS).next_multiple_of(2).max(8)
}

pub(super) fn bits(pixels: [u32; 2], axis: usize) -> u8 {
    (2 * pixels[axis]).div_ceil(period_px(pixels)).next_power_of_two().ilog2() as u8
}

/// A projector's patterns in the order in which they are shown, each with its file's name.
pub fn patterns(pixels: [u32; 2]) -> Vec<(String, Pattern)> {
    let of_axis = |axis| {
        (0..STEPS)
            .map(move |step| Pattern::Wave { axis, step })
            .chain((0..bits(pixels, axis)).map(move |bit| Pattern::Code { axis, bit }))
    };
    let all = ([0, u8::MAX].map(Pattern::Plain).into_iter().chain(of_axis(0)).chain(of_axis(1)))
        .chain(GREYS.map(Pattern::Plain))
        .chain(DITHERED_SIXTEENTHS.map(Pattern::Dithered))
        .chain([0, 1, 2].map(Pattern::Primary))
        .chain([0, 1].map(|axis| Pattern::Again { axis }));
    let name = |pattern| match pattern {
        Pattern::Plain(0) => "black".to_owned(),
        Pattern::Plain(u8::MAX) => "white".to_owned(),
        Pattern::Plain(value) => format!("grey{value}"),
        Pattern::Primary(colour) => ["red", "green", "blue"][colour].to_owned(),
        Pattern::Dithered(sixteenths) => format!("dots{sixteenths}"),
        Pattern::Wave { axis, step } => format!("{}-wave{step}", ["x", "y"][axis]),
        Pattern::Code { axis, bit } => format!("{}-code{bit}", ["x", "y"][axis]),
        Pattern::Again { axis } => format!("{}-again", ["x", "y"][axis]),
    };
    (1..)
        .zip(all)
        .map(|(number, pattern)| (format!("{number:02}-{}", name(pattern)), pattern))
        .collect()
}

impl Pattern {
    /// For red, green and blue: 1 if that colour shows the picture, and 0 if it stays black.
    pub fn tint(self) -> [u8; 3] {
        [0, 1, 2].map(|colour| (!matches!(self, Self::Primary(only) if only != colour)).into())
    }

    /// The pattern's values, row by row.
    pub fn picture(self, pixels @ [width, height]: [u32; 2]) -> Vec<u8> {
        let period = period_px(pixels);
        let stripes = |axis: usize, value: &dyn Fn(u32) -> u8| {
            let line: Vec<_> = (0..pixels[axis]).map(value).collect();
            if axis == 0 {
                line.repeat(height as usize)
            } else {
                line.iter().flat_map(|&value| std::iter::repeat_n(value, width as usize)).collect()
            }
        };
        match self {
            Self::Plain(value) => stripes(0, &|_| value),
            Self::Primary(_) => stripes(0, &|_| u8::MAX),
            Self::Dithered(sixteenths) => {
                const BAYER: [[u8; 4]; 4] =
                    [[0, 8, 2, 10], [12, 4, 14, 6], [3, 11, 1, 9], [15, 7, 13, 5]];
                let dot = |index: u32| {
                    u8::MAX
                        * u8::from(
                            BAYER[(index / width / 2 % 4) as usize]
                                [(index % width / 2 % 4) as usize]
                                < sixteenths,
                        )
                };
                (0..width * height).map(dot).collect()
            }
            Self::Wave { axis, step } => {
                let turns = |at: u32| {
                    (f64::from(at) + 0.5) / f64::from(period) - f64::from(step) / f64::from(STEPS)
                };
                stripes(axis, &|at| (127.5 + 127.5 * (TAU * turns(at)).cos()).round() as u8)
            }
            Self::Code { axis, bit } => stripes(axis, &|at| {
                u8::MAX
                    * (((2 * at / period) ^ (at / period)) >> (bits(pixels, axis) - 1 - bit) & 1)
                        as u8
            }),
            Self::Again { axis } => Self::Wave { axis, step: 0 }.picture(pixels),
        }
    }
}
