//! What a calibration consists of: the cameras' measurements, and the operator's corrections.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::mesh::Mesh;
use crate::spline::around;
use crate::{Adjustment, Response, Room};

/// All that is known of a rig beyond its site.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The screen and the cameras, if they have been measured.
    pub room: Option<Arc<Room>>,
    /// By their ids, in lower case.
    projectors: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub measured: Option<Arc<Measured>>,
    pub hand: Adjustment,
}

/// What the cameras found of one projector.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    /// An even grid over the picture, and u and v for each of its points, row by row.
    pub grid: [usize; 2],
    pub wall: Vec<Option<[f64; 2]>>,
    pub photometry: Option<Photometry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Photometry {
    /// What makes its white the colour of the others'.
    pub gain: [f64; 3],
    /// How bright that white is, on an even grid, in units that all projectors share.
    pub grid: [usize; 2],
    pub brightness: Vec<f64>,
    /// As a part of that.
    pub black_level: f64,
    pub response: Response,
}

impl Measured {
    pub(crate) fn mesh(&self) -> Mesh {
        let mut wall = self.wall.iter();
        Mesh::regular(self.grid, |_| wall.next()?.map(DVec2::from))
    }

    fn is_sound(&self) -> bool {
        let fits = |[columns, rows]: [usize; 2], count| {
            columns >= 2 && rows >= 2 && columns.checked_mul(rows) == Some(count)
        };
        let is_sound =
            |Photometry { gain, grid, brightness, black_level, response }: &Photometry| {
                fits(*grid, brightness.len())
                    && brightness.iter().all(|value| (1e-12..1e12).contains(value))
                    && gain
                        .iter()
                        .chain([black_level, &response.offset])
                        .all(|value| (0.0..=1.0).contains(value))
                    && (1.0..=4.0).contains(&response.gamma)
            };
        fits(self.grid, self.wall.len())
            && self.wall.iter().flatten().flatten().all(|part| part.abs() < 4.0)
            && self.photometry.iter().all(is_sound)
            && self.mesh().shows_wall()
    }
}

impl Photometry {
    pub(crate) fn brightness_at(&self, picture: DVec2) -> f64 {
        around(self.grid, picture)
            .into_iter()
            .map(|(index, weight)| self.brightness[index] * weight)
            .sum()
    }
}

impl Record {
    pub(crate) fn entry(&self, id: &str) -> Option<&Entry> {
        self.projectors.get(&id.to_lowercase())
    }

    pub(crate) fn entry_mut(&mut self, id: &str) -> &mut Entry {
        self.projectors.entry(id.to_lowercase()).or_default()
    }

    /// A projector's corrections.
    pub fn hand(&self, id: &str) -> Adjustment {
        self.entry(id).map(|entry| entry.hand.clone()).unwrap_or_default()
    }

    /// Replaces them. They must have passed [`Adjustment::check`].
    pub fn set_hand(&mut self, id: &str, hand: Adjustment) {
        self.entry_mut(id).hand = hand;
        self.projectors.retain(|_, entry| *entry != Entry::default());
    }

    /// Says what is wrong with one that was read from a file.
    pub(crate) fn check(&self) -> Result<(), String> {
        for (id, Entry { measured, hand }) in &self.projectors {
            hand.check().map_err(|cause| format!("projector {id}: {cause}"))?;
            if measured.as_ref().is_some_and(|measured| !measured.is_sound()) {
                return Err(format!("projector {id}: its measurement is damaged"));
            }
        }
        if self.room.as_ref().is_some_and(|room| !room.is_sound()) {
            return Err("its room is damaged".to_owned());
        }
        Ok(())
    }

    /// Its gamma and black level, as far as they were measured.
    pub fn measured_levels(&self, id: &str) -> Option<[f64; 2]> {
        let photometry = self.entry(id)?.measured.as_ref()?.photometry.as_ref()?;
        Some([photometry.response.usual_gamma(), photometry.black_level])
    }
}
