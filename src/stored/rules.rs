//! The stored forms of rules and positions.

use serde::{Deserialize, Serialize};

use super::{Float, through};
use crate::{Error, Group, Position, Rule, Satellite};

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
    AtMost { count: usize, group: String, sites: Vec<usize> },
    AtLeast { count: usize, group: String, sites: Vec<usize> },
    MaxSites(usize),
    MinDistance(Float),
    Satellite(Satellite),
    MinClear(usize),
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
        })
    }
}
