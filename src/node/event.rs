//! Where a node stands in the tree, and what became of it.

use std::fmt;

/// The branching that made a node.
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct Decision {
    site: usize,
    chosen: bool,
    value: f64,
}

impl Decision {
    /// The index of the site that the parent was split on.
    pub fn site(&self) -> usize {
        self.site
    }

    /// Whether this child has the site, or leaves it out.
    pub fn is_chosen(&self) -> bool {
        self.chosen
    }

    /// The site's value in the parent's LP point.
    pub fn value(&self) -> f64 {
        self.value
    }

    /// How far the branching moved that value: up to 1, or down to 0.
    pub fn distance(&self) -> f64 {
        if self.chosen { 1.0 - self.value } else { self.value }
    }
}

/// What a node knows of its parent. The default is the root's.
#[derive(Debug, Clone, Copy, Default, PartialEq)]
pub(crate) struct Ancestry {
    parent: u64,
    /// The parent's LP bound, before rounding up.
    pub(crate) bound: f64,
    value: f64,
    pub(crate) depth: u32,
    /// Twice the site, plus one if it is chosen.
    choice: u32,
}

impl Ancestry {
    /// That of a child of this node, whose id and LP bound are given.
    #[inline(always)]
    pub(crate) fn child(&self, id: u64, bound: f64, site: usize, value: f64, chosen: bool) -> Self {
        let choice = 2 * site as u32 + u32::from(chosen);
        Self { parent: id, bound, value, depth: self.depth + 1, choice }
    }

    pub(crate) fn parent_id(&self) -> Option<u64> {
        (self.depth > 0).then_some(self.parent)
    }

    pub(crate) fn decision(&self) -> Option<Decision> {
        let (site, chosen) = (self.choice as usize / 2, self.choice % 2 == 1);
        (self.depth > 0).then_some(Decision { site, chosen, value: self.value })
    }
}

/// What became of a node.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Fate {
    /// It was split in two.
    Branched,
    /// Its own bound shows that it holds nothing cheaper than the best selection.
    Bounded,
    /// Its parent's bound showed that already, so it needed no LP.
    Pruned,
    /// Its LP's point is a selection, and the cheapest that it holds.
    Integral,
    /// It holds no selection that meets every period and keeps the rules.
    Infeasible,
    /// On a record: it had room for a few more sites only, and each way to add them was tried.
    Enumerated,
    /// The search was stopped inside it.
    Interrupted,
}

impl fmt::Display for Fate {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.pad(match self {
            Self::Branched => "branched",
            Self::Bounded => "closed by its bound",
            Self::Pruned => "closed by its parent's bound",
            Self::Integral => "integral",
            Self::Infeasible => "infeasible",
            Self::Enumerated => "enumerated",
            Self::Interrupted => "interrupted",
        })
    }
}

/// A node that the search has dealt with, as a [rule](crate::branch::BranchRule::learn) and an
/// [observer](crate::Progress::events) are told of it.
///
/// Bounds and costs are those of a whole selection, in the units of
/// [`Subproblem::cost`](crate::Subproblem::cost).
#[derive(Debug, Clone, Copy, PartialEq)]
pub struct NodeEvent {
    pub(crate) id: u64,
    pub(crate) ancestry: Ancestry,
    /// The bound of its last LP, if it had one.
    pub(crate) bound: Option<f64>,
    pub(crate) found: Option<f64>,
    pub(crate) fate: Fate,
}

impl NodeEvent {
    /// The [`id`](crate::Subproblem::id) of its last subproblem, which its children name as their
    /// parent.
    pub fn id(&self) -> u64 {
        self.id
    }

    /// Its parent's [`id`](Self::id); `None` at the root.
    pub fn parent_id(&self) -> Option<u64> {
        self.ancestry.parent_id()
    }

    /// The branching that made it; `None` at the root.
    pub fn decision(&self) -> Option<Decision> {
        self.ancestry.decision()
    }

    /// The branchings between the root and this node.
    pub fn depth(&self) -> usize {
        self.ancestry.depth as usize
    }

    /// Its LP bound, or its parent's if that is higher or it had no LP.
    pub fn bound(&self) -> f64 {
        self.bound.unwrap_or(0.0).max(self.ancestry.bound)
    }

    /// How far its LP bound lies above its parent's; `None` at the root, and for a node that had
    /// no LP. An LP stops once its bound closes the node, so the full gain of a closed node may be
    /// greater.
    pub fn gain(&self) -> Option<f64> {
        self.parent_id().and(self.bound).map(|bound| (bound - self.ancestry.bound).max(0.0))
    }

    /// The cost of the selection found here, if it was the best so far.
    pub fn found(&self) -> Option<f64> {
        self.found
    }

    /// Whether it was split, or why it was closed.
    pub fn fate(&self) -> Fate {
        self.fate
    }
}
