//! A selection and how it fares, as text.

use jiff::Timestamp;
use site_diversity::study::{Evaluation, Outage};
use site_diversity::{Decimal, PeriodResult, Problem};

use crate::text::{self, Align};
use crate::{Outcome, percent};

/// A longer selection is printed as running text, and not one site a line.
const MAX_LISTED: usize = 40;

/// `site`, or `variable` in a covering program.
pub(crate) fn noun(problem: &Problem) -> &'static str {
    if problem.program().is_some() { "variable" } else { "site" }
}

/// `9 sites`, or `cost 489`.
pub(crate) fn amount(problem: &Problem, cost: &Decimal) -> String {
    if problem.has_costs() { format!("cost {cost}") } else { text::count(cost, noun(problem)) }
}

/// `9 of 13 sites`, with their cost if they have one.
pub(crate) fn size(problem: &Problem, selection: &[usize]) -> Outcome<String> {
    let all = text::count(problem.site_names().len(), noun(problem));
    let cost = problem.cost(selection)?;
    let cost = if problem.has_costs() { format!(", cost {cost}") } else { String::new() };
    Ok(format!("{} of {all}{cost}", selection.len()))
}

pub(crate) fn names<'a>(problem: &'a Problem, selection: &[usize]) -> Vec<&'a str> {
    selection.iter().map(|&site| problem.site_names()[site].as_str()).collect()
}

/// The chosen sites, as a paragraph.
pub(crate) fn sites(problem: &Problem, selection: &[usize]) -> Outcome<String> {
    if selection.is_empty() {
        return Ok(String::new());
    }
    if selection.len() > MAX_LISTED || problem.program().is_some() {
        return Ok(format!("\n{}", text::wrapped(names(problem, selection))));
    }
    let cost_heading = if problem.has_costs() { "cost" } else { "" };
    let row = |&site: &usize| {
        let cost =
            if problem.has_costs() { problem.cost(&[site])?.to_string() } else { String::new() };
        let mark = if problem.required().contains(&site) { "required" } else { "" };
        Ok(vec![problem.site_names()[site].clone(), cost, mark.to_owned()])
    };
    let rows = selection.iter().map(row).collect::<Outcome<Vec<_>>>()?;
    let headings = [("site", Align::Left), (cost_heading, Align::Right), ("", Align::Left)];
    Ok(format!("\n{}", text::columns(&headings, rows)))
}

/// How a selection fares in each period.
pub(crate) struct Figures<'a> {
    pub(crate) problem: &'a Problem,
    pub(crate) periods: &'a [PeriodResult],
    pub(crate) tightest: Option<&'a PeriodResult>,
    /// Whether the user gave a target.
    pub(crate) targeted: bool,
    /// Absent for an infeasible problem, which has no network to follow through a record.
    pub(crate) evaluation: Option<&'a Evaluation>,
}

impl<'a> Figures<'a> {
    pub(crate) fn of(problem: &'a Problem, evaluation: &'a Evaluation) -> Self {
        Self {
            problem,
            periods: evaluation.periods(),
            tightest: evaluation.tightest_period(),
            targeted: true,
            evaluation: Some(evaluation),
        }
    }

    pub(crate) fn target(&self, period: usize) -> Option<Decimal> {
        self.problem.target(period).filter(|_| self.targeted)
    }

    pub(crate) fn independent(&self) -> Option<&[f64]> {
        self.evaluation?.independent_outages()
    }

    /// `2 of 12 periods: jan, dec`, if any is missed.
    pub(crate) fn misses(&self) -> Option<String> {
        let missed = self.periods.iter().filter(|period| !period.is_met());
        let missed: Vec<_> = missed.map(PeriodResult::name).collect();
        let noun = if self.problem.program().is_some() { "row" } else { "period" };
        let (count, all) = (missed.len(), text::count(self.periods.len(), noun));
        (count > 0)
            .then(|| format!("{count} of {all}: {}", text::some_names(missed, text::MAX_NAMED)))
    }

    /// The table of periods, then the tightest one and what a record adds.
    pub(crate) fn text(&self) -> String {
        if self.problem.program().is_some() {
            return self.rows();
        }
        let decimals = percent::common_decimals(self.problem, self.periods);
        format!("\n{}\n{}{}", self.table(decimals), self.summary(decimals), self.timeline())
    }

    fn reached(&self, period: usize, decimals: usize) -> String {
        let (result, target) = (&self.periods[period], self.target(period));
        let verdict = target.as_ref().map(|target| (target, result.is_met()));
        percent::reached(result.outage().unwrap_or(1.0), verdict, decimals)
    }

    fn tightest_index(&self) -> Option<usize> {
        let name = self.tightest?.name();
        self.periods.iter().position(|period| period.name() == name)
    }

    fn table(&self, decimals: usize) -> String {
        let (record, tightest) = (self.problem.record(), self.tightest_index());
        let mut headings = vec![("period", Align::Left), ("availability", Align::Right)];
        headings.extend(self.targeted.then_some(("target", Align::Right)));
        headings.extend(self.independent().map(|_| ("if independent", Align::Right)));
        headings.extend(record.map(|_| ("samples", Align::Right)));
        headings.push(("", Align::Left));
        let row = |(period, result): (usize, &PeriodResult)| {
            let mut row = vec![result.name().to_owned(), self.reached(period, decimals)];
            row.extend(self.target(period).as_ref().map(percent::exact));
            row.extend(self.independent().map(|all| percent::reached(all[period], None, decimals)));
            row.extend(record.map(|record| record.sample_counts()[period].to_string()));
            let mark = match (result.is_met(), tightest == Some(period)) {
                (false, _) => "missed",
                (true, true) if self.targeted => "tightest",
                (true, true) => "worst",
                (true, false) => "",
            };
            row.push(mark.to_owned());
            row
        };
        text::columns(&headings, self.periods.iter().enumerate().map(row))
    }

    fn summary(&self, decimals: usize) -> String {
        let Some(period) = self.tightest_index() else { return String::new() };
        let (name, reached) =
            (text::safe(self.periods[period].name()), self.reached(period, decimals));
        let mut line = match self.target(period).as_ref().map(percent::exact) {
            Some(target) => format!("Tightest period: {name}, {reached} against {target}"),
            None => format!("Worst period: {name}, {reached}"),
        };
        if let Some(outages) = self.independent() {
            let predicted = percent::reached(outages[period], None, decimals);
            line += &format!(" (independent sites would give {predicted})");
        }
        line + "\n"
    }

    fn timeline(&self) -> String {
        let Some((evaluation, handovers)) =
            self.evaluation.and_then(|evaluation| Some((evaluation, evaluation.handovers()?)))
        else {
            return String::new();
        };
        let mut longest = evaluation.longest_outage().map_or_else(|| "none".to_owned(), outage);
        if let (Some(gaps @ 1..), Some(_)) = (evaluation.gaps(), evaluation.longest_outage()) {
            longest += &format!("; not followed across the record's {}", text::count(gaps, "gap"));
        }
        format!("Longest outage: {longest}\nFewest handovers: {handovers}\n")
    }

    /// A covering program may have thousands of rows, and only the missed ones are news.
    fn rows(&self) -> String {
        if self.periods.iter().all(PeriodResult::is_met) {
            return format!("\nRows covered: {0} of {0}\n", self.periods.len());
        }
        let missed = self.periods.iter().enumerate().filter(|(_, row)| !row.is_met());
        let rows = missed.map(|(index, row)| {
            let demand = self.problem.program().and_then(|program| program.demand(index));
            let sum = achieved(row).to_string();
            vec![row.name().to_owned(), sum, demand.unwrap_or_default().to_string()]
        });
        let headings =
            [("missed row", Align::Left), ("sum", Align::Right), ("demand", Align::Right)];
        format!("\n{}", text::columns(&headings, rows))
    }
}

/// The figure reached. A miss too narrow for an `f64` still comes out below its target.
pub(crate) fn achieved(period: &PeriodResult) -> f64 {
    if period.is_met() {
        period.achieved().max(period.target())
    } else {
        period.achieved().min(period.target().next_down()).max(0.0)
    }
}

pub(crate) fn start(outage: Outage) -> Option<Timestamp> {
    Timestamp::from_second(outage.start()?).ok()
}

fn outage(outage: Outage) -> String {
    let mut text = text::count(outage.samples(), "sample");
    if let Some(duration) = outage.duration() {
        text = format!("{} ({text})", text::duration(duration.as_secs_f64()));
    }
    if let Some(start) = start(outage) {
        text += &format!(" from {}", start.strftime("%Y-%m-%d %H:%M"));
    }
    text
}
