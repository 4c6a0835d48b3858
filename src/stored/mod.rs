//! `Serialize` and `Deserialize` for problems and results.
//!
//! Each type is written through a plain struct of its own, so that the stored form stays the same
//! when the type's insides change, and is read back through the checks that every input passes.
//!
//! Version 2 of a problem adds positions and rules. Version 2 of a solution adds a hint on
//! rounding, and may have satellites, the status `unknown`, or an infeasibility due to rules.
//! Version 3 of any form holds a kind of rule, or of finding, that release 0.2.0 lacks.

mod comparison;
mod mission;
mod models;
mod period;
mod problem;
mod rules;
mod solution;
mod studies;
mod version;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Decimal, Rule};
use version::Version;

/// Whether a rule is among those that version 2 knows.
fn is_in_version_2(rule: &Rule) -> bool {
    use Rule::{AtLeast, AtMost, MaxSites, MinClear, MinDistance, Satellite};
    matches!(
        rule,
        AtMost(..) | AtLeast(..) | MaxSites(_) | MinDistance(_) | Satellite(_) | MinClear(_)
    )
}

/// Any float. As a string it comes back bit for bit, and may be infinite.
struct Float(f64);

impl Serialize for Float {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&format_args!("{:?}", self.0))
    }
}

impl<'de> Deserialize<'de> for Float {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map(Self).map_err(|_| D::Error::custom(format!("{text:?} is not a number")))
    }
}

/// A rounded figure, zero or more.
#[derive(Serialize, Deserialize, Clone, Copy)]
#[serde(into = "Float", try_from = "Float")]
struct Figure(f64);

impl From<Figure> for Float {
    fn from(figure: Figure) -> Self {
        Self(figure.0)
    }
}

impl TryFrom<Float> for Figure {
    type Error = String;

    fn try_from(Float(value): Float) -> Result<Self, String> {
        if value >= 0.0 {
            Ok(Self(value))
        } else {
            Err(format!("\"{value}\" is not a number, zero or more"))
        }
    }
}

/// A string with every digit, since a format's own numbers may be rounded.
impl Serialize for Decimal {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

/// A string, within the [`limits`](crate::limits) on numbers.
impl<'de> Deserialize<'de> for Decimal {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(|cause| D::Error::custom(format!("{text:?}: {cause}")))
    }
}

/// Implements both traits for `$kind` by way of `$form`, which has `From<&$kind>` and `restore`.
/// `$read` reads the form, if its own `Deserialize` is not enough.
macro_rules! through {
    ($kind:ty, $form:ty) => {
        through!($kind, $form, <$form>::deserialize);
    };
    ($kind:ty, $form:ty, $read:expr) => {
        impl serde::Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::from(self).serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                let form: $form = $read(deserializer)?;
                form.restore().map_err(serde::de::Error::custom)
            }
        }
    };
}
use through;
