//! The cut of a moving satellite that must survive a loss: each site's separate saving after an
//! *anchor*, against what the anchor loses beyond its allowance.

use fearless_simd::Level;

use super::Probe;
use super::spares::{Draft, above};
use crate::certificate::step::{CutKind, Reason};
use crate::constraint::requirement::backlog::Gains;
use crate::constraint::requirement::loss::without;
use crate::model::Goal;
use crate::model::mission::Backlog;

/// The anchor is what is left of the sites that the point takes whole.
pub(super) fn savings<'a>(
    backlog: &Backlog,
    goal: &Goal,
    row: usize,
    lost: &[usize],
    probe: &Probe<'_>,
) -> Option<Draft<'a>> {
    let whole = probe.used.iter().filter(|entry| entry.1 > 1.0 - 1e-6).map(|entry| entry.0);
    let mut anchor = without(&Vec::from_iter(whole), lost);
    anchor.sort_unstable();
    let gains = Gains::new(backlog, &anchor, Level::new());
    probe.meter.spend(gains.work);
    let need = gains.lost - backlog.allowed(goal).max(0);
    let share = move |site: usize| match gains.saved[site] {
        0 => 0.0,
        saved => above(saved as f64 / need as f64),
    };
    (need > 0).then(|| Draft::new(Reason::new(CutKind::Savings, row, anchor), lost, share))
}
