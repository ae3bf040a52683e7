//! MPCDI: a zip of an XML description, and a PFM warp and PNG masks for each region.

mod read;
mod write;

pub(super) use self::read::read;
pub(crate) use self::write::write;
