//! Finds the few sites without which a problem would fall apart, such as those that see two
//! satellites.

use std::collections::BTreeMap;

use super::partition::{open_rows, sites_in};
use crate::node::Program;
use crate::work::Meter;

/// A region has at least this many sites. A smaller one is not worth a search of its own.
const LEAST_REGION: usize = 8;

/// There may be this many bridging sites, or one in so many open sites if that is more.
const FEW_BRIDGES: usize = 8;
const SITES_PER_BRIDGE: usize = 50;

/// The rows, in regions that grow by merging.
struct Regions {
    /// Each row's parent in its region's tree.
    parents: Vec<usize>,
    /// At a region's root, how many sites count in its rows alone.
    sizes: Vec<usize>,
}

impl Regions {
    /// The roots of the regions that hold these rows, rising.
    fn of(&mut self, rows: &[usize]) -> Vec<usize> {
        let mut root = |mut row: usize| {
            while self.parents[row] != row {
                self.parents[row] = self.parents[self.parents[row]];
                row = self.parents[row];
            }
            row
        };
        let mut roots: Vec<_> = rows.iter().map(|&row| root(row)).collect();
        roots.sort_unstable();
        roots.dedup();
        roots
    }

    /// Makes one region of those of `rows`, with so many more sites.
    fn merge(&mut self, rows: &[usize], sites: usize) {
        let roots = self.of(rows);
        self.sizes[roots[0]] = sites + roots.iter().map(|&root| self.sizes[root]).sum::<usize>();
        roots.iter().for_each(|&root| self.parents[root] = roots[0]);
    }
}

/// The open sites that count in more than one region, rising. It is empty if there are no regions
/// with few such sites between them.
pub(super) fn bridges(program: &Program<'_>, meter: &Meter) -> Vec<usize> {
    let Some(rows) = open_rows(program, meter) else { return Vec::new() };
    let problem = program.problem;
    let mut rows_of = vec![Vec::new(); problem.sites().len()];
    for &row in &rows {
        sites_in(program, row).for_each(|site| rows_of[site].push(row));
    }
    let mut alike = BTreeMap::<_, Vec<usize>>::new();
    for (site, rows) in rows_of.into_iter().enumerate() {
        if !rows.is_empty() && !problem.required.has(site) && !problem.excluded.has(site) {
            alike.entry(rows).or_default().push(site);
        }
    }
    let limit = FEW_BRIDGES.max(alike.values().map(Vec::len).sum::<usize>() / SITES_PER_BRIDGE);

    // The commonest kinds of site lay out the regions. Those that would join two are put aside.
    let mut kinds: Vec<_> = alike.into_iter().collect();
    kinds.sort_by_key(|(rows, sites)| (std::cmp::Reverse(sites.len()), rows.len()));
    let mut regions =
        Regions { parents: (0..problem.rows()).collect(), sizes: vec![0; problem.rows()] };
    loop {
        kinds.retain(|(rows, sites)| {
            let roots = regions.of(rows);
            let large = roots.iter().filter(|&&root| regions.sizes[root] >= LEAST_REGION);
            let joins_two = large.count() > 1;
            if !joins_two {
                regions.merge(rows, sites.len());
            }
            joins_two
        });
        // How many sites join each set of regions.
        let mut joining = BTreeMap::<_, usize>::new();
        for (rows, sites) in &kinds {
            *joining.entry(regions.of(rows)).or_default() += sites.len();
        }
        if joining.values().sum::<usize>() <= limit {
            let mut sites: Vec<_> = kinds.into_iter().flat_map(|kind| kind.1).collect();
            sites.sort_unstable();
            return sites;
        }
        // Too many: the regions with the most sites between them are one.
        let most = joining.values().copied().max().unwrap_or(0);
        for (roots, _) in joining.iter().filter(|entry| 2 * entry.1 > most) {
            regions.merge(roots, 0);
        }
    }
}
