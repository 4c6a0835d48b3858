//! Writes a certificate as text.

use std::fmt::{self, Write};

use super::checksum::{Checksum, MAGIC};
use super::sieve;
use crate::certificate::proof::{Body, Lemma, Proof};
use crate::certificate::step::{Step, dyadic};
use crate::certificate::{Certificate, Claim};

/// Displays a certificate in its text form, in the lowest version that can say it.
pub(crate) struct Text<'a>(pub(crate) &'a Certificate);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certificate { sites, periods, claim } = self.0;
        let out = &mut Summed { out: f, line: String::new(), checksum: Checksum::START };
        let version = if fits_version_1(self.0) { 1 } else { 2 };
        write!(out, "{MAGIC} {version}\nsites {sites}\nperiods {periods}\n")?;
        match claim {
            Claim::Infeasible { period } => writeln!(out, "infeasible {period}")?,
            Claim::Bounded { selection, objective, lower_bound, proof } => {
                write_list(out, format_args!("selection"), selection)?;
                writeln!(out, "cost {objective}\nlower-bound {lower_bound}")?;
                write_proof(proof, out)?;
            }
            Claim::NoSelection { lower_bound, proof } => {
                match lower_bound {
                    Some(lower_bound) => writeln!(out, "lower-bound {lower_bound}")?,
                    None => writeln!(out, "infeasible")?,
                }
                write_proof(proof, out)?;
            }
        }
        let checksum = out.checksum.0;
        writeln!(f, "end {checksum:016x}")
    }
}

/// Passes whole lines on, and keeps their checksum.
struct Summed<'a, 'f> {
    out: &'a mut fmt::Formatter<'f>,
    line: String,
    checksum: Checksum,
}

impl Write for Summed<'_, '_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.line.push_str(text);
        if text.ends_with('\n') {
            self.checksum.add(&self.line);
            self.out.write_str(&self.line)?;
            self.line.clear();
        }
        Ok(())
    }
}

fn fits_version_1(certificate: &Certificate) -> bool {
    let mut steps = match &certificate.claim {
        Claim::Infeasible { .. } => return true,
        Claim::Bounded { proof: Proof { lemmas, body: Body::Tree(tree) }, .. }
            if lemmas.is_empty() =>
        {
            tree.steps()
        }
        _ => return false,
    };
    while let Some(step) = steps.next() {
        let last_row = match step {
            Step::Limit { .. } | Step::Room(_) => return false,
            Step::Multipliers(&[.., (row, _)]) | Step::OutOfReach(row) | Step::ExactTest(row) => {
                row
            }
            _ => continue,
        };
        if last_row as usize >= certificate.periods {
            return false;
        }
    }
    true
}

fn write_proof(proof: &Proof, out: &mut impl Write) -> fmt::Result {
    for (lemma, proof) in &proof.lemmas {
        match lemma {
            Lemma::Fewest(count) => writeln!(out, "fewest {count}")?,
            Lemma::Part { sites, bound } => write_list(out, format_args!("part {bound}"), sites)?,
        }
        write_proof(proof, out)?;
        writeln!(out, "qed")?;
    }
    match &proof.body {
        Body::Tree(tree) => {
            let mut steps = tree.steps();
            while let Some(step) = steps.next() {
                write_step(step, out)?;
            }
            Ok(())
        }
        Body::Sieve(proof) => sieve::write(proof, out),
    }
}

fn write_step(step: Step<'_>, out: &mut impl Write) -> fmt::Result {
    match step {
        Step::Multipliers(entries) => {
            out.write_char('y')?;
            for &(row, bits) in entries {
                let (mantissa, exponent) = dyadic(bits);
                let zeros = mantissa.trailing_zeros() % 64;
                write!(out, " {row}:{}p{}", mantissa >> zeros, exponent + zeros as i32)?;
            }
            writeln!(out)
        }
        Step::Limit { slot, most, sites } => {
            write_list(out, format_args!("limit {slot} {most}"), sites)
        }
        Step::Room(row) => writeln!(out, "room {row}"),
        Step::Branch { site, dominated } => {
            write_list(out, format_args!("branch {site}"), dominated)
        }
        Step::Bound => writeln!(out, "bound"),
        Step::OutOfReach(row) => writeln!(out, "reach {row}"),
        Step::ExactTest(row) => writeln!(out, "exact {row}"),
        Step::Enumerated => writeln!(out, "enumerated"),
        Step::Open => writeln!(out, "open"),
    }
}

fn write_list(
    out: &mut impl Write,
    start: fmt::Arguments<'_>,
    sites: &[impl fmt::Display],
) -> fmt::Result {
    out.write_fmt(start)?;
    sites.iter().try_for_each(|site| write!(out, " {site}"))?;
    writeln!(out)
}
