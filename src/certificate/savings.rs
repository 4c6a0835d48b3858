//! Confirms that no few sites complete a node of a problem with a mission, by trying them.
//!
//! In each [stretch](backlog::Stretch), further sites save no more than the sum of what each would
//! alone, nor more than is lost. A table of those savings rules out nearly every completion. For the
//! others the buffers are run again, and at last the kernel's exact test decides.

use fearless_simd::{Level, dispatch};

use crate::Problem;
use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::requirement::backlog::{self, Backlogs, Stretch};
use crate::certificate::kernel::requirement::{NodeRow, Standing, meets};
use crate::certificate::kernel::rules::Rules;
use crate::certificate::step::MAX_ENUMERATED_PASSES;
use crate::model::mission::Backlog;

/// Any rows are sound. This many, and those that are missed by most, are quick.
const TABLES: usize = 4;

/// Beyond this many, neighbouring stretches are taken together.
const MOST_STRETCHES: usize = 256;

/// The stretches of a table are padded to a multiple of this, for the sake of vector code.
const BLOCK: usize = 16;

/// The kernel's rows, and the enumeration.
pub(super) struct Enumerating<'a>(pub(super) Backlogs<'a>);

impl Standing for Enumerating<'_> {
    fn row(&mut self, row: usize, node: &Node<'_>) -> NodeRow<'_> {
        self.0.row(row, node)
    }

    fn forget_after(&mut self, length: usize) {
        self.0.forget_after(length);
    }

    fn enumerate(&mut self, node: &Node<'_>, room: u128) -> Result<(), String> {
        let mut free = node.free().to_vec();
        free.sort_by_key(|&site| (node.costs[site], site));
        let cheapest = free
            .get(..=MAX_ENUMERATED_PASSES)
            .map(|sites| sites.iter().map(|&site| node.costs[site]));
        if cheapest.is_some_and(|costs| costs.sum::<u128>() <= room) {
            return Err(format!("there is room for more than {MAX_ENUMERATED_PASSES} sites"));
        }
        let problem = self.0.problem;
        let search =
            Search { problem, rules: Rules::new(problem), costs: node.costs, level: Level::new() };
        match search.completes(node.chosen(), &free, room) {
            true => Err("some free sites complete the node within the bound".into()),
            false => Ok(()),
        }
    }
}

struct Search<'a> {
    problem: &'a Problem,
    rules: Rules<'a>,
    costs: &'a [u128],
    level: Level,
}

/// One row's savings, in a unit that makes their sums fit.
struct Table {
    /// For each free site, one number a stretch. They are rounded up.
    saved: Vec<Vec<u32>>,
    /// Rounded down, as the losses are.
    allowed: u32,
}

/// A site that may still be added: its place among the free sites, and its cost. These rise.
type Open = (usize, u128);

impl Search<'_> {
    /// Whether the chosen sites are feasible with some free ones, which rise by cost.
    fn completes(&self, chosen: &[usize], free: &[usize], room: u128) -> bool {
        let free = &free[..free.partition_point(|&site| self.costs[site] <= room)];
        if !self.rules.may_be_kept(chosen, free) {
            return false;
        }
        let with = |site: usize, others: &[usize]| {
            self.completes(&[chosen, &[site]].concat(), others, room - self.costs[site])
        };
        let (tables, lost): (Vec<_>, Vec<_>) = self.tables(chosen, free).unzip();
        let mut open: Vec<Open> = free.iter().map(|&site| self.costs[site]).enumerate().collect();
        let Some(leads) = self.leads(&tables, &lost, &mut open, room) else {
            let mut sorted = chosen.to_vec();
            sorted.sort_unstable();
            let is_feasible = self.rules.may_be_kept(chosen, &[])
                && (0..self.problem.rows()).all(|row| meets(self.problem, &sorted, row));
            return is_feasible
                || (0..free.len()).any(|place| with(free[place], &free[place + 1..]));
        };
        leads.into_iter().any(|lead| {
            open.retain(|&other| other != lead);
            self.may_complete(&tables, &lost, lead, &open, room)
                && with(free[lead.0], &Vec::from_iter(open.iter().map(|other| free[other.0])))
        })
    }

    /// The tables of the rows that are missed by most, each with its losses. Where sites may be lost,
    /// each in turn is the chosen one whose loss hurts the row most.
    fn tables(&self, chosen: &[usize], free: &[usize]) -> impl Iterator<Item = (Table, Vec<u32>)> {
        let total =
            |stretches: &[Stretch]| stretches.iter().map(|stretch| stretch.lost).sum::<u64>();
        let mut missed = Vec::new();
        for (backlog, allowed) in
            (0..self.problem.rows()).filter_map(|row| backlog::of_row(self.problem, row))
        {
            let mut left = chosen.to_vec();
            for _ in 0..self.problem.link().losses.min(left.len()) {
                let without = |place: usize| [&left[..place], &left[place + 1..]].concat();
                let worst = (0..left.len())
                    .max_by_key(|&place| total(&backlog::stretches(backlog, &without(place))));
                left.remove(worst.unwrap_or(0));
            }
            let stretches = backlog::stretches(backlog, &left);
            let (lost, excused) = (total(&stretches), backlog.excused as u64);
            if lost > allowed {
                let load = (u128::from(lost - excused) << 32) / u128::from(allowed - excused + 1);
                missed.push((load, backlog, stretches, allowed));
            }
        }
        missed.sort_by_key(|row| std::cmp::Reverse(row.0));
        let table = |(_, backlog, stretches, allowed): (_, _, Vec<_>, _)| {
            Table::new(backlog, &stretches, allowed, free)
        };
        missed.into_iter().take(TABLES).map(table)
    }

    /// Whether the tables allow a completion that holds `lead`, and otherwise only open sites.
    fn may_complete(
        &self,
        tables: &[Table],
        lost: &[Vec<u32>],
        lead: Open,
        open: &[Open],
        room: u128,
    ) -> bool {
        let left = |(table, lost): (&Table, &Vec<u32>)| -> Vec<u32> {
            lost.iter()
                .zip(&table.saved[lead.0])
                .map(|(lost, saved)| lost.saturating_sub(*saved))
                .collect()
        };
        let (lost, room) = (Vec::from_iter(tables.iter().zip(lost).map(left)), room - lead.1);
        let mut open = open[..open.partition_point(|site| site.1 <= room)].to_vec();
        self.leads(tables, &lost, &mut open, room).is_none_or(|leads| {
            leads.into_iter().any(|lead| {
                open.retain(|&other| other != lead);
                self.may_complete(tables, &lost, lead, &open, room)
            })
        })
    }

    /// Open sites of which each completion holds one, as few as a table shows; `None` if no table
    /// needs anything. Sites that no completion holds may be taken out of `open`.
    fn leads(
        &self,
        tables: &[Table],
        lost: &[Vec<u32>],
        open: &mut Vec<Open>,
        room: u128,
    ) -> Option<Vec<Open>> {
        let mut fewest: Option<Vec<Open>> = None;
        for (table, lost) in tables.iter().zip(lost) {
            let need = lost.iter().sum::<u32>().saturating_sub(table.allowed);
            if need > 0 && fewest.as_ref().is_none_or(|leads| leads.len() > 1) {
                let gains = dispatch!(self.level, _ => table.gains(lost, open));
                let leads = leads_for(need.into(), &gains, open, room);
                fewest = fewest.filter(|known| known.len() <= leads.len()).or(Some(leads));
            }
        }
        fewest
    }
}

/// A completion holds at most so many sites, and none that gains more than its best. It also holds
/// one that gains at least its cost's share of the need. The shorter of the two lists is taken.
fn leads_for(need: u64, gains: &[u64], open: &mut Vec<Open>, room: u128) -> Vec<Open> {
    let mut left = Some(room);
    let fits = |site: &&Open| {
        left = left.and_then(|left| left.checked_sub(site.1));
        left.is_some()
    };
    let (most, best) =
        (open.iter().take_while(fits).count(), gains.iter().copied().max().unwrap_or(0));
    if most as u64 * best < need {
        return Vec::new();
    }
    // For each `k`, the most that a site may cost beside the `k` cheapest.
    let mut dearest = vec![room; most];
    (1..most).for_each(|k| dearest[k] = dearest[k - 1] - open[k - 1].1);
    let others = |cost: u128| dearest[1..].iter().filter(|&&dearest| cost <= dearest).count();

    let mut sites: Vec<_> = gains.iter().copied().zip(open.iter().copied()).collect();
    sites.retain(|&(gain, (_, cost))| gain + others(cost) as u64 * best >= need);
    open.clear();
    open.extend(sites.iter().map(|site| site.1));

    let is_strong = |gain: u64| gain * most as u64 >= need;
    let weak = sites.iter().map(|site| site.0).filter(|&gain| !is_strong(gain)).max().unwrap_or(0);
    let pays = |&(gain, (_, cost)): &(u64, Open)| {
        room.saturating_mul(gain.into()) >= cost.saturating_mul(need.into())
    };
    let mut paying: Vec<_> = sites.iter().copied().filter(pays).collect();
    sites.retain(|site| is_strong(site.0));
    sites.sort_unstable_by_key(|site| std::cmp::Reverse(site.0));
    let can_be_best = |&place: &usize| {
        let next = sites[place + 1..].iter().map(|site| site.0).chain(std::iter::repeat(weak));
        sites[place].0 + next.take(others(sites[place].1.1)).sum::<u64>() >= need
    };
    let best_of_some: Vec<_> =
        (0..sites.len()).filter(can_be_best).map(|place| sites[place].1).collect();
    if best_of_some.len() <= paying.len() {
        return best_of_some;
    }
    paying.sort_unstable_by_key(|site| std::cmp::Reverse(site.0));
    paying.into_iter().map(|site| site.1).collect()
}

impl Table {
    /// With the loss in each stretch.
    fn new(
        backlog: &Backlog,
        stretches: &[Stretch],
        allowed: u64,
        free: &[usize],
    ) -> (Self, Vec<u32>) {
        let lost: Vec<_> = stretches.iter().map(|stretch| stretch.lost).collect();
        let unit = lost.iter().sum::<u64>() / (1 << 31) + 1;
        let group = stretches.len().div_ceil(MOST_STRETCHES);
        let in_units = |amounts: &[u64], added: u64| -> Vec<u32> {
            let sums =
                amounts.chunks(group).map(|amounts| (amounts.iter().sum::<u64>() + added) / unit);
            let mut numbers: Vec<_> = sums.map(|sum| sum as u32).collect();
            numbers.resize(numbers.len().next_multiple_of(BLOCK), 0);
            numbers
        };
        let saved = |&site: &usize| {
            in_units(&Vec::from_iter(backlog::saved(backlog, stretches, site)), unit - 1)
        };
        (
            Self { saved: free.iter().map(saved).collect(), allowed: (allowed / unit) as u32 },
            in_units(&lost, 0),
        )
    }

    /// The most that each open site saves of some losses.
    #[inline(always)]
    fn gains(&self, lost: &[u32], open: &[Open]) -> Vec<u64> {
        let mut gains = Vec::with_capacity(open.len());
        for site in open {
            let mut sums = [0; BLOCK];
            for (lost, saved) in
                lost.as_chunks::<BLOCK>().0.iter().zip(self.saved[site.0].as_chunks::<BLOCK>().0)
            {
                sums = std::array::from_fn(|lane| sums[lane] + lost[lane].min(saved[lane]));
            }
            gains.push(sums.iter().sum::<u32>().into());
        }
        gains
    }
}
