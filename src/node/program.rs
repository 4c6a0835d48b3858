//! The covering program at the root, and the making of a child's from its parent's.

use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use crate::Problem;
use crate::constraint::{Context, RowScale, Rules, Standing};
use crate::residual::{Fixing, Residual, to_float};
use crate::vector::LANES;
use crate::work::{Meter, release};

/// What all nodes and threads of one solve share.
pub(crate) struct Program<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) target: Box<dyn Standing + 'a>,
    pub(crate) rules: Rules<'a>,
    /// Whether the requirements give cuts.
    pub(crate) has_lazy_requirements: bool,
    /// Tells this solve from others, for parts that keep state.
    pub(crate) run: u64,
    /// Every site is a column, and none is chosen.
    pub(crate) root: Residual,
    pub(crate) units: &'a [u128],
    pub(crate) level: Level,
    pub(crate) reductions: bool,
    /// How many rows, from the first, are counted anew when a site is chosen.
    pub(crate) recounted_rows: usize,
    pub(crate) scales: Vec<RowScale>,
    /// Each scale's excess, padded to whole blocks.
    excess: Vec<f64>,
}

impl<'a> Program<'a> {
    /// `None` if interrupted.
    pub(crate) fn new(
        problem: &'a Problem,
        level: Level,
        reductions: bool,
        meter: &Meter,
    ) -> Option<Self> {
        static RUNS: AtomicU64 = AtomicU64::new(1);
        let (units, target) = (&problem.sites().units[..], problem.standing());
        let rules = Rules::of(problem);
        let rows = problem.rows() + rules.standing_rows();
        let mut root = Residual::default();
        root.shape(rows, units.len());
        root.covering_rows = rows;
        let step = root.stride() * LANES;
        for (site, &cost) in units.iter().enumerate() {
            root.cells[rows * step + site] = to_float(cost);
            root.cells[(rows + 1) * step + site] = site as f64;
        }
        let mut scales = vec![RowScale::default(); rows];
        let context = Context { level, reductions, units, meter };
        let (own, of_rules) = scales.split_at_mut(problem.rows());
        let done = target.load(&mut root, &mut own[..problem.standing_rows()], &context)
            && rules.load(&mut root, own.len(), of_rules, &context);

        let mut excess: Vec<_> = scales.iter().map(|scale| scale.excess).collect();
        excess.resize(rows.next_multiple_of(LANES), 0.0);
        let program = Self {
            problem,
            recounted_rows: if target.recounts() { problem.standing_rows() } else { 0 },
            target,
            rules,
            has_lazy_requirements: problem.has_lazy_requirements(),
            run: RUNS.fetch_add(1, Ordering::Relaxed),
            root,
            units,
            level,
            reductions,
            scales,
            excess,
        };
        if !done {
            program.release(meter);
            return None;
        }
        Some(program)
    }

    pub(crate) fn release(self, meter: &Meter) {
        let bytes = self.root.bytes();
        release(self.root, bytes, meter);
    }

    pub(crate) fn context<'c>(&'c self, meter: &'c Meter) -> Context<'c> {
        Context { level: self.level, reductions: self.reductions, units: self.units, meter }
    }

    /// The first node: the required sites chosen, and the excluded ones left out.
    pub(crate) fn first_fixing(&self) -> Fixing {
        let mut fixing = Fixing::default();
        fixing.reset(self.root.width);
        self.problem.required.iter().for_each(|&site| fixing.choose(site));
        self.problem.excluded.iter().for_each(|&site| fixing.drop(site));
        fixing
    }

    /// Fixes the free columns that the rules leave no choice about, after `fixing.ones[new..]`.
    /// Returns false if the rules cannot be kept.
    pub(crate) fn restrict(
        &self,
        node: &Residual,
        fixing: &mut Fixing,
        new: usize,
        meter: &Meter,
    ) -> bool {
        let mut chosen = node.chosen.clone();
        chosen.extend(fixing.ones.iter().map(|&column| node.site(column)));
        let columns: Vec<_> = fixing.free_columns().collect();
        let free: Vec<_> = columns.iter().map(|&column| node.site(column)).collect();
        meter.spend(100 + 8 * (free.len() + chosen.len()));
        self.rules.propagate(chosen, node.chosen.len() + new, &free, |place, is_chosen| {
            if is_chosen { fixing.choose(columns[place]) } else { fixing.drop(columns[place]) }
        })
    }

    /// Makes `child` from `parent`. Returns false, with the child unusable, if interrupted.
    pub(crate) fn derive(
        &self,
        child: &mut Residual,
        parent: &Residual,
        fixing: &Fixing,
        meter: &Meter,
    ) -> bool {
        let mut restricted;
        let mut fixing = fixing;
        child.broken = false;
        // A cap of zero forbids sites before any is chosen, so the root's children always ask.
        let is_new = !fixing.ones.is_empty() || std::ptr::eq(parent, &self.root);
        if (is_new && self.rules.follow_choices()) || self.rules.follow_omissions() {
            restricted = fixing.clone();
            child.broken = !self.restrict(parent, &mut restricted, 0, meter);
            fixing = &restricted;
        }
        dispatch!(self.level, simd => self.copy(simd, child, parent, fixing, meter))
            && (self.recounted_rows == 0
                || self.target.recount(child, parent, &fixing.ones, &self.context(meter)))
    }

    #[inline(always)]
    fn copy<S: Simd>(
        &self,
        simd: S,
        child: &mut Residual,
        parent: &Residual,
        fixing: &Fixing,
        meter: &Meter,
    ) -> bool {
        child.inherit(parent, fixing, self.units);
        if !child.subtract(simd, parent, &fixing.ones, meter) {
            return false;
        }
        if self.reductions {
            child.clip_to_needs(simd, &self.excess);
        }
        let first = if fixing.ones.is_empty() { 0 } else { self.recounted_rows };
        child.recounted = first > 0;
        child.copy_rows(simd, parent, first, meter)
    }
}
