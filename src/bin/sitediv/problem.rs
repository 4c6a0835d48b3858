//! From the input and the options to a problem, with what the user should know about it.

use site_diversity::{Decimal, Problem, Record};

use crate::availability::Availability;
use crate::input::{Input, InputArgs, Model};
use crate::{Outcome, output, percent, text};

#[derive(Debug, clap::Args)]
pub(crate) struct TargetArgs {
    /// The target: 0.999, 99.9% or 99.9, or a comma list with one value a period
    #[arg(long, value_name = "TARGET", allow_negative_numbers = true, display_order = 0)]
    pub(crate) availability: Option<Availability>,
}

#[derive(Debug, clap::Args)]
pub(crate) struct RuleArgs {
    /// A site that every selection must have (repeatable)
    #[arg(long, value_name = "NAME")]
    require: Vec<String>,

    /// A site that no selection may have (repeatable)
    #[arg(long, value_name = "NAME")]
    exclude: Vec<String>,
}

impl RuleArgs {
    pub(crate) fn apply(&self, mut problem: Problem) -> Outcome<Problem> {
        for name in &self.require {
            problem = problem.require(name).map_err(|error| format!("--require: {error}"))?;
        }
        for name in &self.exclude {
            problem = problem.exclude(name).map_err(|error| format!("--exclude: {error}"))?;
        }
        Ok(problem)
    }
}

/// Everything that states a problem.
#[derive(Debug, clap::Args)]
pub(crate) struct ProblemArgs {
    #[command(flatten)]
    target: TargetArgs,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

impl ProblemArgs {
    /// Reads the input; of a record, only the samples before `validate_from` pose the problem.
    pub(crate) fn read(&self, validate_from: Option<&str>) -> Outcome<Source> {
        let input = match validate_from {
            Some(date) => self.input.load_split(date)?,
            None => self.input.load()?,
        };
        Ok(Source::new(input))
    }

    pub(crate) fn pose(&self, source: &mut Source) -> Outcome<Problem> {
        let availability = self.target.availability.as_ref();
        if availability.is_none() && !matches!(source.input.model, Model::Program(_)) {
            return Err("give the target with --availability, such as --availability 99.9%".into());
        }
        self.rules.apply(source.problem(availability)?)
    }

    /// The targets of `design` on the samples that were held back, if any were.
    pub(crate) fn validation(
        &self,
        source: &mut Source,
        design: &Problem,
    ) -> Outcome<Option<Problem>> {
        let Some(record) = &source.input.validation else { return Ok(None) };
        let single = self.target.availability.as_ref().and_then(Availability::single);
        let target = |name: &String| {
            let period = design.period_names().iter().position(|known| known == name);
            period.and_then(|period| design.target(period)).or(single.cloned()).ok_or_else(|| {
                format!(
                    "period {name:?} has samples only after --validate-from, so the list in \
                     --availability has no target for it; give a single target"
                )
            })
        };
        let targets = record.period_names().iter().map(target).collect::<Result<Vec<_>, _>>()?;
        let problem = record.problem_per_period(targets)?;
        source.check_resolution(&problem, "validation samples");
        Ok(Some(problem))
    }
}

/// An input, whose notes and warnings are printed as they arise.
pub(crate) struct Source {
    pub(crate) input: Input,
}

impl Source {
    pub(crate) fn new(mut input: Input) -> Self {
        match (&input.model, &input.validation) {
            (Model::Record(design), Some(rest)) => {
                input.notes.extend([census("design", design), census("validation", rest)]);
            }
            (Model::Record(record), None) => input.notes.push(census("record", record)),
            _ => {}
        }
        input.notes.iter().for_each(output::note);
        input.warnings.iter().for_each(output::warning);
        Self { input }
    }

    fn warn(&mut self, message: String) {
        output::warning(&message);
        self.input.warnings.push(message);
    }

    /// With no target, every period asks for nothing.
    pub(crate) fn problem(&mut self, availability: Option<&Availability>) -> Outcome<Problem> {
        let targets = |periods: &[String]| match availability {
            Some(availability) => availability.for_periods(periods.len()),
            None => Ok(vec![Decimal::ZERO; periods.len()]),
        };
        let problem = match &self.input.model {
            Model::Table(table) => table.problem_per_period(targets(table.period_names())?)?,
            Model::Record(record) => record.problem_per_period(targets(record.period_names())?)?,
            Model::Program(_) if availability.is_some() => {
                return Err("--availability does not apply to an MPS model, whose rows state \
                            their own demands"
                    .into());
            }
            Model::Program(problem) => problem.clone(),
        };
        if let Some(doubt) = availability.and_then(Availability::doubt) {
            self.warn(doubt);
        }
        self.check_resolution(&problem, "samples");
        Ok(problem)
    }

    fn check_resolution(&mut self, problem: &Problem, samples: &str) {
        let (short, Some(record)) = (problem.unresolved_periods(), problem.record()) else {
            return;
        };
        let describe = |&period: &usize| {
            let (name, count) = (&record.period_names()[period], record.sample_counts()[period]);
            let target = percent::exact(&problem.target(period).unwrap_or_default());
            format!("{name} ({target} from {count})")
        };
        if !short.is_empty() {
            self.warn(format!(
                "too few {samples} to resolve the target, which one blocked sample already \
                 misses, in {}",
                text::some_names(short.iter().map(describe), text::MAX_NAMED)
            ));
        }
    }
}

fn census(part: &str, record: &Record) -> String {
    format!(
        "{part}: {} in {}; {} counted as blocked, {} dropped",
        text::count(record.sample_counts().iter().sum::<usize>(), "sample"),
        text::count(record.period_names().len(), "period"),
        text::count(record.missing_values(), "missing value"),
        text::count(record.dropped_samples(), "sample"),
    )
}

/// Says what an answer on a table takes for granted.
pub(crate) fn note_independence(problem: &Problem) {
    if problem.table().is_some() {
        output::note(
            "this assumes independent sites; to check it on a weather record, use \
             `sitediv evaluate --record`",
        );
    }
}
