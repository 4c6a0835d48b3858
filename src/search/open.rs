//! The open nodes: the search's own account of what the queue holds.
//!
//! The children of the nodes on the current path are *resident*: each is its parent's residual and a
//! decision, so a depth-first search copies and allocates nothing. When the queue jumps elsewhere
//! they are *stored*, as two bits a site, and later rebuilt from the root in one pass.

use std::cmp::Reverse;

use super::off_path::OffPath;
use super::recorder::Recorder;
use crate::Error;
use crate::certificate::step::Step;
use crate::certificate::tree::Link;
use crate::node::{Ancestry, Lineage, Program};
use crate::queue::Node;
use crate::residual::{Fixing, Residual};
use crate::vector::members;
use crate::work::Meter;

/// When the residuals on the path take more than this, the search stores its nodes and goes on from
/// one residual. That keeps a deep search of a huge program in memory.
const PATH_BYTES: usize = 256 << 20;

/// How many slots are looked through for a node to give to another worker.
const DONORS: usize = 4096;

/// The bits of an id that one worker counts in. Its number stands above them.
pub(super) const ID_BITS: u32 = 52;

/// A node in a form that another worker can take up.
#[derive(Debug)]
pub(super) struct DetachedNode {
    /// Over the root's columns.
    pub(super) fixing: Fixing,
    pub(super) rank: Rank,
    /// Its place in the proof; `None` for the root.
    pub(super) link: Option<Link>,
}

/// What a node inherits from its parent.
#[derive(Debug, Clone, Copy, Default)]
pub(super) struct Rank {
    /// The best bound proved on the way to it, in units.
    pub(super) bound: u128,
    pub(super) ancestry: Ancestry,
}

/// A node on the current path.
#[derive(Debug, Default)]
pub(super) struct Level {
    pub(super) residual: Residual,
    pub(super) lineage: Lineage,
    /// What its children have in common. The branching column is not free in it.
    pub(super) fixing: Fixing,
    pub(super) column: usize,
    /// Columns that go with the branching column when it is left out.
    pub(super) dominated: Vec<usize>,
    /// The slots of the children not yet taken: without the column, and with it.
    children: [Option<u32>; 2],
    bytes_below: usize,
}

#[derive(Debug, Clone, Copy)]
struct Slot {
    rank: Rank,
    /// The ticket's number; zero in a vacant slot.
    sequence: u64,
    place: Place,
    /// Whether another worker has it. Its ticket is still in the queue.
    given: bool,
    link: Link,
}

#[derive(Debug, Clone, Copy, PartialEq)]
enum Place {
    Resident { level: u32, chosen: bool },
    Stored,
}

/// What came of a ticket.
pub(super) enum Taken {
    /// The node's residual is on top of the path.
    Ready(Rank),
    /// Its inherited bound closed it.
    Closed(Ancestry),
    /// Another worker has it.
    Given,
    /// The search was interrupted, and the node stays open with this bound.
    Interrupted(u128),
}

#[derive(Debug, Default)]
pub(super) struct Open {
    /// The first `height` are the path; the rest lend their buffers.
    levels: Vec<Level>,
    height: usize,
    slots: Vec<Slot>,
    vacant: Vec<u32>,
    off_path: OffPath,
    /// Slots that another worker has.
    given: usize,
    tickets: u64,
    /// The last id that was handed out.
    last_id: u64,
    scratch: Fixing,
}

impl Open {
    /// Gives this worker ids that no other has. The calling thread's own search is worker 0.
    pub(super) fn number_as(&mut self, worker: u32) {
        self.last_id = u64::from(worker) << ID_BITS;
    }

    #[inline(always)]
    pub(super) fn new_id(&mut self) -> u64 {
        self.last_id += 1;
        self.last_id
    }

    /// The tickets that the queue should hold.
    pub(super) fn tickets(&self) -> usize {
        self.slots.len() - self.vacant.len()
    }

    pub(super) fn count(&self) -> usize {
        self.tickets() - self.given
    }

    /// The memory of the open nodes, with the queue's tickets.
    pub(super) fn bytes(&self) -> usize {
        self.slots.len() * (size_of::<Slot>() + size_of::<Node>()) + self.off_path.bytes()
    }

    /// The memory of the residuals on the path, and of those that only lend their buffers.
    pub(super) fn path_bytes(&self) -> usize {
        self.levels.iter().map(|level| level.residual.bytes()).sum()
    }

    pub(super) fn lowest_bound(&self) -> Option<u128> {
        let resident = self.levels[..self.height].iter().flat_map(|level| level.children).flatten();
        let slots = resident.map(|slot| &self.slots[slot as usize]).filter(|slot| !slot.given);
        slots.map(|slot| slot.rank.bound).chain(self.off_path.lowest_bound()).min()
    }

    #[inline(always)]
    pub(super) fn top(&mut self) -> &mut Level {
        &mut self.levels[self.height - 1]
    }

    /// Opens the two children of the top node: without its column, and with it.
    #[inline(always)]
    pub(super) fn branch(&mut self, [without, with]: [Rank; 2]) -> [Node; 2] {
        let level = self.height as u32 - 1;
        let without = self.issue(without, Place::Resident { level, chosen: false });
        let with = self.issue(with, Place::Resident { level, chosen: true });
        self.top().children = [Some(without.slot), Some(with.slot)];
        [without, with]
    }

    #[inline(always)]
    fn issue(&mut self, rank: Rank, place: Place) -> Node {
        self.tickets += 1;
        let entry =
            Slot { rank, sequence: self.tickets, place, given: false, link: Link::default() };
        let slot = match self.vacant.pop() {
            Some(slot) => {
                self.slots[slot as usize] = entry;
                slot
            }
            None => {
                self.slots.push(entry);
                self.slots.len() as u32 - 1
            }
        };
        Node { sequence: self.tickets, ancestry: rank.ancestry, slot }
    }

    /// Opens a node from elsewhere, whose run in the proof has just been started.
    pub(super) fn adopt(&mut self, detached: &DetachedNode, proof: &mut Recorder) -> Node {
        let node = self.issue(detached.rank, Place::Stored);
        let link = proof.new_link();
        proof.defer(link);
        self.slots[node.slot as usize].link = link;
        self.off_path.put(node.slot, &detached.fixing, detached.rank.bound);
        node
    }

    /// Redeems a ticket.
    #[inline(always)]
    pub(super) fn take(
        &mut self,
        node: Node,
        upper: u128,
        program: &Program<'_>,
        meter: &Meter,
        proof: &mut Recorder,
    ) -> Result<Taken, Error> {
        let slot = match self.slots.get(node.slot as usize) {
            Some(&slot) if slot.sequence == node.sequence => slot,
            _ => return Err(Error::faulty("NodeQueue", "it returned a node that is not open")),
        };
        self.slots[node.slot as usize].sequence = 0;
        self.vacant.push(node.slot);
        self.given -= usize::from(slot.given);
        match slot.place {
            Place::Stored if slot.given => return Ok(Taken::Given),
            Place::Stored => {
                self.unwind(0, program, proof);
                self.off_path.take(node.slot, slot.rank.bound, &mut self.scratch);
                proof.resume(slot.link);
            }
            Place::Resident { level, chosen } => {
                let level = level as usize;
                self.unwind(level + 1, program, proof);
                if !chosen && self.levels[level].children[1].is_some() {
                    self.put_aside(level, true, program, proof);
                }
                self.levels[level].children[usize::from(chosen)] = None;
                if slot.given {
                    proof.defer(slot.link);
                    return Ok(Taken::Given);
                }
            }
        }
        if slot.rank.bound >= upper {
            proof.push(Step::Bound);
            return Ok(Taken::Closed(slot.rank.ancestry));
        }
        let done = match slot.place {
            Place::Stored => self.rebuild(program, meter),
            Place::Resident { chosen, .. } => self.descend(Some(chosen), program, meter),
        };
        if !done {
            proof.push(Step::Open);
            return Ok(Taken::Interrupted(slot.rank.bound));
        }
        Ok(Taken::Ready(slot.rank))
    }

    /// Starts a new path from the root and `scratch`.
    fn rebuild(&mut self, program: &Program<'_>, meter: &Meter) -> bool {
        if self.levels.is_empty() {
            self.levels.push(Level::default());
        }
        self.height = 1;
        self.levels[0].lineage = Lineage { id: self.new_id(), ..Lineage::default() };
        program.derive(&mut self.levels[0].residual, &program.root, &self.scratch, meter)
    }

    /// Applies the top node's fixing, and its decision if there is one. The new residual takes the
    /// old one's place unless a child still needs that.
    #[inline(always)]
    pub(super) fn descend(
        &mut self,
        chosen: Option<bool>,
        program: &Program<'_>,
        meter: &Meter,
    ) -> bool {
        if self.levels.len() == self.height {
            self.levels.push(Level::default());
        }
        let id = self.new_id();
        let [parent, child] = &mut self.levels[self.height - 1..=self.height] else { return false };
        match chosen {
            Some(true) => parent.fixing.ones.push(parent.column),
            Some(false) => parent.dominated.iter().for_each(|&column| parent.fixing.drop(column)),
            None => {}
        }
        let done = program.derive(&mut child.residual, &parent.residual, &parent.fixing, meter);
        let mut lineage = Lineage { id, source: parent.lineage.id, ..parent.lineage };
        if parent.children[0].is_some() {
            parent.fixing.ones.pop();
            lineage.level += 1;
            (child.lineage, child.bytes_below) =
                (lineage, parent.bytes_below + parent.residual.bytes());
            self.height += 1;
        } else {
            std::mem::swap(&mut parent.residual, &mut child.residual);
            parent.lineage = lineage;
        }
        done
    }

    /// Stores every resident node if the path has grown too large.
    #[inline(always)]
    pub(super) fn limit_path(&mut self, program: &Program<'_>, proof: &mut Recorder) {
        if self.top().bytes_below > PATH_BYTES {
            self.unwind(0, program, proof);
        }
    }

    /// Cuts the path to `height`, storing the children of the nodes above, in the proof's order.
    #[inline(always)]
    pub(super) fn unwind(&mut self, height: usize, program: &Program<'_>, proof: &mut Recorder) {
        while self.height > height {
            self.height -= 1;
            if self.levels[self.height].children != [None; 2] {
                self.put_aside(self.height, true, program, proof);
                self.put_aside(self.height, false, program, proof);
            }
        }
    }

    fn put_aside(
        &mut self,
        level: usize,
        chosen: bool,
        program: &Program<'_>,
        proof: &mut Recorder,
    ) {
        let Some(index) = self.levels[level].children[usize::from(chosen)].take() else { return };
        let slot = &mut self.slots[index as usize];
        slot.place = Place::Stored;
        if slot.given {
            return proof.defer(slot.link);
        }
        slot.link = proof.new_link();
        proof.defer(slot.link);
        self.levels[level].child(chosen, program, &mut self.scratch);
        self.off_path.put(index, &self.scratch, slot.rank.bound);
    }

    /// Whether the two children of the last node are all that is open.
    pub(super) fn holds_only_twins(&self) -> bool {
        let ours = |slot: &Option<u32>| slot.is_some_and(|slot| !self.slots[slot as usize].given);
        self.count() == 2
            && self.levels[..self.height].last().is_some_and(|top| top.children.iter().all(ours))
    }

    /// Gives away a shallow node, which is likely to hold much work. Of twins, it is the one with
    /// the site.
    pub(super) fn give(
        &mut self,
        program: &Program<'_>,
        proof: &mut Recorder,
    ) -> Option<DetachedNode> {
        let ours =
            self.slots.iter().enumerate().filter(|(_, slot)| slot.sequence > 0 && !slot.given);
        let (index, _) = ours
            .take(DONORS)
            .min_by_key(|(_, slot)| (slot.rank.ancestry.depth, Reverse(slot.sequence)))?;
        match self.slots[index].place {
            Place::Stored => {
                self.off_path.take(index as u32, self.slots[index].rank.bound, &mut self.scratch)
            }
            Place::Resident { level, chosen } => {
                self.slots[index].link = proof.new_link();
                self.levels[level as usize].child(chosen, program, &mut self.scratch);
            }
        }
        let slot = &mut self.slots[index];
        slot.given = true;
        self.given += 1;
        Some(DetachedNode { fixing: self.scratch.clone(), rank: slot.rank, link: Some(slot.link) })
    }
}

impl Level {
    /// Writes a child's decisions in terms of the root's columns.
    fn child(&self, chosen: bool, program: &Program<'_>, fixing: &mut Fixing) {
        let site = |column| self.residual.site(column);
        fixing.free.clear();
        fixing.free.resize(program.root.blocks, 0);
        members(&self.fixing.free).for_each(|column| fixing.release(site(column)));
        fixing.ones.clone_from(&self.residual.chosen);
        fixing.ones.extend(self.fixing.ones.iter().map(|&column| site(column)));
        if chosen {
            fixing.ones.push(site(self.column));
        } else {
            self.dominated.iter().for_each(|&column| fixing.drop(site(column)));
        }
    }
}
