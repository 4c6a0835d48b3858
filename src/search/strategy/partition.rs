//! Which sites belong together, because a row counts them both.

use crate::Problem;
use crate::node::Program;
use crate::work::Meter;

/// The rows of the target that the required sites miss. `None` if the problem cannot fall apart,
/// because one of them counts every site or something else may tie any together, or if interrupted.
pub(super) fn open_rows(program: &Program<'_>, meter: &Meter) -> Option<Vec<usize>> {
    let problem = program.problem;
    let is_tied = problem.mission().is_some() || problem.correlation().is_some();
    if is_tied || !problem.rules.side().conditions.is_empty() {
        return None;
    }
    let is_open =
        |&row: &usize| problem.required().is_empty() || !problem.meets(problem.required(), row);
    let is_partial = |row| sites_in(program, row).nth(program.root.width - 1).is_none();
    let rows = (0..problem.rows()).filter(is_open);
    rows.map(|row| (is_partial(row) && !meter.spend(0)).then_some(row)).collect()
}

/// The sites that count in a row of the target. The root's gains say so quickest, where it has them.
pub(super) fn sites_in<'p>(
    program: &'p Program<'_>,
    row: usize,
) -> Box<dyn Iterator<Item = usize> + 'p> {
    let gains = &program.root.row(row).as_flattened()[..program.root.width];
    if program.problem.program().is_some() || gains.iter().all(|&gain| gain == 0.0) {
        return program.problem.sites_in(row);
    }
    Box::new((0..).zip(gains).filter(|entry| *entry.1 > 0.0).map(|entry| entry.0))
}

/// The open sites, in sets that grow by joining.
pub(super) struct Partition {
    /// Each site's parent in its set's tree; `None` for a required or excluded site.
    parents: Vec<Option<usize>>,
    /// At a set's root, whether a row or a rule has joined it. Other sites are of no use.
    active: Vec<bool>,
}

impl Partition {
    /// Joins the sites of each row of the target that the required sites miss. `None` if one row holds
    /// them all.
    pub(super) fn by_rows(program: &Program<'_>, meter: &Meter) -> Option<Self> {
        let (problem, rows) = (program.problem, open_rows(program, meter)?);
        let mut partition = (!rows.is_empty()).then(|| Self::new(problem))?;
        for row in rows {
            partition.join(sites_in(program, row));
        }
        Some(partition)
    }

    fn new(problem: &Problem) -> Self {
        let mut parents: Vec<_> = (0..problem.sites().len()).map(Some).collect();
        problem.required().iter().chain(problem.excluded()).for_each(|&site| parents[site] = None);
        Self { active: vec![false; parents.len()], parents }
    }

    fn root(&mut self, mut site: usize) -> Option<usize> {
        loop {
            let parent = self.parents[site]?;
            if parent == site {
                return Some(site);
            }
            self.parents[site] = self.parents[parent];
            site = parent;
        }
    }

    /// Makes one active set of the open ones among `sites`. Returns whether anything changed.
    pub(super) fn join(&mut self, sites: impl IntoIterator<Item = usize>) -> bool {
        let (mut first, mut changed) = (None, false);
        for site in sites {
            let Some(root) = self.root(site) else { continue };
            let first = *first.get_or_insert(root);
            changed |= root != first || !self.active[first];
            (self.parents[root], self.active[first]) = (Some(first), true);
        }
        changed
    }

    pub(super) fn active_sets(&mut self) -> Vec<Vec<usize>> {
        let mut sets = vec![Vec::new(); self.parents.len()];
        for site in 0..sets.len() {
            if let Some(root) = self.root(site).filter(|&root| self.active[root]) {
                sets[root].push(site);
            }
        }
        sets.retain(|set| !set.is_empty());
        sets
    }
}
