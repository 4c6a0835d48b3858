//! Charts as SVG, with no knowledge of what they show.

pub(super) mod axis;
pub(super) mod chart;
pub(super) mod labels;
