//! The version of a stored form, and the reading of forms that have grown.

use std::fmt;
use std::marker::PhantomData;

use serde::de::value::{MapAccessDeserializer, SeqAccessDeserializer};
use serde::de::{DeserializeSeed, Error, IntoDeserializer, MapAccess, SeqAccess, Visitor};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

/// The first field of each stored form: from 1 to `NEWEST`. The lowest that can say it all is
/// written, so that older releases open what they can, and refuse the rest.
#[derive(Debug, Clone, Copy, PartialEq, Eq)]
pub(super) struct Version<const NEWEST: u32 = 1>(pub(super) u32);

impl<const NEWEST: u32> Serialize for Version<NEWEST> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.serialize_u32(self.0)
    }
}

impl<'de, const NEWEST: u32> Deserialize<'de> for Version<NEWEST> {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let version = u32::deserialize(deserializer)?;
        if (1..=NEWEST).contains(&version) {
            return Ok(Self(version));
        }
        Err(D::Error::custom(format!(
            "this is version {version} of the stored form; this release reads up to version {NEWEST}"
        )))
    }
}

/// Reads a form whose version 1 lacks the last `added` of its `fields`. A format that stores no
/// names, such as postcard, cannot tell where a form ends, so the version must.
pub(super) fn read_grown<'de, T: Deserialize<'de>, D: Deserializer<'de>>(
    deserializer: D,
    name: &'static str,
    fields: &'static [&'static str],
    added: usize,
) -> Result<T, D::Error> {
    let old = fields.len() - added;
    deserializer.deserialize_struct(name, fields, Grown { name, old, form: PhantomData })
}

struct Grown<T> {
    name: &'static str,
    old: usize,
    form: PhantomData<T>,
}

impl<'de, T: Deserialize<'de>> Visitor<'de> for Grown<T> {
    type Value = T;

    fn expecting(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "struct {}", self.name)
    }

    fn visit_map<A: MapAccess<'de>>(self, map: A) -> Result<T, A::Error> {
        T::deserialize(MapAccessDeserializer::new(map))
    }

    fn visit_seq<A: SeqAccess<'de>>(self, mut rest: A) -> Result<T, A::Error> {
        let version = rest.next_element()?;
        let left = if version == Some(1) { self.old - 1 } else { usize::MAX };
        T::deserialize(SeqAccessDeserializer::new(Fields { version, left, rest }))
    }
}

/// The version that was read ahead, then so many more fields.
struct Fields<A> {
    version: Option<u32>,
    left: usize,
    rest: A,
}

impl<'de, A: SeqAccess<'de>> SeqAccess<'de> for Fields<A> {
    type Error = A::Error;

    fn next_element_seed<T: DeserializeSeed<'de>>(
        &mut self,
        seed: T,
    ) -> Result<Option<T::Value>, A::Error> {
        if let Some(version) = self.version.take() {
            return seed.deserialize(version.into_deserializer()).map(Some);
        }
        let Some(left) = self.left.checked_sub(1) else { return Ok(None) };
        self.left = left;
        self.rest.next_element_seed(seed)
    }
}
