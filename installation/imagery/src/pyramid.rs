//! A flat world's picture as a source of tiles, whatever tiles it was stored in.

use std::path::{Path, PathBuf};
use std::sync::Arc;

use anyhow::{Context, Result};
use async_trait::async_trait;
use glam::UVec2;
use image::RgbImage;
use perigon_config::{Flat, Media, Photo, Pyramid};
use perigon_frame::{decode_picture, linear_from_srgb, srgb_from_linear};
use perigon_geometry::{Plane, TILE_PX, TileId};
use perigon_tile_cache::{Backend, Coverage, Source, TileBytes, TileError, Urgency};
use quick_cache::sync::Cache;

/// Stored tiles that stay decoded. A picture that is stored whole has a few, one for each
/// reduction.
const CACHED_TILES: usize = 256;
const MAX_TILE_PIXELS: u64 = 1 << 28;

struct PlanePicture {
    plane: Plane,
    pyramid: Pyramid,
    /// The stored tiles, by the number of halvings, and the column and row.
    stored: Cache<(u8, [u32; 2]), Arc<RgbImage>>,
}

/// The source of a plane's tiles, or `None` if it has no picture.
pub(crate) fn source(Flat { plane, picture, .. }: &Flat) -> Option<Source> {
    let picture =
        PlanePicture { plane: *plane, pyramid: picture.clone()?, stored: Cache::new(CACHED_TILES) };
    let coverage =
        Coverage { levels: 0..=plane.finest_level(), bounds: plane.bounds(), credit: None };
    Some(Source::new("the plane's picture", coverage, Arc::new(PlaneBackend(Arc::new(picture)))))
}

struct PlaneBackend(Arc<PlanePicture>);

#[async_trait]
impl Backend for PlaneBackend {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        let picture = self.0.clone();
        let side = tile.level_side();
        // The plane begins in the middle of the world, which is a corner of a tile at every level
        // but 0.
        let Some(corner) = UVec2::new(tile.x(), tile.y()).checked_sub(UVec2::splat(side / 2))
        else {
            return Ok(None);
        };
        let cut = move || {
            let mut png = Vec::new();
            let mut encoder = png::Encoder::new(&mut png, TILE_PX, TILE_PX);
            encoder.set_color(png::ColorType::Rgb);
            encoder.set_compression(png::Compression::NoCompression);
            encoder.write_header()?.write_image_data(
                &picture.square(picture.plane.finest_level() - tile.level(), corner * TILE_PX)?,
            )?;
            anyhow::Ok(Some(png.into()))
        };
        let cut = tokio::task::spawn_blocking(cut).await.map_err(anyhow::Error::from).flatten();
        cut.map_err(|error| TileError::Damaged(format!("{error:#}")))
    }
}

impl PlanePicture {
    fn size(&self, halvings: u8) -> UVec2 {
        UVec2::from(self.plane.size).map(|side| side.div_ceil(1 << halvings))
    }

    /// A tile's worth of the picture after so many halvings. Beyond its edges, they are repeated.
    fn square(&self, halvings: u8, corner: UVec2) -> Result<RgbImage> {
        let last = self.size(halvings) - 1;
        let within = |x: u32, y: u32| (corner + UVec2::new(x, y)).min(last);
        let first_px = within(0, 0);
        let last_px = within(TILE_PX - 1, TILE_PX - 1);
        let (tile_px, overlap_px) = self.grid(halvings).unwrap_or((UVec2::splat(TILE_PX / 2), 0));
        let first = first_px / tile_px;
        let across = last_px.x / tile_px.x - first_px.x / tile_px.x + 1;
        let cells = (first.y..=last_px.y / tile_px.y)
            .flat_map(|row| (first.x..first.x + across).map(move |column| UVec2::new(column, row)));
        let tiles = cells.map(|cell| self.tile(halvings, cell)).collect::<Result<Vec<_>>>()?;
        Ok(RgbImage::from_fn(TILE_PX, TILE_PX, |x, y| {
            let at = within(x, y);
            let cell = within(x, y) / tile_px;
            let tile = &tiles[((cell.y - first.y) * across + cell.x - first.x) as usize];
            let at = at - (cell * tile_px).saturating_sub(UVec2::splat(overlap_px));
            // Writers differ in which way they round an odd size.
            tile[(at.x.min(tile.width() - 1), at.y.min(tile.height() - 1))]
        }))
    }

    /// The size and the overlap of the picture's tiles after so many halvings, if those are stored.
    fn grid(&self, halvings: u8) -> Option<(UVec2, u32)> {
        match &self.pyramid {
            Pyramid::DeepZoom { folder, finest_level, tile_px, overlap_px, .. } => finest_level
                .checked_sub(halvings.into())
                .filter(|level| halvings == 0 || folder.join(level.to_string()).is_dir())
                .map(|_| (UVec2::splat(*tile_px), *overlap_px)),
            Pyramid::Iiif { tile_px, reductions, .. } => {
                reductions.contains(&(1 << halvings)).then_some(((*tile_px).into(), 0))
            }
            Pyramid::Whole(_) => Some((self.size(halvings), 0)),
        }
    }

    /// A stored tile, or where none is stored, half a square of the level below.
    fn tile(&self, halvings: u8, cell: UVec2) -> Result<Arc<RgbImage>> {
        let make = || match (&self.pyramid, self.grid(halvings)) {
            (_, None) => Ok(halved(&self.square(halvings - 1, cell * TILE_PX)?)),
            (Pyramid::Whole(_), _) if halvings > 0 => Ok(halved(&*self.tile(halvings - 1, cell)?)),
            (Pyramid::Whole(file), _) => read(file, Photo::MAX_PIXELS),
            (Pyramid::DeepZoom { folder, finest_level, ending, .. }, _) => read(
                &folder.join(format!(
                    "{}/{}_{}.{ending}",
                    finest_level - u32::from(halvings),
                    cell.x,
                    cell.y
                )),
                MAX_TILE_PIXELS,
            ),
            (Pyramid::Iiif { folder, .. }, Some((tile_px, _))) => {
                read(&self.iiif_file(folder, tile_px << halvings, cell, halvings)?, MAX_TILE_PIXELS)
            }
        };
        self.stored.get_or_insert_with(&(halvings, cell.into()), || make().map(Arc::new))
    }

    /// The file of a IIIF tile. Versions and writers spell a size in several ways, so the nearest
    /// that is there is taken.
    fn iiif_file(
        &self,
        folder: &Path,
        tile_extent: UVec2,
        cell: UVec2,
        halvings: u8,
    ) -> Result<PathBuf> {
        let corner = cell * tile_extent;
        let size = tile_extent.min(self.size(0) - cell * tile_extent);
        let region = folder.join(format!("{},{},{},{}", corner.x, corner.y, size.x, size.y));
        let mut regions = vec![region.clone()];
        if size == self.size(0) {
            regions.push(folder.join("full"));
        }
        let entries = |folder: PathBuf| {
            std::fs::read_dir(folder).into_iter().flatten().flatten().map(|entry| entry.path())
        };
        let error_px = |sized: &PathBuf| {
            let width =
                sized.file_name().and_then(|name| name.to_str()?.split(',').next()?.parse().ok());
            width.unwrap_or(size.x).abs_diff(size.x >> halvings)
        };
        let sized = regions
            .into_iter()
            .flat_map(entries)
            .min_by_key(error_px)
            .filter(|sized| error_px(sized) <= 1);
        sized
            .and_then(|sized| entries(sized.join("0")).min())
            .with_context(|| format!("{} holds no tile", region.display()))
    }
}

fn read(file: &Path, max_pixels: u64) -> Result<RgbImage> {
    let try_read = || decode_picture(&Media::of_file(file).read()?, max_pixels);
    try_read().with_context(|| format!("cannot read {}", file.display()))
}

/// A picture at half its size, averaged in linear light.
fn halved(picture: &RgbImage) -> RgbImage {
    let (width, height) = picture.dimensions();
    RgbImage::from_fn(width.div_ceil(2), height.div_ceil(2), |x, y| {
        let four = [(0, 0), (1, 0), (0, 1), (1, 1)].map(|(right, down)| {
            picture[((2 * x + right).min(width - 1), (2 * y + down).min(height - 1))]
        });
        [0, 1, 2]
            .map(|colour| {
                srgb_from_linear(
                    four.iter().map(|pixel| linear_from_srgb(pixel[colour])).sum::<f32>() / 4.0,
                )
            })
            .into()
    })
}
