//! Gives the listed sites the series that lie nearest to them.

use std::collections::{HashMap, HashSet};

use super::{Naming, Reports, Station};
use crate::io::note::listed;
use crate::io::record::cells::{self, Cells};
use crate::io::record::options::RecordReader;
use crate::io::{Note, ReadError, SiteList, quoted};

impl Reports {
    /// Gives each listed site that no file names the series nearest to it, among those that have no
    /// name of their own. The cells of a grid that no site takes are dropped.
    pub(in crate::io::record) fn place(
        &mut self,
        list: &SiteList,
        options: &RecordReader,
        notes: &mut Vec<Note>,
    ) -> Result<(), ReadError> {
        if !list.has_positions() {
            return Ok(());
        }
        let is_open = |station: &Station| {
            station.naming != Naming::Given
                && station.position.is_some()
                && !list.has(&station.name)
        };
        let (open, named): (Vec<_>, Vec<_>) = self.stations.drain(..).partition(is_open);
        self.has_grid |= open.iter().any(|station| station.naming == Naming::Cell);
        self.stations = named;
        let known: HashSet<_> =
            self.stations.iter().filter_map(|station| list.row(&station.name)).collect();
        let mut waiting: Vec<_> = list
            .sites()
            .enumerate()
            .filter(|site| !known.contains(&site.0))
            .map(|site| site.1)
            .collect();

        let mut at: HashMap<String, Vec<&Station>> = HashMap::new();
        let mut positions = Vec::new();
        for (station, position) in
            open.iter().filter_map(|station| Some((station, station.position?)))
        {
            let here = at.entry(cells::name(position)).or_default();
            positions.extend(here.is_empty().then_some(position));
            here.push(station);
        }
        let cells = match open.iter().all(|station| station.naming == Naming::Cell) {
            true => Cells::of(&positions),
            false => Cells::Points(positions.into_iter().map(Some).collect()),
        };
        let picked = cells.pick(waiting.iter().filter_map(|site| Some((site.0, site.1?))), notes);
        let mut taken = HashSet::new();
        for &(name, cell) in &picked {
            let position = cells.position(cell);
            let found =
                position.and_then(|position| at.get(&cells::name(position))).into_iter().flatten();
            taken.extend(found.clone().map(|station| station.name.clone()));
            let mut station = Station::new(name.to_owned(), Naming::Given, position);
            found.for_each(|other| station.absorb(other));
            self.stations.push(station);
        }
        let is_left =
            |station: &Station| station.naming != Naming::Cell && !taken.contains(&station.name);
        self.stations.extend(open.into_iter().filter(is_left));
        if !self.has_grid && picked.is_empty() {
            return Ok(());
        }

        let picked: HashSet<_> = picked.into_iter().map(|site| site.0).collect();
        waiting.retain(|site| !picked.contains(site.0));
        let outside: Vec<_> = waiting.iter().filter(|site| !options.excludes(site.0)).collect();
        if let Some((name, _)) = outside.iter().find(|site| site.1.is_none()) {
            let cause = format!("`sites`: site {} has no position, and so no cell", quoted(name));
            return Err(ReadError::new(cause).with_hint("give it lat and lon"));
        } else if !outside.is_empty() {
            let place = if self.has_grid { "outside the grid" } else { "outside the places read" };
            let cause = format!("`sites`: {place}: {}", listed(outside.iter().map(|site| site.0)));
            return Err(ReadError::new(cause)
                .with_hint("check lat and lon, download a wider area, or see `exclude`"));
        }
        self.stations.extend(
            waiting
                .into_iter()
                .map(|(name, position)| Station::new(name.to_owned(), Naming::Given, position)),
        );
        self.stations.sort_by_cached_key(|station| list.row(&station.name));
        Ok(())
    }
}
