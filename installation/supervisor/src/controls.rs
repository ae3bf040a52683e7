//! Blackout, volume and sleep: what people have set, and what the opening hours say.

use std::path::PathBuf;

use anyhow::Result;
use jiff::Timestamp;
use parking_lot::Mutex;
use perigon_config::{Hours, Site};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::state_file::StateFile;

/// Whether the opening hours count, until the museum next opens or closes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum Schedule {
    /// Follow the opening hours.
    #[default]
    Follow,
    /// Stay awake.
    Awake,
    /// Sleep.
    Asleep,
}

/// What people have set. It outlasts a restart.
#[derive(Clone, Default, PartialEq, Serialize, Deserialize)]
#[serde(default)]
pub struct ControlSettings {
    /// Whether the wall is black and silent.
    pub blackout: bool,
    /// The volume, in place of the site's.
    pub volume: Option<f64>,
    /// Whether the opening hours count.
    pub schedule: Schedule,
    /// When, in seconds since 1970, the blackout and the schedule go back to normal.
    lapses_s: Option<i64>,
}

/// What follows from the settings and the opening hours.
#[derive(Clone, Copy)]
pub struct ControlState {
    /// Whether the show sleeps, with its projectors off.
    pub is_asleep: bool,
    /// Whether the wall is black and silent.
    pub is_blackout: bool,
    /// The volume, from 0 to 1.
    pub volume: f64,
    /// Whether the opening hours count.
    pub schedule: Schedule,
    /// When the museum next opens or closes.
    pub next_change: Option<Timestamp>,
}

/// What the site says of this moment.
#[derive(Clone, Copy, Default)]
struct SiteControls {
    is_open: bool,
    next_change: Option<Timestamp>,
    volume: f64,
}

/// The attendant's settings, and the opening hours.
pub struct Controls {
    settings: StateFile<ControlSettings>,
    from_site: Mutex<SiteControls>,
}

impl Controls {
    pub(crate) fn new(site: &Site, file: Option<PathBuf>) -> Self {
        let controls = Self { settings: StateFile::open(file), from_site: Mutex::default() };
        controls.follow(&site.hours, site.sound.volume, Timestamp::now());
        controls
    }

    /// Takes in the site's hours and volume at a moment. Only the present moment counts, so a clock
    /// that jumps leaves nothing half done.
    pub(crate) fn follow(&self, hours: &Hours, volume: f64, now: Timestamp) {
        let (is_open, next_change) = hours.at(now);
        *self.from_site.lock() = SiteControls { is_open, next_change, volume };
        self.settings.with(|settings| {
            if settings.lapses_s.is_some_and(|lapses_s| now.as_second() >= lapses_s) {
                *settings =
                    ControlSettings { volume: settings.volume, ..ControlSettings::default() };
            }
        });
    }

    /// Changes the settings. A blackout, or a departure from the hours, lasts until the museum next
    /// opens or closes.
    pub fn change(&self, change: impl FnOnce(&mut ControlSettings)) {
        let lapses_s = self.from_site.lock().next_change.map(Timestamp::as_second);
        self.settings.with(|settings| {
            change(settings);
            settings.lapses_s = lapses_s;
        });
    }

    /// How the controls stand at this moment.
    pub fn now(&self) -> ControlState {
        let SiteControls { is_open, next_change, volume: site_volume } = *self.from_site.lock();
        self.settings.with(|&mut ControlSettings { blackout, volume, schedule, .. }| ControlState {
            is_asleep: schedule == Schedule::Asleep || (schedule == Schedule::Follow && !is_open),
            is_blackout: blackout,
            volume: volume.unwrap_or(site_volume).clamp(0.0, 1.0),
            schedule,
            next_change,
        })
    }

    pub(crate) fn save(&self) -> Result<()> {
        self.settings.save()
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn what_was_set_in_the_evening_has_lapsed_by_the_morning_but_for_the_volume() {
        let site =
            Site::from_text("site.toml".as_ref(), "[hours]\nzone = 'UTC'\nopen = '10-18'").unwrap();
        let controls = Controls::new(&site, None);
        let at = |time: &str| {
            controls.follow(&site.hours, 1.0, time.parse().unwrap());
            let ControlState { is_asleep, is_blackout, volume, .. } = controls.now();
            (is_asleep, is_blackout, volume)
        };
        assert_eq!(at("2027-01-04T19:00Z"), (true, false, 1.0));
        controls.change(|settings| {
            settings.schedule = Schedule::Awake;
            settings.blackout = true;
            settings.volume = Some(0.3);
        });
        assert_eq!(at("2027-01-04T23:00Z"), (false, true, 0.3));
        assert_eq!(at("2027-01-05T10:00Z"), (false, false, 0.3));
        assert_eq!(at("2027-01-05T19:00Z"), (true, false, 0.3));
    }
}
