//! The paper's Algorithm 1.

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::UpperBoundHeuristic;
use crate::lp::LpSolution;
use crate::node::Program;
use crate::residual::{Fixing, Residual};
use crate::vector::{Tags, load, mask, splat};
use crate::work::Meter;
use crate::{Problem, Subproblem};

/// Stands in for a cost of zero, so that free sites come first, and still by their gain.
const NO_COST: f64 = 1e-9;

/// The paper's Algorithm 1: adds the site that most reduces the demand still unmet, summed over
/// the periods, until none is left. With costs it goes by reduction per unit of cost. It passes
/// over the sites that a rule forbids, and so may find nothing.
#[derive(Debug, Default)]
pub struct CfGreedy {
    /// A record's gains change with each site, so each step has a residual of its own.
    residuals: [Residual; 2],
    fixing: Fixing,
    need: Vec<f64>,
    /// The unmet rows: each one's first block, need and scale.
    unmet: Vec<(usize, f64, f64)>,
}

impl CfGreedy {
    /// The heuristic.
    pub fn new() -> Self {
        Self::default()
    }

    /// Completes the selection of a residual, starting with the columns `taken`. `None` if it cannot
    /// be done, or if interrupted.
    pub(super) fn complete(
        &mut self,
        start: &Residual,
        taken: &[usize],
        program: &Program<'_>,
        meter: &Meter,
    ) -> Option<Vec<usize>> {
        let [mut current, mut next] = self.residuals.each_mut();
        let mut residual = start;
        self.fixing.reset(residual.width);
        self.need.clear();
        self.need.extend_from_slice(&residual.need[..residual.rows]);
        let mut adding = taken;
        let mut best = [0];
        loop {
            for &column in adding {
                if !self.fixing.is_free(column) {
                    continue;
                }
                let new = self.fixing.ones.len();
                self.fixing.choose(column);
                if program.rules.follow_choices() {
                    program.restrict(residual, &mut self.fixing, new, meter).then_some(())?;
                }
                for &column in &self.fixing.ones[new..] {
                    residual.add_column(column, -1.0, &mut self.need);
                }
            }
            if program.recounted_rows > 0 && !adding.is_empty() {
                if !program.derive(next, residual, &self.fixing, meter) {
                    return None;
                }
                (current, next) = (next, current);
                residual = current;
                self.fixing.reset(residual.width);
                self.need.copy_from_slice(&residual.need[..residual.rows]);
            }
            let entry =
                |row: usize, need| (row * residual.stride(), need, program.scales[row].unit);
            let unmet = self.need[..residual.covering_rows]
                .iter()
                .enumerate()
                .filter(|(_, need)| **need > 0.0);
            self.unmet.clear();
            self.unmet.extend(unmet.map(|(row, &need)| entry(row, need)));
            if self.unmet.is_empty() {
                let selection = residual.selection(self.fixing.ones.iter().copied());
                // Rounded gains can hide a narrow miss, which any further gain may mend.
                let Some(row) = program.problem.first_miss(&selection) else {
                    return Some(selection);
                };
                self.unmet.push(entry(row, 1.0));
            }
            if meter.spend(residual.blocks * (2 * self.unmet.len() + 8) + residual.rows) {
                return None;
            }
            let (free, unmet) = (&self.fixing.free, &self.unmet);
            best[0] = dispatch!(program.level, simd => best_buy(simd, residual, free, unmet))?;
            adding = &best;
        }
    }
}

/// The free column with the largest reduction per unit of cost, the first among equals.
#[inline(always)]
fn best_buy<S: Simd>(
    simd: S,
    residual: &Residual,
    free: &[u8],
    unmet: &[(usize, f64, f64)],
) -> Option<usize> {
    let (cells, tags, zero) = (residual.cells(), Tags::new(residual.blocks), splat(simd, 0.0));
    // The least of cost over reduction, so that a tie goes to the lowest tag.
    let never = splat(simd, f64::MAX);
    let mut least = never;
    for (block, (&free, costs)) in free.iter().zip(residual.costs()).enumerate() {
        let mut reduction = zero;
        for &(row, need, scale) in unmet {
            reduction = load(simd, &cells[row + block]).min(need).mul_add(scale, reduction);
        }
        let price = (load(simd, costs).max(NO_COST) / reduction).min(f64::MAX / 2.0);
        let useful = mask(simd, free) & reduction.simd_gt(zero);
        least = least.min(useful.select(tags.attach(simd, price, block), never));
    }
    let least = least.reduce_min();
    (least < f64::MAX).then(|| tags.index(least))
}

/// It keeps only working memory, which a clone does not need.
impl Clone for CfGreedy {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl UpperBoundHeuristic for CfGreedy {
    fn propose(&mut self, node: &Subproblem<'_>, _: &LpSolution) -> Option<Vec<usize>> {
        self.complete(node.residual, &[], node.program, node.meter)
    }

    fn fork(&self) -> Option<Box<dyn UpperBoundHeuristic + Send>> {
        Some(Box::new(Self::new()))
    }
}

/// Algorithm 1 on a whole problem, from its required sites. `None` if the problem is infeasible,
/// if the rules leave it no way on, or if interrupted.
pub(crate) fn greedy(problem: &Problem, meter: &Meter) -> Option<Vec<usize>> {
    greedy_from(problem, &[], meter)
}

/// The same, starting with those of the sites `first` that the rules allow, in their order. If that
/// leaves no way on, it starts with ever fewer of them.
pub(crate) fn greedy_from(problem: &Problem, first: &[usize], meter: &Meter) -> Option<Vec<usize>> {
    let program = Program::new(problem, Level::new(), false, meter)?;
    let mut start = Residual::default();
    program.derive(&mut start, &program.root, &program.first_fixing(), meter).then_some(())?;
    let mut taken: Vec<_> = first.iter().filter_map(|&site| start.column_of(site)).collect();
    loop {
        let selection = CfGreedy::new().complete(&start, &taken, &program, meter);
        let selection = selection.filter(|selection| problem.accepts(selection));
        if selection.is_some() || taken.is_empty() || meter.poll().is_some() {
            return selection;
        }
        taken.truncate(taken.len() * 3 / 4);
    }
}
