//! The steps of a proof.
//!
//! A proof's tree is a list of steps in preorder. A node is any number of steps that narrow it, and
//! then one that splits or closes it. A `Branch` is followed by the subtree with its site chosen,
//! then the subtree without it.

/// The most sites that an `Enumerated` leaf may have room for.
pub(crate) const MAX_ENUMERATED: usize = 4;

/// The same for a problem with a mission.
pub(crate) const MAX_ENUMERATED_PASSES: usize = 6;

/// The most cuts that a node may hold at once.
pub(crate) const MAX_SLOTS: usize = 4096;

/// Binary places of a cut's floor.
pub(crate) const FLOOR_BITS: u32 = 30;

/// Binary places of the rates in a cut on the sum of outages.
pub(crate) const RATE_BITS: u32 = 28;

/// One step of the proof that no selection costs less than the claimed bound.
#[derive(Debug, Clone, Copy, PartialEq)]
pub(crate) enum Step<'a> {
    /// The non-zero multipliers by rising row, each the bit pattern of a positive, finite `f64`.
    /// They give the node a bound, and fix each free site whose other value would reach the claim.
    Multipliers(&'a [(u32, u64)]),
    /// From here down, this slot holds the row that follows from the reason. The slots' rows are
    /// numbered after the standing rows.
    Cut { slot: u32, reason: &'a Reason },
    /// With M of N on a table: leaves out each site that misses this row even with the clearest
    /// others that the room pays for, or closes the node if the clearest miss it.
    Room(u32),
    /// Splits on `site`. Without it, the sites that it dominates are left out too.
    Branch { site: u32, dominated: &'a [u32] },
    /// The last multipliers' bound, or the cost of the chosen sites, reaches the claim; or the
    /// chosen sites break a rule.
    Bound,
    /// The gains of the chosen and free sites together fall short of this row's demand.
    OutOfReach(u32),
    /// The chosen and free sites together miss this row, too narrowly for rounded gains to show.
    ExactTest(u32),
    /// On a record: below the claim there is room for at most `MAX_ENUMERATED` more sites, and
    /// each way to add them misses a period.
    Enumerated,
    /// No site is free, and the condition with this number refuses the chosen ones.
    Refused(u32),
    /// The search stopped before this node. It proves nothing.
    Open,
}

/// Why a cut holds. A proof gives only this, and the checker derives the row itself.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct Reason {
    pub(crate) kind: CutKind,
    /// The number of the row or the condition that it comes from; for a limit, its count.
    pub(crate) of: u32,
    /// What these three are is for the kind to say.
    pub(crate) sites: Vec<u32>,
    pub(crate) numbers: Vec<u32>,
    pub(crate) dead: Vec<u32>,
    /// For a requirement that must survive losses: the sites that are named as lost, an order of
    /// sites for the other losses, and the least gain, in `2^-FLOOR_BITS` of the need.
    pub(crate) lost: Vec<u32>,
    pub(crate) order: Vec<u32>,
    pub(crate) floor: u32,
}

#[derive(Debug, Clone, Copy, Default, PartialEq, Eq)]
pub(crate) enum CutKind {
    /// At most `of` of `sites`, which a cap or a distance implies.
    #[default]
    Limit,
    /// A lazy row of the rules.
    Rule,
    /// A condition refuses `sites`, so the selection is another.
    Other,
    /// A monotone condition refuses `sites`, so the selection has a site beyond them.
    Beyond,
    /// The row with which a condition refuses `sites`.
    Given,
    /// `sites` miss a requirement, so the selection has a site outside them.
    Outside,
    /// A covering program's row.
    Sum,
    /// On a table: the logarithms of the outage as `sites` join in this order, with `numbers` for
    /// the shares of the periods in a mean.
    Logarithms,
    /// On a table: beside `sites`, it takes as many as the one number says.
    Count,
    /// Beside `sites`, enough of the samples `numbers` must be saved, since those in `dead` cannot.
    Samples,
    /// Beside `sites`, a sample of the window with the first of `numbers` must be saved, each for
    /// the satellite that one of the others names.
    Window,
    /// What each other site alone would save of the data that `sites` lose.
    Savings,
    /// On a table: a limit on the sum of the outages of the sites beside `sites`. `numbers` has the
    /// fewest such sites, the highest outage that counts, the limit for the fewest, and its rise.
    Outs,
}

impl CutKind {
    /// Each kind with its word in a certificate, in the order of their declaration.
    pub(crate) const ALL: &[(Self, &str)] = &[
        (Self::Limit, "limit"),
        (Self::Rule, "rule"),
        (Self::Other, "other"),
        (Self::Beyond, "beyond"),
        (Self::Given, "given"),
        (Self::Outside, "outside"),
        (Self::Sum, "sum"),
        (Self::Logarithms, "logarithms"),
        (Self::Count, "count"),
        (Self::Samples, "samples"),
        (Self::Window, "window"),
        (Self::Savings, "savings"),
        (Self::Outs, "outs"),
    ];
}

impl Reason {
    /// The name of each of [`lists`](Self::lists) in a certificate.
    pub(crate) const LISTS: [&str; 5] = ["sites", "numbers", "dead", "lost", "order"];

    pub(crate) fn new(kind: CutKind, of: usize, sites: impl IntoIterator<Item = usize>) -> Self {
        let sites = sites.into_iter().map(|site| site as u32).collect();
        Self { kind, of: of as u32, sites, ..Self::default() }
    }

    pub(crate) fn lists(&self) -> [&Vec<u32>; Self::LISTS.len()] {
        [&self.sites, &self.numbers, &self.dead, &self.lost, &self.order]
    }

    pub(crate) fn lists_mut(&mut self) -> [&mut Vec<u32>; Self::LISTS.len()] {
        [&mut self.sites, &mut self.numbers, &mut self.dead, &mut self.lost, &mut self.order]
    }
}

impl Step<'_> {
    /// How many subtrees follow the step and belong to it.
    pub(crate) fn subtrees(&self) -> u64 {
        match self {
            Self::Multipliers(_) | Self::Cut { .. } | Self::Room(_) => 1,
            Self::Branch { .. } => 2,
            _ => 0,
        }
    }
}

/// `(m, e)` such that a multiplier's bit pattern stands for `m * 2^e`.
pub(crate) fn dyadic(bits: u64) -> (u64, i32) {
    let (fraction, biased) = (bits & ((1 << 52) - 1), (bits >> 52 & 0x7ff) as i32);
    if biased == 0 { (fraction, -1074) } else { (fraction | 1 << 52, biased - 1075) }
}
