//! `sitediv solve`.

mod answer;
mod method;

use std::path::{Path, PathBuf};

use site_diversity::io::{write_certificate, write_veripb};
use site_diversity::report::{History, text};
use site_diversity::{Certificate, Problem, Solution, study};

use crate::limits::{self, Budget, LimitArgs};
use crate::output::{self, succeeded};
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::report::ReportArgs;
use crate::{Exit, Outcome};
use answer::Answer;
use method::Method;

const EXAMPLES: &str = "\
Examples:
  sitediv solve sites.csv --availability 99.9%
  sitediv solve sites.csv --availability 99.9% --require Teide --best-margin --report design.html
  sitediv solve sites.csv --availability 99% --satellite 101W --min-distance 500 --at-most 1 state
  sitediv solve sites.csv --availability 99.99% --time-limit 60 --certificate proof.cert --json
  sitediv solve --record clouds.csv --blocked-from 3 --availability 99% --validate-from 2019-01-01
  sitediv solve model.mps --threads 4

Ctrl-C or SIGTERM stops the search and prints the best selection so far.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Of all the cheapest selections, pick the one with the most room in its tightest period
    #[arg(long, conflicts_with = "gap")]
    best_margin: bool,

    /// Design on a record's samples before DATE, and report availability on the rest
    #[arg(long, value_name = "DATE")]
    validate_from: Option<String>,

    /// Print one JSON object
    #[arg(long, help_heading = "Output")]
    json: bool,

    #[command(flatten)]
    files: ReportArgs,

    /// Write the proof, for `sitediv verify`
    #[arg(long, value_name = "FILE", value_parser = output::file, help_heading = "Output")]
    certificate: Option<PathBuf>,

    /// Write PREFIX.opb and PREFIX.pbp, for the independent checker VeriPB
    #[arg(long, value_name = "PREFIX", value_parser = output::file, help_heading = "Output")]
    veripb: Option<PathBuf>,

    /// How to solve
    #[arg(long, default_value_t = Method::Default, help_heading = "Search")]
    method: Method,

    /// Stop once the cost is proven within this share of the optimum: 0.01 or 1%
    #[arg(long, value_parser = limits::gap, allow_negative_numbers = true, help_heading = "Search")]
    gap: Option<f64>,

    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        self.check()?;
        let mut source = self.problem.read(self.validate_from.as_deref())?;
        let problem = self.problem.pose(&mut source)?;
        self.files.check(&problem)?;
        let held_back = self.problem.validation(&mut source, &problem)?;
        if self.best_margin && problem.program().is_some() {
            return Err("--best-margin does not apply to an MPS model, which has no outages".into());
        }

        let spinner = Spinner::new("solving");
        let budget = self.limits.start();
        let mut history = History::default();
        let cheapest = self.search(&problem, &budget, &spinner, &mut history)?;
        let control = || spinner.control("better margins", &budget.left(cheapest.stats().nodes));
        let margin = self.best_margin.then(|| study::best_margin(&problem, &cheapest, control()));
        let (margin, elapsed) = (margin.transpose()?, budget.elapsed());
        drop(spinner);

        let solution = margin.as_ref().map_or(&cheapest, study::Margin::solution);
        source.warn(text::coincident(&problem, solution.selected())?);
        let answer = Answer {
            problem: &problem,
            method: self.method,
            solution,
            margin: margin.as_ref(),
            elapsed,
            validation: self.validate_from.as_deref().zip(held_back.as_ref()),
        };
        let report = answer.report()?.history(&history);

        // The answer comes first, and no failed output keeps back another.
        let mut written = succeeded(if self.json {
            answer.print_json(&source.input.warnings)
        } else {
            output::print(&report.to_string())
        });
        note_independence(&problem);
        solution.rounding_hint().iter().for_each(output::note);
        if let Some(path) = &self.certificate {
            written &= succeeded(save_certificate(path, solution));
        }
        if let Some(paths) = self.veripb_paths() {
            written &= succeeded(save_veripb(&paths, &problem, solution));
        }
        written &= self.files.save(report, &source.input, &budget.whole());
        Ok(if written { solution.status().into() } else { Exit::Error })
    }

    /// Refuses what the method would ignore, and outputs that would overwrite something.
    fn check(&self) -> Outcome<()> {
        let method = self.method;
        let misfits = [
            ("--certificate", self.certificate.is_some() && !method.branches()),
            ("--veripb", self.veripb.is_some() && !method.branches()),
            ("--threads", self.limits.threads.is_some() && !method.branches()),
            ("--best-margin", self.best_margin && !method.is_exact()),
            ("--gap", self.gap.is_some() && !method.is_exact()),
        ];
        if let Some((flag, _)) = misfits.iter().find(|misfit| misfit.1) {
            return Err(format!("{flag} does not apply to --method {method}").into());
        }
        let veripb = self.veripb_paths();
        let outputs = self.certificate.iter().chain(veripb.iter().flatten());
        let outputs: Vec<_> = outputs.map(PathBuf::as_path).chain(self.files.paths()).collect();
        output::check_distinct(&self.problem.input.paths(), &outputs)
    }

    fn veripb_paths(&self) -> Option<[PathBuf; 2]> {
        let prefix = self.veripb.as_ref()?.as_os_str();
        Some(
            [".opb", ".pbp"]
                .map(|end| [prefix, end.as_ref()].join(std::ffi::OsStr::new("")).into()),
        )
    }

    fn search(
        &self,
        problem: &Problem,
        budget: &Budget<'_>,
        spinner: &Spinner,
        history: &mut History,
    ) -> Outcome<Solution> {
        // With no use for a proof, memory stays flat however long the search runs.
        let proof = self.certificate.is_some() || self.veripb.is_some() || self.files.has_page();
        let settings = budget.left(0).certificate(proof).gap_limit(self.gap.unwrap_or(0.0));
        let solution = self.method.solve(problem, settings, |progress| {
            if self.files.has_page() {
                history.record(progress);
            }
            spinner.show_search(progress)
        });
        Ok(solution?)
    }
}

fn proof<'a>(solution: &'a Solution, path: &Path) -> Outcome<&'a Certificate> {
    solution.certificate().ok_or_else(|| {
        format!("cannot write {}: the proof outgrew its memory and was dropped", path.display())
            .into()
    })
}

fn save_certificate(path: &Path, solution: &Solution) -> Outcome<()> {
    let certificate = proof(solution, path)?;
    output::save(path, |out| write_certificate(certificate, out))
}

fn save_veripb([opb, pbp]: &[PathBuf; 2], problem: &Problem, solution: &Solution) -> Outcome<()> {
    let certificate = proof(solution, pbp)?;
    output::save_pair([opb, pbp], |model, proof| write_veripb(problem, certificate, model, proof))
}
