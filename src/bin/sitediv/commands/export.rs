//! `sitediv export`.

use std::path::{Path, PathBuf};

use clap::ValueEnum;
use site_diversity::io::{write_lp, write_mps};

use crate::problem::ProblemArgs;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv export sites.csv --availability 99.9% --output model.mps
  sitediv export --record clouds.csv --blocked-from 3 --availability 99% --output model.lp
  sitediv export sites.csv --availability 99.9% --to lp";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Write to this file, FILE.mps or FILE.lp, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,

    /// The format, where no file name gives it [default: mps]
    #[arg(long, value_name = "FORMAT")]
    to: Option<Format>,

    #[command(flatten)]
    problem: ProblemArgs,
}

#[derive(Debug, Clone, Copy, PartialEq, Eq, ValueEnum)]
enum Format {
    Mps,
    Lp,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let format = self.format()?;
        output::check_distinct(&self.problem.input.paths(), self.output.as_deref().as_slice())?;
        let problem = self.problem.pose(&mut self.problem.read(None)?)?;
        output::save_or_stream(self.output.as_deref(), |out| match format {
            Format::Mps => write_mps(&problem, out),
            Format::Lp => write_lp(&problem, out),
        })?;
        Ok(Exit::Success)
    }

    fn format(&self) -> Outcome<Format> {
        let Some(path) = self.output.as_deref().filter(|path| !output::is_dash(path)) else {
            return Ok(self.to.unwrap_or(Format::Mps));
        };
        let extension = Path::extension(path).and_then(|extension| extension.to_str());
        let named = extension.and_then(|extension| Format::from_str(extension, true).ok());
        let name = path.display();
        match (named, self.to) {
            (Some(named), Some(asked)) if named != asked => {
                Err(format!("--to contradicts the name {name}").into())
            }
            (Some(format), _) | (None, Some(format)) => Ok(format),
            (None, None) => {
                Err(format!("{name} ends in neither .mps nor .lp; rename it, or give --to").into())
            }
        }
    }
}
