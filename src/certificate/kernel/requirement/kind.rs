//! The questions that the checker asks of a condition.

use crate::certificate::kernel::node::Node;

/// A covering row at a node. Each selection in the node that meets the condition has free sites
/// whose gains add up to the need or more. The need is at most `2^52`.
pub(crate) struct NodeRow<'a> {
    pub(crate) need: u64,
    /// Each free site's gain, by its index in the problem, not yet clipped to the need.
    pub(crate) gains: &'a [u64],
    /// A multiplier is for `2^places` of these units.
    pub(crate) places: u32,
}

/// The checker's own reading of a condition with covering rows, which are numbered from 0.
pub(crate) trait Covering {
    fn rows(&self) -> usize;

    /// Whether distinct sites, by rising index, meet a row exactly. More sites meet it no less.
    fn meets(&self, sites: &[usize], row: usize) -> bool;

    /// Whether a selection that meets the condition still does with `better` in place of `worse`.
    fn may_replace(&self, better: usize, worse: usize) -> bool;

    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_>;

    /// Whether the chosen and free sites together miss a row.
    fn is_out_of_reach(&mut self, row: usize, node: &Node<'_>) -> bool {
        let NodeRow { need, gains, .. } = self.row(row, node);
        let reach: u128 = node.free().iter().map(|&site| u128::from(gains[site])).sum();
        reach < need.into() || !self.meets(&node.possible(), row)
    }

    /// Confirms that no free sites of cost `room` or less complete the node, by trying them.
    fn enumerate(&mut self, _: &Node<'_>, _room: u128) -> Result<(), String> {
        Err("only a record's selections with one clear site can be enumerated".into())
    }

    /// The free sites that no completion of cost `room` or less holds, by what they leave for
    /// others in a row; `None` if there is no such completion. To name none is always right.
    fn useless(&mut self, _row: usize, _: &Node<'_>, _room: u128) -> Option<Vec<usize>> {
        Some(Vec::new())
    }

    /// Hears that the list of chosen sites was cut back to `length`.
    fn forget_after(&mut self, _length: usize) {}
}
