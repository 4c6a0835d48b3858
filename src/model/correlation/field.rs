//! Standard normal values at several sites, correlated with each other.

use super::normal::Generator;

/// The correlations between different sites shrink by the first of these shares that makes their
/// matrix positive definite. That admits two sites at one place, and a curve's rounding.
const SHRINKAGES: [f64; 4] = [1e-9, 1e-6, 1e-4, 1e-3];

/// Of the part of a site's value that the others leave open.
const LEAST_DEVIATION: f64 = 1e-6;

#[derive(Debug)]
pub(super) struct Field {
    /// A row for each site.
    correlations: Vec<Vec<f64>>,
    /// The columns of the Cholesky factor.
    factor: Vec<Vec<f64>>,
}

impl Field {
    /// `None` if no values can have these correlations.
    pub(super) fn new(sites: usize, correlation: impl Fn(usize, usize) -> f64) -> Option<Self> {
        SHRINKAGES.into_iter().find_map(|shrinkage| {
            let entry = |a, b| if a == b { 1.0 } else { correlation(a, b) * (1.0 - shrinkage) };
            let row = |a| (0..sites).map(|b| entry(a, b)).collect();
            let field = Self { correlations: (0..sites).map(row).collect(), factor: Vec::new() };
            let factor = field.influences(&Vec::from_iter(0..sites));
            let is_definite = (0..sites).all(|site| factor[site][site] > 2.0 * LEAST_DEVIATION);
            is_definite.then_some(Self { factor, ..field })
        })
    }

    pub(super) fn sites(&self) -> usize {
        self.correlations.len()
    }

    /// For each of `order` in turn: how far every site's value moves with the part of this site's
    /// value that those before it leave open, per standard deviation of that part. These are the
    /// first columns of the Cholesky factor for an order that starts so.
    pub(super) fn influences(&self, order: &[usize]) -> Vec<Vec<f64>> {
        let mut columns: Vec<Vec<f64>> = Vec::with_capacity(order.len());
        for &site in order {
            let mut column = self.correlations[site].clone();
            columns.iter().for_each(|earlier| add(&mut column, -earlier[site], earlier));
            column[site] = column[site].max(LEAST_DEVIATION * LEAST_DEVIATION);
            let deviation = column[site].sqrt();
            column.iter_mut().for_each(|entry| *entry /= deviation);
            columns.push(column);
        }
        columns
    }

    /// So many draws, one after the other, each with a value for every site.
    pub(super) fn draws(&self, count: usize, generator: &mut Generator) -> Vec<f64> {
        let mut draws = vec![0.0; count * self.sites()];
        for draw in draws.chunks_exact_mut(self.sites().max(1)) {
            let normals = std::iter::repeat_with(|| generator.normals()).flatten();
            for ((site, column), normal) in self.factor.iter().enumerate().zip(normals) {
                add(&mut draw[site..], normal, &column[site..]);
            }
        }
        draws
    }
}

/// Adds a multiple of `column` to `values`.
#[inline]
pub(super) fn add(values: &mut [f64], multiple: f64, column: &[f64]) {
    values.iter_mut().zip(column).for_each(|(value, entry)| *value += multiple * entry);
}
