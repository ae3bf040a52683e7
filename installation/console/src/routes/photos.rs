//! Curators' photos: taken in beside their list, and shown back small.

use std::io::ErrorKind;
use std::os::unix::fs::PermissionsExt;
use std::path::Path as FilePath;

use anyhow::{Context, Result, ensure};
use axum::Json;
use axum::body::Body;
use axum::extract::{Path, Query, State};
use axum::http::StatusCode;
use futures_util::StreamExt;
use image::ImageFormat;
use perigon_config::{Draft, Media, Photo};
use perigon_frame::decode_picture;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use tempfile::NamedTempFile;
use tokio::io::AsyncWriteExt;
use tokio::sync::Semaphore;

use super::lists::{ListPath, list_numbered};
use crate::context::{Shared, run_exclusively};
use crate::error::{ApiError, ApiResult};
use crate::jpeg::Jpeg;

const FOLDER: &str = "uploads";
const MAX_BYTES: usize = 128 << 20;
const MAX_NAME_LETTERS: usize = 48;
const PREVIEW_PX: u32 = 960;

static UPLOADS_AT_ONCE: Semaphore = Semaphore::const_new(4);

#[derive(Deserialize, JsonSchema)]
pub(crate) struct PreviewQuery {
    /// The picture's `source`.
    name: String,
}

pub(crate) async fn preview(
    State(context): Shared,
    Path(ListPath { list }): Path<ListPath>,
    Query(PreviewQuery { name }): Query<PreviewQuery>,
) -> ApiResult<Jpeg> {
    run_exclusively(context, move |context| {
        let media =
            Media::beside(&list_numbered(context, list)?.path, &name).map_err(ApiError::missing)?;
        let picture =
            decode_picture(&media.read().context("it cannot be read")?, Photo::MAX_PIXELS)?;
        Ok(Jpeg::encode(
            &image::DynamicImage::from(picture).thumbnail(PREVIEW_PX, PREVIEW_PX).into_rgb8(),
        )?)
    })
    .await
}

#[derive(Deserialize, JsonSchema)]
pub(crate) struct UploadQuery {
    /// The name that the file had.
    name: String,
}

#[derive(Serialize, JsonSchema)]
pub(crate) struct Upload {
    /// What the list should name the picture by.
    source: String,
    /// Where the photo says it was taken.
    lat: Option<f64>,
    lon: Option<f64>,
    /// Whether the photo is wide enough to be a panorama.
    panorama: bool,
}

pub(crate) async fn upload(
    State(context): Shared,
    Path(ListPath { list }): Path<ListPath>,
    Query(UploadQuery { name }): Query<UploadQuery>,
    body: Body,
) -> ApiResult<Json<Upload>> {
    let _permit = UPLOADS_AT_ONCE
        .try_acquire()
        .map_err(|_| ApiError::unavailable("other photos are being sent; try again"))?;
    let list = list_numbered(&context, list)?.path;
    Draft::open(&list).map_err(ApiError::unusable)?;
    let arrived = receive(body, new_file(&list).context("cannot keep the photo")?).await?;
    run_exclusively(context, move |_| {
        let source = keep(arrived, &name)?;
        let (place, is_panorama) = Media::beside(&list, &source)
            .and_then(|media| media.examine())
            .map_err(ApiError::unusable)?;
        let (lat, lon) = place.map(|place| (place.lat_deg, place.lon_deg)).unzip();
        Ok(Json(Upload { source, lat, lon, panorama: is_panorama }))
    })
    .await
}

/// A temporary file in the list's folder of uploads. It is removed again unless it is kept.
fn new_file(list: &FilePath) -> Result<NamedTempFile> {
    let folder = list.with_file_name(FOLDER);
    ensure!(
        !folder.is_symlink(),
        "{} is a link, and may lead out of the list's folder",
        folder.display()
    );
    std::fs::create_dir_all(&folder)?;
    Ok(tempfile::Builder::new()
        .permissions(PermissionsExt::from_mode(0o666))
        .tempfile_in(folder)?)
}

async fn receive(body: Body, file: NamedTempFile) -> ApiResult<NamedTempFile> {
    let mut chunks = body.into_data_stream();
    let mut bytes = 0;
    let mut writer = tokio::fs::File::from_std(file.reopen().context("cannot keep the photo")?);
    while let Some(chunk) = chunks.next().await {
        let chunk = chunk.context("the photo did not arrive whole")?;
        bytes += chunk.len();
        if bytes > MAX_BYTES {
            return Err(ApiError(
                StatusCode::PAYLOAD_TOO_LARGE,
                format!("the limit for a photo is {} MiB", MAX_BYTES >> 20),
            ));
        }
        writer.write_all(&chunk).await.context("cannot keep the photo")?;
    }
    writer.flush().await.and(writer.sync_all().await).context("cannot keep the photo")?;
    Ok(file)
}

/// Keeps an upload, and returns its path for the list. The name is only a suggestion: no other file
/// is ever replaced.
fn keep(mut file: NamedTempFile, name: &str) -> Result<String> {
    let bytes = std::fs::read(&file)?;
    let format = image::guess_format(&bytes)
        .ok()
        .filter(ImageFormat::reading_enabled)
        .context("this is not a JPEG, PNG or WebP picture")?;
    decode_picture(&bytes, Photo::MAX_PIXELS).context("this picture is damaged")?;
    let name = name.rsplit(['/', '\\']).next().unwrap_or_default();
    let letters =
        name.rsplit_once('.').map_or(name, |(stem, _)| stem).chars().take(MAX_NAME_LETTERS);
    let stem: String =
        letters.map(|letter| if letter.is_alphanumeric() { letter } else { '_' }).collect();
    let mut number = 1;
    loop {
        let suffix =
            if number == 1 && !stem.is_empty() { String::new() } else { format!("_{number}") };
        let name = format!("{stem}{suffix}.{}", format.extensions_str()[0]);
        let path = file.path().with_file_name(&name);
        match file.persist_noclobber(path) {
            Ok(_) => return Ok(format!("{FOLDER}/{name}")),
            Err(taken) if taken.error.kind() == ErrorKind::AlreadyExists => {
                file = taken.file;
                number += 1;
            }
            Err(failed) => return Err(failed.error.into()),
        }
    }
}
