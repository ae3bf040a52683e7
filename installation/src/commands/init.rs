//! `perigon init`: a site to start from. No file is ever overwritten.

use std::path::Path;

use anyhow::{Context, Result, ensure};

use crate::cli::InitArgs;

const SITE: &str = include_str!("../../assets/site.toml");
const HOTSPOTS: &str = "\
name,place,lat,lon,kind,source,caption,tour
Lisbon,,,,,,,Three ports
Cape Town,,,,,,,Three ports
Singapore,,,,,,,Three ports
";

pub(super) fn init(InitArgs { path }: &InitArgs) -> Result<()> {
    let site = if path.is_dir() || path.extension().is_none() {
        path.join("site.toml")
    } else {
        path.clone()
    };
    ensure!(!site.exists(), "{} is there already, and was left as it is", site.display());
    let folder = site.parent().unwrap_or(Path::new(""));
    std::fs::create_dir_all(folder)
        .with_context(|| format!("cannot make the folder {}", folder.display()))?;
    for (file, text) in [(folder.join("hotspots.csv"), HOTSPOTS), (site.clone(), SITE)]
        .into_iter()
        .filter(|(file, _)| !file.exists())
    {
        perigon_service::save(&file, text)?;
    }
    perigon_service::print(format_args!(
        "Wrote {0}. Edit it, then try:\n  perigon doctor --site {0}\n  perigon run --site {0} \
         --preview",
        site.display()
    ))
}
