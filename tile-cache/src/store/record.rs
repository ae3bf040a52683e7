//! One tile's file, format version 1. All numbers are little-endian.
//!
//! | Bytes | Holds |
//! |---|---|
//! | 4 | `PGT1` |
//! | 4 | The CRC-32 of all that follows |
//! | 1, 4, 4 | Level, column, row |
//! | 4 | A digest of the address that it came from |
//! | 8 | Until when it is fresh, in Unix seconds |
//! | 1 + n, twice | The server's `ETag` and `Last-Modified` |
//! | the rest | The picture as the server sent it; nothing if the server has no such tile |

use bytes::{Buf, BufMut, Bytes};
use perigon_geometry::TileId;

use crate::TileBytes;

const MAGIC: &[u8; 4] = b"PGT1";

/// The contents of one tile's file in the store.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct TileRecord {
    /// The encoded picture. `None` remembers that there is no such tile.
    pub picture: Option<TileBytes>,
    /// A digest of the address that the tile came from.
    pub origin: u32,
    /// Until when the tile is fresh, in Unix seconds.
    pub fresh_until_s: u64,
    /// What the server sent to identify this version of the tile.
    pub validators: Validators,
}

/// What lets a server say that a tile has not changed. Either may be empty.
#[derive(Clone, Debug, Default, PartialEq)]
pub struct Validators {
    /// The server's `ETag`.
    pub etag: Bytes,
    /// The server's `Last-Modified`.
    pub last_modified: Bytes,
}

impl TileRecord {
    /// The bytes of the file for `tile`.
    pub fn encode(&self, tile: TileId) -> Vec<u8> {
        let mut file = [&MAGIC[..], &[0; 4], &[tile.level()]].concat();
        [tile.x(), tile.y(), self.origin].into_iter().for_each(|number| file.put_u32_le(number));
        file.put_u64_le(self.fresh_until_s);
        for text in [&self.validators.etag, &self.validators.last_modified] {
            let length = u8::try_from(text.len()).unwrap_or(0);
            file.put_u8(length);
            file.put_slice(&text[..length.into()]);
        }
        file.put_slice(self.picture.as_deref().unwrap_or_default());
        let checksum = crc32fast::hash(&file[8..]);
        file[4..8].copy_from_slice(&checksum.to_le_bytes());
        file
    }

    /// Reads the file of `tile`, or gives `None` if the file is damaged, or is another tile's.
    pub fn decode(mut file: Bytes, tile: TileId) -> Option<Self> {
        if take(&mut file, 4)? != MAGIC[..] || file.try_get_u32_le().ok()? != crc32fast::hash(&file)
        {
            return None;
        }
        let found = TileId::new(
            file.try_get_u8().ok()?,
            file.try_get_u32_le().ok()?,
            file.try_get_u32_le().ok()?,
        );
        let origin = file.try_get_u32_le().ok()?;
        let fresh_until_s = file.try_get_u64_le().ok()?;
        let mut text = || file.try_get_u8().ok().and_then(|length| take(&mut file, length.into()));
        let validators = Validators { etag: text()?, last_modified: text()? };
        (found == Some(tile)).then(|| Self {
            picture: Some(file).filter(|rest| !rest.is_empty()).map(TileBytes::from),
            origin,
            fresh_until_s,
            validators,
        })
    }
}

fn take(bytes: &mut Bytes, length: usize) -> Option<Bytes> {
    (length <= bytes.len()).then(|| bytes.split_to(length))
}

#[cfg(test)]
mod tests {
    use super::*;

    /// As version 1 wrote it. The checksum is zlib's.
    const SAMPLE: &[u8] = b"PGT1\x97\x71\x33\xd7\x09\x05\0\0\0\x06\x01\0\0\x07\0\0\0\x08\0\0\0\0\0\0\0\x03\"a\"\0picture";

    #[test]
    fn version_1_is_read_and_written_and_any_damage_is_found() {
        let tile = TileId::new(9, 5, 262).unwrap();
        let validators = Validators { etag: "\"a\"".into(), ..Validators::default() };
        let record =
            TileRecord { picture: Some("picture".into()), origin: 7, fresh_until_s: 8, validators };
        assert_eq!(record.encode(tile), SAMPLE);
        assert_eq!(TileRecord::decode(SAMPLE.into(), tile), Some(record));
        assert_eq!(TileRecord::decode(SAMPLE.into(), TileId::ROOT), None);
        for at in 0..SAMPLE.len() {
            let mut flipped = SAMPLE.to_vec();
            flipped[at] ^= 0x10;
            assert_eq!(
                [
                    TileRecord::decode(flipped.into(), tile),
                    TileRecord::decode(SAMPLE[..at].into(), tile)
                ],
                [None, None]
            );
        }
    }
}
