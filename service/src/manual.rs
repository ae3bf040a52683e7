//! Man pages and shell completions, made from a program's command line.

use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::{Args, CommandFactory};
use clap_complete::Shell;

/// The arguments of each program's `manual` command.
#[derive(Args)]
pub struct ManualArgs {
    /// A folder that is laid out like /usr/share, such as ~/.local/share
    #[arg(long, value_name = "DIR")]
    out: PathBuf,
}

impl ManualArgs {
    /// Writes the man pages and shell completions for the program whose command line is `C`.
    pub fn write<C: CommandFactory>(&self) -> Result<()> {
        let name = C::command().get_name().to_owned();
        let folder =
            |path: &str| std::fs::create_dir_all(self.out.join(path)).map(|()| self.out.join(path));
        let write = || -> std::io::Result<()> {
            clap_mangen::generate_to(C::command(), folder("man/man1")?)?;
            for (shell, path, file) in [
                (Shell::Bash, "bash-completion/completions", name.clone()),
                (Shell::Zsh, "zsh/vendor-completions", format!("_{name}")),
                (Shell::Fish, "fish/vendor_completions.d", format!("{name}.fish")),
            ] {
                let mut script = Vec::new();
                clap_complete::generate(shell, &mut C::command(), &name, &mut script);
                // For bash, clap_complete spells a program's hyphen in two ways that must match.
                let [stray, usual] = ["__subcmd__", "__"].map(|joint| name.replace('-', joint));
                let script = String::from_utf8_lossy(&script)
                    .replace(&stray, if shell == Shell::Bash { &usual } else { &stray });
                std::fs::write(folder(path)?.join(file), script)?;
            }
            Ok(())
        };
        write().with_context(|| format!("cannot write to {}", self.out.display()))
    }
}
