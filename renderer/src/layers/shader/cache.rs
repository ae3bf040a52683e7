//! The pipelines of shader layers, by their source. Failures are kept too, and not tried again.

use std::sync::Arc;

use perigon_frame::FragmentShader;
use perigon_shaders::{ShaderLayerVertex, shader_layer_source};
use rustc_hash::FxHashMap;

use crate::gpu::{BindGroupKind, Gpu};
use crate::pipelines::{ProgramState, Specialisation, compile_module, vertex_buffer};

/// A shader that no frame has held for this long, by the frames' clock, is dropped.
const MAX_UNUSED_S: f64 = 300.0;

const VERTEX_BUFFERS: &[Option<wgpu::VertexBufferLayout<'static>>] =
    &[vertex_buffer::<ShaderLayerVertex>(
        wgpu::VertexStepMode::Vertex,
        &wgpu::vertex_attr_array![0 => Float32x2, 1 => Float32x2, 2 => Float32x2, 3 => Float32],
    )];
const STATE: ProgramState =
    ProgramState::opaque(&[BindGroupKind::Output, BindGroupKind::Uniform], VERTEX_BUFFERS)
        .premultiplied();

/// What was compiled, or why it was refused.
type Compiled<T> = Result<T, String>;

#[derive(Default)]
pub(super) struct ShaderCache {
    entries: FxHashMap<Arc<str>, Entry>,
    /// The time of the current frame.
    time_s: f64,
}

struct Entry {
    module: Compiled<wgpu::ShaderModule>,
    pipelines: FxHashMap<Specialisation, Compiled<wgpu::RenderPipeline>>,
    last_used_s: f64,
}

impl ShaderCache {
    /// Notes the shaders of the frame at `time_s`, and drops those that have long gone unused.
    pub(super) fn drop_unused<'a>(
        &mut self,
        used: impl Iterator<Item = &'a FragmentShader>,
        time_s: f64,
    ) {
        self.time_s = time_s;
        for shader in used {
            if let Some(entry) = self.entries.get_mut(&shader.wgsl) {
                entry.last_used_s = time_s;
            }
        }
        self.entries.retain(|_, entry| (time_s - entry.last_used_s).abs() <= MAX_UNUSED_S);
    }

    /// Returns a shader's pipeline, and compiles it first if need be.
    pub(super) fn pipeline(
        &mut self,
        gpu: &Gpu,
        shader: &FragmentShader,
        specialisation: Specialisation,
    ) -> Compiled<wgpu::RenderPipeline> {
        let entry = self.entries.entry(shader.wgsl.clone()).or_insert_with(|| Entry {
            module: checked_module(gpu, shader),
            pipelines: FxHashMap::default(),
            last_used_s: self.time_s,
        });
        let module = entry.module.as_ref()?;
        let compile = || {
            let (pipeline, error) = catching_errors(gpu, || {
                STATE.compile_pipeline(gpu, shader.name, module, specialisation)
            });
            error.map_or(Ok(pipeline), |error| Err(on_one_line(&error.to_string())))
        };
        entry.pipelines.entry(specialisation).or_insert_with(compile).clone()
    }
}

fn checked_module(gpu: &Gpu, shader: &FragmentShader) -> Compiled<wgpu::ShaderModule> {
    let source = shader_layer_source(&shader.wgsl);
    let (module, error) = catching_errors(gpu, || compile_module(gpu, shader.name, &source));
    let Some(error) = error else { return Ok(module) };
    let messages = pollster::block_on(module.get_compilation_info()).messages;
    let is_error = |message: &_| {
        matches!(
            message,
            wgpu::CompilationMessage { message_type: wgpu::CompilationMessageType::Error, .. }
        )
    };
    let cause = messages.into_iter().find(is_error).map(|first| first.message);
    Err(on_one_line(&cause.unwrap_or_else(|| error.to_string())))
}

/// Runs `work`, and returns the error that it raised. Uncaught, that would count as a device fault.
fn catching_errors<T>(gpu: &Gpu, work: impl FnOnce() -> T) -> (T, Option<wgpu::Error>) {
    let internal = gpu.device.push_error_scope(wgpu::ErrorFilter::Internal);
    let validation = gpu.device.push_error_scope(wgpu::ErrorFilter::Validation);
    let result = work();
    let errors = [validation, internal].map(|scope| pollster::block_on(scope.pop()));
    (result, errors.into_iter().flatten().next())
}

fn on_one_line(message: &str) -> String {
    message.split_whitespace().collect::<Vec<_>>().join(" ")
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::gpu::{COLOUR_FORMAT, Graphics};

    #[test]
    fn a_source_is_compiled_once_and_dropped_when_it_has_long_gone_unused() {
        let gpu = Graphics::new().unwrap().default_for(0).open().unwrap();
        let shader = |name, grey: f32| FragmentShader {
            name,
            wgsl: format!("fn shade(point: LayerPoint) -> vec4f {{ return vec4f({grey:?}); }}")
                .into(),
        };
        let specialisation =
            Specialisation { variant: None, lighting: Default::default(), format: COLOUR_FORMAT };
        let pipeline =
            |cache: &mut ShaderCache, shader| cache.pipeline(&gpu, shader, specialisation).unwrap();
        let [kept, twin, unused] =
            [shader("kept", 1.0), shader("twin", 1.0), shader("unused", 0.5)];
        let mut cache = ShaderCache::default();
        let first = pipeline(&mut cache, &kept);
        assert!(pipeline(&mut cache, &unused) != first);

        cache.drop_unused([&kept].into_iter(), MAX_UNUSED_S - 1.0);
        assert_eq!(cache.entries.len(), 2);
        cache.drop_unused([&kept].into_iter(), 3.0 * MAX_UNUSED_S);
        assert_eq!(cache.entries.len(), 1);
        assert!(pipeline(&mut cache, &twin) == first);
    }
}
