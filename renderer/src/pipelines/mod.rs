//! Render pipelines: what describes one, and the cache that compiles each when it is first used.

mod cache;
mod program;

pub(crate) use self::cache::PipelineCache;
pub(crate) use self::program::{
    Program, ProgramState, Specialisation, WARP_MESH, compile_module, vertex_buffer,
};
