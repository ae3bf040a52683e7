//! Limits on the size of other tools' files.

use std::io::Read;

const MAX_BYTES: u64 = 512 << 20;

/// The most nodes a side of a mesh in text. A PFM may have more, and is thinned to this.
pub(super) const MAX_NODES_A_SIDE: usize = 1025;

pub(super) fn read_within_limit(source: impl Read) -> Result<Vec<u8>, String> {
    let mut bytes = Vec::new();
    match source.take(MAX_BYTES + 1).read_to_end(&mut bytes) {
        Ok(length) if length as u64 > MAX_BYTES => {
            Err(format!("is larger than the limit of {} MiB", MAX_BYTES >> 20))
        }
        read => read.map(|_| bytes).map_err(|error| format!("cannot be read: {error}")),
    }
}

pub(super) fn checked_size(size: [usize; 2]) -> Result<[usize; 2], String> {
    if size.iter().all(|side| (2..=MAX_NODES_A_SIDE).contains(side)) {
        Ok(size)
    } else {
        Err(format!(
            "has {}x{} nodes, and may have 2 to {MAX_NODES_A_SIDE} a side",
            size[0], size[1]
        ))
    }
}
