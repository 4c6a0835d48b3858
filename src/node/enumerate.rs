//! Tries every way to finish a record's selection when there is room for only a few more sites.
//!
//! Near the leaves a record's rows are a weak relaxation, and an LP costs more than the few
//! popcounts that settle the node. One period, the lead, sifts the subsets: each site of a subset
//! in order of gain must clear its share of what is still needed there. The few subsets that meet
//! the lead are tested on the other periods.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u64x8};

use super::samples::Words;
use super::{Frame, Program, Watch, to_float};
use crate::certificate::tree::MAX_ENUMERATED;
use crate::vector::{LANES, lanes, within};

/// Wider nodes are left to the LP, whose fixing narrows them, and can be stopped or shared out.
const MAX_SUBSETS: f64 = 1e8;

#[derive(Debug, PartialEq)]
pub(crate) enum Enumeration {
    /// The node has room for too many sites, or the search was interrupted.
    Undecided,
    /// These columns complete the selection within the room.
    Found(Vec<usize>),
    Nothing,
}

/// Buffers for the enumeration.
#[derive(Debug, Default)]
pub(crate) struct Enumerator {
    /// For each depth, the lead's samples that are still blocked.
    left: Vec<u64>,
    /// For each depth, the columns that may still be added.
    open: Vec<u8>,
    /// For each depth, the columns worth adding next.
    picks: [Vec<(u64, usize)>; MAX_ENUMERATED],
}

impl Enumerator {
    /// Looks for free columns that cost at most `room` units and meet every period.
    pub(crate) fn run(
        &mut self,
        frame: &Frame,
        room: u128,
        program: &Program<'_>,
        watch: &Watch,
    ) -> Enumeration {
        let costs = &frame.costs().as_flattened()[..frame.width];
        let cheapest = costs.iter().copied().fold(f64::INFINITY, f64::min);
        // Rounding can only make this count larger than the true one.
        let most = (to_float(room) / cheapest * (1.0 + 4.0 * f64::EPSILON)).floor();
        let few = most <= MAX_ENUMERATED as f64 && (frame.width as f64).powf(most) <= MAX_SUBSETS;
        if !few {
            return Enumeration::Undecided;
        }
        let periods = &frame.samples.periods;
        let strain = |&row: &usize| periods[row].count as f64 / (program.allowed[row] + 1) as f64;
        let unmet = (0..frame.rows).filter(|&row| frame.need[row] > 0.0);
        let Some(lead) = unmet.max_by(|a, b| strain(a).total_cmp(&strain(b))) else {
            return Enumeration::Found(Vec::new());
        };

        let rows = periods[lead].rows();
        self.left.clear();
        self.left.extend(rows.clone().map(|row| periods[lead].used(row)));
        self.left.resize((MAX_ENUMERATED + 1) * rows.len(), 0);
        self.open.clear();
        self.open.extend((0..frame.blocks).map(|block| within(frame.width, block)));
        self.open.resize((MAX_ENUMERATED + 1) * frame.blocks, 0);
        let mut walk = Walk {
            frame,
            program,
            watch,
            lead: &frame.samples.words.blocks()[rows.start * frame.stride()..],
            rows: rows.len(),
            allowed: program.allowed[lead] as u64,
            buffers: self,
            path: [0; MAX_ENUMERATED],
            suspect: lead,
        };
        let blocked = periods[lead].count as u64;
        dispatch!(program.level, simd => walk.all(simd, most as usize, blocked, room))
    }
}

struct Walk<'a> {
    frame: &'a Frame,
    program: &'a Program<'a>,
    watch: &'a Watch,
    lead: &'a [Words],
    rows: usize,
    allowed: u64,
    buffers: &'a mut Enumerator,
    path: [usize; MAX_ENUMERATED],
    /// The period that the last subset missed, which the next is likely to miss too.
    suspect: usize,
}

impl Walk<'_> {
    #[inline(always)]
    fn all<S: Simd>(&mut self, simd: S, most: usize, blocked: u64, room: u128) -> Enumeration {
        if most == 0 {
            return Enumeration::Nothing;
        }
        let (frame, rows, blocks) = (self.frame, self.rows, self.frame.blocks);
        let mut rooms = [room; MAX_ENUMERATED + 1];
        let mut depth = 0;
        self.pick(simd, 0, most, blocked);
        loop {
            let Some((blocked, column)) = self.buffers.picks[depth].pop() else {
                let Some(above) = depth.checked_sub(1) else { return Enumeration::Nothing };
                depth = above;
                continue;
            };
            self.buffers.open[depth * blocks + column / LANES] &= !(1 << (column % LANES));
            let cost = self.program.units[frame.site(column)];
            let Some(room) = rooms[depth].checked_sub(cost) else { continue };
            self.path[depth] = column;
            if blocked <= self.allowed && self.meets_all(depth + 1) {
                return Enumeration::Found(self.path[..=depth].to_vec());
            }
            if self.watch.spend((rows + 2) * blocks + 10) {
                return Enumeration::Undecided;
            }
            if depth + 1 == most {
                continue;
            }
            let words = self.lead.as_flattened();
            for row in 0..rows {
                self.buffers.left[(depth + 1) * rows + row] = self.buffers.left[depth * rows + row]
                    & words[row * frame.stride() * LANES + column];
            }
            for block in 0..blocks {
                self.buffers.open[(depth + 1) * blocks + block] =
                    self.buffers.open[depth * blocks + block];
            }
            depth += 1;
            rooms[depth] = room;
            self.pick(simd, depth, most - depth, blocked);
        }
    }

    /// Lists the open columns that clear their share of the need, if `sites` more are to meet it.
    #[inline(always)]
    fn pick<S: Simd>(&mut self, simd: S, depth: usize, sites: usize, blocked: u64) {
        let (rows, blocks, stride) = (self.rows, self.frame.blocks, self.frame.stride());
        let limit = blocked - blocked.saturating_sub(self.allowed).div_ceil(sites as u64);
        let left = &self.buffers.left[depth * rows..][..rows];
        let picks = &mut self.buffers.picks[depth];
        picks.clear();
        for (block, &open) in self.buffers.open[depth * blocks..][..blocks].iter().enumerate() {
            let mut counts = u64x8::splat(simd, 0);
            for (row, &left) in left.iter().enumerate() {
                let words = u64x8::load_array_ref(simd, &self.lead[row * stride + block]);
                counts += (words & left).count_ones();
            }
            for column in lanes(block, open & counts.simd_le(limit).to_bitmask() as u8) {
                picks.push((counts[column % LANES], column));
            }
        }
        // The best goes first, so that the subsets of the others lack it and fail sooner.
        if sites > 2 {
            picks.sort_unstable_by(|a, b| b.cmp(a));
        }
    }

    /// Whether the first `len` columns of the path meet every period.
    #[inline(always)]
    fn meets_all(&mut self, len: usize) -> bool {
        let frame = self.frame;
        for index in std::iter::once(self.suspect).chain(0..frame.rows) {
            let mut blocked = 0;
            for row in frame.samples.periods[index].rows() {
                let words = frame.sample_row(row).as_flattened();
                let left = self.path[..len].iter().fold(!0, |left, &column| left & words[column]);
                blocked += i64::from(left.count_ones());
            }
            self.watch.spend(frame.samples.periods[index].rows().len() * len);
            if blocked > self.program.allowed[index] {
                self.suspect = index;
                return false;
            }
        }
        true
    }
}
