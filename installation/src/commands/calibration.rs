//! `perigon calibration`: the saved calibrations, and handing them to other tools.

use std::time::{Duration, UNIX_EPOCH};

use anyhow::{Context, Result};
use perigon_calibration::{Store, Version};
use perigon_service::{print, save};

use crate::cli::{CalibrationArgs, CalibrationCommand};

pub(super) fn calibration(args: &CalibrationArgs) -> Result<()> {
    let site = args.site.load()?;
    let store = || {
        site.calibrations
            .clone()
            .map(Store::new)
            .context("calibrations lie beside a site file; name it with --site")
    };
    match &args.command {
        CalibrationCommand::History => {
            let line = |version: &Version| {
                let saved = httpdate::fmt_http_date(
                    UNIX_EPOCH + Duration::from_secs(version.saved_s.min(1 << 36)),
                );
                format!("{:4}  {saved}  {}", version.number, version.note.escape_debug())
            };
            let lines: Vec<_> = store()?.history().iter().map(line).collect();
            print(if lines.is_empty() {
                "Nothing has been saved.".to_owned()
            } else {
                lines.join("\n")
            })
        }
        CalibrationCommand::Restore { number } => {
            let store = store()?;
            print(format!(
                "Calibration {number} is back, as number {}.",
                store.save(&store.read(*number)?, &format!("back to {number}"))?
            ))
        }
        CalibrationCommand::Export { mpcdi, bourke } => {
            let (rig, record) = perigon_rig::load_rig(&site)?;
            if let Some(file) = mpcdi {
                save(file, &rig.to_mpcdi(&record)?)?;
            }
            let Some(folder) = bourke else { return Ok(()) };
            std::fs::create_dir_all(folder)
                .with_context(|| format!("cannot make {}", folder.display()))?;
            site.projectors.iter().zip(rig.to_bourke(&record)).try_for_each(|(projector, mesh)| {
                save(&folder.join(format!("{}.data", projector.id)), mesh)
            })
        }
    }
}
