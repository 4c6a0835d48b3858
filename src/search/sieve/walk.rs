//! The depth-first search for a selection within a budget.
//!
//! At a node, the hardest samples of one row set a *need*, and a site's *gain* is how many of them it
//! clears. Any completion holds a site that gains its share of the need, so only those sites are
//! tried. `certificate::sieve` has the argument in full.

use std::mem::take;
use std::ops::ControlFlow::{self, Break, Continue};

use fearless_simd::dispatch;
use fearless_simd::prelude::*;

use super::bits::{self, Bits, Gains, WIDTH};
use super::instance::Instance;
use super::matrix::{Hardest, Tier};
use super::task::{Effort, Frame, Halt, Limits, Passed, Task, Walked};
use crate::certificate::sieve::{Lost, MAX_DEPTH, MAX_ENUMERATED, Share, Sift, Step};

/// Work between two calls of [`Walker::poll`].
const POLL_WORK: u64 = 100_000;

/// A node's work, apart from its samples.
const NODE_WORK: usize = 60;

/// With room for three sites, only this many of the parent's best tiers are compared.
const TIERS_COMPARED: usize = 4;

/// Bounds the memory that tasks take. Further subtrees are walked at once.
const MAX_TASKS: usize = 4096;

/// The buffers of one thread.
#[derive(Debug)]
pub(super) struct Buffers {
    stack: Vec<Frame>,
    hardest: Hardest,
    /// For each chunk of sites, and one more for the last site.
    gains: Vec<Gains>,
    partners: Vec<Bits>,
}

/// Is told the effort so far now and then, and says whether to stop.
pub(super) type Poll<'a> = &'a mut dyn FnMut(Effort) -> bool;

struct Walker<'a> {
    instance: &'a Instance,
    limits: Limits,
    poll: Poll<'a>,
    next_poll: u64,
    chosen: Vec<u32>,
    hardest: &'a mut Hardest,
    gains: &'a mut [Gains],
    partners: &'a mut Vec<Bits>,
    walked: Walked,
}

/// What is left at a node.
#[derive(Clone, Copy)]
struct Room {
    cost: u64,
    slots: u64,
    /// The cost of the cheapest free site.
    least: u64,
}

impl Room {
    /// The most sites in a completion that holds one of this cost.
    #[inline(always)]
    fn fit(self, cost: u64) -> u64 {
        (self.cost - cost)
            .checked_div(self.least)
            .map_or(u64::MAX, |others| others + 1)
            .min(self.slots)
    }
}

/// How many samples to sift by, in a row that allows so many. With fewer, the allowance is too large
/// a part of them; with more, they are too easy to clear.
fn sift_size(allowed: usize) -> usize {
    (8 * allowed).max(1)
}

/// How many samples the last site must show that it clears, in one row.
fn last_size(allowed: usize) -> usize {
    (3 * allowed + 6).next_multiple_of(bits::BATCH)
}

impl Buffers {
    pub(super) fn new(instance: &Instance) -> Self {
        Self {
            stack: vec![Frame::default(); MAX_DEPTH],
            hardest: Hardest::default(),
            gains: vec![Gains::default(); instance.free.len() + 1],
            partners: Vec::new(),
        }
    }

    pub(super) fn walk(
        &mut self,
        instance: &Instance,
        task: &Task,
        limits: Limits,
        poll: Poll<'_>,
    ) -> Walked {
        let Self { stack, hardest, gains, partners } = self;
        let (chosen, walked) = (task.chosen.clone(), Walked::default());
        let stack = stack.get_mut(chosen.len() - instance.fixed.len()..).unwrap_or_default();
        let mut walker = Walker {
            instance,
            limits,
            poll,
            next_poll: POLL_WORK,
            chosen,
            hardest,
            gains,
            partners,
            walked,
        };
        match limits.budget.checked_sub(instance.cost(&task.chosen)) {
            // The budget has fallen since the task was made.
            None => walker.write_closed(task.written),
            Some(room) => {
                let (parent, written, tasks) = (&task.parent, task.written, limits.tasks);
                let flow = dispatch!(instance.level, simd => walker.visit(simd, parent, stack, room, written, tasks));
                walker.walked.halt = flow.break_value();
            }
        }
        walker.walked
    }
}

impl Walker<'_> {
    fn write(&mut self, written: bool, step: Step) {
        if written && self.limits.bytes.is_some_and(|bytes| self.walked.steps.bytes() <= bytes) {
            self.walked.steps.push(step);
        }
    }

    /// Any sift closes a node that is over the budget, or that cannot fill the quotas.
    fn write_closed(&mut self, written: bool) {
        self.write(
            written,
            Step::Sift(Sift {
                row: 0,
                shortfall: 1,
                count: 0,
                share: Share::Cost,
                lost: Lost::default(),
            }),
        );
    }

    #[inline(always)]
    fn enter(&mut self) -> ControlFlow<Halt> {
        let effort = &mut self.walked.effort;
        if effort.work >= self.next_poll {
            self.next_poll = effort.work + POLL_WORK;
            if (self.poll)(*effort) {
                return Break(Halt::Stopped);
            }
        }
        if effort.nodes >= self.limits.nodes {
            return Break(Halt::Stopped);
        }
        effort.nodes += 1;
        effort.work += NODE_WORK as u64;
        Continue(())
    }

    /// Lists a tier's hardest samples, and returns their need.
    #[inline(always)]
    fn list<S: Simd>(&mut self, simd: S, tier: Tier, size: impl Fn(usize) -> usize) -> u32 {
        let work = self.instance.matrix.list(simd, &self.chosen, tier, size, self.hardest);
        self.walked.effort.work += work as u64;
        self.hardest.need
    }

    /// Lists the first of `tiers` that has a need. With none, the chosen sites are feasible.
    #[inline(always)]
    fn list_first<S: Simd>(
        &mut self,
        simd: S,
        tiers: &[(u32, Tier)],
        size: impl Fn(usize) -> usize,
    ) -> ControlFlow<Halt, Tier> {
        for &(_, tier) in tiers {
            if self.list(simd, tier, &size) > 0 {
                return Continue(tier);
            }
        }
        self.list_after_losses(simd, size)
    }

    /// The same for the tiers with lost sites, of which a node may hold only some.
    #[cold]
    fn list_after_losses<S: Simd>(
        &mut self,
        simd: S,
        size: impl Fn(usize) -> usize,
    ) -> ControlFlow<Halt, Tier> {
        let (instance, chosen) = (self.instance, self.chosen.clone());
        let found =
            instance.tiers_with_losses(&chosen).find(|&tier| self.list(simd, tier, &size) > 0);
        found.map_or(Break(Halt::Found(chosen)), Continue)
    }

    /// Counts a chunk's gains on the listed samples into `gains[slot]`.
    #[inline(always)]
    fn count<S: Simd>(&mut self, simd: S, chunk: usize, slot: usize) {
        self.gains[slot].count(
            simd,
            &self.instance.matrix.by_sample[chunk],
            self.hardest.batches(),
        );
        self.walked.effort.work += 16 + self.hardest.count as u64;
    }

    /// Sets `free` to the sites of `parent` that may follow the chosen ones within `room`, and
    /// returns the cost of the cheapest.
    #[inline(always)]
    fn narrow<S: Simd>(
        &self,
        simd: S,
        parent: &[Bits],
        room: u64,
        free: &mut Vec<Bits>,
    ) -> Option<u64> {
        let Instance { matrix, rules, .. } = self.instance;
        let end = if rules.slots(self.chosen.len()) == 0 { 0 } else { matrix.affordable(room) };
        free.resize(parent.len().min(end.div_ceil(WIDTH)), Bits::default());
        for (chunk, (free, set)) in free.iter_mut().zip(parent).enumerate() {
            *free = Bits::store(set.load(simd) & Bits::below(end - chunk * WIDTH).load(simd));
        }
        rules.restrict(&self.chosen, free);
        for (chunk, set) in free.iter().enumerate() {
            if let Some(site) = bits::first(simd, set.load(simd)) {
                return Some(matrix.costs[chunk * WIDTH + site]);
            }
        }
        None
    }

    /// Searches the node of the chosen sites. Its steps are part of the proof if `written`; the
    /// checker enumerates the others.
    fn visit<S: Simd>(
        &mut self,
        simd: S,
        parent: &Frame,
        stack: &mut [Frame],
        room: u64,
        written: bool,
        tasks: usize,
    ) -> ControlFlow<Halt> {
        simd.vectorize(
            #[inline(always)]
            || {
                self.enter()?;
                let Instance { matrix, rules, sites, .. } = self.instance;
                let Some((node, stack)) = stack.split_first_mut() else {
                    return Break(Halt::TooDeep);
                };
                let least = self.narrow(simd, &parent.free, room, &mut node.free);
                if !rules.quotas_fit(&self.chosen, &node.free, &matrix.costs, room) {
                    self.write_closed(written);
                    return Continue(());
                }
                let room = Room {
                    cost: room,
                    slots: rules.slots(self.chosen.len()),
                    least: least.unwrap_or(1),
                };
                let most = least.map_or(0, |least| room.fit(least));
                if most <= 2 && !written {
                    return self.pairs(simd, &parent.tiers, &mut node.free, room, most);
                }

                node.tiers.clone_from(&parent.tiers);
                if self.instance.losses > 0 {
                    node.tiers.extend(
                        self.instance.tiers_without_last(&self.chosen).map(|tier| (0, tier)),
                    );
                }
                self.compare_tiers(simd, node, if most <= 3 { TIERS_COMPARED } else { usize::MAX });
                let Tier { row, shortfall, lost } =
                    self.list_first(simd, &node.tiers, sift_size)?;
                let dearest = matrix.costs[matrix.affordable(room.cost).max(1) - 1];
                let by_count =
                    most.saturating_mul(room.least / 2 + dearest.div_ceil(2)) <= room.cost;
                let share = if by_count { Share::Count } else { Share::Cost };
                let lost = lost.map(|place| place.map(|place| sites[place as usize] as u32));
                let sift = Sift { row, shortfall, count: self.hardest.count as u32, share, lost };
                if most > 0 {
                    self.sift(simd, node, room, share);
                }

                let count = if most > 0 { node.passed.len() } else { 0 };
                for index in 0..count {
                    let place = node.passed[index].place;
                    let written = written && !node.passed[index].is_enumerated;
                    self.write(written, Step::Branch(sites[place as usize] as u32));
                    bits::remove(&mut node.free, place as usize);
                    self.chosen.push(place);
                    let is_task = tasks > 0 && (tasks < count || most <= 3);
                    if is_task && self.walked.tasks.len() < MAX_TASKS {
                        let (before, chosen) = (take(&mut self.walked.steps), self.chosen.clone());
                        let (free, tiers) = (node.free.clone(), node.tiers.clone());
                        let parent = Frame { free, tiers, passed: Vec::new() };
                        self.walked.tasks.push(Task { before, chosen, parent, written });
                    } else {
                        let left = room.cost - matrix.costs[place as usize];
                        self.visit(simd, node, stack, left, written, tasks / count)?;
                    }
                    self.chosen.pop();
                }
                self.write(written, Step::Sift(sift));
                Continue(())
            },
        )
    }

    /// Sorts the first `wanted` tiers that have a need by the free sites' gains for each unit of it.
    /// Taking the hardest row at each node leaves about a quarter of the nodes that the fullest does.
    #[inline(always)]
    fn compare_tiers<S: Simd>(&mut self, simd: S, node: &mut Frame, mut wanted: usize) {
        let mut seen = 0;
        while seen < node.tiers.len() && wanted > 0 {
            let need = self.list(simd, node.tiers[seen].1, |allowed| 5 * allowed + 1);
            let mut gains = 0;
            for (free, samples) in node.free.iter().zip(&self.instance.matrix.by_sample) {
                for &sample in self.hardest.samples() {
                    gains += u64::from(free.common(&samples[sample as usize]));
                }
            }
            self.walked.effort.work += (16 + node.free.len() * self.hardest.count) as u64;
            node.tiers[seen].0 =
                if need == 0 { u32::MAX } else { (gains as f32 / need as f32).to_bits() };
            (seen, wanted) = (seen + 1, wanted - usize::from(need > 0));
        }
        node.tiers[..seen].sort_unstable();
    }

    /// Finds the free sites that gain their share of the listed need. Those that the proof must
    /// branch on come first, and then it goes by gain for the cost.
    #[inline(always)]
    fn sift<S: Simd>(&mut self, simd: S, node: &mut Frame, room: Room, share: Share) {
        let need = u64::from(self.hardest.need);
        let times = |a: u64, b: u64| u128::from(a) * u128::from(b);
        // No site from here on passes unless it gains more than this.
        let mut floor = match share {
            Share::Count => (need - 1) / room.fit(room.least),
            Share::Cost => {
                room.cost.checked_div(room.least).map_or(0, |most| (need - 1) / (most + 1))
            }
        } as u32;
        node.passed.clear();
        for (chunk, free) in node.free.iter().enumerate() {
            self.count(simd, chunk, 0);
            let mut set = free.load(simd) & self.gains[0].above(simd, floor);
            while let Some(site) = bits::first(simd, set) {
                let place = chunk * WIDTH + site;
                let (gain, cost) =
                    (u64::from(self.gains[0].of(site)), self.instance.matrix.costs[place]);
                let fit = room.fit(cost);
                let passes = match share {
                    Share::Count => times(gain, fit) >= u128::from(need),
                    Share::Cost => {
                        gain >= need || (fit > 1 && times(gain, room.cost) >= times(need, cost))
                    }
                };
                if passes {
                    let price = ((cost as f32 + 1e-3) / gain as f32).to_bits();
                    node.passed.push(Passed {
                        is_enumerated: fit <= MAX_ENUMERATED + 1,
                        price,
                        place: place as u32,
                    });
                    set &= !Bits::below(site + 1).load(simd);
                } else {
                    floor = gain as u32;
                    set &= self.gains[0].above(simd, floor);
                }
            }
        }
        node.passed.sort_unstable();
    }

    /// Searches a node with room for `most` sites, which is at most two. One of them gains half the
    /// need, and its partner the rest.
    #[inline(always)]
    fn pairs<S: Simd>(
        &mut self,
        simd: S,
        tiers: &[(u32, Tier)],
        free: &mut [Bits],
        room: Room,
        most: u64,
    ) -> ControlFlow<Halt> {
        if most < 2 {
            return self.last(simd, tiers, free);
        }
        self.list_first(simd, tiers, sift_size)?;
        let need = self.hardest.need;
        for chunk in 0..free.len() {
            self.count(simd, chunk, 1 + chunk);
        }
        let mut partners = take(self.partners);
        for chunk in 0..free.len() {
            let mut set =
                free[chunk].load(simd) & self.gains[1 + chunk].above(simd, (need - 1) / 2);
            while let Some(site) = bits::first(simd, set) {
                set &= !Bits::below(site + 1).load(simd);
                let place = chunk * WIDTH + site;
                let left = room.cost - self.instance.matrix.costs[place];
                let lacking = need.saturating_sub(self.gains[1 + chunk].of(site));
                bits::remove(free, place);
                self.chosen.push(place as u32);
                let mut any = self.narrow(simd, free, left, &mut partners).is_some();
                if any && lacking > 0 {
                    any = false;
                    for (set, gains) in partners.iter_mut().zip(&self.gains[1..]) {
                        let kept = set.load(simd) & gains.above(simd, lacking - 1);
                        (*set, any) = (Bits::store(kept), any | bits::first(simd, kept).is_some());
                    }
                }
                if any || lacking == 0 {
                    self.enter()?;
                    self.last(simd, tiers, &mut partners)?;
                }
                self.chosen.pop();
            }
        }
        *self.partners = partners;
        Continue(())
    }

    /// Keeps the sites that gain the whole listed need, and says whether there are any.
    #[inline(always)]
    fn keep_whole_need<S: Simd>(&mut self, simd: S, free: &mut [Bits]) -> bool {
        let mut any = false;
        for (chunk, set) in free.iter_mut().enumerate() {
            if bits::first(simd, set.load(simd)).is_some() {
                self.count(simd, chunk, 0);
                let kept = set.load(simd) & self.gains[0].above(simd, self.hardest.need - 1);
                (*set, any) = (Bits::store(kept), any | bits::first(simd, kept).is_some());
            }
        }
        any
    }

    /// Searches a node with room for one site at most, which must gain the whole need of every tier.
    #[inline(always)]
    fn last<S: Simd>(
        &mut self,
        simd: S,
        tiers: &[(u32, Tier)],
        free: &mut [Bits],
    ) -> ControlFlow<Halt> {
        let mut met = true;
        // The site before was chosen for its gain in the first tier, so that one comes last.
        for index in 1..=tiers.len() {
            if self.list(simd, tiers.get(index).unwrap_or(&tiers[0]).1, last_size) > 0 {
                if !self.keep_whole_need(simd, free) {
                    return Continue(());
                }
                met = false;
            }
        }
        if met {
            self.list_after_losses(simd, last_size)?;
            self.keep_whole_need(simd, free);
        }
        for place in bits::members(free) {
            self.chosen.push(place as u32);
            self.list_first(simd, tiers, |allowed| allowed + 1)?;
            self.chosen.pop();
        }
        Continue(())
    }
}
