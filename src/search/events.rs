//! The nodes' events on their way to the observer.

use crate::node::NodeEvent;

/// Keeps the first so many events. A parent's comes before its children's, so they form a tree.
#[derive(Debug, Default)]
pub(super) struct EventLog {
    /// Those not yet passed on.
    pub(super) pending: Vec<NodeEvent>,
    /// How many more it takes.
    room: u64,
}

impl EventLog {
    pub(super) fn new(room: u64) -> Self {
        Self { pending: Vec::new(), room }
    }

    pub(super) fn is_on(&self) -> bool {
        self.room > 0
    }

    /// An empty log for a search that reports to this one.
    pub(super) fn feeder(&self) -> Self {
        Self::new(self.room)
    }

    #[inline(always)]
    pub(super) fn push(&mut self, event: &NodeEvent) {
        if self.is_on() {
            self.room -= 1;
            self.pending.push(*event);
        }
    }

    pub(super) fn take_from(&mut self, events: &mut Vec<NodeEvent>) {
        events.drain(..).for_each(|event| self.push(&event));
    }
}
