//! A moving satellite: its buffer loses little enough data.
//!
//! With the buffer empty at the start of each span, sites lose no more than they truly do, and what
//! they save is a maximum flow. So further sites together save no more than the sum of what each
//! would alone, in each [`Stretch`] and thus in all.

use super::{NodeRow, Standing};
use crate::Problem;
use crate::certificate::kernel::exact::allowed_weight;
use crate::certificate::kernel::node::Node;
use crate::model::Measure;
use crate::model::mission::{Backlog, Window};

/// A row's backlog, and the most that it may lose.
pub(crate) fn of_row(problem: &Problem, row: usize) -> Option<(&Backlog, u64)> {
    let Measure::Backlog(backlog) = &problem.requirements[row].measure else { return None };
    Some((backlog, backlog.excused as u64 + allowed_weight(problem, row, backlog.counted as u64)))
}

/// What a buffer holds, and what it has lost.
#[derive(Debug, Clone, Copy, Default)]
struct Buffer {
    level: u64,
    lost: u64,
}

impl Buffer {
    fn wait(&mut self, backlog: &Backlog, seconds: u32) {
        let level = self.level + backlog.flow.arising as u64 * u64::from(seconds);
        self.level = level.min(backlog.flow.buffer as u64);
        self.lost += level - self.level;
    }

    fn send(&mut self, backlog: &Backlog, seconds: u32) {
        let sent = (backlog.flow.draining as u64).saturating_mul(seconds.into());
        self.level = self.level.saturating_sub(sent);
    }
}

/// A time with no link, and the seconds of link that follow it.
type Gap = (Window, u32);

/// The gaps that some sites leave in a span. They and their links make up the whole of it.
fn gaps(backlog: &Backlog, sites: &[usize], span: &Window) -> Vec<Gap> {
    let mut contacts = Vec::new();
    for &site in sites {
        let later = after(&backlog.timeline.contacts[site], span.start);
        contacts.extend(later.iter().take_while(|contact| contact.start < span.end));
    }
    contacts.sort_by_key(|contact: &&Window| contact.start);
    let (mut gaps, mut reached) = (Vec::new(), span.start);
    for contact in contacts {
        let (start, end) = (contact.start.max(reached), contact.end.min(span.end));
        if start < end {
            gaps.push((reached..start, end - start));
            reached = end;
        }
    }
    gaps.push((reached..span.end, 0));
    gaps
}

/// Those of some rising contacts that end after a time.
fn after(contacts: &[Window], time: u32) -> &[Window] {
    const NEAR: usize = 8;
    match contacts.iter().take(NEAR).position(|contact| contact.end > time) {
        Some(first) => &contacts[first..],
        None => &contacts[contacts.partition_point(|contact| contact.end <= time)..],
    }
}

/// What some sites truly lose: the buffer is run from the start of each run of the record.
pub(super) fn lost(backlog: &Backlog, sites: &[usize]) -> u64 {
    let run = |buffer: &mut Buffer, time: &Window| {
        for (gap, link) in gaps(backlog, sites, time) {
            buffer.wait(backlog, gap.end - gap.start);
            buffer.send(backlog, link);
        }
    };
    let (mut spans, mut lost) = (backlog.spans.iter().peekable(), 0);
    for whole in &backlog.timeline.runs {
        let (mut buffer, mut reached) = (Buffer::default(), whole.start);
        while let Some(span) = spans.next_if(|span| span.start < whole.end) {
            run(&mut buffer, &(reached..span.start));
            buffer.lost = 0;
            run(&mut buffer, span);
            (lost, reached) = (lost + buffer.lost, span.end);
        }
    }
    lost
}

/// Whether `better` has a contact in every second in which `worse` has.
pub(super) fn is_never_worse(backlog: &Backlog, better: usize, worse: usize) -> bool {
    let contacts = &backlog.timeline.contacts;
    contacts[worse].iter().all(|contact| {
        let around = after(&contacts[better], contact.start).first();
        around.is_some_and(|around| around.start <= contact.start && contact.end <= around.end)
    })
}

/// Gaps that start with an empty buffer, and in which some sites lose data. More sites only lower
/// the buffer, so outside the stretches they lose nothing either.
pub(crate) struct Stretch {
    gaps: Vec<Gap>,
    pub(crate) lost: u64,
}

/// The stretches of some sites, if each span starts with an empty buffer.
pub(crate) fn stretches(backlog: &Backlog, sites: &[usize]) -> Vec<Stretch> {
    let mut stretches = Vec::new();
    for span in &backlog.spans {
        let (gaps, mut buffer, mut first) = (gaps(backlog, sites, span), Buffer::default(), 0);
        for (end, (gap, link)) in (1..).zip(&gaps) {
            buffer.wait(backlog, gap.end - gap.start);
            buffer.send(backlog, *link);
            if buffer.level == 0 || end == gaps.len() {
                let lost = std::mem::take(&mut buffer).lost;
                stretches
                    .extend((lost > 0).then(|| Stretch { gaps: gaps[first..end].to_vec(), lost }));
                first = end;
            }
        }
    }
    stretches
}

/// What one more site saves in each stretch.
pub(crate) fn saved(
    backlog: &Backlog,
    stretches: &[Stretch],
    site: usize,
) -> impl Iterator<Item = u64> {
    let mut contacts = &backlog.timeline.contacts[site][..];
    stretches.iter().map(move |stretch| {
        let mut buffer = Buffer::default();
        for (gap, link) in &stretch.gaps {
            contacts = after(contacts, gap.start);
            let mut reached = gap.start;
            for contact in contacts.iter().take_while(|contact| contact.start < gap.end) {
                let (start, end) = (contact.start.max(reached), contact.end.min(gap.end));
                buffer.wait(backlog, start - reached);
                buffer.send(backlog, end - start);
                reached = end;
            }
            buffer.wait(backlog, gap.end - reached);
            buffer.send(backlog, *link);
        }
        stretch.lost - buffer.lost
    })
}

/// The standing rows of a problem with a mission.
pub(crate) struct Backlogs<'a> {
    pub(crate) problem: &'a Problem,
    /// For each number of chosen sites on the path, the rows that have been worked out there.
    known: Vec<Vec<Option<Known>>>,
}

/// A need, and the gain of each site that has been asked for.
#[derive(Clone)]
struct Known {
    need: u64,
    gains: Vec<u64>,
}

/// The gain of a site that has not been asked for.
const UNKNOWN: u64 = u64::MAX;

impl<'a> Backlogs<'a> {
    pub(crate) fn new(problem: &'a Problem) -> Self {
        Self { problem, known: Vec::new() }
    }
}

impl Standing for Backlogs<'_> {
    /// Long numbers lose their last bits, with the gains rounded up and the need down.
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        let depth = node.chosen().len();
        self.known.resize(self.known.len().max(depth + 1), Vec::new());
        self.known[depth].resize(self.problem.rows(), None);
        let known = self.known[depth][row]
            .get_or_insert_with(|| Known { need: 0, gains: vec![UNKNOWN; node.costs.len()] });
        let Some((backlog, allowed)) = of_row(self.problem, row) else {
            return NodeRow { need: 0, gains: &known.gains, places: 0 };
        };
        let (dropped, places) = backlog.row_bits();
        if node.free().is_empty() || node.free().iter().any(|&site| known.gains[site] == UNKNOWN) {
            let stretches = stretches(backlog, node.chosen());
            known.need =
                stretches.iter().map(|it| it.lost).sum::<u64>().saturating_sub(allowed) >> dropped;
            for &site in node.free() {
                known.gains[site] =
                    saved(backlog, &stretches, site).sum::<u64>().div_ceil(1 << dropped);
            }
        }
        NodeRow { need: known.need, gains: &known.gains, places }
    }

    fn forget_after(&mut self, length: usize) {
        self.known.truncate(length + 1);
    }
}
