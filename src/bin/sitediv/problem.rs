//! From the input and the options to a problem, with what the user should know about it.

use site_diversity::report::text;
use site_diversity::{Decimal, Problem, study};

use crate::availability::Availability;
use crate::input::{Columns, Data, Input, InputArgs};
use crate::rules::{self, FixedSites, RuleArgs};
use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
pub(crate) struct TargetArgs {
    /// The target: 0.999, 99.9% or 99.9, or a comma list with one value a period
    #[arg(long, value_name = "TARGET", allow_negative_numbers = true, display_order = 0)]
    pub(crate) availability: Option<Availability>,
}

/// Everything that states a problem.
#[derive(Debug, clap::Args)]
pub(crate) struct ProblemArgs {
    #[command(flatten)]
    pub(crate) target: TargetArgs,
    #[command(flatten)]
    fixed: FixedSites,
    #[command(flatten)]
    rules: RuleArgs,
    #[command(flatten)]
    pub(crate) input: InputArgs,
}

impl ProblemArgs {
    /// Reads the input; of a record, only the samples before `validate_from` pose the problem.
    pub(crate) fn read(&self, validate_from: Option<&str>) -> Outcome<Source<'_>> {
        Source::read(&self.input, &self.rules, Some(&self.fixed), validate_from)
    }

    pub(crate) fn pose(&self, source: &mut Source<'_>) -> Outcome<Problem> {
        let availability = self.target.availability.as_ref();
        if availability.is_none() && !matches!(source.input.model, Data::Program(_)) {
            return Err("give the target with --availability, such as --availability 99.9%".into());
        }
        source.problem(availability)
    }
}

/// An input with its rules. Its notes and warnings are printed as they arise.
pub(crate) struct Source<'a> {
    pub(crate) input: Input,
    rules: &'a RuleArgs,
    fixed: Option<&'a FixedSites>,
}

impl<'a> Source<'a> {
    pub(crate) fn read(
        args: &InputArgs,
        rules: &'a RuleArgs,
        fixed: Option<&'a FixedSites>,
        validate_from: Option<&str>,
    ) -> Outcome<Self> {
        let excluded = fixed.map_or(&[][..], |fixed| &fixed.exclude);
        let columns =
            Columns { groups: &rules.group_columns()?, numbers: &rules.number_columns()? };
        let mut input = args.read(validate_from, columns, excluded)?;
        let records = match (&input.model, &input.validation) {
            (Data::Record(design), Some(rest)) => vec![("design", design), ("validation", rest)],
            (Data::Record(record), None) => vec![("record", record)],
            _ => Vec::new(),
        };
        let census = |(part, record)| format!("{part}: {}", text::census(record));
        input.notes.extend(records.into_iter().map(census));
        input.notes.iter().for_each(output::note);
        input.warnings.iter().for_each(output::warning);
        Ok(Self { input, rules, fixed })
    }

    pub(crate) fn warn(&mut self, message: Option<String>) {
        message.iter().for_each(output::warning);
        self.input.warnings.extend(message);
    }

    /// Warns of chosen sites that stand so close together that they share their weather.
    pub(crate) fn check_distances(&mut self, problem: &Problem, chosen: &[usize]) -> Outcome<()> {
        self.warn(text::coincident(problem, chosen)?);
        let advice = "; design for shared rain with --correlation rain, or keep sites apart with \
                      --min-distance";
        self.warn(text::neighbours(problem, chosen)?.map(|warning| warning + advice));
        Ok(())
    }

    /// With no target, every period asks for nothing.
    pub(crate) fn problem(&mut self, availability: Option<&Availability>) -> Outcome<Problem> {
        let targets = |periods: &[String]| match availability {
            Some(availability) => availability.for_periods(periods.len()),
            None => Ok(vec![Decimal::ZERO; periods.len()]),
        };
        let problem = match &self.input.model {
            Data::Table(table) => table.problem_per_period(targets(table.period_names())?)?,
            Data::Record(record) => record.problem_per_period(targets(record.period_names())?)?,
            Data::Program(_) if availability.is_some() => {
                return Err("--availability does not apply to an MPS model, whose rows state \
                            their own demands"
                    .into());
            }
            Data::Program(problem) => problem.clone(),
        };
        self.warn(availability.and_then(Availability::doubt));
        self.warn(text::unresolved(&problem));
        self.restrict(problem)
    }

    /// Refuses or warns, before any search, if the samples held back cannot judge `design`.
    pub(crate) fn check_validation(&mut self, design: &Problem) -> Outcome<()> {
        let Some(record) = &self.input.validation else { return Ok(()) };
        let problem = study::validation(design, record).map_err(rules::of("--validate-from"))?;
        self.warn(text::unresolved(&problem).map(|warning| format!("validation: {warning}")));
        Ok(())
    }

    fn restrict(&self, mut problem: Problem) -> Outcome<Problem> {
        if !self.input.positions.is_empty() {
            problem = problem.with_positions(self.input.positions.iter().copied())?;
        }
        if let Some(fixed) = self.fixed {
            problem = fixed.apply(problem)?;
        }
        self.rules.apply(problem, &self.input)
    }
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
