//! What a walk is given, and what it hands back.

use super::bits::Bits;
use super::instance::Instance;
use super::matrix::Tier;
use crate::certificate::sieve::Steps;

/// Why a walk ends early.
#[derive(Debug, Clone, PartialEq)]
pub(super) enum Halt {
    /// These sites are feasible, and within the budget.
    Found(Vec<u32>),
    /// The poll or the limit on nodes said to stop.
    Stopped,
    /// A proof cannot hold so many branches in a row.
    TooDeep,
}

/// What a node hands down to its children.
#[derive(Debug, Clone, Default)]
pub(super) struct Frame {
    pub(super) free: Vec<Bits>,
    /// The most promising first, each after the bits of its last estimate.
    pub(super) tiers: Vec<(u32, Tier)>,
    /// The sites to try.
    pub(super) passed: Vec<Passed>,
}

/// A site that has passed a sift. Those that the proof must branch on sort first, and then the
/// cheapest for their gain.
#[derive(Debug, Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Passed {
    /// Whether it leaves so little room that the checker tries the rest by itself.
    pub(super) is_enumerated: bool,
    /// The bits of its cost for each sample that it gains, which sort as that number does.
    pub(super) price: u32,
    pub(super) place: u32,
}

/// A subtree, to be walked later or on another thread.
#[derive(Debug)]
pub(super) struct Task {
    /// The steps between the previous task and this one.
    pub(super) before: Steps,
    pub(super) chosen: Vec<u32>,
    pub(super) parent: Frame,
    pub(super) written: bool,
}

impl Task {
    /// The subtree that adds `free` sites to those `chosen`. It is the whole tree if `written`, and
    /// otherwise leaves no steps.
    pub(super) fn new(
        instance: &Instance,
        chosen: Vec<u32>,
        free: Vec<Bits>,
        written: bool,
    ) -> Self {
        let tiers = instance.tiers.iter().map(|&tier| (0, tier)).collect();
        let parent = Frame { free, tiers, passed: Vec::new() };
        Self { before: Steps::default(), chosen, parent, written }
    }
}

/// How much a walk has done.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Effort {
    pub(super) nodes: u64,
    pub(super) work: u64,
}

/// What a walk may do.
#[derive(Debug, Clone, Copy)]
pub(super) struct Limits {
    pub(super) budget: u64,
    pub(super) nodes: u64,
    /// No step is written once the steps take more.
    pub(super) bytes: Option<usize>,
    /// The walk cuts the tree into about this many tasks, and leaves them unwalked. With 0 it walks all.
    pub(super) tasks: usize,
}

/// How a walk went.
#[derive(Debug, Default)]
pub(super) struct Walked {
    pub(super) halt: Option<Halt>,
    pub(super) effort: Effort,
    pub(super) tasks: Vec<Task>,
    /// Those after the last task.
    pub(super) steps: Steps,
}
