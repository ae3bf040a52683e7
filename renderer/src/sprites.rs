//! Pictures in front of the Earth.
//!
//! A sprite is drawn with the pieces of the output's own warp mesh that lie under it. Its pixels
//! thus get the very wall position and blend of the pixels behind them.

use std::sync::{Arc, Weak};

use glam::DVec2;
use perigon_geometry::WallPoint;
use perigon_shaders::SpriteVertex;
use rustc_hash::FxHashMap;

use crate::gpu::{texture_bytes, view_of};
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Program};
use crate::{Picture, Sprite};

const LEAST_BUFFER_BYTES: u64 = 64 << 10;

/// One list of sprites on one GPU.
#[derive(Default)]
pub(crate) struct Sprites {
    list: Vec<Sprite>,
    /// The pieces of all the outputs of one frame, and how much of it they have taken so far.
    buffer: Option<(wgpu::Buffer, u64)>,
    /// By the picture's address, which the weak reference keeps from being used again.
    uploads: FxHashMap<usize, Upload>,
}

/// A picture on the GPU.
struct Upload {
    picture: Weak<Picture>,
    bindings: wgpu::BindGroup,
    bytes: u64,
}

impl Sprites {
    /// Begins a frame, and says whether its list differs from the last.
    pub(crate) fn update(&mut self, list: &[Sprite]) -> bool {
        self.buffer.iter_mut().for_each(|(_, taken)| *taken = 0);
        let has_changed = self.list != list;
        if has_changed {
            list.clone_into(&mut self.list);
            self.uploads.retain(|_, upload| upload.picture.strong_count() > 0);
        }
        has_changed
    }

    pub(crate) fn draw(&mut self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        let (mut vertices, mut draws) = (Vec::new(), Vec::new());
        for Sprite { picture, corners, opacity } in
            self.list.iter().filter(|sprite| sprite.opacity > 0.0)
        {
            let first = vertices.len() as u32;
            let ([min, max], [from, to]) =
                (corners.map(|at| DVec2::new(at.u, at.v)), picture.inked);
            let inked = [from, to].map(|part| min + part * (max - min));
            output.inverse.cut(inked.map(|at| WallPoint::new(at.x, at.y)), |node, part| {
                let uv = from + part * (to - from);
                vertices.push(SpriteVertex::new(node.picture, node.wall, uv.into(), *opacity))
            });
            draws.extend(
                (vertices.len() as u32 > first).then_some((picture, first..vertices.len() as u32)),
            );
        }
        if draws.is_empty() {
            return;
        }
        let (gpu, bytes) = (&pipelines.gpu, size_of_val(&vertices[..]) as u64);
        // A buffer that is outgrown lives on in the commands that use it.
        let outgrown = self.buffer.take_if(|(buffer, taken)| *taken + bytes > buffer.size());
        let (buffer, taken) = self.buffer.get_or_insert_with(|| {
            let size =
                2 * (bytes + outgrown.map_or(LEAST_BUFFER_BYTES, |(buffer, _)| buffer.size()));
            (
                gpu.buffer(
                    &vec![0u8; size as usize],
                    wgpu::BufferUsages::VERTEX | wgpu::BufferUsages::COPY_DST,
                ),
                0,
            )
        });
        gpu.queue.write_buffer(buffer, *taken, bytemuck::cast_slice(&vertices));
        pass.commands.set_vertex_buffer(0, buffer.slice(*taken..));
        *taken += bytes;

        pass.commands.set_pipeline(pipelines.get(Program::Sprite, output.lighting, pass.format));
        output.aim(pass, output.rect);
        for (picture, range) in draws {
            let upload = self
                .uploads
                .entry(Arc::as_ptr(picture).addr())
                .or_insert_with(|| Upload::new(pipelines, picture));
            pass.commands.set_bind_group(1, &upload.bindings, &[]);
            pass.commands.draw(range, 0..1);
        }
    }

    pub(crate) fn memory_bytes(&self) -> u64 {
        self.uploads
            .values()
            .map(|upload| upload.bytes)
            .chain(self.buffer.iter().map(|(buffer, _)| buffer.size()))
            .sum()
    }
}

impl Upload {
    fn new(pipelines: &Pipelines, picture: &Arc<Picture>) -> Self {
        let texture = pipelines.gpu.texture("sprite", picture.size(), 1, COLOUR_FORMAT);
        pipelines.gpu.write(&texture, 0, 0, picture.pixels());
        Self {
            picture: Arc::downgrade(picture),
            bindings: pipelines.bind_picture(&view_of(&texture)),
            bytes: texture_bytes(&texture),
        }
    }
}
