//! The target as a list of requirements. Each is one row of the search's program and of a proof.
//!
//! They come in this order: the model's own periods, then those of each further target, all once
//! for each satellite, and last the longest outage, or under a correlation a twin of each period.

use std::sync::Arc;

use super::calendar::{days_of_months, season_of};
use super::mission::{Backlog, Flight, Mission};
use super::{Goal, Model, Period, Problem, Record, Rule, Runs, Samples, Satellite};
use crate::Error;
use crate::limits::MAX_PERIODS;

/// Something that the chosen sites must achieve together. Its [`Goal`] is the problem's with the
/// same index, and when the link is up is for the problem's [`Link`](super::Link) to say.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Requirement {
    pub(crate) name: Arc<str>,
    /// The kind of the further target that it belongs to.
    pub(crate) kind: Option<Period>,
    /// Its place among the periods of its target.
    pub(crate) period: usize,
    pub(crate) view: View,
    pub(crate) measure: Measure,
}

impl Requirement {
    /// Its name in two: the period's, and what follows that for one of several moving satellites.
    pub(crate) fn name_parts(&self) -> (&str, &str) {
        let period = match &self.measure {
            Measure::Backlog(it) => self.name.strip_suffix(&it.timeline.label()),
            _ => None,
        };
        self.name.split_at(period.unwrap_or(&self.name).len())
    }
}

/// The sites that count: those that see a satellite, or else all.
#[derive(Debug, Clone, Default, PartialEq)]
pub(crate) struct View {
    pub(crate) satellite: Option<Satellite>,
    pub(crate) seen: Option<Arc<[bool]>>,
}

impl View {
    #[inline(always)]
    pub(crate) fn has(&self, site: usize) -> bool {
        self.seen.as_ref().is_none_or(|seen| seen[site])
    }

    pub(crate) fn among(&self, sites: &[usize]) -> Vec<usize> {
        sites.iter().copied().filter(|&site| self.has(site)).collect()
    }
}

/// The figure of a selection that a requirement bounds. Adding a site never makes it worse.
#[derive(Debug, Clone, PartialEq)]
pub(crate) enum Measure {
    /// The sum of the gains in this row of a covering program.
    Sum(usize),
    /// The chance that the link is down, as a mean over some periods of a table, each with its
    /// weight. For a period by itself, that is just the one.
    Chance(Arc<[(usize, u32)]>),
    /// The share of the samples' weight in which the link is down.
    Samples(Arc<Samples>),
    /// The share of the windows in each sample of which the link of some view is down.
    Runs(Arc<Runs>, Arc<[View]>),
    /// The share of its data that a moving satellite loses.
    Backlog(Arc<Backlog>),
}

/// A target that a rule adds, with its periods.
#[derive(Debug, Clone, PartialEq)]
pub(super) struct FurtherTarget {
    pub(super) kind: Period,
    goal: Goal,
    periods: Vec<(Arc<str>, Measure)>,
    /// The periods that are too short to count.
    left_out: Vec<String>,
}

impl FurtherTarget {
    pub(super) fn new(model: &Model, kind: Period, goal: Goal) -> Result<Self, Error> {
        let refuse = |reason: &str| {
            Err(Error::invalid("availability", format!("a target for `{kind}` {reason}")))
        };
        let (mut periods, mut left_out) = (Vec::new(), Vec::new());
        match model {
            Model::Covering(_) => {
                return refuse("needs a table or a record, not a covering program");
            }
            Model::Record(record) => {
                let Some(groups) = record.grouped(kind) else {
                    return refuse("needs a record whose samples have times");
                };
                let fullest = groups.iter().map(|group| group.1.len()).max().unwrap_or(0);
                for (name, samples) in groups {
                    match kind.leaves_out(samples.len(), fullest) {
                        true => left_out.push(name),
                        false => periods.push((name.into(), Measure::Samples(samples.into()))),
                    }
                }
            }
            Model::Table(table) => {
                let names = table.period_names();
                let mut add = |name: &str, weights: Vec<_>| {
                    periods.push((name.into(), Measure::Chance(weights.into())))
                };
                match (kind, days_of_months(names)) {
                    (Period::EachMonth, _) => {
                        return refuse("needs a record: a table has no years");
                    }
                    (Period::All, None) => {
                        add("all", (0..names.len()).map(|period| (period, 1)).collect())
                    }
                    (_, None) => {
                        return refuse("needs a table whose periods are the twelve months");
                    }
                    (Period::Month, Some(_)) => {
                        names
                            .iter()
                            .enumerate()
                            .for_each(|(period, name)| add(name, vec![(period, 1)]));
                    }
                    (Period::All | Period::Year, Some(months)) => {
                        add(
                            &kind.to_string(),
                            months.iter().map(|month| month.1).enumerate().collect(),
                        );
                    }
                    (Period::Season, Some(months)) => {
                        for season in kind.of_a_year() {
                            let own =
                                months.iter().enumerate().filter(|it| season_of(it.1.0) == season);
                            add(
                                &kind.name(season),
                                own.map(|(period, month)| (period, month.1)).collect(),
                            );
                        }
                    }
                }
            }
        }
        Error::check_limit("periods", periods.len(), MAX_PERIODS)?;
        Ok(Self { kind, goal, periods, left_out })
    }
}

impl Problem {
    /// Makes the requirements and their goals anew, from the model, the targets and the rules.
    pub(super) fn list_requirements(&mut self) {
        if let Some((flight, record)) = self.flight().zip(self.record()) {
            let (periods, outages) =
                (self.mission_periods(flight, record), self.mission_outages(flight));
            self.period_rows = periods.len();
            let (requirements, goals): (Vec<_>, Vec<_>) =
                periods.into_iter().chain(outages).unzip();
            (self.requirements, self.goals) = (requirements.into(), goals.into());
            return;
        }
        let views: Arc<[View]> = match &self.rules.views[..] {
            [] => [View::default()].into(),
            views => views.into(),
        };
        let (mut requirements, mut goals) = (Vec::new(), Vec::new());
        let own = |(period, name): (usize, &String)| {
            let measure = match &self.model {
                Model::Table(_) => Measure::Chance([(period, 1)].into()),
                Model::Record(record) => Measure::Samples(record.data.samples[period].clone()),
                Model::Covering(_) => Measure::Sum(period),
            };
            (Arc::from(name.as_str()), measure)
        };
        let own: Vec<_> = self.period_names().iter().enumerate().map(own).collect();
        let mut list = |kind, periods: &[(Arc<str>, Measure)], targets: &[Goal]| {
            for view in views.iter() {
                for (period, (name, measure)) in periods.iter().cloned().enumerate() {
                    requirements.push(Requirement {
                        name,
                        kind,
                        period,
                        view: view.clone(),
                        measure,
                    });
                }
                goals.extend(targets.iter().cycle().take(periods.len()).cloned());
            }
        };
        if self.lists_own_periods() {
            list(None, &own, &self.targets);
        }
        for target in &self.rules.further {
            list(Some(target.kind), &target.periods, std::slice::from_ref(&target.goal));
        }
        self.period_rows = requirements.len();
        if let Some(sampled) = &self.rules.sampled {
            sampled.add_twins(&mut requirements, &mut goals);
        }

        if let Some((_, runs)) =
            self.rules.longest_outage.as_ref().filter(|it| !it.1.windows.is_empty())
        {
            let (view, measure) = match &views[..] {
                [view] if self.link().is_single() => {
                    (view.seen.clone(), Measure::Samples(runs.merged(self.sites().len()).clone()))
                }
                _ => (None, Measure::Runs(runs.clone(), views.clone())),
            };
            let (name, view) = ("longest outage".into(), View { satellite: None, seen: view });
            requirements.push(Requirement { name, kind: None, period: 0, view, measure });
            goals.push(Goal::flawless());
        }
        (self.requirements, self.goals) = (requirements.into(), goals.into());
    }

    /// A target of zero gives way to further targets that show the same periods, or better ones.
    fn lists_own_periods(&self) -> bool {
        let replaces =
            |target: &FurtherTarget| self.record().is_some() || target.kind == Period::Month;
        self.targets.iter().any(Goal::asks_anything) || !self.rules.further.iter().any(replaces)
    }

    /// The moving satellites among the rules. Results go through the periods once for each; with
    /// several, a period's name has the satellite's after it, as in `jan (Polar)`.
    pub fn mission(&self) -> Option<&Mission> {
        self.flight().map(|flight| &flight.mission)
    }

    #[inline]
    pub(crate) fn flight(&self) -> Option<&Flight> {
        self.rules.flight.as_deref()
    }

    fn mission_periods(&self, flight: &Flight, record: &Record) -> Vec<(Requirement, Goal)> {
        let mut targets = Vec::new();
        if self.lists_own_periods() {
            targets.push((None, flight.periods(record, None), &self.targets[..]));
        }
        for target in &self.rules.further {
            let mut periods = flight.periods(record, Some(target.kind));
            periods.retain(|(name, _)| !target.left_out.contains(name));
            targets.push((Some(target.kind), periods, std::slice::from_ref(&target.goal)));
        }
        let mut rows = Vec::new();
        for (kind, periods, goals) in targets {
            for timeline in &flight.timelines {
                for (period, ((name, spans), goal)) in
                    periods.iter().zip(goals.iter().cycle()).enumerate()
                {
                    let measure = Measure::Backlog(flight.backlog(timeline, spans.clone()).into());
                    let (name, view) = (flight.row_name(name, timeline), View::default());
                    rows.push((Requirement { name, kind, period, view, measure }, goal.clone()));
                }
            }
        }
        rows
    }

    fn mission_outages(&self, flight: &Flight) -> Vec<(Requirement, Goal)> {
        let limit =
            |rule: &Rule| if let Rule::MaxOutage(limit) = rule { Some(*limit) } else { None };
        let Some(longest) = self.rules().iter().filter_map(limit).min() else { return Vec::new() };
        let row = |timeline| {
            let measure = Measure::Backlog(Flight::excess(timeline, longest).into());
            let (name, view) = (flight.row_name("longest outage", timeline), View::default());
            (Requirement { name, kind: None, period: 0, view, measure }, Goal::flawless())
        };
        flight.timelines.iter().map(row).collect()
    }

    /// The periods of [further targets](crate::Rule::Availability) that are left out, for having
    /// under a tenth of the samples of the fullest.
    pub fn short_periods(&self) -> Vec<&str> {
        self.rules.further.iter().flat_map(|target| &target.left_out).map(String::as_str).collect()
    }

    /// How many requirements, from the first, have a row that stands in every LP: a covering
    /// program's rows, a table's single periods, samples without weights, and backlogs. The others have a row
    /// of zeros, and are held by cuts.
    pub(crate) fn standing_rows(&self) -> usize {
        let stands = |requirement: &&Requirement| match &requirement.measure {
            Measure::Sum(_) | Measure::Backlog(_) => true,
            Measure::Chance(periods) => {
                periods.len() == 1 && requirement.kind.is_none_or(|it| it == Period::Month)
            }
            Measure::Samples(samples) => !samples.has_weights(),
            Measure::Runs(..) => false,
        };
        self.requirements.iter().take_while(stands).count()
    }

    /// Whether a site can add anything to a requirement.
    pub(crate) fn counts_in(&self, row: usize, site: usize) -> bool {
        let Requirement { view, measure, .. } = &self.requirements[row];
        match (measure, &self.model) {
            (&Measure::Sum(row), Model::Covering(program)) => {
                program.row(row).0.binary_search_by_key(&site, |entry| entry.0).is_ok()
            }
            (Measure::Chance(periods), Model::Table(table)) => {
                view.has(site)
                    && periods.iter().any(|it| table.cell(site, it.0) != crate::Decimal::ONE)
            }
            _ => view.has(site),
        }
    }

    /// The sites that can, by rising index.
    pub(crate) fn sites_in(&self, row: usize) -> Box<dyn Iterator<Item = usize> + '_> {
        match self.program() {
            Some(program) => Box::new(program.row(row).0.iter().map(|entry| entry.0)),
            None => {
                Box::new((0..self.sites().len()).filter(move |&site| self.counts_in(row, site)))
            }
        }
    }

    /// The samples of each of the standing rows of a record.
    pub(crate) fn standing_samples(&self) -> Vec<&Samples> {
        let rows = self.requirements[..self.standing_rows()].iter();
        rows.filter_map(|it| {
            if let Measure::Samples(samples) = &it.measure { Some(&**samples) } else { None }
        })
        .collect()
    }
}
