//! The one measure of a moving satellite: the data that its buffer loses.
//!
//! Data arises at a steady rate. During a link the buffer drains, and otherwise it fills, and what
//! overflows is lost. It is empty at the start of each run of the record. Availability is the case
//! with no buffer, and a longest outage is a buffer that any link empties and that may lose nothing.

use std::sync::Arc;

use super::passes::common;
use super::{Timeline, Window};
use crate::model::{Fraction, Goal};

/// The most data that may arise in a record, in the unit of its [`Flow`].
pub(super) const MOST_DATA: u64 = 1 << 60;

/// How a buffer fills and drains, in whole units of data.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(crate) struct Flow {
    /// What arises in a second.
    pub(crate) arising: i64,
    /// By how much a second of link lowers the buffer, in spite of that. It is at most the buffer.
    pub(crate) draining: i64,
    pub(crate) buffer: i64,
    /// A link of this many seconds does all that a link can do.
    emptying: u32,
}

impl Flow {
    /// None of the numbers is above [`MOST_DATA`].
    pub(super) fn new(arising: u64, draining: u64, buffer: u64) -> Self {
        let draining = draining.min(buffer);
        let emptying = buffer.div_ceil(draining.max(1)).try_into().unwrap_or(u32::MAX);
        Self { arising: arising as i64, draining: draining as i64, buffer: buffer as i64, emptying }
    }

    /// Each second without a link is lost.
    pub(crate) fn availability() -> Self {
        Self::new(1, 0, 0)
    }

    /// Each second by which an outage is longer than this is lost.
    pub(crate) fn longest_outage(seconds: u64) -> Self {
        Self::new(1, MOST_DATA, seconds.min(u32::MAX.into()))
    }

    #[inline(always)]
    pub(crate) fn arisen(self, seconds: u32) -> i64 {
        self.arising * i64::from(seconds)
    }

    /// What a link of this length takes from a buffer that holds as much.
    #[inline(always)]
    pub(crate) fn drained(self, seconds: u32) -> i64 {
        self.draining * i64::from(seconds.min(self.emptying))
    }
}

/// What one satellite loses within some spans of its timeline.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Backlog {
    pub(crate) timeline: Arc<Timeline>,
    pub(crate) flow: Flow,
    /// They rise, and each lies within one run.
    pub(crate) spans: Vec<Window>,
    /// The data that counts, and that which every selection loses and does not count.
    pub(crate) counted: i64,
    pub(crate) excused: i64,
}

impl Backlog {
    /// The numbers of a row lie below two to this power.
    pub(crate) const ROW_BITS: u32 = 16;

    /// With `in_view_only`, there must be no buffer.
    pub(crate) fn new(
        timeline: Arc<Timeline>,
        flow: Flow,
        spans: Vec<Window>,
        in_view_only: bool,
    ) -> Self {
        let data =
            |spans: &[Window]| spans.iter().map(|span| flow.arisen(span.end - span.start)).sum();
        let all: i64 = data(&spans);
        let counted = if in_view_only { data(&common(&spans, &timeline.in_view)) } else { all };
        Self { timeline, flow, spans, counted, excused: all - counted }
    }

    /// How a row holds amounts of data: the last bits that it drops, so that its sums are exact in
    /// floating point, and the binary places of the rest.
    pub(crate) fn row_bits(&self) -> (u32, u32) {
        let bits = i64::BITS - (self.counted + self.excused).leading_zeros();
        (bits.saturating_sub(46), bits.min(46).saturating_sub(Self::ROW_BITS))
    }

    /// The share of the data that counts which this loss is.
    pub(crate) fn outage(&self, lost: i64) -> Fraction {
        Fraction::new((lost - self.excused) as u64, self.counted.max(1) as u64)
    }

    /// The most that may be lost under a goal; less than any selection loses if it admits nothing.
    pub(crate) fn allowed(&self, goal: &Goal) -> i64 {
        let counted = Fraction::new(self.counted.max(1) as u64, 1u32);
        let (whole, exact) = (&goal.allowed * &counted).floor();
        self.excused + whole.min(MOST_DATA.into()) as i64 - i64::from(goal.strict && exact)
    }
}
