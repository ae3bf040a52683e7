//! Visits a day, and what visitors chose. Only sums are kept: no times, and nothing of any person.

use std::collections::BTreeMap;
use std::path::PathBuf;
use std::time::{Duration, Instant};

use anyhow::Result;
use jiff::Timestamp;
use jiff::tz::TimeZone;
use parking_lot::Mutex;
use serde::{Deserialize, Serialize};

use crate::state_file::StateFile;

/// A button that is pressed after so long without one begins a new visit.
const VISIT_GAP: Duration = Duration::from_secs(45);
const MAX_PLACES_A_DAY: usize = 500;

/// One day's sums.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
pub struct Day {
    /// How many visits there were.
    pub visits: u64,
    /// How often each hotspot, destination and tour was chosen.
    pub places: BTreeMap<String, u64>,
}

#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
struct VisitLog {
    days: BTreeMap<String, Day>,
}

/// The count of visits, day by day.
pub struct Visits {
    zone: TimeZone,
    log: StateFile<VisitLog>,
    last_press: Mutex<Option<Instant>>,
}

impl Visits {
    pub(crate) fn new(zone: TimeZone, file: Option<PathBuf>) -> Self {
        Self { zone, log: StateFile::open(file), last_press: Mutex::default() }
    }

    /// Counts a visit, unless a button was pressed shortly before.
    pub fn note_press(&self, at: Instant) {
        if self
            .last_press
            .lock()
            .replace(at)
            .is_none_or(|last| at.saturating_duration_since(last) > VISIT_GAP)
        {
            self.with_today(|day| day.visits += 1);
        }
    }

    /// Counts a hotspot, destination or tour that a visitor chose.
    pub fn note_choice(&self, place: String) {
        self.with_today(|day| {
            if day.places.len() < MAX_PLACES_A_DAY || day.places.contains_key(&place) {
                *day.places.entry(place).or_default() += 1;
            }
        });
    }

    /// Today's date in the site's time zone, as 2027-04-02.
    pub fn today(&self) -> String {
        self.zone.to_datetime(Timestamp::now()).date().to_string()
    }

    /// Each day's sums, by date. Days without a visit are left out.
    pub fn days(&self) -> BTreeMap<String, Day> {
        self.log.with(|log| log.days.clone())
    }

    fn with_today(&self, change: impl FnOnce(&mut Day)) {
        self.log.with(|log| change(log.days.entry(self.today()).or_default()));
    }

    pub(crate) fn save(&self) -> Result<()> {
        self.log.save()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn presses_close_together_are_one_visit() {
        let visits = Visits::new(TimeZone::UTC, None);
        let began = Instant::now();
        for seconds in [0, 40, 80, 200, 201, 300] {
            visits.note_press(began + Duration::from_secs(seconds));
        }
        assert_eq!(visits.days().values().map(|day| day.visits).sum::<u64>(), 3);
    }
}
