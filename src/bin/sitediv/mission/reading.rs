//! From the options and a record to a mission.

use site_diversity::io::PassReader;
use site_diversity::{Downlink, Mission, Passes, Satellite};

use super::{MissionArgs, orbits};
use crate::Outcome;
use crate::input::{Data, Input, explain, is_stdin, name};
use crate::rules::of;

/// What the rules say of satellites.
pub(crate) struct Sky<'a> {
    pub(crate) geostationary: &'a [Satellite],
    pub(crate) min_elevation: Option<f64>,
}

impl MissionArgs {
    /// The mission on the input's record, if the options state one. `reader` sets up a reader for the
    /// record's sites. The input gains the notes and warnings.
    pub(crate) fn read(
        &self,
        input: &mut Input,
        sky: &Sky<'_>,
        reader: impl FnOnce(&[String]) -> PassReader,
    ) -> Outcome<Option<Mission>> {
        if sky.min_elevation.is_some() && self.orbit.is_empty() && sky.geostationary.is_empty() {
            return Err("--min-elevation needs --satellite or --orbit".into());
        }
        let Some(option) = self.option() else { return Ok(None) };
        let downlink = match (&self.data_per_day, &self.link_rate, &self.buffer) {
            (Some(daily), Some(rate), Some(buffer)) => {
                let option =
                    if daily.bits().to_f64() > 0.0 { "--link-rate" } else { "--data-per-day" };
                Some(
                    Downlink::new(daily.clone(), rate.clone(), buffer.clone())
                        .map_err(of(option))?,
                )
            }
            _ => None,
        };
        let Data::Record(record) = &input.model else {
            return Err(format!(
                "{option} needs a weather record, and a table does not say when a site is clear; \
                 give --record FILE, or for clear skies --sites FILE --span FROM..TO"
            )
            .into());
        };
        let (names, positions) = (record.site_names().to_vec(), input.positions.clone());
        let mut span =
            record.span().ok_or(format!("{option} needs a record with two or more times"))?;
        span.end = input
            .validation
            .as_ref()
            .and_then(|rest| rest.span())
            .map_or(span.end, |rest| rest.end);

        let mut all = Vec::new();
        if !self.passes.is_empty() {
            all.push(self.read_passes(&reader(&names), input)?);
        }
        if !self.orbit.is_empty() {
            let (orbits, sites) =
                (orbits::load(&self.orbit)?, orbits::placed(&names, &positions, "--orbit")?);
            all.push(orbits::passes(&orbits, &sites, span.clone(), sky.min_elevation)?);
            input.notes.push(orbits::TYPICAL.to_owned());
            input.warnings.extend(orbits::drifts(&orbits, &span));
        }
        for satellite in sky.geostationary {
            let mut sites = orbits::placed(&names, &positions, "--satellite")?;
            sites.retain(|&(_, position)| satellite.is_seen_from(position));
            all.push(Passes::always(
                &satellite.to_string(),
                sites.iter().map(|site| site.0),
                span.clone(),
            )?);
        }
        let mut passes = match all.split_first() {
            Some((first, others)) => {
                others.iter().try_fold(first.clone(), |all, more| all.join(more))?
            }
            None => Passes::always("", &names, span)?,
        };
        if let Some(degrees) = self.sun_below {
            let sites = orbits::placed(&names, &positions, "--sun-below")?;
            passes = passes.at_night(degrees, sites).map_err(of("--sun-below"))?;
        }
        let mission = downlink.into_iter().fold(Mission::new(passes), Mission::with_downlink);
        Ok(Some(if self.in_view_only { mission.in_view_only() } else { mission }))
    }

    fn read_passes(&self, reader: &PassReader, input: &mut Input) -> Outcome<Passes> {
        let only = if let [path] = &self.passes[..] { Some(name(path)) } else { None };
        let file = match &self.passes[..] {
            [path] if is_stdin(path) => reader.read(std::io::stdin()),
            paths => reader.read_files(paths),
        };
        let file = file.map_err(|error| explain(only.as_deref(), &error))?;
        input.add(only.as_deref(), file.notes());
        Ok(file.passes().clone())
    }
}
