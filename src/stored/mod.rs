//! `Serialize` and `Deserialize` for problems and results.
//!
//! Each type is written through a plain struct of its own, so that the stored form stays the same
//! when the type's insides change, and is read back through the checks that every input passes.

mod models;
mod results;

use serde::de::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Decimal;

/// The version that is written. Later releases go on reading it.
const VERSION: u32 = 1;

/// The first field of each stored form. Reading it fails on any version but a known one.
#[derive(Debug)]
struct Version;

impl Serialize for Version {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(VERSION)
    }
}

impl<'de> Deserialize<'de> for Version {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        match u32::deserialize(deserializer)? {
            VERSION => Ok(Self),
            other => Err(D::Error::custom(format!(
                "this is version {other} of the stored form; this release reads version {VERSION}"
            ))),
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
macro_rules! through {
    ($kind:ty, $form:ty) => {
        impl serde::Serialize for $kind {
            fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
                <$form>::from(self).serialize(serializer)
            }
        }

        impl<'de> serde::Deserialize<'de> for $kind {
            fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
                <$form>::deserialize(deserializer)?.restore().map_err(serde::de::Error::custom)
            }
        }
    };
}
use through;
