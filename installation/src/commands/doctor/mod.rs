//! `perigon doctor`: what `check` cannot know, since it takes this machine and its neighbours.

mod findings;
mod machine;
mod network;

use anyhow::Result;
use perigon_content::LoadedContent;
use perigon_exhibits::ExhibitTable;
use perigon_imagery::Imagery;
use perigon_rig::load_rig;

use self::findings::{Findings, error_as_text};
use crate::cli::DoctorArgs;

pub(super) fn doctor(args: &DoctorArgs, exhibits: &ExhibitTable) -> Result<()> {
    let mut findings = Findings::default();
    let loaded = args.site.load();
    let site = loaded.as_ref().cloned().unwrap_or_default();
    let checked = loaded.and_then(|site| {
        load_rig(&site)
            .and(LoadedContent::read(&site, args.site.content_files(exhibits))?.without_mistakes())
    });
    findings.add_condition("site", error_as_text(checked.map(|_| "has no mistakes".to_owned())));
    machine::check_gpus(&mut findings, &site);
    machine::check_displays(&mut findings, &site);
    machine::check_disks(&mut findings, args);
    machine::check_programs(&mut findings);
    let runtime = tokio::runtime::Builder::new_current_thread().enable_all().build()?;
    for layer in site.layers.chunks(1) {
        let condition = error_as_text(Imagery::for_still(layer))
            .and_then(|imagery| runtime.block_on(network::imagery_condition(&imagery)));
        findings.add_condition(&format!("imagery {}", layer[0].name), condition);
    }
    runtime.block_on(async {
        network::check_ports(&mut findings, &site, args.server.address(&site)).await;
        network::check_projectors(&mut findings, &site).await;
        network::check_cameras(&mut findings, &site).await
    })?;

    findings.report(args.json)
}
