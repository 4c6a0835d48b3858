//! Records the proof as the search goes, within a budget.

use crate::certificate::step::Step;
use crate::certificate::tree::{Address, Link, Piece};

/// One worker's piece of the proof.
///
/// A depth-first search meets the nodes in the proof's own order. Where a search departs from it,
/// a [`Link`] stands for each subtree put aside, and is pointed at its steps once they are written.
#[derive(Debug)]
pub(super) struct Recorder {
    /// `None` when recording is off, or the budget was passed.
    piece: Option<Piece>,
    /// This piece's place in the tree.
    index: u32,
    budget: usize,
}

impl Recorder {
    pub(super) fn new(on: bool, index: u32, budget: usize) -> Self {
        Self { piece: on.then(Piece::default), index, budget }
    }

    #[inline(always)]
    pub(super) fn push(&mut self, step: Step<'_>) {
        if let Some(piece) = &mut self.piece {
            piece.push(step);
            if piece.size() > self.budget {
                self.piece = None;
            }
        }
    }

    pub(super) fn size(&self) -> Option<usize> {
        self.piece.as_ref().map(Piece::size)
    }

    pub(super) fn abandon(&mut self) {
        self.piece = None;
    }

    /// A link that leads nowhere yet: an open node.
    pub(super) fn new_link(&mut self) -> Link {
        Link { piece: self.index, index: self.piece.as_mut().map_or(0, Piece::new_link) }
    }

    /// Says that the next subtree is the one behind `link`, which must be this recorder's.
    pub(super) fn defer(&mut self, link: Link) {
        if let Some(piece) = &mut self.piece {
            piece.push_link(link.index);
        }
    }

    /// Ends the run of steps before, and starts the one that `link` leads to. If the link is
    /// another worker's, returns where it must be pointed.
    pub(super) fn resume(&mut self, link: Link) -> Option<(Link, Address)> {
        let piece = self.piece.as_mut()?;
        let address = Address { piece: self.index, offset: piece.start_run() };
        if link.piece == self.index {
            piece.point(link.index, address);
            return None;
        }
        Some((link, address))
    }

    pub(super) fn finish(self) -> Option<Piece> {
        self.piece
    }
}
