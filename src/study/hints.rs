//! Good selections found by local search, which leave the exact solves little to do but prove.
//!
//! Everything here is in floating point, and only advises: a study tests each hint exactly.

use super::control::Budget;
use crate::Problem;

/// A selection, with its highest weighted outage over the periods.
#[derive(Debug)]
struct Hint {
    cost: u128,
    score: f64,
    selection: Vec<usize>,
    explored: bool,
}

/// The best selections seen, by rising cost and falling score.
#[derive(Debug)]
pub(super) struct Hints<'a> {
    problem: &'a Problem,
    weights: Vec<f64>,
    /// The sites that are neither required nor excluded.
    open: Vec<usize>,
    max_cost: u128,
    stairs: Vec<Hint>,
}

impl<'a> Hints<'a> {
    /// For a table or a record, with one weight for each period.
    pub(super) fn new(problem: &'a Problem, weights: Vec<f64>, max_cost: u128) -> Self {
        let open = super::open_sites(problem).collect();
        Self { problem, weights, open, max_cost, stairs: Vec::new() }
    }

    /// Keeps a sorted selection, unless one that is no dearer is as good.
    pub(super) fn offer(&mut self, selection: &[usize]) {
        let score = Partial::new(self.problem, &self.weights, selection).score();
        self.insert(self.problem.sites().total(selection), score, || selection.to_vec());
    }

    /// The best selection for at most `cost` that no single move improves, as far as the budget
    /// lets it be followed. The moves that change the cost are kept for later.
    pub(super) fn descend(&mut self, cost: u128, budget: &mut Budget<'_>) -> Option<&[usize]> {
        loop {
            let best = self.within(cost).checked_sub(1)?;
            let hint = &mut self.stairs[best];
            if std::mem::replace(&mut hint.explored, true) {
                return Some(&self.stairs[best].selection);
            }
            let selection = hint.selection.clone();
            self.explore(&selection, budget);
        }
    }

    /// Offers what is left of `selection` as its sites are dropped, the least missed first.
    pub(super) fn peel(&mut self, mut selection: Vec<usize>, budget: &mut Budget<'_>) {
        loop {
            let rests = (selection.iter())
                .filter(|site| self.problem.required.binary_search(site).is_err())
                .take_while(|_| !budget.is_spent())
                .map(|&site| super::without_site(&selection, site))
                .map(|rest| (Partial::new(self.problem, &self.weights, &rest).score(), rest));
            let Some((_, rest)) = rests.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
            self.offer(&rest);
            selection = rest;
        }
    }

    /// The selections that cost at least `cost`, cheapest first.
    pub(super) fn upwards_of(&self, cost: u128) -> impl Iterator<Item = &[usize]> {
        let first = self.stairs.partition_point(|hint| hint.cost < cost);
        self.stairs[first..].iter().map(|hint| hint.selection.as_slice())
    }

    /// How many hints cost at most `cost`.
    fn within(&self, cost: u128) -> usize {
        self.stairs.partition_point(|hint| hint.cost <= cost)
    }

    fn score_to_beat(&self, cost: u128) -> f64 {
        self.within(cost).checked_sub(1).map_or(f64::INFINITY, |best| self.stairs[best].score)
    }

    fn insert(&mut self, cost: u128, score: f64, selection: impl FnOnce() -> Vec<usize>) {
        if cost <= self.max_cost && score < self.score_to_beat(cost) {
            let first = self.stairs.partition_point(|hint| hint.cost < cost);
            let beaten = self.stairs[first..].partition_point(|hint| hint.score >= score);
            let hint = Hint { cost, score, selection: selection(), explored: false };
            self.stairs.splice(first..first + beaten, [hint]);
        }
    }

    /// Offers every selection that is one site added, dropped or swapped away.
    fn explore(&mut self, selection: &[usize], budget: &mut Budget<'_>) {
        let (problem, sites) = (self.problem, self.problem.sites());
        let mut outside = self.open.clone();
        outside.retain(|site| selection.binary_search(site).is_err());
        let droppable =
            selection.iter().filter(|site| problem.required.binary_search(site).is_err());
        for dropped in droppable.map(Some).chain([None]) {
            if budget.is_spent() {
                return;
            }
            let kept: Vec<_> =
                selection.iter().filter(|&site| Some(site) != dropped).copied().collect();
            let (partial, kept_cost) =
                (Partial::new(problem, &self.weights, &kept), sites.total(&kept));
            self.insert(kept_cost, partial.score(), || kept.clone());
            for &added in &outside {
                let cost = kept_cost + sites.units[added];
                if cost <= self.max_cost
                    && let Some(score) = partial.score_with(added, self.score_to_beat(cost))
                {
                    self.insert(cost, score, || super::with_site(&kept, added));
                }
            }
        }
    }
}

/// What a selection leaves uncovered, ready to be tried with one more site.
struct Partial<'a> {
    problem: &'a Problem,
    /// Worst first, so that a poor site fails at once.
    periods: Vec<Uncovered>,
}

struct Uncovered {
    period: usize,
    /// The weighted outage.
    score: f64,
    /// For a record, the weight of one sample, and each word that still has a blocked one.
    sample_weight: f64,
    words: Vec<(usize, u64)>,
}

impl<'a> Partial<'a> {
    fn new(problem: &'a Problem, weights: &[f64], selection: &[usize]) -> Self {
        let uncovered = |(period, &weight): (usize, &f64)| {
            let mut left = Uncovered { period, score: weight, sample_weight: 0.0, words: vec![] };
            if let Some(table) = problem.table() {
                left.score *=
                    selection.iter().map(|&site| table.row(site)[period]).product::<f64>();
            } else if let Some(record) = problem.record() {
                let blocked = |words: &[u64]| selection.iter().fold(!0, |all, &k| all & words[k]);
                let words = record.words(period).map(blocked).enumerate();
                left.words = words.filter(|word| word.1 != 0).collect();
                left.sample_weight = weight / record.sample_counts()[period] as f64;
                left.score = left.sample_weight * record.blocked_count(selection, period) as f64;
            }
            left
        };
        let mut periods: Vec<_> = weights.iter().enumerate().map(uncovered).collect();
        periods.sort_by(|a, b| b.score.total_cmp(&a.score));
        Self { problem, periods }
    }

    fn score(&self) -> f64 {
        self.periods.first().map_or(0.0, |worst| worst.score)
    }

    /// The score with `site` added, if it is below `cutoff`.
    fn score_with(&self, site: usize, cutoff: f64) -> Option<f64> {
        let mut score = 0.0;
        for left in &self.periods {
            if left.score <= score {
                break;
            }
            score = score.max(match (self.problem.table(), self.problem.record()) {
                (Some(table), _) => left.score * table.row(site)[left.period],
                (_, Some(record)) => {
                    let (all, stride) = (&record.data.blocked[left.period], record.sites.len());
                    let still = |&(word, bits): &(usize, u64)| {
                        (bits & all[word * stride + site]).count_ones()
                    };
                    left.sample_weight * f64::from(left.words.iter().map(still).sum::<u32>())
                }
                _ => left.score,
            });
            if score >= cutoff {
                return None;
            }
        }
        Some(score)
    }
}
