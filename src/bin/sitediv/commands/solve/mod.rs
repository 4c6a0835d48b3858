//! `sitediv solve`.

mod method;

use std::path::{Path, PathBuf};

use site_diversity::io::{check_veripb, write_certificate, write_veripb};
use site_diversity::report::{History, Report};
use site_diversity::study::{self, Answer, Question};
use site_diversity::tree::Tree;
use site_diversity::{Certificate, Decimal, Method, Problem, Settings, Solution};

use crate::output::{self, succeeded};
use crate::problem::{ProblemArgs, note_independence};
use crate::progress::Spinner;
use crate::report::ReportArgs;
use crate::stopping::{self, LimitArgs};
use crate::{Exit, Outcome, availability, rules};
use method::{MethodArgs, save_tree};

const EXAMPLES: &str = "\
Examples:
  sitediv solve sites.csv --availability 99.9%
  sitediv solve sites.csv --availability 99.9% --require Teide --best-margin --report design.html
  sitediv solve sites.csv --availability 99% --satellite 101W --min-distance 500 --at-most 1 state
  sitediv solve sites.csv --availability 99.99% --time-limit 60 --certificate proof.cert --json
  sitediv solve --record clouds.csv --blocked-from 3 --availability 99% --confidence 80%
  sitediv solve sites.csv --availability 99% --availability all=99.9% --survive 1
  sitediv solve sites.csv --max-cost 6
  sitediv solve model.mps --threads 4

Ctrl-C or SIGTERM stops the search and prints the best selection so far.";

#[derive(Debug, clap::Args)]
#[command(after_help = EXAMPLES)]
pub(crate) struct Args {
    /// Of all the cheapest selections, pick the one with the most room in its tightest period
    #[arg(long, conflicts_with = "gap")]
    best_margin: bool,

    /// In place of a target: find the best availability that this budget buys, as a cost, or a
    /// number of sites if they have no costs
    #[arg(long, value_name = "N", allow_negative_numbers = true)]
    #[arg(conflicts_with_all = ["best_margin", "gap", "confidence"])]
    max_cost: Option<Decimal>,

    /// Find the cheapest network that a record supports at this confidence, such as 80%, judged on
    /// years left out of each design
    #[arg(long, value_name = "LEVEL", value_parser = availability::confidence)]
    #[arg(allow_negative_numbers = true, conflicts_with = "gap")]
    confidence: Option<f64>,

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

    #[command(flatten)]
    search: Box<MethodArgs>,

    /// Stop once the cost is proven within this share of the optimum: 0.01 or 1%
    #[arg(long, value_parser = stopping::gap, allow_negative_numbers = true, help_heading = "Search")]
    gap: Option<f64>,

    #[command(flatten)]
    problem: ProblemArgs,
    #[command(flatten)]
    limits: LimitArgs,
}

impl Args {
    pub(super) fn run(self) -> Outcome<Exit> {
        let method = self.check()?;
        let mut source = self.problem.read(self.validate_from.as_deref())?;
        let problem = match self.max_cost {
            Some(_) => source.problem(&self.problem.target)?,
            None => self.problem.pose(&mut source)?,
        };
        let (option, question) = self.question();
        question.check(&problem).map_err(rules::of(option))?;
        self.files.check(&problem)?;
        if self.veripb.is_some() {
            check_veripb(&problem).map_err(|error| format!("--veripb: {error}"))?;
        }
        source.check_validation(&problem)?;

        self.search.note_tree(method);
        // With no use for a proof, memory stays flat however long the search runs.
        let proof = self.certificate.is_some() || self.veripb.is_some() || self.files.has_page();
        let (spinner, budget) = (Spinner::new("solving"), self.limits.start());
        let settings = budget.left(0).certificate(proof).gap_limit(self.gap.unwrap_or(0.0));
        let (mut history, mut tree) = (History::new(), Tree::new());
        let solve = |problem: &Problem, settings: Settings| {
            method.solve(problem, settings.node_events(self.search.node_events()), |progress| {
                if self.search.tree.is_some() {
                    tree.record(progress);
                }
                if self.files.has_page() {
                    history.record(progress);
                }
                spinner.show_search(progress)
            })
        };
        let answer = study::answer(&problem, &question, spinner.control(&settings), solve)?;
        let elapsed = budget.elapsed();
        drop(spinner);

        source.check_distances(&problem, answer.network().map_or(&[], Solution::selected))?;
        let posed = answer.posed(&problem);
        let held_back = source.input.validation.as_ref().map(|rest| study::validation(posed, rest));
        let held_back = held_back.transpose()?;
        let mut report = Report::of_answer(&problem, &answer)?;
        report = report.method(method.to_string()).elapsed(elapsed).history(&history);
        if let Some((from, held_back)) = self.validate_from.as_ref().zip(held_back.as_ref()) {
            report = report.validation(from, held_back)?;
        }

        let advice =
            "; --min-reporting 50% leaves out the samples in which most sites did not report";
        source.warn(report.missing_warning().map(|warning| warning + advice));

        // The answer comes first, and no failed output keeps back another.
        let mut written = succeeded(output::print(&match self.json {
            true => report.json(&source.input.warnings),
            false => report.to_string(),
        }));
        note_independence(&problem);
        answer.solution().and_then(Solution::rounding_hint).iter().for_each(output::note);
        if let Some(caveat) = report.fitted() {
            output::note(caveat + "; to design for other years, use --confidence 80%");
        }
        if let Some(path) = &self.certificate {
            written &= succeeded(save_certificate(path, &answer));
        }
        if let Some(paths) = self.veripb_paths() {
            written &= succeeded(save_veripb(&paths, posed, &answer));
        }
        if let Some(path) = &self.search.tree {
            written &= succeeded(save_tree(path, &tree));
        }
        written &= self.files.save(report, &source.input, &budget.whole());
        Ok(if written { answer.status().into() } else { Exit::Error })
    }

    /// With the option that asks it.
    fn question(&self) -> (&'static str, Question) {
        match (&self.max_cost, self.confidence) {
            (Some(max_cost), _) => ("--max-cost", Question::MaxCost(max_cost.clone())),
            (_, Some(level)) if self.best_margin => {
                ("--confidence", Question::ConfidenceWithMargin(level))
            }
            (_, Some(level)) => ("--confidence", Question::Confidence(level)),
            _ if self.best_margin => ("--best-margin", Question::BestMargin),
            _ => ("--availability", Question::Cheapest),
        }
    }

    /// Refuses what the method would ignore, and outputs that would overwrite something.
    fn check(&self) -> Outcome<Method> {
        if self.max_cost.is_some() {
            self.problem.target.refuse_bare("--max-cost")?;
        }
        let is_study = self.max_cost.is_some() || self.confidence.is_some();
        let method = self.search.method(is_study.then(|| self.question().0))?;
        let misfits = [
            ("--certificate", self.certificate.is_some() && !method.branches()),
            ("--veripb", self.veripb.is_some() && !method.branches()),
            ("--threads", self.limits.threads.is_some() && !method.branches()),
            ("--best-margin", self.best_margin && !method.is_exact()),
            ("--max-cost", self.max_cost.is_some() && method != Method::default()),
            ("--confidence", self.confidence.is_some() && method != Method::default()),
            ("--gap", self.gap.is_some() && !method.is_exact()),
        ];
        if let Some((flag, _)) = misfits.iter().find(|misfit| misfit.1) {
            return Err(format!("{flag} does not apply to --method {method}").into());
        }
        let veripb = self.veripb_paths();
        let outputs =
            self.certificate.iter().chain(&self.search.tree).chain(veripb.iter().flatten());
        let outputs: Vec<_> = outputs.map(PathBuf::as_path).chain(self.files.paths()).collect();
        output::check_distinct(&self.problem.input.paths(), &outputs)?;
        Ok(method)
    }

    fn veripb_paths(&self) -> Option<[PathBuf; 2]> {
        let prefix = self.veripb.as_ref()?.as_os_str();
        Some(
            [".opb", ".pbp"]
                .map(|end| [prefix, end.as_ref()].join(std::ffi::OsStr::new("")).into()),
        )
    }
}

fn proof<'a>(answer: &'a Answer, path: &Path) -> Outcome<&'a Certificate> {
    let solution = answer.solution();
    solution.and_then(Solution::certificate).ok_or_else(|| {
        let why = match solution.is_some_and(Solution::proof_dropped) {
            true => "the proof outgrew its memory and was dropped",
            false => "this result has no certificate",
        };
        format!("cannot write {}: {why}", path.display()).into()
    })
}

fn save_certificate(path: &Path, answer: &Answer) -> Outcome<()> {
    let certificate = proof(answer, path)?;
    output::save(path, |out| write_certificate(certificate, out))
}

fn save_veripb([opb, pbp]: &[PathBuf; 2], problem: &Problem, answer: &Answer) -> Outcome<()> {
    let certificate = proof(answer, pbp)?;
    output::save_pair([opb, pbp], |model, proof| write_veripb(problem, certificate, model, proof))
}
