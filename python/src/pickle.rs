//! A pickle holds the library's stored forms, as the one argument that makes the object anew.
//!
//! It is postcard: the release that wrote it, and then the value. Every later release opens it.
//! Postcard has no names, so a type that is pickled keeps its fields and their order, and an enum
//! gains variants only at its end. `tests/released` has the pickles of each release.

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{detached, input, of};

const RELEASE: &str = env!("CARGO_PKG_VERSION");
const DAMAGED: &str = "the pickle is damaged";

pub(crate) fn store(py: Python<'_>, value: &(impl Serialize + Sync)) -> PyResult<(Vec<u8>,)> {
    detached(py, || Ok((postcard::to_allocvec(&(RELEASE, value)).map_err(of("pickle"))?,)))
}

pub(crate) fn restore<T: DeserializeOwned + Send>(py: Python<'_>, stored: &[u8]) -> PyResult<T> {
    detached(py, || {
        let (release, rest) = postcard::take_from_bytes::<&str>(stored).map_err(of(DAMAGED))?;
        let written = series(release).ok_or_else(|| of(DAMAGED)("it names no release"))?;
        if Some(written) > series(RELEASE) {
            return Err(input(format!("the pickle is of release {release}, later than {RELEASE}")));
        }
        match postcard::take_from_bytes(rest).map_err(of(DAMAGED))? {
            (value, []) => Ok(value),
            (_, more) => Err(of(DAMAGED)(format!("{} bytes follow its end", more.len()))),
        }
    })
}

/// The major and the minor version. Releases that share them store the same forms.
fn series(release: &str) -> Option<(u32, u32)> {
    let mut numbers = release.split('.').map(str::parse);
    Some((numbers.next()?.ok()?, numbers.next()?.ok()?))
}
