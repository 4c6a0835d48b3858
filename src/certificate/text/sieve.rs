//! The lines of a proof by the sieve.

use std::fmt::{self, Write};

use super::fields::{Fields, unexpected};
use crate::certificate::sieve::{MAX_LOSSES, Proof, Share, Sift, Step};

pub(super) fn write(proof: &Proof, out: &mut impl Write) -> fmt::Result {
    out.write_str("sieve")?;
    proof.weights.iter().try_for_each(|weight| write!(out, " {weight}"))?;
    writeln!(out)?;
    proof.steps.iter().try_for_each(|step| match step {
        Step::Dominated { site, better } => writeln!(out, "dominated {site} {better}"),
        Step::Branch(site) => writeln!(out, "branch {site}"),
        Step::Sift(Sift { row, shortfall, count, share, lost }) => {
            let share = if share == Share::Cost { "cost" } else { "count" };
            write!(out, "sift {row} {shortfall} {count} {share}")?;
            lost.iter().flatten().try_for_each(|site| write!(out, " {site}"))?;
            writeln!(out)
        }
    })
}

/// Starts a proof from the fields that follow `sieve`.
pub(super) fn read_start(fields: &mut Fields<'_>) -> Result<Proof, String> {
    let weight = |field: &str| field.parse().map_err(|_| unexpected(field, "a weight below 256"));
    let weights = fields.0.by_ref().map(weight).collect::<Result<_, _>>()?;
    Ok(Proof { weights, ..Proof::default() })
}

pub(super) fn read_step(
    keyword: &str,
    fields: &mut Fields<'_>,
    sites: usize,
) -> Result<Step, String> {
    let mut site = || fields.below(sites, "a site").map(|site| site as u32);
    Ok(match keyword {
        "dominated" => Step::Dominated { site: site()?, better: site()? },
        "branch" => Step::Branch(site()?),
        "sift" => Step::Sift(Sift {
            row: fields.parse("a row")?,
            shortfall: fields.parse("a shortfall")?,
            count: fields.parse("a count of samples")?,
            share: fields.with("`cost` or `count`", |field| match field {
                "cost" => Some(Share::Cost),
                "count" => Some(Share::Count),
                _ => None,
            })?,
            lost: match fields.sites(sites)? {
                lost if lost.len() <= MAX_LOSSES => {
                    std::array::from_fn(|at| lost.get(at).map(|&site| site as u32))
                }
                _ => return Err(format!("a sift has at most {MAX_LOSSES} lost sites")),
            },
        }),
        _ => return Err(unexpected(keyword, "a step of the sieve or `end`")),
    })
}
