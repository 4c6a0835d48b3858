//! The one form to which caps, minimums, sums and needs are lowered.

/// The coefficients of the chosen sites add up to `least` or more. The numbers are whole, and no
/// sum of them leaves an `i128`.
///
/// Rows are ordered by their sites and then by `least`, which gives them their numbers in a
/// certificate whatever the order in which the rules were stated.
#[derive(Debug, Clone, PartialEq, Eq, PartialOrd, Ord)]
pub(crate) struct Row {
    /// Rising.
    sites: Vec<usize>,
    least: i128,
    /// One for each of `sites`, and none zero.
    coefficients: Vec<i128>,
}

impl Row {
    /// `terms` has distinct sites, rising.
    pub(crate) fn new(terms: impl IntoIterator<Item = (usize, i128)>, least: i128) -> Self {
        let (sites, coefficients): (Vec<_>, Vec<_>) =
            terms.into_iter().filter(|term| term.1 != 0).unzip();
        let lowest: i128 = coefficients.iter().map(|&value| value.min(0)).sum();
        let highest: i128 = coefficients.iter().map(|&value| value.max(0)).sum();
        // A bound beyond every sum says the same as one just beyond.
        Self { sites, least: least.clamp(lowest, highest + 1), coefficients }
    }

    /// At most `most` of the sites, which rise.
    pub(crate) fn at_most(most: usize, sites: impl IntoIterator<Item = usize>) -> Self {
        Self::new(sites.into_iter().map(|site| (site, -1)), -(most as i128))
    }

    /// At least `least` of the sites, which rise.
    pub(crate) fn at_least(least: usize, sites: impl IntoIterator<Item = usize>) -> Self {
        Self::new(sites.into_iter().map(|site| (site, 1)), least as i128)
    }

    pub(crate) fn sites(&self) -> &[usize] {
        &self.sites
    }

    pub(crate) fn least(&self) -> i128 {
        self.least
    }

    pub(crate) fn terms(&self) -> impl Iterator<Item = (usize, i128)> {
        self.sites.iter().copied().zip(self.coefficients.iter().copied())
    }

    pub(crate) fn coefficient(&self, site: usize) -> i128 {
        self.sites.binary_search(&site).map_or(0, |place| self.coefficients[place])
    }

    /// The sum of the coefficients' sizes.
    pub(crate) fn size(&self) -> u128 {
        self.coefficients.iter().map(|value| value.unsigned_abs()).sum()
    }

    /// The size of the largest coefficient, or 1 if there is none.
    pub(crate) fn largest(&self) -> u128 {
        self.coefficients.iter().map(|value| value.unsigned_abs()).max().unwrap_or(1)
    }

    /// `n`, if the row says "at most `n` of its sites".
    pub(crate) fn as_cap(&self) -> Option<usize> {
        let counts = self.coefficients.iter().all(|&value| value == -1);
        usize::try_from(-self.least).ok().filter(|_| counts)
    }

    /// `n`, if the row says "at least `n` of its sites".
    pub(crate) fn as_minimum(&self) -> Option<usize> {
        let counts = self.coefficients.iter().all(|&value| value == 1);
        usize::try_from(self.least).ok().filter(|_| counts)
    }
}
