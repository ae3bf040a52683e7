//! The sprites' pictures on one GPU. Small ones share pages, so that one call draws all the labels.

use std::sync::{Arc, Weak};

use etagere::{AllocId, AtlasAllocator, size2};
use glam::UVec2;
use rustc_hash::FxHashMap;

use crate::Picture;
use crate::gpu::{texture_bytes, view_of};
use crate::pipelines::{COLOUR_FORMAT, Pipelines};

const PAGE_PX: UVec2 = UVec2::new(2048, 1024);
/// A larger picture has a page of its own.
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

/// Where a picture is.
pub(super) struct Entry {
    picture: Weak<Picture>,
    pub page: Arc<Page>,
    /// On a shared page.
    allocation: Option<AllocId>,
    pub corner_px: UVec2,
}

impl Atlas {
    /// Uploads the picture, unless it is there.
    pub(super) fn entry(&mut self, pipelines: &Pipelines, picture: &Arc<Picture>) -> &Entry {
        let Self { shared, entries } = self;
        entries.entry(Arc::as_ptr(picture).addr()).or_insert_with(|| {
            let (gpu, size, pixels) = (&pipelines.gpu, picture.size(), picture.pixels());
            let picture = Arc::downgrade(picture);
            match allocate(shared, pipelines, size.into()) {
                Some((page, id, corner_px)) => {
                    let origin = corner_px.extend(0).into();
                    gpu.belt().write_texture(&page.texture, origin, size[0], pixels);
                    Entry { picture, page, allocation: Some(id), corner_px }
                }
                None => {
                    let texture = gpu.filled_texture("sprite", size, COLOUR_FORMAT, pixels);
                    let page = Page::new(pipelines, texture);
                    Entry { picture, page, allocation: None, corner_px: UVec2::ZERO }
                }
            }
        })
    }

    /// Gives up the room of pictures that nobody holds any more, and the last page if that empties it.
    pub(super) fn sweep(&mut self) {
        for (_, gone) in self.entries.extract_if(|_, entry| entry.picture.strong_count() == 0) {
            let home = self.shared.iter_mut().find(|(page, _)| Arc::ptr_eq(page, &gone.page));
            if let Some(((_, room), id)) = home.zip(gone.allocation) {
                room.deallocate(id);
            }
        }
        if self.shared.len() > 1 {
            self.shared.pop_if(|(_, room)| room.is_empty());
        }
    }

    pub(super) fn memory_bytes(&self) -> u64 {
        let own = self.entries.values().filter(|entry| entry.allocation.is_none());
        let pages = own.map(|entry| &entry.page).chain(self.shared.iter().map(|(page, _)| page));
        pages.map(|page| texture_bytes(&page.texture)).sum()
    }
}

/// Room on the first shared page that has it, which may be a new one.
fn allocate(
    shared: &mut Vec<(Arc<Page>, AtlasAllocator)>,
    pipelines: &Pipelines,
    size_px: UVec2,
) -> Option<(Arc<Page>, AllocId, UVec2)> {
    let take = |(page, room): &mut (Arc<Page>, AtlasAllocator)| {
        let found = room.allocate(size2(size_px.x as i32, size_px.y as i32))?;
        Some((page.clone(), found.id, found.rectangle.min.to_u32().to_array().into()))
    };
    if size_px.cmpgt(MAX_SHARED_PX).any() {
        return None;
    }
    shared.iter_mut().find_map(take).or_else(|| {
        let texture = pipelines.gpu.texture("atlas", PAGE_PX.into(), 1, COLOUR_FORMAT);
        let room = AtlasAllocator::new(size2(PAGE_PX.x as i32, PAGE_PX.y as i32));
        shared.push((Page::new(pipelines, texture), room));
        shared.last_mut().and_then(take)
    })
}

impl Page {
    fn new(pipelines: &Pipelines, texture: wgpu::Texture) -> Arc<Self> {
        Arc::new(Self { bindings: pipelines.bind_picture(&view_of(&texture)), texture })
    }
}
