//! Checks that the sites report at the same times, and over the same years.
//!
//! A sample at which a site has no value counts against it. That is right for a gap in its series,
//! and wrong for a time at which it was never meant to report.

use std::collections::BTreeMap;

use num_integer::Integer;

use super::assemble::least_reporting;
use super::matrix::Matrix;
use super::options::RecordReader;
use super::series::{State, States};
use crate::Period;
use crate::io::cell::time::{DAY, shown};
use crate::io::note::listed;
use crate::io::{Note, ReadError, quoted};

/// Fewer times than this show no pattern.
const TELLING: usize = 3;

pub(super) fn check(
    matrix: &Matrix,
    options: &RecordReader,
    notes: &mut Vec<Note>,
) -> Result<(), ReadError> {
    let samples = 0..matrix.times.len();
    let sites = (0..matrix.sites.len()).filter(|&site| !matrix.excluded[site]);
    let is_complete = |site: &usize| matrix.states[*site].values() == samples.len();
    let sites: Vec<_> = sites.collect();
    if sites.len() < 2 || sites.iter().all(is_complete) {
        return Ok(());
    }
    // Only the samples that will be kept matter.
    let least = least_reporting(options, sites.len())?;
    let live: Vec<_> = samples.clone().filter(|&at| matrix.has_values(at, least)).collect();
    let values =
        |site: usize| live.iter().filter(|&&at| matrix.states[site].get(at).is_value()).count();
    let sites: Vec<_> = sites.into_iter().map(|site| (site, values(site))).collect();
    let (fullest, most) = sites.iter().rev().copied().max_by_key(|site| site.1).unwrap_or_default();
    let fullest = &matrix.states[fullest];
    let year = |at: &usize| Period::Year.key(matrix.times[*at]);
    let years: Vec<_> = live.chunk_by(|a, b| year(a) == year(b)).collect();
    let tick = matrix.times.windows(2).fold(0, |tick: i64, pair| tick.gcd(&(pair[1] - pair[0])));
    let (mut sparse, mut short) = (Vec::new(), Vec::new());

    for (site, values) in sites.into_iter().filter(|site| (1..live.len()).contains(&site.1)) {
        let (name, states) = (&matrix.sites[site], &matrix.states[site]);
        let has_value = |at: &usize| states.get(*at).is_value();
        let of_values = Rhythm::of(&matrix.times, tick, &live, states, State::Clear);
        if options.step.is_none() {
            let shared =
                || live.iter().filter(|at| has_value(at) && fullest.get(**at).is_value()).count();
            let is_apart = of_values.strays >= TELLING
                && 2 * of_values.strays > values
                && 4 * shared() < values.min(most);
            let of_rows = Rhythm::of(&matrix.times, tick, &live, states, State::Missing);
            // In the wide form, a site that reports less often has empty cells in between.
            if is_apart || of_values.is_steady && of_values.is_broken() {
                return Err(of_values.refusal(name));
            } else if of_rows.is_broken() {
                return Err(of_rows.refusal(name));
            }
        }
        sparse.extend(of_values.is_broken().then_some(name));

        let before = live.iter().take_while(|at| !has_value(at)).count();
        let after = live.iter().rev().take_while(|at| !has_value(at)).count();
        let other_years = years.iter().filter(|year| !year.iter().any(has_value));
        let in_other_years: usize = other_years.map(|year| year.len()).sum();
        if 200 * in_other_years > live.len() || 10 * (before + after) > live.len().max(10 * TELLING)
        {
            short.push((name, live[before], live[live.len() - 1 - after]));
        }
    }
    if !sparse.is_empty() {
        notes.push(Note::warning(format!(
            "some sites have values less often than others, and count as blocked in between: {}; \
             see `step` and `min_reporting`",
            listed(sparse)
        )));
    }
    if let Some(&(name, first, last)) = short.first() {
        let [first, last, start, end] =
            [first, last, live[0], live[live.len() - 1]].map(|at| shown(matrix.times[at]));
        let others = if short.len() > 1 {
            format!(" (and {} more fall short)", short.len() - 1)
        } else {
            String::new()
        };
        notes.push(Note::warning(format!(
            "the sites cover different years or dates: the record runs from {start} to {end}, and {} \
             from {first} to {last}{others}; a site counts as blocked where it has no values, so see \
             `min_reporting`; `drop_incomplete` keeps only the times that all share, but flatters",
            quoted(name)
        )));
    }
    Ok(())
}

/// How a site's times lie among the samples.
struct Rhythm {
    /// How many reports it has; exact only if there are strays.
    reports: usize,
    /// Its step: the shortest gap that makes up a tenth of its gaps. `None` if none does.
    step: Option<i64>,
    /// Whether most of its gaps are that step, as they are not by chance.
    is_steady: bool,
    /// The samples between its reports that are not a whole number of steps from either of them.
    strays: usize,
    /// The first of these, after the report before it.
    example: Option<[i64; 2]>,
}

impl Rhythm {
    /// The site reports where its state is `least` or more. `tick` divides every gap in `times`.
    fn of(times: &[i64], tick: i64, live: &[usize], states: &States, least: State) -> Self {
        // Most sites have that for their step, which leaves no sample astray.
        let is_tick = |&at: &usize| {
            times[at] - times[at - 1] == tick && states.get(at).min(states.get(at - 1)) >= least
        };
        if (1..times.len()).filter(is_tick).nth(times.len() / 10).is_some() {
            return Self {
                reports: times.len(),
                step: Some(tick),
                is_steady: true,
                strays: 0,
                example: None,
            };
        }
        let own: Vec<_> =
            (0..times.len()).filter(|&at| states.get(at) >= least).map(|at| times[at]).collect();
        let mut gaps = BTreeMap::new();
        let all: Vec<_> = own.windows(2).map(|pair| pair[1] - pair[0]).collect();
        all.chunk_by(|a, b| a == b).for_each(|run| *gaps.entry(run[0]).or_insert(0) += run.len());
        let usual = gaps.into_iter().find(|gap| 10 * gap.1 >= all.len());
        let is_steady =
            usual.is_some_and(|(_, count)| count > TELLING && 3 * count >= 2 * all.len());
        let step = usual.map(|gap| gap.0);
        let (mut strays, mut example, mut next) = (0, None, 0);
        for time in live.iter().map(|&at| times[at]) {
            while own.get(next).is_some_and(|&report| report < time) {
                next += 1;
            }
            if let (Some(before), Some(&after)) =
                (next.checked_sub(1).map(|at| own[at]), own.get(next))
                && after != time
                && step.is_none_or(|step| (time - before) % step != 0 && (after - time) % step != 0)
            {
                strays += 1;
                example.get_or_insert([before, time]);
            }
        }
        Self { reports: own.len(), step, is_steady, strays, example }
    }

    /// Without a step of its own, a site is taken to have gaps unless it lacks very many samples.
    fn is_broken(&self) -> bool {
        let share = if self.step.is_some() { 100 } else { 2 };
        self.reports > TELLING && self.strays >= TELLING && share * self.strays > self.reports
    }

    fn refusal(&self, name: &str) -> ReadError {
        let [own, other] = self.example.unwrap_or_default().map(shown);
        let cause = format!(
            "the sites' times do not line up: {} reports at {own}, and another site at {other}",
            quoted(name)
        );
        let step = match self.step.unwrap_or(0) {
            step if step >= DAY => "1d".to_owned(),
            step => format!("{}h", (step / 3600).max(1)),
        };
        ReadError::new(cause)
            .with_hint(format!("bring them to a common step, as with `step(\"{step}\")`"))
    }
}
