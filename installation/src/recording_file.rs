//! Writing a recording to a file, and reading one back.

use std::fs::File;
use std::io::{BufWriter, Read, Write};
use std::path::Path;
use std::sync::Arc;

use anyhow::{Context, Result, ensure};
use perigon_service::{TooNew, from_versioned_json};
use perigon_show::{Event, ExhibitFactory, Recording, RecordingHeader, Rules};
use serde::Serialize;

/// The size limit of a recording, which holds some days of visitors.
const MAX_BYTES: u64 = 1 << 30;

pub(crate) struct Recorder {
    file: BufWriter<File>,
    bytes: u64,
}

impl Recorder {
    /// Creates the file. An earlier recording is never overwritten.
    pub(crate) fn create(path: &Path) -> Result<Self> {
        let file = File::create_new(path)
            .with_context(|| format!("cannot record to {}", path.display()))?;
        Ok(Self { file: BufWriter::new(file), bytes: 0 })
    }

    pub(crate) fn begin(&mut self, rules: &Rules) -> Result<()> {
        self.write_line(&RecordingHeader::new(rules.clone()))
    }

    pub(crate) fn record(&mut self, time_ms: u64, event: &Event) -> Result<()> {
        self.write_line(&(time_ms, event))
    }

    pub(crate) fn flush(&mut self) -> Result<()> {
        Ok(self.file.flush()?)
    }

    fn write_line(&mut self, value: &impl Serialize) -> Result<()> {
        let line = serde_json::to_string(value)? + "\n";
        self.bytes += line.len() as u64;
        ensure!(self.bytes <= MAX_BYTES, "it has reached its limit of 1 GiB");
        Ok(self.file.write_all(line.as_bytes())?)
    }
}

/// Reads a recording, whose hotspots must all be of kinds that `exhibits` can open.
pub(crate) fn load(path: &Path, exhibits: Arc<dyn ExhibitFactory>) -> Result<Recording> {
    let read = || {
        let mut text = String::new();
        File::open(path)?.take(MAX_BYTES).read_to_string(&mut text)?;
        parse(&text, exhibits)
    };
    read().with_context(|| format!("cannot replay {}", path.display()))
}

/// Parses a recording. A last line that a crash has cut short is left out.
fn parse(text: &str, exhibits: Arc<dyn ExhibitFactory>) -> Result<Recording> {
    let whole =
        text.trim_start_matches('\u{feff}').rsplit_once('\n').map_or("", |(whole, _)| whole);
    let (first, rest) = whole.split_once('\n').unwrap_or((whole, ""));
    let header =
        from_versioned_json(first.as_bytes(), RecordingHeader::VERSION).map_err(|error| {
            if error.is::<TooNew>() { error } else { error.context("it is not a recording") }
        })?;
    Recording::new(header, rest, exhibits)
}

#[cfg(test)]
mod tests {
    use perigon_exhibits::ExhibitTable;

    use super::*;

    #[test]
    fn version_1_opens_even_if_it_was_cut_short() {
        let text = concat!(
            r#"{"version":1,"rules":{"home":{"view":{"centre":{"lat_deg":1,"lon_deg":2},"#,
            r#""near_m":300,"heading_deg":0},"#,
            r#""projection":"Stereographic","span":0.7},"#,
            r#""visit":{"pace":1,"idle_s":90,"most_magnification":6,"destinations":[]}}}"#,
            "\n[5,{\"Point\":[{\"Dot\":[1,7]},{\"u\":0.1,\"v\":0.5}]}]",
            "\n[9,{\"Button\":[\"Fly\",\"Click\",{\"Numbered\":7}]}]\n[12,\"Gra"
        );
        let parse = |text: &str| parse(text, ExhibitTable::built_in().factory());
        let replay = parse(text).unwrap();
        assert_eq!(
            (replay.rules.home.view.near_m, replay.events.len(), replay.events[1].0),
            (300.0, 2, 9)
        );
        assert!(
            parse(&text.replace(":1,\"rules", ":2,\"rules"))
                .is_err_and(|error| error.to_string().contains("version 2"))
        );
    }

    #[test]
    fn a_hotspot_that_cannot_be_opened_is_refused_with_its_line() {
        let site = perigon_config::Site::default();
        let rules = Rules { home: site.panorama(site.wall.pixels), visit: site.visit };
        let header = serde_json::to_string(&RecordingHeader::new(rules)).unwrap();
        let outcome = |offer: &str| {
            let place = r#""place":{"lat_deg":1,"lon_deg":2},"near_m":9"#;
            let hotspot =
                format!(r#"{{"name":"A",{place},"caption":"","credit":"","offer":{offer}}}"#);
            let content = format!(r#"{{"hotspots":[{hotspot}],"tours":[]}}"#);
            let event = format!(
                r#"[0,{{"Content":{{"content":{content},"size":1,"has_edge_markers":true}}}}]"#
            );
            let recording =
                parse(&format!("{header}\n{event}\n"), ExhibitTable::built_in().factory());
            recording.map(|recording| recording.events.len()).map_err(|error| format!("{error:#}"))
        };
        assert_eq!(outcome(r#"{"Webcam":{"refresh_s":5}}"#), Ok(1));
        assert!(outcome(r#"{"Webcam":{}}"#).unwrap_err().contains("line 2: the webcam `A`"));
        assert!(outcome(r#"{"Orrery":{}}"#).unwrap_err().contains("`orrery`"));
    }
}
