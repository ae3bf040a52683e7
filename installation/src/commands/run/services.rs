//! What runs beside the main loop: OSC, sound, HTTP, signals, and the probes of devices.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::SyncSender;

use anyhow::Result;
use perigon_config::{Input, Site};
use perigon_console::ConsoleContext;
use perigon_media::Player;
use perigon_osc::PacketCounts;
use perigon_supervisor::probes::{self, TrackerClient};
use perigon_supervisor::{PartKind, Supervisor, pjlink};
use tokio::runtime::Runtime;

use crate::cli::RunArgs;
use crate::message::Message;

pub(super) fn start_osc(
    args: &RunArgs,
    site: &Site,
    messages: SyncSender<Message>,
) -> Result<Arc<PacketCounts>> {
    let socket = match args.osc.or(site.input.listen) {
        Some(address) => Some(perigon_osc::bind(address)?),
        // Whoever has not asked for OSC should not be stopped by another program that has its port.
        None => perigon_osc::bind(Input::DEFAULT_ADDRESS)
            .inspect_err(|error| tracing::warn!("{error}"))
            .ok(),
    };
    let packets = Arc::<PacketCounts>::default();
    if let Some(socket) = socket {
        let deliver = move |at, events| messages.try_send(Message::Events(at, events)).is_ok();
        perigon_osc::start_receiving(socket, site.input.clone(), deliver, packets.clone())?;
    }
    Ok(packets)
}

pub(super) fn start_player(site: &Site, supervisor: Arc<Supervisor>) -> Result<Arc<Player>> {
    Player::start(site.sound.clone(), move |condition| match condition {
        Some(condition) => supervisor.health.report(PartKind::Sound, "sound", condition),
        None => supervisor.health.forget(PartKind::Sound),
    })
}

/// The disks to watch. The site's is named only if it is not the state folder's.
pub(super) fn disks(
    state_dir: Option<PathBuf>,
    site_file: Option<&Path>,
) -> Vec<(&'static str, PathBuf)> {
    let device = |folder: &PathBuf| rustix::fs::stat(folder).ok().map(|found| found.st_dev);
    let of_site = site_file
        .map(|file| Path::new(".").join(file.with_file_name("")))
        .filter(|folder| device(folder) != state_dir.as_ref().and_then(device));
    [("disk", state_dir), ("site's disk", of_site)]
        .into_iter()
        .filter_map(|(name, folder)| Some((name, folder?)))
        .collect()
}

/// Starts a runtime with one thread, for signals and HTTP.
pub(super) fn start_services(
    listener: std::net::TcpListener,
    console: Arc<ConsoleContext>,
    on_stop: SyncSender<Message>,
) -> Result<Runtime> {
    let services = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .max_blocking_threads(8)
        .thread_name("services")
        .enable_all()
        .build()?;
    let stop = services.block_on(async { perigon_service::stop_signal() })?;
    services.spawn(async move {
        stop.await;
        on_stop.send(Message::Quit).ok()
    });
    let server = perigon_console::serve(listener, console);
    services.spawn(async { server.await.inspect_err(|error| tracing::error!("{error:#}")) });
    Ok(services)
}

pub(super) fn watch_devices(
    services: &Runtime,
    ConsoleContext { site, supervisor, packets, .. }: &ConsoleContext,
    tracker: Option<TrackerClient>,
) {
    for projector in &site.projectors {
        if let Some(link) = projector.pjlink.clone() {
            services.spawn(pjlink::supervise(supervisor.clone(), projector.id.clone(), link));
        }
    }
    if let Some(tracker) = tracker {
        services.spawn(probes::watch_tracker(supervisor.clone(), tracker));
    } else if !site.tracker.cameras.is_empty() {
        let packets = packets.clone();
        services.spawn(probes::listen_for_tracker(supervisor.clone(), move || packets.accepted()));
    }
}
