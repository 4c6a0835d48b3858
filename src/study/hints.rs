//! Good selections found by local search, which leave the exact solves little to do but prove.
//!
//! Everything here is in floating point, and only advises: a study tests each hint's outages
//! exactly. Every hint keeps the rules.

use super::control::Budget;
use crate::Problem;
use crate::constraint::Partial;

/// A selection, with its highest weighted outage over the rows.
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
    /// One for each row. A row with none is kept as a rule is.
    weights: Vec<Option<f64>>,
    /// The sites that are neither required nor excluded.
    open: Vec<usize>,
    max_cost: u128,
    stairs: Vec<Hint>,
}

impl<'a> Hints<'a> {
    /// For a table or a record.
    pub(super) fn new(problem: &'a Problem, weights: Vec<Option<f64>>, max_cost: u128) -> Self {
        let open = super::open_sites(problem).collect();
        Self { problem, weights, open, max_cost, stairs: Vec::new() }
    }

    /// Whether a sorted selection keeps the rules, and meets each row that has no weight.
    pub(super) fn keeps_rules(&self, selection: &[usize]) -> bool {
        self.missed_rule(selection).is_none() && self.problem.violations(selection).is_empty()
    }

    /// The first row with no weight that it misses.
    pub(super) fn missed_rule(&self, selection: &[usize]) -> Option<usize> {
        let is_missed =
            |&row: &usize| self.weights[row].is_none() && !self.problem.meets(selection, row);
        (0..self.weights.len()).find(is_missed)
    }

    /// Keeps a sorted selection, unless it breaks a rule or one that is no dearer is as good.
    pub(super) fn offer(&mut self, selection: &[usize]) {
        let score = Rows::new(self.problem, &self.weights, selection).score();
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
                .map(|rest| (Rows::new(self.problem, &self.weights, &rest).score(), rest));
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
            let selection = selection();
            if !self.keeps_rules(&selection) {
                return;
            }
            let first = self.stairs.partition_point(|hint| hint.cost < cost);
            let beaten = self.stairs[first..].partition_point(|hint| hint.score >= score);
            let hint = Hint { cost, score, selection, explored: false };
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
            let (rows, kept_cost) = (Rows::new(problem, &self.weights, &kept), sites.total(&kept));
            self.insert(kept_cost, rows.score(), || kept.clone());
            for &added in &outside {
                let cost = kept_cost + sites.units[added];
                if cost <= self.max_cost
                    && let Some(score) = rows.score_with(added, self.score_to_beat(cost))
                    && problem.may_add(&kept, added)
                {
                    self.insert(cost, score, || super::with_site(&kept, added));
                }
            }
        }
    }
}

/// What an outage in one row scores.
#[derive(Clone, Copy)]
enum Scale {
    Weight(f64),
    /// Nothing up to this outage, and no end beyond it.
    Limit(f64),
}

impl Scale {
    fn score(self, outage: f64) -> f64 {
        match self {
            Self::Weight(weight) => weight * outage,
            // An exact tie may be rounded to just above the limit.
            Self::Limit(most) if outage <= most * (1.0 + 1e-9) => 0.0,
            Self::Limit(_) => f64::INFINITY,
        }
    }
}

/// A selection's rows, each with its score and its scale. The worst come first, so that a poor site
/// fails at once.
struct Rows<'a>(Vec<(f64, Scale, Partial<'a>)>);

impl<'a> Rows<'a> {
    fn new(problem: &'a Problem, weights: &[Option<f64>], selection: &[usize]) -> Self {
        let weigh = |(row, weight): (usize, &Option<f64>)| {
            let scale = weight.map_or(Scale::Limit(problem.goals[row].nearest), Scale::Weight);
            let partial = Partial::new(problem, row, selection);
            (scale.score(partial.outage()), scale, partial)
        };
        let mut rows: Vec<_> = weights.iter().enumerate().map(weigh).collect();
        rows.sort_by(|a, b| b.0.total_cmp(&a.0));
        Self(rows)
    }

    fn score(&self) -> f64 {
        self.0.first().map_or(0.0, |worst| worst.0)
    }

    /// The score with `site` added, if it is below `cutoff`.
    fn score_with(&self, site: usize, cutoff: f64) -> Option<f64> {
        let mut score = 0.0;
        for (before, scale, partial) in &self.0 {
            if *before <= score {
                break;
            }
            score = score.max(scale.score(partial.outage_with(site)));
            if score >= cutoff {
                return None;
            }
        }
        Some(score)
    }
}
