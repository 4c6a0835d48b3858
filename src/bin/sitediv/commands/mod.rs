//! The subcommands, one a file.

mod alternatives;
mod evaluate;
mod export;
mod frontier;
mod generate;
mod importance;
mod passes;
mod solve;
mod table;
mod verify;

use clap::CommandFactory;
use clap_complete::Shell;

use crate::{Cli, Exit, Outcome, output};

const COMPLETIONS_EXAMPLES: &str = "\
Examples:
  sitediv completions bash > ~/.local/share/bash-completion/completions/sitediv
  sitediv completions fish > ~/.config/fish/completions/sitediv.fish";

#[derive(Debug, clap::Subcommand)]
pub(crate) enum Command {
    /// Find the cheapest set of sites that meets the target in every period
    Solve(solve::Args),
    /// Check a certificate against its problem, in exact arithmetic
    Verify(verify::Args),
    /// Show how a given set of sites fares in each period
    Evaluate(evaluate::Args),
    /// Show the best availability that each budget buys
    Frontier(frontier::Args),
    /// List the selections that are as cheap as the optimum
    Alternatives(alternatives::Args),
    /// Show what it means to lose each chosen site
    Importance(importance::Args),
    /// Turn a weather record into an outage table
    Table(table::Args),
    /// Compute when sites see satellites, from their orbits
    Passes(passes::Args),
    /// Write the problem for another solver, in MPS or LP format
    Export(export::Args),
    /// Write a random outage table or a synthetic weather record
    Generate(generate::Args),
    /// Print a completion script for a shell
    #[command(after_help = COMPLETIONS_EXAMPLES)]
    Completions {
        /// The shell
        shell: Shell,
    },
}

impl Command {
    pub(crate) fn run(self) -> Outcome<Exit> {
        match self {
            Self::Solve(args) => args.run(),
            Self::Verify(args) => args.run(),
            Self::Evaluate(args) => args.run(),
            Self::Frontier(args) => args.run(),
            Self::Alternatives(args) => args.run(),
            Self::Importance(args) => args.run(),
            Self::Table(args) => args.run(),
            Self::Passes(args) => args.run(),
            Self::Export(args) => args.run(),
            Self::Generate(args) => args.run(),
            Self::Completions { shell } => completions(shell),
        }
    }
}

fn completions(shell: Shell) -> Outcome<Exit> {
    // The generator panics on a failed write, so it writes to memory.
    let mut script = Vec::new();
    clap_complete::generate(shell, &mut Cli::command(), "sitediv", &mut script);
    output::stream(|out| out.write_all(&script))?;
    Ok(Exit::Success)
}
