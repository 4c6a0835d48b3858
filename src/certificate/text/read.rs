//! Reads a certificate's text, line by line. No number in it sets the size of an allocation.

use super::checksum::{Checksum, MAGIC};
use super::fields::{Fields, cost, multiplier, unexpected};
use super::sieve;
use crate::Decimal;
use crate::certificate::proof::{Body, Lemma, MAX_DEPTH, Proof};
use crate::certificate::step::{CutKind, MAX_SLOTS, Reason, Step};
use crate::certificate::tree::Tree;
use crate::certificate::{Certificate, Claim};
use crate::limits::{MAX_PERIODS, MAX_SITES};

/// What the next line must be.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Expect {
    Version,
    Sites,
    Periods,
    Claim,
    Cost,
    LowerBound,
    Proof,
    End,
    Nothing,
}

#[derive(Debug)]
pub(crate) struct Parser {
    expect: Expect,
    checksum: Checksum,
    version: u32,
    certificate: Certificate,
    /// The proof that is being read.
    proof: Proof,
    /// The lemmas that it lies within, each with the proof that it interrupted.
    within: Vec<(Lemma, Proof)>,
}

impl Parser {
    pub(crate) fn new() -> Self {
        Self {
            expect: Expect::Version,
            checksum: Checksum::START,
            version: 0,
            certificate: Certificate {
                sites: 0,
                periods: 0,
                allowance: None,
                claim: Claim::Infeasible { period: 0 },
            },
            proof: Proof::default(),
            within: Vec::new(),
        }
    }

    /// Takes the next line, without its ending.
    pub(crate) fn line(&mut self, line: &str) -> Result<(), String> {
        let mut fields = Fields(line.split_ascii_whitespace());
        let Some(keyword) = fields.0.next() else { return Ok(()) };
        self.expect = self.statement(keyword, &mut fields)?;
        self.checksum.add(line.trim_ascii());
        self.checksum.add("\n");
        fields.0.next().map_or(Ok(()), |extra| Err(unexpected(extra, "the end of the line")))
    }

    pub(crate) fn finish(mut self) -> Result<Certificate, String> {
        if let Claim::Bounded { proof, .. } | Claim::NoSelection { proof, .. } =
            &mut self.certificate.claim
        {
            *proof = self.proof;
        }
        match self.expect {
            Expect::Nothing => Ok(self.certificate),
            Expect::Version => Err("the certificate is empty".into()),
            _ => Err("the certificate is cut short: it has no `end` line".into()),
        }
    }

    fn statement(&mut self, keyword: &str, fields: &mut Fields<'_>) -> Result<Expect, String> {
        let Certificate { sites, periods, allowance, claim } = &mut self.certificate;
        let proof = Proof::default();
        Ok(match (self.expect, keyword, &mut *claim) {
            (Expect::Version, MAGIC, _) => {
                self.version = fields.parse("a version")?;
                if !(1..=3).contains(&self.version) {
                    let version = self.version;
                    return Err(format!(
                        "the certificate has format version {version}; this release reads 1 to 3"
                    ));
                }
                Expect::Sites
            }
            (Expect::Sites, "sites", _) => {
                *sites = fields.below(MAX_SITES + 1, "a count of sites")?;
                Expect::Periods
            }
            (Expect::Periods, "periods", _) => {
                *periods = fields.below(MAX_PERIODS + 1, "a count of periods")?;
                Expect::Claim
            }
            (Expect::Claim, "allowance", _) if self.version > 2 && allowance.is_none() => {
                *allowance = Some(fields.parse("a share of the allowed outage")?);
                Expect::Claim
            }
            (Expect::Claim, "infeasible", _)
                if self.version > 1 && fields.0.clone().next().is_none() =>
            {
                *claim = Claim::NoSelection { lower_bound: None, proof };
                Expect::Proof
            }
            (Expect::Claim, "infeasible", _) => {
                *claim = Claim::Infeasible { period: fields.below(*periods, "a period")? };
                Expect::End
            }
            (Expect::Claim, "lower-bound", _) if self.version > 1 => {
                *claim =
                    Claim::NoSelection { lower_bound: Some(fields.with("a cost", cost)?), proof };
                Expect::Proof
            }
            (Expect::Claim, "selection", _) => {
                let (objective, lower_bound) = (Decimal::ZERO, Decimal::ZERO);
                *claim = Claim::Bounded {
                    selection: fields.sites(*sites)?,
                    objective,
                    lower_bound,
                    proof,
                };
                Expect::Cost
            }
            (Expect::Cost, "cost", Claim::Bounded { objective, .. }) => {
                *objective = fields.with("a cost", cost)?;
                Expect::LowerBound
            }
            (Expect::LowerBound, "lower-bound", Claim::Bounded { lower_bound, .. }) => {
                *lower_bound = fields.with("a cost", cost)?;
                Expect::Proof
            }
            (Expect::Proof | Expect::End, "end", _) if self.within.is_empty() => {
                let stated = fields.0.next().unwrap_or_default();
                if stated != "unchecked" && stated != format!("{:016x}", self.checksum.0) {
                    return Err("the checksum does not match: the certificate is damaged".into());
                }
                Expect::Nothing
            }
            (Expect::Proof, ..) => {
                self.proof_line(keyword, fields)?;
                Expect::Proof
            }
            (Expect::Version, ..) => {
                return Err(format!("not a certificate: it does not start with `{MAGIC}`"));
            }
            (Expect::Sites, ..) => return Err(unexpected(keyword, "`sites`")),
            (Expect::Periods, ..) => return Err(unexpected(keyword, "`periods`")),
            (Expect::Claim, ..) => return Err(unexpected(keyword, "`selection` or `infeasible`")),
            (Expect::Cost, ..) => return Err(unexpected(keyword, "`cost`")),
            (Expect::LowerBound, ..) => return Err(unexpected(keyword, "`lower-bound`")),
            (Expect::End, ..) => return Err(unexpected(keyword, "`end`")),
            (Expect::Nothing, ..) => return Err(unexpected(keyword, "nothing after `end`")),
        })
    }

    fn proof_line(&mut self, keyword: &str, fields: &mut Fields<'_>) -> Result<(), String> {
        let Certificate { sites, periods, .. } = self.certificate;
        let lemma = match (keyword, &mut self.proof.body) {
            ("fewest" | "part" | "qed" | "limit" | "room" | "sieve", _) if self.version == 1 => {
                return Err(format!("`{keyword}` needs format version 2"));
            }
            ("cut" | "refused" | "weighted" | "priced" | "one-of", _) if self.version < 3 => {
                return Err(format!("`{keyword}` needs format version 3"));
            }
            ("fewest", _) => Lemma::Fewest(fields.below(sites + 2, "a count of sites")?),
            ("part", _) => {
                Lemma::Part { bound: fields.parse("a bound")?, sites: fields.sites(sites)? }
            }
            ("weighted", _) => {
                let bound = fields.parse("a bound")?;
                let weights = (0..sites).map(|_| fields.parse("a weight for each site"));
                Lemma::Weighted { bound, weights: weights.collect::<Result<_, _>>()? }
            }
            ("priced", _) => {
                let (bound, scale) = (fields.parse("a bound")?, fields.parse("a scale above 0")?);
                let price = |field: &str| {
                    let parsed = field
                        .split_once(':')
                        .and_then(|(row, price)| Some((row.parse().ok()?, price.parse().ok()?)));
                    parsed.ok_or_else(|| unexpected(field, "a price such as `0:12`"))
                };
                let prices = fields.0.by_ref().map(price).collect::<Result<_, _>>()?;
                Lemma::Priced { scale, prices, bound }
            }
            ("one-of", _) => Lemma::OneOf(fields.sites(sites)?),
            ("qed", _) => {
                let (lemma, outer) = self.within.pop().ok_or("`qed` ends no lemma")?;
                let proof = std::mem::replace(&mut self.proof, outer);
                self.proof.lemmas.push((lemma, proof));
                return Ok(());
            }
            ("end", _) => return Err(unexpected(keyword, "`qed`")),
            ("sieve", body) if *body == Body::default() => {
                *body = Body::Sieve(sieve::read_start(fields)?);
                return Ok(());
            }
            (_, Body::Sieve(proof)) => {
                proof.steps.push(sieve::read_step(keyword, fields, sites)?);
                return Ok(());
            }
            (_, Body::Tree(tree)) => {
                let rows = if self.version == 1 { periods } else { MAX_PERIODS + MAX_SLOTS };
                return read_step(keyword, fields, (sites, rows), tree);
            }
        };
        if self.proof.body != Body::default() || self.within.len() == MAX_DEPTH {
            return Err(format!(
                "a lemma must come before the steps, and lie at most {MAX_DEPTH} deep"
            ));
        }
        self.within.push((lemma, std::mem::take(&mut self.proof)));
        Ok(())
    }
}

fn read_step(
    keyword: &str,
    fields: &mut Fields<'_>,
    (sites, rows): (usize, usize),
    tree: &mut Tree,
) -> Result<(), String> {
    match keyword {
        "y" => {
            let mut entries: Vec<(u32, u64)> = Vec::new();
            for field in &mut fields.0 {
                let fits = |entry: &(u32, u64)| {
                    (entry.0 as usize) < rows && entries.last().is_none_or(|a| a.0 < entry.0)
                };
                let what = "a multiplier such as `0:3p-1`, by rising period";
                entries
                    .push(multiplier(field).filter(fits).ok_or_else(|| unexpected(field, what))?);
            }
            tree.push(Step::Multipliers(&entries));
        }
        "branch" => {
            let site = fields.below(sites, "a site")? as u32;
            let dominated: Vec<_> = fields.sites(sites)?.iter().map(|&site| site as u32).collect();
            tree.push(Step::Branch { site, dominated: &dominated });
        }
        "limit" => {
            let slot = fields.below(MAX_SLOTS, "a slot")? as u32;
            let most = fields.below(sites + 1, "a count of sites")?;
            let reason = &Reason::new(CutKind::Limit, most, fields.sites(sites)?);
            tree.push(Step::Cut { slot, reason });
        }
        "cut" => {
            let slot = fields.below(MAX_SLOTS, "a slot")? as u32;
            tree.push(Step::Cut { slot, reason: &read_reason(fields)? });
        }
        "refused" => tree.push(Step::Refused(fields.parse("a condition's number")?)),
        "room" => tree.push(Step::Room(fields.below(rows, "a period")? as u32)),
        "bound" => tree.push(Step::Bound),
        "reach" => tree.push(Step::OutOfReach(fields.below(rows, "a period")? as u32)),
        "exact" => tree.push(Step::ExactTest(fields.below(rows, "a period")? as u32)),
        "enumerated" => tree.push(Step::Enumerated),
        "open" => tree.push(Step::Open),
        _ => return Err(unexpected(keyword, "a step or `end`")),
    }
    Ok(())
}

/// A kind, a number, any of the lists, each after its name and in their order, and perhaps a floor.
fn read_reason(fields: &mut Fields<'_>) -> Result<Reason, String> {
    let named = |field: &str| CutKind::ALL.iter().skip(1).find(|kind| kind.1 == field);
    let kind = fields.with("a kind of cut", named)?.0;
    let (mut reason, mut list) = (Reason::new(kind, 0, []), None);
    reason.of = fields.parse("a row's or a condition's number")?;
    while let Some(field) = fields.0.next() {
        if field == "floor" {
            reason.floor = fields.parse("a floor")?;
            break;
        }
        match (Reason::LISTS.iter().position(|name| *name == field), list, field.parse()) {
            (next @ Some(_), ..) if next > list => list = next,
            (None, Some(list), Ok(number)) => reason.lists_mut()[list].push(number),
            _ => return Err(unexpected(field, "a number, or the name of a later list")),
        }
    }
    Ok(reason)
}
