//! The stored forms of rules and positions.

use std::time::Duration;

use serde::ser::Error as _;
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use super::{Float, through};
use crate::{
    Correlation, Decimal, Demand, Error, Group, Linear, Mission, Period, Position, Relation, Rule,
    Satellite, Signed,
};

through!(Position, PositionForm);
through!(Satellite, SatelliteForm);
through!(Rule, RuleForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Position", deny_unknown_fields)]
struct PositionForm {
    latitude: Float,
    longitude: Float,
}

impl From<&Position> for PositionForm {
    fn from(position: &Position) -> Self {
        Self { latitude: Float(position.lat()), longitude: Float(position.lon()) }
    }
}

impl PositionForm {
    fn restore(self) -> Result<Position, Error> {
        let (Float(latitude), Float(longitude)) = (self.latitude, self.longitude);
        let reason = || format!("({latitude}, {longitude}) is not a latitude and a longitude");
        Position::new(latitude, longitude).ok_or_else(|| Error::invalid("position", reason()))
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Satellite", deny_unknown_fields)]
struct SatelliteForm {
    longitude: Float,
    min_elevation: Float,
}

impl From<&Satellite> for SatelliteForm {
    fn from(satellite: &Satellite) -> Self {
        Self {
            longitude: Float(satellite.longitude()),
            min_elevation: Float(satellite.min_elevation()),
        }
    }
}

impl SatelliteForm {
    fn restore(self) -> Result<Satellite, Error> {
        Satellite::new(self.longitude.0)?.with_min_elevation(self.min_elevation.0)
    }
}

/// New kinds go last, as some formats store a kind by its place.
#[derive(Serialize, Deserialize)]
#[serde(rename = "Rule", rename_all = "snake_case", deny_unknown_fields)]
enum RuleForm {
    AtMost {
        count: usize,
        group: String,
        sites: Vec<usize>,
    },
    AtLeast {
        count: usize,
        group: String,
        sites: Vec<usize>,
    },
    MaxSites(usize),
    MinDistance(Float),
    Satellite(Satellite),
    MinClear(usize),
    Linear {
        name: String,
        terms: Vec<(usize, Signed)>,
        relation: Relation,
        bound: Signed,
    },
    Needs {
        site: String,
        needed: String,
    },
    #[serde(serialize_with = "refuse_condition")]
    Condition(String),
    Availability {
        kind: String,
        target: Decimal,
    },
    Survive(usize),
    Demand {
        amount: Decimal,
        capacities: Vec<Signed>,
    },
    MaxOutage(Duration),
    Mission(Mission),
    Correlation {
        name: String,
        /// The value at each knot; none for rain.
        curve: Option<Vec<Float>>,
        allowance: Decimal,
    },
}

fn refuse_condition<S: Serializer>(name: &str, _: S) -> Result<S::Ok, S::Error> {
    Err(S::Error::custom(format!(
        "the condition {name:?} is code, and cannot be stored; store the problem without it"
    )))
}

impl From<&Rule> for RuleForm {
    fn from(rule: &Rule) -> Self {
        match *rule {
            Rule::AtMost(count, ref group) => Self::AtMost {
                count,
                group: group.name().to_owned(),
                sites: group.sites().to_vec(),
            },
            Rule::AtLeast(count, ref group) => Self::AtLeast {
                count,
                group: group.name().to_owned(),
                sites: group.sites().to_vec(),
            },
            Rule::MaxSites(count) => Self::MaxSites(count),
            Rule::MinDistance(km) => Self::MinDistance(Float(km)),
            Rule::Satellite(satellite) => Self::Satellite(satellite),
            Rule::MinClear(count) => Self::MinClear(count),
            Rule::Linear(ref linear) => Self::Linear {
                name: linear.name().to_owned(),
                terms: linear.terms().to_vec(),
                relation: linear.relation(),
                bound: linear.bound().clone(),
            },
            Rule::Needs(ref site, ref needed) => {
                Self::Needs { site: site.clone(), needed: needed.clone() }
            }
            Rule::Availability(kind, ref target) => {
                Self::Availability { kind: kind.to_string(), target: target.clone() }
            }
            Rule::Mission(ref mission) => Self::Mission(mission.clone()),
            Rule::Correlation(ref correlation) => Self::Correlation {
                name: correlation.name().to_owned(),
                curve: correlation
                    .curve
                    .as_ref()
                    .map(|curve| curve.iter().copied().map(Float).collect()),
                allowance: correlation.allowance.clone(),
            },
            Rule::Survive(losses) => Self::Survive(losses),
            Rule::Demand(ref demand) => Self::Demand {
                amount: demand.amount().clone(),
                capacities: demand.capacities().to_vec(),
            },
            Rule::MaxOutage(longest) => Self::MaxOutage(longest),
            Rule::Condition(ref condition) => Self::Condition(condition.name().to_owned()),
        }
    }
}

impl RuleForm {
    /// A rule is checked when a problem takes it.
    fn restore(self) -> Result<Rule, Error> {
        Ok(match self {
            Self::AtMost { count, group, sites } => Rule::AtMost(count, Group::new(group, sites)),
            Self::AtLeast { count, group, sites } => Rule::AtLeast(count, Group::new(group, sites)),
            Self::MaxSites(count) => Rule::MaxSites(count),
            Self::MinDistance(km) => Rule::MinDistance(km.0),
            Self::Satellite(satellite) => Rule::Satellite(satellite),
            Self::MinClear(count) => Rule::MinClear(count),
            Self::Linear { name, terms, relation, bound } => {
                Rule::Linear(Linear::new(name, terms, relation, bound)?)
            }
            Self::Needs { site, needed } => Rule::Needs(site, needed),
            Self::Availability { kind, target } => {
                Rule::Availability(kind.parse::<Period>()?, target)
            }
            Self::Mission(mission) => Rule::Mission(mission),
            Self::Correlation { name, curve, allowance } => {
                let correlation = match curve {
                    Some(curve) => {
                        Correlation::of_curve(&name, curve.iter().map(|value| value.0).collect())?
                    }
                    None if name == Correlation::rain().name() => Correlation::rain(),
                    None => {
                        return Err(Error::invalid(
                            "correlation",
                            "it has no curve, and is not rain",
                        ));
                    }
                };
                Rule::Correlation(correlation.tightened(allowance)?)
            }
            Self::Survive(losses) => Rule::Survive(losses),
            Self::Demand { amount, capacities } => Rule::Demand(Demand::new(amount, capacities)?),
            Self::MaxOutage(longest) => Rule::MaxOutage(longest),
            Self::Condition(_) => {
                return Err(Error::invalid("rule", "a condition cannot be stored"));
            }
        })
    }
}

/// A string, as for a decimal.
impl Serialize for Signed {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_str(self)
    }
}

impl<'de> Deserialize<'de> for Signed {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let text = String::deserialize(deserializer)?;
        text.parse().map_err(|cause| serde::de::Error::custom(format!("{text:?}: {cause}")))
    }
}
