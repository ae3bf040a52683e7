//! The calibration of a running show.

use std::sync::{Arc, Weak};
use std::time::{Duration, Instant};

use anyhow::Result;
use parking_lot::Mutex;
use perigon_config::Site;
use perigon_content::WatchedFile;

use crate::editor::CalibrationEditor;
use crate::patterns::RigState;

const POLL_EVERY: Duration = Duration::from_millis(200);

/// Stands between the console and the frames. A change takes a moment to work out, and meanwhile
/// the frames go on with the state that they had.
pub struct Calibrator {
    editor: Mutex<CalibrationEditor>,
    state: Mutex<RigState>,
}

impl Calibrator {
    /// Loads the site's calibration, and starts a thread that watches for calibrations that others
    /// save and for changes to the files that the site names.
    pub fn start(site: &Site) -> Result<Arc<Self>> {
        let files = site.projectors.iter().flat_map(|projector| {
            projector.warp.iter().map(|warp| &warp.file).chain(&projector.blend)
        });
        let mut files: Vec<_> = files.cloned().map(WatchedFile::new).collect();
        let mut editor = CalibrationEditor::new(site)?;
        let calibrator =
            Arc::new(Self { state: Mutex::new(editor.state()), editor: Mutex::new(editor) });
        let watcher = Arc::downgrade(&calibrator);
        std::thread::Builder::new().name("calibration".to_owned()).spawn(move || {
            while let Some(calibrator) = Weak::upgrade(&watcher) {
                let were_saved = WatchedFile::was_any_saved(&mut files);
                calibrator.edit(|editor| editor.refresh(were_saved, Instant::now()));
                drop(calibrator);
                std::thread::sleep(POLL_EVERY);
            }
        })?;
        Ok(calibrator)
    }

    /// What the projectors are to show now. This never waits for an edit.
    pub fn state(&self) -> RigState {
        self.state.lock().clone()
    }

    /// Changes the calibration or the pattern, and returns once the next frame will show the
    /// change.
    pub fn edit<T>(&self, change: impl FnOnce(&mut CalibrationEditor) -> T) -> T {
        let mut editor = self.editor.lock();
        let outcome = change(&mut editor);
        let state = editor.state();
        *self.state.lock() = state;
        outcome
    }
}
