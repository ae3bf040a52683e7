//! `perigon run`: puts the parts together, and starts them.

use std::sync::Arc;
use std::sync::mpsc::sync_channel;

use anyhow::{Context, Result};
use perigon_config::Input;
use perigon_geometry::Panorama;
use perigon_renderer::{Graphics, Surface};
use perigon_service::Token;

use crate::announcer::Announcer;
use crate::api::{self, Sources, Status};
use crate::art::Timing;
use crate::cli::RunArgs;
use crate::conductor::{Conductor, MOST_MESSAGES, Message};
use crate::curation::Keeper;
use crate::desktop::{Desktop, WindowPlan};
use crate::imagery::Imagery;
use crate::input::{self, PacketCounts};
use crate::outlets::{Outlet, Preview, Projectors};
use crate::overlay::{Overlay, Venue};
use crate::recording::{Recorder, Replay};
use crate::rig::Calibrator;
use crate::show::Rules;
use crate::sound::Player;
use crate::webcam::Webcams;

pub(super) fn run(args: &RunArgs) -> Result<()> {
    let mut site = args.scene.load()?;
    let replay = args.replay.as_deref().map(Replay::load).transpose()?;
    if let Some(replay) = &replay {
        site.visit = replay.rules.visit.clone();
    }
    let listener = perigon_service::listen(args.server.address(&site))?;
    let socket = match args.osc.or(site.input.listen) {
        Some(address) => Some(input::bind(address)?),
        // Whoever has not asked for OSC should not be stopped by another program that has its port.
        None => {
            input::bind(Input::USUAL_ADDRESS).inspect_err(|error| tracing::warn!("{error}")).ok()
        }
    };
    let imagery = Imagery::for_show(&site, args.server.state_dir().as_deref())?;
    let (keeper, style) =
        Keeper::start(&site, args.scene.site.site.clone(), args.scene.hotspots.clone())?;
    let webcams = Webcams::new(args.server.state_dir().map(|folder| folder.join("webcams")));
    let overlay = Overlay::new(
        Venue { site: site.clone(), coverages: imagery.coverages(), webcams, timing: Timing::Live },
        style,
    );
    let (player, announcer) =
        (Player::start(site.sound.clone())?, Announcer::new(site.listeners.clone())?);
    let calibrator = Calibrator::start(&site)?;
    let token = args
        .server
        .state_dir()
        .context("there is no home folder")
        .and_then(|folder| Token::kept_in(&folder))
        .or_else(|error| {
            tracing::info!("the console can only look, since no token can be kept: {error:#}");
            Token::random()
        })?;
    let graphics = Graphics::new()?;
    let desktop = if args.headless { None } else { connect() };
    let is_preview = desktop.is_some() && (args.preview || args.scene.site.site.is_none());
    let plans = match &desktop {
        Some(desktop) if is_preview => vec![WindowPlan::preview(&desktop.screens)],
        Some(desktop) => WindowPlan::projectors(&site.projectors, &desktop.screens)?,
        None => Vec::new(),
    };

    let home = Panorama {
        view: site.home,
        projection: site.wall.projection,
        span: site.wall.span(site.wall.pixels),
    };
    let status = Status::starting(home);
    let (sender, messages) = sync_channel(MOST_MESSAGES);
    let packets = Arc::<PacketCounts>::default();
    socket.map_or(Ok(()), |socket| {
        input::start(socket, site.input.clone(), sender.clone(), packets.clone())
    })?;
    let services = tokio::runtime::Builder::new_multi_thread()
        .worker_threads(1)
        .thread_name("services")
        .enable_all()
        .build()?;
    let (stop, on_stop) =
        (services.block_on(async { perigon_service::stop_signal() })?, sender.clone());
    services.spawn(async move {
        stop.await;
        on_stop.send(Message::Quit).ok()
    });
    let server = api::serve(
        listener,
        Arc::new(Sources {
            status: status.clone(),
            packets,
            keeper: keeper.clone(),
            calibrator: calibrator.clone(),
            token,
        }),
    );
    services.spawn(async { server.await.inspect_err(|error| tracing::error!("{error:#}")) });

    let recorder = args.record.as_deref().map(Recorder::create).transpose()?;
    let show = move |mut surfaces: Vec<Surface>| {
        let outlet: Box<dyn Outlet> = match surfaces.pop_if(|_| is_preview) {
            Some(surface) => Box::new(Preview::new(&site, &graphics, &imagery, surface)?),
            None => Box::new(Projectors::new(
                &site,
                calibrator.look().calibrations,
                &graphics,
                &imagery,
                surfaces,
            )?),
        };
        let rules = Rules { home: Panorama { span: outlet.span(), ..home }, visit: site.visit };
        let Replay { rules, events } =
            replay.unwrap_or(Replay { rules, events: Default::default() });
        Conductor {
            imagery,
            keeper,
            calibrator,
            overlay,
            player,
            announcer,
            messages,
            status,
            frame_rate: site.wall.frame_rate,
            recorder,
            replay: events,
        }
        .run(rules, outlet)
    };
    match desktop {
        Some(desktop) => desktop.run(plans, sender, show),
        None => show(Vec::new()),
    }
}

fn connect() -> Option<Desktop> {
    Desktop::connect()
        .inspect_err(|why| {
            tracing::warn!("there is no display ({why:#}), so the show goes on headless")
        })
        .ok()
}
