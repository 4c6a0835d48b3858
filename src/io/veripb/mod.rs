//! A certificate in the terms of VeriPB, an independent checker of pseudo-Boolean proofs.

mod near_ties;
mod opb;
mod output;
mod proof;
mod scope;
mod tree;

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::certificate::rows;
use crate::io::export::rules;
use crate::{Certificate, Problem};
use near_ties::NearTies;
use opb::Opb;
use output::rejected;

/// The longest proof that is written for a record. One step of its certificate can stand for
/// thousands of VeriPB's, each over every sample.
const MAX_RECORD_PROOF_BYTES: usize = 256 << 20;

/// Writes the problem as an OPB model, and the certificate as a proof about that model, for
/// [VeriPB](https://crates.io/crates/veripb) 3: `veripb model.opb proof.pbp` then prints
/// `VERIFIED BOUNDS lower <= obj <= cost`. Costs with decimals are scaled by a power of ten to
/// whole numbers. The cost is `INF` if there is no selection, and both are for an infeasible problem.
///
/// The model of a table or a covering program rounds gains up, so it admits every feasible
/// selection, and the lower bound carries over to the problem itself. That the selection is
/// feasible to the last digit is shown by [`Certificate::verify`] alone. The model of a record is
/// exact. `docs/veripb.md` has the details.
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
/// certificate does not verify against `problem`; with [`ErrorKind::Unsupported`] for M of N on a
/// table, which is not linear; with [`ErrorKind::FileTooLarge`], if the proof for a record would
/// pass 256 MiB, or a near-tie would need numbers of over 13,312 bits.
pub fn write_veripb(
    problem: &Problem,
    certificate: &Certificate,
    model: impl Write,
    proof: impl Write,
) -> io::Result<()> {
    let counts = rules::counts(problem)?;
    certificate.verify(problem).map_err(rejected)?;
    let shares = rows::shares(problem);
    let (mut opb, mut near_ties) =
        (Opb::new(problem, &shares, counts), NearTies::new(problem, &shares));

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

/// Discards this many bytes, and then fails.
struct Allowance(usize);

impl Write for Allowance {
    fn write(&mut self, bytes: &[u8]) -> io::Result<usize> {
        self.0 = self.0.checked_sub(bytes.len()).ok_or_else(|| {
            let mebibytes = MAX_RECORD_PROOF_BYTES >> 20;
            let reason = format!(
                "a VeriPB proof for this record would pass {mebibytes} MiB; use the certificate"
            );
            io::Error::new(ErrorKind::FileTooLarge, reason)
        })?;
        Ok(bytes.len())
    }

    fn flush(&mut self) -> io::Result<()> {
        Ok(())
    }
}
