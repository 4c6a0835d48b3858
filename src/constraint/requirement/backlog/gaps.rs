//! The time in which some chosen sites lose data, and what would be lost with each further site.
//!
//! A *gap* is a time in which the chosen sites give no link. A *stretch* is a run of gaps that starts
//! with an empty buffer, and ends with the last overflow before the buffer is empty again. More sites
//! only lower the buffer, so they lose nothing outside the stretches either. Each span of a
//! requirement is taken to start with an empty buffer, which can only flatter a selection.

use std::ops::Range;

use super::buffer::links;
use crate::model::mission::{Backlog, Flow, Timeline, Window};
use crate::vector::LANES;

/// The place of the first contact that ends after a time. It is `from` or later.
#[inline(always)]
fn first_after(timeline: &Timeline, time: u32, from: usize) -> usize {
    let (ends, mut step) = (&timeline.latest_end[from..], 32);
    while ends.get(step).is_some_and(|&end| end <= time) {
        step *= 4;
    }
    from + ends[..ends.len().min(step)].partition_point(|&end| end <= time)
}

#[derive(Debug, Clone)]
struct Gap {
    time: Window,
    /// What the link after it takes from the buffer; the whole buffer if it ends its stretch.
    drained: i64,
    /// What the chosen sites lose in it.
    lost: i64,
}

/// The gaps of the stretches, and the memory that is reused from one selection to the next.
#[derive(Debug, Default)]
pub(super) struct Gaps {
    gaps: Vec<Gap>,
    links: Vec<Window>,
    /// For each site, the buffer's level at the start of the gap, if it had no contact since.
    levels: Vec<[i64; LANES]>,
    lost: Vec<[i64; LANES]>,
    /// The contacts and gaps that have been looked at.
    pub(super) work: usize,
}

impl Gaps {
    /// Finds the stretches of some sites, and returns what they lose.
    pub(super) fn find(&mut self, backlog: &Backlog, sites: &[usize]) -> i64 {
        let flow = backlog.flow;
        self.gaps.clear();
        for span in &backlog.spans {
            links(&backlog.timeline, sites, span, &mut self.links);
            self.links.push(span.end..span.end);
            self.work += 4 * self.links.len() + 10 * sites.len();
            // The gaps up to the last that overflowed are kept.
            let (mut level, mut start, mut kept) = (0, span.start, self.gaps.len());
            for link in &self.links {
                level += flow.arisen(link.start - start);
                let (lost, drained) =
                    ((level - flow.buffer).max(0), flow.drained(link.end - link.start));
                self.gaps.push(Gap { time: start..link.start, drained, lost });
                kept = if lost > 0 { self.gaps.len() } else { kept };
                (level, start) = (level - lost - drained, link.end);
                if level <= 0 || link.is_empty() {
                    level = 0;
                    self.gaps.truncate(kept);
                    self.gaps.last_mut().into_iter().for_each(|last| last.drained = flow.buffer);
                }
            }
        }
        self.gaps.iter().map(|gap| gap.lost).sum()
    }

    /// How many stretches were found.
    pub(super) fn stretches(&self, flow: Flow) -> usize {
        self.gaps.iter().filter(|gap| gap.drained >= flow.buffer).count()
    }

    /// Runs the buffer once for each site, with that site added. After each `group` stretches and
    /// the last, `report` gets what the chosen sites lose in them, and the same with each site.
    #[inline(always)]
    pub(super) fn try_each_site(
        &mut self,
        backlog: &Backlog,
        group: usize,
        mut report: impl FnMut(i64, &[i64]),
    ) {
        let (timeline, flow) = (&*backlog.timeline, backlog.flow);
        for list in [&mut self.levels, &mut self.lost] {
            list.clear();
            list.resize(timeline.contacts.len().div_ceil(LANES), [0; LANES]);
        }
        let (mut first, mut stretches, mut lost_by_chosen) = (0, 0, 0);
        for (number, gap) in (1..).zip(&self.gaps) {
            let Range { start, end } = gap.time;
            first = first_after(timeline, start, first);
            let (levels, lost) = (self.levels.as_flattened_mut(), self.lost.as_flattened_mut());
            let mut seen = 0;
            for (contact, site) in
                timeline.by_start[first..].iter().take_while(|at| at.0.start < end)
            {
                // One that ended before the gap becomes empty, and changes nothing.
                let (from, to) = (contact.start.max(start), contact.end.min(end).max(start));
                let site = *site as usize;
                let level = levels[site] + flow.arisen(from - start);
                let held = level.min(flow.buffer);
                lost[site] += level - held;
                levels[site] = (held - flow.drained(to - from)).max(0) - flow.arisen(to - start);
                seen += 1;
            }
            let arisen = flow.arisen(end - start);
            for (levels, lost) in self.levels.iter_mut().zip(&mut self.lost) {
                let held = levels.map(|level| (level + arisen).min(flow.buffer));
                *lost = std::array::from_fn(|lane| lost[lane] + levels[lane] + arisen - held[lane]);
                *levels = held.map(|held| (held - gap.drained).max(0));
            }
            self.work += 4 * seen + timeline.contacts.len() + 20;

            lost_by_chosen += gap.lost;
            stretches += usize::from(gap.drained >= flow.buffer);
            if stretches == group || number == self.gaps.len() {
                report(lost_by_chosen, self.lost.as_flattened());
                self.lost.fill([0; LANES]);
                (stretches, lost_by_chosen) = (0, 0);
            }
        }
    }
}
