//! From the input and the options to a problem, with what the user should know about it.

use site_diversity::report::text;
use site_diversity::study::Question;
use site_diversity::{
    BranchAndBound, Correlation, Decimal, Mission, Problem, Rule, Settings, study,
};

use crate::availability::{Availability, Target};
use crate::input::{Columns, Data, Input, InputArgs};
use crate::mission::MOVING;
use crate::mission::reading::Sky;
use crate::rules::{self, FixedSites, RuleArgs};
use crate::{Outcome, output};

#[derive(Debug, clap::Args)]
pub(crate) struct TargetArgs {
    /// The target: 0.999, 99.9% or 99.9, or a comma list with one value a period. KIND=TARGET is a
    /// further one, for each month, season, year, each-month or all (repeatable)
    #[arg(long, value_name = "TARGET", allow_negative_numbers = true, display_order = 0)]
    #[arg(conflicts_with = "delivered")]
    availability: Vec<Target>,

    /// In place of --availability, and written like it: the share of each satellite's data that arrives
    #[arg(long, value_name = "TARGET", allow_negative_numbers = true, requires = "data_per_day")]
    #[arg(help_heading = MOVING)]
    delivered: Vec<Target>,
}

impl TargetArgs {
    pub(crate) fn is_given(&self) -> bool {
        self.all().next().is_some()
    }

    fn all(&self) -> impl Iterator<Item = &Target> {
        self.availability.iter().chain(&self.delivered)
    }

    /// The target of the input's own periods.
    fn bare(&self) -> Outcome<Option<&Availability>> {
        let mut bare = self.all().filter_map(|target| match target {
            Target::Bare(availability) => Some(availability),
            Target::Further(_) => None,
        });
        match (bare.next(), bare.next()) {
            (first, None) => Ok(first),
            _ => Err("--availability is given twice without a kind; write a further target as \
                      KIND=TARGET, such as all=99.9%"
                .into()),
        }
    }

    fn further(&self) -> impl Iterator<Item = Rule> {
        self.all().filter_map(|target| match target {
            Target::Bare(_) => None,
            Target::Further(rule) => Some(rule.clone()),
        })
    }

    /// Refuses a bare target beside what looks for the best availability itself.
    pub(crate) fn refuse_bare(&self, seeker: &str) -> Outcome<()> {
        self.bare()?.map_or(Ok(()), |_| {
            let reason =
                "finds the best availability, and takes --availability only as KIND=TARGET";
            Err(format!("{seeker} {reason}").into())
        })
    }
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
        let asks = self.target.is_given() || self.rules.limits_outage();
        if !asks && !matches!(source.input.model, Data::Program(_)) {
            let option =
                if self.input.mission.has_downlink() { "--delivered" } else { "--availability" };
            return Err(format!("give the target with {option}, such as {option} 99.9%").into());
        }
        source.problem(&self.target)
    }
}

/// An input with its rules. Its notes and warnings are printed as they arise.
pub(crate) struct Source<'a> {
    pub(crate) input: Input,
    rules: &'a RuleArgs,
    fixed: Option<&'a FixedSites>,
    /// With the option that states it.
    mission: Option<(&'static str, Mission)>,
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
        let sky = Sky { geostationary: &rules.satellites()?, min_elevation: rules.min_elevation };
        let mission = args.mission.read(&mut input, &sky, |sites| args.pass_reader(sites))?;
        input.notes.iter().for_each(output::note);
        input.warnings.iter().for_each(output::warning);
        Ok(Self { input, rules, fixed, mission: args.mission.option().zip(mission) })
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
    pub(crate) fn problem(&mut self, target: &TargetArgs) -> Outcome<Problem> {
        let availability = target.bare()?;
        if !target.availability.is_empty()
            && self.mission.as_ref().is_some_and(|it| it.1.downlink().is_some())
        {
            return Err(
                "with --data-per-day, give the target with --delivered, not --availability".into(),
            );
        }
        let targets = |periods: &[String]| match availability {
            Some(availability) => availability.for_periods(periods.len()),
            None => Ok(vec![Decimal::ZERO; periods.len()]),
        };
        let mut problem = match &self.input.model {
            Data::Table(table) => table.problem_per_period(targets(table.period_names())?)?,
            Data::Record(record) => record.problem_per_period(targets(record.period_names())?)?,
            Data::Program(_) if target.is_given() => {
                return Err("--availability does not apply to an MPS model, whose rows state \
                            their own demands"
                    .into());
            }
            Data::Program(problem) => problem.clone(),
        };
        if let Some((option, mission)) = self.mission.clone() {
            problem = problem.with_rule(Rule::Mission(mission)).map_err(rules::of(option))?;
        }
        self.warn(availability.and_then(Availability::doubt));
        let problem = problem.with_rules(target.further()).map_err(rules::of("--availability"))?;
        if let short @ [_, ..] = &problem.short_periods()[..] {
            let reason = "left out, for having under a tenth of the samples of the fullest period";
            self.input.notes.push(format!("{reason}: {}", short.join(", ")));
            self.input.notes.last().into_iter().for_each(output::note);
        }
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
        let problem = self.rules.apply(problem, &self.input)?;
        // Last, so that its sample is drawn once, for the satellites' own sites.
        let rain = self.rules.correlation.as_ref().map(|_| Rule::Correlation(Correlation::rain()));
        Ok(problem.with_rules(rain).map_err(rules::of("--correlation"))?)
    }
}

/// Says what an answer on a table takes for granted.
pub(crate) fn note_independence(problem: &Problem) {
    if problem.table().is_some() && problem.correlation().is_none() {
        output::note(
            "this assumes independent sites; to check it on a weather record, use \
             `sitediv evaluate --record`",
        );
    }
}

/// Under a correlation, the problem as `solve` ends up with it, whose optimum holds on fresh draws.
pub(crate) fn tightened(problem: Problem, settings: &Settings) -> Outcome<Problem> {
    if problem.correlation().is_none() {
        return Ok(problem);
    }
    output::note(
        "this study is exact on the correlation's sample; `sitediv evaluate` estimates a network",
    );
    let solve =
        |problem: &_, settings| BranchAndBound::new().with_settings(settings).solve(problem);
    let answer = study::answer(&problem, &Question::Cheapest, settings, solve)?;
    Ok(answer.posed(&problem).clone())
}
