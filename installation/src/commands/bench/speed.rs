//! How long a frame takes, beside the floor and two passes, and what it costs the CPU.

use std::time::{Duration, Instant};

use anyhow::{Result, ensure};
use perigon_geometry::{LatLon, View};
use perigon_renderer::Method;
use serde_json::{Value, json};

use super::Bench;

const METHODS: [Method; 4] = [Method::OnePass, Method::Bare, Method::Floor, Method::TwoPasses];
/// A street, a region and the continents.
const NEARS_M: [f64; 3] = [300.0, 50_000.0, 4_000_000.0];
const TIME_A_VIEW: Duration = Duration::from_secs(6);
const MOST_ROUNDS_A_VIEW: u32 = 200;
const FLIGHT_S: f64 = 6.0;

pub(super) fn measure(bench: &mut Bench) -> Result<(Value, String)> {
    let view =
        |near_m, heading_deg| View { centre: LatLon::new(40.779, -73.963), near_m, heading_deg };
    // Compiling the shaders is not part of any frame.
    for method in METHODS {
        bench.draw(view(NEARS_M[2], 0.0), method)?;
    }
    let mut cpu_ms = Vec::new();
    bench.fly(FLIGHT_S, |_, sample| {
        cpu_ms.push(sample.cpu_ms);
        Ok(())
    })?;

    let mut times_ms = [const { Vec::new() }; METHODS.len()];
    for near_m in NEARS_M {
        wait_until_sharp(bench, view(near_m, 0.0))?;
        // The methods take turns, so that whatever disturbs the machine disturbs them alike. The
        // view creeps, so that each frame has to find its tiles again.
        let began = Instant::now();
        for round in
            (0..MOST_ROUNDS_A_VIEW).take_while(|&round| round == 0 || began.elapsed() < TIME_A_VIEW)
        {
            for (turn, (method, times_ms)) in (0..).zip(METHODS.into_iter().zip(&mut times_ms)) {
                times_ms.push(
                    bench
                        .draw(view(near_m, f64::from(4 * round + turn) * 1e-3), method)?
                        .elapsed_ms,
                );
            }
        }
    }

    let frames = times_ms[0].len();
    let [frame_ms, bare_ms, floor_ms, two_pass_ms] = times_ms.map(|times| percentile(times, 0.5));
    let [cpu_frame_ms, cpu_frame_p99_ms] = [0.5, 0.99].map(|part| percentile(cpu_ms.clone(), part));
    let json = json!({
        "frame_ms": frame_ms, "bare_ms": bare_ms, "floor_ms": floor_ms, "two_pass_ms": two_pass_ms,
        "cpu_frame_ms": cpu_frame_ms, "cpu_frame_p99_ms": cpu_frame_p99_ms, "frames": frames, "adapter": bench.adapter,
    });
    let text = format!(
        "{}, all outputs, medians of {frames} frames\n\
         \x20 frame       {frame_ms:8.2} ms   {:.2} times the floor\n\
         \x20 bare        {bare_ms:8.2} ms   {:.2} times the floor, without labels, markers and cursor\n\
         \x20 floor       {floor_ms:8.2} ms\n\
         \x20 two passes  {two_pass_ms:8.2} ms   {:.2} times the frame\n\
         \x20 CPU         {cpu_frame_ms:8.2} ms   a frame of a fast flight, all threads; {cpu_frame_p99_ms:.2} ms at the 99th percentile",
        bench.adapter,
        frame_ms / floor_ms,
        bare_ms / floor_ms,
        two_pass_ms / frame_ms,
    );
    Ok((json, text))
}

fn wait_until_sharp(bench: &mut Bench, view: View) -> Result<()> {
    let began = Instant::now();
    while !bench
        .draw(view, Method::WithoutRasterising)?
        .gpus
        .iter()
        .all(|gpu| gpu.progress.is_sharp)
    {
        ensure!(
            began.elapsed() < Duration::from_secs(120),
            "the benchmark's tiles did not load within two minutes"
        );
        std::thread::sleep(Duration::from_millis(15));
    }
    Ok(())
}

pub(super) fn percentile(mut values: Vec<f64>, part: f64) -> f64 {
    values.sort_by(f64::total_cmp);
    values[((values.len() - 1) as f64 * part).round() as usize]
}
