//! Proves how many sites any selection needs, where the costs are nearly equal.
//!
//! There the LP buys 7.6 sites when every selection has 8, and the tree closes that gap leaf by
//! leaf. With each site costing 1, the same bound rounds up at once. So the problem is solved that
//! way first, and then again with its own costs and the rule that so many sites are chosen.

use crate::certificate::proof::{Lemma, Proof};
use crate::search::driver::{Driver, Halt};
use crate::search::find::search_by_default;
use crate::search::incumbent::Incumbent;
use crate::search::job::{Job, Strategies};
use crate::{Problem, Progress};

impl Driver<'_> {
    pub(super) fn fewest(&mut self) -> Result<(), Halt> {
        let problem = self.job.problem;
        if !count_decides(problem, self.best()) {
            return Ok(());
        }
        let strategies = Strategies { split: false, fewest: false, ..self.job.strategies };
        let unpriced = problem.unpriced();
        let most = problem.rules.max_sites.map_or(u128::MAX, |most| most as u128);
        let start = Incumbent::new(&unpriced, self.best().selection.clone(), most);
        let side = self.side_search(&unpriced, start, strategies);

        // Whenever the count rises, the root with that count says what it means in costs.
        let (level, best, mut settings) =
            (self.job.level, self.best().clone(), side.job.settings.clone());
        settings.node_limit = Some(1);
        let (mut count, mut at_root) = (0, (0, None));
        let (outcome, stop) = self.run_beside(side, |progress: &Progress<'_>| {
            if progress.bound > count && progress.bound < progress.cost && progress.bound > 0 {
                count = progress.bound;
                let root = problem.with_fewest(count as usize).and_then(|problem| {
                    let job = Job::new(&problem, settings.clone(), level);
                    search_by_default(Job { strategies: Strategies::NONE, ..job }, best.clone())
                });
                if let Some(root) = root.ok().filter(|root| root.lower_bound() > at_root.0) {
                    at_root = (root.lower_bound(), root.proof.map(|proof| (count, proof)));
                }
            }
            (at_root.0, progress.selected)
        })?;

        let (count, lemma) = (outcome.lower_bound(), outcome.proof);
        let with_lemma = |count: u128, mut proof: Proof, lemma: Option<Proof>| {
            proof.lemmas.insert(0, (Lemma::Fewest(count as usize), lemma?));
            Some(proof)
        };
        let proof = at_root.1.and_then(|(count, proof)| with_lemma(count, proof, lemma.clone()));
        self.job.floor.raise(at_root.0, proof);
        self.go_on(stop)?;

        // A problem at the limit of rows cannot take the rule.
        let Ok(counted) = problem.with_fewest(count as usize) else { return Ok(()) };
        let side = self.side_search(&counted, self.best().clone(), strategies);
        let (outcome, stop) =
            self.run_beside(side, |progress| (progress.bound, progress.selected))?;
        let bound = outcome.lower_bound();
        self.job
            .floor
            .raise(bound, outcome.proof.and_then(|proof| with_lemma(count, proof, lemma)));
        self.go_on(stop)
    }
}

/// Whether most selections with one site fewer than the incumbent would be cheaper. The search must
/// then rule those out in any case, so that solving for the count is little extra work. The same
/// holds while no selection is known within a cap on all sites.
fn count_decides(problem: &Problem, best: &Incumbent) -> bool {
    let units = &problem.sites().units;
    let is_open = |&site: &usize| !problem.required.has(site);
    let mut costs: Vec<_> =
        problem.allowed_sites().into_iter().filter(is_open).map(|site| units[site]).collect();
    if costs.iter().all(|&cost| cost == 1) {
        return false;
    }
    let Some(selection) = &best.selection else { return problem.rules.max_sites.is_some() };
    let rank = costs.len() * 3 / 4;
    let dear = *costs.select_nth_unstable(rank).1;
    let chosen = (selection.len() - problem.required().len()) as u128;
    let spent = best.upper - problem.sites().total(problem.required());
    dear > 0 && chosen.saturating_sub(1).saturating_mul(dear) < spent
}
