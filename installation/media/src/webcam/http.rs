//! Stills and Motion JPEG over HTTP, with Basic or Digest. What a camera sends is known by its
//! bytes, since its headers may be missing or wrong.

use std::time::SystemTime;

use anyhow::{Context, Result, anyhow, bail, ensure};
use perigon_service::{http_client, innermost_cause, is_nearby};
use reqwest::header::{AUTHORIZATION, CONTENT_TYPE, DATE, LAST_MODIFIED, WWW_AUTHENTICATE};
use reqwest::{Client, Response, StatusCode, Url};
use tokio::time::{Instant, timeout, timeout_at};

use super::encoded::{EncodedPicture, MAX_PICTURE_BYTES, PictureSender, STALL_TIMEOUT};
use super::mjpeg::MjpegSplitter;
use super::video;

/// Passes on a camera's pictures. Returns `Ok` when the camera has sent all that it had.
pub(crate) async fn receive(
    secret_url: &Url,
    login: Option<[String; 2]>,
    sender: &PictureSender,
) -> Result<()> {
    let mut response = timeout(STALL_TIMEOUT, request(secret_url, login))
        .await
        .context("it did not answer in time")??;
    let is_still = response.content_length().is_some_and(|bytes| bytes <= MAX_PICTURE_BYTES as u64);
    let taken = taken(&response);
    let is_video = response.headers().get(CONTENT_TYPE).is_some_and(|kind| {
        kind.as_bytes().starts_with(b"video/") && !kind.as_bytes().ends_with(b"jpeg")
    });
    let mut start = Vec::new();
    let mut deadline = Instant::now() + STALL_TIMEOUT;
    let mut next_chunk = async |deadline| {
        timeout_at(deadline, response.chunk())
            .await
            .context("it has stalled")?
            .map_err(|error| anyhow!(innermost_cause(error)))
    };
    while start.len() < 12
        && let Some(chunk) = next_chunk(deadline).await?
    {
        start.extend(chunk);
    }
    if is_video || start.windows(7).take(4).any(|word| word == b"#EXTM3U") {
        drop(response);
        return video::receive(secret_url, sender).await;
    }
    if start.starts_with(b"\x89PNG") || start.starts_with(b"RIFF") {
        while let Some(chunk) = next_chunk(Instant::now() + STALL_TIMEOUT).await? {
            start.extend(chunk);
            ensure!(
                start.len() <= MAX_PICTURE_BYTES,
                "its picture is over the limit of {} MiB",
                MAX_PICTURE_BYTES >> 20
            );
        }
        sender.send_replace(Some(EncodedPicture { bytes: start.into(), taken }));
        return Ok(());
    }

    let mut splitter = MjpegSplitter::default();
    let mut has_sent = false;
    splitter.push(&start)?;
    loop {
        // Whatever follows the first picture of a still, such as a gain map, is no newer picture.
        if is_still && let Some(picture) = splitter.next() {
            sender.send_replace(Some(EncodedPicture { bytes: picture.into(), taken }));
            return Ok(());
        }
        if let Some(picture) = splitter.by_ref().last() {
            sender.send_replace(Some(EncodedPicture::now(picture)));
            has_sent = true;
            deadline = Instant::now() + STALL_TIMEOUT;
        }
        match next_chunk(if is_still { Instant::now() + STALL_TIMEOUT } else { deadline }).await? {
            Some(chunk) => splitter.push(&chunk)?,
            None if has_sent => return Ok(()),
            None => bail!(
                "it sent no whole picture; is the address that of a page, and not of the picture \
                 in it?"
            ),
        }
    }
}

/// Requests a camera's address. The password is sent only when it is asked for, and as a digest if
/// the camera takes one.
async fn request(secret_url: &Url, login: Option<[String; 2]>) -> Result<Response> {
    let url = without_login(secret_url);
    let client = if is_nearby(&url) { http_client().no_proxy() } else { http_client() }
        .http1_title_case_headers();
    let client: Client = client.build().map_err(|error| anyhow!(innermost_cause(error)))?;
    let send = async |request: reqwest::RequestBuilder| {
        request.send().await.map_err(|error| anyhow!(innermost_cause(error)))
    };
    let mut response = send(client.get(url)).await?;
    if let (StatusCode::UNAUTHORIZED | StatusCode::FORBIDDEN, Some([user, password])) =
        (response.status(), &login)
    {
        let url = response.url().clone();
        let path = url
            .query()
            .map_or_else(|| url.path().to_owned(), |query| format!("{}?{query}", url.path()));
        let digest = response.headers().get_all(WWW_AUTHENTICATE).iter().find_map(|challenge| {
            let challenge = challenge.to_str().ok()?;
            let mut challenge = digest_auth::parse(
                &challenge[challenge.to_ascii_lowercase().find("digest ")? + 7..],
            )
            .ok()?;
            Some(
                challenge
                    .respond(&digest_auth::AuthContext::new(user, password, &path))
                    .ok()?
                    .to_header_string(),
            )
        });
        drop(response);
        let request = client.get(url);
        response = send(match digest {
            Some(answer) => request.header(AUTHORIZATION, answer),
            None => request.basic_auth(user, Some(password)),
        })
        .await?;
    }
    match response.status() {
        status if status.is_success() => Ok(response),
        StatusCode::UNAUTHORIZED if login.is_some() => bail!("it refused the user or the password"),
        StatusCode::UNAUTHORIZED => bail!("it wants a `user` and a `password`"),
        status if status.is_redirection() => {
            bail!("it redirects to another host; give that host's address instead")
        }
        status => bail!("it answered {status}"),
    }
}

/// When a still was taken. Its age is by the server's own clock, which may be far from ours.
fn taken(response: &Response) -> SystemTime {
    let time = |name| httpdate::parse_http_date(response.headers().get(name)?.to_str().ok()?).ok();
    let age = time(DATE)
        .zip(time(LAST_MODIFIED).filter(|&then| then > SystemTime::UNIX_EPOCH))
        .and_then(|(now, then)| now.duration_since(then).ok());
    SystemTime::now() - age.unwrap_or_default()
}

pub(super) fn without_login(secret_url: &Url) -> Url {
    let mut url = secret_url.clone();
    let _ = url.set_username("");
    let _ = url.set_password(None);
    url
}
