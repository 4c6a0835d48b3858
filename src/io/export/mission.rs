//! A mission's requirements as linear rows.
//!
//! Time is cut into pieces in which the same sites have a contact. A piece's `out.N` may be zero only
//! if one of them is chosen. With a buffer, each piece also has `level.N`, the buffer's share that is
//! used at its end, and `spilt.N`, the share of its data that is lost.

use std::collections::BTreeSet;
use std::io::{self, ErrorKind};
use std::sync::Arc;

use super::program::{Column, Constraint, Number, Program};
use super::requirements::cap;
use super::rules::MAX_ENTRIES;
use super::samples::tally;
use crate::model::mission::{Backlog, Flow, Timeline, Window};
use crate::model::{Measure, Requirement};

/// A piece of time, and the column that is the share of its data that is lost.
type Piece = (Window, Column);

impl Program<'_> {
    /// Adds the rows of one satellite after the loss of some sites.
    pub(super) fn add_satellite(
        &mut self,
        timeline: &Arc<Timeline>,
        flow: Flow,
        lost: &[usize],
    ) -> io::Result<()> {
        let problem = self.problem;
        let sites: Vec<_> =
            problem.allowed_sites().into_iter().filter(|site| !lost.contains(site)).collect();
        let own = |(row, requirement): (usize, &Requirement)| match &requirement.measure {
            Measure::Backlog(backlog) if Arc::ptr_eq(&backlog.timeline, timeline) => {
                Some((row, backlog.clone()))
            }
            _ => None,
        };
        let rows = problem.requirements.iter().enumerate().filter_map(own);
        let (mut periods, outages): (Vec<_>, Vec<_>) =
            rows.partition(|row| row.0 < problem.period_rows);
        periods.retain(|row| problem.goals[row.0].asks_anything());

        let borders =
            periods.iter().flat_map(|row| &row.1.spans).flat_map(|span| [span.start, span.end]);
        let borders: BTreeSet<_> = borders.collect();
        let mut pieces = Vec::new();
        for run in timeline.runs.iter().filter(|_| !periods.is_empty()) {
            let inner = borders.range(run.start + 1..run.end.max(run.start + 1)).copied();
            let ends: Vec<_> = [run.start].into_iter().chain(inner).chain([run.end]).collect();
            let first = pieces.len();
            for (time, linked) in
                ends.windows(2).flat_map(|ends| timeline.pieces(&sites, &(ends[0]..ends[1])))
            {
                pieces.push((time, Column::Out(self.patterns.of_sites(&linked) as u32)));
            }
            if flow.buffer > 0 {
                self.add_buffer(flow, &mut pieces[first..], ends.len() > 2);
            }
        }
        for (row, backlog) in periods {
            let name = match lost.is_empty() {
                true => self.names[problem.sites().len() + row].clone(),
                false => format!("loss.{}.{}", row + 1, self.requirements.len() + 1),
            };
            let allowed = backlog.allowed(&problem.goals[row]);
            self.requirements.push(cap(name, data_within(&backlog, &pieces), allowed));
        }
        outages.iter().try_for_each(|(_, backlog)| self.add_longest_outage(backlog, &sites))
    }

    /// Carries a buffer through the pieces of one run, whose columns become their `spilt.N`.
    ///
    /// Where periods meet, it could pay to drop data early, in a period with room to spare. There
    /// `full.N` lets data be lost only when the buffer is full.
    fn add_buffer(&mut self, flow: Flow, pieces: &mut [Piece], periods_meet: bool) {
        let mut before = None;
        for (time, column) in pieces {
            let (number, seconds) = (self.level_columns, time.end - time.start);
            let (level, spilt) = (Column::Level(number), Column::Spilt(number));
            let (arisen, drained) = (flow.arisen(seconds), flow.drained(seconds).min(flow.buffer));
            let mut terms = vec![(*column, -arisen - drained)];
            terms.extend(before.map(|before| (before, -flow.buffer)));
            terms.extend([(level, flow.buffer), (spilt, arisen)]);
            self.requirements.push(at_least(format!("buffer.{}", number + 1), terms, -drained));
            if periods_meet {
                let full = Column::Full(self.full_columns);
                self.full_columns += 1;
                self.requirements.extend([
                    at_least(format!("spill.{}", number + 1), vec![(full, 1), (spilt, -1)], 0),
                    at_least(format!("fill.{}", number + 1), vec![(full, -1), (level, 1)], 0),
                ]);
            }
            (*column, before) = (spilt, Some(level));
            self.level_columns += 1;
        }
    }

    /// Each time that is a second too long for an outage has a contact. It is enough to ask that of
    /// the times that start with a run, or when a contact ends.
    fn add_longest_outage(&mut self, backlog: &Backlog, sites: &[usize]) -> io::Result<()> {
        let (timeline, mut written, mut entries) = (&backlog.timeline, BTreeSet::new(), 0);
        for run in &timeline.runs {
            let ends =
                sites.iter().flat_map(|&site| timeline.contacts_in(site, run)).map(|it| it.end);
            let starts: BTreeSet<_> = ends.chain([run.start]).collect();
            for start in
                starts.into_iter().filter(|&start| i64::from(run.end - start) > backlog.flow.buffer)
            {
                let time = start..start + backlog.flow.buffer as u32 + 1;
                let mut linked = sites.to_vec();
                linked.retain(|&site| timeline.contacts_in(site, &time).next().is_some());
                let terms =
                    Vec::from_iter(linked.iter().map(|&site| (Column::Site(site as u32), 1)));
                if written.insert(linked) {
                    entries += terms.len();
                    let name = format!("window.{}", self.requirements.len() + 1);
                    self.requirements.push(at_least(name, terms, 1));
                }
                if entries > MAX_ENTRIES {
                    let reason =
                        format!("the longest outage needs over {MAX_ENTRIES} coefficients");
                    return Err(io::Error::new(ErrorKind::FileTooLarge, reason));
                }
            }
        }
        Ok(())
    }
}

/// The data that arises under each column within a backlog's spans.
fn data_within(backlog: &Backlog, pieces: &[Piece]) -> Vec<(Column, u64)> {
    let place = |time: u32| pieces.partition_point(|piece| piece.0.start < time);
    let within = backlog.spans.iter().flat_map(|span| &pieces[place(span.start)..place(span.end)]);
    tally(within.map(|(time, column)| (*column, backlog.flow.arisen(time.end - time.start) as u64)))
}

/// The terms rise by column.
fn at_least(name: String, terms: Vec<(Column, i64)>, side: i64) -> Constraint {
    let terms = terms.into_iter().map(|(column, value)| (column, Number::Whole(value))).collect();
    Constraint { name, terms, is_limit: false, side: Number::Whole(side) }
}
