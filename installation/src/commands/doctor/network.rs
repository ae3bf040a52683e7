//! The checks that may wait for a network: imagery, ports, projectors and cameras.

use std::net::SocketAddr;
use std::time::Duration;

use anyhow::Result;
use futures_util::future::join_all;
use perigon_config::{Input, Site};
use perigon_geometry::{LatLon, TileId};
use perigon_imagery::Imagery;
use perigon_service::{from_here, http_client};
use perigon_supervisor::probes::TrackerClient;
use perigon_supervisor::{Condition, pjlink};
use perigon_tile_cache::Urgency;

use super::findings::{Findings, Severity, error_as_text};

/// Whether a layer answers a request for one tile, which it need not have.
pub(super) async fn imagery_condition(imagery: &Imagery) -> Condition {
    let source = &imagery.sources()[0];
    source.describe().await;
    if let Some(trouble) = source.trouble().await {
        return Err(trouble);
    }
    let coverage = source.coverage().get();
    let [west, _, _, north] = coverage.bounds.edges();
    let tile =
        TileId::containing(LatLon::new(north - 1e-6, west + 1e-6).into(), *coverage.levels.start());
    let answer = source.fetch(tile, Urgency::InView).await;
    answer
        .map(|_| {
            format!("answers, for levels {} to {}", coverage.levels.start(), coverage.levels.end())
        })
        .map_err(|error| format!("a tile {error}. Check its address and the network"))
}

pub(super) async fn check_ports(findings: &mut Findings, site: &Site, http: SocketAddr) {
    let metrics = async {
        http_client()
            .no_proxy()
            .timeout(Duration::from_secs(3))
            .build()?
            .get(format!("http://{}/metrics", from_here(http)))
            .send()
            .await?
            .text()
            .await
    };
    let osc = site.input.listen.unwrap_or(Input::DEFAULT_ADDRESS);
    let http_bound = perigon_service::listen(http).map(drop);
    let osc_bound = perigon_osc::bind(osc).map(drop);
    let is_running = http_bound.is_err()
        && metrics.await.is_ok_and(|page| page.contains("perigon_frames_total"));
    for (part, address, bound) in
        [("console's port", http, http_bound), ("OSC port", osc, osc_bound)]
    {
        let condition = error_as_text(bound).map(|()| format!("{address} is free"));
        let condition = match condition {
            Err(_) if is_running => Ok(format!("{address} is taken, and the show is running")),
            condition => condition,
        };
        findings.add_condition(part, condition);
    }
}

pub(super) async fn check_projectors(findings: &mut Findings, site: &Site) {
    let linked = site
        .projectors
        .iter()
        .filter_map(|projector| Some((&projector.id, projector.pjlink.as_ref()?)));
    let queries = linked.map(async |(id, link)| (id, pjlink::query(link, None).await));
    for (id, reading) in join_all(queries).await {
        let cure = if reading.is_err() { ". Check its network and PJLink settings" } else { "" };
        findings.add_condition(
            &format!("projector {id}"),
            pjlink::condition(&reading).map_err(|trouble| trouble + cure),
        );
    }
}

pub(super) async fn check_cameras(findings: &mut Findings, site: &Site) -> Result<()> {
    if let Some(address) = site.tracker.listen {
        match TrackerClient::at(address)?.cameras().await {
            Ok(cameras) => {
                for (id, condition) in cameras {
                    findings.add_condition(&format!("camera {id}"), condition);
                }
                return Ok(());
            }
            Err(trouble) => {
                findings.add_condition("tracker", Err(format!("{trouble}. Start perigon-tracker")))
            }
        }
    }
    for camera in &site.tracker.cameras {
        let part = format!("camera {}", camera.id);
        let device = camera
            .source
            .parse::<u32>()
            .map_or(camera.source.clone(), |number| format!("/dev/video{number}"));
        if device.contains("://") {
            let text = "is a stream, which only the tracker can check; set `listen` in \
                            [tracker], and start it";
            findings.add(&part, Severity::Warning, text);
        } else {
            let opened = std::fs::File::open(&device).map_err(|error| {
                format!("cannot open {device}: {error}. Plug it in, and join the group `video`")
            });
            findings.add_condition(&part, opened.map(|_| format!("{device} can be opened")));
        }
    }
    Ok(())
}
