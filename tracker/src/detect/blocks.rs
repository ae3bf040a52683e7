//! The one pass over every pixel: each block of 8×8 is boiled down to its greatest values.
//!
//! Rows are folded together byte by byte, without regard to which channel a byte is. That is a
//! handful of SIMD instructions for each 16 bytes, and leaves an eighth of the data to look at.

use super::Picture;

pub(super) const SIDE: usize = 8;

/// How bright, how much redder than green, and how much greener than red a block is at most.
pub(super) type Signals = [u8; 3];
pub(super) const BRIGHT: usize = 0;
pub(super) const RED: usize = 1;
pub(super) const GREEN: usize = 2;

#[derive(Default)]
pub(super) struct Blocks {
    pub columns: usize,
    pub signals: Vec<Signals>,
    folded: [Vec<u8>; 3],
}

impl Blocks {
    pub(super) fn scan(&mut self, picture: &Picture<'_>) {
        let row_bytes = 3 * picture.width;
        self.columns = picture.width.div_ceil(SIDE);
        self.signals.clear();
        for band in picture.bgr.chunks(SIDE * row_bytes) {
            for folded in &mut self.folded {
                folded.clear();
                folded.resize(3 * SIDE * self.columns, 0);
            }
            let [max, rises, falls] = &mut self.folded;
            for row in band.chunks_exact(row_bytes) {
                max.iter_mut().zip(row).for_each(|(max, &byte)| *max = byte.max(*max));
                for ((rise, fall), (&byte, &next)) in
                    rises.iter_mut().zip(falls.iter_mut()).zip(row.iter().zip(&row[1..]))
                {
                    *rise = next.saturating_sub(byte).max(*rise);
                    *fall = byte.saturating_sub(next).max(*fall);
                }
            }
            // The step from a pixel's second byte to its third is the one from green to red.
            let from_green =
                |block: &[u8; 3 * SIDE]| (0..SIDE).fold(0, |max, x| block[3 * x + 1].max(max));
            let [max, rises, falls] =
                [&*max, rises, falls].map(|folded| folded.as_chunks::<{ 3 * SIDE }>().0);
            let blocks = max.iter().zip(rises).zip(falls);
            self.signals.extend(blocks.map(|((max, rises), falls)| {
                [max.iter().fold(0, |a, &b| a.max(b)), from_green(rises), from_green(falls)]
            }));
        }
    }
}
