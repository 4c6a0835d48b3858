//! The keywords that state the targets.

use pyo3::prelude::*;
use site_diversity::{Decimal, Period, Rule};

use crate::error::{input, of};
use crate::options::{self, Options, refusal};

#[derive(Default)]
pub(crate) struct Targets {
    /// The keyword that gave them, if one did.
    pub(crate) key: Option<&'static str>,
    /// One for each of the source's periods. Without a bare target, each asks for nothing.
    pub(crate) own: Vec<Decimal>,
    /// Those written as `year=99%`.
    pub(crate) further: Vec<Rule>,
}

impl Targets {
    pub(crate) fn take(options: &mut Options, periods: usize) -> PyResult<Self> {
        let key = match (options.has("delivered"), options.has("data_per_day")) {
            (true, false) => {
                return Err(input("delivered needs data_per_day, link_rate and buffer"));
            }
            (_, true) if options.has("availability") => {
                return Err(input("with data_per_day, give delivered in place of availability"));
            }
            (_, true) => "delivered",
            (false, false) => "availability",
        };
        let is_given = options.has(key);
        let (mut own, mut further) = (Vec::new(), Vec::new());
        for text in options.all(key) {
            let level = |part| options::level(part).map_err(|cause| refusal(key, &text, cause));
            match text.split_once('=') {
                Some((kind, target)) => {
                    let kind = kind.trim().parse::<Period>().map_err(of(key))?;
                    further.push(Rule::Availability(kind, level(target)?));
                }
                None => own.push(level(&text)?),
            }
        }
        let own = match own.len() {
            0 if !is_given || !further.is_empty() => vec![Decimal::ZERO; periods],
            1 => vec![own[0].clone(); periods],
            count if count == periods => own,
            count => {
                return Err(of(key)(format!(
                    "there are {count} values; give one, or one for each of the {periods} periods"
                )));
            }
        };
        Ok(Self { key: is_given.then_some(key), own, further })
    }
}
