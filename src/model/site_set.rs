//! A set of sites that grows in constant time, in any order, and is read as a sorted list.

use std::fmt;
use std::ops::Deref;
use std::sync::OnceLock;

#[derive(Clone, Default)]
pub(crate) struct SiteSet {
    /// One for each site, up to the last member.
    members: Vec<bool>,
    /// Made at the first reading after a change.
    sorted: OnceLock<Vec<usize>>,
}

impl SiteSet {
    pub(crate) fn has(&self, site: usize) -> bool {
        self.members.get(site) == Some(&true)
    }

    /// `site` must be a site of the problem.
    pub(crate) fn insert(&mut self, site: usize) {
        self.members.resize(self.members.len().max(site + 1), false);
        self.members[site] = true;
        self.sorted.take();
    }
}

impl Deref for SiteSet {
    type Target = [usize];

    #[inline]
    fn deref(&self) -> &[usize] {
        if self.members.is_empty() {
            return &[];
        }
        self.sorted.get_or_init(|| (0..self.members.len()).filter(|&site| self.has(site)).collect())
    }
}

impl Extend<usize> for SiteSet {
    fn extend<I: IntoIterator<Item = usize>>(&mut self, sites: I) {
        sites.into_iter().for_each(|site| self.insert(site));
    }
}

impl From<Vec<usize>> for SiteSet {
    fn from(sites: Vec<usize>) -> Self {
        let mut set = Self::default();
        set.extend(sites);
        set
    }
}

impl PartialEq for SiteSet {
    fn eq(&self, other: &Self) -> bool {
        self.members == other.members
    }
}

impl fmt::Debug for SiteSet {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        (**self).fmt(f)
    }
}
