//! Makes a requirement's covering row hold after the loss of sites.
//!
//! Some lost sites may be named: they gain nothing. Let `k` more be lost. A selection's gains, less
//! its `k` largest, must then meet the row. Take the sites in any order, and give each the least of
//! its gain and the `k`th largest before it. That is what it adds to the sum less the `k` largest as
//! it joins those before it, and it would add no more to fewer of them. So these gains meet the row.
//!
//! A *floor* makes this stronger. Raise every gain above zero to the floor, and put `k` imagined
//! sites with just that gain first in the order: the need rises by `k` times the floor. With gains of
//! 1 that says "`k` more sites".

use super::Probe;
use crate::certificate::step::{FLOOR_BITS, Reason};
use crate::constraint::cut::Cut;

/// Shares are rounded up to multiples of this, so that their sums are exact.
const GRID: f64 = 1.0 / (1u64 << 36) as f64;

/// A share that was computed to a relative 1e-12, made no lower than the checker's, and above zero.
pub(super) fn above(share: f64) -> f64 {
    (((share / GRID).ceil() + 2.0) * GRID).min(1.0)
}

/// A row that every selection meets that meets a requirement with no site lost. Its need is 1.
pub(super) struct Draft<'a> {
    reason: Reason,
    /// A site's gain: zero just where the checker's is, and otherwise from [`above`].
    share: Box<dyn Fn(usize) -> f64 + 'a>,
    /// Makes the same row stronger for the sites that the LP would turn to next.
    refine: Option<Refinement<'a>>,
}

type Refinement<'a> = Box<dyn FnOnce(&Probe<'_>) -> Draft<'a> + 'a>;

/// The gains of the sites that have come so far.
struct Largest {
    floor: f64,
    /// The `k` largest, rising.
    gains: Vec<f64>,
    /// The sites that displaced one of them.
    order: Vec<(usize, f64)>,
}

impl Largest {
    /// The gain of a site that comes next.
    fn join(&mut self, site: usize, share: f64) -> f64 {
        let gain = self.raised(share);
        let Some(&kth) = self.gains.first().filter(|&&kth| kth < gain) else { return gain };
        self.gains[0] = gain;
        self.gains.sort_by(f64::total_cmp);
        self.order.push((site, kth));
        kth
    }

    fn raised(&self, share: f64) -> f64 {
        if share > 0.0 { share.max(self.floor) } else { 0.0 }
    }

    fn need(&self) -> f64 {
        1.0 + self.gains.len() as f64 * self.floor
    }
}

impl<'a> Draft<'a> {
    pub(super) fn new(
        mut reason: Reason,
        lost: &[usize],
        share: impl Fn(usize) -> f64 + 'a,
    ) -> Self {
        reason.lost = lost.iter().map(|&site| site as u32).collect();
        reason.lost.sort_unstable();
        Self { reason, share: Box::new(share), refine: None }
    }

    pub(super) fn refined_by(self, refine: impl FnOnce(&Probe<'_>) -> Self + 'a) -> Self {
        Self { refine: Some(Box::new(refine)), ..self }
    }

    fn share(&self, site: usize) -> f64 {
        if self.reason.lost.contains(&(site as u32)) { 0.0 } else { (self.share)(site) }
    }

    /// Takes the used sites in order. The floor is their least gain, so that none is raised.
    fn through_used(&self, losses: usize, probe: &Probe<'_>) -> (Largest, f64) {
        let shares: Vec<_> = probe.used.iter().map(|entry| self.share(entry.0)).collect();
        let (unnamed, unit) = (losses - self.reason.lost.len(), (1u64 << FLOOR_BITS) as f64);
        let least = shares.iter().copied().filter(|&share| share > 0.0).fold(1.0, f64::min);
        let floor = if unnamed == 0 { 0.0 } else { (least * unit).floor() / unit };
        let mut largest = Largest { floor, gains: vec![floor; unnamed], order: Vec::new() };
        let sum = probe
            .used
            .iter()
            .zip(shares)
            .map(|(&(site, value), share)| value * largest.join(site, share))
            .sum();
        (largest, sum)
    }

    /// The share of the cut's need that the point lacks.
    pub(super) fn lack(&self, losses: usize, probe: &Probe<'_>) -> f64 {
        let (largest, sum) = self.through_used(losses, probe);
        1.0 - sum / largest.need()
    }

    pub(super) fn cut(mut self, losses: usize, probe: &Probe<'_>) -> Cut {
        if let Some(refine) = self.refine.take() {
            return refine(probe).cut(losses, probe);
        }
        let (mut largest, _) = self.through_used(losses, probe);
        if !largest.gains.is_empty() {
            for &site in &probe.next {
                largest.join(site, self.share(site));
            }
        }
        let gain = |site: usize| match largest.order.iter().find(|entry| entry.0 == site) {
            Some(entry) => entry.1,
            None => largest.raised(self.share(site)),
        };
        let need = largest.need() - probe.point.chosen.iter().map(|&site| gain(site)).sum::<f64>();
        let gains = probe.point.free.iter().map(|&site| gain(site)).collect();
        self.reason.floor = (largest.floor * (1u64 << FLOOR_BITS) as f64) as u32;
        self.reason.order = largest.order.iter().map(|entry| entry.0 as u32).collect();
        Cut { reason: self.reason, need, gains }
    }
}
