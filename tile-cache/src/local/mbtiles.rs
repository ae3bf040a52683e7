//! MBTiles: an SQLite database with a table or view called `tiles`.

use std::path::Path;
use std::sync::Arc;

use async_trait::async_trait;
use parking_lot::Mutex;
use perigon_config::{RowOrder, parse_number};
use perigon_geometry::{Bounds, MAX_LEVEL, TileId};
use rusqlite::{Connection, OpenFlags, OptionalExtension};

use super::opened::Opened;
use crate::blocking::blocking;
use crate::error::{HOLDS_AVIF, HOLDS_VECTORS};
use crate::tile_bytes::MAX_TILE_BYTES;
use crate::{Backend, Coverage, TileBytes, TileError, Urgency};

/// Selects whether a tile is oversized, and its data. An oversized blob is never loaded.
const SELECT_TILE: &str = "SELECT length(tile_data) > ?4, iif(length(tile_data) > ?4, NULL, CAST(tile_data AS BLOB)) \
                           FROM tiles WHERE zoom_level = ?1 AND tile_column = ?2 AND tile_row = ?3";

struct MbTiles {
    connection: Arc<Mutex<Connection>>,
    rows: RowOrder,
}

pub(super) fn open(path: &Path, rows: Option<RowOrder>) -> Result<Opened, String> {
    let (connection, levels) =
        connect(path).map_err(|error| format!("it is not a readable MBTiles file: {error}"))?;
    let (Some(&first), Some(&last)) = (levels.first(), levels.last()) else {
        return Err("it holds no tiles".to_owned());
    };
    // Any of the metadata may be missing, and so may its table.
    let metadata = |name: &str| {
        connection
            .query_row("SELECT value FROM metadata WHERE name = ?1", [name], |row| {
                row.get::<_, String>(0)
            })
            .ok()
    };
    // A format is a file's ending, or else a media type.
    match metadata("format").unwrap_or_default().to_lowercase().as_str() {
        "pbf" | "mvt" | "mlt" | "application/x-protobuf" => return Err(HOLDS_VECTORS.to_owned()),
        kind if kind.ends_with("vector-tile") => return Err(HOLDS_VECTORS.to_owned()),
        "avif" | "image/avif" => return Err(HOLDS_AVIF.to_owned()),
        _ => {}
    }
    let edges = metadata("bounds")
        .and_then(|text| text.split(',').map(parse_number).collect::<Result<Vec<_>, _>>().ok());
    let bounds =
        edges.and_then(|edges| Bounds::new(edges.try_into().ok()?)).unwrap_or(Bounds::WORLD);
    let coverage = Coverage { levels: first..=last, bounds, credit: metadata("attribution") };
    let rows = rows.or_else(|| metadata("scheme")?.parse().ok()).unwrap_or(RowOrder::Tms);
    Ok((Arc::new(MbTiles { connection: Arc::new(Mutex::new(connection)), rows }), coverage))
}

/// The connection, and the levels that have tiles. The levels in the metadata are often wrong.
fn connect(path: &Path) -> rusqlite::Result<(Connection, Vec<u8>)> {
    let with_levels = |connection: Connection| {
        let mut levels = Vec::new();
        for level in 0..=MAX_LEVEL {
            if connection
                .prepare_cached("SELECT 1 FROM tiles WHERE zoom_level = ?1")?
                .exists([level])?
            {
                levels.push(level);
            }
        }
        Ok((connection, levels))
    };
    let flags = OpenFlags::SQLITE_OPEN_READ_ONLY | OpenFlags::SQLITE_OPEN_NO_MUTEX;
    Connection::open_with_flags(path, flags).and_then(with_levels).or_else(|_| {
        // A file that was left in WAL mode opens on a read-only disk only if it is declared so.
        let escaped =
            path.to_string_lossy().replace('%', "%25").replace('?', "%3f").replace('#', "%23");
        with_levels(Connection::open_with_flags(
            format!("file:{escaped}?immutable=1"),
            flags | OpenFlags::SQLITE_OPEN_URI,
        )?)
    })
}

#[async_trait]
impl Backend for MbTiles {
    async fn read(&self, tile: TileId, _: Urgency) -> Result<Option<TileBytes>, TileError> {
        let connection = self.connection.clone();
        let key = (tile.level(), tile.x(), self.rows.row_of(tile), MAX_TILE_BYTES as u32);
        blocking(move || {
            let connection = connection.lock();
            let columns = |row: &rusqlite::Row<'_>| {
                Ok((row.get::<_, Option<bool>>(0)?, row.get::<_, Option<Vec<u8>>>(1)?))
            };
            match connection
                .prepare_cached(SELECT_TILE)
                .and_then(|mut select| select.query_row(key, columns).optional())
            {
                Ok(Some((Some(true), _))) => Err(TileError::oversized()),
                Ok(found) => Ok(found.map(|(_, bytes)| bytes.unwrap_or_default().into())),
                Err(error) => Err(TileError::unavailable(error)),
            }
        })
        .await
    }
}
