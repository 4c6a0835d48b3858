//! The steps of a tree as VeriPB's.
//!
//! A node is `cheap` together with the sites that branches have chosen; whatever else is fixed
//! there, by a bound or by a rule, follows from those by unit propagation. Closing a node adds the
//! clause that denies it, and closing the root denies `cheap`.

use std::collections::btree_map::{BTreeMap, Entry};
use std::io::{self, Write};
use std::sync::Arc;

use num_bigint::BigUint;

use super::output::{Output, untranslatable};
use super::rules::{Source, is_settled};
use super::scope::Scope;
use crate::Problem;
use crate::certificate::kernel::bound::Bound;
use crate::certificate::kernel::exact::allowed_weight;
use crate::certificate::kernel::node::{Mark, Node};
use crate::certificate::kernel::requirement;
use crate::certificate::kernel::rules::Rules;
use crate::certificate::kernel::walk::Listener;
use crate::certificate::step::{CutKind, Reason};
use crate::model::{Row, Stated};

pub(super) struct Translation<'t, 'a, 'n, W> {
    out: &'t mut Output<'a, 'n, W>,
    scope: &'t Scope,
    /// The constraint by which `cheap` caps the cost.
    cap: usize,
    /// The model's row for each of the target's.
    rows: Vec<usize>,
    standing: Vec<Stated>,
    lazy: Vec<Stated>,
    /// The source of each of those rows that has been used.
    sources: BTreeMap<Arc<Row>, Source>,
    /// Each slot that was filled on the way to the node, with what it holds.
    cuts: Vec<(usize, Cut)>,
    path: Vec<Branch>,
    /// The first failure. The walk cannot be stopped, so later inferences are ignored.
    result: io::Result<()>,
}

#[derive(Clone)]
enum Cut {
    Rule(Arc<Row>),
    /// The number of the constraint that was derived for a clique.
    Clique(usize),
}

/// A branch on the way to the node.
struct Branch {
    site: usize,
    /// The number of the first constraint under it.
    first: usize,
    /// How many cuts were set above it.
    cuts: usize,
}

impl<'t, 'a, 'n, W: Write> Translation<'t, 'a, 'n, W> {
    pub(super) fn new(
        out: &'t mut Output<'a, 'n, W>,
        scope: &'t Scope,
        problem: &Problem,
        cap: usize,
    ) -> Option<Self> {
        let rows = Scope::rows(out.model.problem, problem)?;
        let rules = problem.rules.side();
        let (standing, lazy) = (rules.standing.rows.clone(), rules.lazy.rows.clone());
        let (sources, cuts, path) = Default::default();
        Some(Self { out, scope, cap, rows, standing, lazy, sources, cuts, path, result: Ok(()) })
    }

    /// Denies `cheap`, once the walk is over.
    pub(super) fn finish(mut self) -> io::Result<usize> {
        std::mem::replace(&mut self.result, Ok(()))?;
        self.deny_node()
    }

    fn attempt(&mut self, write: impl FnOnce(&mut Self) -> io::Result<()>) {
        if self.result.is_ok() {
            self.result = write(self);
        }
    }

    /// Starts a constraint that any literal against the node satisfies, by giving it `degree`.
    fn start(&mut self, rule: &str, degree: usize) -> io::Result<()> {
        write!(self.out.text, "{rule} {degree} ~{}", self.scope.cheap)?;
        let mut sites = self.path.iter().map(|branch| self.scope.site(branch.site));
        sites.try_for_each(|site| write!(self.out.text, " {degree} ~{site}"))
    }

    fn deny_node(&mut self) -> io::Result<usize> {
        self.start("rup", 1)?;
        write!(self.out.text, " >= 1")?;
        self.out.end()
    }

    fn enter_branch(&mut self, site: usize, dominated: &[usize]) -> io::Result<()> {
        let (scope, model) = (self.scope, self.out.model.problem);
        for &worse in dominated {
            // A swap that suits a part may spoil a row that the part leaves out.
            let pair = (scope.sites[site], scope.sites[worse]);
            if scope.sites.len() < model.sites().len()
                && !(Rules::new(model).allow_swap(pair.0, pair.1)
                    && (0..model.rows())
                        .all(|row| requirement::may_replace(model, row, pair.0, pair.1)))
            {
                return Err(untranslatable());
            }
            let (better, worse) = (scope.site(site), scope.site(worse));
            self.start("red", 1)?;
            write!(self.out.text, " 1 {better} 1 ~{worse} >= 1 : {better} -> 1 {worse} -> 0")?;
            self.out.end()?;
        }
        self.path.push(Branch { site, first: self.out.last + 1, cuts: self.cuts.len() });
        Ok(())
    }

    fn leave_branch(&mut self) -> io::Result<()> {
        self.deny_node()?;
        let Some(Branch { first, cuts, .. }) = self.path.pop() else { return Ok(()) };
        self.cuts.truncate(cuts);
        self.out.delete_from(first)
    }

    /// Branches on each of `free` that the room pays for. The checker has seen that this goes only
    /// a few levels deep.
    fn branch_on_all(&mut self, free: &[usize], costs: &[u128], room: u128) -> io::Result<()> {
        for (place, &site) in free.iter().enumerate() {
            if let Some(room) = room.checked_sub(costs[site]) {
                self.enter_branch(site, &[])?;
                self.branch_on_all(&free[place + 1..], costs, room)?;
                self.leave_branch()?;
            }
        }
        Ok(())
    }

    /// A row that is as strong as the cut at this node, and at those below it.
    fn justify(&mut self, node: &Node<'_>, reason: &Reason) -> io::Result<Cut> {
        let sites: Vec<_> = reason.sites.iter().map(|&site| site as usize).collect();
        let most = match reason.kind {
            CutKind::Limit => reason.of as usize,
            CutKind::Rule => return Ok(Cut::Rule(self.lazy[reason.of as usize].row.clone())),
            _ => return Err(untranslatable()),
        };
        for Stated { row, .. } in &self.lazy {
            let holds = |site: &&usize| row.coefficient(**site) != 0;
            let others = || node.chosen().iter().filter(holds).filter(|site| !sites.contains(site));
            if sites.iter().all(|site| holds(&site))
                && row.as_cap().is_some_and(|cap| cap <= most + others().count())
            {
                return Ok(Cut::Rule(row.clone()));
            }
        }
        self.clique(&self.scope.in_model(&sites)).map(Cut::Clique)
    }

    /// Derives that at most one of these of the model's sites is chosen. If that holds of the first
    /// `k`, and none is chosen beside the next, then `k - 1` times the one constraint plus the other,
    /// over `k`, takes the next in.
    fn clique(&mut self, sites: &[usize]) -> io::Result<usize> {
        let first = self.out.last + 1;
        write!(self.out.text, "rup >= 0")?;
        self.out.end()?;
        for (k, &next) in sites.iter().enumerate().skip(1) {
            write!(self.out.text, "rup {k} ~{}", self.scope.variable(next))?;
            let mut earlier = sites[..k].iter().map(|&site| self.scope.variable(site));
            earlier.try_for_each(|site| write!(self.out.text, " 1 ~{site}"))?;
            write!(self.out.text, " >= {k}")?;
            let beside = self.out.end()?;
            if k > 1 {
                write!(self.out.text, "pol {} {} * {beside} + {k} d", beside - 1, k - 1)?;
                self.out.end()?;
            }
        }
        self.out.delete_from(first).map(|()| self.out.last)
    }

    /// Adds up the cap on the cost and the weighted rows. The sum's slack and coefficients are the
    /// checker's, or better.
    fn add_up(&mut self, node: &Node<'_>, from: Mark, bound: &Bound) -> io::Result<()> {
        let (added, fixed) = node.since(from);
        let chosen = &node.chosen()[..node.chosen().len() - added.len()];
        let value =
            |site| (!node.is_free(site) && !fixed.contains(&site)).then(|| node.is_chosen(site));
        let terms = || bound.terms.iter().filter(|term| term.weight > 0);
        // A common power of two is left out, since VeriPB is much faster below 128 bits.
        let common =
            terms().fold(bound.scale, |least, t| least.min(t.weight.trailing_zeros() as i32));
        let factor = BigUint::from(1u32) << (bound.scale - common);
        write!(self.out.text, "pol {} {factor} *", self.cap)?;
        let chosen = self.scope.in_model(chosen);
        for term in terms() {
            match term.row.checked_sub(self.rows.len()) {
                None => self.push_target(self.rows[term.row], &chosen)?,
                Some(row) => {
                    let slot = row.wrapping_sub(self.standing.len());
                    let held =
                        || self.cuts.iter().rfind(|cut| cut.0 == slot).map(|cut| cut.1.clone());
                    let standing =
                        self.standing.get(row).map(|stated| Cut::Rule(stated.row.clone()));
                    match standing.or_else(held).ok_or_else(untranslatable)? {
                        Cut::Clique(number) => write!(self.out.text, " {number}")?,
                        Cut::Rule(row) if is_settled(&row, value) => continue,
                        Cut::Rule(row) => self.push_rule(row, value)?,
                    }
                }
            }
            let weight = BigUint::from(term.weight >> common.max(0)) << (-common).max(0);
            write!(self.out.text, " {weight} * +")?;
        }
        self.out.end().map(drop)
    }

    fn push_rule(
        &mut self,
        row: Arc<Row>,
        value: impl Fn(usize) -> Option<bool>,
    ) -> io::Result<()> {
        let source = match self.sources.entry(row.clone()) {
            Entry::Occupied(known) => known.into_mut(),
            Entry::Vacant(new) => new
                .insert(Source::find(self.out.model, self.scope, &row).ok_or_else(untranslatable)?),
        };
        source.push(self.scope, &row, value, self.out.text)
    }

    /// Pushes a row of the target, less the `chosen` sites and saturated, which is the clipping.
    ///
    /// On a record, a sample that is `d` sites short gives `clear + d out >= d`. Their sum, plus `t`
    /// times the period's cap on `out`, has `(d - t) out` for each. Weakening those away leaves the
    /// sum of `min(d, t)`, less `t` times the allowance. That is the checker's need, if `t` is the
    /// greatest shortfall that more samples reach than are allowed.
    fn push_target(&mut self, row: usize, chosen: &[usize]) -> io::Result<()> {
        let (model, text, scope) = (self.out.model, &mut *self.out.text, self.scope);
        write!(text, " {}", scope.offset + row + 1)?;
        let Some(record) = model.problem.record() else {
            chosen.iter().try_for_each(|&site| write!(text, " {} w", scope.variable(site)))?;
            return write!(text, " s");
        };
        let shortfalls = || model.samples(row).map(|it| (model.shortfall(it.pattern, chosen), it));
        let reach = |t| shortfalls().filter(|it| it.0 >= t).map(|it| it.1.count).sum::<u64>();
        let allowed = allowed_weight(
            model.problem,
            row,
            record.sample_counts()[model.problem.row_period(row)] as u64,
        );
        let t = (2..=model.min_clear).take_while(|&t| reach(t) > allowed).last().unwrap_or(1);
        write!(text, " {t} *")?;
        for (short, samples) in shortfalls() {
            if short > 0 {
                write!(text, " {}", scope.offset + samples.constraint)?;
                let mut clear = chosen.iter().filter(|&&site| samples.pattern.is_clear(site));
                clear.try_for_each(|&site| write!(text, " {} w s", scope.variable(site)))?;
                match samples.count {
                    1 => write!(text, " +")?,
                    count => write!(text, " {count} * +")?,
                }
            }
            if short != t {
                write!(text, " {} w", scope.variable(samples.variable))?;
            }
        }
        write!(text, " s")
    }

    fn narrow(&mut self, node: &Node<'_>, from: Mark, bound: &Bound, open: bool) -> io::Result<()> {
        let (added, fixed) = node.since(from);
        if open && fixed.is_empty() {
            return Ok(());
        }
        let first = self.out.last + 1;
        self.add_up(node, from, bound)?;
        if open {
            // The fixings take the sum's place, since no later swap of free sites touches them.
            self.start("rup", fixed.len())?;
            for site in fixed {
                let sign = if added.contains(site) { "" } else { "~" };
                write!(self.out.text, " 1 {sign}{}", self.scope.site(*site))?;
            }
            write!(self.out.text, " >= {}", fixed.len())?;
            self.out.end()?;
            self.out.delete_from(first)?;
        }
        Ok(())
    }
}

impl<W: Write> Listener for Translation<'_, '_, '_, W> {
    fn bounded(&mut self, node: &Node<'_>, from: Mark, bound: &Bound, open: bool) {
        self.attempt(|tree| tree.narrow(node, from, bound, open));
    }

    fn cut(&mut self, node: &Node<'_>, slot: usize, reason: &Reason) {
        self.attempt(|tree| tree.justify(node, reason).map(|cut| tree.cuts.push((slot, cut))));
    }

    fn missed(&mut self, node: &Node<'_>, row: usize) {
        if let (Some(near_ties), Some(&row)) = (&mut self.out.near_ties, self.rows.get(row)) {
            near_ties.missed(&self.scope.in_model(&node.possible()), row);
        }
    }

    fn enumerated(&mut self, node: &Node<'_>, room: u128) {
        self.attempt(|tree| tree.branch_on_all(node.free(), node.costs, room));
    }

    fn split(&mut self, site: usize, dominated: &[usize]) {
        self.attempt(|tree| tree.enter_branch(site, dominated));
    }

    fn turned(&mut self) {
        self.attempt(Self::leave_branch);
    }
}
