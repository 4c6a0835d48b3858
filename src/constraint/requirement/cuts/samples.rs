//! Cuts on samples: of some samples that are short, enough must be saved.
//!
//! Take *anchor* sites for granted. A sample is then some way short of the demand, and a clear site
//! makes up a *portion* of that, at most the whole. A sample is saved only if the portions of the
//! other chosen sites add up to 1. Of any samples, all but the allowed weight must be saved, and
//! *dead* ones, which the node's sites cannot save, use up the allowance. So if a weight `W` must be
//! saved, a site gains the weighted sum of its portions, and no more than `W` times the largest.

use super::Probe;
use super::spares::{Draft, above};
use crate::certificate::step::{CutKind, Reason};
use crate::constraint::requirement::loss::without;
use crate::constraint::requirement::shortfall::{Counted, Shortfalls, Windows};
use crate::model::Goal;

/// With nothing left of the allowance each sample is a row by itself, and so many are drafted.
const SINGLES: usize = 3;

#[derive(Debug, Clone, Copy)]
struct Short {
    sample: usize,
    weight: u64,
    lacks: u64,
    /// The sum of the portions at the LP's point.
    made_up: f64,
}

/// A site's portion of what a sample lacks.
#[inline(always)]
fn portion(counted: &Counted<'_>, sample: usize, lacks: u64, site: usize) -> f64 {
    let carries =
        if counted.samples.is_blocked(site, sample) { 0 } else { counted.link.carries(site) };
    carries.min(lacks) as f64 / lacks as f64
}

fn bits(mut word: u64) -> impl Iterator<Item = u32> {
    std::iter::from_fn(move || {
        let bit = (word != 0).then(|| word.trailing_zeros())?;
        word &= word - 1;
        Some(bit)
    })
}

pub(super) fn shortfalls<'a>(
    counted: Counted<'a>,
    goal: &Goal,
    row: usize,
    lost: &[usize],
    probe: &Probe<'_>,
    drafts: &mut Vec<Draft<'a>>,
) {
    let Ok(allowed) = u64::try_from(goal.allowed_weight(counted.samples.total())) else { return };
    // A single sample says most about losses if none is named, and no site is taken for granted.
    let is_bare = allowed == 0 && counted.link.losses > 0;
    let lost = if is_bare { &[] } else { lost };
    let mut anchor =
        counted.view.among(&without(if is_bare { &[] } else { probe.point.chosen }, lost));
    anchor.sort_unstable();
    let (mut short, dead) = scan(
        &counted,
        &anchor,
        lost,
        if is_bare { counted.link.losses } else { 0 },
        allowed,
        probe,
    );

    let dead_weight: u64 = dead.iter().map(|sample| sample.weight).sum();
    let by_need = |a: &Short, b: &Short| a.made_up.total_cmp(&b.made_up);
    let mut draft = |samples: &[Short], to_save: u64| {
        let mut samples = samples.to_vec();
        samples.sort_unstable_by_key(|short| short.sample);
        let numbers = |list: &[Short]| list.iter().map(|short| short.sample as u32).collect();
        let reason = Reason {
            numbers: numbers(&samples),
            dead: numbers(&dead),
            ..Reason::new(CutKind::Samples, row, anchor.iter().copied())
        };
        let anchor = anchor.clone();
        drafts.push(Draft::new(reason, lost, move |site| {
            let (mut sum, mut largest) = (0.0, 0.0f64);
            for short in samples.iter().filter(|_| counted.view.has(site)) {
                let portion = portion(&counted, short.sample, short.lacks, site);
                (sum, largest) = (sum + portion * short.weight as f64, largest.max(portion));
            }
            let counts = largest > 0.0 && anchor.binary_search(&site).is_err();
            if counts { above(largest.min(sum / to_save as f64) * (1.0 + 1e-9)) } else { 0.0 }
        }));
    };
    let Some(spare) = allowed.checked_sub(dead_weight) else {
        return draft(&[], dead_weight - allowed);
    };
    short.sort_unstable_by(by_need);
    if spare == 0 {
        return short.iter().take(SINGLES).for_each(|single| draft(&[*single], single.weight));
    }
    // A further sample helps while it is made up less than the row so far.
    let (mut weight, mut made_up) = (0, 0.0);
    let helps = |next: &&Short| {
        let helps = weight <= spare || next.made_up * ((weight - spare) as f64) < made_up;
        if helps {
            (weight, made_up) = (weight + next.weight, made_up + next.made_up * next.weight as f64);
        }
        helps
    };
    let count = short.iter().take_while(helps).count();
    if weight > spare {
        draft(&short[..count], weight - spare);
    }
}

/// The samples that the point does not make up with so many sites to spare, and the dead ones as far
/// as they matter.
fn scan(
    counted: &Counted<'_>,
    anchor: &[usize],
    lost: &[usize],
    spares: usize,
    allowed: u64,
    probe: &Probe<'_>,
) -> (Vec<Short>, Vec<Short>) {
    let Counted { samples, view, link } = *counted;
    let is_other = |site: &usize| {
        view.has(*site) && !lost.contains(site) && anchor.binary_search(site).is_err()
    };
    let used: Vec<_> = probe.used.iter().copied().filter(|entry| is_other(&entry.0)).collect();
    let whole: Vec<_> = used
        .iter()
        .filter(|entry| entry.1 > 1.0 - 1e-6 && spares == 0)
        .map(|entry| entry.0)
        .collect();
    let possible: Vec<_> =
        probe.point.chosen.iter().chain(probe.point.free).copied().filter(is_other).collect();
    let (mut anchored, mut further) = (Shortfalls::new(link), Shortfalls::new(link));
    let (mut short, mut dead, mut dead_weight, mut work) = (Vec::new(), Vec::new(), 0, 0);
    for (index, block) in samples.blocks().enumerate() {
        anchored.count(link, block, anchor);
        further.copy(&anchored);
        let open = further.add_all(link, block, &whole);
        work += 4 * (anchor.len() + whole.len() + 2);
        if open == 0 {
            continue;
        }
        further.copy(&anchored);
        further.short = open;
        let hopeless = further.add_all(link, block, &possible);
        let mut carried = [0.0; 64];
        for &(site, value) in &used {
            for bit in bits(open & !hopeless & !block.blocked[site]) {
                let carries = if link.capacities.is_some() {
                    link.carries(site).min(anchored.of(bit))
                } else {
                    1
                };
                carried[bit as usize] += value * carries as f64;
            }
        }
        work += (open.count_ones() as usize + 4) * (used.len() + 4) + 2 * possible.len();
        for bit in bits(open) {
            let lacks = anchored.of(bit);
            let made_up = carried[bit as usize] / lacks as f64;
            let sample =
                Short { sample: 64 * index + bit as usize, weight: block.weight, lacks, made_up };
            if hopeless >> bit & 1 == 0 {
                short.extend((made_up < 1.0 + spares as f64 - 1e-6).then_some(sample));
            } else if dead_weight <= allowed {
                dead_weight += sample.weight;
                dead.push(sample);
            }
        }
    }
    probe.meter.spend(work + 20 * short.len());
    (short, dead)
}

/// Of a window in which the rounded point is always down, some sample must be saved for the
/// satellite that is furthest short in it.
pub(super) fn window<'a>(
    windows: Windows<'a>,
    row: usize,
    lost: &[usize],
    probe: &Probe<'_>,
) -> Vec<Draft<'a>> {
    let (left, mut anchor) = (without(&probe.rounded(), lost), without(probe.point.chosen, lost));
    anchor.sort_unstable();
    let links: Vec<_> = windows.links().collect();
    probe.meter.spend(4 * links.len() * windows.runs.samples.blocks().len() * (left.len() + 4));
    let lacks = |counted: &Counted<'_>, sites: &[usize], sample: usize| {
        let clear = sites
            .iter()
            .filter(|&&site| counted.view.has(site) && !counted.samples.is_blocked(site, sample));
        clear.fold(counted.link.demand, |lacks, &site| {
            lacks.saturating_sub(counted.link.carries(site))
        })
    };
    let mut failed = windows.failed(&left);
    failed.sort_by_key(|numbers| std::cmp::Reverse(numbers.len()));
    let draft = |numbers: &std::ops::Range<usize>| {
        let number = numbers.start.midpoint(numbers.end - 1);
        let furthest = |sample| {
            let view = (0..links.len())
                .max_by_key(|&view| lacks(&links[view], &left, sample))
                .unwrap_or(0);
            (view, links[view], sample, lacks(&links[view], &anchor, sample))
        };
        let samples: Vec<_> = windows.runs.windows[number].clone().map(furthest).collect();
        let numbers = [number]
            .into_iter()
            .chain(samples.iter().map(|short| short.0))
            .map(|number| number as u32)
            .collect();
        let (reason, anchor) = (
            Reason { numbers, ..Reason::new(CutKind::Window, row, anchor.iter().copied()) },
            anchor.clone(),
        );
        Draft::new(reason, lost, move |site| {
            let serving = samples
                .iter()
                .filter(|short| short.1.view.has(site) && anchor.binary_search(&site).is_err());
            let largest = serving
                .map(|(_, counted, sample, lacks)| portion(counted, *sample, *lacks, site))
                .fold(0.0, f64::max);
            if largest > 0.0 { above(largest) } else { 0.0 }
        })
    };
    failed.iter().take(SINGLES).map(draft).collect()
}
