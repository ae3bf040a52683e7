//! How each part is. Whoever knows posts it here, and each change for the worse or the better is
//! logged once.

use std::collections::BTreeMap;

use parking_lot::Mutex;
use serde::Serialize;

/// The rest of a sentence that begins with the part's title: what it does, or what is wrong.
pub type Condition = Result<String, String>;

#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize)]
#[serde(rename_all = "lowercase")]
pub enum PartKind {
    Gpu,
    /// A projector's picture,
    Output,
    /// and the device itself.
    Projector,
    Tracker,
    Camera,
    Source,
    Sound,
    Disk,
    Files,
}

#[derive(Clone, Serialize)]
pub struct Part {
    pub kind: PartKind,
    pub name: String,
    pub title: String,
    pub well: bool,
    pub state: String,
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lamp_hours: Option<u64>,
}

#[derive(Default)]
pub struct Health(Mutex<BTreeMap<(PartKind, usize, String), Part>>);

impl PartKind {
    fn title(self, name: &str) -> String {
        match self {
            Self::Gpu => format!("GPU {name}"),
            Self::Output => format!("Output {name}"),
            Self::Projector => format!("Projector {name}"),
            Self::Camera => format!("Camera {name}"),
            Self::Source => format!("Imagery {name}"),
            Self::Tracker | Self::Sound | Self::Disk | Self::Files => format!("The {name}"),
        }
    }
}

impl Health {
    pub fn post(&self, kind: PartKind, name: &str, condition: Condition) {
        let (title, well) = (kind.title(name), condition.is_ok());
        let part = Part {
            kind,
            name: name.to_owned(),
            title,
            well,
            state: condition.unwrap_or_else(|trouble| trouble),
            lamp_hours: None,
        };
        let mut parts = self.0.lock();
        let old = parts.get(&key(kind, name)).map(|old| (old.well, old.lamp_hours));
        parts.insert(
            key(kind, name),
            Part { lamp_hours: old.and_then(|old| old.1), ..part.clone() },
        );
        drop(parts);
        match (old.is_none_or(|old| old.0), well) {
            // Whoever reads the files has said it, and better.
            _ if kind == PartKind::Files => {}
            (true, false) => tracing::warn!("{}", part.sentence()),
            (false, true) => {
                tracing::info!(target: perigon_service::MENDED, "{} is well again", part.title)
            }
            _ => {}
        }
    }

    pub(crate) fn note_lamp(&self, projector: &str, hours: Option<u64>) {
        self.0
            .lock()
            .entry(key(PartKind::Projector, projector))
            .and_modify(|part| part.lamp_hours = hours.or(part.lamp_hours));
    }

    /// Nothing is known any more of these.
    pub fn forget(&self, kind: PartKind) {
        self.0.lock().retain(|_, part| part.kind != kind);
    }

    pub fn parts(&self) -> Vec<Part> {
        self.0.lock().values().cloned().collect()
    }
}

/// Shorter names first, so that p2 comes before p10.
fn key(kind: PartKind, name: &str) -> (PartKind, usize, String) {
    (kind, name.len(), name.to_owned())
}

impl Part {
    pub fn sentence(&self) -> String {
        format!("{} {}", self.title, self.state)
    }
}
