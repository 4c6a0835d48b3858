//! Looks for better selections among the sites that the root's LP leaves most in doubt.
//!
//! The best selection seldom departs from the LP except on a few sites with reduced costs near zero,
//! the *core*. With all others fixed as the LP has them, the tree is tiny. It keeps every rule, and
//! it proves nothing.

use super::Planner;
use crate::residual::Fixing;
use crate::search::explorer::Explorer;
use crate::search::job::Strategies;
use crate::search::tree_search::Halt;

/// The sites in the first core, beside those that the LP leaves fractional.
const FIRST_SIZE: usize = 12;

#[derive(Default)]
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

impl Planner<'_, '_, '_, '_, '_> {
    /// Searches ever larger cores while a quarter of `nodes` is not spent, and for no more than all.
    pub(super) fn search_cores(&mut self, nodes: u64) -> Result<(), Halt> {
        let (problem, program) = (self.job.problem, self.tree.explorer.program);
        let start = self.tree.explorer.nodes;
        while 4 * (self.tree.explorer.nodes - start) < nodes {
            let Cores { chosen, free, fractional, size } = &mut self.cores;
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

            let mut task = self.task(problem, self.best().clone(), Strategies::NONE);
            task.root = Some((program, fixing));
            task.settings.certificate = false;
            task.stop_at(start + nodes);
            let (_, stop) = self.carry_out(task, |progress| (0, progress.selected))?;
            self.go_on(stop)?;
        }
        Ok(())
    }
}
