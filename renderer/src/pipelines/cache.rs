//! The pipelines of the built-in programs, each compiled when it is first used.

use rustc_hash::FxHashMap;

use super::program::{Program, Specialisation, compile_module};
use crate::gpu::Gpu;

pub(crate) struct PipelineCache {
    gpu: Gpu,
    /// By the shader's name.
    modules: FxHashMap<&'static str, wgpu::ShaderModule>,
    /// By the program's address.
    pipelines: FxHashMap<(usize, Specialisation), wgpu::RenderPipeline>,
}

impl PipelineCache {
    pub(crate) fn new(gpu: &Gpu) -> Self {
        Self { gpu: gpu.clone(), modules: FxHashMap::default(), pipelines: FxHashMap::default() }
    }

    /// Returns a pipeline, and compiles it first if need be.
    pub(crate) fn get(
        &mut self,
        program: &'static Program,
        specialisation: Specialisation,
    ) -> &wgpu::RenderPipeline {
        let key = (std::ptr::from_ref(program).addr(), specialisation);
        self.pipelines.entry(key).or_insert_with(|| {
            let Program { shader, state } = program;
            let module = (self.modules.entry(shader.name))
                .or_insert_with(|| compile_module(&self.gpu, shader.name, shader.source));
            state.compile_pipeline(&self.gpu, shader.name, module, specialisation)
        })
    }

    /// Compiles a pipeline ahead of its use. Returns false if the cache already had it.
    pub(crate) fn warm_up(
        &mut self,
        program: &'static Program,
        specialisation: Specialisation,
    ) -> bool {
        let count = self.pipelines.len();
        self.get(program, specialisation);
        self.pipelines.len() > count
    }
}
