//! Pictures in front of the Earth.
//!
//! A sprite is drawn with the output's own warp mesh, cut down by a scissor to where the sprite
//! lies. Its pixels thus get the very wall position and blend of the pixels under them.

use std::sync::{Arc, Weak};

use perigon_shaders as shaders;
use rustc_hash::FxHashMap;

use crate::gpu::view_of;
use crate::output::Output;
use crate::pass::Pass;
use crate::pipelines::{COLOUR_FORMAT, Pipelines, Program};
use crate::{Picture, Sprite};

/// The strictest alignment that a device may ask of a dynamic offset.
const STRIDE: usize = 256;

/// One list of sprites on one GPU.
#[derive(Default)]
pub(crate) struct Sprites {
    list: Vec<Sprite>,
    placements: Option<(wgpu::Buffer, wgpu::BindGroup)>,
    /// By the picture's address, which the weak reference keeps from being used again.
    textures: FxHashMap<usize, (Weak<Picture>, wgpu::BindGroup)>,
}

impl Sprites {
    /// Takes a new list, and says whether it differs from the last.
    pub(crate) fn update(&mut self, pipelines: &Pipelines, list: &[Sprite]) -> bool {
        if self.list == list {
            return false;
        }
        self.list = list.to_vec();
        self.textures.retain(|_, (picture, _)| picture.strong_count() > 0);

        let gpu = &pipelines.gpu;
        let mut bytes = vec![0; list.len() * STRIDE];
        for (sprite, slot) in list.iter().zip(bytes.chunks_mut(STRIDE)) {
            let placement = shaders::Sprite::new(sprite.corners, sprite.opacity);
            slot[..size_of_val(&placement)].copy_from_slice(bytemuck::bytes_of(&placement));
        }
        match &self.placements {
            Some((buffer, _)) if buffer.size() >= bytes.len() as u64 => {
                gpu.queue.write_buffer(buffer, 0, &bytes)
            }
            _ => {
                bytes.resize(bytes.len().max(STRIDE).next_power_of_two(), 0);
                let buffer =
                    gpu.buffer(&bytes, wgpu::BufferUsages::UNIFORM | wgpu::BufferUsages::COPY_DST);
                let bindings = pipelines.bind_placement(&buffer, size_of::<shaders::Sprite>());
                self.placements = Some((buffer, bindings));
            }
        }
        true
    }

    pub(crate) fn draw(&mut self, pipelines: &mut Pipelines, pass: &mut Pass<'_>, output: &Output) {
        let Some((_, placements)) = &self.placements else { return };
        for (index, Sprite { picture, corners, .. }) in self.list.iter().enumerate() {
            for rect in output.rects_of(*corners) {
                let upload = || (Arc::downgrade(picture), upload(pipelines, picture));
                let (_, texture) =
                    self.textures.entry(Arc::as_ptr(picture).addr()).or_insert_with(upload);
                pass.use_program(pipelines, Program::Sprite);
                pass.commands.set_bind_group(1, &*texture, &[]);
                pass.commands.set_bind_group(2, placements, &[(index * STRIDE) as u32]);
                output.draw_within(pass, rect);
            }
        }
    }
}

fn upload(pipelines: &Pipelines, picture: &Picture) -> wgpu::BindGroup {
    let texture = pipelines.gpu.texture("sprite", picture.size(), 1, COLOUR_FORMAT);
    pipelines.gpu.write(&texture, 0, 0, picture.pixels());
    pipelines.bind_picture(&view_of(&texture))
}
