//! The text that `sitediv` prints for a study, a verdict or a record. That of a solve is a
//! [`Report`](super::Report)'s own.
//!
//! Each function takes the problem that its result came from. No name reaches the text with a
//! control or direction character in it.

mod answer;
mod layout;
mod periods;
mod remarks;
mod selection;
mod studies;
mod traffic;
mod years;

pub use super::wording::{escaped, escaped_json};
pub use remarks::{census, coincident, neighbours, unresolved};
pub use selection::verified;
pub use studies::{alternatives, frontier, importance};

use crate::StopReason;

/// How a search ended, as in "stopped at the time limit".
fn stopped(reason: StopReason) -> String {
    match reason {
        StopReason::Cancelled => "stopped by Ctrl-C".to_owned(),
        StopReason::Observer => reason.to_string(),
        reason => format!("stopped at the {reason}"),
    }
}
