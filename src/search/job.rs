//! What is asked of a search, where it stands, and how it ended.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::events::EventLog;
use super::incumbent::Incumbent;
use crate::certificate::proof::Proof;
use crate::certificate::tree::{Piece, Tree};
use crate::residual::to_float;
use crate::{Problem, Progress, Settings, Stats, StopReason};

pub(super) type Observer<'a> = &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>;

/// What is asked of a search.
pub(super) struct Job<'a, 'o> {
    pub(super) problem: &'a Problem,
    pub(super) settings: &'a Settings,
    pub(super) reductions: bool,
    pub(super) strategies: Strategies,
    pub(super) level: Level,
    pub(super) observer: Option<Observer<'o>>,
    /// The nodes that the observer has yet to hear of.
    pub(super) events: EventLog,
    /// Only selections that cost at most this are of interest.
    pub(super) ceiling: u128,
    /// A selection that costs at most this ends the search.
    pub(super) enough: u128,
    /// A bound that has been proved beside the tree.
    pub(super) floor: u128,
    /// The nodes that were taken before. They count towards the limit and in every report.
    pub(super) nodes: u64,
}

/// Which of the [strategies](super::strategy) a search may use beside its tree.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Strategies {
    pub(super) split: bool,
    pub(super) fewest: bool,
    pub(super) sieve: bool,
    pub(super) rising: bool,
    /// Whether they wait for the tree to prove hard. Only tests have them start at once.
    pub(super) patient: bool,
}

impl Strategies {
    pub(super) const ALL: Self = Self::all(true);
    pub(super) const NONE: Self = Self::all(false);

    const fn all(on: bool) -> Self {
        Self { split: on, fewest: on, sieve: on, rising: on, patient: true }
    }
}

/// Where a search stands.
pub(super) struct State<'a> {
    pub(super) best: &'a Incumbent,
    /// The least bound of the open nodes, if there are any.
    pub(super) bound: Option<u128>,
    pub(super) nodes: u64,
    pub(super) open: usize,
}

impl State<'_> {
    pub(super) fn lower_bound(&self) -> u128 {
        self.bound.unwrap_or(u128::MAX).min(self.best.upper)
    }
}

/// How a search ended.
pub(super) struct Outcome<P = Vec<Piece>> {
    pub(super) best: Incumbent,
    pub(super) bound: Option<u128>,
    pub(super) open: usize,
    pub(super) stop: Option<StopReason>,
    pub(super) stats: Stats,
    pub(super) proof: Option<P>,
}

impl From<Outcome> for Outcome<Proof> {
    fn from(Outcome { best, bound, open, stop, stats, proof }: Outcome) -> Self {
        let proof = proof.map(|pieces| Tree::from_pieces(pieces).into());
        Self { best, bound, open, stop, stats, proof }
    }
}

impl<P> Outcome<P> {
    pub(super) fn state(&self) -> State<'_> {
        State { best: &self.best, bound: self.bound, nodes: self.stats.nodes, open: self.open }
    }

    pub(super) fn lower_bound(&self) -> u128 {
        self.state().lower_bound()
    }
}

impl<'a> Job<'a, '_> {
    /// A job for the default preset, with no observer.
    pub(super) fn new(problem: &'a Problem, settings: &'a Settings, level: Level) -> Self {
        Self {
            problem,
            settings,
            reductions: true,
            strategies: Strategies::ALL,
            level,
            observer: None,
            events: EventLog::default(),
            ceiling: u128::MAX,
            enough: 0,
            floor: 0,
            nodes: 0,
        }
    }

    /// Whether nothing is left to look for, whatever the tree still holds.
    pub(super) fn is_content(&self, best: &Incumbent) -> bool {
        best.upper <= self.floor || (best.upper <= self.enough && best.selection.is_some())
    }

    /// Tells the observer, and says whether it or the gap ends the search.
    pub(super) fn report(&mut self, state: &State<'_>) -> Option<StopReason> {
        let (selected, cost) = (state.best.selection.as_deref(), state.best.upper);
        let (problem, bound, nodes, open) =
            (self.problem, state.lower_bound().max(self.floor.min(cost)), state.nodes, state.open);
        let events = &self.events.pending;
        let progress = Progress { problem, selected, cost, bound, nodes, open, events };
        let stop = self.observer.as_mut().is_some_and(|observer| observer(&progress).is_break());
        self.events.pending.clear();
        if stop {
            return Some(StopReason::Observer);
        }
        let limit = self.settings.gap_limit;
        (limit > 0.0 && selected.is_some() && to_float(cost - bound) <= limit * to_float(cost))
            .then_some(StopReason::GapLimit)
    }
}
