//! Zip files: workbooks and KMZ.

use std::fs::File;
use std::io::{self, Cursor, Read};
use std::path::Path;

use zip::ZipArchive;

use crate::Problem;

const MAX_MEMBERS: usize = 20_000;
/// XML shrinks well, so it may unpack to so many times the limit on the file.
const MAX_GROWTH: u64 = 4;

pub(super) enum Contents {
    Workbook,
    /// All the KML documents, since the main one may only link to the others.
    Kml(Vec<Vec<u8>>),
}

/// Finds what an archive is, and makes sure that its XML is of a size that can be read.
pub(super) fn open(file: &Path, bytes: &[u8], max_bytes: u64) -> Result<Contents, Problem> {
    let attempt = || -> io::Result<Contents> {
        let mut archive = ZipArchive::new(Cursor::new(bytes)).map_err(|error| {
            io::Error::other(format!("is not a whole zip file ({error}); was all of it saved?"))
        })?;
        if archive.len() > MAX_MEMBERS {
            return Err(io::Error::other(format!(
                "holds more than the limit of {MAX_MEMBERS} files"
            )));
        }
        let names: Vec<String> = archive.file_names().flatten().map(String::from).collect();
        let ends_with = |name: &&String, ending: &str| name.to_lowercase().ends_with(ending);
        let mut bytes_left = MAX_GROWTH * max_bytes;
        // A workbook's parts may have any names.
        let is_workbook = names.iter().any(|name| ends_with(&name, "workbook.xml"));
        for name in names.iter().filter(|name| is_workbook || ends_with(name, ".kml")) {
            let size = io::copy(&mut archive.by_name(name)?.take(bytes_left + 1), &mut io::sink())?;
            bytes_left = bytes_left.checked_sub(size).ok_or_else(|| {
                io::Error::other(format!(
                    "unpacks to more than the limit of {} MiB",
                    (MAX_GROWTH * max_bytes) >> 20
                ))
            })?;
        }
        if is_workbook {
            return Ok(Contents::Workbook);
        }
        let mut documents: Vec<_> = names
            .iter()
            .filter(|name| ends_with(name, ".kml") && !name.starts_with("__MACOSX"))
            .collect();
        if documents.is_empty() {
            return Err(io::Error::other(
                "is neither an Excel workbook nor a KMZ file; save it as .xlsx or .csv",
            ));
        }
        documents.sort_by_key(|name| name.matches('/').count());
        let read = |name: &String| {
            let mut kml = Vec::new();
            archive.by_name(name)?.read_to_end(&mut kml).map(|_| kml)
        };
        documents.into_iter().map(read).collect::<io::Result<_>>().map(Contents::Kml)
    };
    attempt().map_err(|error| Problem::in_file(file, error.to_string()))
}

/// The first so many bytes of a file in an archive.
pub(crate) fn read_member(archive: &Path, member: &str, max_bytes: u64) -> io::Result<Vec<u8>> {
    let mut bytes = Vec::new();
    ZipArchive::new(File::open(archive)?)?
        .by_name(member)?
        .take(max_bytes)
        .read_to_end(&mut bytes)?;
    Ok(bytes)
}
