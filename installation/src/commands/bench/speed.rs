//! How long a frame takes, beside the floor and two passes, and what it costs the CPU.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use perigon_geometry::{LatLon, Quality, Sector, View};
use perigon_renderer::bench::Method;
use serde::Serialize;
use serde_json::Value;

use super::harness::{Bench, Sample, percentile};
use super::memory::{MIB, resident_bytes};
use super::texels;
use super::verdict::Verdict;

/// The last is left out in `fast`, where it is the same as the first.
const METHODS: [Method; 6] =
    [Method::OnePass, Method::Bare, Method::Floor, Method::Copy, Method::TwoPasses, Method::Fast];
const VIEWS: [(&str, f64); 3] = [("street", 300.0), ("region", 50e3), ("continents", 4000e3)];
const TIME_A_VIEW: Duration = Duration::from_secs(6);
const MAX_ROUNDS_A_VIEW: u32 = 200;
const FLIGHT_S: f64 = 6.0;
/// The frames drawn before timing begins: more than a GPU has pipelines, of which it compiles one a
/// frame.
const WARM_UP_FRAMES: u32 = 30;

/// A frame by each of the [`METHODS`].
type Round = Vec<Sample>;

/// What `perigon bench` reports. docs/commands.md explains each figure.
#[derive(Serialize)]
struct Figures {
    adapter: String,
    quality: &'static str,
    megapixels: f64,
    timed_by: &'static str,
    frames: usize,
    #[serde(flatten)]
    times: Times,
    views: Vec<ViewFigures>,
    gpu_ms: Option<f64>,
    sharpness: f64,
    cpu_frame_ms: f64,
    cpu_frame_p99_ms: f64,
    cpu_frame_most_ms: f64,
    cpu_with_uploads_p99_ms: f64,
    flight_tiles_a_second: f64,
    gpu_mib: u64,
    process_mib: u64,
    holds_frame_rate: bool,
    verdict: String,
}

#[derive(Serialize)]
struct ViewFigures {
    name: &'static str,
    #[serde(flatten)]
    times: Times,
    sprites: usize,
    fetches_a_pixel: f64,
    texel_bytes_a_pixel: f64,
}

#[derive(Serialize)]
struct Times {
    frame_ms: f64,
    bare_ms: f64,
    floor_ms: f64,
    copy_ms: f64,
    two_pass_ms: f64,
    fast_frame_ms: f64,
}

pub(super) fn measure(bench: &mut Bench) -> Result<(Value, String)> {
    let flight = fly(bench)?;
    let mut rounds = Vec::new();
    for (_, near_m) in VIEWS {
        rounds.push(take_turns(bench, near_m)?);
    }
    let compared = bench.draw(view(VIEWS[2].1, 0.0), Method::BothWays)?;

    // Devices that share an adapter wait for each other, which their own timestamps may leave out.
    let by_timestamps = compared.gpu_ms().is_some() && !bench.shares_an_adapter();
    let time_ms =
        |sample: &Sample| sample.gpu_ms().filter(|_| by_timestamps).unwrap_or(sample.elapsed_ms);
    let times = |rounds: &[Vec<Round>]| {
        let [frame_ms, bare_ms, floor_ms, copy_ms, two_pass_ms, fast_frame_ms] =
            std::array::from_fn(|method| {
                let samples =
                    rounds.iter().flatten().map(|round| round.get(method).unwrap_or(&round[0]));
                percentile(samples.map(time_ms), 0.5)
            });
        Times { frame_ms, bare_ms, floor_ms, copy_ms, two_pass_ms, fast_frame_ms }
    };
    let of_view = |(&(name, near_m), view_rounds): (_, &Vec<Round>)| {
        let pixel = Sector::whole_wall(bench.site.wall.pixels).pixel;
        let [fetches_a_pixel, texel_bytes_a_pixel] =
            texels::reads_a_pixel(&bench.panorama(view(near_m, 0.0)), pixel, bench.quality());
        let times = times(std::slice::from_ref(view_rounds));
        let sprites = view_rounds[view_rounds.len() - 1][0].sprites;
        ViewFigures { name, times, sprites, fetches_a_pixel, texel_bytes_a_pixel }
    };
    let cpu_ms = |fraction| percentile(flight.iter().map(|sample| sample.cpu_ms), fraction);
    let elapsed_ms =
        |rounds: &Vec<Round>| percentile(rounds.iter().map(|round| round[0].elapsed_ms), 0.5);
    let verdict = Verdict {
        frame_rate: bench.site.wall.frame_rate,
        needed_ms: percentile(rounds.iter().map(elapsed_ms), 1.0) + cpu_ms(0.99),
        is_software: bench.adapters.iter().any(|adapter| adapter.is_software()),
        shares_an_adapter: bench.shares_an_adapter(),
    };
    let gpu_ms: Option<Vec<_>> = rounds.iter().flatten().map(|round| round[0].gpu_ms()).collect();
    let uploads =
        |sample: &Sample| sample.gpus.iter().map(|gpu| gpu.tiles_uploaded as f64).sum::<f64>();
    let pixels = bench.site.projectors.iter().map(|projector| projector.pixels.map(f64::from));
    let figures = Figures {
        adapter: bench.adapter_name(),
        quality: bench.quality().name(),
        megapixels: pixels.map(|[width, height]| width * height / 1e6).sum(),
        timed_by: if by_timestamps { "timestamps" } else { "clock" },
        frames: rounds.iter().map(Vec::len).sum(),
        times: times(&rounds),
        views: VIEWS.iter().zip(&rounds).map(of_view).collect(),
        gpu_ms: gpu_ms.map(|all| percentile(all, 0.5)),
        sharpness: percentile(
            compared.readings.iter().filter_map(|reading| reading.sharpness),
            0.5,
        ),
        cpu_frame_ms: cpu_ms(0.5),
        cpu_frame_p99_ms: cpu_ms(0.99),
        cpu_frame_most_ms: cpu_ms(1.0),
        cpu_with_uploads_p99_ms: percentile(flight.iter().map(Sample::cpu_with_uploads_ms), 0.99),
        flight_tiles_a_second: (uploads(&flight[flight.len() - 1]) - uploads(&flight[0]))
            / FLIGHT_S,
        gpu_mib: compared.gpus.iter().map(|gpu| gpu.memory_bytes).sum::<u64>() / MIB,
        process_mib: resident_bytes()? / MIB,
        holds_frame_rate: verdict.holds(),
        verdict: verdict.text(),
    };
    Ok((serde_json::to_value(&figures)?, figures.text()))
}

fn view(near_m: f64, heading_deg: f64) -> View {
    View { centre: LatLon::new(40.779, -73.963), near_m, heading_deg }
}

/// Samples a flight that starts with none of its own tiles, but with its shaders, whose compiling
/// is part of no frame.
fn fly(bench: &mut Bench) -> Result<Vec<Sample>> {
    let far_off = view(VIEWS[2].1, 0.0);
    wait_until_sharp(bench, far_off)?;
    for _ in 0..WARM_UP_FRAMES {
        bench.draw(far_off, Method::WithoutRasterising)?;
    }
    let mut samples = Vec::new();
    bench.fly(FLIGHT_S, |_, sample| {
        samples.push(sample);
        Ok(())
    })?;
    Ok(samples)
}

/// The methods take turns, so that whatever disturbs the machine disturbs them alike. The view
/// creeps, so that each frame has to find its tiles again.
fn take_turns(bench: &mut Bench, near_m: f64) -> Result<Vec<Round>> {
    wait_until_sharp(bench, view(near_m, 0.0))?;
    let mut rounds = Vec::new();
    let methods = &METHODS[..METHODS.len() - usize::from(bench.quality() == Quality::Fast)];
    let mut heading_deg = 0.0;
    let began = Instant::now();
    for round in 0..=MAX_ROUNDS_A_VIEW {
        let mut samples = Round::new();
        for &method in methods {
            heading_deg += 1e-3;
            samples.push(bench.draw(view(near_m, heading_deg), method)?);
        }
        rounds.push(samples);
        if round > 0 && began.elapsed() > TIME_A_VIEW {
            break;
        }
    }
    // In the first round, the driver may have been compiling.
    Ok(rounds.split_off(1))
}

fn wait_until_sharp(bench: &mut Bench, view: View) -> Result<()> {
    let began = Instant::now();
    while !bench.draw(view, Method::WithoutRasterising)?.gpus.iter().all(|gpu| gpu.is_sharp) {
        ensure!(
            began.elapsed() < Duration::from_secs(120),
            "the benchmark's tiles did not load within two minutes"
        );
        std::thread::sleep(Duration::from_millis(15));
    }
    Ok(())
}

impl Sample {
    fn cpu_with_uploads_ms(&self) -> f64 {
        self.cpu_ms + self.readings.iter().map(|reading| reading.upload_cpu_ms).sum::<f64>()
    }

    /// The time of the slowest GPU, if all have timestamps.
    fn gpu_ms(&self) -> Option<f64> {
        self.readings.iter().try_fold(0.0, |slowest, reading| Some(reading.gpu_ms?.max(slowest)))
    }
}

impl Figures {
    fn text(&self) -> String {
        let Self { adapter, quality, megapixels, frames, timed_by, verdict, .. } = self;
        let Self { cpu_frame_ms, cpu_frame_p99_ms, gpu_mib, process_mib, .. } = self;
        let row =
            |name: &str,
             Times { frame_ms, bare_ms, floor_ms, copy_ms, two_pass_ms, .. }: &Times| {
                let of_floor = frame_ms / floor_ms;
                let of_frame = two_pass_ms / frame_ms;
                format!(
                    "  {name:11}{frame_ms:8.2}{bare_ms:8.2}{floor_ms:8.2}{copy_ms:8.2}{two_pass_ms:12.2}\
                 {of_floor:15.2}{of_frame:20.2}\n"
                )
            };
        let against_fast = if *quality == Quality::Fine.name() {
            let ratio = self.times.frame_ms / self.times.fast_frame_ms;
            format!("A frame takes {ratio:.2} times as long as in `fast`.\n")
        } else {
            String::new()
        };
        let views: String = self.views.iter().map(|view| row(view.name, &view.times)).collect();
        format!(
            "{adapter}\n{megapixels:.1} megapixels in `{quality}`; medians of {frames} frames in ms, by \
             {timed_by}\n\n\
             \x20               frame    bare   floor    copy  two passes  frame / floor  two passes / \
             frame\n\
             {views}{}\n{against_fast}\
             One pass shows the finest detail {:.2} times as strongly as two.\n\
             In a fast flight the CPU works {cpu_frame_ms:.2} ms on a frame, and \
             {cpu_frame_p99_ms:.2} ms at the 99th percentile; \
             with its upload threads, {:.2} ms.\n\
             The GPUs hold {gpu_mib} MiB, and the process {process_mib} MiB.\n\n{verdict}",
            row("all", &self.times),
            self.sharpness,
            self.cpu_with_uploads_p99_ms,
        )
    }
}
