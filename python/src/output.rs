//! Text from the library's writers, and text to files.

use std::io;

use pyo3::prelude::*;
use site_diversity::io::write_atomically;

use crate::error::{detached, input, os};

/// What a writer writes. In memory, it fails only on a problem that its format cannot hold.
pub(crate) fn written(write: impl FnOnce(&mut Vec<u8>) -> io::Result<()>) -> PyResult<String> {
    let mut bytes = Vec::new();
    write(&mut bytes).map_err(input)?;
    String::from_utf8(bytes).map_err(input)
}

/// Writes a file whole or not at all.
#[pyfunction]
pub(crate) fn write(py: Python<'_>, path: &str, text: &str) -> PyResult<()> {
    let write = |out: &mut dyn io::Write| out.write_all(text.as_bytes());
    detached(py, || write_atomically(path, write).map_err(|error| os(&error, path)))
}
