//! The projectors: what draws them, and the calibration that they have just now.

mod editor;
mod mending;
mod patterns;
mod stations;

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;
use parking_lot::Mutex;
use perigon_calibration::{Calibration, Record, Rig, Store};
use perigon_config::Site;

pub(crate) use self::editor::Editor;
pub(crate) use self::mending::{GpuReport, Mending};
pub(crate) use self::patterns::{Pattern, TestCard};
pub(crate) use self::stations::{GpuPlan, reaching};
use crate::curation::Watched;

const LOOK_EVERY: Duration = Duration::from_millis(200);

/// One for each of the site's projectors, in order.
pub(crate) type Calibrations = Vec<Arc<Calibration>>;

/// As they were last saved.
pub(crate) fn calibrations(site: &Site) -> Result<Calibrations> {
    let (rig, record) = load(site)?;
    Ok(worked_out(&rig, &record))
}

/// The one way from what is known of the projectors to what they draw with.
fn worked_out(rig: &Rig, record: &Record) -> Calibrations {
    rig.calibrations(record).into_iter().map(Arc::new).collect()
}

pub(crate) fn load(site: &Site) -> Result<(Rig, Record)> {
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
pub(crate) struct Look {
    pub calibrations: Calibrations,
    /// In place of the Earth.
    pub card: Option<TestCard>,
}

/// Stands between the console and the frames. A change takes a moment to work out, and meanwhile
/// the frames go on with the look that they had.
pub(crate) struct Calibrator {
    editor: Mutex<Editor>,
    look: Mutex<Look>,
}

impl Calibrator {
    /// Also watches for calibrations that others save, and for changes to the files that the site names.
    pub(crate) fn start(site: &Site) -> Result<Arc<Self>> {
        let files = site.projectors.iter().flat_map(|projector| {
            projector.warp.iter().map(|warp| &warp.file).chain(&projector.blend)
        });
        let mut files: Vec<_> = files.cloned().map(Watched::new).collect();
        let mut editor = Editor::new(site)?;
        let calibrator =
            Arc::new(Self { look: Mutex::new(editor.look()), editor: Mutex::new(editor) });
        let watcher = Arc::downgrade(&calibrator);
        std::thread::Builder::new().name("calibration".to_owned()).spawn(move || {
            while let Some(calibrator) = Weak::upgrade(&watcher) {
                let were_saved = Watched::was_any_saved(&mut files);
                calibrator.edit(|editor| editor.refresh(were_saved, Instant::now()));
                drop(calibrator);
                std::thread::sleep(LOOK_EVERY);
            }
        })?;
        Ok(calibrator)
    }

    pub(crate) fn look(&self) -> Look {
        self.look.lock().clone()
    }

    /// Returns once the next frame will show the change.
    pub(crate) fn edit<T>(&self, change: impl FnOnce(&mut Editor) -> T) -> T {
        let mut editor = self.editor.lock();
        let (outcome, look) = (change(&mut editor), editor.look());
        *self.look.lock() = look;
        outcome
    }
}
