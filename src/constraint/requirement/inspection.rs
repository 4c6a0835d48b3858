//! What a look at a node without an LP is given, and what it finds.

use fearless_simd::Level;

use crate::work::Meter;

/// What a row knows of the solve.
pub(crate) struct Context<'a> {
    pub(crate) level: Level,
    pub(crate) reductions: bool,
    /// Every site's cost.
    pub(crate) units: &'a [u128],
    pub(crate) meter: &'a Meter,
}

/// What such a look found.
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
