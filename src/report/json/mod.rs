//! What `sitediv --json` prints for a study or a certificate. That of a solve is a
//! [`Report`](super::Report)'s own.
//!
//! Each function gives one object, with a `format_version` and the caller's `warnings`. A field
//! keeps its name and meaning for as long as the version stands.

mod answer;
mod periods;
mod studies;
mod terms;
mod traffic;

use serde::ser::Error;
use serde::{Serialize, Serializer};
use serde_json::value::RawValue;

use super::wording::escaped_json;
use crate::{Decimal, StopReason};
pub use studies::{alternatives, frontier, importance, verdict};

const FORMAT_VERSION: u32 = 1;

/// One object: the version, the fields of `body`, and the warnings.
fn document(body: impl Serialize, warnings: &[String]) -> String {
    #[derive(Serialize)]
    struct Document<'a, T> {
        format_version: u32,
        #[serde(flatten)]
        body: T,
        warnings: &'a [String],
    }
    let document = Document { format_version: FORMAT_VERSION, body, warnings };
    let text = serde_json::to_string_pretty(&document);
    escaped_json(&text.expect("every key is a string, and every decimal a JSON number")) + "\n"
}

/// A JSON number with every digit of a decimal, however many an `f64` would keep.
#[derive(Debug)]
struct Exact(Decimal);

impl From<&Decimal> for Exact {
    fn from(value: &Decimal) -> Self {
        Self(value.clone())
    }
}

impl Serialize for Exact {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        RawValue::from_string(self.0.to_string()).map_err(S::Error::custom)?.serialize(serializer)
    }
}

fn stop_reason(reason: Option<StopReason>) -> Option<String> {
    reason.map(|reason| reason.to_string().replace(' ', "_"))
}
