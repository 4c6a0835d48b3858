//! Branching by the gains of earlier branchings. It uses the public interface alone.

use crate::branch::{BranchRule, Candidate};
use crate::tree::NodeEvent;
use crate::{Problem, Subproblem};

/// A gain counts as at least this, so that one side can decide where the other gains nothing.
const LEAST_GAIN: f64 = 1e-6;

/// Pseudo-cost branching: the site whose earlier branchings raised the bound most.
///
/// For each site and direction it keeps the [gain](NodeEvent::gain) so far, for each unit that the
/// site's value had to move. The rate of all sites counts as one unit more, so that a site with a
/// short history is taken to be much like the others. It picks the greatest product of the two
/// children's expected gains.
///
/// ```
/// use site_diversity::branch::PseudoCost;
/// use site_diversity::{BranchAndBound, OutageTable};
///
/// let table = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1]), ("C", [0.4, 0.4])])?;
/// let mut solver = BranchAndBound::paper().with_branch_rule(PseudoCost::new());
/// assert_eq!(solver.solve(&table.problem(0.95)?)?.selected_names(), ["A", "B"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, Default)]
pub struct PseudoCost {
    /// For each site: leaving it out, then choosing it.
    sites: Vec<[History; 2]>,
    overall: [History; 2],
}

/// Sums over the branchings in one direction.
#[derive(Debug, Clone, Copy, Default)]
struct History {
    gain: f64,
    distance: f64,
}

impl PseudoCost {
    /// The rule, which has learnt nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The gain expected for each unit that a site's value moves, up if `chosen` or else down.
    pub fn rate(&self, site: usize, chosen: bool) -> f64 {
        let side = usize::from(chosen);
        let History { gain, distance } = self.overall[side];
        let usual = if distance > 0.0 { gain / distance } else { 1.0 };
        let own = self.sites.get(site).map_or_else(History::default, |own| own[side]);
        (own.gain + usual) / (own.distance + 1.0)
    }
}

impl BranchRule for PseudoCost {
    fn choose(&mut self, _: &Subproblem<'_>, candidates: &[Candidate]) -> usize {
        let score = |candidate: &Candidate| {
            let down = self.rate(candidate.site(), false) * candidate.value();
            let up = self.rate(candidate.site(), true) * (1.0 - candidate.value());
            down.max(LEAST_GAIN) * up.max(LEAST_GAIN)
        };
        let scored = candidates.iter().map(|candidate| (score(candidate), candidate.site()));
        scored.max_by(|a, b| a.0.total_cmp(&b.0)).map_or(usize::MAX, |best| best.1)
    }

    fn learn(&mut self, event: &NodeEvent) {
        let (Some(decision), Some(gain)) = (event.decision(), event.gain()) else { return };
        let (site, side) = (decision.site(), usize::from(decision.is_chosen()));
        self.sites.resize(self.sites.len().max(site + 1), Default::default());
        for history in [&mut self.sites[site][side], &mut self.overall[side]] {
            history.gain += gain;
            history.distance += decision.distance();
        }
    }

    fn begin_solve(&mut self, _: &Problem) {
        *self = Self::new();
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self::new()))
    }
}
