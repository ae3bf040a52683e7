//! The supervisor's round, once a second: the clock, the files, the disks, and what is to be saved.

use std::path::PathBuf;
use std::sync::Arc;
use std::sync::mpsc::{RecvTimeoutError, Sender, channel};
use std::thread::JoinHandle;
use std::time::{Duration, Instant};

use anyhow::Result;
use jiff::Timestamp;
use perigon_config::Site;

use super::{PartKind, LastGoodSite, Supervisor, probes};
use crate::curation::{ContentWatcher, Overview};

const EVERY: Duration = Duration::from_secs(1);
const MIN_JUMP_S: f64 = 60.0;

pub struct Housekeeping {
    pub supervisor: Arc<Supervisor>,
    pub watcher: Arc<ContentWatcher>,
    pub last_good_site: Option<LastGoodSite>,
    /// What to call each disk, and a folder on it.
    pub disks: Vec<(&'static str, PathBuf)>,
    /// The site file as the show began with it.
    pub started_with: Site,
}

/// Dropping it makes a last round, so that nothing is left unsaved.
pub struct Running(Option<(Sender<()>, JoinHandle<()>)>);

impl Housekeeping {
    pub fn start(self) -> Result<Running> {
        let (stop, stopped) = channel();
        let work = move || {
            let (mut last, mut kept, mut is_last) =
                ((Timestamp::now(), Instant::now()), None, false);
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
                self.go_round(now.0, &mut kept);
                if is_last {
                    return;
                }
                is_last = stopped.recv_timeout(EVERY) != Err(RecvTimeoutError::Timeout);
            }
        };
        Ok(Running(Some((
            stop,
            std::thread::Builder::new().name("supervisor".to_owned()).spawn(work)?,
        ))))
    }

    /// `kept` is the site that the last_good_site has.
    fn go_round(&self, now: Timestamp, kept: &mut Option<Arc<Site>>) {
        let (Supervisor { health, controls, visits, .. }, Overview { site, mistakes, .. }) =
            (&*self.supervisor, self.watcher.overview());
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
        (followed.content, followed.labels) = (site.content.clone(), site.labels.clone());
        (followed.hours, followed.sound.volume) = (site.hours.clone(), site.sound.volume);
        followed != *site
    }
}

impl Drop for Running {
    fn drop(&mut self) {
        if let Some((stop, thread)) = self.0.take() {
            drop(stop);
            let _ = thread.join();
        }
    }
}
