//! `sitediv verify`.

use std::fs::File;
use std::path::{Path, PathBuf};

use site_diversity::Certificate;
use site_diversity::io::read_certificate;
use site_diversity::report::{json, text};

use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::{Exit, Outcome, output};

const USAGE: &str = "\
sitediv verify [OPTIONS] <INPUT> <CERTIFICATE>
       sitediv verify [OPTIONS] --record <FILE> <CERTIFICATE>";

const EXAMPLES: &str = "\
Examples:
  sitediv solve sites.csv --availability 99.9% --certificate proof.cert
  sitediv verify sites.csv proof.cert --availability 99.9%
  sitediv verify --record clouds.csv proof.cert --blocked-from 3 --availability 99%

Give the same problem options as to `solve`. The exit status is 0 if the certificate
proves its claim, 1 if it is rejected, and 2 if it cannot be read.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES, override_usage = USAGE)]
pub(crate) struct Args {
    /// As for `solve`: the problem is that of a record's samples before DATE
    #[arg(long, value_name = "DATE")]
    validate_from: Option<String>,

    /// Print one JSON object
    #[arg(long)]
    json: bool,

    #[command(flatten)]
    problem: ProblemArgs,

    /// The file that `solve --certificate` wrote
    #[arg(help_heading = None::<&str>)]
    certificate: Option<PathBuf>,
}

impl Args {
    pub(super) fn run(mut self) -> Outcome<Exit> {
        // Beside --record the certificate is the only bare argument, so it stands in INPUT's place.
        let input = &mut self.problem.input;
        let path = self.certificate.or_else(|| input.is_record().then(|| input.take_input())?);
        let path = path.ok_or("give the input and the certificate: sitediv verify INPUT FILE")?;
        let certificate = read(&path).map_err(|error| format!("{}: {error}", path.display()))?;
        let mut source = self.problem.read(self.validate_from.as_deref())?;
        let problem = self.problem.pose(&mut source)?;
        let verdict = {
            let spinner = Spinner::new("checking the certificate");
            certificate.verify_observed(&problem, |share| spinner.show_check(share))
        };
        output::print(&match &verdict {
            _ if self.json => json::verdict(&verdict, &source.input.warnings),
            Ok(verified) => text::verified(&problem, verified)?,
            Err(rejection) => format!("Rejected: {}\n", text::escaped(&rejection.to_string())),
        })?;
        if verdict.is_ok() {
            note_independence(&problem);
        }
        Ok(Exit::verdict(verdict.is_ok()))
    }
}

fn read(path: &Path) -> Outcome<Certificate> {
    Ok(read_certificate(File::open(path)?)?)
}
