//! The default simplex, and the bases that it keeps for warm starts.

mod simplex;

use fearless_simd::dispatch;

use super::{LpRelaxation, LpSolution, LpStatus};
use crate::Subproblem;
use crate::residual::Residual;
use crate::vector::{Aligned, LANES};
use simplex::Work;

/// A revised bounded dual simplex with vector kernels, steepest-edge pricing and a bound-flipping
/// ratio test. A node starts from its parent's basis when the search goes depth first, and stops
/// as soon as its objective passes the cutoff.
#[derive(Debug, Default)]
pub struct RevisedSimplex {
    /// The last basis at each level of the search's stack.
    bases: Vec<Basis>,
    work: Work,
}

impl RevisedSimplex {
    /// The solver, with no memory yet.
    pub fn new() -> Self {
        Self::default()
    }
}

/// It keeps only working memory, which a clone does not need.
impl Clone for RevisedSimplex {
    fn clone(&self) -> Self {
        Self::new()
    }
}

impl LpRelaxation for RevisedSimplex {
    fn solve(&mut self, node: &Subproblem<'_>, answer: &mut LpSolution) -> LpStatus {
        let level = node.lineage.level;
        if self.bases.len() <= level {
            self.bases.resize_with(level + 1, Basis::default);
        }
        let (below, basis) = self.bases.split_at_mut(level);
        let (basis, work) = (&mut basis[0], &mut self.work);
        let parent = Some((node.program.run, node.lineage.source));
        let status = dispatch!(node.program.level, simd => {
            match below.last() {
                _ if basis.of == parent => {}
                Some(below) if below.of == parent => basis.copy(below),
                _ => basis.tight.clear(),
            }
            simplex::solve(simd, node, basis, work, answer)
        });
        basis.of = (status == LpStatus::Optimal).then_some((node.program.run, node.lineage.id));
        status
    }

    fn fork(&self) -> Option<Box<dyn LpRelaxation + Send>> {
        Some(Box::new(Self::new()))
    }
}

/// A basis of `gains * x - slack = need`. A basic slack stands in the place of its own row, where
/// the inverse's column is minus a unit vector. So only the other rows' columns are stored, and
/// there are no more of those than fractional sites, however many periods there are.
#[derive(Debug, Default)]
struct Basis {
    /// The solve and the subproblem for which it is optimal.
    of: Option<(u64, u64)>,
    tight: Vec<Tight>,
    /// A column of the inverse for each tight row.
    inverse: Aligned,
}

/// A row whose slack is not basic.
#[derive(Debug, Clone, Copy)]
struct Tight {
    row: usize,
    /// The basic column in the row's place. One that has since been fixed or clipped stays in the
    /// basis as [`FIXED`], with both bounds zero, until a pivot drives it out. The multipliers do
    /// not change, so the basis stays dual feasible.
    column: usize,
    multiplier: f64,
}

const FIXED: usize = usize::MAX;

impl Basis {
    #[inline(always)]
    fn copy(&mut self, other: &Self) {
        self.tight.clone_from(&other.tight);
        let source = other.inverse.blocks();
        self.inverse.fresh(source.len()).copy_from_slice(source);
    }

    /// Lengthens the inverse's columns to `height` blocks.
    #[cold]
    fn grow(&mut self, height: usize) {
        let Some(old) = self.inverse.blocks().len().checked_div(self.tight.len()) else { return };
        self.inverse.resize(self.tight.len() * height);
        let blocks = self.inverse.blocks_mut();
        for index in (0..self.tight.len()).rev() {
            blocks.copy_within(index * old..(index + 1) * old, index * height);
            blocks[index * height..][old..height].fill([0.0; LANES]);
        }
    }

    /// Takes in the node's new limits, with their slacks basic. Such a slack is the limit's row
    /// times the basic columns, and so its entries in the inverse are that row times theirs. False
    /// if a limit has taken the place of a tight row.
    #[cold]
    fn renew(&mut self, node: &Residual) -> bool {
        let columns = self.inverse.chunks_exact_mut(node.need.len());
        for column in columns {
            for &row in &node.renewed {
                let basic = self.tight.iter().filter(|tight| tight.column != FIXED);
                column[row] = basic.map(|at| node.gain(row, at.column) * column[at.row]).sum();
            }
        }
        self.tight.iter().all(|tight| !node.renewed.contains(&tight.row))
    }
}
