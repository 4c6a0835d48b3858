//! What the answer rests on: the source, the threshold, the periods, the missing values and the model.

use jiff::Timestamp;

use super::html::Page;
use crate::model::Requirement;
use crate::report::answer::Report;
use crate::report::figures::unresolved_rows;
use crate::report::wording::{count, grouped, names, period_noun, short, site_noun, some_names};
use crate::report::years;
use crate::{Problem, Record, Rule};

/// The most names that a sentence lists.
const MAX_NAMES: usize = 20;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let problem = report.problem;
    let (record, has_outages) = (problem.record(), problem.program().is_none());
    let named = |sites: &[usize]| {
        (!sites.is_empty()).then(|| some_names(names(problem, sites), MAX_NAMES) + ".")
    };
    let facts = [
        ("Source", Some(source(report))),
        ("Threshold", has_outages.then(|| threshold(report))),
        ("Periods", has_outages.then(|| periods(report))),
        ("Missing values", record.map(missing)),
        ("Model", has_outages.then(|| model(report))),
        ("Link", has_outages.then(|| link(problem))),
        ("Costs", Some(costs(report))),
        ("Required", named(problem.required())),
        ("Excluded", named(problem.excluded())),
    ];
    page.section("assumptions", "Assumptions");
    page.facts(&Vec::from_iter(facts.into_iter().filter_map(|(label, fact)| Some((label, fact?)))));
}

fn source(report: &Report<'_>) -> String {
    let problem = report.problem;
    let sites = count(problem.site_names().len(), site_noun(problem));
    let content = match problem.record() {
        Some(record) => {
            let samples = count(record.sample_counts().iter().sum::<usize>(), "sample");
            format!("record of {samples} at {sites}{}", span(record).unwrap_or_default())
        }
        None if problem.table().is_some() => format!("table of outage probabilities for {sites}"),
        None => {
            let rows = count(problem.period_names().len(), period_noun(problem));
            format!("covering program of {sites} and {rows}")
        }
    };
    match &report.name {
        Some(name) => format!("{name}, a {content}."),
        None => format!("A {content}."),
    }
}

fn span(record: &Record) -> Option<String> {
    let date = |time: &i64| Some(Timestamp::from_second(*time).ok()?.strftime("%Y-%m-%d"));
    let times = &record.data.times;
    Some(format!(", from {} to {} (UTC)", date(times.first()?)?, date(times.last()?)?))
}

fn threshold(report: &Report<'_>) -> String {
    match &report.blocked_from {
        Some(value) => format!("A site is blocked when its value is {value} or more."),
        None if report.problem.table().is_some() => {
            "Whatever the table was made with: it gives the chance that a site is out.".to_owned()
        }
        None => "Whatever the record was made with: it says when a site is blocked.".to_owned(),
    }
}

fn periods(report: &Report<'_>) -> String {
    let problem = report.problem;
    let rows = &problem.requirements[..problem.period_rows];
    let describe = |rows: &[Requirement]| {
        let rows: Vec<_> = rows.iter().filter(|row| row.view == rows[0].view).collect();
        match rows[..] {
            [first, .., last] => format!(
                "{}, from {} to {}",
                count(rows.len(), "period"),
                short(&first.name),
                short(&last.name)
            ),
            _ => format!("one period, {}", short(&rows[0].name)),
        }
    };
    let targets: Vec<_> = rows.chunk_by(|a, b| a.kind == b.kind).map(describe).collect();
    let mut text = format!("Each is judged by itself: {}.", targets.join("; "));
    if let Some(pooled) = years::pooled(&report.figures()) {
        text += &format!(" The {pooled}, so a single year can fall short.");
    }
    let unresolved = unresolved_rows(problem);
    if !unresolved.is_empty() {
        let names = unresolved.iter().map(|&(row, _)| &*rows[row].name);
        let names = some_names(names, MAX_NAMES);
        text += &format!(" Too few samples to tell the target from 100%: {names}.");
    }
    text
}

fn missing(record: &Record) -> String {
    let values = record.sample_counts().iter().sum::<usize>() * record.site_names().len();
    let mut text = match record.missing_values() {
        0 => "None in the samples that count.".to_owned(),
        missing => {
            let share = 100.0 * missing as f64 / values as f64;
            let share = if share < 0.05 { "under 0.1".to_owned() } else { format!("{share:.1}") };
            format!("{} of {} ({share}%), counted as blocked.", grouped(missing), grouped(values))
        }
    };
    if let dropped @ 1.. = record.dropped_samples() {
        text += &format!(" Left out for want of reports: {}.", count(dropped, "sample"));
    }
    text
}

fn model(report: &Report<'_>) -> String {
    if let Some((correlation, remark)) =
        report.problem.correlation().zip(report.correlation_remark())
    {
        let source = if correlation.curve.is_none() { ", as in ITU-R P.1853" } else { "" };
        let [near, far] = [20.0, 300.0].map(|km| correlation.at(km));
        return format!(
            "Neighbouring sites share their outages{source}: the correlation is {near:.2} at 20 km \
             and {far:.2} at 300 km. {remark}"
        );
    }
    if report.problem.table().is_some() {
        return "The sites are blocked independently of each other. Sites that share their \
                weather deliver less."
            .to_owned();
    }
    let check = match &report.validation {
        Some(rest) => format!(": the samples from {} on were held back to test it", rest.from),
        None if report.held_out().is_some() => ": the estimates below allow for that".to_owned(),
        None => ", and this one was not tested on other years".to_owned(),
    };
    let caveat =
        report.solution.map(|_| format!(" A design flatters itself on its own record{check}."));
    format!(
        "The weather to come is like the record's, with whatever correlation that has.{}",
        caveat.unwrap_or_default()
    )
}

fn link(problem: &Problem) -> String {
    if let Some(mission) = problem.mission() {
        return super::traffic::assumption(mission);
    }
    let demand = problem.rules().iter().find_map(|rule| match rule {
        Rule::Demand(demand) => Some(demand.amount()),
        _ => None,
    });
    let clear = match (demand, problem.min_clear()) {
        (Some(demand), _) => {
            format!("the clear sites' capacities add up to {} or more", grouped(demand))
        }
        (None, 1) => "one chosen site is clear".to_owned(),
        (None, sites) => format!("{sites} chosen sites are clear"),
    };
    let view = if problem.satellites().is_empty() {
        "the satellite is in view of every site"
    } else {
        "a site serves at once every satellite that stands high enough over a flat horizon"
    };
    format!("It is up whenever {clear}. Handovers are instant, and {view}.")
}

fn costs(report: &Report<'_>) -> String {
    match &report.cost_unit {
        _ if !report.problem.has_costs() => "All candidates cost the same.".to_owned(),
        Some(unit) => format!("They add up, and are in {}.", short(unit)),
        None => "They add up, and are in the source's own unit.".to_owned(),
    }
}
