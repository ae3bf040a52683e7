//! How the cache stands, for people and for Prometheus.

use std::collections::BTreeMap;
use std::sync::atomic::{AtomicU64, Ordering::Relaxed};

use axum::Json;
use axum::extract::State;
use perigon_service::Metrics;

use super::daemon::{Daemon, Shared};
use crate::protocol::{SourceStats, Stats};
use crate::remote::Counters;
use crate::store::WriteError;
use crate::{Coverage, Urgency};

impl Daemon {
    fn stats(&self) -> Stats {
        let mut sources = BTreeMap::<_, SourceStats>::new();
        for (name, levels) in self.store.usage() {
            let catalogue = self.store.catalogue(&name).unwrap_or_default();
            let source = sources.entry(name).or_default();
            source.coverage = catalogue.coverage.clone();
            source.pins = catalogue.pins.len();
            source.imported = catalogue.is_imported;
            levels.values().for_each(|&usage| source.usage += usage);
            source.levels =
                levels.into_iter().map(|(level, usage)| (level.to_string(), usage)).collect();
        }
        for (name, entry) in self.cache.entries() {
            let source = sources.entry(name).or_default();
            source.coverage = Coverage::clone(&entry.source.coverage().get());
            if let Some(remote) = entry.remote {
                source.remote = true;
                source.down = remote.is_down();
                source.no_seeding = remote.fetch_restriction(Urgency::Seed).map(str::to_owned);
            }
        }
        Stats {
            tiles: sources.values().map(|source| source.usage.tiles).sum(),
            bytes: self.store.bytes(),
            quota_bytes: self.store.quota_bytes,
            counted: self.store.is_counted(),
            problem: self.store.write_error().map(|write_error| write_error.to_string()),
            sources,
        }
    }
}

pub(super) async fn stats(State(daemon): Shared) -> Json<Stats> {
    Json(daemon.stats())
}

/// Answers `/healthz`. A daemon that cannot store still serves, so that is no failure.
pub(super) async fn health(State(daemon): Shared) -> String {
    daemon
        .store
        .write_error()
        .map_or("ok\n".to_owned(), |write_error| format!("ok, but {write_error}\n"))
}

pub(super) async fn metrics(State(daemon): Shared) -> String {
    let stats = daemon.stats();
    let store = &daemon.store;
    let entries = daemon.cache.entries();
    let mut page = Metrics::new("perigon_tiles");
    page.one("store_bytes", "What the store takes on disk.", stats.bytes);
    page.one("quota_bytes", "What it may take.", stats.quota_bytes);
    page.one(
        "disk_full",
        "1 while tiles are not kept because the disk is full.",
        u8::from(store.write_error() == Some(WriteError::DiskFull)),
    );
    page.one(
        "not_storing",
        "1 while tiles are not kept, for any reason.",
        u8::from(stats.problem.is_some()),
    );
    page.one("evicted_total", "Tiles removed to make room.", store.evicted.load(Relaxed));
    page.one(
        "damaged_total",
        "Stored tiles that failed their checksum.",
        store.damaged.load(Relaxed),
    );
    page.by(
        "stored",
        "source",
        "Tiles in the store.",
        stats.sources.iter().map(|(name, source)| (name, source.usage.tiles)),
    );
    page.by(
        "source_down",
        "source",
        "1 while the server is failing.",
        stats.sources.iter().map(|(name, source)| (name, source.down.into())),
    );
    let mut counter = |name, help, pick: fn(&Counters) -> &AtomicU64| {
        page.by(
            name,
            "source",
            help,
            entries.iter().filter_map(|(name, entry)| {
                Some((name, pick(&entry.remote.as_ref()?.counters).load(Relaxed)))
            }),
        );
    };
    counter("hits_total", "Requests answered from the store.", |counters| &counters.hits);
    counter("misses_total", "Requests that were not.", |counters| &counters.misses);
    counter("upstream_requests_total", "Requests sent to the server.", |counters| {
        &counters.requests
    });
    counter("upstream_failures_total", "Those of them that failed.", |counters| &counters.failures);
    counter("rejected_total", "Answers that were no tile, or a placeholder.", |counters| {
        &counters.rejected
    });
    page.finish()
}
