//! Virtual texturing: the Earth's imagery on one GPU, for any number of views.
//!
//! All views share one pool of tiles, and each has a page table that leads into it. In every frame,
//! layers request their views, [`cover`](perigon_geometry::cover) says which tiles each view needs,
//! [`Residency`] gives those slots in the pool as the supply delivers them, and the page tables tell
//! the shader where they are. Nothing here waits, and nothing is read back.

mod capacity;
mod page_table;
mod pool;
mod residency;
mod view;

use perigon_frame::{TileSupply, Timing};
use perigon_geometry::{NeededTile, Panorama, Quality, Sector, TileId};

pub(crate) use self::capacity::Capacity;
use self::pool::TilePool;
use self::residency::Residency;
use self::view::ImageryView;
use crate::gpu::{Gpu, UploadThread};
use crate::progress::Progress;

pub(crate) struct VirtualTexture {
    gpu: Gpu,
    timing: Timing,
    /// Never shrinks, so that a view which comes and goes causes no more copying.
    capacity: Capacity,
    pool: TilePool,
    residency: Residency,
    /// In the order of their requests. A page table can take on another view from one frame to the
    /// next, since all the cells that a view reads are written in the frame that it is requested.
    views: Vec<ImageryView>,
    /// How many views have been requested since the last update.
    requested_views: usize,
    /// Whether a view has come, gone or moved since the last update.
    views_changed: bool,
    /// The tiles that any view needs, coarse first.
    needed: Vec<NeededTile>,
    /// The supply's generation at the last update.
    generation: u64,
    needs_uploads_now: bool,
}

/// A view that was requested for the current frame.
#[derive(Clone, Copy, Debug)]
pub(crate) struct ViewId(usize);

impl VirtualTexture {
    pub(crate) fn new(gpu: &Gpu, capacity: Capacity, timing: Timing) -> Self {
        let pool = TilePool::new(gpu, capacity.slots);
        Self {
            gpu: gpu.clone(),
            timing,
            capacity,
            residency: Residency::new(pool.slots(), timing),
            pool,
            views: Vec::new(),
            requested_views: 0,
            views_changed: false,
            needed: Vec::new(),
            generation: 0,
            needs_uploads_now: false,
        }
    }

    /// Asks for the tiles that `sectors` show of `panorama`, for the frame of the next update.
    pub(crate) fn request_view(
        &mut self,
        panorama: &Panorama,
        sectors: &[Sector],
        quality: Quality,
    ) -> ViewId {
        let index = self.requested_views;
        self.requested_views += 1;
        if let Some(view) = self.views.get_mut(index) {
            self.views_changed |= view.move_to(panorama, sectors, quality);
        } else {
            self.views.push(ImageryView::new(&self.gpu, panorama, sectors, quality));
            self.views_changed = true;
        }
        ViewId(index)
    }

    /// Serves the views that were requested since the last update, and drops all others. Hands the
    /// tiles that have come to the upload thread, whose last batch must have been collected. Returns
    /// whether any view looks different.
    pub(crate) fn update(
        &mut self,
        supply: &mut dyn TileSupply,
        uploads: &mut UploadThread,
        time_s: f64,
    ) -> bool {
        let requested_views = std::mem::take(&mut self.requested_views);
        let mut has_changed =
            std::mem::take(&mut self.views_changed) || requested_views < self.views.len();
        self.views.truncate(requested_views);
        if has_changed {
            self.merge_needed_tiles();
            self.grow_to_fit();
        }
        let generation = supply.generation();
        if std::mem::replace(&mut self.generation, generation) != generation {
            supply.request(&[]);
            self.residency.invalidate();
            has_changed = true;
        }
        if !has_changed && self.residency.is_final() {
            return false;
        }

        self.residency.update(&self.needed, time_s, supply, |upload| {
            self.pool.upload(uploads, upload.slot, upload.pixels);
            self.needs_uploads_now |= upload.shows_at_once;
            has_changed = true;
        });
        for view in &mut self.views {
            has_changed |= view.write(&self.gpu, &self.residency, self.capacity.page_table_side);
        }
        has_changed
    }

    /// Whether this frame shows a tile that the upload thread still has. A tile that fades in starts
    /// from nothing, so it can wait for the next frame.
    pub(crate) fn needs_uploads_now(&self) -> bool {
        self.needs_uploads_now
    }

    /// Records that all tiles sent so far will reach the GPU ahead of the next commands.
    pub(crate) fn mark_uploads_arrived(&mut self) {
        self.pool.mark_uploads_arrived();
        self.needs_uploads_now = false;
    }

    /// Brings each view's bind group up to date. Call it between the update and drawing.
    pub(crate) fn bind_views(&mut self) {
        let pool = self.pool.arrived_tiles();
        for view in &mut self.views {
            view.bind(&self.gpu, pool);
        }
    }

    /// What a shader binds as group 1 to call `sample_imagery` in a view.
    pub(crate) fn bindings(&self, ViewId(index): ViewId) -> Option<&wgpu::BindGroup> {
        self.views.get(index)?.bindings()
    }

    pub(crate) fn has_views(&self) -> bool {
        !self.views.is_empty()
    }

    /// Whether the supply has answered for the tile that covers the whole world.
    pub(crate) fn has_root_tile(&self) -> bool {
        self.residency.has(TileId::ROOT.into())
    }

    pub(crate) fn is_sharp(&self) -> bool {
        self.residency.is_sharp()
    }

    pub(crate) fn progress(&self) -> Progress {
        let page_table_bytes: u64 = self.views.iter().map(ImageryView::memory_bytes).sum();
        Progress {
            is_sharp: self.is_sharp(),
            tiles_needed: self.needed.len(),
            tiles_awaited: self.residency.awaited(),
            tiles_uploaded: self.pool.upload_count(),
            memory_bytes: self.pool.memory_bytes() + page_table_bytes,
            is_lost: false,
        }
    }

    /// Lists the tiles of all views together. The order of one view's tiles is kept as it is.
    fn merge_needed_tiles(&mut self) {
        self.needed.clear();
        for view in &self.views {
            self.needed.extend_from_slice(view.needed());
        }
        if self.views.len() > 1 {
            // Of a tile's entries, the one with the lowest finest level stays: it fades in slowest.
            self.needed.sort_by(|a, b| {
                let by_tile = (a.id.level(), a.id).cmp(&(b.id.level(), b.id));
                by_tile.then(a.finest_level.total_cmp(&b.finest_level))
            });
            self.needed.dedup_by_key(|tile| tile.id);
        }
    }

    /// Makes room for the views. A live show gets enough for wherever they may go, so that it does
    /// not grow in mid-flight; a still gets just enough for the tiles that it needs.
    fn grow_to_fit(&mut self) {
        let of_view = |view: &ImageryView| match self.timing {
            Timing::Live => view.lasting_capacity(),
            Timing::Blocking => Capacity::for_tiles(view.needed()),
        };
        if let Some(wanted) = self.views.iter().map(of_view).reduce(Capacity::plus) {
            self.capacity = self.capacity.grown_to_hold(wanted);
            self.pool.grow(&self.gpu, self.capacity.slots);
            self.residency.grow(self.pool.slots());
        }
    }
}
