//! `perigon run`: puts the parts together, and starts them.

use std::sync::mpsc::channel;

use anyhow::Result;
use perigon_geometry::Panorama;
use perigon_renderer::{Graphics, Surface};

use crate::api::{self, Status};
use crate::cli::RunArgs;
use crate::conductor::{Conductor, Message};
use crate::desktop::{Desktop, WindowPlan};
use crate::imagery::Imagery;
use crate::outlets::{Outlet, Preview, Projectors};
use crate::show::Show;

pub(super) fn run(args: &RunArgs) -> Result<()> {
    let site = args.scene.load()?;
    let listener = perigon_service::listen(args.listen.unwrap_or(site.listen))?;
    let imagery = Imagery::for_show(&site, args.state_dir().as_deref())?;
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
    let (sender, messages) = channel();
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
    let server = api::serve(listener, status.clone());
    services.spawn(async { server.await.inspect_err(|error| tracing::error!("{error:#}")) });

    let show = move |mut surfaces: Vec<Surface>| {
        let outlet: Box<dyn Outlet> = match surfaces.pop_if(|_| is_preview) {
            Some(surface) => Box::new(Preview::new(&site, &graphics, &imagery, surface)?),
            None => Box::new(Projectors::new(&site, &graphics, &imagery, surfaces)?),
        };
        let show = Show::new(Panorama { span: outlet.span(), ..home });
        Conductor { show, imagery, messages, status, frame_rate: site.wall.frame_rate }.run(outlet)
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
