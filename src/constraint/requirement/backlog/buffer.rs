//! Runs a satellite's buffer through the links of a selection, exactly.

use crate::model::mission::{Backlog, Flow, Timeline, Window, merge};

/// Writes the times within a span in which any of the sites has a contact.
pub(super) fn links(timeline: &Timeline, sites: &[usize], span: &Window, links: &mut Vec<Window>) {
    links.clear();
    sites.iter().for_each(|&site| links.extend(timeline.contacts_in(site, span)));
    merge(links);
}

/// What is lost in a span that starts with this level in the buffer, and the level at its end.
fn run(flow: Flow, span: &Window, links: &[Window], mut level: i64) -> (i64, i64) {
    let (mut lost, mut start) = (0, span.start);
    for link in links.iter().chain([&(span.end..span.end)]) {
        level += flow.arisen(link.start - start);
        lost += (level - flow.buffer).max(0);
        level = (level.min(flow.buffer) - flow.drained(link.end - link.start)).max(0);
        start = link.end;
    }
    (lost, level)
}

/// The buffer's level at a time within a run. Whatever it held long enough before makes no difference.
fn level_at(backlog: &Backlog, sites: &[usize], time: u32, found: &mut Vec<Window>) -> i64 {
    let (flow, runs) = (backlog.flow, &backlog.timeline.runs);
    let first = runs[runs.partition_point(|run| run.end <= time)].start;
    let mut back = u32::try_from(2 * flow.buffer / flow.arising + 1).unwrap_or(u32::MAX);
    loop {
        let before = time.saturating_sub(back).max(first)..time;
        links(&backlog.timeline, sites, &before, found);
        let level = run(flow, &before, found, 0).1;
        if before.start == first || run(flow, &before, found, flow.buffer).1 == level {
            return level;
        }
        back = back.saturating_mul(4);
    }
}

/// What some sites lose, with the buffer carried into each span.
pub(crate) fn lost_data(backlog: &Backlog, sites: &[usize]) -> i64 {
    let mut found = Vec::new();
    let in_span = |span: &Window| {
        let level = level_at(backlog, sites, span.start, &mut found);
        links(&backlog.timeline, sites, span, &mut found);
        run(backlog.flow, span, &found, level).0
    };
    backlog.spans.iter().map(in_span).sum()
}

/// Whether each second of `inner` is one of `outer`.
pub(super) fn is_within(inner: &[Window], outer: &[Window]) -> bool {
    inner.iter().all(|window| {
        let around = outer.get(outer.partition_point(|other| other.end < window.end));
        around.is_some_and(|other| other.start <= window.start)
    })
}
