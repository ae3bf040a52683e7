//! The polar caps, where no layer has tiles.
//!
//! The last row of the world square is drawn out towards the pole. So that it makes no streaks it
//! comes from ever coarser levels, and it fades into its own mean colour.

use futures_util::future::join_all;
use perigon_geometry::{ExtendedTileId, TILE_PX, TileId, WorldPoint};
use perigon_vectors::Fill;

use crate::layer::{ComposePass, LayerSet};
use crate::patch::{Composite, GUTTER, LinearColour, Patch, SIDE, mix, texel_centre_px};

/// The stretched row's texels are at least this wide, as a fraction of their depth into the cap.
const BLUR_FRACTION: f64 = 0.25;
/// How far into a cap, as a fraction of the world's side, the cap has become one plain colour.
const FADE_DEPTH: f64 = 0.05;

type Row = [LinearColour; SIDE];

impl LayerSet {
    /// The pixels of a tile in a cap, or `None` if it has nothing to add to its ancestors.
    pub(crate) async fn compose_cap(
        &self,
        id: ExtendedTileId,
        fill: &Fill,
        pass: &ComposePass,
    ) -> Option<Patch> {
        if id.level() > 0
            && !fill.has_edges
            && !self.stack(id.tile_or_edge()?, pass).await.has_detail()
        {
            return None;
        }
        let [corner, end] = id.corners();
        let is_north = id.y() < 0;
        let world_at = |index| corner + texel_centre_px(index) * id.texel();
        let depth_at = |y| ((world_at(y).y - 0.5).abs() - 0.5).max(0.0);
        let level_at = |y| {
            (-(BLUR_FRACTION * depth_at(y) * f64::from(TILE_PX)).log2())
                .clamp(0.0, id.level().into())
        };

        let middle = WorldPoint { x: corner.midpoint(end).x, y: corner.y };
        let finest = level_at(0).max(level_at(SIDE - 1)).ceil() as u8;
        let tiles = (0..=finest).map(|level| TileId::containing(middle, level));
        let rows = join_all(tiles.clone().map(|tile| self.last_row(tile, is_north, pass))).await;
        let mean = mean_of(&rows[0][GUTTER..SIDE - GUTTER]);
        let enlarged = |(tile, row): (TileId, &Row)| -> Row {
            let source = ExtendedTileId::from(tile);
            std::array::from_fn(|x| {
                let at =
                    (world_at(x).x - source.corners()[0].x) / source.texel() - texel_centre_px(0);
                mix(row[at as usize], row[(at as usize + 1).min(SIDE - 1)], at.fract() as f32)
            })
        };
        let rows: Vec<_> = tiles.zip(&rows).map(enlarged).collect();

        let mut composite = Composite::with(fill);
        composite.put_rows_under(|y| {
            let level = level_at(y);
            let faded = (depth_at(y) / FADE_DEPTH).min(1.0) as f32;
            let [coarse, fine] = [level.floor(), level.ceil()].map(|level| &rows[level as usize]);
            std::array::from_fn(|x| {
                mix(mix(coarse[x], fine[x], level.fract() as f32), mean, faded * (2.0 - faded))
            })
        });
        Some(composite.finish())
    }

    /// The outermost row of a tile at the edge of the world square, without the vector layers.
    async fn last_row(&self, tile: TileId, is_north: bool, pass: &ComposePass) -> Row {
        // An ancestor's last row and gutter are all that enlarging it takes.
        let (rows, last) = match is_north {
            true => (0..GUTTER + 1, GUTTER),
            false => (SIDE - GUTTER - 1..SIDE, SIDE - GUTTER - 1),
        };
        let stack = self.stack(tile, pass).await;
        self.flatten(&stack, Composite::blank(rows), pass).await.row(last)
    }
}

fn mean_of(colours: &[LinearColour]) -> LinearColour {
    std::array::from_fn(|c| {
        colours.iter().map(|colour| colour[c]).sum::<f32>() / colours.len() as f32
    })
}
