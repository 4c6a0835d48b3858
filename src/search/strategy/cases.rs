//! Branches on the [bridging sites](super::bridges), and splits the problem below.
//!
//! A *case* has none of some bridging sites, or at least one of them. The first case has none at all,
//! and so gives a good selection soon. The other is halved for as long as its LP does not close it.

use super::bridges::bridges;
use crate::certificate::proof::{Lemma, MAX_DEPTH, Proof};
use crate::search::driver::{Driver, Halt};
use crate::search::incumbent::Incumbent;
use crate::search::job::Strategies;
use crate::{Problem, StopReason};

/// The tree goes first, with this much work for each bridging site, and twice the root's cells.
const WORK_PER_BRIDGE: u64 = 1_000_000;

/// A case that has bridging sites left gets a tree of this many nodes before it is halved.
const TRIAL_NODES: u64 = 16;

/// After this many cases the strategy gives up.
const MOST_CASES: usize = 4000;

/// The depth of lemmas that is kept for the searches within a case.
const INNER_DEPTH: usize = 12;

struct Case<'c> {
    problem: &'c Problem,
    /// The bridging sites that are still open, rising.
    bridges: &'c [usize],
    /// Those of them of which the case has one, if it says so. They rise too.
    one_of: &'c [usize],
    /// How deep its proof lies within lemmas.
    depth: usize,
}

/// How far the cases have come.
struct Tally {
    left: usize,
    stop: Option<StopReason>,
}

/// No selection of a case costs less than `bound`.
#[derive(Clone)]
struct Bounded {
    bound: u128,
    proof: Option<Proof>,
}

impl Driver<'_> {
    pub(super) fn go_through_cases(&mut self) -> Result<(), Halt> {
        let program = self.explorer.program;
        let bridges = &bridges(program, &self.explorer.meter);
        if bridges.is_empty() {
            return Ok(());
        }
        if self.job.strategies.patient {
            let each = WORK_PER_BRIDGE + 2 * (program.root.rows * program.root.width) as u64;
            self.search_until(self.work() + each * bridges.len() as u64)?;
        }
        let mut tally = Tally { left: MOST_CASES, stop: None };
        let case = Case { problem: self.job.problem, bridges, one_of: &[], depth: 0 };
        let Bounded { bound, proof } = self.halve(&case, &mut tally)?;
        if bound > self.lower_bound() {
            self.job.floor.raise(bound, proof);
        }
        self.go_on(tally.stop)
    }

    /// Searches a case, and halves it if that does not settle it.
    fn settle(&mut self, case: &Case<'_>, tally: &mut Tally) -> Result<Bounded, Halt> {
        if tally.stop.is_some() || tally.left == 0 || self.job.is_content(self.best()) {
            return Ok(Bounded { bound: 0, proof: Some(Proof::default()) });
        }
        tally.left -= 1;
        let is_last = case.bridges.is_empty() || case.depth + INNER_DEPTH >= MAX_DEPTH;
        let strategies = match is_last {
            true => Strategies { cases: false, ..self.job.strategies },
            false => Strategies::NONE,
        };
        let start = Incumbent { selection: None, ..*self.best() };
        let mut side = self.side_search(case.problem, start, strategies);
        side.job.settings.gap_limit = self.job.settings.gap_limit;
        if !is_last {
            side.job.stop_at(self.explorer.nodes + TRIAL_NODES);
        }
        let (outcome, stop) = self.run_beside(side, |progress| (0, progress.selected))?;
        tally.stop = stop;
        let own = Bounded { bound: outcome.lower_bound(), proof: outcome.proof };
        if is_last || own.bound >= self.best().upper || stop.is_some() {
            return Ok(own);
        }
        let halved = self.halve(case, tally)?;
        Ok(if halved.bound > own.bound { halved } else { own })
    }

    /// Settles the case without some of its bridging sites, and then that with one of them.
    fn halve(&mut self, case: &Case<'_>, tally: &mut Tally) -> Result<Bounded, Halt> {
        let (sites, others) = match case.one_of {
            [] => (case.bridges, &[][..]),
            one_of => one_of.split_at(one_of.len().div_ceil(2)),
        };
        let mut rest = case.bridges.to_vec();
        rest.retain(|site| sites.binary_search(site).is_err());
        // A problem at the limit of rows cannot take the rule.
        let Ok(with) = case.problem.with_one_of(sites) else {
            return Ok(Bounded { bound: 0, proof: Some(Proof::default()) });
        };
        let problem = &case.problem.clone().exclude_all(sites.iter().copied())?;
        let without = Case { problem, bridges: &rest, one_of: others, depth: case.depth + 1 };
        let without = self.settle(&without, tally)?;
        let with = match sites {
            [_] => Case { problem: &with, bridges: &rest, one_of: &[], ..*case },
            _ => Case { problem: &with, one_of: sites, ..*case },
        };
        let with = self.settle(&with, tally)?;
        let proof = with.proof.zip(without.proof).map(|(mut proof, without)| {
            proof.lemmas.insert(0, (Lemma::OneOf(sites.to_vec()), without));
            proof
        });
        let proof = proof.filter(|proof| proof.bytes() <= self.job.settings.proof_budget);
        Ok(Bounded { bound: with.bound.min(without.bound), proof })
    }
}
