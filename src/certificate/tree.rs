//! The steps of a proof, packed in memory. The packing is private: the file format is in `text`.

use super::step::{CutKind, Reason, Step};

const MULTIPLIERS_32: u8 = 0;
const MULTIPLIERS_64: u8 = 1;
const BRANCH: u8 = 2;
const BRANCH_DOMINATING: u8 = 3;
const BOUND: u8 = 4;
const OUT_OF_REACH: u8 = 5;
const EXACT_TEST: u8 = 6;
const ENUMERATED: u8 = 7;
const OPEN: u8 = 8;
const LINK: u8 = 9;
const RETURN: u8 = 10;
const CUT: u8 = 11;
const ROOM: u8 = 12;
const REFUSED: u8 = 13;

/// Steps, packed.
///
/// A search that does not go depth first, or goes on several threads, meets the nodes out of
/// order. So each worker writes a piece, in which a link may stand for a subtree that is written
/// elsewhere. [`Steps`] follows the links, and nothing is ever copied into order.
#[derive(Debug, Clone, Default)]
pub(crate) struct Tree {
    /// The root is at the start of the first.
    pieces: Vec<Piece>,
}

#[derive(Debug, Clone, Default)]
pub(crate) struct Piece {
    bytes: Vec<u8>,
    /// Where each link leads. One that leads nowhere is an `Open` leaf.
    links: Vec<Option<Address>>,
}

#[derive(Debug, Clone, Copy, Default)]
pub(crate) struct Link {
    pub(crate) piece: u32,
    pub(crate) index: u32,
}

#[derive(Debug, Clone, Copy)]
pub(crate) struct Address {
    pub(crate) piece: u32,
    pub(crate) offset: usize,
}

impl Tree {
    pub(crate) fn from_pieces(pieces: Vec<Piece>) -> Self {
        Self { pieces }
    }

    #[cfg(any(feature = "io", feature = "serde"))]
    pub(crate) fn push(&mut self, step: Step<'_>) {
        self.pieces.resize_with(1, Piece::default);
        self.pieces[0].push(step);
    }

    pub(crate) fn bytes(&self) -> usize {
        self.pieces.iter().map(Piece::size).sum()
    }

    pub(crate) fn is_empty(&self) -> bool {
        self.steps().next().is_none()
    }

    pub(crate) fn steps(&self) -> Steps<'_> {
        let rest = self.pieces.first().map_or(&[][..], |piece| &piece.bytes);
        let (callers, multipliers, sites, reason) = Default::default();
        Steps { pieces: &self.pieces, piece: 0, rest, callers, multipliers, sites, reason }
    }
}

impl PartialEq for Tree {
    fn eq(&self, other: &Self) -> bool {
        let (mut ours, mut theirs) = (self.steps(), other.steps());
        loop {
            match (ours.next(), theirs.next()) {
                (None, None) => return true,
                (one, another) if one != another => return false,
                _ => {}
            }
        }
    }
}

impl Eq for Tree {}

impl Piece {
    #[inline(always)]
    pub(crate) fn push(&mut self, step: Step<'_>) {
        match step {
            Step::Multipliers(entries) => self.push_multipliers(entries),
            Step::Branch { site, dominated: [] } => self.push_number(BRANCH, site),
            Step::Branch { site, dominated } => {
                self.push_number(BRANCH_DOMINATING, site);
                self.push_sites(dominated);
            }
            Step::Cut { slot, reason } => self.push_cut(slot, reason),
            Step::Refused(condition) => self.push_number(REFUSED, condition),
            Step::Room(row) => self.push_number(ROOM, row),
            Step::Bound => self.bytes.push(BOUND),
            Step::OutOfReach(row) => self.push_number(OUT_OF_REACH, row),
            Step::ExactTest(row) => self.push_number(EXACT_TEST, row),
            Step::Enumerated => self.bytes.push(ENUMERATED),
            Step::Open => self.bytes.push(OPEN),
        }
    }

    #[inline(always)]
    pub(crate) fn size(&self) -> usize {
        self.bytes.len() + size_of_val(&self.links[..])
    }

    pub(crate) fn new_link(&mut self) -> u32 {
        self.links.push(None);
        self.links.len() as u32 - 1
    }

    pub(crate) fn push_link(&mut self, link: u32) {
        self.push_number(LINK, link);
    }

    pub(crate) fn point(&mut self, link: u32, address: Address) {
        self.links[link as usize] = Some(address);
    }

    /// Ends the subtree written last, and returns the offset of the next.
    pub(crate) fn start_run(&mut self) -> usize {
        self.bytes.push(RETURN);
        self.bytes.len()
    }

    #[inline(always)]
    fn push_number(&mut self, code: u8, number: u32) {
        let [a, b, c, d] = number.to_le_bytes();
        self.bytes.extend_from_slice(&[code, a, b, c, d]);
    }

    fn push_cut(&mut self, slot: u32, reason: &Reason) {
        self.push_number(CUT, slot);
        self.push_number(reason.kind as u8, reason.of);
        self.bytes.extend(reason.floor.to_le_bytes());
        reason.lists().into_iter().for_each(|list| self.push_sites(list));
    }

    fn push_sites(&mut self, sites: &[u32]) {
        self.bytes.extend((sites.len() as u32).to_le_bytes());
        self.bytes.extend(sites.iter().flat_map(|site| site.to_le_bytes()));
    }

    /// The count, then each row (two bytes, given the limit on periods) with the upper half of
    /// its multiplier, or with all of it if any lower half is in use.
    fn push_multipliers(&mut self, entries: &[(u32, u64)]) {
        let narrow = entries.iter().all(|&(_, bits)| bits as u32 == 0);
        let [low, high] = (entries.len() as u16).to_le_bytes();
        self.bytes.extend_from_slice(&[
            if narrow { MULTIPLIERS_32 } else { MULTIPLIERS_64 },
            low,
            high,
        ]);
        for &(row, bits) in entries {
            let ([a, b], [c, d, e, f]) =
                ((row as u16).to_le_bytes(), ((bits >> 32) as u32).to_le_bytes());
            self.bytes.extend_from_slice(&[a, b, c, d, e, f]);
            if !narrow {
                self.bytes.extend_from_slice(&(bits as u32).to_le_bytes());
            }
        }
    }
}

/// Reads a [`Tree`] step by step.
#[derive(Debug)]
pub(crate) struct Steps<'a> {
    pieces: &'a [Piece],
    piece: usize,
    rest: &'a [u8],
    /// Where to go on after each link that is being followed.
    callers: Vec<(usize, &'a [u8])>,
    multipliers: Vec<(u32, u64)>,
    sites: Vec<u32>,
    reason: Reason,
}

impl Steps<'_> {
    pub(crate) fn next(&mut self) -> Option<Step<'_>> {
        let code = loop {
            match self.take() {
                None | Some([RETURN]) => {
                    self.rest = &[];
                    (self.piece, self.rest) = self.callers.pop()?;
                }
                Some([LINK]) => {
                    let link = self.number()? as usize;
                    let Some(to) = self.pieces[self.piece].links[link] else { break OPEN };
                    self.callers.push((self.piece, self.rest));
                    self.piece = to.piece as usize;
                    self.rest = &self.pieces[self.piece].bytes[to.offset..];
                }
                Some([code]) => break code,
            }
        };
        Some(match code {
            MULTIPLIERS_32 | MULTIPLIERS_64 => {
                self.multipliers.clear();
                for _ in 0..u16::from_le_bytes(self.take()?) {
                    let row = u16::from_le_bytes(self.take()?);
                    let upper = self.number()?;
                    let lower = if code == MULTIPLIERS_64 { self.number()? } else { 0 };
                    self.multipliers.push((row.into(), u64::from(upper) << 32 | u64::from(lower)));
                }
                Step::Multipliers(&self.multipliers)
            }
            BRANCH => Step::Branch { site: self.number()?, dominated: &[] },
            BRANCH_DOMINATING => Step::Branch { site: self.number()?, dominated: self.sites()? },
            CUT => Step::Cut { slot: self.number()?, reason: self.reason()? },
            REFUSED => Step::Refused(self.number()?),
            ROOM => Step::Room(self.number()?),
            BOUND => Step::Bound,
            OUT_OF_REACH => Step::OutOfReach(self.number()?),
            EXACT_TEST => Step::ExactTest(self.number()?),
            ENUMERATED => Step::Enumerated,
            _ => Step::Open,
        })
    }

    fn reason(&mut self) -> Option<&Reason> {
        let ([kind], mut reason) = (self.take()?, std::mem::take(&mut self.reason));
        (reason.kind, reason.of) = (CutKind::ALL[usize::from(kind)].0, self.number()?);
        reason.floor = self.number()?;
        for list in reason.lists_mut() {
            self.sites()?.clone_into(list);
        }
        self.reason = reason;
        Some(&self.reason)
    }

    fn sites(&mut self) -> Option<&[u32]> {
        self.sites.clear();
        for _ in 0..self.number()? {
            let site = self.number()?;
            self.sites.push(site);
        }
        Some(&self.sites)
    }

    fn take<const N: usize>(&mut self) -> Option<[u8; N]> {
        let (first, rest) = self.rest.split_first_chunk()?;
        self.rest = rest;
        Some(*first)
    }

    fn number(&mut self) -> Option<u32> {
        self.take().map(u32::from_le_bytes)
    }
}
