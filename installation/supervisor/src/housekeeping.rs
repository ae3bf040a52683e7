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

const EVERY: Duration = Duration::from_secs(1);
const MIN_JUMP_S: f64 = 60.0;

/// What housekeeping looks after.
pub struct Housekeeping {
    /// Whose controls and visits are saved, and where conditions are reported.
    pub supervisor: Arc<Supervisor>,
    /// The curators' files.
    pub watcher: Arc<ContentWatcher>,
    /// Kept up to date in an unattended show.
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
            let mut last = (Timestamp::now(), Instant::now());
            let mut kept = None;
            let mut is_last = false;
            loop {
                let now = (Timestamp::now(), Instant::now());
                let jump_s =
                    last.0.duration_until(now.0).as_secs_f64() - (now.1 - last.1).as_secs_f64();
                if jump_s.abs() > MIN_JUMP_S {
                    tracing::warn!(
                        "the clock has jumped by {:+.0} minutes; the opening hours follow the new time",
                        jump_s / 60.0
                    );
                }
                last = now;
                self.run_once(now.0, &mut kept);
                if is_last {
                    return;
                }
                is_last = stopped.recv_timeout(EVERY) != Err(RecvTimeoutError::Timeout);
            }
        };
        Ok(HousekeepingThread(Some((
            stop,
            std::thread::Builder::new().name("housekeeping".to_owned()).spawn(work)?,
        ))))
    }

    /// `kept` is the site that the last_good_site has.
    fn run_once(&self, now: Timestamp, kept: &mut Option<Arc<Site>>) {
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
        if let Some(last_good_site) = self
            .last_good_site
            .as_ref()
            .filter(|_| kept.as_ref().is_none_or(|kept| !Arc::ptr_eq(kept, &site)))
        {
            saved = saved.and(last_good_site.keep().map(|()| *kept = Some(site)));
        }
        let mut saved = Some(saved);
        for (name, folder) in &self.disks {
            let failure = saved
                .take()
                .and_then(Result::err)
                .map(|error| format!("takes no changes, which are held until it does ({error:#})"));
            health.report(
                PartKind::Disk,
                name,
                probes::disk(folder).and_then(|room| failure.map_or(Ok(room), Err)),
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
