//! Turns a problem into the covering program at the root.
//!
//! The rows of a table or a covering program are scaled to a demand of 1, and each gain is rounded
//! up to a grid. So the program is a relaxation, and sums of gains are exact.

use std::sync::atomic::{AtomicU64, Ordering};

use fearless_simd::{Level, dispatch};

use super::{Fixing, Frame, Watch};
use crate::model::{Fraction, Goal, Model};
use crate::vector::LANES;
use crate::{CoveringProgram, OutageTable, Problem};

/// The spacing of scaled gains. Sums below 32 are exact.
const GRID: f64 = 1.0 / (1u64 << 48) as f64;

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
            excess: Vec::new(),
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
        done.then_some(program)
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
            self.excess.push(excess(scales[row].error));
        }
        let cells = &mut *self.root.cells;
        let exact = |site, row: usize| match table.cell(site, row) {
            outage if outage.is_zero() => 1.0,
            outage => scales[row].share(Fraction::from(&outage).negative_ln()),
        };
        for site in 0..self.root.width {
            for (row, (&outage, scale)) in table.row(site).iter().zip(&scales).enumerate() {
                cells[row * step + site] = if outage == 1.0 {
                    0.0
                } else if outage.is_normal() {
                    scale.share(-outage.ln())
                } else {
                    exact(site, row)
                };
            }
            if watch.spend(8 * scales.len()) {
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
        self.excess = vec![excess(0.0); self.root.rows];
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
    #[inline(always)]
    fn share(&self, gain: f64) -> f64 {
        if self.inverse == 0.0 { 0.0 } else { round_up(gain * self.inverse + self.error) }
    }
}

/// A grid point between 1.5 and 2.5 steps above `share`, or 1 if that is less. One step lets the
/// checker's enclosure fit below it, and the half covers the rounding of `share` itself.
#[inline(always)]
fn round_up(share: f64) -> f64 {
    // Between 16 and 32 the spacing of `f64` is the grid's.
    const SHIFT: f64 = GRID / f64::EPSILON;
    ((share.min(1.0) + SHIFT) - SHIFT + 2.0 * GRID).min(1.0)
}

/// The most by which [`round_up`] with this added error exceeds the checker's enclosure.
fn excess(error: f64) -> f64 {
    round_up(2.0 * error) + 4.0 * GRID
}

/// The nearest `f64`, by the processor's own conversion where that reaches.
#[inline(always)]
pub(crate) fn to_float(units: u128) -> f64 {
    #[cold]
    fn wide(units: u128) -> f64 {
        units as f64
    }
    i64::try_from(units).map_or_else(|_| wide(units), |units| units as f64)
}
