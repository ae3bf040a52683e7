//! The memory in use over a long flight.

use anyhow::{Context, Result};
use perigon_imagery::DECODED_BYTES;
use serde_json::{Value, json};

use super::harness::Bench;

const INTERVALS: usize = 10;
pub(super) const MIB: u64 = 1 << 20;

pub(super) fn measure(bench: &mut Bench, seconds: f64) -> Result<(Value, String)> {
    let mut process_mib = [0; INTERVALS];
    let mut gpu_mib = [0; INTERVALS];
    bench.fly(seconds, |time_s, sample| {
        let interval = ((time_s / seconds * INTERVALS as f64) as usize).min(INTERVALS - 1);
        let largest_gpu = sample.gpus.iter().map(|gpu| gpu.memory_bytes).max().unwrap_or(0);
        gpu_mib[interval] = gpu_mib[interval].max(largest_gpu / MIB);
        process_mib[interval] = process_mib[interval].max(resident_bytes()? / MIB);
        Ok(())
    })?;
    let json = json!({
        "seconds": seconds,
        "process_mib": process_mib,
        "gpu_mib": gpu_mib,
        "adapter": bench.adapter_name(),
    });
    let text = format!(
        "{}, the peak in each tenth of {seconds} s, in MiB\n\
         \x20 process      {process_mib:5?}\n\
         \x20 largest GPU  {gpu_mib:5?}\n\
         The process keeps up to {} MiB of decoded tiles. On a software adapter it also holds the \
         GPUs' memory.",
        bench.adapter_name(),
        DECODED_BYTES / MIB
    );
    Ok((json, text))
}

pub(super) fn resident_bytes() -> Result<u64> {
    let status = std::fs::read_to_string("/proc/self/status")?;
    let kib = status.lines().find_map(|line| {
        line.strip_prefix("VmRSS:")?.trim().strip_suffix(" kB")?.parse::<u64>().ok()
    });
    Ok(kib.context("the system does not say how much memory is in use")? << 10)
}
