//! Joins what is one site in pieces: its files of a year or a month each, and its rows under
//! several spellings.

use std::collections::{BTreeMap, HashSet};

use super::{Naming, Reports, SAME_PLACE_KM, Station};
use crate::io::cell::name::undated;
use crate::io::note::listed;
use crate::io::record::cells;
use crate::io::record::options::RecordReader;
use crate::io::{Note, quoted};
use crate::model::folded;

/// Files with unrelated names are of one place only if their positions are this close.
const SAME_POINT_KM: f64 = 0.1;

impl Reports {
    /// Sites that are named after their files are one if they follow each other in time, and have
    /// one name but for a date, or else one position. Two sites in one cell overlap, and stay two.
    pub(in crate::io::record) fn join_pieces(
        &mut self,
        options: &RecordReader,
        notes: &mut Vec<Note>,
    ) {
        let is_listed = |name: &str| options.sites.as_ref().is_some_and(|list| list.has(name));
        let mut names: HashSet<_> = self.stations.iter().map(|site| site.name.clone()).collect();
        let (mut joined, before) = (None, self.stations.len());
        for by_name in [true, false] {
            for group in self.alike(by_name, is_listed) {
                let first = &self.stations[group[0]];
                let shared = undated(&first.name);
                let is_shared = group
                    .iter()
                    .all(|&at| folded(&undated(&self.stations[at].name)) == folded(&shared));
                if group.len() == 1 && !is_listed(&shared) || !self.follow_each_other(&group) {
                    continue;
                }
                for &at in &group {
                    names.remove(&self.stations[at].name);
                }
                let choices = [is_shared.then_some(shared), first.position.map(cells::name)];
                let name = choices
                    .into_iter()
                    .flatten()
                    .find(|name| !name.is_empty() && !names.contains(name));
                let name = name.unwrap_or_else(|| first.name.clone());
                self.merge(&group, name.clone());
                if group.len() > 1 {
                    joined
                        .get_or_insert_with(|| (name.clone(), self.stations[group[0]].parts.len()));
                }
                names.insert(name);
            }
            self.stations.retain(|station| !station.parts.is_empty());
        }
        notes.extend(joined.map(|(name, files)| {
            Note::remark(format!(
                "files of one place that follow each other in time are one site: {} has {files} \
                 files, and there are {} sites in place of {before}",
                quoted(&name),
                self.stations.len()
            ))
        }));
    }

    /// Names that differ only in letter case, spacing or leading zeros are one site's, unless they
    /// report at the same times.
    pub(in crate::io::record) fn join_spellings(&mut self, notes: &mut Vec<Note>) {
        let mut groups: BTreeMap<_, Vec<_>> = BTreeMap::new();
        for (at, station) in self.stations.iter().enumerate() {
            groups.entry(folded(&station.name)).or_default().push(at);
        }
        let mut joined = Vec::new();
        for group in groups.into_values().filter(|group| group.len() > 1) {
            let mut seen = HashSet::new();
            let is_apart = |&at: &usize| {
                let own: HashSet<_> = self.times(at).collect();
                own.into_iter().all(|time| seen.insert(time))
            };
            let positions: Vec<_> =
                group.iter().filter_map(|&at| self.stations[at].position).collect();
            let is_one_place =
                positions.iter().all(|own| own.distance_km(positions[0]) <= SAME_PLACE_KM);
            if is_one_place && group.iter().all(is_apart) {
                joined.extend(group.iter().map(|&at| self.stations[at].name.clone()));
                self.merge(&group, self.stations[group[0]].name.clone());
            }
        }
        self.stations.retain(|station| !station.parts.is_empty());
        if !joined.is_empty() {
            notes.push(Note::warning(format!(
                "names that differ only in case, spaces or leading zeros are one site: {}",
                listed(joined)
            )));
        }
    }

    /// Gives the first of these stations all their values, and leaves the others without any.
    fn merge(&mut self, group: &[usize], name: String) {
        let mut whole = Station::new(name, self.stations[group[0]].naming, None);
        for &at in group {
            whole.position = whole.position.or(self.stations[at].position);
            whole.absorb(&self.stations[at]);
            self.stations[at].parts.clear();
        }
        self.stations[group[0]] = whole;
    }

    fn times(&self, station: usize) -> impl Iterator<Item = i64> {
        self.stations[station].parts.iter().flat_map(|part| self.batches[part.0].rows.times.iter())
    }

    /// The sets of stations, each in rising order, that may be one place.
    fn alike(&self, by_name: bool, is_listed: impl Fn(&str) -> bool) -> Vec<Vec<usize>> {
        let is_open = |station: &Station| {
            station.naming == Naming::Makeshift
                && !is_listed(&station.name)
                && (by_name || station.position.is_some())
        };
        let key = |(at, station): (usize, &Station)| {
            let name = if by_name { folded(&undated(&station.name)) } else { String::new() };
            let place = station
                .position
                .map(|at| [at.lat(), at.lon()].map(|angle| (angle * 1e3).round() as i32));
            is_open(station).then_some((name, place, at))
        };
        let mut open: Vec<_> = self.stations.iter().enumerate().filter_map(key).collect();
        open.sort();
        let reach = if by_name { SAME_PLACE_KM } else { SAME_POINT_KM };
        let is_near = |a: usize, b: usize| {
            let positions = self.stations[a].position.zip(self.stations[b].position);
            positions.is_none_or(|(a, b)| a.distance_km(b) <= reach)
        };
        let groups = open.chunk_by(|a, b| a.0 == b.0 && is_near(a.2, b.2));
        let mut groups: Vec<Vec<_>> =
            groups.map(|group| group.iter().map(|entry| entry.2).collect()).collect();
        groups.iter_mut().for_each(|group| group.sort_unstable());
        groups
    }

    /// Whether no two of these stations share half of the shorter one's span of time.
    fn follow_each_other(&self, group: &[usize]) -> bool {
        let span = |&station: &usize| {
            self.times(station).fold(None, |span: Option<[i64; 2]>, time| {
                Some(span.map_or([time; 2], |[first, last]| [first.min(time), last.max(time)]))
            })
        };
        let mut spans: Vec<_> = group.iter().filter_map(span).collect();
        spans.sort_unstable();
        spans.windows(2).all(|pair| {
            let shorter = (pair[0][1] - pair[0][0]).min(pair[1][1] - pair[1][0]);
            2 * (pair[0][1] - pair[1][0]) < shorter
        })
    }
}
