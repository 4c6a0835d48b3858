//! A selection's outage in one row, ready to be tried with one more site, in floating point.

use fearless_simd::Level;

use super::Subject;
use super::backlog::Gains;
use super::chance::{Chances, add_site, outage_with};
use super::loss::without;
use super::shortfall::{Counted, Shortfalls};
use crate::Problem;

/// With losses, only so many of the worst are followed as one site after another is lost.
const FOLLOWED: usize = 12;

/// For heuristics. Where the selection must survive losses, its figures may be a little too good.
pub(crate) struct Partial<'a> {
    /// What each of the worst losses leaves, worst first.
    cases: Vec<Case<'a>>,
    /// The outage if the added site is itself among those lost.
    if_lost: f64,
}

struct Case<'a> {
    outage: f64,
    lost: Vec<usize>,
    state: State<'a>,
}

enum State<'a> {
    /// A distribution for each period.
    Chance(Chances<'a>, Vec<Vec<f64>>),
    /// The blocks with a sample that a site could save.
    Samples(Counted<'a>, Vec<(usize, Shortfalls)>),
    /// By how much each site lowers the outage.
    Savings(Vec<f64>),
    /// Nothing is prepared.
    Sites(&'a Problem, usize, Vec<usize>),
}

impl<'a> Partial<'a> {
    pub(crate) fn new(problem: &'a Problem, row: usize, selection: &[usize]) -> Self {
        let (mut cases, mut if_lost) =
            (vec![Case::new(problem, row, selection, Vec::new())], f64::MIN);
        let losses = problem.link().losses;
        let sites = if losses > 0 { problem.strongest_first(selection, row) } else { Vec::new() };
        let tried = if problem.has_ranked_losses(row) { 1 } else { usize::MAX };
        for _ in 0..losses.min(sites.len() + 1) {
            if_lost = cases[0].outage;
            let mut losses = Vec::new();
            for Case { lost, .. } in &cases {
                for &site in sites.iter().filter(|site| !lost.contains(site)).take(tried) {
                    let mut lost = [lost, &[site][..]].concat();
                    lost.sort_unstable();
                    losses.push(lost);
                }
            }
            losses.sort_unstable();
            losses.dedup();
            if !losses.is_empty() {
                cases = losses
                    .into_iter()
                    .map(|lost| Case::new(problem, row, selection, lost))
                    .collect();
                cases.sort_by(|a, b| b.outage.total_cmp(&a.outage));
                cases.truncate(FOLLOWED);
            }
        }
        Self { cases, if_lost }
    }

    pub(crate) fn outage(&self) -> f64 {
        self.cases[0].outage
    }

    /// About the work of making it for so many sites, and of trying so many more.
    pub(crate) fn work(&self, sites: usize, tries: usize) -> usize {
        let made = if self.cases[0].lost.is_empty() {
            1
        } else {
            1 + self.cases.len() * self.cases[0].lost.len()
        };
        let (to_make, to_try) = match &self.cases[0].state {
            State::Chance(chances, each) => {
                (each.len() * (sites * (chances.link.levels.len() + 2) + 30), 3 * each.len())
            }
            State::Samples(counted, blocks) => {
                (counted.samples.blocks().len() * (2 * sites + 20), 2 * blocks.len())
            }
            State::Savings(shares) => (200 * (sites + shares.len()), 1),
            State::Sites(..) => (1000 * sites, 1000 * sites),
        };
        made * (to_make + 100) + tries * to_try
    }

    /// The loss that leaves that outage.
    pub(super) fn worst_loss(&self) -> &[usize] {
        &self.cases[0].lost
    }

    /// The outage with a site that is not in the selection.
    #[inline]
    pub(crate) fn outage_with(&self, site: usize) -> f64 {
        let mut worst = self.if_lost;
        for case in &self.cases {
            if case.outage > worst {
                worst = worst.max(case.outage_with(site));
            }
        }
        worst
    }
}

impl<'a> Case<'a> {
    fn new(problem: &'a Problem, row: usize, selection: &[usize], lost: Vec<usize>) -> Self {
        let (sites, link) = (without(selection, &lost), problem.link());
        let (outage, state) = match problem.subject(row) {
            Subject::Chance(chances) => {
                let each: Vec<_> = chances
                    .periods
                    .iter()
                    .map(|period| chances.distribution(&sites, period.0))
                    .collect();
                (
                    chances.mean(|place| each[place][link.levels.len() - 1]),
                    State::Chance(chances, each),
                )
            }
            Subject::Samples(counted) => {
                let (sites, mut shortfalls) = (counted.view.among(&sites), Shortfalls::new(link));
                let (mut down, mut blocks) = (0, Vec::new());
                let most = if link.capacities.is_some() { link.demand } else { 1 };
                for (index, block) in counted.samples.blocks().enumerate() {
                    down += block.weigh(shortfalls.count(link, block, &sites));
                    blocks.extend(
                        (shortfalls.saved_by(most) != 0).then(|| (index, shortfalls.clone())),
                    );
                }
                (down as f64 / counted.samples.total() as f64, State::Samples(counted, blocks))
            }
            Subject::Backlog(backlog) => {
                let saved = Gains::new(backlog, &sites, Level::new()).saved.into_iter();
                let shares = saved.map(|saved| saved as f64 / backlog.counted.max(1) as f64);
                (problem.outage(&sites, row), State::Savings(shares.collect()))
            }
            Subject::Sum(_) | Subject::Runs(_) => {
                let mut sites = sites;
                sites.sort_unstable();
                (problem.outage(&sites, row), State::Sites(problem, row, sites))
            }
        };
        Self { outage, lost, state }
    }

    #[inline]
    fn outage_with(&self, site: usize) -> f64 {
        match &self.state {
            State::Chance(chances, each) => chances.mean(|place| {
                let outage = chances.nearest(site, chances.periods[place].0);
                outage_with(chances.link, &each[place], outage, chances.link.carries(site))
            }),
            State::Samples(counted, _) if !counted.view.has(site) => self.outage,
            State::Samples(Counted { samples, link, .. }, blocks) => {
                let saved = |(index, shortfalls): &(usize, Shortfalls)| {
                    let block = samples.block(*index);
                    block.weigh(shortfalls.saved_by(link.carries(site)) & !block.blocked[site])
                };
                let (saved, total) =
                    (blocks.iter().map(saved).sum::<u64>(), samples.total() as f64);
                ((self.outage * total).round() - saved as f64) / total
            }
            State::Savings(shares) => (self.outage - shares[site]).max(0.0),
            State::Sites(problem, row, sites) => {
                let mut sites = sites.clone();
                sites.insert(sites.partition_point(|&other| other < site), site);
                problem.outage(&sites, *row)
            }
        }
    }
}

impl Problem {
    /// The outage in a row of a record if its sites were independent, each as often blocked as there.
    /// `None` if the capacities have too many sums for that.
    pub(crate) fn outage_if_independent(&self, selection: &[usize], row: usize) -> Option<f64> {
        let Subject::Samples(Counted { samples, view, link }) = self.subject(row) else {
            return None;
        };
        let (sites, total) = (view.among(selection), samples.total() as f64);
        let link = link.among(&sites)?;
        let mut at_most = vec![1.0; link.levels.len()];
        for site in sites {
            let blocked: u64 = samples.blocks().map(|block| block.weigh(block.blocked[site])).sum();
            add_site(&link, &mut at_most, blocked as f64 / total, link.carries(site));
        }
        at_most.last().map(|outage| outage.min(1.0))
    }

    /// For each 64 samples of a row of a record, those in which the link is down with no site lost.
    pub(crate) fn down_samples(&self, selection: &[usize], row: usize) -> Vec<u64> {
        match self.subject(row) {
            Subject::Samples(counted) => counted.down(selection).map(|block| block.1).collect(),
            Subject::Sum(_) | Subject::Chance(_) | Subject::Runs(_) | Subject::Backlog(_) => {
                Vec::new()
            }
        }
    }
}
