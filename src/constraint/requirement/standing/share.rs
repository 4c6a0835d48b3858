//! Gains as shares of their row's demand, rounded up to a grid.
//!
//! Why the rows are a relaxation. Let `s` be a site's true share, so that a selection meets the row
//! exactly when its shares add up to 1 or more, and let `g` be the gain that the search uses.
//!
//! 1. The computed share `t` is within one step of `s`, less any error that the caller has added:
//!    it comes from a few operations, each good to a relative 2^-50, on a value of at most 1.
//! 2. Rounding `t` to the nearest grid point moves it by at most half a step, and [`RISE`] adds
//!    three. So `g` is at least `s` plus 1.5 steps, unless it is cut to 1, which meets the row alone.
//! 3. The checker's own share is `s` rounded up by less than one step. So `g` is no lower than that
//!    either, and a bound on our rows holds on the checker's.
//!
//! Why needs are exact. Grid points below 32 are `f64`s, and so are their sums and differences. A
//! need starts at 1, falls by at most 1 a site, and is held at -1 once it gets there.

use super::RowScale;

/// One step of the grid.
const GRID: f64 = 1.0 / (1u64 << 48) as f64;

/// Adding this and taking it away rounds to the grid: from 16 to 32, that is the spacing of `f64`.
pub(super) const SHIFT: f64 = GRID / f64::EPSILON;

/// Added to each gain.
pub(super) const RISE: f64 = 3.0 * GRID;

/// A grid point between 2.5 and 3.5 steps above `share`, or 1 if that is less.
pub(super) fn round_up(share: f64) -> f64 {
    (share.min(1.0) + SHIFT - SHIFT + RISE).min(1.0)
}

/// The scale of a row that asks for `demand`, if `error` was added to each share before rounding.
///
/// A gain is then above the true share by at most twice that error (once added, once made), the
/// 3.5 steps of [`round_up`] and the one step of point 1. The excess is at least that.
pub(super) fn scale(demand: f64, error: f64) -> RowScale {
    let unit = if demand.is_normal() { demand } else { 1.0 };
    RowScale { unit, largest: 1.0, excess: round_up(2.0 * error) + RISE }
}
