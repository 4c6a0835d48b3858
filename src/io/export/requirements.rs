//! The requirements as linear rows.

use std::collections::{BTreeSet, HashMap};
use std::io::{self, ErrorKind};

use super::program::{Column, Constraint, Number, Program};
use super::rules::MAX_ENTRIES;
use super::samples::tally;
use crate::Decimal;
use crate::model::{Fraction, Goal, Measure, Model, Requirement, Runs, Samples, View};

/// A table's demands are lowered by this share. It exceeds the rounding of the logarithms, so a
/// selection that meets its target with nothing to spare is feasible in the file too.
const TIE_MARGIN: f64 = 8.0 * f64::EPSILON;

impl Program<'_> {
    /// The problem has only linear rules.
    pub(super) fn add_requirements(&mut self) -> io::Result<()> {
        let problem = self.problem;
        let losses = self.losses()?;
        if let Some(flight) = problem.flight() {
            let mut copies =
                losses.iter().flat_map(|lost| flight.timelines.iter().map(move |it| (it, lost)));
            return copies
                .try_for_each(|(timeline, lost)| self.add_satellite(timeline, flight.flow, lost));
        }
        for (row, Requirement { view, measure, .. }) in problem.requirements.iter().enumerate() {
            match (measure, &problem.model) {
                (&Measure::Sum(own), Model::Covering(program)) => {
                    let (gains, demand) = program.row(own);
                    let gains = gains.iter().map(|(site, gain)| (*site, gain.clone().into()));
                    self.add_gains(row, gains.collect(), demand.clone().into());
                }
                (Measure::Chance(periods), Model::Table(table)) => {
                    let (goal, sites) = (&problem.goals[row], 0..problem.sites().len());
                    let gains =
                        sites.map(|site| (site, log_gain(&table.cell(site, periods[0].0), goal)));
                    let gains = gains.filter(|&(site, gain)| view.has(site) && gain > 0.0);
                    let gains = gains.map(|(site, gain)| (site, Number::Float(gain)));
                    self.add_gains(row, gains.collect(), Number::Float(demand(goal)));
                }
                (Measure::Samples(samples), _) => self.add_caps(row, samples, view, &losses),
                (Measure::Runs(runs, views), _) => self.add_windows(runs, views, &losses),
                _ => {
                    return Err(io::Error::new(
                        ErrorKind::Unsupported,
                        "a requirement is not linear",
                    ));
                }
            }
        }
        Ok(())
    }

    /// The gains of the chosen sites reach the demand, less the K largest if K sites may be lost.
    /// By duality, those add up to the least `K z + sum of p` with each `p >= gain x - z`.
    fn add_gains(&mut self, row: usize, gains: Vec<(usize, Number)>, side: Number) {
        let (losses, mut ties) = (self.problem.link().losses as i64, Vec::new());
        let mut terms: Vec<_> =
            gains.into_iter().map(|(site, gain)| (Column::Site(site as u32), gain)).collect();
        if losses > 0 {
            let level = Column::Lost(self.lost_columns);
            let mut lost = vec![(level, Number::Whole(-losses))];
            for (number, (site, gain)) in (1..).zip(&terms) {
                let above = Column::Lost(self.lost_columns + number);
                lost.push((above, Number::Whole(-1)));
                let terms = vec![
                    (*site, gain.negated()),
                    (level, Number::Whole(1)),
                    (above, Number::Whole(1)),
                ];
                let name = format!("loss.{}.{number}", row + 1);
                ties.push(Constraint { name, terms, is_limit: false, side: Number::Whole(0) });
            }
            self.lost_columns += lost.len() as u32;
            terms.append(&mut lost);
        }
        let name = self.names[self.problem.sites().len() + row].clone();
        self.requirements.push(Constraint { name, terms, is_limit: false, side });
        self.requirements.append(&mut ties);
    }

    /// For each loss, a cap on the samples in which the link is down.
    fn add_caps(&mut self, row: usize, samples: &Samples, view: &View, losses: &[Vec<usize>]) {
        let counts = tally(self.patterns.of(samples, view).into_iter().map(|pattern| (pattern, 1)));
        let allowed = self.problem.goals[row].allowed_samples(samples.len());
        for (number, lost) in (1..).zip(losses) {
            let left = |&(pattern, count): &(usize, u64)| {
                (Column::Out(self.patterns.without(pattern, lost) as u32), count)
            };
            let counts = tally(counts.iter().map(left));
            let name = match lost.is_empty() {
                true => self.names[self.problem.sites().len() + row].clone(),
                false => format!("loss.{}.{number}", row + 1),
            };
            self.requirements.push(cap(name, counts, allowed));
        }
    }

    /// For each loss and window, that not all of its samples have some link down.
    fn add_windows(&mut self, runs: &Runs, views: &[View], losses: &[Vec<usize>]) {
        let by_view: Vec<_> =
            views.iter().map(|view| self.patterns.of(&runs.samples, view)).collect();
        let (mut known, mut written) = (HashMap::new(), BTreeSet::new());
        for lost in losses {
            let mut down = Vec::new();
            for sample in 0..runs.samples.len() {
                let own =
                    by_view.iter().map(|patterns| self.patterns.without(patterns[sample], lost));
                let own: Vec<_> = own.collect();
                down.push(*known.entry(own).or_insert_with_key(|own| self.any_of(own)));
            }
            for window in &runs.windows {
                // Equal samples are down together, so each needs to be there once.
                let mut columns = down[window.clone()].to_vec();
                columns.sort_unstable();
                columns.dedup();
                if written.insert(columns.clone()) {
                    let (name, most) =
                        (format!("window.{}", written.len()), columns.len() as i64 - 1);
                    self.requirements.push(cap(name, columns.into_iter().map(|it| (it, 1)), most));
                }
            }
        }
    }

    /// A column that is no less than the slack of any of these patterns.
    fn any_of(&mut self, patterns: &[usize]) -> Column {
        if let &[only] = patterns {
            return Column::Out(only as u32);
        }
        let any = Column::Any(self.any_columns);
        self.any_columns += 1;
        for (number, &pattern) in (1..).zip(patterns) {
            let terms =
                vec![(Column::Out(pattern as u32), Number::Whole(-1)), (any, Number::Whole(1))];
            let name = format!("link.{}.{number}", self.any_columns);
            self.requirements.push(Constraint {
                name,
                terms,
                is_limit: false,
                side: Number::Whole(0),
            });
        }
        any
    }

    /// On a record, each set of so many allowed sites as may be lost. To lose a site that is not
    /// chosen is to lose fewer, which asks no more.
    fn losses(&self) -> io::Result<Vec<Vec<usize>>> {
        let (problem, sites) = (self.problem, self.problem.allowed_sites());
        let count =
            if problem.record().is_some() { problem.link().losses.min(sites.len()) } else { 0 };
        let samples = problem.requirements.iter().map(|row| match &row.measure {
            Measure::Samples(samples) => samples.len(),
            Measure::Runs(runs, views) => runs.samples.len() * views.len(),
            _ => 0,
        });
        let timelines = problem.flight().into_iter().flat_map(|flight| &flight.timelines);
        let samples = samples.chain(timelines.map(|timeline| 2 * timeline.by_start.len()));
        // A sample is a term of a cap, and may have a row with every site.
        let entries = (samples.sum::<usize>() * (sites.len() + 1)) as f64;
        let sets: f64 = (0..count).map(|k| (sites.len() - k) as f64 / (k + 1) as f64).product();
        if count > 0 && sets * entries > MAX_ENTRIES as f64 {
            let reason = format!(
                "the loss of sites takes a copy of the record for each loss, which may need over \
                 {MAX_ENTRIES} coefficients"
            );
            return Err(io::Error::new(ErrorKind::FileTooLarge, reason));
        }
        // Places among `sites`, which leave room for those still to come.
        let mut sets = vec![Vec::new()];
        for left in (0..count).rev() {
            let longer = |set: &Vec<usize>| {
                let places = set.last().map_or(0, |last| last + 1)..sites.len() - left;
                Vec::from_iter(places.map(|place| [set, &[place][..]].concat()))
            };
            sets = sets.iter().flat_map(longer).collect();
        }
        Ok(sets.iter().map(|set| set.iter().map(|&place| sites[place]).collect()).collect())
    }
}

pub(super) fn cap(
    name: String,
    counts: impl IntoIterator<Item = (Column, u64)>,
    most: i64,
) -> Constraint {
    let terms = counts.into_iter().map(|(column, count)| (column, Number::Whole(count as i64)));
    Constraint { name, terms: terms.collect(), is_limit: true, side: Number::Whole(most) }
}

/// A target of 100% has no logarithm. Its row asks for one site that is never out.
fn demand(goal: &Goal) -> f64 {
    if goal.allowed.is_zero() { 1.0 } else { goal.demand * (1.0 - TIE_MARGIN) }
}

fn log_gain(outage: &Decimal, goal: &Goal) -> f64 {
    let nearest = outage.to_f64();
    if outage.is_zero() {
        // The gain is infinite, and the whole demand does as well.
        demand(goal)
    } else if goal.allowed.is_zero() {
        0.0
    } else if nearest.is_normal() && nearest <= 0.5 {
        -nearest.ln()
    } else {
        Fraction::from(outage).negative_ln()
    }
}
