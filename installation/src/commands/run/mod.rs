//! `perigon run`: puts the parts together, and starts them.

mod services;

use std::path::Path;
use std::sync::Arc;
use std::sync::mpsc::sync_channel;
use std::time::Duration;

use anyhow::{Context, Result};
use perigon_config::Site;
use perigon_console::{ConsoleContext, PictureSources, Status, Tokens};
use perigon_content::{ContentWatcher, Style};
use perigon_exhibits::ExhibitTable;
use perigon_frame::Timing;
use perigon_geometry::Panorama;
use perigon_imagery::Imagery;
use perigon_media::Webcams;
use perigon_osc::OscOut;
use perigon_renderer::{Graphics, Surface};
use perigon_rig::Calibrator;
use perigon_show::{Recording, Rules};
use perigon_supervisor::probes::{self, TrackerClient};
use perigon_supervisor::{Housekeeping, LastGoodSite, Supervisor};

use self::services::{disks, start_osc, start_player, start_services, watch_devices};
use crate::cli::RunArgs;
use crate::compositor::Compositor;
use crate::desktop::{Desktop, WindowPlan};
use crate::main_loop::MainLoop;
use crate::message::MAX_MESSAGES;
use crate::outputs::{OutputBackend, Preview, Projectors, fit_to_desktop};
use crate::recording_file::{self, Recorder};

pub(super) fn run(args: &RunArgs, exhibits: &ExhibitTable) -> Result<()> {
    let site_file = args.scene.site.site.clone();
    let state_dir = args.server.state_dir();
    let usable_state_dir =
        state_dir.clone().filter(|folder| std::fs::create_dir_all(folder).is_ok());
    let (as_written, last_good_site) = load_site(args, usable_state_dir.as_deref())?;
    let mut site = args.scene.applied_to(as_written.clone())?;
    let replay = args
        .replay
        .as_deref()
        .map(|path| recording_file::load(path, exhibits.factory()))
        .transpose()?;
    if let Some(replay) = &replay {
        site.visit = replay.rules.visit.clone();
    }
    let tall_span = args.desktop.then(|| fit_to_desktop(&mut site, args.scene.near.is_some()));

    let listener = perigon_service::listen(args.server.address(&site))?;
    let (sender, messages) = sync_channel(MAX_MESSAGES);
    let packets = start_osc(args, &site, sender.clone())?;
    let imagery = Imagery::for_show(&site, state_dir.as_deref())?;
    let (watcher, style) = watch_content(args, &as_written, exhibits, &imagery)?;
    let webcams = Webcams::new(state_dir.as_ref().map(|folder| folder.join("webcams")));
    let compositor = Compositor::new(&site, style, &imagery, exhibits, webcams, Timing::Live);

    let osc_out = OscOut::new(site.listeners.clone())?;
    let calibrator = Calibrator::start(&site)?;
    let graphics = Graphics::new()?;
    let desktop = connect_to_display(args)?;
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
    let tracker = site.tracker.listen.map(TrackerClient::at).transpose()?;
    let commands = sender.clone();
    let console = Arc::new(ConsoleContext {
        site: site.clone(),
        address: listener.local_addr()?,
        status: status.clone(),
        send_command: Box::new(move |command| commands.try_send(command.into()).is_ok()),
        kinds: exhibits.kinds(),
        packets,
        watcher: watcher.clone(),
        calibrator: calibrator.clone(),
        supervisor: supervisor.clone(),
        pictures: PictureSources::new(imagery.supply(), tracker.clone()),
        tokens: Tokens::kept_in(state_dir.as_deref())?,
        states: Default::default(),
        edit_lock: Arc::default(),
    });
    let services = start_services(listener, console.clone(), sender.clone())?;
    // Somebody who tries a site in a preview does not mean to switch the museum's projectors.
    if !is_preview {
        watch_devices(&services, &console, tracker);
    }
    for source in imagery.sources() {
        services.spawn(probes::watch_source(supervisor.clone(), source.clone()));
    }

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
    services.shutdown_timeout(Duration::from_secs(2));
    outcome
}

/// The site as its file has it. An unattended show also gets the last good copy to fall back on.
fn load_site(args: &RunArgs, state_dir: Option<&Path>) -> Result<(Site, Option<LastGoodSite>)> {
    match (&args.scene.site.site, state_dir) {
        (Some(file), Some(folder)) if args.unattended => {
            let last_good_site = LastGoodSite::new(file, folder);
            Ok((last_good_site.load()?, Some(last_good_site)))
        }
        _ => Ok((args.scene.site.load()?, None)),
    }
}

/// Starts watching the curators' files, and hands the imagery each new version of the vectors.
fn watch_content(
    args: &RunArgs,
    site: &Site,
    exhibits: &ExhibitTable,
    imagery: &Imagery,
) -> Result<(Arc<ContentWatcher>, Arc<Style>)> {
    let (watcher, style) = ContentWatcher::start(site, args.scene.content_files(exhibits))?;
    for file in &args.scene.vector {
        anyhow::ensure!(file.is_file(), "--vector: there is no file {}", file.display());
    }
    let extra_vectors = args.scene.vector.iter().cloned().map(Into::into).collect();
    let drawing = imagery.drawing();
    watcher.watch_vectors(extra_vectors, move |fresh| drawing.set(fresh))?;
    Ok((watcher, style))
}

fn connect_to_display(args: &RunArgs) -> Result<Option<Desktop>> {
    if args.headless {
        return Ok(None);
    }
    match Desktop::connect() {
        Err(why) if !args.unattended => {
            tracing::warn!("there is no display ({why:#}), so the show goes on headless");
            Ok(None)
        }
        desktop => desktop.map(Some).context("there is no display"),
    }
}
