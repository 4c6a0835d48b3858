//! Turns the panic of a dependency on a damaged file into an error.

use std::panic::{AssertUnwindSafe, catch_unwind};

use super::ReadError;

/// Runs `read`; if that panics, `damaged` words the error. The caller must not look again at
/// anything that `read` has changed.
pub(super) fn guarded<T>(
    read: impl FnOnce() -> Result<T, ReadError>,
    damaged: impl FnOnce(&'static str) -> ReadError,
) -> Result<T, ReadError> {
    catch_unwind(AssertUnwindSafe(read)).unwrap_or_else(|_| Err(damaged("its structure is broken")))
}
