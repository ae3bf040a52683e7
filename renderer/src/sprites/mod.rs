//! Pictures in front of the Earth.
//!
//! A sprite is drawn with the pieces of the output's own warp mesh that lie under it. Its pixels
//! thus get the very wall position and blend of the pixels behind them.

mod atlas;

use std::ops::Range;
use std::sync::Arc;

use glam::{DVec2, UVec2};
use perigon_calibration::WarpNode;
use perigon_geometry::WallPoint;
use perigon_shaders::{SpriteVertex, WarpVertex};

use self::atlas::{Atlas, Page};
use crate::Sprite;
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{Pipelines, Program};
use crate::vertices::FrameVertices;

/// One list of sprites on one GPU.
#[derive(Default)]
pub(crate) struct Sprites {
    list: Vec<Sprite>,
    atlas: Atlas,
    buffer: FrameVertices,
    /// These two are kept only for their memory.
    corners: Vec<(WarpNode, DVec2)>,
    vertices: Vec<SpriteVertex>,
}

impl Sprites {
    /// Begins a frame, and says whether its list differs from the last.
    pub(crate) fn update(&mut self, list: &[Sprite]) -> bool {
        self.buffer.begin_frame();
        let has_changed = self.list != list;
        if has_changed {
            list.clone_into(&mut self.list);
            self.atlas.sweep();
        }
        has_changed
    }

    pub(crate) fn draw(&mut self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        let runs = self.cut(pipelines, output);
        if runs.is_empty() {
            return;
        }
        pass.commands.set_vertex_buffer(0, self.buffer.add(&pipelines.gpu, &self.vertices));
        pass.commands.set_pipeline(pipelines.get(Program::Sprite, output.lighting, pass.format));
        output.aim(pass);
        for (page, vertices) in runs {
            pass.commands.set_bind_group(1, &page.bindings, &[]);
            pass.commands.draw(vertices, 0..1);
        }
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.atlas.memory_bytes() + self.buffer.memory_bytes()
    }

    /// Fills `vertices` for an output, and gives the runs of them that show the same page.
    fn cut(&mut self, pipelines: &Pipelines, output: &Output) -> Vec<(Arc<Page>, Range<u32>)> {
        let mut runs: Vec<(Arc<Page>, Range<u32>)> = Vec::new();
        self.vertices.clear();
        for Sprite { picture, corners, opacity } in &self.list {
            if *opacity <= 0.0 || !output.sector.shares_columns_with(corners.map(|at| at.u)) {
                continue;
            }
            let ([min, max], [from, to]) =
                (corners.map(|at| DVec2::new(at.u, at.v)), picture.inked);
            let inked = [from, to].map(|part| min + part * (max - min));
            output.inverse.cut(inked.map(|at| WallPoint::new(at.x, at.y)), |node, part| {
                self.corners.push((node, from + part * (to - from)));
            });
            if self.corners.is_empty() {
                continue;
            }

            let entry = self.atlas.entry(pipelines, picture);
            let (first, size_px) = (self.vertices.len() as u32, UVec2::from(picture.size()));
            let room = [entry.corner_px, size_px].map(|pair| pair.as_vec2().into());
            self.vertices.extend(self.corners.drain(..).map(|(node, part)| SpriteVertex {
                warp: WarpVertex::new(node.picture, node.wall),
                texel: (part * size_px.as_dvec2()).as_vec2().into(),
                opacity: *opacity,
                room,
            }));
            let end = self.vertices.len() as u32;
            match runs.last_mut() {
                Some((page, run)) if Arc::ptr_eq(page, &entry.page) => run.end = end,
                _ => runs.push((entry.page.clone(), first..end)),
            }
        }
        runs
    }
}

#[cfg(test)]
mod tests;
