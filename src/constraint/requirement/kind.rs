//! The questions that every kind of condition answers.

use fearless_simd::Level;

use crate::certificate::step::MAX_ENUMERATED;
use crate::model::Fraction;
use crate::residual::Residual;
use crate::work::Meter;

/// Something that a selection must meet. Every selection here is sorted and has each site once.
pub(crate) trait Condition: Sync {
    /// Whether a selection that meets it, and holds `worse` but not `better`, still does when the
    /// two are swapped. To say no is always safe.
    fn may_replace(&self, better: usize, worse: usize) -> bool;

    /// How many covering rows it gives.
    fn rows(&self) -> usize {
        0
    }

    /// Writes those rows into the root from row `first` on, and describes each in `scales`. Every
    /// selection that meets the condition must meet them. False if interrupted.
    fn load(
        &self,
        _root: &mut Residual,
        _first: usize,
        _scales: &mut [RowScale],
        _: &Context<'_>,
    ) -> bool {
        true
    }
}

/// The condition that a problem's data sets: a target in each period, or a covering program's rows.
/// Its rows come first, and adding a site never hurts it.
pub(crate) trait Target: Condition {
    /// The outage in a row (or the row's sum), and whether that is good enough, decided exactly.
    fn assess(&self, selection: &[usize], row: usize) -> (f64, bool);

    /// The first row that a selection misses.
    fn first_miss(&self, selection: &[usize]) -> Option<usize> {
        (0..self.rows()).find(|&row| !self.assess(selection, row).1)
    }

    /// The outage in a row; `None` for a covering program.
    fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction>;

    /// Whether choosing a site changes the gains of the others, so that a child's rows cannot be
    /// copied from its parent's.
    fn recounts(&self) -> bool {
        false
    }

    /// If it [`recounts`](Self::recounts): completes a child that chose the parent's columns `ones`.
    /// With no such column, the child has its parent's rows already. False if interrupted.
    fn recount(&self, _: &mut Residual, _: &Residual, _ones: &[usize], _: &Context<'_>) -> bool {
        true
    }

    /// What it can tell of a node without an LP, if the free sites may cost `room` units. It may
    /// raise the node's needs.
    fn inspect(&self, _: &mut Residual, _room: u128, _: &mut Buffers, _: &Context<'_>) -> Finding {
        Finding::Undecided
    }
}

/// What a condition knows of the solve.
pub(crate) struct Context<'a> {
    pub(crate) level: Level,
    pub(crate) reductions: bool,
    /// Every site's cost.
    pub(crate) units: &'a [u128],
    pub(crate) meter: &'a Meter,
}

/// How a row relates to the condition that gave it. The default is for whole numbers up to 1.
#[derive(Debug, Clone, Copy)]
pub(crate) struct RowScale {
    /// What one unit of the row stands for: the paper's beta for a table.
    pub(crate) unit: f64,
    /// A size that no gain or need exceeds.
    pub(crate) largest: f64,
    /// The most by which a gain exceeds the checker's.
    pub(crate) excess: f64,
}

impl Default for RowScale {
    fn default() -> Self {
        Self { unit: 1.0, largest: 1.0, excess: 0.0 }
    }
}

/// What [`Target::inspect`] found.
#[derive(Debug, PartialEq)]
pub(crate) enum Finding {
    Undecided,
    /// These columns meet the target within the room.
    Completion(Vec<usize>),
    /// There is room for a few sites only, and each way to add them was tried.
    NoCompletion,
    /// The chosen and free sites together miss this row.
    OutOfReach(usize),
    /// The best sites that the room pays for miss this row.
    OutOfRoom(usize),
    /// These columns would leave too little room to meet one of these rows.
    Useless {
        rows: Vec<usize>,
        columns: Vec<usize>,
    },
}

/// Memory that [`Target::inspect`] reuses from node to node.
#[derive(Debug, Default)]
pub(crate) struct Buffers {
    /// For each depth of an enumeration, the samples that are still blocked.
    pub(super) left: Vec<u64>,
    /// For each depth, the columns that may still be added.
    pub(super) open: Vec<u8>,
    /// For each depth, the columns worth adding next.
    pub(super) picks: [Vec<(u64, usize)>; MAX_ENUMERATED],
    /// Each site's column, or `usize::MAX` if it is not free.
    pub(super) columns: Vec<usize>,
    /// Running sums of costs, counts by column, and probabilities.
    pub(super) sums: Vec<u128>,
    pub(super) counts: Vec<usize>,
    pub(super) chances: [Vec<f64>; 2],
}
