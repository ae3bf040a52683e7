//! How each part is. Whoever knows reports it here, and each change for the worse or the better is
//! logged once.

use std::collections::BTreeMap;

use parking_lot::Mutex;
use schemars::JsonSchema;
use serde::Serialize;

/// The rest of a sentence that begins with the part's title: what it does, or what is wrong.
pub type Condition = Result<String, String>;

/// What kind of thing a part is.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Serialize, JsonSchema)]
#[serde(rename_all = "lowercase")]
pub enum PartKind {
    /// A graphics device.
    Gpu,
    /// A projector's picture.
    Output,
    /// A projector itself, as PJLink reports it.
    Projector,
    /// The program that finds the laser dots.
    Tracker,
    /// One of the tracker's cameras.
    Camera,
    /// A layer of imagery.
    Source,
    /// The audio device.
    Sound,
    /// A disk that the show writes to.
    Disk,
    /// The curators' files.
    Files,
}

/// One part of the installation, and how it is.
#[derive(Clone, Serialize, JsonSchema)]
#[schemars(rename = "Part")]
pub struct PartHealth {
    /// What kind of thing the part is.
    pub kind: PartKind,
    /// The part's id among those of its kind.
    pub name: String,
    /// What people call the part.
    pub title: String,
    /// Whether the part works.
    pub well: bool,
    /// The rest of a sentence that begins with the title.
    pub state: String,
    /// The hours on a projector's oldest lamp.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub lamp_hours: Option<u64>,
}

/// How each part of the installation is.
#[derive(Default)]
pub struct Health(Mutex<BTreeMap<(PartKind, usize, String), PartHealth>>);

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
    /// Records a part's condition, and logs a change for the worse or the better.
    pub fn report(&self, kind: PartKind, name: &str, condition: Condition) {
        let title = kind.title(name);
        let well = condition.is_ok();
        let part = PartHealth {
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
            PartHealth { lamp_hours: old.and_then(|old| old.1), ..part.clone() },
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
        if let Some(part) = self.0.lock().get_mut(&key(PartKind::Projector, projector)) {
            part.lamp_hours = hours.or(part.lamp_hours);
        }
    }

    /// Forgets all parts of a kind, since nothing is known of them any more.
    pub fn forget(&self, kind: PartKind) {
        self.0.lock().retain(|_, part| part.kind != kind);
    }

    /// Every part, by kind and name.
    pub fn parts(&self) -> Vec<PartHealth> {
        self.0.lock().values().cloned().collect()
    }
}

/// What parts are sorted by. Shorter names come first, so that p2 comes before p10.
fn key(kind: PartKind, name: &str) -> (PartKind, usize, String) {
    (kind, name.len(), name.to_owned())
}

impl PartHealth {
    /// The part's title and its state.
    pub fn sentence(&self) -> String {
        format!("{} {}", self.title, self.state)
    }
}
