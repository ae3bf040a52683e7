//! Finding the projectors that a command's flags name.

use anyhow::{Context, Result};
use perigon_config::{Projector, Site};

/// The projectors with these ids, in the site's order. With no ids, all of them.
pub(super) fn projectors_named<'a>(site: &'a Site, ids: &[String]) -> Result<Vec<&'a Projector>> {
    let indices = ids.iter().map(|id| projector_index(site, id)).collect::<Result<Vec<_>>>()?;
    Ok(site
        .projectors
        .iter()
        .enumerate()
        .filter(|(index, _)| ids.is_empty() || indices.contains(index))
        .map(|found| found.1)
        .collect())
}

pub(super) fn projector_index(site: &Site, id: &str) -> Result<usize> {
    site.projectors
        .iter()
        .position(|projector| projector.id.eq_ignore_ascii_case(id))
        .with_context(|| format!("the site has no projector `{id}`"))
}
