//! `perigon doctor`: what `check` cannot know, since it takes this machine and its neighbours.

use std::net::SocketAddr;
use std::path::Path;
use std::process::{Command, Stdio};
use std::time::Duration;

use anyhow::{Result, ensure};
use perigon_config::{Input, Site};
use perigon_content::LoadedContent;
use perigon_exhibits::ExhibitTable;
use perigon_imagery::Imagery;
use perigon_renderer::Graphics;
use perigon_rig::{GpuPlan, load_calibrations, load_rig};
use perigon_service::{from_here, http_client, print};
use perigon_supervisor::probes::{self, Tracker};
use perigon_supervisor::{Condition, pjlink};
use serde::Serialize;
use serde_json::json;

use crate::cli::DoctorArgs;
use crate::desktop::{Screens, WindowPlan};

#[derive(Clone, Copy, PartialEq, Serialize)]
#[serde(rename_all = "lowercase")]
enum Verdict {
    Ok,
    /// The show runs, but not as well as it might.
    Warning,
    Failure,
}

#[derive(Serialize)]
struct Finding {
    part: String,
    verdict: Verdict,
    text: String,
}

#[derive(Default)]
struct Findings(Vec<Finding>);

pub(super) fn doctor(args: &DoctorArgs, exhibits: &ExhibitTable) -> Result<()> {
    let mut found = Findings::default();
    let loaded = args.site.load();
    let site = loaded.as_ref().cloned().unwrap_or_default();
    let checked = loaded.and_then(|site| {
        load_rig(&site)
            .and(LoadedContent::read(&site, args.site.content_files(exhibits))?.without_mistakes())
    });
    found.note("site", plainly(checked.map(|_| "has no mistakes".to_owned())));
    found.gpus(&site);
    found.displays(&site);
    found.disks(args);
    found.programs();
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    for layer in site.layers.chunks(1) {
        let condition = plainly(Imagery::for_still(layer))
            .and_then(|imagery| runtime.block_on(imagery_condition(&imagery)));
        found.note(&format!("imagery {}", layer[0].name), condition);
    }
    runtime.block_on(async {
        found.ports(&site, args.server.address(&site)).await;
        found.projectors(&site).await;
        found.cameras(&site).await
    })?;

    let failures = found.0.iter().filter(|finding| finding.verdict == Verdict::Failure).count();
    if args.json {
        print(json!({ "findings": found.0 }))?;
    } else {
        for Finding { part, verdict, text } in &found.0 {
            print(format_args!(
                "{:9}{part}: {}",
                ["ok", "warning", "FAILED"][*verdict as usize],
                text.replace('\n', "\n         ")
            ))?;
        }
    }
    ensure!(failures == 0, "{failures} of {} checks failed", found.0.len());
    Ok(())
}

fn plainly<T>(outcome: Result<T>) -> Result<T, String> {
    outcome.map_err(|error| format!("{error:#}"))
}

/// Asks for one tile, which the source need not have.
async fn imagery_condition(imagery: &Imagery) -> Condition {
    let source = &imagery.sources()[0];
    source.describe().await;
    if let Some(trouble) = source.trouble().await {
        return Err(trouble);
    }
    let coverage = source.coverage().get();
    let [west, _, _, north] = coverage.bounds.edges();
    let tile = perigon_geometry::TileId::containing(
        perigon_geometry::LatLon::new(north - 1e-6, west + 1e-6).into(),
        *coverage.levels.start(),
    );
    let answer = source.fetch(tile, perigon_tile_cache::Urgency::InView).await;
    answer
        .map(|_| {
            format!("answers, for levels {} to {}", coverage.levels.start(), coverage.levels.end())
        })
        .map_err(|error| format!("a tile {error}. Check its address and the network"))
}

impl Findings {
    fn add(&mut self, part: &str, verdict: Verdict, text: impl Into<String>) {
        self.0.push(Finding { part: part.to_owned(), verdict, text: text.into() });
    }

    fn note(&mut self, part: &str, condition: Condition) {
        self.add(
            part,
            if condition.is_ok() { Verdict::Ok } else { Verdict::Failure },
            condition.unwrap_or_else(|trouble| trouble),
        );
    }

    fn gpus(&mut self, site: &Site) {
        let parts = || anyhow::Ok((Graphics::new()?, Imagery::for_still(&[])?));
        let (graphics, imagery) = match plainly(parts()) {
            Ok(parts) => parts,
            Err(cause) => return self.note("GPUs", Err(cause)),
        };
        for plan in GpuPlan::all(site, load_calibrations(site).unwrap_or_default(), Vec::new()) {
            let part = format!("GPU {}", plan.number);
            match plainly(plan.open(&graphics, imagery.supply())) {
                Ok((_, adapter)) if adapter.is_software() => {
                    let text = format!(
                        "{} draws on the CPU, which is too slow for a wall. Install the GPU's \
                         Vulkan driver, and join the group `render`",
                        adapter.name()
                    );
                    self.add(&part, Verdict::Warning, text)
                }
                opened => self.note(
                    &part,
                    opened.map(|(_, adapter)| format!("draws {} on {}", plan.ids, adapter.name())),
                ),
            }
        }
    }

    fn displays(&mut self, site: &Site) {
        let plans = match Screens::query()
            .map(|screens| WindowPlan::projectors(&site.projectors, &screens))
        {
            Ok(Ok(plans)) => plans,
            Ok(Err(error)) => return self.note("displays", plainly(Err(error))),
            Err(why) => {
                return self.add(
                    "displays",
                    Verdict::Warning,
                    format!("{why}. Start the X server, or set DISPLAY"),
                );
            }
        };
        for (plan, projector) in plans.iter().zip(&site.projectors) {
            let part = format!("output {}", projector.id);
            match plan.doubt(projector) {
                Some(doubt) => self.add(
                    &part,
                    Verdict::Warning,
                    doubt + ". Change the monitor's mode, or `pixels`",
                ),
                None => self.note(
                    &part,
                    plan.absence
                        .clone()
                        .map_or(Ok(format!("has its place at {:?}", plan.position)), Err),
                ),
            }
        }
    }

    fn disks(&mut self, args: &DoctorArgs) {
        let site_folder = args.site.site.as_ref().map(|file| file.with_file_name(""));
        for (part, folder) in
            [("state folder", args.server.state_dir()), ("site's folder", site_folder)]
        {
            let Some(folder) = folder.map(|folder| Path::new(".").join(folder)) else { continue };
            let existing = folder.ancestors().find(|folder| folder.exists()).unwrap_or(&folder);
            let written = tempfile::tempfile_in(existing).map_err(|error| {
                format!(
                    "cannot write in {}: {error}. Give it to the show's user",
                    existing.display()
                )
            });
            self.note(part, probes::disk(existing).and_then(|room| written.map(|_| room)));
        }
    }

    fn programs(&mut self) {
        for (program, flag, purpose, package) in [
            ("ffmpeg", "-version", "sounds, films and video webcams", "ffmpeg"),
            ("aplay", "--version", "sound", "alsa-utils"),
        ] {
            match Command::new(program).arg(flag).stdout(Stdio::null()).status() {
                Ok(_) => self.add(program, Verdict::Ok, "is installed"),
                Err(_) => self.add(
                    program,
                    Verdict::Warning,
                    format!("is needed for {purpose}; on Debian, `apt install {package}`"),
                ),
            }
        }
    }

    async fn ports(&mut self, site: &Site, http: SocketAddr) {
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
            let condition = plainly(bound).map(|()| format!("{address} is free"));
            self.note(
                part,
                condition.or_else(|cause| {
                    is_running
                        .then(|| format!("{address} is taken, and the show is running"))
                        .ok_or(cause)
                }),
            );
        }
    }

    async fn projectors(&mut self, site: &Site) {
        let linked = site
            .projectors
            .iter()
            .filter_map(|projector| Some((&projector.id, projector.pjlink.as_ref()?)));
        for (id, reading) in futures_util::future::join_all(
            linked.map(async |(id, link)| (id, pjlink::query(link, None).await)),
        )
        .await
        {
            let cure =
                if reading.is_err() { ". Check its network and PJLink settings" } else { "" };
            self.note(
                &format!("projector {id}"),
                pjlink::condition(&reading).map_err(|trouble| trouble + cure),
            );
        }
    }

    async fn cameras(&mut self, site: &Site) -> Result<()> {
        if let Some(address) = site.tracker.listen {
            match Tracker::at(address)?.cameras().await {
                Ok(cameras) => {
                    cameras
                        .into_iter()
                        .for_each(|(id, condition)| self.note(&format!("camera {id}"), condition));
                    return Ok(());
                }
                Err(trouble) => {
                    self.note("tracker", Err(format!("{trouble}. Start perigon-tracker")))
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
                self.add(&part, Verdict::Warning, text);
            } else {
                let opened = std::fs::File::open(&device).map_err(|error| {
                    format!("cannot open {device}: {error}. Plug it in, and join the group `video`")
                });
                self.note(&part, opened.map(|_| format!("{device} can be opened")));
            }
        }
        Ok(())
    }
}
