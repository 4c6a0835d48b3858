//! A certificate in the terms of VeriPB, an independent checker of pseudo-Boolean proofs.

mod near_ties;
mod opb;
mod proof;

use std::io::{self, BufWriter, ErrorKind, Write};

use crate::certificate::rows;
use crate::{Certificate, Problem};
use near_ties::NearTies;
use opb::Opb;

/// The longest proof that is written for a record. One step of its certificate can stand for
/// thousands of VeriPB's, each over every sample.
const MAX_RECORD_PROOF_BYTES: usize = 256 << 20;

/// Writes the problem as an OPB model, and the certificate as a proof about that model, for
/// [VeriPB](https://crates.io/crates/veripb) 3: `veripb model.opb proof.pbp` then prints
/// `VERIFIED BOUNDS lower <= obj <= cost`. Costs with decimals are scaled by a power of ten to
/// whole numbers, and both figures are `INF` for an infeasible problem.
///
/// The model of a table or a covering program rounds gains up, so it admits every feasible
/// selection, and the lower bound carries over to the problem itself. That the selection is
/// feasible to the last digit is shown by [`Certificate::verify`] alone. The model of a record is
/// exact. `docs/certificates.md` has the details.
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
/// certificate does not verify against `problem`; with [`ErrorKind::FileTooLarge`], if the proof
/// for a record would pass 256 MiB, or a near-tie would need numbers of over 13,312 bits.
pub fn write_veripb(
    problem: &Problem,
    certificate: &Certificate,
    model: impl Write,
    proof: impl Write,
) -> io::Result<()> {
    let rows = rows::shares(problem);
    let mut near_ties = NearTies::new(problem, &rows);
    certificate.verify_with(problem, &mut near_ties).map_err(rejected)?;
    let program = Opb::new(problem, &rows, near_ties.into_rows()?);
    if problem.record().is_some() {
        proof::write(&program, certificate, &mut Allowance(MAX_RECORD_PROOF_BYTES))?;
    }

    let (mut model, mut proof) = (BufWriter::new(model), BufWriter::new(proof));
    program.write(&mut model)?;
    model.flush()?;
    proof::write(&program, certificate, &mut proof)?;
    proof.flush()
}

fn rejected(rejection: crate::certificate::Rejection) -> io::Error {
    io::Error::new(ErrorKind::InvalidInput, rejection)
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
