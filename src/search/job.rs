//! What is asked of a search, where it stands, and how it ended.

use std::ops::ControlFlow;

use fearless_simd::Level;

use super::events::EventLog;
use super::incumbent::Incumbent;
use crate::certificate::proof::Proof;
use crate::certificate::tree::{Piece, Tree};
use crate::node::Program;
use crate::residual::{Fixing, to_float};
use crate::work::Heartbeat;
use crate::{Problem, Progress, Settings, Stats, StopReason};

pub(super) type Observer<'a> = &'a mut dyn FnMut(&Progress<'_>, Call) -> ControlFlow<()>;

/// Why an observer is called.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) enum Call {
    /// At a point that is the same in every run.
    Report,
    /// Because the last call is long ago. Nothing that shapes the search may depend on such a call.
    Heartbeat,
}

/// What is asked of a search.
pub(super) struct Job<'a> {
    pub(super) problem: &'a Problem,
    /// The problem's program, if that has been made already, with the decisions to start from.
    pub(super) root: Option<(&'a Program<'a>, Fixing)>,
    pub(super) settings: Settings,
    pub(super) reductions: bool,
    pub(super) strategies: Strategies,
    pub(super) level: Level,
    pub(super) observer: Option<Observer<'a>>,
    /// Set if the observer is to hear from a search whose parts are slow.
    pub(super) heartbeat: Option<Heartbeat>,
    /// The nodes that the observer has yet to hear of.
    pub(super) events: EventLog,
    /// A selection that costs at most this ends the search.
    pub(super) enough: u128,
    pub(super) floor: Floor,
    /// The nodes that were taken before. They count towards the limit and in every report.
    pub(super) nodes: u64,
}

/// The best lower bound that has been proved other than by the job's own tree.
#[derive(Default)]
pub(super) struct Floor {
    pub(super) bound: u128,
    proof: Option<Proof>,
}

impl Floor {
    /// Takes a bound on the whole problem, if it is higher.
    pub(super) fn raise(&mut self, bound: u128, proof: Option<Proof>) {
        if bound > self.bound {
            *self = Self { bound, proof };
        }
    }
}

/// Which of the [strategies](super::strategy) a search may use beside its tree.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(super) struct Strategies {
    pub(super) split: bool,
    pub(super) cases: bool,
    pub(super) prices: bool,
    pub(super) fewest: bool,
    pub(super) rounded: bool,
    pub(super) sieve: bool,
    pub(super) rising: bool,
    /// Whether they wait for the tree to prove hard. Only tests have them start at once.
    pub(super) patient: bool,
}

impl Strategies {
    pub(super) const ALL: Self = Self::all(true);
    pub(super) const NONE: Self = Self::all(false);

    const fn all(on: bool) -> Self {
        Self {
            split: on,
            cases: on,
            prices: on,
            fewest: on,
            rounded: on,
            sieve: on,
            rising: on,
            patient: true,
        }
    }
}

/// Where a search stands.
#[derive(Clone, Copy)]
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

impl<'a> Job<'a> {
    /// A job with reductions and strategies, and no observer.
    pub(super) fn new(problem: &'a Problem, settings: Settings, level: Level) -> Self {
        Self {
            problem,
            root: None,
            settings,
            reductions: true,
            strategies: Strategies::ALL,
            level,
            observer: None,
            heartbeat: None,
            events: EventLog::default(),
            enough: 0,
            floor: Floor::default(),
            nodes: 0,
        }
    }

    /// The same job, to be held beside things that live less long.
    pub(super) fn shorten<'b>(self) -> Job<'b>
    where
        'a: 'b,
    {
        Job {
            problem: self.problem,
            root: self.root,
            settings: self.settings,
            reductions: self.reductions,
            strategies: self.strategies,
            level: self.level,
            observer: self.observer.map(|observer| observer as Observer<'b>),
            heartbeat: self.heartbeat,
            events: self.events,
            enough: self.enough,
            floor: self.floor,
            nodes: self.nodes,
        }
    }

    /// Ends it once so many nodes have been taken, unless its limit comes first.
    pub(super) fn stop_at(&mut self, nodes: u64) {
        self.settings.node_limit = Some(self.settings.node_limit.unwrap_or(nodes).min(nodes));
    }

    /// Whether the floor has reached the incumbent.
    pub(super) fn is_proved(&self, best: &Incumbent) -> bool {
        self.floor.bound > 0 && best.upper <= self.floor.bound
    }

    /// Whether nothing is left to look for, whatever the tree still holds.
    pub(super) fn is_content(&self, best: &Incumbent) -> bool {
        best.upper <= self.floor.bound || (best.upper <= self.enough && best.selection.is_some())
    }

    /// Tells the observer, and says whether it or the gap ends the search.
    pub(super) fn report(&mut self, state: &State<'_>) -> Option<StopReason> {
        let (cost, limit) = (state.best.upper, self.settings.gap_limit);
        let is_close = limit > 0.0
            && state.best.selection.is_some()
            && to_float(cost - self.lower_bound(state)) <= limit * to_float(cost);
        self.tell(state, Call::Report).or(is_close.then_some(StopReason::GapLimit))
    }

    /// Calls the observer if it has not been called for a while, and says whether it ends the search.
    #[inline]
    pub(super) fn keep_in_touch<'s>(
        &mut self,
        state: impl FnOnce() -> State<'s>,
    ) -> Option<StopReason> {
        self.heartbeat.as_mut()?.is_due().then(|| self.tell(&state(), Call::Heartbeat))?
    }

    pub(super) fn tell(&mut self, state: &State<'_>, call: Call) -> Option<StopReason> {
        let (selected, cost) = (state.best.selection.as_deref(), state.best.upper);
        let (problem, bound, State { nodes, open, .. }) =
            (self.problem, self.lower_bound(state), *state);
        let events = &self.events.pending;
        let progress = Progress { problem, selected, cost, bound, nodes, open, events };
        let flow = self.observer.as_mut().map(|observer| observer(&progress, call));
        self.events.pending.clear();
        self.heartbeat.iter_mut().for_each(Heartbeat::restart);
        flow?.is_break().then_some(StopReason::Observer)
    }

    /// Gives the tree's outcome the floor, if that is higher, and makes the last report.
    pub(super) fn conclude(mut self, mut outcome: Outcome<Proof>) -> Outcome<Proof> {
        if self.lower_bound(&outcome.state()) > outcome.lower_bound() {
            (outcome.bound, outcome.proof) = (Some(self.floor.bound), self.floor.proof.take());
        }
        self.report(&outcome.state());
        outcome
    }

    fn lower_bound(&self, state: &State<'_>) -> u128 {
        state.lower_bound().max(self.floor.bound.min(state.best.upper))
    }
}
