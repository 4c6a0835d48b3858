//! Writes a certificate as text.

use std::fmt::{self, Write};

use super::checksum::{Checksum, MAGIC};
use super::sieve;
use crate::certificate::proof::{Body, Lemma, Proof};
use crate::certificate::step::{CutKind, Reason, Step, dyadic};
use crate::certificate::{Certificate, Claim};

/// Displays a certificate in its text form, in the lowest version that can say it.
pub(crate) struct Text<'a>(pub(crate) &'a Certificate);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certificate { sites, periods, allowance, claim } = self.0;
        let out = &mut Summed { out: f, line: String::new(), checksum: Checksum::START };
        let version = lowest_version(self.0);
        write!(out, "{MAGIC} {version}\nsites {sites}\nperiods {periods}\n")?;
        allowance.iter().try_for_each(|allowance| writeln!(out, "allowance {allowance}"))?;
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

fn lowest_version(certificate: &Certificate) -> u32 {
    match &certificate.claim {
        _ if certificate.allowance.is_some() => 3,
        Claim::Infeasible { .. } => 1,
        Claim::Bounded { proof, .. } => version_of(proof, certificate.periods),
        Claim::NoSelection { proof, .. } => version_of(proof, certificate.periods).max(2),
    }
}

fn version_of(proof: &Proof, periods: usize) -> u32 {
    let lemmas = proof.lemmas.iter().map(|(lemma, proof)| match lemma {
        Lemma::Fewest(_) | Lemma::Part { .. } => version_of(proof, periods).max(2),
        Lemma::Weighted { .. } | Lemma::Priced { .. } | Lemma::OneOf(_) => 3,
    });
    let mut version = lemmas.max().unwrap_or(1);
    let tree = match &proof.body {
        Body::Tree(tree) => tree,
        Body::Sieve(proof) => return version.max(if proof.has_losses() { 3 } else { 2 }),
    };
    let mut steps = tree.steps();
    while let Some(step) = steps.next() {
        version = version.max(match step {
            Step::Cut { reason: Reason { kind: CutKind::Limit, .. }, .. } | Step::Room(_) => 2,
            Step::Cut { .. } | Step::Refused(_) => return 3,
            Step::Multipliers(&[.., (row, _)]) | Step::OutOfReach(row) | Step::ExactTest(row)
                if row as usize >= periods =>
            {
                2
            }
            _ => 1,
        });
    }
    version
}

fn write_proof(proof: &Proof, out: &mut impl Write) -> fmt::Result {
    for (lemma, proof) in &proof.lemmas {
        match lemma {
            Lemma::Fewest(count) => writeln!(out, "fewest {count}")?,
            Lemma::Part { sites, bound } => write_list(out, format_args!("part {bound}"), sites)?,
            Lemma::Weighted { weights, bound } => {
                write_list(out, format_args!("weighted {bound}"), weights)?;
            }
            Lemma::Priced { scale, prices, bound } => {
                write!(out, "priced {bound} {scale}")?;
                prices.iter().try_for_each(|(row, price)| write!(out, " {row}:{price}"))?;
                writeln!(out)?;
            }
            Lemma::OneOf(sites) => write_list(out, format_args!("one-of"), sites)?,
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
        Step::Cut { slot, reason: Reason { kind: CutKind::Limit, of, sites, .. } } => {
            write_list(out, format_args!("limit {slot} {of}"), sites)
        }
        Step::Cut { slot, reason } => {
            write!(out, "cut {slot} {} {}", CutKind::ALL[reason.kind as usize].1, reason.of)?;
            for (name, list) in
                Reason::LISTS.iter().zip(reason.lists()).filter(|it| !it.1.is_empty())
            {
                write!(out, " {name}")?;
                list.iter().try_for_each(|number| write!(out, " {number}"))?;
            }
            if reason.floor > 0 {
                write!(out, " floor {}", reason.floor)?;
            }
            writeln!(out)
        }
        Step::Refused(condition) => writeln!(out, "refused {condition}"),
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
