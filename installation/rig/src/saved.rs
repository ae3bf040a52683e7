//! A site's calibration as it was last saved.

use std::sync::Arc;

use anyhow::Result;
use perigon_calibration::{Calibration, Record, Rig, Store};
use perigon_config::Site;

/// A calibration for each of the site's projectors, in order.
pub type Calibrations = Vec<Arc<Calibration>>;

/// The projectors' calibrations, as they were last saved.
pub fn load_calibrations(site: &Site) -> Result<Calibrations> {
    let (rig, record) = load_rig(site)?;
    Ok(calibrations_of(&rig, &record))
}

/// The one way from what is known of the projectors to what they draw with.
pub(crate) fn calibrations_of(rig: &Rig, record: &Record) -> Calibrations {
    rig.calibrations(record).into_iter().map(Arc::new).collect()
}

/// The site's projectors with their warp files, and the newest saved record.
pub fn load_rig(site: &Site) -> Result<(Rig, Record)> {
    let rig = Rig::new(site)?;
    let record = match &site.calibrations {
        Some(folder) => Store::new(folder.clone()).current()?,
        None => Record::default(),
    };
    Ok((rig, record))
}
