//! The calibration that is being worked on, with its undo, and the pattern that is up.

use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use perigon_calibration::{Adjustment, Record, Rig, Store, Version};
use perigon_config::Site;

use crate::patterns::{RigPattern, RigState};
use crate::saved::{Calibrations, calibrations_of};

const MAX_UNDO_STEPS: usize = 500;

/// The calibration that is being worked on, with its undo, and the pattern that is up.
pub struct CalibrationEditor {
    /// The site as the show began with it.
    pub site: Site,
    /// The projectors and their warp files.
    pub rig: Rig,
    /// The record that is on the wall, saved or not.
    pub draft: Record,
    /// The pattern that is up.
    pub pattern: Option<RigPattern>,
    store: Option<Store>,
    /// The number of the newest file that has been seen.
    newest: Option<u32>,
    /// The record of the last file that could be read.
    saved: Record,
    undo_stack: Vec<Record>,
    redo_stack: Vec<Record>,
    /// The gesture that the last change was a fraction of.
    gesture: Option<u64>,
    pattern_ends: Instant,
    /// The calibrations that `draft` gives; `None` when they are out of date.
    calibrations: Option<Calibrations>,
    /// `calibrations` with the pattern applied; `None` when that is out of date.
    state: Option<RigState>,
}

impl CalibrationEditor {
    /// If the newest calibration cannot be read, the show starts with the one before it.
    pub(crate) fn new(site: &Site) -> Result<Self> {
        let store = site.calibrations.clone().map(Store::new);
        let numbers = store.as_ref().map(Store::numbers).unwrap_or_default();
        let read = |&number: &u32| {
            store.as_ref()?.read(number).inspect_err(|error| tracing::warn!("{error}")).ok()
        };
        let saved = numbers.iter().find_map(read).unwrap_or_default();
        Ok(Self {
            site: site.clone(),
            rig: Rig::new(site)?,
            draft: saved.clone(),
            pattern: None,
            newest: numbers.first().copied(),
            store,
            saved,
            undo_stack: Vec::new(),
            redo_stack: Vec::new(),
            gesture: None,
            pattern_ends: Instant::now(),
            calibrations: None,
            state: None,
        })
    }

    pub(crate) fn state(&mut self) -> RigState {
        let Self { rig, draft, pattern, calibrations, state, .. } = self;
        let calibrations = calibrations.get_or_insert_with(|| {
            *state = None;
            calibrations_of(rig, draft)
        });
        state.get_or_insert_with(|| RigPattern::apply(*pattern, calibrations)).clone()
    }

    /// Ends a pattern whose time is up, and takes in files that have been saved. A file that cannot
    /// be used leaves the wall as it is.
    pub(crate) fn refresh(&mut self, files_were_saved: bool, now: Instant) {
        if now > self.pattern_ends && self.pattern.is_some() {
            self.show(None);
        }
        if files_were_saved
            && let Ok(rig) = Rig::new(&self.site).inspect_err(|error| tracing::warn!("{error}"))
        {
            self.rig = rig;
            self.calibrations = None;
        }
        let Some(store) = &self.store else { return };
        let Some(&number) = store.numbers().first() else { return };
        if self.newest.replace(number) != Some(number)
            && let Ok(record) = store.read(number).inspect_err(|error| tracing::warn!("{error}"))
        {
            tracing::info!("calibration {number} is on the wall");
            self.saved = record.clone();
            self.replace(record, None);
        }
    }

    /// Puts a pattern up for its lifetime, or takes it down.
    pub fn show(&mut self, pattern: Option<RigPattern>) {
        self.pattern_ends = Instant::now() + pattern.map(RigPattern::lifetime).unwrap_or_default();
        self.pattern = pattern;
        self.state = None;
    }

    /// Replaces a projector's adjustment. Changes with the same `gesture`, such as the moves of one
    /// drag, are undone together.
    pub fn adjust(&mut self, id: &str, adjustment: Adjustment, gesture: Option<u64>) -> Result<()> {
        adjustment.check().map_err(|cause| anyhow!(cause))?;
        let mut draft = self.draft.clone();
        draft.set_adjustment(id, adjustment);
        self.replace(draft, gesture);
        self.show(self.pattern);
        Ok(())
    }

    fn replace(&mut self, draft: Record, gesture: Option<u64>) {
        if draft != self.draft {
            let before = std::mem::replace(&mut self.draft, draft);
            if gesture.is_none() || gesture != self.gesture {
                self.undo_stack.push(before);
            }
            self.undo_stack.drain(..self.undo_stack.len().saturating_sub(MAX_UNDO_STEPS));
            self.gesture = gesture;
            self.calibrations = None;
            self.redo_stack = Vec::new();
        }
    }

    /// Takes back the last change.
    pub fn undo(&mut self) -> Result<()> {
        self.step(true).context("there is nothing to undo")
    }

    /// Makes the last undone change again.
    pub fn redo(&mut self) -> Result<()> {
        self.step(false).context("there is nothing to redo")
    }

    fn step(&mut self, is_undo: bool) -> Option<()> {
        let (from, to) = if is_undo {
            (&mut self.undo_stack, &mut self.redo_stack)
        } else {
            (&mut self.redo_stack, &mut self.undo_stack)
        };
        to.push(std::mem::replace(&mut self.draft, from.pop()?));
        self.gesture = None;
        self.calibrations = None;
        Some(())
    }

    /// Whether there is a change to take back.
    pub fn can_undo(&self) -> bool {
        !self.undo_stack.is_empty()
    }

    /// Whether there is an undone change.
    pub fn can_redo(&self) -> bool {
        !self.redo_stack.is_empty()
    }

    /// Whether the wall shows something other than the last saved record.
    pub fn is_unsaved(&self) -> bool {
        self.draft != self.saved
    }

    /// The saved records, the newest first.
    pub fn history(&self) -> Vec<Version> {
        self.store.as_ref().map(Store::history).unwrap_or_default()
    }

    /// Stores the draft as the newest record.
    pub fn save(&mut self, note: &str) -> Result<()> {
        self.newest = Some(self.store()?.save(&self.draft, note)?);
        self.saved = self.draft.clone();
        self.gesture = None;
        Ok(())
    }

    /// Stores an earlier record as the newest.
    pub fn restore(&mut self, number: u32) -> Result<()> {
        self.replace(self.store()?.read(number)?, None);
        self.save(&format!("back to {number}"))
    }

    fn store(&self) -> Result<&Store> {
        self.store.as_ref().context(
            "a calibration is saved beside its site file, and this show was started without --site",
        )
    }
}
