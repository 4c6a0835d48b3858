//! One node, outside any search.

use std::cell::RefCell;
use std::fmt;

use fearless_simd::Level;

use super::cuts::Separator;
use super::incumbent::Incumbent;
use super::recorder::Recorder;
use super::relaxation::{Prober, Relaxation};
use crate::branch::Candidate;
use crate::constraint::Buffers;
use crate::lp::{LpSolution, LpStatus, RevisedSimplex};
use crate::node::{Ancestry, Lineage, Program, Solved};
use crate::residual::{Fixing, Residual, to_float};
use crate::work::Meter;
use crate::{Error, Problem, Settings, Subproblem};

/// How often cuts are added and the LP solved again.
const CUT_ROUNDS: u32 = 200;

/// The node of a partial selection, with its LP solved, for the unit tests of a part.
///
/// It is made as in the paper's preset, so no gain is clipped and no site is fixed but by a rule.
/// It stands as a root, with no parent and no decision.
///
/// ```
/// use site_diversity::OutageTable;
/// use site_diversity::branch::{BranchRule, ClosestToHalf};
/// use site_diversity::testing::TestNode;
///
/// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.01]), ("C", [0.01]), ("D", [0.5])])?;
/// let problem = table.problem(0.99)?;
///
/// // With A chosen and B left out, half of C makes up the rest.
/// let node = TestNode::new(&problem, &[0], &[1])?;
/// assert!((node.subproblem().bound() - 1.5).abs() < 1e-5);
/// assert_eq!(ClosestToHalf::new().choose(&node.subproblem(), node.candidates()), 2);
/// # Ok::<(), site_diversity::Error>(())
/// ```
pub struct TestNode<'a> {
    program: Program<'a>,
    residual: Residual,
    meter: Meter,
    best: Incumbent,
    lineage: Lineage,
    ancestry: Ancestry,
    relaxation: Relaxation,
    status: LpStatus,
    candidates: Vec<Candidate>,
    tools: RefCell<(Prober, RevisedSimplex)>,
}

impl<'a> TestNode<'a> {
    /// The node that has the sites `chosen` and lacks those `left_out`, by index, beside the
    /// problem's required and excluded ones. It has no incumbent.
    ///
    /// # Errors
    /// If an index is out of range, a site is both in and out, or the chosen sites break a cap or a
    /// distance.
    pub fn new(problem: &'a Problem, chosen: &[usize], left_out: &[usize]) -> Result<Self, Error> {
        let fixed = problem.clone().require_all(chosen.iter().copied())?;
        let fixed = fixed.exclude_all(left_out.iter().copied())?;
        let mut fixing = Fixing::default();
        fixing.reset(problem.sites().len());
        fixed.required().iter().for_each(|&site| fixing.choose(site));
        fixed.excluded().iter().for_each(|&site| fixing.drop(site));

        let (meter, mut residual) = (Meter::new(None, None), Residual::default());
        let program = Program::new(problem, Level::new(), false, &meter)
            .filter(|program| program.derive(&mut residual, &program.root, &fixing, &meter));
        // Nothing can interrupt this meter.
        let Some(program) = program.filter(|_| !residual.broken) else {
            return Err(Error::invalid("chosen sites", "they break a cap or a distance"));
        };
        let node = Self {
            program,
            residual,
            meter,
            best: Incumbent::new(problem, None, u128::MAX),
            lineage: Lineage::default(),
            ancestry: Ancestry::default(),
            relaxation: Relaxation::default(),
            status: LpStatus::Unfinished,
            candidates: Vec::new(),
            tools: RefCell::default(),
        };
        Ok(node.solved())
    }

    /// Gives it an incumbent, and so a [`cutoff`](Subproblem::cutoff).
    ///
    /// # Errors
    /// If the selection is not feasible, or costs no more than the chosen sites: the search shows
    /// no such node to a part.
    pub fn with_incumbent(mut self, selection: &[usize]) -> Result<Self, Error> {
        let problem = self.program.problem;
        let start = Settings::new().start(selection.iter().copied()).checked_start(problem)?;
        self.best = Incumbent::new(problem, start, u128::MAX);
        if self.best.upper <= self.residual.cost {
            return Err(Error::invalid("incumbent", "it costs no more than the chosen sites"));
        }
        Ok(self.solved())
    }

    /// What a part is shown.
    pub fn subproblem(&self) -> Subproblem<'_> {
        Subproblem {
            program: &self.program,
            residual: &self.residual,
            meter: &self.meter,
            incumbent: self.best.selection.as_deref(),
            upper: self.best.upper,
            floor: self.residual.cost,
            cutoff: to_float(self.best.upper - 1 - self.residual.cost),
            lineage: &self.lineage,
            ancestry: &self.ancestry,
            solved: Some(self),
        }
    }

    /// How its LP ended. Unless that is [`Optimal`](LpStatus::Optimal), the search would close it.
    pub fn lp_status(&self) -> LpStatus {
        self.status
    }

    /// The LP's answer, as a heuristic is given it.
    pub fn lp(&self) -> &LpSolution {
        &self.relaxation.answer
    }

    /// The fractional sites or, where there are none, the free ones, as a rule is given them.
    pub fn candidates(&self) -> &[Candidate] {
        &self.candidates
    }

    fn solved(mut self) -> Self {
        let (mut fixing, mut proof) = (Fixing::default(), Recorder::new(false, 0, 0));
        for round in 0..=CUT_ROUNDS {
            let (program, meter) = (&self.program, &self.meter);
            let (room, buffers) =
                (self.best.upper - 1 - self.residual.cost, &mut Buffers::default());
            program.target.inspect(&mut self.residual, room, buffers, &program.context(meter));
            self.lineage.id += 1;
            let mut relaxation = Relaxation::default();
            let node = Subproblem { solved: None, ..self.subproblem() };
            self.status = relaxation.solve(&node, &mut self.tools.borrow_mut().1);
            self.relaxation = relaxation;

            fixing.reset(self.residual.width);
            let (node, lp) = (&mut self.residual, &self.relaxation);
            if self.status != LpStatus::Optimal
                || round == CUT_ROUNDS
                || !Separator::default().add_cuts(node, &fixing, lp, program, meter, &mut proof)
            {
                break;
            }
            let parent = std::mem::take(&mut self.residual);
            program.derive(&mut self.residual, &parent, &fixing, meter);
        }
        let free = self.lp().values().iter().enumerate();
        self.candidates = free
            .map(|(column, &value)| Candidate { site: self.residual.site(column), column, value })
            .collect();
        let is_fractional =
            |candidate: &Candidate| (candidate.value - 0.5).abs() < 0.5 - Candidate::WHOLE;
        if self.candidates.iter().any(is_fractional) {
            self.candidates.retain(is_fractional);
        }
        self
    }
}

impl Solved for TestNode<'_> {
    fn given_multipliers(&self) -> &[f64] {
        self.lp().multipliers()
    }

    fn edge_weights(&self) -> &[(usize, f64)] {
        self.lp().edge_weights()
    }

    fn pseudo_cost(&self, _: usize, _: bool) -> f64 {
        1.0
    }

    fn bound(&self) -> f64 {
        self.relaxation.estimate
    }

    fn value(&self, column: usize) -> f64 {
        self.lp().values()[column]
    }

    fn multiplier(&self, row: usize) -> f64 {
        self.relaxation.multiplier(row)
    }

    fn reduced_cost(&self, column: usize) -> f64 {
        self.relaxation.bound.reduced[column]
    }

    fn probe(&self, node: &Subproblem<'_>, column: usize, chosen: bool) -> f64 {
        let (prober, lp) = &mut *self.tools.borrow_mut();
        prober.probe(node, column, chosen, lp)
    }
}

impl fmt::Debug for TestNode<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_tuple("TestNode").field(&self.subproblem()).finish()
    }
}
