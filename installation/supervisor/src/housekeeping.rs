//! What is done once a second: following the clock, checking files and disks, and saving.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;
use jiff::Timestamp;
use perigon_config::Site;
use perigon_content::{ContentWatcher, Overview};

use crate::health::PartKind;
use crate::last_good_site::LastGoodSite;
use crate::probes;
use crate::supervisor::Supervisor;

const PERIOD: Duration = Duration::from_secs(1);
/// A jump of the system's clock by more than this is logged.
const MIN_JUMP_S: f64 = 60.0;

/// What housekeeping looks after.
pub struct Housekeeping {
    /// Whose controls and visits are saved, and where conditions are reported.
    pub supervisor: Arc<Supervisor>,
    /// The curators' files.
    pub watcher: Arc<ContentWatcher>,
    /// The site's last good copy, which is kept up to date in an unattended show.
    pub last_good_site: Option<LastGoodSite>,
    /// What to call each disk, and a folder on it.
    pub disks: Vec<(&'static str, PathBuf)>,
    /// The site file as the show began with it.
    pub started_with: Site,
}

/// Dropping this runs the housekeeping a last time, so that nothing is left unsaved.
pub struct HousekeepingThread(Option<(Sender<()>, JoinHandle<()>)>);

impl Housekeeping {
    /// Starts the thread.
    pub fn start(self) -> Result<HousekeepingThread> {
        let (stop, stopped) = channel();
        let work = move || {
            let mut last_time = Timestamp::now();
            let mut last_instant = Instant::now();
            let mut copied = None;
            let mut is_last = false;
            loop {
                let time = Timestamp::now();
                let instant = Instant::now();
                let jump_s = last_time.duration_until(time).as_secs_f64()
                    - (instant - last_instant).as_secs_f64();
                if jump_s.abs() > MIN_JUMP_S {
                    tracing::warn!(
                        "the clock has jumped by {:+.0} minutes; the opening hours follow the new \
                         time",
                        jump_s / 60.0
                    );
                }
                last_time = time;
                last_instant = instant;
                self.run_once(time, &mut copied);
                if is_last {
                    return;
                }
                is_last = stopped.recv_timeout(PERIOD) != Err(RecvTimeoutError::Timeout);
            }
        };
        let thread = std::thread::Builder::new().name("housekeeping".to_owned()).spawn(work)?;
        Ok(HousekeepingThread(Some((stop, thread))))
    }

    /// One pass of housekeeping. `copied` is the site that the last good copy holds.
    fn run_once(&self, now: Timestamp, copied: &mut Option<Arc<Site>>) {
        let Supervisor { health, controls, visits, .. } = &*self.supervisor;
        let Overview { site, mistakes, .. } = self.watcher.overview();
        controls.follow(&site.hours, site.sound.volume, now);
        let files = match mistakes.first() {
            Some(first) => Err(format!(
                "have a mistake, so the wall keeps what it had. {}",
                first.lines().find(|line| line.contains(": ")).unwrap_or(first)
            )),
            None if self.awaits_restart(&site) => {
                Ok("have changes that wait for a restart".to_owned())
            }
            None => Ok("are on the wall".to_owned()),
        };
        health.report(PartKind::Files, "site's files", files);

        let mut saved = visits.save().and(controls.save());
        if let Some(last_good_site) = &self.last_good_site
            && copied.as_ref().is_none_or(|copied| !Arc::ptr_eq(copied, &site))
        {
            let updated = last_good_site.update();
            if updated.is_ok() {
                *copied = Some(site);
            }
            saved = saved.and(updated);
        }
        // A failure to save is reported for the first disk alone.
        let mut saved = Some(saved);
        for (name, folder) in &self.disks {
            let failure = saved
                .take()
                .and_then(Result::err)
                .map(|error| format!("takes no changes, which are held until it does ({error:#})"));
            health.report(
                PartKind::Disk,
                name,
                probes::disk(folder).and_then(|free_space| failure.map_or(Ok(free_space), Err)),
            );
        }
    }

    fn awaits_restart(&self, site: &Site) -> bool {
        let mut followed = self.started_with.clone();
        followed.content = site.content.clone();
        followed.labels = site.labels.clone();
        followed.hours = site.hours.clone();
        followed.sound.volume = site.sound.volume;
        followed != *site
    }
}

impl Drop for HousekeepingThread {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
