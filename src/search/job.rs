//! What is asked of a search, where it stands, and how it ended.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::events::EventLog;
use super::incumbent::Incumbent;
use crate::certificate::tree::Piece;
use crate::residual::to_float;
use crate::{Problem, Progress, Settings, Stats, StopReason};

pub(super) type Observer<'a> = &'a mut dyn FnMut(&Progress<'_>) -> ControlFlow<()>;

/// What is asked of a search.
pub(super) struct Job<'a, 'o> {
    pub(super) problem: &'a Problem,
    pub(super) settings: &'a Settings,
    pub(super) reductions: bool,
    /// Whether the solve may be more than one search tree: only with the default preset's own parts
    /// and reductions, and while no tree is recorded.
    #[allow(dead_code)]
    pub(super) strategies: bool,
    pub(super) level: Level,
    pub(super) observer: Option<Observer<'o>>,
    /// The nodes that the observer has yet to hear of.
    pub(super) events: EventLog,
    /// Only selections that cost at most this are of interest.
    pub(super) ceiling: u128,
    /// A selection that costs at most this ends the search.
    pub(super) enough: u128,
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
    fn lower_bound(&self) -> u128 {
        self.bound.unwrap_or(u128::MAX).min(self.best.upper)
    }
}

/// How a search ended.
pub(super) struct Outcome {
    pub(super) best: Incumbent,
    pub(super) bound: Option<u128>,
    pub(super) open: usize,
    pub(super) stop: Option<StopReason>,
    pub(super) stats: Stats,
    pub(super) proof: Option<Vec<Piece>>,
}

impl Outcome {
    pub(super) fn state(&self) -> State<'_> {
        State { best: &self.best, bound: self.bound, nodes: self.stats.nodes, open: self.open }
    }

    pub(super) fn lower_bound(&self) -> u128 {
        self.state().lower_bound()
    }
}

impl Job<'_, '_> {
    pub(super) fn is_content(&self, best: &Incumbent) -> bool {
        best.upper <= self.enough && best.selection.is_some()
    }

    /// Tells the observer, and says whether it or the gap ends the search.
    pub(super) fn report(&mut self, state: &State<'_>) -> Option<StopReason> {
        let (selected, cost) = (state.best.selection.as_deref(), state.best.upper);
        let (problem, bound, nodes, open) =
            (self.problem, state.lower_bound(), state.nodes, state.open);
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
