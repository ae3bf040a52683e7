//! The projectors: what draws them, and the calibration that they have just now.

mod editor;
mod mending;
mod patterns;
mod workers;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;
use parking_lot::Mutex;
use perigon_calibration::{Calibration, Record, Rig, Store};
use perigon_config::Site;

pub use self::editor::CalibrationEditor;
pub use self::mending::{GpuReport, RecoveringWorker};
pub use self::patterns::{Pattern, TestCard};
pub use self::workers::{GpuPlan, reaching};
use crate::curation::WatchedFile;

const LOOK_EVERY: Duration = Duration::from_millis(200);

/// One for each of the site's projectors, in order.
pub type Calibrations = Vec<Arc<Calibration>>;

/// As they were last saved.
pub fn calibrations(site: &Site) -> Result<Calibrations> {
    let (rig, record) = load(site)?;
    Ok(worked_out(&rig, &record))
}

/// The one way from what is known of the projectors to what they draw with.
fn worked_out(rig: &Rig, record: &Record) -> Calibrations {
    rig.calibrations(record).into_iter().map(Arc::new).collect()
}

pub fn load(site: &Site) -> Result<(Rig, Record)> {
    Ok((
        Rig::new(site)?,
        site.calibrations
            .clone()
            .map(|folder| Store::new(folder).current())
            .transpose()?
            .unwrap_or_default(),
    ))
}

/// What the projectors are to show.
#[derive(Clone)]
pub struct RigState {
    pub calibrations: Calibrations,
    /// In place of the Earth.
    pub card: Option<TestCard>,
}

/// Stands between the console and the frames. A change takes a moment to work out, and meanwhile
/// the frames go on with the look that they had.
pub struct Calibrator {
    editor: Mutex<CalibrationEditor>,
    look: Mutex<RigState>,
}

impl Calibrator {
    /// Also watches for calibrations that others save, and for changes to the files that the site names.
    pub fn start(site: &Site) -> Result<Arc<Self>> {
        let files = site.projectors.iter().flat_map(|projector| {
            projector.warp.iter().map(|warp| &warp.file).chain(&projector.blend)
        });
        let mut files: Vec<_> = files.cloned().map(WatchedFile::new).collect();
        let mut editor = CalibrationEditor::new(site)?;
        let calibrator =
            Arc::new(Self { look: Mutex::new(editor.look()), editor: Mutex::new(editor) });
        let watcher = Arc::downgrade(&calibrator);
        std::thread::Builder::new().name("calibration".to_owned()).spawn(move || {
            while let Some(calibrator) = Weak::upgrade(&watcher) {
                let were_saved = WatchedFile::was_any_saved(&mut files);
                calibrator.edit(|editor| editor.refresh(were_saved, Instant::now()));
                drop(calibrator);
                std::thread::sleep(LOOK_EVERY);
            }
        })?;
        Ok(calibrator)
    }

    pub fn look(&self) -> RigState {
        self.look.lock().clone()
    }

    /// Returns once the next frame will show the change.
    pub fn edit<T>(&self, change: impl FnOnce(&mut CalibrationEditor) -> T) -> T {
        let mut editor = self.editor.lock();
        let (outcome, look) = (change(&mut editor), editor.look());
        *self.look.lock() = look;
        outcome
    }
}
