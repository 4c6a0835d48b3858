//! A pickle holds the library's stored forms, as the one argument that makes the object anew.

use pyo3::prelude::*;
use serde::Serialize;
use serde::de::DeserializeOwned;

use crate::error::{detached, input, of};

/// The form follows the types here, so only the release that wrote a pickle reads it.
const RELEASE: &str = env!("CARGO_PKG_VERSION");

pub(crate) fn store(py: Python<'_>, value: &(impl Serialize + Sync)) -> PyResult<(Vec<u8>,)> {
    detached(py, || Ok((postcard::to_allocvec(&(RELEASE, value)).map_err(of("pickle"))?,)))
}

pub(crate) fn restore<T: DeserializeOwned + Send>(py: Python<'_>, stored: &[u8]) -> PyResult<T> {
    detached(py, || match postcard::take_from_bytes::<&str>(stored) {
        Ok((RELEASE, rest)) => postcard::from_bytes(rest).map_err(of("the pickle is damaged")),
        Ok((other, _)) => Err(input(format!("the pickle is of release {other:?}, not {RELEASE}"))),
        Err(cause) => Err(of("the pickle is damaged")(cause)),
    })
}
