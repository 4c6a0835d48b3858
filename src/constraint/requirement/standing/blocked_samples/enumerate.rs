//! Tries every way to finish a record's selection when there is room for only a few more sites.
//!
//! Near the leaves a record's rows are a weak relaxation, and an LP costs more than the few
//! popcounts that settle the node. One period, the lead, sifts the subsets: each site of a subset
//! in order of gain must clear its share of what is still needed there. The few subsets that meet
//! the lead are tested on the other periods.

use fearless_simd::prelude::*;
use fearless_simd::{dispatch, u64x8};

use crate::certificate::step::MAX_ENUMERATED;
use crate::constraint::requirement::standing::{Buffers, Context, Finding};
use crate::residual::{Residual, Words, to_float};
use crate::vector::{LANES, lanes, within};
use crate::work::Meter;

/// Wider nodes are left to the LP, whose fixing narrows them, and can be stopped or shared out.
const MAX_SUBSETS: f64 = 1e8;

/// Looks for free columns that cost at most `room` units and meet every period.
pub(super) fn run(
    residual: &Residual,
    room: u128,
    buffers: &mut Buffers,
    context: &Context<'_>,
) -> Finding {
    let costs = &residual.costs().as_flattened()[..residual.width];
    let cheapest = costs.iter().copied().fold(f64::INFINITY, f64::min);
    // Rounding can only make this count larger than the true one.
    let most = (to_float(room) / cheapest * (1.0 + 4.0 * f64::EPSILON)).floor();
    let few = most <= MAX_ENUMERATED as f64 && (residual.width as f64).powf(most) <= MAX_SUBSETS;
    if !few {
        return Finding::Undecided;
    }
    let periods = &residual.samples.periods;
    let strain = |&row: &usize| periods[row].count as f64 / (periods[row].allowed + 1) as f64;
    let unmet = (0..periods.len()).filter(|&row| residual.need[row] > 0.0);
    let Some(lead) = unmet.max_by(|a, b| strain(a).total_cmp(&strain(b))) else {
        return Finding::Completion(Vec::new());
    };

    let rows = periods[lead].rows();
    buffers.left.clear();
    buffers.left.extend(rows.clone().map(|row| periods[lead].used(row)));
    buffers.left.resize((MAX_ENUMERATED + 1) * rows.len(), 0);
    buffers.open.clear();
    buffers.open.extend((0..residual.blocks).map(|block| within(residual.width, block)));
    buffers.open.resize((MAX_ENUMERATED + 1) * residual.blocks, 0);
    let mut walk = Walk {
        residual,
        units: context.units,
        meter: context.meter,
        lead: &residual.samples.words.blocks()[rows.start * residual.stride()..],
        rows: rows.len(),
        allowed: periods[lead].allowed as u64,
        buffers,
        path: [0; MAX_ENUMERATED],
        suspect: lead,
    };
    let blocked = periods[lead].count as u64;
    dispatch!(context.level, simd => walk.all(simd, most as usize, blocked, room))
}

struct Walk<'a> {
    residual: &'a Residual,
    units: &'a [u128],
    meter: &'a Meter,
    lead: &'a [Words],
    rows: usize,
    allowed: u64,
    buffers: &'a mut Buffers,
    path: [usize; MAX_ENUMERATED],
    /// The period that the last subset missed, which the next is likely to miss too.
    suspect: usize,
}

impl Walk<'_> {
    #[inline(always)]
    fn all<S: Simd>(&mut self, simd: S, most: usize, blocked: u64, room: u128) -> Finding {
        if most == 0 {
            return Finding::NoCompletion;
        }
        let (residual, rows, blocks) = (self.residual, self.rows, self.residual.blocks);
        let mut rooms = [room; MAX_ENUMERATED + 1];
        let mut depth = 0;
        self.pick(simd, 0, most, blocked);
        loop {
            let Some((blocked, column)) = self.buffers.picks[depth].pop() else {
                let Some(above) = depth.checked_sub(1) else { return Finding::NoCompletion };
                depth = above;
                continue;
            };
            self.buffers.open[depth * blocks + column / LANES] &= !(1 << (column % LANES));
            let cost = self.units[residual.site(column)];
            let Some(room) = rooms[depth].checked_sub(cost) else { continue };
            self.path[depth] = column;
            if blocked <= self.allowed && self.meets_all(depth + 1) {
                return Finding::Completion(self.path[..=depth].to_vec());
            }
            if self.meter.spend((rows + 2) * blocks + 10) {
                return Finding::Undecided;
            }
            if depth + 1 == most {
                continue;
            }
            let words = self.lead.as_flattened();
            for row in 0..rows {
                self.buffers.left[(depth + 1) * rows + row] = self.buffers.left[depth * rows + row]
                    & words[row * residual.stride() * LANES + column];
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
        let (rows, blocks, stride) = (self.rows, self.residual.blocks, self.residual.stride());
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
        let residual = self.residual;
        for index in std::iter::once(self.suspect).chain(0..residual.samples.periods.len()) {
            let mut blocked = 0;
            for row in residual.samples.periods[index].rows() {
                let words = residual.sample_row(row).as_flattened();
                let left = self.path[..len].iter().fold(!0, |left, &column| left & words[column]);
                blocked += i64::from(left.count_ones());
            }
            self.meter.spend(residual.samples.periods[index].rows().len() * len);
            if blocked > residual.samples.periods[index].allowed {
                self.suspect = index;
                return false;
            }
        }
        true
    }
}
