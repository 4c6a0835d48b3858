//! `sitediv table`.

use std::path::PathBuf;

use site_diversity::io::write_table;

use crate::input::{Data, InputArgs, TABLES};
use crate::mission::MOVING;
use crate::problem::Source;
use crate::rules::RuleArgs;
use crate::{Exit, Outcome, output};

const EXAMPLES: &str = "\
Examples:
  sitediv table --record clouds.csv --blocked-from 3
  sitediv table --record clouds.csv --blocked-from 3 --period season --output seasons.csv";

const NEEDS_RECORD: &str = "`table` needs a record: --record FILE --blocked-from VALUE";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, mut_args = hide_if_for_tables)]
pub(crate) struct Args {
    /// Write to this file, and not to standard output
    #[arg(long, value_name = "FILE")]
    output: Option<PathBuf>,

    #[command(flatten)]
    input: InputArgs,
}

fn hide_if_for_tables(arg: clap::Arg) -> clap::Arg {
    let hidden = arg.is_positional() || matches!(arg.get_help_heading(), Some(TABLES | MOVING));
    arg.hide(hidden)
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        if let Some(option) = self.input.mission.option() {
            return Err(format!(
                "{option} does not apply to `table`, which holds only the weather"
            )
            .into());
        } else if !self.input.is_record() {
            return Err(NEEDS_RECORD.into());
        }
        output::check_distinct(&self.input.paths(), self.output.as_deref().as_slice())?;
        let input = Source::read(&self.input, &RuleArgs::default(), None, None)?.input;
        let Data::Record(record) = &input.model else { return Err(NEEDS_RECORD.into()) };
        let table = record.to_table()?;
        let write = |out: &mut dyn std::io::Write| write_table(&table, &input.positions, out);
        output::save_or_stream(self.output.as_deref(), write)?;
        Ok(Exit::Success)
    }
}
