//! The layers' own tiles: fetched and decoded once, and cut to the renderer's 256-pixel grid.

use std::convert::Infallible;
use std::ops::Range;
use std::sync::Arc;
use std::time::{Duration, Instant};

use futures_util::future::join_all;
use parking_lot::Mutex;
use perigon_geometry::{Bounds, TILE_PX, TileId};
use perigon_tile_cache::{Source, TileError, TileImage, Urgency, decode};
use quick_cache::sync::Cache;

use crate::earth;
use crate::faults::Faults;
use crate::patch::{GUTTER, Patch, SIDE};
use crate::shared_drawing::SharedDrawing;

/// The memory for decoded tiles, of all layers together. It holds what one full wall shows.
pub const DECODED_BYTES: u64 = 256 << 20;
/// What an entry costs apart from its pixels.
const ENTRY_BYTES: u64 = 1024;
/// How long a tile that could not be had is not asked for again.
pub(crate) const RETRY_UNAVAILABLE_AFTER: Duration = Duration::from_secs(2);
/// How long a damaged tile is not asked for again.
const RETRY_DAMAGED_AFTER: Duration = Duration::from_secs(60);
/// Quadkeys have no root, and some world maps start at level 2. The polar caps take their colour
/// from the root, so it is made up from below.
const MAX_SYNTHESISED_LEVELS: u8 = 2;

const TILE: usize = TILE_PX as usize;

/// Every layer, and the decoded tiles that they share.
pub(crate) struct LayerSet {
    /// A plane's colour, in place of the embedded Earth.
    pub background: Option<[u8; 4]>,
    pub sources: Vec<Source>,
    pub drawing: SharedDrawing,
    pub faults: Faults,
    decoded: Cache<DecodedKey, Entry, ByBytes>,
}

#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub(crate) struct DecodedKey {
    layer: usize,
    tile: TileId,
    is_halved: bool,
}

#[derive(Clone)]
enum Entry {
    Image(Arc<TileImage>),
    Absent,
    Failed { until: Instant },
}

#[derive(Clone)]
struct ByBytes;

impl quick_cache::Weighter<DecodedKey, Entry> for ByBytes {
    fn weight(&self, _: &DecodedKey, entry: &Entry) -> u64 {
        ENTRY_BYTES
            + if let Entry::Image(image) = entry { size_of_val(image.pixels()) as u64 } else { 0 }
    }
}

/// One pass at composing a tile, and what it has had to do without.
#[derive(Default)]
pub(crate) struct ComposePass {
    /// Whether remote tiles are used only if they are decoded already.
    pub skips_downloads: bool,
    /// The layers' tiles that failed in this pass.
    pub failed: Mutex<Vec<DecodedKey>>,
}

/// A 256-pixel square of a decoded tile.
pub(crate) struct Square {
    image: Arc<TileImage>,
    corner: [usize; 2],
}

impl Square {
    pub(crate) fn is_opaque(&self) -> bool {
        self.image.is_opaque()
    }

    fn row(&self, y: usize) -> &[[u8; 4]] {
        &self.image.pixels()[(self.corner[1] + y) * self.image.side() + self.corner[0]..][..TILE]
    }
}

impl LayerSet {
    pub(crate) fn new(background: Option<[u8; 4]>, sources: Vec<Source>, faults: Faults) -> Self {
        // A cache is split into shards by its count of entries, and a shard must hold many tiles.
        Self {
            background,
            sources,
            drawing: Default::default(),
            faults,
            decoded: Cache::with_weighter(512, DECODED_BYTES, ByBytes),
        }
    }

    /// The last level at which what lies under all layers has more to show.
    pub(crate) fn finest_ground_level(&self) -> u8 {
        if self.background.is_some() { 0 } else { earth::FINEST_LEVEL }
    }

    /// A tile of what lies under all layers, with at least these rows filled in.
    pub(crate) fn ground(&self, tile: TileId, rows: Range<usize>) -> Patch {
        self.background.map_or_else(
            || earth::patch(tile, rows),
            |[red, green, blue, _]| Patch {
                texels: vec![[red, green, blue, u8::MAX]; SIDE * SIDE],
            },
        )
    }

    pub(crate) fn any_is_remote(&self) -> bool {
        self.sources.iter().any(Source::is_remote)
    }

    /// A layer's best pixels for a tile, and whose they are: its own, or an ancestor's.
    pub(crate) async fn best_square(
        &self,
        layer: usize,
        tile: TileId,
        pass: &ComposePass,
    ) -> Option<(TileId, Square)> {
        let bounds = &self.sources[layer].coverage().get().bounds;
        if *bounds != Bounds::WORLD && !bounds.overlaps(&tile.bounds()) {
            return None;
        }
        for candidate in [tile].into_iter().chain(tile.ancestors()) {
            if let Some(square) = self.exact_square(layer, candidate, pass).await {
                return Some((candidate, square));
            }
        }
        None
    }

    /// A tile's square in a frame of its neighbours' edges. Where there is no neighbour, or an
    /// opaque square has a neighbour that is not, the square's own edge is repeated.
    pub(crate) async fn patch(
        &self,
        layer: usize,
        tile: TileId,
        middle: &Square,
        pass: &ComposePass,
    ) -> Patch {
        let neighbour = async |cell: i32| match tile.neighbour(cell % 3 - 1, cell / 3 - 1) {
            Some(neighbour) if cell != 4 => self.exact_square(layer, neighbour, pass).await,
            _ => None,
        };
        let around = join_all((0..9).map(neighbour)).await;
        // For a column or row of the patch: which neighbour, where in it, and where in the middle.
        let locate = |index: usize| {
            (
                (index + TILE - GUTTER) / TILE,
                (index + TILE - GUTTER) % TILE,
                index.saturating_sub(GUTTER).min(TILE - 1),
            )
        };
        let texel = |x: usize, y: usize| {
            let (column, x, clamped_x) = locate(x);
            let (row, y, clamped_y) = locate(y);
            let neighbours_texel = around[3 * row + column].as_ref().map(|square| square.row(y)[x]);
            neighbours_texel
                .filter(|texel| texel[3] == u8::MAX || !middle.is_opaque())
                .unwrap_or(middle.row(clamped_y)[clamped_x])
        };
        let mut texels = Vec::with_capacity(SIDE * SIDE);
        for y in 0..SIDE {
            if (GUTTER..GUTTER + TILE).contains(&y) {
                texels.extend((0..GUTTER).map(|x| texel(x, y)));
                texels.extend_from_slice(middle.row(y - GUTTER));
                texels.extend((GUTTER + TILE..SIDE).map(|x| texel(x, y)));
            } else {
                texels.extend((0..SIDE).map(|x| texel(x, y)));
            }
        }
        Patch { texels }
    }

    /// Whether any of these tiles, which failed before, no longer does.
    pub(crate) async fn any_has_recovered(&self, failed: &[DecodedKey]) -> bool {
        let entries = join_all(failed.iter().map(|&key| self.load(key))).await;
        entries.iter().any(|entry| !matches!(entry, Entry::Failed { .. }))
    }

    /// What a layer has at a tile's own resolution. Only a tile's pixels tell its size, so the
    /// parent is asked first: at 512 pixels, a quarter of it is the answer.
    pub(crate) async fn exact_square(
        &self,
        layer: usize,
        tile: TileId,
        pass: &ComposePass,
    ) -> Option<Square> {
        let key = DecodedKey { layer, tile, is_halved: false };
        if let Some(parent) = tile.parent()
            && let Some(image) = self.image(DecodedKey { tile: parent, ..key }, pass).await
            && image.side() > TILE
        {
            return Some(Square {
                image,
                corner: [tile.x(), tile.y()].map(|index| index as usize % 2 * TILE),
            });
        }
        let mut image = self.image(key, pass).await?;
        if image.side() > TILE {
            let halve = || Ok::<_, Infallible>(Entry::Image(Arc::new(image.resized(TILE_PX))));
            if let Ok(Entry::Image(halved)) =
                self.decoded.get_or_insert_with(&DecodedKey { is_halved: true, ..key }, halve)
            {
                image = halved;
            }
        }
        Some(Square { image, corner: [0, 0] })
    }

    async fn image(&self, key: DecodedKey, pass: &ComposePass) -> Option<Arc<TileImage>> {
        let source = &self.sources[key.layer];
        let coverage = source.coverage().get();
        let first_level = *coverage.levels.start();
        if key.tile.level() < first_level && first_level <= MAX_SYNTHESISED_LEVELS {
            let children = key
                .tile
                .children()
                .map(|tile| Box::pin(self.image(DecodedKey { tile, ..key }, pass)));
            let children = join_all(children).await;
            let quarters = std::array::from_fn(|index| children[index].as_deref());
            return children
                .iter()
                .any(Option::is_some)
                .then(|| Arc::new(TileImage::from_quarters(quarters)));
        }
        if !coverage.includes(key.tile) {
            return None;
        }
        let entry = if pass.skips_downloads && source.is_remote() {
            self.decoded.get(&key)?
        } else {
            self.load(key).await
        };
        match entry {
            Entry::Image(image) => return Some(image),
            Entry::Absent => {}
            Entry::Failed { .. } => pass.failed.lock().push(key),
        }
        None
    }

    /// A layer's decoded tile. However many callers wait for a tile, one of them fetches and
    /// decodes it.
    async fn load(&self, key: DecodedKey) -> Entry {
        self.decoded.remove_if(
            &key,
            |entry| matches!(entry, Entry::Failed { until } if *until <= Instant::now()),
        );
        let source = &self.sources[key.layer];
        let fetch = async {
            let image = source
                .fetch(key.tile, Urgency::InView)
                .await
                .and_then(|bytes| bytes.as_deref().map(decode).transpose());
            Ok::<_, Infallible>(match image {
                Ok(image) => image.map_or(Entry::Absent, |image| Entry::Image(Arc::new(image))),
                Err(TileError::Withheld(_)) => Entry::Absent,
                Err(error) => {
                    let retry_after = if matches!(error, TileError::Damaged(_)) {
                        RETRY_DAMAGED_AFTER
                    } else {
                        RETRY_UNAVAILABLE_AFTER
                    };
                    self.faults.report(source.name(), key.tile, error);
                    Entry::Failed { until: Instant::now() + retry_after }
                }
            })
        };
        let Ok(entry) = self.decoded.get_or_insert_async(&key, fetch).await;
        entry
    }
}
