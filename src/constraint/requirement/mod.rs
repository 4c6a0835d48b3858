//! The requirements, as the search sees them.
//!
//! | To | See |
//! | --- | --- |
//! | Test a selection exactly | This file, with [`chance`] for tables and [`shortfall`] for records |
//! | Do so for a satellite that moves | [`backlog`] |
//! | Do so after the loss of some sites | [`loss`] |
//! | Try a selection with each further site | [`partial`] |
//! | Give an LP its rows | [`standing`], and [`cuts`] for what those leave out |

pub(super) mod backlog;
mod chance;
pub(super) mod cuts;
pub(super) mod inspection;
mod loss;
pub(super) mod partial;
mod shortfall;
pub(super) mod standing;
mod sum;

use crate::Problem;
use crate::model::mission::Backlog;
use crate::model::{Fraction, Goal, Measure, Model, Requirement};
use chance::Chances;

/// A requirement's measure with the data that it speaks of. Every question below goes through this
/// one match.
enum Subject<'a> {
    Sum(sum::Sum<'a>),
    Chance(Chances<'a>),
    Samples(shortfall::Counted<'a>),
    Runs(shortfall::Windows<'a>),
    Backlog(&'a Backlog),
}

impl Problem {
    #[inline]
    fn subject(&self, row: usize) -> Subject<'_> {
        let (Requirement { view, measure, .. }, link) = (&self.requirements[row], self.link());
        match (measure, &self.model) {
            (&Measure::Sum(row), Model::Covering(program)) => {
                Subject::Sum(sum::Sum::of(program, row))
            }
            (Measure::Chance(periods), Model::Table(table)) => {
                Subject::Chance(Chances { table, periods, view, link })
            }
            (Measure::Samples(samples), _) => {
                Subject::Samples(shortfall::Counted { samples, view, link })
            }
            (Measure::Runs(runs, views), _) => {
                Subject::Runs(shortfall::Windows { runs, views, link })
            }
            (Measure::Backlog(backlog), _) => Subject::Backlog(backlog),
            (Measure::Sum(_) | Measure::Chance(_), _) => {
                unreachable!("a measure comes from its model")
            }
        }
    }

    /// A selection's outage in a row (or the row's sum) with no site lost, and whether that meets
    /// a goal, decided exactly. A covering program's row has its own demand for a goal.
    #[inline]
    fn judge(&self, selection: &[usize], row: usize, goal: Option<&Goal>) -> (f64, bool) {
        let of_counts = |(down, all): (u64, u64)| {
            (
                down as f64 / all as f64,
                goal.is_some_and(|goal| down as i64 <= goal.allowed_weight(all)),
            )
        };
        match self.subject(row) {
            Subject::Sum(sum) => sum.judge(selection),
            Subject::Chance(chances) => {
                goal.map_or((1.0, false), |goal| chances.judge(selection, goal))
            }
            Subject::Samples(samples) => of_counts(samples.count(selection)),
            Subject::Runs(windows) => of_counts(windows.count(selection)),
            Subject::Backlog(backlog) => of_counts(backlog::count(backlog, selection)),
        }
    }

    /// The outage with no site lost, in floating point; for a covering program, minus the sum.
    pub(crate) fn outage(&self, selection: &[usize], row: usize) -> f64 {
        let share = |(down, all): (u64, u64)| down as f64 / all as f64;
        match self.subject(row) {
            Subject::Sum(sum) => -sum.judge(selection).0,
            Subject::Chance(chances) => chances.outage(selection),
            Subject::Samples(samples) => share(samples.count(selection)),
            Subject::Runs(windows) => share(windows.count(selection)),
            Subject::Backlog(backlog) => share(backlog::count(backlog, selection)),
        }
    }

    /// The same exactly; `None` for a covering program.
    fn exact(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        let share = |(down, all): (u64, u64)| Some(Fraction::new(down, all));
        match self.subject(row) {
            Subject::Sum(_) => None,
            Subject::Chance(chances) => Some(chances.exact(selection)),
            Subject::Samples(samples) => share(samples.count(selection)),
            Subject::Runs(windows) => share(windows.count(selection)),
            Subject::Backlog(backlog) => share(backlog::count(backlog, selection)),
        }
    }

    /// Whether a selection that meets a row, and holds `worse` but not `better`, still does when
    /// the two are swapped.
    pub(super) fn may_replace(&self, row: usize, better: usize, worse: usize) -> bool {
        self.link().carries(better) >= self.link().carries(worse)
            && match self.subject(row) {
                Subject::Sum(sum) => sum.gain(better) >= sum.gain(worse),
                Subject::Chance(chances) => chances.is_no_worse(better, worse),
                Subject::Samples(samples) => samples.is_no_worse(better, worse),
                Subject::Backlog(backlog) => backlog::is_no_worse(backlog, better, worse),
                Subject::Runs(windows) => {
                    windows.links().all(|link| link.is_no_worse(better, worse))
                }
            }
    }
}
