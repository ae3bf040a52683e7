//! What a calibration consists of: the cameras' measurements, and the operator's corrections.

use std::collections::BTreeMap;
use std::sync::Arc;

use glam::DVec2;
use serde::{Deserialize, Serialize};

use crate::mesh::Mesh;
use crate::spline::bilinear_taps;
use crate::{Adjustment, Response, Room};

/// All that is known of a rig beyond its site.
#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub struct Record {
    /// The screen and the cameras, if they have been measured.
    pub room: Option<Arc<Room>>,
    /// Each projector's measurement and corrections, by their ids, in lower case.
    projectors: BTreeMap<String, Entry>,
}

#[derive(Clone, Debug, Default, PartialEq, Serialize, Deserialize)]
pub(crate) struct Entry {
    pub measured: Option<Arc<Measured>>,
    #[serde(rename = "hand")]
    pub adjustment: Adjustment,
}

/// What the cameras found of one projector.
#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Measured {
    /// The columns and rows of an even grid over the picture.
    pub grid: [usize; 2],
    /// u and v for each point of the grid, row by row.
    pub wall: Vec<Option<[f64; 2]>>,
    pub photometry: Option<Photometry>,
}

#[derive(Clone, Debug, PartialEq, Serialize, Deserialize)]
pub(crate) struct Photometry {
    /// The gains that make the projector's white the colour of the others'.
    pub gain: [f64; 3],
    /// The columns and rows of the even grid on which `brightness` is given.
    pub grid: [usize; 2],
    /// How bright the matched white is at each point of the grid, in units that all projectors
    /// share.
    pub brightness: Vec<f64>,
    /// The projector's black, as a part of its matched white.
    pub black_level: f64,
    pub response: Response,
}

impl Measured {
    pub(crate) fn mesh(&self) -> Mesh {
        let mut wall = self.wall.iter();
        Mesh::regular(self.grid, |_| wall.next()?.map(DVec2::from))
    }

    fn is_valid(&self) -> bool {
        let fits = |[columns, rows]: [usize; 2], count| {
            columns >= 2 && rows >= 2 && columns.checked_mul(rows) == Some(count)
        };
        let is_valid =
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
            && self.photometry.as_ref().is_none_or(is_valid)
            && self.mesh().shows_wall()
    }
}

impl Photometry {
    pub(crate) fn brightness_at(&self, picture: DVec2) -> f64 {
        bilinear_taps(self.grid, picture)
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
    pub fn adjustment(&self, id: &str) -> Adjustment {
        self.entry(id).map(|entry| entry.adjustment.clone()).unwrap_or_default()
    }

    /// Replaces a projector's corrections. They must have passed [`Adjustment::check`].
    pub fn set_adjustment(&mut self, id: &str, adjustment: Adjustment) {
        self.entry_mut(id).adjustment = adjustment;
        self.projectors.retain(|_, entry| *entry != Entry::default());
    }

    /// Says what is wrong with a record that was read from a file.
    pub(crate) fn check(&self) -> Result<(), String> {
        for (id, Entry { measured, adjustment }) in &self.projectors {
            adjustment.check().map_err(|cause| format!("projector {id}: {cause}"))?;
            if measured.as_ref().is_some_and(|measured| !measured.is_valid()) {
                return Err(format!("projector {id}: its measurement is damaged"));
            }
        }
        if self.room.as_ref().is_some_and(|room| !room.is_valid()) {
            return Err("its room is damaged".to_owned());
        }
        Ok(())
    }

    /// A projector's gamma and black level, as far as they were measured.
    pub fn measured_levels(&self, id: &str) -> Option<[f64; 2]> {
        let photometry = self.entry(id)?.measured.as_ref()?.photometry.as_ref()?;
        Some([photometry.response.usual_gamma(), photometry.black_level])
    }
}
