//! The questions that the checker asks of a condition.

use crate::certificate::node::Node;

/// A covering row at a node. Each selection in the node that meets the condition has free sites
/// whose gains add up to the need or more. The need is at most `2^52`.
pub(crate) struct NodeRow<'a> {
    pub(crate) need: u64,
    /// Every site's gain, not yet clipped to the need.
    pub(crate) gains: &'a [u64],
    /// A multiplier is for `2^places` of these units.
    pub(crate) places: u32,
}

/// The checker's own reading of one kind of condition. Its rows are numbered from 0.
pub(crate) trait Twin {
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
        Err("only a record's selections can be enumerated".into())
    }

    /// Hears that the list of chosen sites was cut back to `length`.
    fn forget_after(&mut self, _length: usize) {}
}
