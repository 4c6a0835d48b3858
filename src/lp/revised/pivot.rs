//! The iterations of the revised dual simplex.
//!
//! Every tolerance here affects speed only: the search checks what comes out.

use fearless_simd::prelude::*;

use super::{Basis, GHOST, Tight};
use crate::Subproblem;
use crate::lp::{LpSolution, LpStatus, most_pivots, patience, stopping_point};
use crate::node::Frame;
use crate::vector::{
    Aligned, Block, LANES, Tags, combine, indices, lanes, load, mask, splat, within,
};

/// A basic variable this far outside its bounds is taken to be within them.
const PRIMAL_TOLERANCE: f64 = 1e-9;

/// A smaller pivot would spoil the inverse.
const PIVOT_TOLERANCE: f64 = 1e-9;

/// Added to each reduced cost in the ratio test, so that the larger pivot wins a tie at zero.
const TIE_BREAK: f64 = 1e-11;

/// The relative reduced cost of a basic column past which an inherited basis has drifted too far.
const DRIFT: f64 = 1e-7;

/// The ratio of a column that cannot enter.
const NEVER: f64 = 1e300;

/// After this many bound flips in one pivot, sorting the ratios beats scanning them again.
const MANY_FLIPS: usize = 32;

/// Buffers that last from one node to the next.
#[derive(Debug, Default)]
pub(super) struct Work {
    by_row: Aligned,
    by_column: Aligned,
    terms: Vec<(usize, f64)>,
    sorted: Vec<f64>,
}

struct Simplex<'a, S> {
    simd: S,
    frame: &'a Frame,
    cells: &'a [Block],
    basis: &'a mut Basis,
    /// The needs, less the gains of the columns at their upper bound.
    left: &'a mut [Block],
    /// The upper bound of the variable in each row's place: infinite for a slack.
    upper: &'a mut [Block],
    /// The values of the basic variables.
    values: &'a mut [Block],
    /// The entering column, in terms of the basis.
    entering: &'a mut [Block],
    reduced: &'a mut [Block],
    /// 1 for a column at its lower bound, -1 at its upper, and 0 if it is basic.
    side: &'a mut [Block],
    /// How fast each reduced cost falls as the multipliers move.
    rates: &'a mut [Block],
    ratios: &'a mut [Block],
    /// The tight rows with weights: their multipliers, or the direction in which those move.
    terms: &'a mut Vec<(usize, f64)>,
    sorted: &'a mut Vec<f64>,
    objective: f64,
    bland: bool,
}

enum Entering {
    Column(usize),
    /// The slack of this entry of `tight`.
    Slack(usize),
    /// The objective passes the cutoff on the way.
    None,
}

#[inline(always)]
pub(super) fn solve<S: Simd>(
    simd: S,
    node: &Subproblem<'_>,
    basis: &mut Basis,
    work: &mut Work,
    answer: &mut LpSolution,
) -> LpStatus {
    let frame = node.frame;
    let [left, upper, values, entering] = quarters(&mut work.by_row, frame.need.blocks().len());
    let [reduced, side, rates, ratios] = quarters(&mut work.by_column, frame.blocks);
    let (cells, terms, sorted) = (frame.cells(), &mut work.terms, &mut work.sorted);
    #[rustfmt::skip]
    let mut simplex = Simplex {
        simd, frame, cells, basis, left, upper, values, entering, reduced, side, rates, ratios,
        terms, sorted, objective: 0.0, bland: false,
    };
    while !simplex.start() {
        simplex.basis.tight.clear();
    }
    let status = simplex.iterate(node, answer);
    simplex.report(status, answer);
    status
}

#[inline(always)]
fn quarters(buffer: &mut Aligned, blocks: usize) -> [&mut [Block]; 4] {
    let (front, back) = buffer.fresh(4 * blocks).split_at_mut(2 * blocks);
    let ((a, b), (c, d)) = (front.split_at_mut(blocks), back.split_at_mut(blocks));
    [a, b, c, d]
}

impl<S: Simd> Simplex<'_, S> {
    /// Fits the inherited basis to this node. Returns false if it is no use.
    #[inline(always)]
    fn start(&mut self) -> bool {
        let (simd, frame) = (self.simd, self.frame);
        self.basis.inverse.resize(self.basis.tight.len() * self.left.len());
        for (block, need) in frame.need.blocks().iter().enumerate() {
            (self.left[block], self.upper[block]) = (*need, [f64::INFINITY; LANES]);
        }
        self.terms.clear();
        self.objective = 0.0;
        for tight in &mut self.basis.tight {
            tight.column = frame.inherited(tight.column).unwrap_or(GHOST);
            self.upper.as_flattened_mut()[tight.row] = f64::from(u8::from(tight.column != GHOST));
            self.terms.push((tight.row * frame.stride(), -tight.multiplier));
            self.objective += tight.multiplier * frame.need[tight.row];
        }
        if frame.recounted && !self.terms.is_empty() {
            return false;
        }
        for (block, costs) in frame.costs().iter().enumerate() {
            let reduced = combine(simd, load(simd, costs), self.cells, self.terms, block);
            // A basic column's reduced cost is zero but for rounding, and must not count as negative.
            let raised = reduced.simd_lt((load(simd, costs) + 1.0) * -DRIFT);
            let side = raised.select(splat(simd, -1.0), splat(simd, 1.0));
            (self.reduced[block], self.side[block]) = (reduced.to_array(), side.to_array());
            for column in lanes(block, raised.to_bitmask() as u8) {
                self.objective += self.reduced[block][column % LANES];
                frame.add_column(column, -1.0, self.left.as_flattened_mut());
            }
        }
        let mut sound = true;
        for tight in self.basis.tight.iter().filter(|tight| tight.column != GHOST) {
            let reduced = self.reduced.as_flattened()[tight.column];
            sound &= reduced.abs() < DRIFT * (frame.cost_of(tight.column) + 1.0);
            self.side.as_flattened_mut()[tight.column] = 0.0;
        }
        sound
    }

    #[inline(always)]
    fn iterate(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let (cutoff, mut stalled) = (stopping_point(node), 0);
        if self.objective > cutoff {
            return LpStatus::CutOff;
        }
        for _ in 0..most_pivots(node) {
            let Some(row) = self.leaving() else { return LpStatus::Optimal };
            let value = self.values.as_flattened()[row];
            let to_upper = value > 0.0;
            let slope = if to_upper { value - self.upper.as_flattened()[row] } else { -value };
            let place = self.aim(row, to_upper);

            let before = self.objective;
            let (entering, step) = self.ratio_test(slope, cutoff);
            for (tight, term) in self.basis.tight.iter_mut().zip(&*self.terms) {
                tight.multiplier = (tight.multiplier + step * term.1).max(0.0);
            }
            answer.add_iterations(1);
            let work = (self.terms.len() + 6) * (self.frame.blocks + 2 * self.left.len()) + 30;
            let interrupted = node.watch.spend(work);
            match entering {
                Entering::None => return LpStatus::CutOff,
                _ if interrupted => break,
                Entering::Column(column) => self.enter_column(column, place, to_upper),
                Entering::Slack(slack) => self.enter_slack(slack, place, to_upper),
            }
            for (reduced, rates) in self.reduced.iter_mut().zip(&*self.rates) {
                *reduced = load(self.simd, rates).mul_add(-step, *reduced).to_array();
            }
            stalled = if self.objective > before * (1.0 + f64::EPSILON) { 0 } else { stalled + 1 };
            self.bland = stalled > patience(node);
        }
        LpStatus::Unfinished
    }

    /// Computes the basic values, and picks the row to repair by the steepest edge. The exact edge
    /// weights come almost free, in the same pass over the inverse.
    #[inline(always)]
    fn leaving(&mut self) -> Option<usize> {
        let (simd, height) = (self.simd, self.left.len());
        let (inverse, tags) = (self.basis.inverse.blocks(), Tags::new(height));
        let zero = splat(simd, 0.0);
        let mut best = zero;
        for block in 0..height {
            let upper = load(simd, &self.upper[block]);
            let slack = upper.simd_gt(1.0);
            let mut value = slack.select(-load(simd, &self.left[block]), zero);
            let mut weight = slack.select(splat(simd, 1.0), zero);
            for (index, tight) in self.basis.tight.iter().enumerate() {
                let column = load(simd, &inverse[index * height + block]);
                value = column.mul_add(self.left.as_flattened()[tight.row], value);
                weight = column.mul_add(column, weight);
            }
            self.values[block] = value.to_array();
            let outside = (-value).max(value - upper);
            let score = tags.attach(simd, outside * outside / weight, block);
            best = best.max(outside.simd_gt(PRIMAL_TOLERANCE).select(score, zero));
        }
        let best = best.reduce_max();
        if self.bland {
            return self.first_outside();
        }
        (best > 0.0).then(|| tags.index(best).min(self.frame.rows - 1))
    }

    /// Bland's choice: the variable of the lowest index, with slacks first.
    #[cold]
    fn first_outside(&self) -> Option<usize> {
        let (values, upper) = (self.values.as_flattened(), self.upper.as_flattened());
        let outside =
            |&row: &usize| (-values[row]).max(values[row] - upper[row]) > PRIMAL_TOLERANCE;
        let column = |row| self.basis.tight.iter().find(|tight| tight.row == row).map(|t| t.column);
        (0..self.frame.rows).filter(outside).min_by_key(|&row| column(row))
    }

    /// Sets `terms` to the direction in which the multipliers move to repair a row, and returns
    /// the row's entry in `tight`. A slack that is about to leave gets one.
    #[inline(always)]
    fn aim(&mut self, row: usize, to_upper: bool) -> usize {
        let (height, count) = (self.left.len(), self.basis.tight.len());
        if self.upper.as_flattened()[row] > 1.0 {
            self.basis.tight.push(Tight { row, column: GHOST, multiplier: 0.0 });
            self.basis.inverse.resize((count + 1) * height);
            for (block, unit) in
                self.basis.inverse.blocks_mut()[count * height..].iter_mut().enumerate()
            {
                let own = indices(self.simd, block).simd_eq(row as u64);
                *unit = own.select(splat(self.simd, -1.0), splat(self.simd, 0.0)).to_array();
            }
        }
        let (sign, inverse) = (if to_upper { 1.0 } else { -1.0 }, &self.basis.inverse[row..]);
        let mut place = 0;
        self.terms.clear();
        for (index, tight) in self.basis.tight.iter().enumerate() {
            let rate = sign * inverse[index * height * LANES];
            self.terms.push((tight.row * self.frame.stride(), rate));
            place = if tight.row == row { index } else { place };
        }
        place
    }

    /// Moves the multipliers for as long as the objective rises, flipping each column whose reduced
    /// cost changes sign on the way. Returns what enters and the length of the step.
    #[inline(always)]
    fn ratio_test(&mut self, mut slope: f64, cutoff: f64) -> (Entering, f64) {
        let (simd, frame, tags) = (self.simd, self.frame, Tags::new(self.frame.blocks));
        let (never, zero) = (splat(simd, NEVER), splat(simd, 0.0));
        let tie_break = if self.bland { 0.0 } else { TIE_BREAK };
        let mut least = never;
        for block in 0..frame.blocks {
            let rate = combine(simd, zero, self.cells, self.terms, block);
            let side = load(simd, &self.side[block]);
            let ratio =
                ((load(simd, &self.reduced[block]) * side).max(zero) + tie_break) / rate.abs();
            let closing = (rate * side).simd_gt(PIVOT_TOLERANCE);
            let ratio = closing.select(tags.attach(simd, ratio, block), never);
            (self.rates[block], self.ratios[block]) = (rate.to_array(), ratio.to_array());
            least = least.min(ratio);
        }
        let (mut slack, mut limit) = (0, NEVER);
        for (index, (tight, term)) in self.basis.tight.iter().zip(&*self.terms).enumerate() {
            let ratio = if term.1 < -PIVOT_TOLERANCE { tight.multiplier / -term.1 } else { NEVER };
            (slack, limit) = if ratio < limit { (index, ratio) } else { (slack, limit) };
        }
        if self.bland {
            slack = self.first_slack(limit).unwrap_or(slack);
        }

        let (mut next, mut step, mut flips) = (least.reduce_min(), 0.0, 0);
        loop {
            let reach = next.min(limit);
            if reach >= NEVER || self.objective + slope * (reach - step) > cutoff {
                // As far as the next breakpoint, which gives the best bound, if there is one.
                let enough = step + (2.0 * cutoff + 1.0 - self.objective) / slope;
                return (Entering::None, reach.min(enough));
            }
            if limit <= next {
                self.objective += slope * (limit - step);
                return (Entering::Slack(slack), limit);
            }
            let column = tags.index(next);
            let rate = self.rates.as_flattened()[column];
            let exact = (self.reduced.as_flattened()[column] / rate).max(step);
            self.objective += slope * (exact - step);
            (step, slope) = (exact, slope - rate.abs());
            if slope <= PRIMAL_TOLERANCE || self.bland {
                return (Entering::Column(column), step);
            }
            let side = &mut self.side.as_flattened_mut()[column];
            *side = -*side;
            frame.add_column(column, *side, self.left.as_flattened_mut());
            flips += 1;
            next = self.next_ratio(next, flips);
        }
    }

    /// Bland's choice among the slacks that tie at `ratio`.
    #[cold]
    fn first_slack(&self, ratio: f64) -> Option<usize> {
        let entries = self.basis.tight.iter().zip(&*self.terms).enumerate();
        let tied = entries.filter(|(_, (tight, term))| {
            term.1 < -PIVOT_TOLERANCE && tight.multiplier / -term.1 <= ratio
        });
        tied.min_by_key(|(_, (tight, _))| tight.row).map(|entry| entry.0)
    }

    /// The least ratio above `last`.
    #[inline(always)]
    fn next_ratio(&mut self, last: f64, flips: usize) -> f64 {
        if flips < MANY_FLIPS {
            let never = splat(self.simd, NEVER);
            let mut least = never;
            for ratios in &*self.ratios {
                let ratios = load(self.simd, ratios);
                least = least.min(ratios.simd_gt(last).select(ratios, never));
            }
            return least.reduce_min();
        }
        if flips == MANY_FLIPS {
            sort_above(last, self.ratios.as_flattened(), self.sorted);
        }
        self.sorted.pop().unwrap_or(NEVER)
    }

    #[inline(always)]
    fn enter_column(&mut self, column: usize, place: usize, to_upper: bool) {
        let (simd, frame, height) = (self.simd, self.frame, self.left.len());
        if std::mem::replace(&mut self.side.as_flattened_mut()[column], 0.0) < 0.0 {
            frame.add_column(column, 1.0, self.left.as_flattened_mut());
        }
        let (inverse, row) = (self.basis.inverse.blocks(), self.basis.tight[place].row);
        self.upper.as_flattened_mut()[row] = 1.0;
        let (gains, step) = (&self.cells.as_flattened()[column..], frame.stride() * LANES);
        for block in 0..height {
            let used = within(frame.rows, block);
            let own =
                std::array::from_fn(|lane| gains[(block * LANES + lane).min(frame.rows) * step]);
            let slack = load(simd, &self.upper[block]).simd_gt(1.0) & mask(simd, used);
            let mut sum = slack.select(-load(simd, &own), splat(simd, 0.0));
            for (index, term) in self.terms.iter().enumerate() {
                let gain = gains[term.0 * LANES];
                sum = load(simd, &inverse[index * height + block]).mul_add(gain, sum);
            }
            self.entering[block] = sum.to_array();
        }
        self.leave(place, to_upper);
        self.basis.tight[place].column = column;
        self.eliminate(row, row);
    }

    #[inline(always)]
    fn enter_slack(&mut self, slack: usize, place: usize, to_upper: bool) {
        let (height, last) = (self.left.len(), self.basis.tight.len() - 1);
        let (row, freed) = (self.basis.tight[place].row, self.basis.tight[slack]);
        self.leave(place, to_upper);
        // The slack goes to its own place, and the variable that stood there to the vacant one.
        self.basis.tight[place].column = freed.column;
        let upper = self.upper.as_flattened_mut();
        upper[row] = upper[freed.row];
        upper[freed.row] = f64::INFINITY;

        let inverse = self.basis.inverse.blocks_mut();
        for block in 0..height {
            self.entering[block] = (-load(self.simd, &inverse[slack * height + block])).to_array();
            inverse[slack * height + block] = inverse[last * height + block];
        }
        self.basis.tight.swap_remove(slack);
        self.basis.inverse.resize(last * height);
        self.eliminate(row, freed.row);
    }

    /// Puts the column that leaves the basis at its bound.
    #[inline(always)]
    fn leave(&mut self, place: usize, to_upper: bool) {
        let column = self.basis.tight[place].column;
        if column != GHOST {
            self.side.as_flattened_mut()[column] = if to_upper { -1.0 } else { 1.0 };
            if to_upper {
                self.frame.add_column(column, -1.0, self.left.as_flattened_mut());
            }
        }
    }

    /// Pivots the inverse on `entering` at `row`, and swaps that row with `home`.
    #[inline(always)]
    fn eliminate(&mut self, row: usize, home: usize) {
        let (simd, height) = (self.simd, self.left.len());
        let entering = self.entering.as_flattened();
        let (scale, at_home) = (entering[row].recip(), entering[home]);
        let inverse = self.basis.inverse.blocks_mut();
        for index in 0..self.basis.tight.len() {
            let column = &mut inverse[index * height..][..height];
            let factor = column.as_flattened()[row] * scale;
            let moved = column.as_flattened()[home] - factor * at_home;
            for (block, (values, entering)) in column.iter_mut().zip(&*self.entering).enumerate() {
                let places = indices(simd, block);
                let updated = load(simd, entering).mul_add(-factor, *values);
                let updated = places.simd_eq(row as u64).select(splat(simd, moved), updated);
                *values =
                    places.simd_eq(home as u64).select(splat(simd, factor), updated).to_array();
            }
        }
    }

    #[inline(always)]
    fn report(&self, status: LpStatus, answer: &mut LpSolution) {
        let multipliers = answer.multipliers_mut();
        for tight in &self.basis.tight {
            multipliers[tight.row] = tight.multiplier;
        }
        if status == LpStatus::Optimal {
            for (values, side) in answer.values.blocks_mut().iter_mut().zip(&*self.side) {
                *values = (-load(self.simd, side)).max(0.0).to_array();
            }
            for tight in self.basis.tight.iter().filter(|tight| tight.column != GHOST) {
                answer.values[tight.column] = self.values.as_flattened()[tight.row].clamp(0.0, 1.0);
            }
        }
    }
}

/// Lists the ratios above `last`, the least at the end.
#[cold]
fn sort_above(last: f64, ratios: &[f64], sorted: &mut Vec<f64>) {
    sorted.clear();
    sorted.extend(ratios.iter().filter(|&&ratio| last < ratio && ratio < NEVER));
    sorted.sort_unstable_by(|a, b| b.total_cmp(a));
}
