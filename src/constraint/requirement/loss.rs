//! A requirement after the loss of some of the chosen sites.
//!
//! If some sites of a selection meet a goal by themselves, a loss that makes it miss the goal holds
//! one of those. So the search for such a loss tries only them, strongest first.

use super::Subject;
use crate::Problem;
use crate::model::{Fraction, Goal};

/// A selection without some of its sites.
pub(super) fn without(selection: &[usize], lost: &[usize]) -> Vec<usize> {
    selection.iter().copied().filter(|site| !lost.contains(site)).collect()
}

impl Problem {
    /// Whether a sorted selection meets a row, exactly, whichever sites it loses.
    #[inline]
    pub(crate) fn meets(&self, selection: &[usize], row: usize) -> bool {
        match self.link().losses {
            0 => self.judge(selection, row, self.goals.get(row)).1,
            _ => self.fatal_loss(selection, row).is_none(),
        }
    }

    /// Sites whose loss the selection must survive, but without which it misses the row.
    pub(crate) fn fatal_loss(&self, selection: &[usize], row: usize) -> Option<Vec<usize>> {
        self.find_loss(selection, row, &|left| !self.judge(left, row, self.goals.get(row)).1)
    }

    /// The sites whose loss leaves the highest outage in a row, by rising index.
    pub(crate) fn worst_loss(&self, selection: &[usize], row: usize) -> Vec<usize> {
        if self.link().losses == 0 {
            return Vec::new();
        }
        let mut worst = self.strongest_first(selection, row);
        worst.truncate(self.link().losses);
        loop {
            let outage = self.outage(&without(selection, &worst), row);
            match self.find_loss(selection, row, &|left| self.outage(left, row) > outage) {
                Some(worse) => worst = worse,
                None => break,
            }
        }
        worst.sort_unstable();
        worst
    }

    /// The outage in a row (or the row's sum) after the worst loss, and whether the row is met.
    #[inline]
    pub(crate) fn assess(&self, selection: &[usize], row: usize) -> (f64, bool) {
        let after =
            |lost: &[usize]| self.judge(&without(selection, lost), row, self.goals.get(row));
        if self.link().losses == 0 {
            return self.judge(selection, row, self.goals.get(row));
        }
        // Rounding can hide that another loss is the worst, by a hair.
        match after(&self.worst_loss(selection, row)) {
            (figure, true) => {
                self.fatal_loss(selection, row).map_or((figure, true), |lost| after(&lost))
            }
            missed => missed,
        }
    }

    /// The same outage exactly; `None` for a covering program.
    pub(crate) fn exact_outage(&self, selection: &[usize], row: usize) -> Option<Fraction> {
        let mut lost = self.worst_loss(selection, row);
        loop {
            let outage = self.exact(&without(selection, &lost), row)?;
            if self.link().losses == 0 {
                return Some(outage);
            }
            let so_far = Goal::new(crate::Decimal::ZERO, outage, false);
            match self.find_loss(selection, row, &|left| !self.judge(left, row, Some(&so_far)).1) {
                Some(worse) => lost = worse,
                None => return Some(so_far.allowed),
            }
        }
    }

    /// Whether the strongest sites are always the worst to lose.
    pub(super) fn has_ranked_losses(&self, row: usize) -> bool {
        match self.subject(row) {
            Subject::Sum(_) => true,
            Subject::Chance(chances) => {
                chances.periods.len() == 1 && self.link().capacities.is_none()
            }
            Subject::Samples(_) | Subject::Runs(_) | Subject::Backlog(_) => false,
        }
    }

    /// The sites of a selection that count in a row. None comes after a site that it outdoes.
    pub(super) fn strongest_first(&self, selection: &[usize], row: usize) -> Vec<usize> {
        let (mut sites, link) = (self.requirements[row].view.among(selection), self.link());
        let by_strength = |sites: &mut Vec<usize>, strength: &dyn Fn(usize) -> f64| {
            sites.sort_by_cached_key(|&site| {
                std::cmp::Reverse((strength(site) * link.carries(site) as f64).to_bits())
            });
        };
        let clear_share = |samples: &crate::model::Samples, site: usize| {
            samples
                .blocks()
                .map(|block| block.weigh(block.used & !block.blocked[site]))
                .sum::<u64>() as f64
        };
        match self.subject(row) {
            Subject::Sum(sum) => sites.sort_by_key(|&site| std::cmp::Reverse(sum.gain(site))),
            Subject::Chance(chances) if self.has_ranked_losses(row) => {
                sites.sort_by_key(|&site| chances.cell(site, chances.periods[0].0));
            }
            Subject::Chance(chances) => by_strength(&mut sites, &|site| {
                chances.mean(|place| 1.0 - chances.nearest(site, chances.periods[place].0))
            }),
            Subject::Samples(counted) => {
                by_strength(&mut sites, &|site| clear_share(counted.samples, site))
            }
            Subject::Backlog(backlog) => {
                by_strength(&mut sites, &|site| backlog.timeline.contacts[site].len() as f64);
            }
            Subject::Runs(windows) => {
                by_strength(&mut sites, &|site| clear_share(&windows.runs.samples, site))
            }
        }
        sites
    }

    /// A loss that the selection must survive and that leaves sites that are `too_few`, which must
    /// hold of every subset of sites of which it holds.
    fn find_loss(
        &self,
        selection: &[usize],
        row: usize,
        too_few: &dyn Fn(&[usize]) -> bool,
    ) -> Option<Vec<usize>> {
        let too_few = |sites: &[usize]| {
            let mut sorted = sites.to_vec();
            sorted.sort_unstable();
            too_few(&sorted)
        };
        if self.link().losses == 0 {
            return too_few(selection).then(Vec::new);
        }
        let (mut sites, losses) = (self.strongest_first(selection, row), self.link().losses);
        if self.has_ranked_losses(row) || losses >= sites.len() {
            let left = sites.split_off(losses.min(sites.len()));
            return too_few(&left).then_some(sites);
        }
        // It is no worse to lose a site than a stronger one that could replace it.
        let is_needless = |place: usize| {
            let outdoing =
                sites[..place].iter().filter(|&&other| self.may_replace(row, other, sites[place]));
            outdoing.take(losses).count() == losses
        };
        let spared: Vec<_> = (0..sites.len()).map(is_needless).collect();
        let mut lost = Vec::new();
        let search = LossSearch { sites: &sites, spared: &spared, losses, too_few: &too_few };
        search.extend(&mut lost, 0).then_some(lost)
    }
}

struct LossSearch<'a> {
    /// Strongest first.
    sites: &'a [usize],
    spared: &'a [bool],
    losses: usize,
    too_few: &'a dyn Fn(&[usize]) -> bool,
}

impl LossSearch<'_> {
    /// Whether `lost` can be extended, by sites from place `first` on, to leave too few. If so, it is.
    fn extend(&self, lost: &mut Vec<usize>, first: usize) -> bool {
        let left = |end: usize| without(&self.sites[..end], lost);
        let (all, is_full) = (self.sites.len(), lost.len() == self.losses);
        // A long list is tried by its first few sites, which are quicker to test and leave fewer losses.
        let mut ends =
            (4..).map(|power| 1usize << power).take_while(|&end| 2 * end <= all).chain([all]);
        let Some(enough) = ends.find(|&end| !(self.too_few)(&left(end))) else { return true };
        for place in (first..enough).filter(|&place| !is_full && !self.spared[place]) {
            lost.push(self.sites[place]);
            if self.extend(lost, place + 1) {
                return true;
            }
            lost.pop();
        }
        false
    }
}
