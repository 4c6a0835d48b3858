//! The stored forms of the studies' results.

use serde::{Deserialize, Serialize};

use super::version::read_grown;
use super::{Figure, Version, is_in_version_2, through};
use crate::study::{
    Answer, BestAvailability, Conflict, Correlated, Estimate, Evaluation, Finding, Frontier,
    HeldOut, Importance, Loss, Margin, MissingOutages, Outage, Point, Reached, Shortfall,
    SiteImportance, Timeline, Year,
};
use crate::{Decimal, Error, PeriodResult, Problem, Rule, Solution, StopReason, Violation};

/// The stored type of a field.
trait Field<T> {
    fn store(value: &T) -> Self;
    fn load(self) -> T;
}

impl<T: Clone> Field<T> for T {
    fn store(value: &T) -> Self {
        value.clone()
    }

    fn load(self) -> T {
        self
    }
}

impl Field<f64> for Figure {
    fn store(value: &f64) -> Self {
        Self(*value)
    }

    fn load(self) -> f64 {
        self.0
    }
}

impl Field<Option<Vec<f64>>> for Option<Vec<Figure>> {
    fn store(values: &Option<Vec<f64>>) -> Self {
        values.as_ref().map(|values| values.iter().map(Figure::store).collect())
    }

    fn load(self) -> Option<Vec<f64>> {
        self.map(|figures| figures.into_iter().map(|figure| figure.0).collect())
    }
}

/// Gives each type a form with a version and these fields. A clause `where` gives what must hold
/// of a value that is read: without the problem, only that its fields agree with each other. A
/// clause `newer if` says which values need a higher version, and gives it.
/// The fields under `added` are optional, and version 1 lacks them.
macro_rules! forms {
    ($(
        $kind:ident { $($field:ident: $stored:ty),* $(,)? }
        $(added { $($new:ident: $new_stored:ty),* $(,)? })?
        $(newer if $is_new:expr, $newest:literal)?
        $(where $holds:expr, $reason:literal)?;
    )*) => {$(
        const _: () = {
            const FIELDS: &[&str] = &["version", $(stringify!($field),)* $($(stringify!($new),)*)?];
            const ADDED: usize = <[&str]>::len(&[$($(stringify!($new),)*)?]);
            through!($kind, Form, |source| read_grown(source, "Form", FIELDS, ADDED));

            #[derive(Serialize, Deserialize)]
            #[serde(deny_unknown_fields)]
            struct Form {
                version: Version$(<$newest>)?,
                $($field: $stored,)*
                $($(
                    #[serde(default, skip_serializing_if = "Option::is_none")]
                    $new: Option<$new_stored>,
                )*)?
            }

            impl From<&$kind> for Form {
                fn from(value: &$kind) -> Self {
                    let newer = None$(.or(($is_new)(value).then_some($newest)))?;
                    Self {
                        version: Version(newer.unwrap_or(1)),
                        $($field: Field::store(&value.$field),)*
                        $($($new: newer.map(|_| Field::store(&value.$new)),)*)?
                    }
                }
            }

            impl Form {
                fn restore(self) -> Result<$kind, Error> {
                    $(let $field = self.$field;)*
                    $($(let $new = self.$new.flatten();)*)?
                    $(let holds: bool = $holds;
                    if !holds {
                        return Err(Error::invalid(stringify!($kind), $reason));
                    })?
                    Ok($kind { $($field: Field::load($field),)* $($($new: Field::load($new),)*)? })
                }
            }
        };
    )*};
}

fn is_selection(sites: &[usize], names: &[String]) -> bool {
    sites.is_sorted_by(|a, b| a < b) && sites.len() == names.len()
}

forms! {
    Evaluation {
        selected: Vec<usize>,
        names: Vec<String>,
        cost: Decimal,
        periods: Vec<PeriodResult>,
        independent: Option<Vec<Figure>>,
        timeline: Option<Timeline>,
        broken: Vec<Violation>,
        years: Vec<Year>,
    } added {
        errors: Option<Vec<Figure>>,
        missing: Option<MissingOutages>,
    } newer if |it: &Evaluation| it.errors.is_some() || it.missing.is_some(), 3
    where is_selection(&selected, &names)
        && independent.iter().chain(&errors).all(|own| own.len() == periods.len()),
        "the sites must rise, each with a name, and each period must have its figures";
    MissingOutages { down: u64, from_missing: u64, in_longest: bool };
    Outage { samples: usize, start: Option<i64>, duration: Option<std::time::Duration> };
    Violation { rule: Rule, sites: Vec<usize>, detail: String }
        newer if |it: &Violation| !is_in_version_2(&it.rule), 3;
    Loss { sites: Vec<usize>, names: Vec<String>, period: PeriodResult, intact: Vec<PeriodResult> }
        where is_selection(&sites, &names), "the sites must rise, each with a name";
    Year { year: i32, samples: usize, partial: bool, periods: Vec<PeriodResult> };

    Frontier { points: Vec<Point>, stop_reason: Option<StopReason> }
        where points.is_sorted_by(|a, b| a.cost < b.cost && a.outage >= b.outage),
        "the points must rise in cost and in availability";
    Point {
        cost: Decimal,
        availability: Figure,
        outage: Figure,
        selected: Vec<usize>,
        names: Vec<String>,
        proven: bool,
    } where is_selection(&selected, &names) && availability.0.max(outage.0) <= 1.0,
        "the sites must rise, each with a name, and a probability must lie between 0 and 1";

    Answer { finding: Finding, conflict: Option<Conflict> }
        added { correlated: Option<Box<Correlated>>, if_clear: Option<Decimal> }
        newer if |it: &Answer| {
            matches!(it.finding, Finding::HeldOutMargin(..)) || it.correlated.is_some() || it.if_clear.is_some()
        }, 3;
    Correlated { problem: Problem, evaluation: Option<Evaluation>, independent: Option<Evaluation> }
        where problem.correlation().is_some(), "its problem must have a correlation";

    BestAvailability { answer: Option<Reached>, stop_reason: Option<StopReason> };
    Reached { problem: Problem, solution: Solution, target: Decimal }
        where problem.target(0).as_ref() == Some(&target) && problem.is_feasible(solution.selected())?,
        "the solution must meet the problem's target";

    Margin { solution: Solution, stop_reason: Option<StopReason> };

    Importance { sites: Vec<SiteImportance>, stop_reason: Option<StopReason> };
    SiteImportance { site: usize, name: String, failed: Vec<PeriodResult>, without: Option<Solution> }
        where without.iter().all(|solution| !solution.selected().contains(&site)),
        "the optimum without a site must lack it";

    Conflict {
        rules: Vec<Rule>,
        required: Vec<usize>,
        excluded: Vec<usize>,
        descriptions: Vec<String>,
        stop_reason: Option<StopReason>,
    } newer if |it: &Conflict| !it.rules.iter().all(is_in_version_2), 3;

    HeldOut {
        confidence: Figure,
        years: Vec<i32>,
        solution: Option<Solution>,
        plain_cost: Option<Decimal>,
        extra_cost: Option<Decimal>,
        periods: Vec<Estimate>,
        shortfall: Option<Shortfall>,
        stop_reason: Option<StopReason>,
    } where confidence.0 < 1.0
        && (solution.is_none() || shortfall.is_none() && periods.iter().all(Estimate::is_supported)),
        "the confidence must be below 1, and a network must be supported in every period";
    Estimate { bound: PeriodResult, outage: Figure, samples: usize };
    Shortfall {
        record_limit: Option<Decimal>,
        too_few_sites: bool,
        is_close: bool,
        supported_target: Option<Decimal>,
    };
}

through!(Timeline, TimelineForm);

#[derive(Serialize, Deserialize)]
#[serde(deny_unknown_fields)]
struct TimelineForm {
    /// Version 3 is that of a link with capacities, whose handovers are not counted.
    version: Version<3>,
    longest: Option<Outage>,
    handovers: usize,
    gaps: Option<usize>,
}

impl From<&Timeline> for TimelineForm {
    fn from(&Timeline { longest, handovers, gaps }: &Timeline) -> Self {
        let version = Version(if handovers.is_some() { 1 } else { 3 });
        Self { version, longest, handovers: handovers.unwrap_or(0), gaps }
    }
}

impl TimelineForm {
    fn restore(self) -> Result<Timeline, Error> {
        let Self { version, longest, handovers, gaps } = self;
        Ok(Timeline { longest, handovers: (version != Version(3)).then_some(handovers), gaps })
    }
}
