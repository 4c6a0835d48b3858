//! What a selection must meet, as the search sees it: the [requirements](requirement) that the
//! weather sets, and the side [rules].
//!
//! Each has an independent twin in the checker's kernel.

mod cut;
mod part;
mod requirement;
mod rules;
mod selection;

pub(crate) use cut::Point;
pub(crate) use requirement::backlog::lost_data;
pub(crate) use requirement::inspection::{Context, Finding};
pub(crate) use requirement::partial::Partial;
pub(crate) use requirement::standing::{Buffers, RowScale, Standing};
pub(crate) use rules::{Refusals, Rules};
