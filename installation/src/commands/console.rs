//! `perigon console`: the link that signs somebody in.

use std::io::IsTerminal;

use anyhow::{Context, Result};
use perigon_console::{qr_rows, sign_in_link};
use perigon_service::print;

use crate::cli::ConsoleArgs;

/// A scanner needs so many light squares round a code.
const QUIET_ZONE: usize = 4;

pub(super) fn console(args: &ConsoleArgs) -> Result<()> {
    let site = args.site.load()?;
    let folder = args
        .server
        .state_dir()
        .context("there is no home folder; name another with --state-dir")?;
    let address = args.server.address(&site);
    let link = sign_in_link(address, &site.hosts, &args.role.token_in(&folder)?);
    print(&link)?;
    match std::io::stdout().is_terminal() {
        true if address.ip().is_loopback() => {
            print("For a phone, set `listen` in the site's [console] to \"0.0.0.0:8360\".")
        }
        true => print(as_terminal_text(&qr_rows(&link)?)),
        false => Ok(()),
    }
}

/// A QR code with two rows to a line of text, black on white whatever the terminal's colours.
fn as_terminal_text(rows: &[Vec<bool>]) -> String {
    let is_dark = |x: usize, y: usize| {
        rows.get(y.wrapping_sub(QUIET_ZONE)).and_then(|row| row.get(x.wrapping_sub(QUIET_ZONE)))
            == Some(&true)
    };
    let side = 0..rows.len() + 2 * QUIET_ZONE;
    let line = |y| {
        side.clone()
            .map(|x| {
                [[' ', '▄'], ['▀', '█']][usize::from(is_dark(x, y))][usize::from(is_dark(x, y + 1))]
            })
            .collect::<String>()
    };
    side.clone().step_by(2).map(|y| format!("\n\x1b[30;107m{}\x1b[0m", line(y))).collect()
}
