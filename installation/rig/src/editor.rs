//! The calibration that is being worked on, with its undo, and the pattern that is up.

use std::time::Instant;

use anyhow::{Context, Result, anyhow};
use perigon_calibration::{Adjustment, Record, Rig, Store, Version};
use perigon_config::Site;

use super::{Calibrations, RigState, Pattern, worked_out};

const MAX_UNDONE: usize = 500;

pub struct CalibrationEditor {
    pub site: Site,
    pub rig: Rig,
    pub draft: Record,
    pub pattern: Option<Pattern>,
    store: Option<Store>,
    /// The newest file that has been seen, and the last one that could be read.
    newest: Option<u32>,
    saved: Record,
    undone: Vec<Record>,
    redone: Vec<Record>,
    /// The gesture that the last change was a part of.
    gesture: Option<u64>,
    pattern_ends: Instant,
    /// What `draft` gives, and that with the pattern. Each is `None` when it is out of date.
    calibrations: Option<Calibrations>,
    look: Option<RigState>,
}

impl CalibrationEditor {
    /// If the newest calibration cannot be read, the show starts with the one before it.
    pub(crate) fn new(site: &Site) -> Result<Self> {
        let store = site.calibrations.clone().map(Store::new);
        let numbers = store.iter().flat_map(Store::numbers).collect::<Vec<_>>();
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
            undone: Vec::new(),
            redone: Vec::new(),
            gesture: None,
            pattern_ends: Instant::now(),
            calibrations: None,
            look: None,
        })
    }

    pub(crate) fn look(&mut self) -> RigState {
        let Self { rig, draft, pattern, calibrations, look, .. } = self;
        let calibrations = calibrations.get_or_insert_with(|| {
            *look = None;
            worked_out(rig, draft)
        });
        look.get_or_insert_with(|| Pattern::look(*pattern, calibrations)).clone()
    }

    /// A file that cannot be used leaves the wall as it is.
    pub(crate) fn refresh(&mut self, files_were_saved: bool, now: Instant) {
        if now > self.pattern_ends && self.pattern.is_some() {
            self.show(None);
        }
        if let Some(Ok(rig)) = files_were_saved
            .then(|| Rig::new(&self.site).inspect_err(|error| tracing::warn!("{error}")))
        {
            (self.rig, self.calibrations) = (rig, None);
        }
        let Some((store, number)) =
            self.store.as_ref().and_then(|store| Some((store, *store.numbers().first()?)))
        else {
            return;
        };
        if self.newest.replace(number) != Some(number)
            && let Ok(record) = store.read(number).inspect_err(|error| tracing::warn!("{error}"))
        {
            tracing::info!("calibration {number} is on the wall");
            self.saved = record.clone();
            self.replace(record, None);
        }
    }

    pub fn show(&mut self, pattern: Option<Pattern>) {
        self.pattern_ends = Instant::now() + pattern.map(Pattern::lifetime).unwrap_or_default();
        (self.pattern, self.look) = (pattern, None);
    }

    /// Changes with the same `gesture`, such as the moves of one drag, are undone together.
    pub fn set_hand(&mut self, id: &str, hand: Adjustment, gesture: Option<u64>) -> Result<()> {
        hand.check().map_err(|cause| anyhow!(cause))?;
        let mut draft = self.draft.clone();
        draft.set_hand(id, hand);
        self.replace(draft, gesture);
        self.show(self.pattern);
        Ok(())
    }

    fn replace(&mut self, draft: Record, gesture: Option<u64>) {
        if draft != self.draft {
            let before = std::mem::replace(&mut self.draft, draft);
            self.undone.extend((gesture.is_none() || gesture != self.gesture).then_some(before));
            self.undone.drain(..self.undone.len().saturating_sub(MAX_UNDONE));
            (self.gesture, self.calibrations, self.redone) = (gesture, None, Vec::new());
        }
    }

    pub fn undo(&mut self) -> Result<()> {
        self.step(true).context("there is nothing to undo")
    }

    pub fn redo(&mut self) -> Result<()> {
        self.step(false).context("there is nothing to redo")
    }

    fn step(&mut self, is_undo: bool) -> Option<()> {
        let (from, to) = if is_undo {
            (&mut self.undone, &mut self.redone)
        } else {
            (&mut self.redone, &mut self.undone)
        };
        to.push(std::mem::replace(&mut self.draft, from.pop()?));
        (self.gesture, self.calibrations) = (None, None);
        Some(())
    }

    pub fn can_undo(&self) -> bool {
        !self.undone.is_empty()
    }

    pub fn can_redo(&self) -> bool {
        !self.redone.is_empty()
    }

    pub fn is_unsaved(&self) -> bool {
        self.draft != self.saved
    }

    pub fn history(&self) -> Vec<Version> {
        self.store.iter().flat_map(Store::history).collect()
    }

    pub fn save(&mut self, note: &str) -> Result<()> {
        self.newest = Some(self.store()?.save(&self.draft, note)?);
        (self.saved, self.gesture) = (self.draft.clone(), None);
        Ok(())
    }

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
