//! `sitediv solve`.

mod answer;
mod method;

use std::path::{Path, PathBuf};

use site_diversity::io::{write_atomically, write_certificate, write_veripb};
use site_diversity::{Certificate, Problem, Solution, Status, study};

use crate::input::Input;
use crate::limits::{self, Budget, LimitArgs};
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::report::{History, Report, Studies};
use crate::{Exit, Outcome, json, output};
use answer::{Answer, Validation};
pub(super) use method::Method;

const EXAMPLES: &str = "\
Examples:
  sitediv solve sites.csv --availability 99.9%
  sitediv solve sites.csv --availability 99.9% --require Teide --best-margin --report design.html
  sitediv solve sites.csv --availability 99.99% --time-limit 60 --certificate proof.cert --json
  sitediv solve --record clouds.csv --blocked-from 3 --availability 99% --validate-from 2019-01-01
  sitediv solve model.mps --threads 4

Ctrl-C stops the search and prints the best selection so far.";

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

    /// Write a self-contained HTML page on the answer
    #[arg(long, value_name = "FILE", value_parser = output::file, help_heading = "Output")]
    report: Option<PathBuf>,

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
        let held_back = self.problem.validation(&mut source, &problem)?;
        if self.best_margin && problem.program().is_some() {
            return Err("--best-margin does not apply to an MPS model, which has no outages".into());
        }

        let spinner = Spinner::new("solving");
        let budget = self.limits.start();
        let mut history = History::default();
        let cheapest = self.search(&problem, &budget, &spinner, &mut history)?;
        let control = || spinner.watch("better margins", &budget.left(cheapest.stats().nodes));
        let margin = self.best_margin.then(|| study::best_margin(&problem, &cheapest, control()));
        let (margin, seconds) = (margin.transpose()?, budget.seconds());
        drop(spinner);

        let solution = margin.as_ref().map_or(&cheapest, study::Margin::solution);
        let feasible = solution.status() != Status::Infeasible;
        let evaluate = |problem: &Problem| study::evaluate(problem, solution.selected());
        let validation = match (self.validate_from.as_deref(), held_back) {
            (Some(from), Some(problem)) if feasible => {
                Some(Validation { from, evaluation: evaluate(&problem)?, problem })
            }
            _ => None,
        };
        let answer = Answer {
            problem: &problem,
            method: self.method,
            solution,
            margin: margin.as_ref(),
            seconds,
            evaluation: feasible.then(|| evaluate(&problem)).transpose()?,
            validation,
        };

        // The answer comes first, and no failed output keeps back another.
        let succeeded = |outcome: Outcome<()>| outcome.map_err(output::error).is_ok();
        let mut written = succeeded(if self.json {
            json::print(answer.json(), &source.input.warnings)
        } else {
            output::print(&answer.text()?)
        });
        note_independence(&problem);
        if let Some(path) = &self.certificate {
            written &= succeeded(save_certificate(path, solution));
        }
        if let Some(paths) = self.veripb_paths() {
            written &= succeeded(save_veripb(&paths, &problem, solution));
        }
        if let Some(path) = &self.report {
            let page = self.page(&answer, &source.input, &history, &budget);
            let save = |page: String| output::save(path, |out| out.write_all(page.as_bytes()));
            written &= succeeded(page.and_then(save));
        }
        Ok(if written { Exit::verdict(feasible) } else { Exit::Error })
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
        let outputs = self.report.iter().chain(&self.certificate).chain(veripb.iter().flatten());
        let outputs: Vec<_> = outputs.map(PathBuf::as_path).collect();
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
        let proof = self.certificate.is_some() || self.veripb.is_some() || self.report.is_some();
        let settings = budget.left(0).certificate(proof).gap_limit(self.gap.unwrap_or(0.0));
        let solution = self.method.solve(problem, settings, |progress| {
            spinner.show_search(progress);
            if self.report.is_some() {
                history.record(progress);
            }
        });
        Ok(solution?)
    }

    fn page(
        &self,
        answer: &Answer<'_>,
        input: &Input,
        history: &History,
        budget: &Budget<'_>,
    ) -> Outcome<String> {
        let Answer { problem, solution, seconds, .. } = *answer;
        let spinner = Spinner::new("preparing the report");
        let watch = |stage: &str, progress: &study::Progress| spinner.show_study(stage, progress);
        let studies =
            Studies::run(problem, solution, &budget.untimed(0), self.limits.time_limit, watch)?;
        let report = Report {
            input: &input.name,
            problem,
            solution,
            method: &self.method.to_string(),
            seconds,
            positions: &input.positions,
            notes: &[&input.notes[..], &input.warnings].concat(),
            margin_proven: answer.margin.map(study::Margin::is_proven),
            validation: answer.validation.as_ref().map(|rest| (rest.from, &rest.evaluation)),
            history,
            studies: &studies,
        };
        Ok(report.render())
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
    // Neither file takes its place until both are written, so an earlier pair stays a pair.
    let written = write_atomically(opb, |model| {
        write_atomically(pbp, |proof| {
            write_veripb(problem, certificate, &mut *model, proof)?;
            model.flush()
        })
    });
    let (opb, pbp) = (opb.display(), pbp.display());
    written.map_err(|error| format!("cannot write {opb} and {pbp}: {error}").into())
}
