//! `perigon console`: the link that signs an operator in.

use anyhow::{Context, Result};
use perigon_service::{Token, print};

use crate::cli::ConsoleArgs;

/// The token follows a `#`, so the browser sends it to nobody until the console does.
pub(super) fn console(args: &ConsoleArgs) -> Result<()> {
    let (address, folder) = (
        args.server.address(&args.site.load()?),
        args.server
            .state_dir()
            .context("there is no home folder; name another with --state-dir")?,
    );
    let host = if address.ip().is_unspecified() {
        format!("{}:{}", rustix::system::uname().nodename().to_string_lossy(), address.port())
    } else {
        address.to_string()
    };
    print(format!("http://{host}/#token={}", Token::kept_in(&folder)?.reveal()))
}
