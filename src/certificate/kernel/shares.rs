//! The rows of a table or a covering program, as shares of their demands, rounded up.

/// Binary places of a share.
pub(crate) const PLACES: u32 = 52;

/// The share of a site that meets a row alone.
pub(crate) const WHOLE: u64 = 1 << PLACES;

/// Every selection that meets a row has shares that add up to its demand or more.
#[derive(Debug)]
pub(crate) struct Shares {
    /// [`WHOLE`], or zero if the row asks for nothing.
    pub(crate) demand: u64,
    /// One for each site, at most `demand`.
    pub(crate) shares: Vec<u64>,
}

impl Shares {
    /// What remains of the demand after `sites`.
    pub(crate) fn need(&self, sites: &[usize]) -> u64 {
        sites.iter().fold(self.demand, |need, &site| need.saturating_sub(self.shares[site]))
    }
}
