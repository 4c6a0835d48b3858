//! A designer's rules, as they are stated.

use std::fmt;
use std::sync::Arc;
use std::time::Duration;

use super::mission::Mission;
use super::{Decimal, Demand, Linear, NamedCondition, Period, Satellite, runs};
use crate::error::shortened;

/// A rule that a network must keep beside its target. Give it to
/// [`Problem::with_rule`](crate::Problem::with_rule). It displays as a phrase.
///
/// ```
/// use site_diversity::{Group, OutageTable, Rule, solve};
///
/// let table = OutageTable::from_rows([("A", [0.01]), ("B", [0.05]), ("C", [0.1])])?;
/// let problem = table.with_costs([1, 1, 2])?.problem("99.9%")?;
/// assert_eq!(solve(&problem)?.selected_names(), ["A", "B"]);
///
/// let problem = problem.with_rule(Rule::AtMost(1, Group::new("country=Chile", [0, 1])))?;
/// assert_eq!(solve(&problem)?.selected_names(), ["A", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq)]
#[non_exhaustive]
pub enum Rule {
    /// At most this many sites of the group.
    AtMost(usize, Group),
    /// At least this many sites of the group.
    AtLeast(usize, Group),
    /// At most this many sites in all.
    MaxSites(usize),
    /// No two chosen sites are closer than this many kilometres, by
    /// [`Position::distance_km`](crate::Position::distance_km).
    MinDistance(f64),
    /// The sites that see this satellite must meet the target. With several satellites each must,
    /// and a site serves all that it sees.
    Satellite(Satellite),
    /// The link is up only while at least this many chosen sites are clear.
    MinClear(usize),
    /// Any linear constraint on the sites.
    Linear(Linear),
    /// The site with the first name is chosen only if that with the second is.
    Needs(String, String),
    /// A [`Condition`](crate::Condition) of your own.
    Condition(NamedCondition),
    /// A further target, which must hold in each period of this kind. Its results follow those of
    /// the problem's own periods, which are left out if they ask for nothing and it replaces them.
    ///
    /// On a record, the periods come from the samples' times. On a table, a period that spans
    /// several of the table's is their mean, weighted by the days of a 365-day year if they are the
    /// twelve months and otherwise equally; only [`Period::All`] does without the months.
    Availability(Period, Decimal),
    /// On a table with positions: neighbouring sites share their outages.
    Correlation(super::Correlation),
    /// Every target, and the longest outage, still holds after any so many chosen sites are lost.
    /// The other rules speak of the whole network. A period's result is that after its worst loss.
    Survive(usize),
    /// The link is up only while the clear sites can carry a demand.
    Demand(Demand),
    /// On a record with times: no outage lasts longer, as
    /// [`Outage::duration`](crate::study::Outage::duration) measures it.
    MaxOutage(Duration),
    /// On a record with times: a site has a link with a satellite only during its passes. It does not
    /// go with geostationary satellites, M of N or a demand. State it before a longest outage that is
    /// shorter than the record's step.
    Mission(Mission),
}

impl fmt::Display for Rule {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let sites = |count: &usize| format!("{count} site{}", if *count == 1 { "" } else { "s" });
        match self {
            Self::AtMost(count, group) => write!(f, "at most {} {}", sites(count), group.phrase()),
            Self::AtLeast(count, group) => {
                write!(f, "at least {} {}", sites(count), group.phrase())
            }
            Self::MaxSites(count) => write!(f, "at most {} in all", sites(count)),
            Self::MinDistance(km) => write!(f, "at least {km} km between sites"),
            Self::Satellite(satellite) => {
                write!(f, "satellite {satellite} at {}° or higher", satellite.min_elevation())
            }
            Self::MinClear(count) => write!(f, "at least {} clear at once", sites(count)),
            Self::Linear(linear) => write!(f, "{linear}"),
            Self::Needs(site, needed) => {
                write!(f, "{} needs {}", shortened(site), shortened(needed))
            }
            Self::Condition(condition) => write!(f, "{condition}"),
            Self::Availability(kind, target) => {
                let (digits, exponent) = target.parts();
                let when = match kind {
                    Period::Month => "in each calendar month",
                    Period::Season => "in each season",
                    Period::Year => "in each year",
                    Period::All => "over all periods",
                    Period::EachMonth => "in each month of each year",
                };
                write!(f, "{}% {when}", Decimal::from_parts(digits, exponent + 2))
            }
            Self::Correlation(correlation) => write!(f, "{correlation}"),
            Self::Survive(count) => write!(f, "survive the loss of any {}", sites(count)),
            Self::Mission(mission) => write!(f, "{mission}"),
            Self::Demand(demand) => write!(f, "{demand}"),
            Self::MaxOutage(longest) => {
                write!(f, "no outage longer than {}", runs::phrase(*longest))
            }
        }
    }
}

/// A named set of sites. [`Problem::groups`](crate::Problem::groups) makes them from a column.
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Group {
    name: Arc<str>,
    sites: Arc<[usize]>,
}

impl Group {
    /// The sites with these indices. The name is for messages.
    pub fn new(name: impl AsRef<str>, sites: impl IntoIterator<Item = usize>) -> Self {
        let mut sites: Vec<_> = sites.into_iter().collect();
        sites.sort_unstable();
        sites.dedup();
        Self { name: name.as_ref().into(), sites: sites.into() }
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// Its sites, by rising index.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// `with country=Chile`, or `in the north`.
    fn phrase(&self) -> String {
        format!("{} {}", if self.name.contains('=') { "with" } else { "in" }, shortened(&self.name))
    }
}

/// A rule that a selection breaks. It displays as the rule and how it is broken.
#[derive(Debug, Clone, PartialEq)]
pub struct Violation {
    pub(crate) rule: Rule,
    pub(crate) sites: Vec<usize>,
    pub(crate) detail: String,
}

impl Violation {
    /// The rule.
    pub fn rule(&self) -> &Rule {
        &self.rule
    }

    /// The chosen sites that the rule counts, two that are too close, or those whose loss makes
    /// an outage too long, by rising index.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }
}

impl fmt::Display for Violation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}, but {}", self.rule, self.detail)
    }
}
