//! What release 0.2.0 promised. Commit fbacb78 wrote the fixtures, and the lists of signatures come
//! from its documentation. `python/tests/released` has its Python API and its pickles.

mod certificates;
mod functions;
mod stored;
mod types;

use std::path::PathBuf;

pub(super) fn folder() -> PathBuf {
    PathBuf::from(env!("CARGO_MANIFEST_DIR")).join("tests/released/v0_2/fixtures")
}
