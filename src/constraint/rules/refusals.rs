//! The cuts that come of a condition's refusals, and the pool in which a search keeps them.
//!
//! | The condition says | The cut |
//! | --- | --- |
//! | No | Differ from this selection in some site |
//! | No, and adding a site never hurts | Choose a site outside a largest selection that it refuses |
//! | No, because of this row | That row |

use std::sync::Arc;

use super::Rules;
use crate::certificate::step::{CutKind, Reason};
use crate::constraint::cut::{Cut, Point, Scaled};
use crate::model::{Reply, Row};
use crate::work::Meter;

/// The pool holds at most so many rows, and so many rows times sites. Then the oldest give way.
const MOST_ROWS: usize = 4096;
const MOST_CELLS: usize = 4 << 20;

/// The most rows that one point takes from the pool.
const TAKEN: usize = 3;

/// The work put down for one question to a condition.
const QUESTION_WORK: usize = 1000;

/// The rows that one worker has learnt. They hold at every node.
#[derive(Debug, Default)]
pub(crate) struct Refusals {
    rows: Vec<(Arc<Row>, Reason)>,
    /// The rows again, scaled and site by site, to find quickly those that a point breaks.
    needs: Vec<f32>,
    gains: Vec<Vec<f32>>,
    learnt: usize,
    /// The selections that a condition was seen to pass on the way, for the search to try.
    pub(crate) passed: Vec<Vec<usize>>,
}

impl Refusals {
    /// Adds cuts that a point breaks: from the pool, or else by asking the conditions.
    pub(crate) fn separate(
        &mut self,
        rules: Rules<'_>,
        point: &Point<'_>,
        meter: &Meter,
        cuts: &mut Vec<Cut>,
    ) {
        if rules.conditions.is_empty() {
            return;
        }
        let used = point.used();
        self.recall(&used, point, meter, cuts);
        if !cuts.is_empty() {
            return;
        }
        let mut selection: Vec<_> = used.iter().map(|entry| entry.0).collect();
        selection.sort_unstable();
        let is_candidate = point.is_integral()
            && rules.are_kept(&selection)
            && rules.problem.first_miss(&selection).is_none();
        for (number, condition) in rules.conditions.iter().enumerate() {
            let is_stopped = || meter.spend(QUESTION_WORK) || meter.poll().is_some();
            if !(is_candidate || condition.is_monotone()) || is_stopped() {
                continue;
            }
            let (mut asked, sites) = (selection.clone(), 0..rules.problem.sites().len());
            let (row, kind) = match rules.problem.ask(condition, &asked) {
                Reply::Passes => continue,
                Reply::Breaks(row) => (row, CutKind::Given),
                Reply::Fails if condition.is_monotone() => {
                    self.grow(rules, number, &mut asked, point, meter);
                    let outside = sites.filter(|site| asked.binary_search(site).is_err());
                    (Row::at_least(1, outside).into(), CutKind::Beyond)
                }
                Reply::Fails => {
                    let sign = |site| if asked.binary_search(&site).is_ok() { -1 } else { 1 };
                    let row =
                        Row::new(sites.map(|site| (site, sign(site))), 1 - asked.len() as i128);
                    // It cuts off one selection, and so is not worth a place in the pool.
                    cuts.push(point.cut(&row, Reason::new(CutKind::Other, number, asked)));
                    continue;
                }
            };
            let reason = Reason::new(kind, number, asked);
            let cut = point.cut(&row, reason.clone());
            cuts.extend((cut.lack(point) > 1e-4).then_some(cut));
            self.learn(row, reason, rules.problem.sites().len());
        }
    }

    fn recall(&self, used: &[(usize, f64)], point: &Point<'_>, meter: &Meter, cuts: &mut Vec<Cut>) {
        let mut lacks = self.needs.clone();
        for &(site, value) in used.iter().filter(|_| !self.rows.is_empty()) {
            let gains = self.gains[site].iter();
            lacks.iter_mut().zip(gains).for_each(|(lack, gain)| *lack -= gain * value as f32);
        }
        meter.spend(lacks.len() * (used.len() / 8 + 1));
        let slight = if point.is_integral() { 1e-3 } else { Point::SLIGHT as f32 };
        let mut broken: Vec<_> = (0..lacks.len()).filter(|&at| lacks[at] > slight).collect();
        broken.sort_by(|&a, &b| lacks[b].total_cmp(&lacks[a]));
        for (row, reason) in broken.iter().take(TAKEN).map(|&at| &self.rows[at]) {
            cuts.push(point.cut(row, reason.clone()));
        }
    }

    fn learn(&mut self, row: Arc<Row>, reason: Reason, sites: usize) {
        let place = self.learnt % (MOST_CELLS / sites).clamp(TAKEN, MOST_ROWS);
        self.learnt += 1;
        fn put<T>(list: &mut Vec<T>, place: usize, value: T) {
            if place < list.len() { list[place] = value } else { list.push(value) }
        }
        let scaled = Scaled::new(&row);
        put(&mut self.needs, place, scaled.need() as f32);
        self.gains.resize(sites, Vec::new());
        for (site, gains) in self.gains.iter_mut().enumerate() {
            put(gains, place, scaled.gain(site) as f32);
        }
        put(&mut self.rows, place, (row, reason));
    }

    /// Adds sites to a refused selection for as long as it stays refused: first those that the LP
    /// would turn to next, so that the cut names dear ones. The step doubles while it succeeds.
    fn grow(
        &mut self,
        rules: Rules<'_>,
        number: usize,
        refused: &mut Vec<usize>,
        point: &Point<'_>,
        meter: &Meter,
    ) {
        let problem = rules.problem;
        let mut prices = vec![f64::INFINITY; problem.sites().len()];
        point.free.iter().zip(point.reduced).for_each(|(&site, &reduced)| prices[site] = reduced);
        let mut others = problem.allowed_sites();
        others.retain(|site| refused.binary_search(site).is_err());
        others.sort_by(|&a, &b| prices[a].total_cmp(&prices[b]));

        let (mut rest, mut step, mut first) = (&others[..], 1, true);
        while !rest.is_empty() && !meter.spend(QUESTION_WORK) && meter.poll().is_none() {
            let (added, after) = rest.split_at(step.min(rest.len()));
            let mut larger = [refused, added].concat();
            larger.sort_unstable();
            if !matches!(problem.ask(&rules.conditions[number], &larger), Reply::Passes) {
                (*refused, rest, step) = (larger, after, 2 * step);
            } else if step > 1 {
                step = 1;
            } else {
                rest = after;
                self.passed.extend(std::mem::take(&mut first).then_some(larger));
            }
        }
    }
}
