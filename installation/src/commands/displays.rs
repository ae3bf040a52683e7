//! `perigon displays`: what a site can choose from, in the words of the site file.

use anyhow::Result;
use perigon_renderer::{Adapter, Graphics};
use perigon_service::print;
use serde_json::json;

use crate::cli::DisplaysArgs;
use crate::desktop::{Screen, Screens};

pub(super) fn displays(args: &DisplaysArgs) -> Result<()> {
    let graphics = Graphics::new()?;
    let screens = Screens::query().map(|screens| screens.all);
    if args.json {
        let adapter = |adapter: &Adapter| {
            json!({
                "name": adapter.name(),
                "pci": adapter.pci_address(),
                "driver": adapter.driver(),
                "software": adapter.is_software(),
            })
        };
        let adapters: Vec<_> = graphics.adapters().iter().map(adapter).collect();
        return print(json!({ "adapters": adapters, "screens": screens.unwrap_or_default() }));
    }
    for (number, adapter) in graphics.adapters().iter().enumerate() {
        let address =
            adapter.pci_address().map(|address| format!(", or \"{address}\"")).unwrap_or_default();
        let kind = if adapter.is_software() { "; draws on the CPU" } else { "" };
        print(format_args!(
            "adapter = {number}{address}\n    {} ({}){kind}",
            adapter.name(),
            adapter.driver()
        ))?;
    }
    match screens {
        Ok(screens) => screens.iter().enumerate().try_for_each(print_screen),
        Err(why) => print(format_args!("\nThere is no display: {why}")),
    }
}

fn print_screen((number, screen): (usize, &Screen)) -> Result<()> {
    print(format_args!(
        "\nscreen = {number}\n    {}x{} pixels",
        screen.pixels[0], screen.pixels[1]
    ))?;
    for (number, monitor) in screen.monitors.iter().enumerate() {
        print(format_args!(
            "    monitor = {:?}, or {number}: pixels = {:?} at position = {:?}",
            monitor.name, monitor.pixels, monitor.position
        ))?;
    }
    Ok(())
}
