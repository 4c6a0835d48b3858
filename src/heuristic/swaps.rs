//! A tabu search for a selection below a given cost, among the sites that the LP leaves in doubt.
//!
//! The rules' rows count like the target's; the cost limit and the pairs of sites that are too close
//! count as two more. Each step makes the swap, addition or removal that leaves the least weighted
//! shortfall. Where no step helps, the rows that fall short gain weight.

use std::hint::select_unpredictable;

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::crowding::Crowding;
use crate::model::SideRules;
use crate::node::Program;
use crate::residual::to_float;
use crate::vector::{Aligned, LANES, Tags, indices, load, splat};
use crate::work::Meter;

/// Keeps a column out of a step.
const BARRED: f64 = 1e300;

/// The first weight of a unit of cost above the limit.
const COST_WEIGHT: f64 = 2.0;

/// The first weight of a broken rule, as a share of the mean cost of the sites in play.
const RULE_WEIGHT: f64 = 0.25;

/// The factor on the weight of a row that falls short where no step helps.
const WEIGHT_RISE: f64 = 1.1;

/// Every weight then goes back by this share towards its first value. So none grows more than
/// tenfold, and a long search is not led by old shortfalls.
const WEIGHT_FADE: f64 = 0.1;

/// The most steps for which a site that has moved stays put.
const TENURE: f64 = 3.5;

/// Blocks of columns that are scored together.
const GROUP: usize = 4;

/// So many sites in play fill a whole number of groups.
pub(super) const fn full_groups(groups: usize) -> usize {
    groups * GROUP * LANES - 1
}

#[derive(Debug, Default)]
pub(super) struct Swaps {
    /// The sites in play. The column after the last stands for adding or removing nothing.
    sites: Vec<usize>,
    /// The sites that are chosen throughout.
    settled: Vec<usize>,
    blocks: usize,
    /// Gains row by row, those of the root and then of the lazy rules, and then costs.
    cells: Aligned,
    /// Each row's least gain, which is zero or less.
    least_gains: Vec<f64>,
    /// Only with a least distance.
    crowding: Option<Crowding>,
    /// The chosen columns, after the empty one.
    inside: Vec<usize>,
    /// For each column, the step from which it may be added.
    add_from: Aligned,
    /// For each column, the step from which it may be removed.
    remove_from: Vec<f64>,
    need: Vec<f64>,
    cost: f64,
    /// For each row, then for the cost and the crowding.
    weights: Vec<f64>,
    first_weights: Vec<f64>,
    step: f64,
    random: u64,
    /// The rows that may fall short without the site being removed: first block, need and weight.
    short: Vec<(usize, f64, f64)>,
}

impl Swaps {
    /// Starts anew. `sites` are in play, each chosen or not; `settled` are chosen for good.
    pub(super) fn start(
        &mut self,
        program: &Program<'_>,
        sites: impl Iterator<Item = (usize, bool)>,
        settled: impl Iterator<Item = usize>,
        multipliers: &[f64],
    ) {
        let root = &program.root;
        self.settled.clear();
        self.settled.extend(settled);
        self.sites.clear();
        self.inside.clear();
        for (column, (site, chosen)) in sites.enumerate() {
            self.sites.push(site);
            self.inside.extend(chosen.then_some(column));
        }
        let count = self.sites.len();
        self.blocks = (count + 1).div_ceil(LANES).next_multiple_of(GROUP);
        // The search's gate asks the conditions, and the root has the standing rows.
        let SideRules { standing: _, lazy, spacing, conditions: _ } = program.problem.rules.side();
        let mut rules: Vec<_> =
            self.sites.iter().flat_map(|&site| lazy.of_site(site)).map(|term| term.0).collect();
        rules.sort_unstable();
        rules.dedup();
        let (rows, step) = (root.rows + rules.len(), self.blocks * LANES);
        self.cells.fresh((rows + 1) * self.blocks).fill([0.0; LANES]);
        for row in 0..=root.rows {
            let cells = &mut self.cells[if row < root.rows { row } else { rows } * step..];
            cells
                .iter_mut()
                .zip(&self.sites)
                .for_each(|(cell, &site)| *cell = root.gain(row, site));
        }

        self.need.clear();
        self.need.extend_from_slice(&root.need[..root.rows]);
        self.cost = 0.0;
        let chosen = || self.settled.iter().chain(self.inside.iter().map(|&at| &self.sites[at]));
        for &site in chosen() {
            root.add_column(site, -1.0, &mut self.need);
            self.cost += root.cost_of(site);
        }
        self.least_gains.clear();
        self.least_gains.resize(root.rows, 0.0);
        for (cells, rule) in self.cells[root.rows * step..].chunks_exact_mut(step).zip(rules) {
            // A power of two keeps short numbers exact.
            let row = &lazy.rows[rule].row;
            let scaled = |number: i128| number as f64 / to_float(row.largest().next_power_of_two());
            let held: i128 = chosen().map(|&site| row.coefficient(site)).sum();
            self.need.push(scaled(row.least() - held));
            let gains = self.sites.iter().map(|&site| scaled(row.coefficient(site)));
            cells.iter_mut().zip(gains).for_each(|(cell, gain)| *cell = gain);
            self.least_gains.push(cells.iter().copied().fold(0.0, f64::min));
        }
        self.crowding = spacing.map(|spacing| {
            let mut crowding = self.crowding.take().unwrap_or_default();
            crowding.start(spacing, &self.sites, &self.settled, self.blocks);
            self.inside.iter().for_each(|&column| crowding.change(column, 1.0));
            crowding
        });
        self.add_from.fresh(self.blocks).fill([0.0; LANES]);
        self.add_from[count + 1..].fill(BARRED);
        self.inside.iter().for_each(|&column| self.add_from[column] = BARRED);
        self.inside.insert(0, count);
        self.remove_from.clear();
        self.remove_from.resize(count + 1, 0.0);

        // The multipliers price the rows in units of cost. A row that the LP finds slack counts too.
        let mean = multipliers.iter().sum::<f64>() / root.rows as f64;
        self.weights.clear();
        self.weights.extend(multipliers.iter().map(|y| y + mean + 1e-9));
        let costs = &self.cells[rows * step..][..count];
        let rule_weight = RULE_WEIGHT * (costs.iter().sum::<f64>() / count as f64).max(1.0);
        self.weights.resize(rows, rule_weight);
        self.weights.extend([COST_WEIGHT, rule_weight]);
        self.first_weights.clone_from(&self.weights);
        self.step = 0.0;
    }

    /// The sites that are chosen now, sorted.
    pub(super) fn selection(&self) -> Vec<usize> {
        let chosen = self.inside.iter().skip(1).map(|&column| self.sites[column]);
        let mut selection: Vec<_> = chosen.chain(self.settled.iter().copied()).collect();
        selection.sort_unstable();
        selection
    }

    /// The work of the last start.
    pub(super) fn start_work(&self) -> usize {
        let count = self.sites.len();
        count * self.need.len() + self.crowding.as_ref().map_or(0, |_| count * count)
    }

    fn close_pairs(&self) -> f64 {
        self.crowding.as_ref().map_or(0.0, |crowding| crowding.pairs)
    }

    /// Forgets the last problem's selection, and takes a seed for the tenures.
    pub(super) fn forget(&mut self, seed: u64) {
        self.inside.clear();
        self.settled.clear();
        self.random = seed;
    }

    /// Takes steps until the meter's work reaches `until`. Returns a selection that seems to meet
    /// every row for less than `upper`, as soon as there is one.
    pub(super) fn run(
        &mut self,
        upper: u128,
        until: u64,
        program: &Program<'_>,
        meter: &Meter,
    ) -> Option<Vec<usize>> {
        let limit = to_float(upper - 1);
        while meter.work() < until {
            dispatch!(program.level, simd => self.advance(simd, limit, meter));
            if meter.spend(4 * self.need.len() + 40) {
                break;
            }
            let is_met = || self.need.iter().all(|&need| need <= 0.0) && self.close_pairs() == 0.0;
            if self.cost <= limit && is_met() {
                return Some(self.selection());
            }
        }
        None
    }

    /// One step.
    #[inline(always)]
    fn advance<S: Simd>(&mut self, simd: S, limit: f64, meter: &Meter) {
        let (rows, blocks) = (self.need.len(), self.blocks);
        let (cells, tags, zero) = (self.cells.blocks(), Tags::new(blocks), splat(simd, 0.0));
        let cell = |row: usize, column: usize| cells.as_flattened()[row * blocks * LANES + column];
        let (cost_weight, over) = (self.weights[rows], self.cost - limit);
        self.short.resize(rows, (0, 0.0, 0.0));
        let (mut best, mut place) = (BARRED, 0);
        for (index, &out) in self.inside.iter().enumerate() {
            if self.remove_from[out] > self.step {
                continue;
            }
            let (mut count, mut shortfall) = (0, 0.0);
            let lines = self.need.iter().zip(&self.weights).zip(&self.least_gains);
            for (row, ((&need, &weight), &least)) in lines.enumerate() {
                // A row is left out if no column can make it fall short.
                let need = need + cell(row, out);
                self.short[count] = (row * blocks, need, -weight);
                count += usize::from(need > least);
                shortfall += select_unpredictable(need > least, need * weight, 0.0);
            }
            let crowded = self.crowding.as_ref().map(|crowding| crowding.without(out));
            let mut least = splat(simd, BARRED);
            for first in (0..blocks).step_by(GROUP) {
                let mut scores = [zero; GROUP];
                for (score, costs) in
                    scores.iter_mut().zip(&cells[rows * blocks + first..][..GROUP])
                {
                    let excess = load(simd, costs) + (over - cell(rows, out));
                    *score = excess.max(zero).mul_add(cost_weight, shortfall);
                }
                for &(row, need, weight) in &self.short[..count] {
                    for (score, gains) in scores.iter_mut().zip(&cells[row + first..][..GROUP]) {
                        *score = load(simd, gains).min(need).mul_add(weight, *score);
                    }
                }
                if let Some((pairs, crowd, near)) = crowded {
                    for (block, score) in (first..).zip(&mut scores) {
                        let pairs = load(simd, &crowd[block]) - load(simd, &near[block]) + pairs;
                        *score = pairs.mul_add(self.weights[rows + 1], *score);
                    }
                }
                for (block, score) in (first..).zip(scores) {
                    let score = tags.attach(simd, score.max(f64::MIN_POSITIVE), block);
                    // Adding nothing is a move only if something is removed.
                    let allowed = load(simd, &self.add_from.blocks()[block]).simd_le(self.step)
                        & indices(simd, block).simd_ne(out as u64);
                    least = least.min(allowed.select(score, least));
                }
            }
            let least = least.reduce_min();
            (best, place) = if least < best { (least, index) } else { (best, place) };
            if meter.spend(blocks * (count + 4) / 2 + rows + 10) {
                return;
            }
        }

        let pairs = self.close_pairs();
        let shortfalls =
            || self.need.iter().copied().chain([over, pairs]).map(|need| need.max(0.0));
        let current: f64 =
            shortfalls().zip(&self.weights).map(|(need, weight)| need * weight).sum();
        if best >= current * 0.999 {
            let weights = self.weights.iter_mut().zip(&self.first_weights);
            for ((weight, first), need) in weights.zip(shortfalls()) {
                *weight *= if need > 0.0 { WEIGHT_RISE } else { 1.0 };
                *weight += (first - *weight) * WEIGHT_FADE;
            }
        }
        self.step += 1.0;
        if best < BARRED {
            self.swap(place, tags.index(best));
        }
    }

    /// Removes the column at `place` of `inside`, and adds `column`.
    fn swap(&mut self, place: usize, column: usize) {
        let (out, nothing, step) = (self.inside[place], self.sites.len(), self.blocks * LANES);
        for (row, need) in self.need.iter_mut().enumerate() {
            *need += self.cells[row * step + out] - self.cells[row * step + column];
        }
        let costs = &self.cells[self.need.len() * step..];
        self.cost += costs[column] - costs[out];
        if let Some(crowding) = &mut self.crowding {
            crowding.change(out, -1.0);
            crowding.change(column, 1.0);
        }

        // Varying tenures keep the search out of short cycles. Any spread of values will do.
        self.random = self.random.wrapping_mul(0x5851_f42d_4c95_7f2d).wrapping_add(1);
        let spread = |shift: u32| f64::from((self.random >> shift) as u8) / 256.0;
        if out != nothing {
            self.inside.swap_remove(place);
            self.add_from[out] = self.step + 1.0 + TENURE * spread(56);
        }
        if column != nothing {
            self.inside.push(column);
            self.add_from[column] = BARRED;
            self.remove_from[column] = self.step + TENURE * spread(48);
        }
    }
}
