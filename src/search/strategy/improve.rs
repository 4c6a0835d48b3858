//! Looks for better selections during a long search. It keeps every rule, and proves nothing.

use super::side::HeuristicUse;
use crate::residual::Fixing;
use crate::search::driver::{Driver, Halt};
use crate::search::explorer::Explorer;

/// The sites in the first core, beside those that the LP leaves fractional.
const FIRST_SIZE: usize = 12;

/// Where any selection will do, each way to seek one gets one in so many units of the tree's effort.
const SEEK_PART: u64 = 8;

/// The best selection seldom departs from the root's LP except on a few sites with reduced costs near
/// zero, the *core*. With all others fixed as the LP has them, the tree is tiny.
pub(super) struct Cores {
    /// The sites that the root has chosen for good.
    chosen: Vec<usize>,
    /// Its free sites with their reduced costs.
    free: Vec<(f64, usize)>,
    /// Its tight rows, which are as many as its fractional sites or more.
    fractional: usize,
    /// How many other sites the next core has.
    size: usize,
}

impl Cores {
    /// The explorer must just have branched on the root.
    pub(super) fn new(explorer: &mut Explorer<'_>) -> Self {
        let (chosen, free, fractional) = explorer.prices();
        Self { chosen, free, fractional, size: FIRST_SIZE }
    }
}

impl Driver<'_> {
    /// For a job that ends at the first selection within its budget: whenever the tree has doubled its
    /// work, the heuristic and the cores get a share. On several threads the tree cannot pause.
    pub(super) fn seek_any(&mut self, mut cores: Cores) -> Result<(), Halt> {
        while self.job.settings.threads == 1 {
            let (work, nodes) = (self.work(), self.explorer.nodes - self.job.nodes);
            self.run_heuristic(work / SEEK_PART)?;
            self.search_cores(&mut cores, nodes / SEEK_PART)?;
            self.search_until(2 * work)?;
        }
        Ok(())
    }

    /// Gives the heuristic this much work at the root. In the tree it has too small a share to go far.
    pub(super) fn run_heuristic(&mut self, work: u64) -> Result<(), Halt> {
        let mut side = self.side_tree(self.best().clone());
        side.heuristic = if work > 0 { HeuristicUse::AtLength(work) } else { HeuristicUse::Never };
        side.job.settings.certificate = false;
        side.job.stop_at(self.explorer.nodes + 1);
        let (_, stop) = self.run_beside(side, |progress| (0, progress.selected))?;
        self.go_on(stop)
    }

    /// Searches ever larger cores while a quarter of `nodes` is not spent, and for no more than all.
    pub(super) fn search_cores(&mut self, cores: &mut Cores, nodes: u64) -> Result<(), Halt> {
        let program = self.explorer.program;
        let start = self.explorer.nodes;
        while 4 * (self.explorer.nodes - start) < nodes {
            let Cores { chosen, free, fractional, size } = cores;
            let count = *fractional + *size;
            if 2 * count > free.len() {
                break;
            }
            *size += *size / 3;
            let doubt = |&(reduced, site): &(f64, usize)| (reduced.abs().to_bits(), site);
            free.select_nth_unstable_by_key(count, doubt);
            let (core, rest) = free.split_at(count);
            let mut fixing = Fixing { free: vec![0; program.root.blocks], ones: chosen.clone() };
            fixing.ones.extend(rest.iter().filter(|entry| entry.0 < 0.0).map(|entry| entry.1));
            core.iter().for_each(|entry| fixing.release(entry.1));

            self.search_within(fixing, start + nodes)?;
        }
        Ok(())
    }

    /// Searches the sites that `fixing` leaves free, until the job has taken so many nodes.
    pub(super) fn search_within(&mut self, fixing: Fixing, nodes: u64) -> Result<(), Halt> {
        let mut side = self.side_tree(self.best().clone());
        side.job.root = Some((self.explorer.program, fixing));
        side.job.settings.certificate = false;
        side.job.stop_at(nodes);
        let (_, stop) = self.run_beside(side, |progress| (0, progress.selected))?;
        self.go_on(stop)
    }
}
