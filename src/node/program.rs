//! Turns a problem into the covering program at the root.
//!
//! The rows of a table or a covering program are scaled to a demand of 1, and each gain is rounded
//! up to a grid. So the program is a relaxation, and sums of gains are exact.

use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::prelude::*;
use fearless_simd::{Level, dispatch};

use super::{Fixing, Frame, Watch};
use crate::model::{Fraction, Goal, Model};
use crate::vector::{Block, LANES, load, negative_ln, splat};
use crate::{CoveringProgram, OutageTable, Problem};

/// The spacing of scaled gains. Sums below 32 are exact.
const GRID: f64 = 1.0 / (1u64 << 48) as f64;

/// Adding this and taking it away rounds to the grid: from 16 to 32, that is the spacing of `f64`.
const SHIFT: f64 = GRID / f64::EPSILON;

/// Added to each gain. One step lets the checker's enclosure fit below it; the others cover the
/// rounding to the grid and in the logarithms.
const RISE: f64 = 3.0 * GRID;

/// The most by which reading a probability as an `f64` moves its logarithm, four times over.
const READING_ERROR: f64 = 2.0 * f64::EPSILON;

/// What all nodes and threads of one solve share.
#[derive(Debug)]
pub(crate) struct Program<'a> {
    pub(crate) problem: &'a Problem,
    /// Tells this solve from others, for parts that keep state.
    pub(crate) run: u64,
    /// Every site is a column, and none is chosen.
    pub(crate) root: Frame,
    pub(crate) units: &'a [u128],
    pub(crate) level: Level,
    pub(crate) reductions: bool,
    pub(crate) is_record: bool,
    /// For each row, a size that no gain or need exceeds.
    pub(crate) largest_gain: Vec<f64>,
    /// For each scaled row, the most by which a gain exceeds the truth.
    pub(super) excess: Vec<f64>,
    /// For each period of a record, the samples that may stay blocked.
    pub(super) allowed: Vec<i64>,
}

impl<'a> Program<'a> {
    /// `None` if interrupted.
    pub(crate) fn new(
        problem: &'a Problem,
        level: Level,
        reductions: bool,
        watch: &Watch,
    ) -> Option<Self> {
        static RUNS: AtomicU64 = AtomicU64::new(1);
        let (units, rows) = (&problem.sites().units, problem.period_names().len());
        let mut root = Frame::default();
        root.shape(rows, units.len());
        let step = root.stride() * LANES;
        for (site, &cost) in units.iter().enumerate() {
            root.cells[rows * step + site] = to_float(cost);
            root.cells[(rows + 1) * step + site] = site as f64;
        }
        let mut program = Self {
            problem,
            run: RUNS.fetch_add(1, Ordering::Relaxed),
            root,
            units,
            level,
            reductions,
            is_record: problem.record().is_some(),
            largest_gain: vec![1.0; rows],
            excess: vec![excess(0.0); rows.next_multiple_of(LANES)],
            allowed: Vec::new(),
        };
        let done = match &problem.model {
            Model::Table(table) => program.load_table(table, watch),
            Model::Covering(covering) => program.load_covering(covering, watch),
            Model::Record(record) => {
                let root = &mut program.root;
                for (row, &count) in record.sample_counts().iter().enumerate() {
                    program.allowed.push(problem.goals[row].allowed_samples(count));
                    program.largest_gain[row] = count as f64;
                    root.need[row] = (count as i64 - program.allowed[row]) as f64;
                }
                root.load_record(record, watch)
                    && dispatch!(level, simd => root.count_gains(simd, reductions, watch))
            }
        };
        if !done {
            program.release(watch);
            return None;
        }
        Some(program)
    }

    pub(crate) fn release(self, watch: &Watch) {
        let bytes = self.root.bytes();
        watch.release(self.root, bytes);
    }

    /// The first node: the required sites chosen, and the excluded ones left out.
    pub(crate) fn first_fixing(&self) -> Fixing {
        let mut fixing = Fixing::default();
        fixing.reset(self.root.width);
        self.problem.required.iter().for_each(|&site| fixing.choose(site));
        self.problem.excluded.iter().for_each(|&site| fixing.drop(site));
        fixing
    }

    /// What one unit of a row stands for in the model: the paper's beta for a table.
    pub(crate) fn row_scale(&self, row: usize) -> f64 {
        let scale = match &self.problem.model {
            Model::Table(_) => self.problem.goals[row].demand,
            Model::Covering(covering) => covering.row(row).1.to_f64(),
            Model::Record(_) => 1.0,
        };
        if scale.is_normal() { scale } else { 1.0 }
    }

    fn load_table(&mut self, table: &OutageTable, watch: &Watch) -> bool {
        let goals = &*self.problem.goals;
        let step = self.root.stride() * LANES;
        let scales: Vec<_> = goals.iter().map(Scale::new).collect();
        for (row, goal) in goals.iter().enumerate() {
            let asks = goal.strict || goal.demand > 0.0 || !goal.allowed.complement().is_zero();
            self.root.need[row] = f64::from(u8::from(asks));
            self.excess[row] = excess(scales[row].error);
        }
        // The outages are laid out by row first, and the rare ones below `f64`'s range noted.
        let (cells, mut rare) = (&mut self.root.cells, Vec::new());
        for site in 0..self.root.width {
            for (row, &outage) in table.row(site).iter().enumerate() {
                cells[row * step + site] = outage;
                if outage < f64::MIN_POSITIVE {
                    rare.push((site, row));
                }
            }
            if watch.spend(2 * scales.len()) {
                return false;
            }
        }
        for (row, scale) in cells.chunks_exact_mut(step).zip(&scales) {
            row[self.root.width..].fill(1.0);
            dispatch!(self.level, simd => scale.convert(simd, row.as_chunks_mut().0));
            if watch.spend(step) {
                return false;
            }
        }
        for (site, row) in rare {
            let (share, work) = match table.cell(site, row) {
                outage if outage.is_zero() => (1.0, 10),
                outage => (scales[row].share(Fraction::from(&outage).negative_ln()), 2000),
            };
            cells[row * step + site] = share;
            if watch.spend(work) {
                return false;
            }
        }
        // A long decimal may round to 1 without being 1.
        for (site, row, _) in table.long_cells().filter(|cell| cell.2.to_f64() == 1.0) {
            cells[row * step + site] = scales[row].share(0.0);
        }
        true
    }

    fn load_covering(&mut self, covering: &CoveringProgram, watch: &Watch) -> bool {
        let step = self.root.stride() * LANES;
        (0..self.root.rows).all(|row| {
            let (gains, demand) = covering.row(row);
            if demand.is_zero() {
                return true;
            }
            self.root.need[row] = 1.0;
            gains.iter().all(|(site, gain)| {
                let (share, work) = if gain.to_f64().is_normal() && demand.to_f64().is_normal() {
                    (gain.to_f64() / demand.to_f64(), 8)
                } else {
                    ((&Fraction::from(gain) / &Fraction::from(demand)).to_f64(), 2000)
                };
                self.root.cells[row * step + site] = round_up(share);
                !watch.spend(work)
            })
        })
    }
}

/// Turns a gain, minus the logarithm of an outage, into its share of a period's demand.
struct Scale {
    inverse: f64,
    error: f64,
}

impl Scale {
    fn new(goal: &Goal) -> Self {
        let inverse = if goal.allowed.is_zero() { 0.0 } else { goal.demand.recip().min(f64::MAX) };
        Self { inverse, error: (READING_ERROR * inverse).min(1.0) }
    }

    /// For an outage strictly between 0 and 1. Under a target of 100% it is worth nothing.
    fn share(&self, gain: f64) -> f64 {
        if self.inverse == 0.0 { 0.0 } else { round_up(gain * self.inverse + self.error) }
    }

    /// [`share`](Self::share) for a row of outages, of which any may be 1.
    #[inline(always)]
    fn convert<S: Simd>(&self, simd: S, row: &mut [Block]) {
        let ceiling = if self.inverse == 0.0 { 0.0 } else { 1.0 };
        for block in row {
            let outage = load(simd, block).max(f64::MIN_POSITIVE);
            let share = negative_ln(simd, outage).mul_add(self.inverse, self.error);
            let rounded = (share.min(1.0) + SHIFT - SHIFT + RISE).min(ceiling);
            *block = outage.simd_lt(1.0).select(rounded, splat(simd, 0.0)).to_array();
        }
    }
}

/// A grid point between 2.5 and 3.5 steps above `share`, or 1 if that is less.
fn round_up(share: f64) -> f64 {
    (share.min(1.0) + SHIFT - SHIFT + RISE).min(1.0)
}

/// The most by which [`round_up`] with this added error exceeds the checker's enclosure.
fn excess(error: f64) -> f64 {
    round_up(2.0 * error) + RISE
}

/// The nearest `f64`, by the processor's own conversion where that reaches.
#[inline(always)]
pub(crate) fn to_float(units: u128) -> f64 {
    #[cold]
    #[inline(never)]
    fn wide(units: u128) -> f64 {
        units as f64
    }
    i64::try_from(units).map_or_else(|_| wide(units), |units| units as f64)
}
