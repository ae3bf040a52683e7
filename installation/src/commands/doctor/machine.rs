//! The checks of this machine: its GPUs, displays, disks and programs.

use std::path::Path;
use std::process::{Command, Stdio};

use perigon_config::Site;
use perigon_imagery::Imagery;
use perigon_renderer::Graphics;
use perigon_rig::{GpuPlan, load_calibrations};
use perigon_supervisor::probes;

use super::findings::{Findings, Severity, error_as_text};
use crate::cli::DoctorArgs;
use crate::desktop::{Screens, WindowPlan};

pub(super) fn check_gpus(findings: &mut Findings, site: &Site) {
    let parts = || anyhow::Ok((Graphics::new()?, Imagery::for_still(&[])?));
    let (graphics, imagery) = match error_as_text(parts()) {
        Ok(parts) => parts,
        Err(cause) => return findings.add_condition("GPUs", Err(cause)),
    };
    for plan in GpuPlan::all(site, load_calibrations(site).unwrap_or_default(), Vec::new()) {
        let part = format!("GPU {}", plan.number);
        match error_as_text(plan.open(&graphics, imagery.supply())) {
            Ok((_, adapter)) if adapter.is_software() => {
                let text = format!(
                    "{} draws on the CPU, which is too slow for a wall. Install the GPU's \
                         Vulkan driver, and join the group `render`",
                    adapter.name()
                );
                findings.add(&part, Severity::Warning, text)
            }
            opened => findings.add_condition(
                &part,
                opened.map(|(_, adapter)| format!("draws {} on {}", plan.ids, adapter.name())),
            ),
        }
    }
}

pub(super) fn check_displays(findings: &mut Findings, site: &Site) {
    let plans =
        match Screens::query().map(|screens| WindowPlan::projectors(&site.projectors, &screens)) {
            Ok(Ok(plans)) => plans,
            Ok(Err(error)) => return findings.add_condition("displays", error_as_text(Err(error))),
            Err(why) => {
                return findings.add(
                    "displays",
                    Severity::Warning,
                    format!("{why}. Start the X server, or set DISPLAY"),
                );
            }
        };
    for (plan, projector) in plans.iter().zip(&site.projectors) {
        let part = format!("output {}", projector.id);
        match plan.size_warning(projector) {
            Some(warning) => findings.add(
                &part,
                Severity::Warning,
                warning + ". Change the monitor's mode, or `pixels`",
            ),
            None => findings.add_condition(
                &part,
                plan.absence
                    .clone()
                    .map_or(Ok(format!("has its place at {:?}", plan.position)), Err),
            ),
        }
    }
}

pub(super) fn check_disks(findings: &mut Findings, args: &DoctorArgs) {
    let site_folder = args.site.site.as_ref().map(|file| file.with_file_name(""));
    for (part, folder) in
        [("state folder", args.server.state_dir()), ("site's folder", site_folder)]
    {
        let Some(folder) = folder.map(|folder| Path::new(".").join(folder)) else { continue };
        let existing = folder.ancestors().find(|folder| folder.exists()).unwrap_or(&folder);
        let written = tempfile::tempfile_in(existing).map_err(|error| {
            format!("cannot write in {}: {error}. Give it to the show's user", existing.display())
        });
        findings.add_condition(
            part,
            probes::disk(existing).and_then(|free_space| written.map(|_| free_space)),
        );
    }
}

pub(super) fn check_programs(findings: &mut Findings) {
    for (program, flag, purpose, package) in [
        ("ffmpeg", "-version", "sounds, films and video webcams", "ffmpeg"),
        ("aplay", "--version", "sound", "alsa-utils"),
    ] {
        match Command::new(program).arg(flag).stdout(Stdio::null()).status() {
            Ok(_) => findings.add(program, Severity::Ok, "is installed"),
            Err(_) => findings.add(
                program,
                Severity::Warning,
                format!("is needed for {purpose}; on Debian, `apt install {package}`"),
            ),
        }
    }
}
