//! The shorter decimals that a caller's arithmetic has only just missed, such as 0.999 for
//! `99.9 / 100.0` and 0.3 for `1.0 - 0.7`.

use super::{CoveringProgram, Decimal, Goal, Model, OutageTable, Problem};
use crate::error::Quoted;
use crate::{Error, Place};

/// What a few operations in `f64` may add to a number near 1.
const NOISE: f64 = 4.0 * f64::EPSILON;

/// No number is moved by more than this share of itself.
const FARTHEST: f64 = 1e-6;

/// A decimal of at most 12 places or digits that `value` may have been meant to be. `scale` is the size of the
/// numbers that it was computed from: a small outage often comes of subtracting from 1.
fn shorter(value: &Decimal, scale: f64) -> Option<Decimal> {
    let x = value.to_f64();
    if value.short().is_some() && ((x * 1e9).round() / 1e9 == x || !is_long(x)) {
        return None;
    }
    let rounded = |text: String, scale: f64| {
        let short: Decimal = text.parse().ok()?;
        ((short.to_f64() - x).abs() <= (NOISE * scale).min(FARTHEST * x)).then_some(short)
    };
    // An `f32` that was widened keeps the digits of its rounding.
    let single = || {
        let short: Decimal = format!("{x:.5e}").parse().ok()?;
        (f64::from(short.to_f64() as f32) == x).then_some(short)
    };
    (rounded(format!("{x:.12}"), scale))
        .or_else(|| rounded(format!("{x:.11e}"), x))
        .or_else(single)
        .filter(|short| short != value)
}

fn is_long(x: f64) -> bool {
    format!("{x:.11e}").parse() != Ok(x)
}

fn probability(value: &Decimal) -> Option<Decimal> {
    shorter(value, 1.0)
}

fn amount(value: &Decimal) -> Option<Decimal> {
    shorter(value, value.to_f64())
}

/// A goal that a study has tightened is left alone.
fn goal(goal: &Goal) -> Option<Goal> {
    let parse = |target: &Decimal| Goal::parse(target, || Place::Argument("availability")).ok();
    let short = probability(&goal.availability)?;
    parse(&short).filter(|_| parse(&goal.availability).as_ref() == Some(goal))
}

impl Problem {
    /// The problem with shorter targets, if there are any. It costs next to nothing if not.
    pub(crate) fn with_tidy_targets(&self) -> Option<Self> {
        let runs = || self.goals.chunk_by(|a, b| a == b);
        self.goals.iter().find(|goal| probability(&goal.availability).is_some())?;
        let tidy = |run: &[Goal]| vec![goal(&run[0]).unwrap_or_else(|| run[0].clone()); run.len()];
        Some(self.with_goals(runs().flat_map(tidy))).filter(|tidy| tidy.goals != self.goals)
    }

    /// The problem with shorter outages, or gains and demands, if there are any.
    pub(crate) fn with_tidy_values(&self) -> Option<Self> {
        let model = match &self.model {
            Model::Table(table) => Model::Table(tidy_table(table)?.ok()?),
            Model::Covering(program) => Model::Covering(tidy_program(program)?.ok()?),
            Model::Record(_) => return None,
        };
        Some(Self { model, ..self.clone() })
    }

    /// Names a number that `tidy` has otherwise, among those that decide a row for a selection.
    pub(crate) fn untidy_number(
        &self,
        tidy: &Self,
        selection: &[usize],
        row: usize,
    ) -> Option<String> {
        let period = Quoted(&self.requirements[row].name);
        let (target, value, of_row) = match self.model {
            Model::Covering(_) => ("demand", "gain", "row"),
            _ => ("target", "outage", "period"),
        };
        let sites = selection.iter().map(|&site| Some(site));
        std::iter::once(None).chain(sites).find_map(|site| {
            let (given, short) = self.number(row, site).zip(tidy.number(row, site))?;
            (given != short).then(|| {
                let what = match site.map(|site| Quoted(&self.site_names()[site])) {
                    Some(site) => format!("{value} {given} of site {site}"),
                    None => format!("{target} {given}"),
                };
                format!("the {what} in {of_row} {period} is within rounding of {short}")
            })
        })
    }

    /// A site's number in a row, or the row's own.
    fn number(&self, row: usize, site: Option<usize>) -> Option<Decimal> {
        match (&self.model, site) {
            (Model::Covering(program), None) => program.demand(row),
            (Model::Covering(program), Some(site)) => {
                program.gains(row)?.find(|entry| entry.0 == site).map(|entry| entry.1)
            }
            (_, None) => Some(self.goals[row].availability.clone()),
            (Model::Table(table), Some(site)) => {
                (row < self.standing_rows()).then(|| self.outage_in_row(table, site, row))
            }
            (Model::Record(_), Some(_)) => None,
        }
    }
}

fn tidy_table(table: &OutageTable) -> Option<Result<OutageTable, Error>> {
    let (names, periods) = (table.site_names(), table.period_names());
    let cells = |site| (0..periods.len()).map(move |period| table.cell(site, period));
    (0..names.len()).flat_map(cells).find_map(|cell| probability(&cell))?;
    let row = |(site, name)| (name, cells(site).map(|cell| probability(&cell).unwrap_or(cell)));
    Some(OutageTable::from_rows(names.iter().enumerate().map(row)).and_then(|mut tidy| {
        tidy.sites = table.sites.clone();
        tidy.with_period_names(periods)
    }))
}

fn tidy_program(program: &CoveringProgram) -> Option<Result<CoveringProgram, Error>> {
    let rows = || program.row_names().iter().enumerate().map(|(at, name)| (name, program.row(at)));
    let mut numbers = rows().flat_map(|(_, row)| row.0.iter().map(|entry| &entry.1).chain([row.1]));
    numbers.find_map(amount)?;
    let tidy = |value: &Decimal| amount(value).unwrap_or_else(|| value.clone());
    let empty = CoveringProgram::on((*program.sites).clone());
    Some(rows().try_fold(empty, |program, (name, (gains, demand))| {
        program.with_row(name, gains.iter().map(|(site, gain)| (*site, tidy(gain))), tidy(demand))
    }))
}
