//! The stored forms of passes and of a mission.

use serde::{Deserialize, Serialize};

use super::{Float, Version, through};
use crate::model::mission::PassCollector;
use crate::{DataRate, DataVolume, Decimal, Downlink, Error, Mission, Passes, Place};

through!(Passes, PassesForm);
through!(Downlink, DownlinkForm);
through!(Mission, MissionForm);

#[derive(Serialize, Deserialize)]
#[serde(rename = "Passes", deny_unknown_fields)]
struct PassesForm {
    version: Version,
    satellites: Vec<SatelliteForm>,
    sites: Vec<String>,
    span: Option<(i64, i64)>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "MovingSatellite", deny_unknown_fields)]
struct SatelliteForm {
    name: String,
    reach_km: Option<Float>,
    /// Each site that sees it, by its index, with the start and the end of each pass.
    passes: Vec<(usize, Vec<(i64, i64)>)>,
}

impl From<&Passes> for PassesForm {
    fn from(passes: &Passes) -> Self {
        let satellite = |(satellite, name): (usize, &String)| {
            let windows = passes.0.windows.range((satellite, 0)..(satellite + 1, 0));
            let ends = windows.map(|(&(_, site), list)| {
                (site, list.iter().map(|it| (it.start, it.end)).collect())
            });
            SatelliteForm {
                name: name.clone(),
                reach_km: passes.0.reach_km[satellite].map(Float),
                passes: ends.collect(),
            }
        };
        Self {
            version: Version(1),
            satellites: passes.satellite_names().iter().enumerate().map(satellite).collect(),
            sites: passes.site_names().to_vec(),
            span: passes.span().map(|span| (span.start, span.end)),
        }
    }
}

impl PassesForm {
    fn restore(self) -> Result<Passes, Error> {
        let mut collector = PassCollector::default();
        let sites =
            self.sites.iter().map(|name| collector.site(name)).collect::<Result<Vec<_>, _>>()?;
        for SatelliteForm { name, reach_km, passes } in self.satellites {
            let reach_km = reach_km.map(|reach| reach.0);
            if reach_km.is_some_and(|reach| !(0.0..f64::INFINITY).contains(&reach)) {
                return Err(Error::invalid("passes", "a satellite's reach is not a distance"));
            }
            let satellite = collector.satellite(&name, reach_km)?;
            for (index, windows) in passes {
                let beyond =
                    Error::Index { place: Place::Argument("passes"), index, count: sites.len() };
                let site = *sites.get(index).ok_or(beyond)?;
                windows
                    .into_iter()
                    .try_for_each(|(start, end)| collector.add(satellite, site, start..end))?;
            }
        }
        let passes = collector.finish()?;
        match self.span {
            Some((start, end)) => passes.with_span(start..end),
            None => Ok(passes),
        }
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Downlink", deny_unknown_fields)]
struct DownlinkForm {
    version: Version,
    bits_per_day: Decimal,
    link_bits_per_second: Decimal,
    buffer_bits: Decimal,
}

impl From<&Downlink> for DownlinkForm {
    fn from(downlink: &Downlink) -> Self {
        Self {
            version: Version(1),
            bits_per_day: downlink.data_per_day().bits().clone(),
            link_bits_per_second: downlink.link_rate().bits_per_second().clone(),
            buffer_bits: downlink.buffer().bits().clone(),
        }
    }
}

impl DownlinkForm {
    fn restore(self) -> Result<Downlink, Error> {
        Downlink::new(
            DataVolume::from_bits(self.bits_per_day)?,
            DataRate::from_bits_per_second(self.link_bits_per_second)?,
            DataVolume::from_bits(self.buffer_bits)?,
        )
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Mission", deny_unknown_fields)]
struct MissionForm {
    version: Version,
    passes: Passes,
    in_view_only: bool,
    downlink: Option<Downlink>,
}

impl From<&Mission> for MissionForm {
    fn from(mission: &Mission) -> Self {
        Self {
            version: Version(1),
            passes: mission.passes().clone(),
            in_view_only: mission.is_in_view_only(),
            downlink: mission.downlink().cloned(),
        }
    }
}

impl MissionForm {
    fn restore(self) -> Result<Mission, Error> {
        let mission =
            self.downlink.into_iter().fold(Mission::new(self.passes), Mission::with_downlink);
        Ok(if self.in_view_only { mission.in_view_only() } else { mission })
    }
}
