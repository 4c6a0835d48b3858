//! A proof as lines of a certificate.

use std::fmt::{self, Write};
use std::str::FromStr;

use super::{Proof, Share, Sift, Step};

impl Proof {
    /// The first word of a proof's first line.
    pub(crate) const KEYWORD: &str = "sieve";

    /// Hands each line, with its ending, to `out`.
    pub(crate) fn write_lines(&self, mut out: impl FnMut(&str) -> fmt::Result) -> fmt::Result {
        let mut line = String::from(Self::KEYWORD);
        self.weights.iter().try_for_each(|weight| write!(line, " {weight}"))?;
        line.push('\n');
        out(&line)?;
        self.steps.iter().try_for_each(|step| {
            line.clear();
            match step {
                Step::Dominated { site, better } => writeln!(line, "dominated {site} {better}"),
                Step::Branch(site) => writeln!(line, "branch {site}"),
                Step::Sift(Sift { row, shortfall, count, share }) => {
                    let share = if share == Share::Cost { "cost" } else { "count" };
                    writeln!(line, "sift {row} {shortfall} {count} {share}")
                }
            }?;
            out(&line)
        })
    }

    /// Starts a proof from the fields that follow [`KEYWORD`](Self::KEYWORD).
    pub(crate) fn read_start<'a>(fields: impl Iterator<Item = &'a str>) -> Result<Self, String> {
        let weights = fields.map(|field| parse(Some(field), "a weight below 256"));
        Ok(Self { weights: weights.collect::<Result<_, _>>()?, ..Self::default() })
    }

    /// Reads a later line, and leaves any spare fields. The checker tests the indices.
    pub(crate) fn read_step<'a>(
        &mut self,
        keyword: &str,
        fields: &mut impl Iterator<Item = &'a str>,
    ) -> Result<(), String> {
        let mut number = |what| parse(fields.next(), what);
        self.steps.push(match keyword {
            "dominated" => Step::Dominated { site: number("a site")?, better: number("a site")? },
            "branch" => Step::Branch(number("a site")?),
            "sift" => Step::Sift(Sift {
                row: number("a row")?,
                shortfall: number("a shortfall")?,
                count: number("a count of samples")?,
                share: match fields.next() {
                    Some("cost") => Share::Cost,
                    Some("count") => Share::Count,
                    other => return Err(unexpected(other, "`cost` or `count`")),
                },
            }),
            _ => return Err(unexpected(Some(keyword), "a step of the sieve or `end`")),
        });
        Ok(())
    }
}

fn parse<T: FromStr>(field: Option<&str>, what: &str) -> Result<T, String> {
    field.and_then(|field| field.parse().ok()).ok_or_else(|| unexpected(field, what))
}

fn unexpected(field: Option<&str>, what: &str) -> String {
    match field {
        Some(field) => format!("expected {what}, found {:?}", format!("{field:.40}")),
        None => format!("the line ends before {what}"),
    }
}
