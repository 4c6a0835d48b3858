//! The text form of a certificate, which files and `serde` share. `docs/certificates.md` is its
//! specification.

mod checksum;
mod fields;
mod read;
mod sieve;
mod write;

pub(crate) use read::Parser;
pub(crate) use write::Text;

#[cfg(feature = "serde")]
use super::Certificate;

/// A certificate is serialized as its text form, which carries the format's version.
#[cfg(feature = "serde")]
impl serde::Serialize for Certificate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&Text(self))
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Certificate {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (text, mut parser) = (String::deserialize(deserializer)?, Parser::new());
        (text.lines().zip(1u64..))
            .try_for_each(|(line, number)| {
                parser.line(line).map_err(|cause| format!("certificate line {number}: {cause}"))
            })
            .and_then(|()| parser.finish())
            .map_err(serde::de::Error::custom)
    }
}
