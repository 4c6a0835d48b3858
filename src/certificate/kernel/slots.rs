//! The rows that a bound may use: the requirements', the rules' standing rows, and then the cuts
//! that the slots hold on the path to the node.

use super::node::Node;
use super::requirement::cuts::Cuts;
use super::requirement::{self, NodeRow, Standing, outs};
use super::rules::Rules;
use super::sparse::{SparseRow, rising};
use crate::Problem;
use crate::certificate::step::{CutKind, Reason};
use crate::certificate::verdict::Trust;
use crate::model::Row;

pub(crate) struct Rows<'a> {
    problem: &'a Problem,
    /// How many of the requirements have a standing row. The others have a row of zeros.
    pub(super) standing: usize,
    cuts: Cuts<'a>,
    pub(super) target: Box<dyn Standing + 'a>,
    pub(super) rules: Rules<'a>,
    /// The standing rows that have been asked for, and then what each slot holds at the node.
    sparse: Vec<Option<SparseRow>>,
    /// Each entry that was written on the way to the node, with what it held before.
    replaced: Vec<(usize, Option<SparseRow>)>,
}

impl<'a> Rows<'a> {
    pub(super) fn new(problem: &'a Problem, target: Box<dyn Standing + 'a>) -> Self {
        let rules = Rules::new(problem);
        let sparse = rules.standing.rows.iter().map(|_| None).collect();
        Self {
            problem,
            standing: problem.standing_rows(),
            cuts: Cuts::new(problem),
            target,
            rules,
            sparse,
            replaced: Vec::new(),
        }
    }

    pub(super) fn has(&self, row: usize) -> bool {
        row.checked_sub(self.problem.rows()).is_none_or(|row| {
            row < self.rules.standing.rows.len()
                || self.sparse.get(row).is_some_and(Option::is_some)
        })
    }

    /// Appends the gain of each free site in a row that it [has](Self::has), in the node's order,
    /// and returns the need and the places. If no gain is negative, they are clipped to the need: a
    /// site with more meets the row alone, and still does.
    pub(super) fn write(&mut self, row: usize, node: &Node<'_>, out: &mut Vec<i64>) -> (i64, u32) {
        let Some(row) = row.checked_sub(self.problem.rows()) else {
            if row >= self.standing {
                out.extend(node.free().iter().map(|_| 0));
                return (0, 0);
            }
            let NodeRow { need, gains, places } = self.target.row(row, node);
            out.extend(node.free().iter().map(|&site| gains[site].min(need) as i64));
            return (need as i64, places);
        };
        let sparse = self.sparse[row].get_or_insert_with(|| {
            let row = &self.rules.standing.rows[row].row;
            SparseRow::of(row, row.sites().iter().copied())
        });
        let (start, mut need) = (out.len(), sparse.need);
        out.resize(start + node.free().len(), 0);
        let gains = &mut out[start..];
        for &(site, gain) in &sparse.terms {
            match node.place(site) {
                Some(place) => gains[place] = gain,
                None if node.is_chosen(site) => need -= i128::from(gain),
                None => {}
            }
        }
        // Only a row that is met has a need below this.
        let mut need = need.max(i64::MIN.into()) as i64;
        if gains.iter().all(|&gain| gain >= 0) {
            need = need.max(0);
            gains.iter_mut().for_each(|gain| *gain = need.min(*gain));
        }
        (need, sparse.places)
    }

    /// Whether no selection in the node meets a row that it [has](Self::has).
    pub(super) fn is_out_of_reach(&mut self, row: usize, node: &Node<'_>) -> bool {
        if row < self.problem.rows() {
            return row < self.standing && self.target.is_out_of_reach(row, node)
                || !requirement::meets(self.problem, &node.possible(), row);
        }
        let mut gains = Vec::new();
        let (need, _) = self.write(row, node, &mut gains);
        gains.iter().map(|&gain| i128::from(gain.max(0))).sum::<i128>() < need.into()
    }

    /// Derives the row that a reason stands for at the node, and puts it in a slot.
    pub(super) fn set(
        &mut self,
        slot: usize,
        reason: &Reason,
        node: &Node<'_>,
        room: u128,
    ) -> Result<(), String> {
        let (row, entry) =
            (self.derive(reason, node, room)?, self.rules.standing.rows.len() + slot);
        self.sparse.resize_with(self.sparse.len().max(entry + 1), || None);
        self.replaced.push((entry, self.sparse[entry].replace(row)));
        Ok(())
    }

    fn derive(
        &mut self,
        reason: &Reason,
        node: &Node<'_>,
        room: u128,
    ) -> Result<SparseRow, String> {
        let (of, all) = (reason.of as usize, 0..node.costs.len());
        let sites = || rising(&reason.sites, node.costs.len());
        let row = match reason.kind {
            CutKind::Limit => match sites()? {
                sites if self.rules.limit(node, of, &sites) => Row::at_most(of, sites),
                sites => return Err(format!("no rule limits these {} sites to {of}", sites.len())),
            },
            CutKind::Rule => {
                let stated = self
                    .rules
                    .lazy
                    .rows
                    .get(of)
                    .ok_or_else(|| format!("there is no lazy row {of}"))?;
                return Ok(SparseRow::of(
                    &stated.row,
                    node.chosen().iter().chain(node.free()).copied(),
                ));
            }
            CutKind::Other => {
                let sites = sites()?;
                self.rules.refusal(of, &sites)?;
                let terms =
                    all.map(|site| (site, if sites.binary_search(&site).is_ok() { -1 } else { 1 }));
                Row::new(terms, 1 - sites.len() as i128)
            }
            CutKind::Beyond => {
                let sites = sites()?;
                self.rules.refusal(of, &sites)?;
                self.rules.trust(of, Trust::Promise)?;
                Row::at_least(1, all.filter(|site| sites.binary_search(site).is_err()))
            }
            CutKind::Given => {
                let row = self.rules.refusal(of, &sites()?)?.ok_or("the condition gives no row")?;
                self.rules.trust(of, Trust::Rows)?;
                row
            }
            CutKind::Outs => return outs::derive(&mut self.cuts, reason, node, room),
            CutKind::Outside
            | CutKind::Sum
            | CutKind::Logarithms
            | CutKind::Count
            | CutKind::Samples
            | CutKind::Window
            | CutKind::Savings => {
                return self.cuts.derive(reason, node);
            }
        };
        Ok(SparseRow::of(&row, row.sites().iter().copied()))
    }

    /// How many cuts have been set on the path.
    pub(super) fn mark(&self) -> usize {
        self.replaced.len()
    }

    /// Goes back to a node with `chosen` sites, at which `mark` cuts had been set.
    pub(super) fn return_to(&mut self, mark: usize, chosen: usize) {
        for (entry, row) in self.replaced.drain(mark..).rev() {
            self.sparse[entry] = row;
        }
        self.target.forget_after(chosen);
    }
}
