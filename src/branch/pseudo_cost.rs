//! Branching by the gains of earlier branchings. It uses the public interface alone.

use crate::branch::{BranchRule, Candidate};
use crate::tree::NodeEvent;
use crate::{Problem, Subproblem};

/// A gain counts as at least this, so that one side can decide where the other gains nothing.
const LEAST_GAIN: f64 = 1e-6;

/// Pseudo-cost branching: the site whose earlier branchings raised the bound most.
///
/// For each site and direction it keeps the mean [gain](NodeEvent::gain) for each unit that the
/// site's value had to move. A site not yet branched on gets the mean of all. It picks the
/// greatest product of the two children's expected gains.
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
    sites: Vec<[Mean; 2]>,
    overall: [Mean; 2],
}

#[derive(Debug, Clone, Copy, Default)]
struct Mean {
    sum: f64,
    count: f64,
}

impl Mean {
    fn add(&mut self, value: f64) {
        self.sum += value;
        self.count += 1.0;
    }

    fn get(self) -> Option<f64> {
        (self.count > 0.0).then(|| self.sum / self.count)
    }
}

impl PseudoCost {
    /// The rule, which has learnt nothing yet.
    pub fn new() -> Self {
        Self::default()
    }

    /// The gain expected for each unit that a site's value moves, up if `chosen` or else down.
    pub fn rate(&self, site: usize, chosen: bool) -> f64 {
        let side = usize::from(chosen);
        let own = self.sites.get(site).and_then(|means| means[side].get());
        own.or_else(|| self.overall[side].get()).unwrap_or(1.0)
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
        // A branching on a whole value moves it by nothing on one side.
        let rate = gain / decision.distance();
        if rate.is_finite() {
            self.sites.resize(self.sites.len().max(site + 1), Default::default());
            self.sites[site][side].add(rate);
            self.overall[side].add(rate);
        }
    }

    fn begin_solve(&mut self, _: &Problem) {
        *self = Self::new();
    }

    fn fork(&self) -> Option<Box<dyn BranchRule + Send>> {
        Some(Box::new(Self::new()))
    }
}
