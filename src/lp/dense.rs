//! The textbook simplex of the paper's preset.

use std::fmt::Debug;

use nalgebra::{DMatrix, DVector};
use num_traits::Float;

use super::{LpRelaxation, LpSolution, LpStatus, most_pivots, patience, stopping_point};
use crate::Subproblem;
use crate::work::release;

/// Pivots between two checks of the dictionary against the original columns.
const CHECK_INTERVAL: u64 = 32;

/// A bounded dual simplex on a dense dictionary of rows by free sites, in `f64` or `f32`.
///
/// Bounds are not rows. It starts each node from the all-slack basis, which is dual feasible, so
/// there is no first phase. It rebuilds a dictionary that has drifted, and turns to Bland's rule
/// when it stalls. [`RevisedSimplex`](super::RevisedSimplex) is several times faster.
///
/// ```
/// use site_diversity::lp::DenseSimplex;
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.2])])?.problem(0.9)?;
/// let single_precision = DenseSimplex::<f32>::default();
/// let solution = BranchAndBound::paper().with_lp(single_precision).solve(&problem)?;
/// assert_eq!(solution.selected_names(), ["A"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct DenseSimplex<F = f64> {
    /// Row by row: how each basic variable moves with each nonbasic one.
    table: Vec<F>,
    values: Vec<F>,
    /// Reduced costs, with the dearest column costing 1.
    reduced: Vec<F>,
    /// Variables are the columns, then each row's slack.
    basic: Vec<usize>,
    nonbasic: Vec<usize>,
    at_upper: Vec<bool>,
    cost_scale: f64,
}

impl DenseSimplex {
    /// In double precision.
    pub fn new() -> Self {
        Self::default()
    }
}

impl<F: Float + Default + Debug + Send + 'static> LpRelaxation for DenseSimplex<F> {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let mut status = LpStatus::Unfinished;
        if self.start(node) {
            status = self.iterate(node, answer);
            self.report(node.columns(), answer);
        }
        if node.meter.stopped().is_some() {
            let bytes = size_of_val(&self.table[..]);
            release(std::mem::take(&mut self.table), bytes, node.meter);
        }
        status
    }

    fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
        Some(Box::new(Self::default()))
    }
}

impl<F: Float> DenseSimplex<F> {
    /// Below this, an infeasibility or a pivot is taken for rounding error.
    fn tolerance() -> F {
        F::epsilon().powf(narrow(0.6))
    }

    fn start(&mut self, node: &Subproblem<'_>) -> bool {
        let (rows, columns) = (node.residual.rows, node.columns());
        self.cost_scale = (0..columns).map(|column| node.cost(column)).fold(1.0, f64::max);
        self.reduced = (0..columns).map(|j| narrow(node.cost(j) / self.cost_scale)).collect();
        self.values = (0..rows).map(|row| narrow(-node.residual.need[row])).collect();
        self.basic = (columns..columns + rows).collect();
        self.nonbasic = (0..columns).collect();
        self.at_upper = vec![false; columns];
        self.table.clear();
        (0..rows).all(|row| {
            self.table
                .extend((0..columns).map(|column| narrow::<F>(node.residual.gain(row, column))));
            !node.meter.spend(columns)
        })
    }

    fn iterate(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let (mut objective, mut stalled, mut checked) = (0.0, 0, 0);
        for pivots in 0..most_pivots(node) {
            let bland = stalled > patience(node);
            let mut leaving = self.leaving(bland);
            if pivots > checked && (leaving.is_none() || pivots >= checked + CHECK_INTERVAL) {
                checked = pivots;
                if self.residual(node) > wide(Self::tolerance().sqrt()) {
                    if self.rebuild(node).is_none() {
                        break;
                    }
                    leaving = self.leaving(bland);
                }
            }
            let Some((row, shortfall)) = leaving else { return LpStatus::Optimal };
            let Some((place, step)) = self.entering(row, shortfall, bland) else {
                if node.limits() > 0 {
                    self.follow_ray(row, shortfall, node, answer);
                }
                return LpStatus::Infeasible;
            };
            answer.add_iterations(1);
            if !self.pivot(row, place, shortfall, node) {
                break;
            }
            let rise = wide(step * shortfall.abs()) * self.cost_scale;
            stalled = if rise > wide(F::epsilon()) * objective { 0 } else { stalled + 1 };
            objective += rise;
            if objective > stopping_point(node) * (1.0 + wide(Self::tolerance())) {
                return LpStatus::CutOff;
            }
        }
        LpStatus::Unfinished
    }

    /// Moves the multipliers past the cutoff along the ray of a row that cannot be repaired. Without
    /// limits the search sees by itself that a row is out of reach; with them it needs this proof.
    fn follow_ray(
        &mut self,
        row: usize,
        shortfall: F,
        node: &Subproblem<'_>,
        answer: &mut LpSolution,
    ) {
        let (width, step) =
            (self.nonbasic.len(), (2.0 * node.cutoff + 1.0) / wide(shortfall.abs()));
        let scaled = narrow::<F>(step / self.cost_scale) * shortfall.signum();
        for (reduced, &rate) in self.reduced.iter_mut().zip(&self.table[row * width..]) {
            *reduced = *reduced - scaled * rate;
        }
        if let Some(slack) = self.basic[row].checked_sub(width) {
            answer.multipliers[slack] = step;
        }
    }

    fn report(&self, columns: usize, answer: &mut LpSolution) {
        for (place, &variable) in self.nonbasic.iter().enumerate() {
            match variable.checked_sub(columns) {
                Some(row) => {
                    answer.multipliers[row] = wide(self.reduced[place]) * self.cost_scale;
                }
                None => answer.values_mut()[variable] = f64::from(u8::from(self.at_upper[place])),
            }
        }
        for (&variable, &value) in self.basic.iter().zip(&self.values) {
            if variable < columns {
                answer.values_mut()[variable] = wide(value).clamp(0.0, 1.0);
            }
        }
    }

    /// The row furthest out of its bounds, and how far its variable has to rise.
    fn leaving(&self, bland: bool) -> Option<(usize, F)> {
        let shortfall = |(row, &value): (usize, &F)| {
            let bounded = self.basic[row] < self.nonbasic.len();
            let nearest = if bounded { value.min(F::one()) } else { value }.max(F::zero());
            (row, nearest - value)
        };
        let outside = self.values.iter().enumerate().map(shortfall);
        outside.filter(|entry| entry.1.abs() > Self::tolerance()).reduce(|best, next| {
            let better = match bland {
                true => self.basic[next.0] < self.basic[best.0],
                false => next.1.abs() > best.1.abs(),
            };
            if better { next } else { best }
        })
    }

    /// The nonbasic place whose reduced cost reaches zero first, and the dual step to there.
    fn entering(&self, row: usize, shortfall: F, bland: bool) -> Option<(usize, F)> {
        let (width, tolerance) = (self.nonbasic.len(), Self::tolerance());
        let rates = &self.table[row * width..][..width];
        let helpful = (0..width).filter_map(|place| {
            let direction = if self.at_upper[place] { -F::one() } else { F::one() };
            let rate = rates[place] * direction * shortfall.signum();
            (rate > tolerance)
                .then(|| (place, (self.reduced[place] * direction).max(F::zero()) / rate))
        });
        helpful.reduce(|best, next| {
            let preferred = match bland {
                true => self.nonbasic[next.0] < self.nonbasic[best.0],
                false => rates[next.0].abs() > rates[best.0].abs(),
            };
            if next.1 < best.1 || (next.1 == best.1 && preferred) { next } else { best }
        })
    }

    /// Returns false if interrupted, when only the reduced costs are still good.
    fn pivot(&mut self, row: usize, place: usize, shortfall: F, node: &Subproblem<'_>) -> bool {
        let width = self.nonbasic.len();
        let mut solved = self.table[row * width..][..width].to_vec();
        let pivot = std::mem::replace(&mut solved[place], -F::one());
        solved.iter_mut().for_each(|rate| *rate = -*rate / pivot);
        let substitute = |target: &mut [F]| {
            let weight = std::mem::replace(&mut target[place], F::zero());
            target.iter_mut().zip(&solved).for_each(|(to, &rate)| *to = *to + weight * rate);
            weight
        };
        substitute(&mut self.reduced);
        std::mem::swap(&mut self.basic[row], &mut self.nonbasic[place]);
        let from_upper = std::mem::replace(&mut self.at_upper[place], shortfall < F::zero());

        let change = shortfall / pivot;
        for (target, value) in self.table.chunks_exact_mut(width).zip(&mut self.values) {
            *value = *value + substitute(target) * change;
            if node.meter.spend(width) {
                return false;
            }
        }
        self.table[row * width..][..width].copy_from_slice(&solved);
        self.values[row] = if from_upper { F::one() + change } else { change };
        true
    }

    /// A variable's entry in the equations `gains * x - slack = demand`.
    fn entry(node: &Subproblem<'_>, row: usize, variable: usize) -> f64 {
        match variable.checked_sub(node.columns()) {
            Some(slack) => -f64::from(u8::from(slack == row)),
            None => node.residual.gain(row, variable),
        }
    }

    /// A row's demand, less what the columns at their upper bound supply.
    fn left_over(&self, node: &Subproblem<'_>, row: usize) -> f64 {
        let raised = self.nonbasic.iter().zip(&self.at_upper).filter(|entry| *entry.1);
        raised.fold(node.residual.need[row], |left, (&variable, _)| {
            left - node.residual.gain(row, variable)
        })
    }

    /// The most by which the point misses an equation, relative to the row's demand.
    fn residual(&self, node: &Subproblem<'_>) -> f64 {
        let miss = |row| {
            let terms = self.basic.iter().zip(&self.values);
            let sum: f64 =
                terms.map(|(&at, &value)| Self::entry(node, row, at) * wide(value)).sum();
            (sum - self.left_over(node, row)).abs() / node.residual.need[row].max(1.0)
        };
        (0..node.residual.rows)
            .take_while(|_| !node.meter.spend(node.residual.rows + node.columns()))
            .map(miss)
            .fold(0.0, f64::max)
    }

    /// Computes the dictionary of the current basis from the original columns. Only the basic
    /// columns and the rows without a basic slack need factoring.
    fn rebuild(&mut self, node: &Subproblem<'_>) -> Option<()> {
        let width = node.columns();
        let tight: Vec<_> = self.nonbasic.iter().filter_map(|at| at.checked_sub(width)).collect();
        let inside: Vec<_> = self.basic.iter().copied().filter(|&at| at < width).collect();
        let size = inside.len();
        let factors =
            DMatrix::from_fn(size, size, |i, j| node.residual.gain(tight[i], inside[j])).lu();
        // The basic variables, in order, that supply the given amounts.
        let basic = self.basic.clone();
        let supply = |amount: &dyn Fn(usize) -> f64| -> Option<Vec<f64>> {
            let mut solved = DVector::from_fn(size, |i, _| amount(tight[i]));
            if size > 0 && !factors.solve_mut(&mut solved) || node.meter.spend(size * basic.len()) {
                return None;
            }
            let mut next = solved.iter().copied();
            let slack = |row| {
                let sum: f64 =
                    inside.iter().zip(&solved).map(|(&j, x)| node.residual.gain(row, j) * x).sum();
                sum - amount(row)
            };
            basic
                .iter()
                .map(|at| at.checked_sub(width).map(slack).or_else(|| next.next()))
                .collect()
        };
        let cost = |at: usize| if at < width { node.cost(at) / self.cost_scale } else { 0.0 };
        for (place, &variable) in self.nonbasic.iter().enumerate() {
            let rates = supply(&|row| -Self::entry(node, row, variable))?;
            let saved: f64 = basic.iter().zip(&rates).map(|(&at, rate)| cost(at) * rate).sum();
            self.reduced[place] = narrow(cost(variable) + saved);
            for (row, &rate) in rates.iter().enumerate() {
                self.table[row * width + place] = narrow(rate);
            }
        }
        self.values = supply(&|row| self.left_over(node, row))?.into_iter().map(narrow).collect();
        Some(())
    }
}

fn wide<F: Float>(value: F) -> f64 {
    value.to_f64().unwrap_or(f64::NAN)
}

fn narrow<F: Float>(value: f64) -> F {
    F::from(value).unwrap_or_else(F::nan)
}

#[cfg(test)]
mod tests {
    use approx::assert_abs_diff_eq;

    use super::*;
    use crate::node::tests::{random_table, with_root};

    #[test]
    fn a_drifted_dictionary_is_noticed_and_rebuilt() {
        with_root(&random_table(25, 6, 1).problem(0.999).unwrap(), |node| {
            let mut simplex = DenseSimplex::new();
            assert_eq!(simplex.solve(node, &mut LpSolution::new(node)), LpStatus::Optimal);
            assert!(simplex.residual(node) < 1e-12);

            let exact = simplex.clone();
            for list in [&mut simplex.table, &mut simplex.values, &mut simplex.reduced] {
                list.iter_mut().for_each(|value| *value += 0.01);
            }
            assert!(simplex.residual(node) > 1e-3);
            simplex.rebuild(node).unwrap();
            assert_abs_diff_eq!(simplex.table[..], exact.table[..], epsilon = 1e-9);
            assert_abs_diff_eq!(simplex.values[..], exact.values[..], epsilon = 1e-9);
            assert_abs_diff_eq!(simplex.reduced[..], exact.reduced[..], epsilon = 1e-9);
        });
    }
}
