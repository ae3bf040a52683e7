//! `perigon`: the show, with the exhibits that it comes with.

use perigon_exhibits::ExhibitTable;

/// Recording a frame makes thousands of small allocations, which took the C library a fifth of
/// the time. The drivers keep their own `malloc`, since not every library bears its being replaced.
#[global_allocator]
static ALLOCATOR: mimalloc::MiMalloc = mimalloc::MiMalloc;

fn main() {
    perigon::main(ExhibitTable::built_in());
}
