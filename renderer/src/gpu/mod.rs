//! Adapters and devices, and the ways in which data gets to a device and back.

mod adapter;
mod bind_group_layouts;
mod device;
mod formats;
mod frame_vertices;
pub(crate) mod readback;
mod staging_belt;
mod upload_thread;

pub use self::adapter::{Adapter, Graphics};
pub(crate) use self::bind_group_layouts::BindGroupKind;
pub use self::device::Gpu;
pub(crate) use self::device::{layered_view_of, texture_bytes, view_of};
pub(crate) use self::formats::{
    COLOUR_FORMAT, INVERSE_WARP_FORMAT, LIGHT_FORMAT, PAGE_TABLE_FORMAT, POOL_FORMAT,
    WARP_MAP_FORMAT,
};
pub(crate) use self::frame_vertices::FrameVertices;
pub(crate) use self::upload_thread::UploadThread;
