//! A certificate in the terms of VeriPB, an independent checker of pseudo-Boolean proofs.

mod near_ties;
mod opb;
mod output;
mod proof;
mod rules;
mod scope;
mod tree;

use std::borrow::Cow;
use std::io::{self, BufWriter, ErrorKind, Write};

use crate::certificate::kernel::node::Node;
use crate::certificate::kernel::requirement;
use crate::certificate::kernel::shares::Shares;
use crate::certificate::proof::{Body, Proof};
use crate::certificate::step::{CutKind, Step};
use crate::certificate::{Claim, budget_below};
use crate::io::export::rules as exported;
use crate::search::tree_proof;
use crate::{Certificate, Problem, Rule};
use near_ties::NearTies;
use opb::Opb;
use output::rejected;

/// The longest proof that is written for a record. One step of its certificate can stand for
/// thousands of VeriPB's, each over every sample.
const MAX_RECORD_PROOF_BYTES: usize = 256 << 20;

/// A node of a record's tree takes at least about this many bytes for each distinct sample of a row.
const BYTES_PER_SAMPLE: usize = 4;

/// A node of another problem's tree takes at least about this many.
const BYTES_PER_NODE: usize = 256;

/// Writes the problem as an OPB model, and the certificate as a proof about that model, for
/// [VeriPB](https://crates.io/crates/veripb) 3: `veripb model.opb proof.pbp` then prints
/// `VERIFIED BOUNDS lower <= obj <= cost`. Costs with decimals are scaled by a power of ten to
/// whole numbers. The cost is `INF` if there is no selection, and both are for an infeasible problem.
///
/// The model of a table or a covering program rounds gains up, so it admits every feasible
/// selection, and the lower bound carries over to the problem itself. That the selection is
/// feasible to the last digit is shown by [`Certificate::verify`] alone. The model of a record is
/// exact; a claim that rests on the sieve, on prices or on cases is first proved again by a slower
/// search. `docs/veripb.md` has the details.
///
/// ```
/// use site_diversity::{OutageTable, io, solve};
///
/// let problem = OutageTable::from_rows([("A", [0.1]), ("B", [0.1])])?.problem(0.99)?;
/// let solution = solve(&problem)?;
/// let certificate = solution.certificate().expect("recorded by default");
/// let (mut model, mut proof) = (Vec::new(), Vec::new());
/// io::write_veripb(&problem, certificate, &mut model, &mut proof)?;
/// assert!(String::from_utf8(proof)?.contains("conclusion BOUNDS 2"));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// # Errors
/// If a writer fails. Before anything is written: with [`ErrorKind::InvalidInput`], if the
/// certificate does not verify against `problem`; as for [`check_veripb`];
/// with [`ErrorKind::FileTooLarge`], if the proof for a record would
/// pass 256 MiB, or a near-tie would need numbers of over 13,312 bits.
pub fn write_veripb(
    problem: &Problem,
    certificate: &Certificate,
    model: impl Write,
    proof: impl Write,
) -> io::Result<()> {
    check_veripb(problem)?;
    let rules = exported::rows(problem)?;
    certificate.verify(problem).map_err(rejected)?;
    let shares = shares(problem);
    let (mut opb, mut near_ties) =
        (Opb::new(problem, &shares, rules), NearTies::new(problem, &shares));
    let certificate = &*with_plain_proof(&opb, certificate)?;

    // A trial finds the near-ties, and whatever would make the writing fail.
    match problem.record() {
        Some(_) => proof::write(&opb, certificate, None, &mut Allowance(MAX_RECORD_PROOF_BYTES))?,
        None => proof::write(&opb, certificate, Some(&mut near_ties), &mut io::sink())?,
    }
    opb.fine = near_ties.into_rows()?;

    let (mut model, mut proof) = (BufWriter::new(model), BufWriter::new(proof));
    opb.write(&mut model)?;
    model.flush()?;
    proof::write(&opb, certificate, None, &mut proof)?;
    proof.flush()
}

/// Checks, with no solve, that [`write_veripb`] can express the problem's rules.
///
/// # Errors
/// With [`ErrorKind::Unsupported`] for M of N on a table, a condition, a further target, the loss of
/// sites, capacities or a longest outage.
pub fn check_veripb(problem: &Problem) -> io::Result<()> {
    exported::check_linear(problem)?;
    let is_untranslated = |rule: &&Rule| {
        matches!(
            rule,
            Rule::Availability(..)
                | Rule::Survive(1..)
                | Rule::Demand(_)
                | Rule::MaxOutage(_)
                | Rule::Mission(_)
        )
    };
    problem.rules().iter().find(is_untranslated).map_or(Ok(()), |rule| {
        Err(exported::unsupported(rule, "has no form in VeriPB; use the certificate"))
    })
}

/// The rows of a table or a covering program before any site is chosen; none for a record.
fn shares(problem: &Problem) -> Vec<Shares> {
    let (mut target, node) = (requirement::standing(problem), Node::free_of(problem));
    let rows = (0..problem.rows()).filter(|_| problem.record().is_none()).map(|row| {
        let row = target.row(row, &node);
        Shares { demand: row.need, shares: row.gains.to_vec() }
    });
    rows.collect()
}

/// The same claim, proved again by trees if its proof has steps that are not translated.
fn with_plain_proof<'c>(
    model: &Opb<'_>,
    certificate: &'c Certificate,
) -> io::Result<Cow<'c, Certificate>> {
    let problem = model.problem;
    let (lower_bound, proof) = match &certificate.claim {
        Claim::Bounded { lower_bound, proof, .. } => (Some(lower_bound), proof),
        Claim::NoSelection { lower_bound, proof } => (lower_bound.as_ref(), proof),
        Claim::Infeasible { .. } => return Ok(Cow::Borrowed(certificate)),
    };
    let everything = Some(problem.sites().units.iter().sum());
    let budget = lower_bound.map_or(everything, |bound| budget_below(problem, bound));
    let Some(budget) = budget.filter(|_| !proof.is_plain() || has_requirement_cuts(proof)) else {
        return Ok(Cow::Borrowed(certificate));
    };
    let node_bytes = match problem.record() {
        Some(_) => {
            let samples: usize = (0..problem.rows()).map(|row| model.samples(row).count()).sum();
            BYTES_PER_SAMPLE * samples.div_ceil(problem.rows())
        }
        None => BYTES_PER_NODE,
    };
    let nodes = MAX_RECORD_PROOF_BYTES / node_bytes;
    let plain = tree_proof(problem, budget, nodes as u64).ok_or_else(too_large)?;
    let mut certificate = certificate.clone();
    if let Claim::Bounded { proof, .. } | Claim::NoSelection { proof, .. } = &mut certificate.claim
    {
        *proof = plain;
    }
    Ok(Cow::Owned(certificate))
}

/// Whether a proof has cuts for M of N, whose rounding VeriPB cannot follow in a few steps.
fn has_requirement_cuts(proof: &Proof) -> bool {
    if let Body::Tree(tree) = &proof.body {
        let mut steps = tree.steps();
        while let Some(step) = steps.next() {
            if matches!(step, Step::Cut { reason, .. } if !matches!(reason.kind, CutKind::Limit | CutKind::Rule))
            {
                return true;
            }
        }
    }
    proof.lemmas.iter().any(|lemma| has_requirement_cuts(&lemma.1))
}

fn too_large() -> io::Error {
    let mebibytes = MAX_RECORD_PROOF_BYTES >> 20;
    let reason =
        format!("a VeriPB proof for this problem would pass {mebibytes} MiB; use the certificate");
    io::Error::new(ErrorKind::FileTooLarge, reason)
}

/// Discards this many bytes, and then fails.
struct Allowance(usize);

impl Write for Allowance {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or_else(too_large)?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
