//! The `sitediv` command: arguments and printing around the library.

mod availability;
mod commands;
mod input;
mod interrupt;
mod mission;
mod output;
mod problem;
mod progress;
mod report;
mod rules;
mod stopping;

use std::process::ExitCode;

use clap::Parser;
use site_diversity::Status;

/// An error here is bad input or a failed write. It is printed, and the exit status is 2.
type Outcome<T> = Result<T, Box<dyn std::error::Error>>;

/// The exit status.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
enum Exit {
    Success = 0,
    /// The answer is no: infeasible, a rejected certificate, a missed target or a broken rule.
    No = 1,
    Error = 2,
    /// The search stopped before it found any selection.
    Unknown = 3,
}

impl Exit {
    fn verdict(yes: bool) -> Self {
        if yes { Self::Success } else { Self::No }
    }
}

impl From<Status> for Exit {
    fn from(status: Status) -> Self {
        match status {
            Status::Infeasible => Self::No,
            Status::Unknown => Self::Unknown,
            _ => Self::Success,
        }
    }
}

const EXAMPLES: &str = "\
Examples:
  sitediv solve sites.csv --availability 99.9%
  sitediv solve sites.csv --availability 99.9% --satellite 19.2E --min-distance 300
  sitediv solve --record clouds.csv --blocked-from 3 --availability 99%
  sitediv evaluate sites.csv --site Teide --site Nemea
  sitediv frontier sites.csv --max-cost 6
  sitediv generate --sites 30 --seed 1 | sitediv solve - --availability 99.9%

Each command has examples of its own: sitediv solve --help

Exit status: 0 on success; 1 for an infeasible problem, a rejected certificate, a missed
target or a broken rule; 2 for bad input or a failed write; 3 for a stop before any selection.";

/// Picks the cheapest set of ground stations that meets an availability target in every period,
/// and proves that no cheaper set exists.
#[derive(Debug, Parser)]
#[command(name = "sitediv", version, after_help = EXAMPLES, max_term_width = 100)]
struct Cli {
    #[command(subcommand)]
    command: commands::Command,
}

fn main() -> ExitCode {
    if let Err(error) = interrupt::listen() {
        output::warning(format!("Ctrl-C will not print the best result so far: {error}"));
    }
    let cli = match Cli::try_parse() {
        Ok(cli) => cli,
        Err(error) => {
            output::usage(&error);
            return ExitCode::from(error.exit_code() as u8);
        }
    };
    let exit = cli.command.run().unwrap_or_else(|error| {
        output::error(error);
        Exit::Error
    });
    ExitCode::from(exit as u8)
}

#[cfg(test)]
mod tests {
    use clap::CommandFactory;

    #[test]
    fn the_arguments_are_consistent() {
        super::Cli::command().debug_assert();
    }
}
