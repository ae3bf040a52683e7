//! The tiles that one line layer shows, and where their strokes go.

use std::ops::Range;

use bytemuck::Zeroable;
use perigon_frame::LineLayer;
use perigon_geometry::{ExtendedTileId, Panorama, Sector, VisibleTile, visible_tiles};
use perigon_shaders::{Mapping, Placement};

use super::stroke_cache::StrokeCache;
use crate::gpu::{BindGroupKind, Gpu};

/// How far a tile's strokes may reach beyond it, in turns. It is also what the shader takes to be
/// near the cut at u = 0.
const MARGIN_U: f64 = 0.03;

pub(super) struct LineView {
    /// `None` until the first call of [`Self::show`].
    layer: Option<LineLayer>,
    sectors: Vec<Sector>,
    wall_height_px: u32,
    visible: Vec<VisibleTile>,
    /// The visible tiles that have strokes to show.
    drawn: Vec<TileStrokes>,
    mapping: wgpu::Buffer,
    /// Binds `mapping`.
    pub bindings: wgpu::BindGroup,
}

/// A visible tile, and the strokes that it shows: its own, or an ancestor's.
pub(super) struct TileStrokes {
    tile: VisibleTile,
    placement: Placement,
    pub buffer: wgpu::Buffer,
    /// The instances in `buffer`.
    pub strokes: Range<u32>,
}

impl LineView {
    pub(super) fn new(gpu: &Gpu) -> Self {
        let mapping = gpu.uniform(Mapping::zeroed());
        Self {
            layer: None,
            sectors: Vec::new(),
            wall_height_px: 0,
            visible: Vec::new(),
            drawn: Vec::new(),
            bindings: gpu.bind(BindGroupKind::Uniform, [mapping.as_entire_binding()]),
            mapping,
        }
    }

    /// Takes in a frame's layer. Returns whether anything differs from the last frame.
    pub(super) fn show(
        &mut self,
        gpu: &Gpu,
        layer: &LineLayer,
        sectors: &[Sector],
        wall_height_px: u32,
    ) -> bool {
        let has_moved = self.panorama() != Some(&layer.panorama) || self.sectors != sectors;
        if has_moved {
            sectors.clone_into(&mut self.sectors);
            self.visible = visible_tiles(&layer.panorama, sectors);
            // Lines read no page table, so any side will do.
            gpu.staging_belt().write_buffer(&self.mapping, 0, &[Mapping::new(&layer.panorama, 1)]);
        }
        let has_changed = self.layer != Some(*layer) || self.wall_height_px != wall_height_px;
        self.layer = Some(*layer);
        self.wall_height_px = wall_height_px;
        has_moved || has_changed
    }

    pub(super) fn panorama(&self) -> Option<&Panorama> {
        self.layer.as_ref().map(|layer| &layer.panorama)
    }

    /// The tiles whose strokes the view needs.
    pub(super) fn tiles(&self) -> impl Iterator<Item = ExtendedTileId> {
        self.visible.iter().map(|tile| tile.id)
    }

    /// Looks up each visible tile's strokes. Call it after every update of the cache, which may give
    /// the space of old strokes to new ones.
    pub(super) fn find_strokes(&mut self, cache: &StrokeCache) {
        self.drawn.clear();
        let Some(layer) = self.layer.filter(|layer| layer.opacity > 0.0) else { return };
        let place = Placement::within(&layer.panorama, self.wall_height_px);
        self.drawn.extend(self.visible.iter().filter_map(|&tile| {
            let (source, allocation) = cache.best_for(tile.id)?;
            Some(TileStrokes {
                tile,
                placement: place(&tile, source).with_opacity(layer.opacity.min(1.0)),
                buffer: allocation.buffer().clone(),
                strokes: allocation.strokes.clone(),
            })
        }));
    }

    /// Hands `take` each tile that may show in a sector. A tile near the cut at u = 0 comes twice,
    /// with a placement for each side.
    pub(super) fn for_each_in<'a>(
        &'a self,
        sector: &Sector,
        mut take: impl FnMut(&'a TileStrokes, Placement),
    ) {
        let Some(panorama) = self.panorama() else { return };
        let is_opened = panorama.root().is_some();
        let has_cut = panorama.opening_deg < 360.0;
        for strokes @ TileStrokes { tile, placement, .. } in &self.drawn {
            let columns @ [left, right] =
                [-1.0, 1.0].map(|side| tile.u + side * (tile.reach_u + MARGIN_U));
            if is_opened || sector.shares_columns_with(columns) {
                take(strokes, *placement);
                if has_cut && (left < 0.0 || right > 1.0) {
                    take(strokes, placement.across_cut());
                }
            }
        }
    }
}
