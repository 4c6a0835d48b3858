//! The text form of a certificate, which files and `serde` share. `docs/certificates.md` is its
//! specification.

use std::fmt::{self, Write};
use std::str::{FromStr, SplitAsciiWhitespace};

use super::step::{Step, dyadic};
use super::tree::Tree;
use super::{Certificate, Claim};
use crate::Decimal;
use crate::limits::{MAX_PERIODS, MAX_SITES};

const MAGIC: &str = "site-diversity-certificate";
const VERSION: u32 = 1;

/// Bounds the length and the exponent of a cost. A sum of costs may pass the limits on input.
const MAX_COST_SIZE: usize = 2000;

/// FNV-1a of 64 bits. It finds accidents; against intent there is the checker.
#[derive(Debug)]
struct Checksum(u64);

impl Checksum {
    const START: Self = Self(0xcbf2_9ce4_8422_2325);

    fn add(&mut self, text: &str) {
        let mix = |hash: u64, byte: u8| (hash ^ u64::from(byte)).wrapping_mul(0x100_0000_01b3);
        self.0 = text.bytes().fold(self.0, mix);
    }
}

/// Displays a certificate in its text form.
pub(crate) struct Text<'a>(pub(crate) &'a Certificate);

impl fmt::Display for Text<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Certificate { sites, periods, claim } = self.0;
        let mut checksum = Checksum::START;
        let mut text = format!("{MAGIC} {VERSION}\nsites {sites}\nperiods {periods}\n");
        match claim {
            Claim::Infeasible { period } => writeln!(text, "infeasible {period}")?,
            Claim::Bounded { selection, objective, lower_bound, tree } => {
                text.push_str("selection");
                selection.iter().try_for_each(|site| write!(text, " {site}"))?;
                writeln!(text, "\ncost {objective}\nlower-bound {lower_bound}")?;
                let mut steps = tree.steps();
                while let Some(step) = steps.next() {
                    checksum.add(&text);
                    f.write_str(&text)?;
                    text.clear();
                    write_step(step, &mut text)?;
                }
            }
        }
        checksum.add(&text);
        writeln!(f, "{text}end {:016x}", checksum.0)
    }
}

fn write_step(step: Step<'_>, line: &mut String) -> fmt::Result {
    match step {
        Step::Multipliers(entries) => {
            line.push('y');
            for &(row, bits) in entries {
                let (mantissa, exponent) = dyadic(bits);
                let zeros = mantissa.trailing_zeros() % 64;
                write!(line, " {row}:{}p{}", mantissa >> zeros, exponent + zeros as i32)?;
            }
        }
        Step::Branch { site, dominated } => {
            write!(line, "branch {site}")?;
            dominated.iter().try_for_each(|site| write!(line, " {site}"))?;
        }
        Step::Bound => line.push_str("bound"),
        Step::OutOfReach(row) => write!(line, "reach {row}")?,
        Step::ExactTest(row) => write!(line, "exact {row}")?,
        Step::Enumerated => line.push_str("enumerated"),
        Step::Open => line.push_str("open"),
    }
    line.write_char('\n')
}

/// What the next line must be.
#[derive(Debug, Clone, Copy, PartialEq)]
enum Expect {
    Version,
    Sites,
    Periods,
    Claim,
    Cost,
    LowerBound,
    Step,
    End,
    Nothing,
}

/// Reads the text form line by line. No number in the text sets the size of an allocation.
#[derive(Debug)]
pub(crate) struct Parser {
    expect: Expect,
    checksum: Checksum,
    certificate: Certificate,
}

impl Parser {
    pub(crate) fn new() -> Self {
        let claim = Claim::Infeasible { period: 0 };
        let certificate = Certificate { sites: 0, periods: 0, claim };
        Self { expect: Expect::Version, checksum: Checksum::START, certificate }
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

    pub(crate) fn finish(self) -> Result<Certificate, String> {
        match self.expect {
            Expect::Nothing => Ok(self.certificate),
            Expect::Version => Err("the certificate is empty".into()),
            _ => Err("the certificate is cut short: it has no `end` line".into()),
        }
    }

    fn statement(&mut self, keyword: &str, fields: &mut Fields<'_>) -> Result<Expect, String> {
        let Certificate { sites, periods, claim } = &mut self.certificate;
        Ok(match (self.expect, keyword, &mut *claim) {
            (Expect::Version, MAGIC, _) => match fields.parse("a version")? {
                VERSION => Expect::Sites,
                other => {
                    return Err(format!(
                        "the certificate has format version {other}; this release reads {VERSION}"
                    ));
                }
            },
            (Expect::Sites, "sites", _) => {
                *sites = fields.below(MAX_SITES + 1, "a count of sites")?;
                Expect::Periods
            }
            (Expect::Periods, "periods", _) => {
                *periods = fields.below(MAX_PERIODS + 1, "a count of periods")?;
                Expect::Claim
            }
            (Expect::Claim, "infeasible", _) => {
                *claim = Claim::Infeasible { period: fields.below(*periods, "a period")? };
                Expect::End
            }
            (Expect::Claim, "selection", _) => {
                let (selection, tree) = (fields.sites(*sites)?, Tree::default());
                let (objective, lower_bound) = (Decimal::ZERO, Decimal::ZERO);
                *claim = Claim::Bounded { selection, objective, lower_bound, tree };
                Expect::Cost
            }
            (Expect::Cost, "cost", Claim::Bounded { objective, .. }) => {
                *objective = fields.with("a cost", cost)?;
                Expect::LowerBound
            }
            (Expect::LowerBound, "lower-bound", Claim::Bounded { lower_bound, .. }) => {
                *lower_bound = fields.with("a cost", cost)?;
                Expect::Step
            }
            (Expect::Step | Expect::End, "end", _) => {
                let stated = fields.0.next().unwrap_or_default();
                if stated != "unchecked" && stated != format!("{:016x}", self.checksum.0) {
                    return Err("the checksum does not match: the certificate is damaged".into());
                }
                Expect::Nothing
            }
            (Expect::Step, _, Claim::Bounded { tree, .. }) => {
                read_step(keyword, fields, (*sites, *periods), tree)?;
                Expect::Step
            }
            (Expect::Version, ..) => {
                return Err(format!("not a certificate: it does not start with `{MAGIC}`"));
            }
            (Expect::Sites, ..) => return Err(unexpected(keyword, "`sites`")),
            (Expect::Periods, ..) => return Err(unexpected(keyword, "`periods`")),
            (Expect::Claim, ..) => return Err(unexpected(keyword, "`selection` or `infeasible`")),
            (Expect::Cost, ..) => return Err(unexpected(keyword, "`cost`")),
            (Expect::LowerBound, ..) => return Err(unexpected(keyword, "`lower-bound`")),
            (Expect::Step | Expect::End, ..) => return Err(unexpected(keyword, "`end`")),
            (Expect::Nothing, ..) => return Err(unexpected(keyword, "nothing after `end`")),
        })
    }
}

fn read_step(
    keyword: &str,
    fields: &mut Fields<'_>,
    (sites, periods): (usize, usize),
    tree: &mut Tree,
) -> Result<(), String> {
    match keyword {
        "y" => {
            let mut entries: Vec<(u32, u64)> = Vec::new();
            for field in &mut fields.0 {
                let fits = |entry: &(u32, u64)| {
                    (entry.0 as usize) < periods && entries.last().is_none_or(|a| a.0 < entry.0)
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
        "bound" => tree.push(Step::Bound),
        "reach" => tree.push(Step::OutOfReach(fields.below(periods, "a period")? as u32)),
        "exact" => tree.push(Step::ExactTest(fields.below(periods, "a period")? as u32)),
        "enumerated" => tree.push(Step::Enumerated),
        "open" => tree.push(Step::Open),
        _ => return Err(unexpected(keyword, "a step or `end`")),
    }
    Ok(())
}

/// `ROW:MpE` as the row and the bit pattern of `M * 2^E`, if that is a positive binary64 number.
fn multiplier(field: &str) -> Option<(u32, u64)> {
    let (row, value) = field.split_once(':')?;
    let (mantissa, exponent) = value.split_once('p')?;
    let (mantissa, exponent): (u64, i16) = (mantissa.parse().ok()?, exponent.parse().ok()?);
    let leading = i32::from(exponent) + mantissa.checked_ilog2()? as i32;
    if mantissa >= 1 << 53 || exponent < -1074 || leading > 1023 {
        return None;
    }
    // The leading bit of a normal number carries into the biased exponent.
    let last = (leading - 52).max(-1074);
    let bits = (((last + 1074) as u64) << 52) + (mantissa << (i32::from(exponent) - last));
    Some((row.parse().ok()?, bits))
}

fn cost(field: &str) -> Option<Decimal> {
    let (body, exponent) = field.split_once('e').unwrap_or((field, "0"));
    let (whole, fraction) = body.split_once('.').unwrap_or((body, ""));
    let (digits, exponent) = ([whole, fraction].concat(), exponent.parse::<i32>().ok()?);
    let sized = digits.len().max(exponent.unsigned_abs() as usize) <= MAX_COST_SIZE;
    if !sized || !digits.bytes().all(|byte| byte.is_ascii_digit()) {
        return None;
    }
    Some(Decimal::from_parts(digits.parse().ok()?, exponent - fraction.len() as i32))
}

fn unexpected(found: &str, expected: &str) -> String {
    format!("expected {expected}, found {:?}", format!("{found:.40}"))
}

/// The rest of a line.
struct Fields<'a>(SplitAsciiWhitespace<'a>);

impl Fields<'_> {
    fn with<T>(&mut self, what: &str, read: impl FnOnce(&str) -> Option<T>) -> Result<T, String> {
        let field = self.0.next().ok_or_else(|| format!("the line ends before {what}"))?;
        read(field).ok_or_else(|| unexpected(field, what))
    }

    fn parse<T: FromStr>(&mut self, what: &str) -> Result<T, String> {
        self.with(what, |field| field.parse().ok())
    }

    fn below(&mut self, limit: usize, what: &str) -> Result<usize, String> {
        match self.parse(what)? {
            number if number < limit => Ok(number),
            number => Err(format!("expected {what} below {limit}, found {number}")),
        }
    }

    /// The remaining fields, as indices of `count` sites.
    fn sites(&mut self, count: usize) -> Result<Vec<usize>, String> {
        let mut sites = Vec::new();
        while self.0.clone().next().is_some() {
            if sites.len() == count {
                return Err(format!("the line lists more than the {count} sites that there are"));
            }
            sites.push(self.below(count, "a site")?);
        }
        Ok(sites)
    }
}

/// A certificate is serialized as its text form, which carries the format's version.
#[cfg(feature = "serde")]
impl serde::Serialize for Certificate {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(&Text(self))
    }
}

#[cfg(feature = "serde")]
impl<'de> serde::Deserialize<'de> for Certificate {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (text, mut parser) = (String::deserialize(deserializer)?, Parser::new());
        (text.lines().zip(1u64..))
            .try_for_each(|(line, number)| {
                parser.line(line).map_err(|cause| format!("certificate line {number}: {cause}"))
            })
            .and_then(|()| parser.finish())
            .map_err(serde::de::Error::custom)
    }
}
