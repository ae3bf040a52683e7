//! A warp map: a texture with each pixel's place on the wall, its size, its blend and its lift.
//!
//! Drawing a dense mesh costs a software adapter several times as much as the imagery does, in setting
//! up triangles and in shading the blocks of pixels that they cover in part. The mesh is therefore
//! rasterised once, here, and frames are drawn with two triangles and one look-up for each pixel.

use perigon_calibration::Calibration;
use perigon_geometry::Sector;
use perigon_shaders::{WarpTexel, warp_map_size, warp_texel_index};

use super::wall_index::WallIndex;
use crate::gpu::{Gpu, WARP_MAP_FORMAT};

/// A picture with more pixels than this is drawn as a mesh, since its map would take over 256 MiB.
const MAX_PIXELS: u64 = 1 << 24;

pub(crate) struct WarpMap {
    pub texture: wgpu::Texture,
    /// Leads from the wall to the parts of the picture that show it.
    pub index: WallIndex,
}

impl WarpMap {
    /// The map for a picture of this size, or `None` if the mesh does better. `light_cells` are those
    /// of the calibration's light map, encoded.
    pub(super) fn new(
        gpu: &Gpu,
        Calibration { warp, light, .. }: &Calibration,
        light_cells: &[[u16; 2]],
        sector: &Sector,
        size @ [width, height]: [u32; 2],
    ) -> Option<Self> {
        if warp.is_rectangle() || u64::from(width) * u64::from(height) > MAX_PIXELS {
            return None;
        }
        let [light_width, light_height] = light.size();
        let light_columns = cells_under_pixels(width, light_width);
        let light_rows = cells_under_pixels(height, light_height);
        let [columns, rows, layers] = warp_map_size(size);
        let mut texels = vec![WarpTexel::DARK; (columns * rows * layers) as usize];
        let mut index = WallIndex::new(size);
        warp.rasterise(size, |span| {
            let light_row = &light_cells[light_rows[span.row as usize] * light_width as usize..];
            let scale = WarpTexel::scale(span.pixel_size(), sector);
            for x in span.columns.clone() {
                let at = warp_texel_index([x, span.row], rows);
                let light = light_row[light_columns[x as usize]];
                texels[at] = WarpTexel::new(span.wall_at(x), light, scale);
            }
            index.add(&span);
        });
        let texture = gpu.filled_texture("warp map", [columns, rows], WARP_MAP_FORMAT, &texels);
        Some(Self { texture, index })
    }

    /// What is bound for an output that has no map.
    pub(super) fn placeholder(gpu: &Gpu) -> wgpu::Texture {
        gpu.filled_texture("no warp map", [1, 1], WARP_MAP_FORMAT, &[WarpTexel::DARK])
    }
}

/// For each of a row of pixels, which of a row of cells of the same length holds its centre.
fn cells_under_pixels(pixels: u32, cells: u32) -> Vec<usize> {
    let [pixels, cells] = [pixels as usize, cells as usize];
    (0..pixels).map(|pixel| (2 * pixel + 1) * cells / (2 * pixels)).collect()
}
