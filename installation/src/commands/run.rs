//! `perigon run`: puts the parts together, and starts them.

use std::path::{Path, PathBuf};
use std::sync::Arc;
use std::sync::mpsc::{SyncSender, sync_channel};

use anyhow::{Context, Result};
use perigon_config::{Input, Site};
use perigon_console::{ConsoleContext, Pictures, Status, Tokens};
use perigon_content::ContentWatcher;
use perigon_exhibits::ExhibitTable;
use perigon_frame::Timing;
use perigon_geometry::Panorama;
use perigon_imagery::Imagery;
use perigon_media::{Player, Webcams};
use perigon_osc::{OscOut, PacketCounts};
use perigon_renderer::{Graphics, Surface};
use perigon_rig::Calibrator;
use perigon_show::{Recording, Rules};
use perigon_supervisor::probes::{self, Tracker};
use perigon_supervisor::{Housekeeping, LastGoodSite, PartKind, Supervisor, pjlink};
use tokio::runtime::Runtime;

use crate::cli::RunArgs;
use crate::compositor::Compositor;
use crate::desktop::{Desktop, WindowPlan};
use crate::main_loop::MainLoop;
use crate::message::{MAX_MESSAGES, Message};
use crate::outputs::{OutputBackend, Preview, Projectors};
use crate::recording_file::{self, Recorder};

pub(super) fn run(args: &RunArgs, exhibits: &ExhibitTable) -> Result<()> {
    let site_file = args.scene.site.site.clone();
    let state_dir = args.server.state_dir();
    let usable_state_dir =
        state_dir.clone().filter(|folder| std::fs::create_dir_all(folder).is_ok());
    let last_good_site = site_file
        .as_ref()
        .zip(usable_state_dir.as_ref())
        .filter(|_| args.unattended)
        .map(|(file, folder)| LastGoodSite::new(file, folder));
    let as_written =
        last_good_site.as_ref().map_or_else(|| args.scene.site.load(), LastGoodSite::load)?;
    let mut site = args.scene.applied_to(as_written.clone())?;
    let replay = args
        .replay
        .as_deref()
        .map(|path| recording_file::load(path, exhibits.factory()))
        .transpose()?;
    if let Some(replay) = &replay {
        site.visit = replay.rules.visit.clone();
    }
    let tall_span =
        args.desktop.then(|| crate::outputs::fit_to_desktop(&mut site, args.scene.near.is_some()));
    let listener = perigon_service::listen(args.server.address(&site))?;
    let (sender, messages) = sync_channel(MAX_MESSAGES);
    let packets = take_osc(args, &site, sender.clone())?;
    let imagery = Imagery::for_show(&site, state_dir.as_deref())?;
    let (watcher, style) = ContentWatcher::start(&as_written, args.scene.content_files(exhibits))?;
    for file in &args.scene.vector {
        anyhow::ensure!(file.is_file(), "--vector: there is no file {}", file.display());
    }
    let drawing = imagery.drawing();
    watcher.watch_vectors(
        args.scene.vector.iter().cloned().map(Into::into).collect(),
        move |fresh| drawing.set(fresh),
    )?;
    let webcams = Webcams::new(state_dir.as_ref().map(|folder| folder.join("webcams")));
    let compositor = Compositor::new(&site, style, &imagery, exhibits, webcams, Timing::Live);
    let osc_out = OscOut::new(site.listeners.clone())?;
    let calibrator = Calibrator::start(&site)?;
    let graphics = Graphics::new()?;
    let desktop = connect(args)?;
    let is_preview = desktop.is_some() && (args.preview || args.desktop || site_file.is_none());
    let plans = match &desktop {
        Some(desktop) if is_preview => vec![WindowPlan::preview(&desktop.screens, tall_span)],
        Some(desktop) => desktop.follow_monitors(site.projectors.clone())?,
        None => Vec::new(),
    };

    let supervisor = Supervisor::new(&site, usable_state_dir.clone(), args.unattended);
    let player = start_player(&site, supervisor.clone())?;
    let disks = disks(usable_state_dir, site_file.as_deref());
    let _housekeeping = Housekeeping {
        supervisor: supervisor.clone(),
        watcher: watcher.clone(),
        last_good_site,
        disks,
        started_with: as_written,
    }
    .start()?;
    let home = site.panorama(site.wall.pixels);
    let status = Status::starting(home);
    let tracker = site.tracker.listen.map(Tracker::at).transpose()?;
    let orders = sender.clone();
    let console = Arc::new(ConsoleContext {
        site: site.clone(),
        address: listener.local_addr()?,
        status: status.clone(),
        send_order: Box::new(move |order| orders.try_send(order.into()).is_ok()),
        kinds: exhibits.kinds(),
        packets,
        watcher: watcher.clone(),
        calibrator: calibrator.clone(),
        supervisor: supervisor.clone(),
        pictures: Pictures::new(imagery.supply(), tracker.clone()),
        tokens: Tokens::kept_in(state_dir.as_deref())?,
        states: Default::default(),
        edit_lock: Arc::default(),
    });
    let services = start_services(listener, console.clone(), sender.clone())?;
    // Somebody who tries a site in a preview does not mean to switch the museum's projectors.
    if !is_preview {
        watch_devices(&services, &console, tracker);
    }
    imagery.sources().iter().for_each(|source| {
        drop(services.spawn(probes::watch_source(supervisor.clone(), source.clone())))
    });

    let recorder = args.record.as_deref().map(Recorder::create).transpose()?;
    let replay_speed = args.speed.into();
    let exhibits = exhibits.factory();
    let show = move |mut surfaces: Vec<Surface>| {
        let output: Box<dyn OutputBackend> = match surfaces.pop_if(|_| is_preview) {
            Some(surface) => Box::new(Preview::new(&site, &graphics, &imagery, surface)?),
            None => Box::new(Projectors::new(
                &site,
                calibrator.state().calibrations,
                &graphics,
                &imagery,
                surfaces,
                supervisor.clone(),
            )?),
        };
        let rules = Rules { home: Panorama { span: output.span(), ..home }, visit: site.visit };
        let Recording { rules, events: replay } =
            replay.unwrap_or(Recording { rules, events: Default::default() });
        let frame_rate = site.wall.frame_rate;
        MainLoop {
            imagery,
            watcher,
            calibrator,
            supervisor,
            compositor,
            exhibits,
            player,
            osc_out,
            messages,
            status,
            frame_rate,
            recorder,
            replay,
            replay_speed,
        }
        .run(rules, output)
    };
    let outcome = match desktop {
        Some(desktop) => {
            // A send fails only once the main loop has ended, which ends the windows too.
            desktop.run(plans, move |message| drop(sender.send(message.into())), show)
        }
        None => show(Vec::new()),
    };
    services.shutdown_timeout(std::time::Duration::from_secs(2));
    outcome
}

fn take_osc(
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

fn start_player(site: &Site, supervisor: Arc<Supervisor>) -> Result<Arc<Player>> {
    Player::start(site.sound.clone(), move |condition| match condition {
        Some(condition) => supervisor.health.report(PartKind::Sound, "sound", condition),
        None => supervisor.health.forget(PartKind::Sound),
    })
}

fn connect(args: &RunArgs) -> Result<Option<Desktop>> {
    match (!args.headless).then(Desktop::connect) {
        Some(Err(why)) if !args.unattended => {
            tracing::warn!("there is no display ({why:#}), so the show goes on headless");
            Ok(None)
        }
        desktop => desktop.transpose().context("there is no display"),
    }
}

/// The disks to watch. The site's is named only if it is not the state folder's.
fn disks(state_dir: Option<PathBuf>, site_file: Option<&Path>) -> Vec<(&'static str, PathBuf)> {
    let device = |folder: &PathBuf| rustix::fs::stat(folder).ok().map(|found| found.st_dev);
    let of_site = site_file
        .map(|file| Path::new(".").join(file.with_file_name("")))
        .filter(|folder| device(folder) != state_dir.as_ref().and_then(device));
    [("disk", state_dir), ("site's disk", of_site)]
        .into_iter()
        .filter_map(|(name, folder)| Some((name, folder?)))
        .collect()
}

/// One thread, for signals and HTTP.
fn start_services(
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

fn watch_devices(
    services: &Runtime,
    ConsoleContext { site, supervisor, packets, .. }: &ConsoleContext,
    tracker: Option<Tracker>,
) {
    for (id, link) in site
        .projectors
        .iter()
        .filter_map(|projector| Some((projector.id.clone(), projector.pjlink.clone()?)))
    {
        services.spawn(pjlink::supervise(supervisor.clone(), id, link));
    }
    if let Some(tracker) = tracker {
        services.spawn(probes::watch_tracker(supervisor.clone(), tracker));
    } else if !site.tracker.cameras.is_empty() {
        let packets = packets.clone();
        services.spawn(probes::listen_for_tracker(supervisor.clone(), move || packets.accepted()));
    }
}
