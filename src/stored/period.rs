//! The stored form of a period's result.
//!
//! It has no version of its own, and a format without names cannot take a further field. So a
//! satellite is written after the target, as in `"0.999 for 19.2 above 10.0"`: its degrees east,
//! and the least elevation. A release that knows no satellites refuses that.

use serde::{Deserialize, Serialize};

use super::{Figure, through};
use crate::{Error, PeriodResult, Place, Satellite};

through!(PeriodResult, PeriodForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "PeriodResult", deny_unknown_fields)]
struct PeriodForm {
    name: String,
    achieved: Figure,
    target: String,
    outage: Option<Figure>,
    load: Figure,
    met: bool,
}

impl From<&PeriodResult> for PeriodForm {
    fn from(period: &PeriodResult) -> Self {
        let suffix =
            |it: Satellite| format!(" for {:?} above {:?}", it.longitude(), it.min_elevation());
        Self {
            name: period.name.clone(),
            achieved: Figure(period.achieved),
            target: format!(
                "{:?}{}",
                period.target,
                period.satellite.map(suffix).unwrap_or_default()
            ),
            outage: period.outage.map(Figure),
            load: Figure(period.load),
            met: period.met,
        }
    }
}

fn parse_target(text: &str) -> Option<(f64, Option<Satellite>)> {
    let (target, satellite) = match text.split(' ').collect::<Vec<_>>()[..] {
        [target] => (target, None),
        [target, "for", longitude, "above", elevation] => {
            let satellite = Satellite::new(longitude.parse().ok()?).ok()?;
            (target, Some(satellite.with_min_elevation(elevation.parse().ok()?).ok()?))
        }
        _ => return None,
    };
    Some((target.parse().ok().filter(|target| *target >= 0.0)?, satellite))
}

impl PeriodForm {
    fn restore(self) -> Result<PeriodResult, Error> {
        let Self { name, achieved: Figure(achieved), load: Figure(load), met, .. } = self;
        let outage = self.outage.map(|outage| outage.0);
        let reason = match parse_target(&self.target) {
            None => "the target is not a number, zero or more, with at most a satellite",
            Some((target, _)) if outage.is_some_and(|it| it.max(achieved).max(target) > 1.0) => {
                "a probability must lie between 0 and 1"
            }
            Some((target, _)) if achieved != target && met != (achieved > target) => {
                "`met` contradicts its figures"
            }
            Some((target, satellite)) => {
                return Ok(PeriodResult { name, satellite, achieved, target, outage, load, met });
            }
        };
        Err(Error::Invalid { place: Place::Period(name), reason: reason.to_owned() })
    }
}
