//! The sprites' pictures on one GPU. Small ones share pages, so that one call draws all the labels.

use std::sync::{Arc, Weak};

use etagere::{AllocId, AtlasAllocator, size2};
use glam::UVec2;
use perigon_frame::Picture;
use rustc_hash::FxHashMap;

use crate::gpu::{COLOUR_FORMAT, Gpu, texture_bytes};

const PAGE_PX: UVec2 = UVec2::new(2048, 1024);
/// The largest picture that shares a page. A larger one has a page of its own.
const MAX_SHARED_PX: UVec2 = UVec2::new(1024, 256);

#[derive(Default)]
pub(super) struct Atlas {
    shared: Vec<(Arc<Page>, AtlasAllocator)>,
    /// By the picture's address, which the weak reference keeps from being used again.
    entries: FxHashMap<usize, Entry>,
}

pub(super) struct Page {
    texture: wgpu::Texture,
    pub bindings: wgpu::BindGroup,
}

/// Where a picture is in the atlas.
pub(super) struct Entry {
    picture: Weak<Picture>,
    pub page: Arc<Page>,
    /// The picture's place on a shared page; `None` if it has a page of its own.
    allocation: Option<AllocId>,
    pub corner_px: UVec2,
}

impl Atlas {
    /// Returns where a picture is, and uploads it first if need be.
    pub(super) fn entry(&mut self, gpu: &Gpu, picture: &Arc<Picture>) -> &Entry {
        let Self { shared, entries } = self;
        entries.entry(Arc::as_ptr(picture).addr()).or_insert_with(|| {
            let size = picture.size();
            let pixels = picture.pixels();
            let picture = Arc::downgrade(picture);
            match allocate(shared, gpu, size.into()) {
                Some((page, id, corner_px)) => {
                    let origin = corner_px.extend(0).into();
                    gpu.staging_belt().write_texture(&page.texture, origin, size[0], pixels);
                    Entry { picture, page, allocation: Some(id), corner_px }
                }
                None => {
                    let texture = gpu.filled_texture("sprite", size, COLOUR_FORMAT, pixels);
                    let page = Page::new(gpu, texture);
                    Entry { picture, page, allocation: None, corner_px: UVec2::ZERO }
                }
            }
        })
    }

    /// Frees the space of pictures that nobody holds any more, and the last page if that empties it.
    pub(super) fn remove_dropped_pictures(&mut self) {
        for (_, gone) in self.entries.extract_if(|_, entry| entry.picture.strong_count() == 0) {
            let shared_page =
                self.shared.iter_mut().find(|(page, _)| Arc::ptr_eq(page, &gone.page));
            if let Some((_, allocator)) = shared_page
                && let Some(id) = gone.allocation
            {
                allocator.deallocate(id);
            }
        }
        if self.shared.len() > 1 {
            self.shared.pop_if(|(_, allocator)| allocator.is_empty());
        }
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        let own = self.entries.values().filter(|entry| entry.allocation.is_none());
        let pages = own.map(|entry| &entry.page).chain(self.shared.iter().map(|(page, _)| page));
        pages.map(|page| texture_bytes(&page.texture)).sum()
    }
}

/// Finds space on the first shared page that has it, which may be a new one. `None` for a picture
/// that is too large to share a page.
fn allocate(
    shared: &mut Vec<(Arc<Page>, AtlasAllocator)>,
    gpu: &Gpu,
    size_px: UVec2,
) -> Option<(Arc<Page>, AllocId, UVec2)> {
    let take = |(page, allocator): &mut (Arc<Page>, AtlasAllocator)| {
        let found = allocator.allocate(size2(size_px.x as i32, size_px.y as i32))?;
        Some((page.clone(), found.id, found.rectangle.min.to_u32().to_array().into()))
    };
    if size_px.cmpgt(MAX_SHARED_PX).any() {
        return None;
    }
    shared.iter_mut().find_map(take).or_else(|| {
        let texture = gpu.texture("atlas", PAGE_PX.into(), 1, COLOUR_FORMAT);
        let allocator = AtlasAllocator::new(size2(PAGE_PX.x as i32, PAGE_PX.y as i32));
        shared.push((Page::new(gpu, texture), allocator));
        shared.last_mut().and_then(take)
    })
}

impl Page {
    fn new(gpu: &Gpu, texture: wgpu::Texture) -> Arc<Self> {
        Arc::new(Self { bindings: gpu.bind_picture(&texture), texture })
    }
}
