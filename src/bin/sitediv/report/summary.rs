//! The answer in a sentence, its key figures and its sites.

use site_diversity::{Decimal, Status};

use super::Report;
use super::html::{Page, Tone};
use super::wording::{self, count, grouped, some_names};
use crate::percent;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let (problem, solution) = (report.problem, report.solution);
    let source = format!(
        "{} · {} · {}",
        report.file_name(),
        count(problem.site_names().len(), &format!("candidate {}", report.site_noun())),
        count(problem.period_names().len(), report.period_noun()),
    );
    let (Some(cost), Some(bound)) = (solution.objective(), solution.lower_bound()) else {
        return infeasible(report, &source, page);
    };

    let chosen = solution.selected().len();
    let mut network = count(chosen, report.site_noun());
    if problem.has_costs() {
        network += &format!(" at a cost of {}", grouped(cost));
    }
    let meets =
        format!("{network} {} {}", if chosen == 1 { "meets" } else { "meet" }, goal(report));
    if solution.status() == Status::Optimal {
        let rival = if problem.has_costs() { "cheaper" } else { "smaller" };
        let sentence = match chosen {
            0 => format!("No {} is needed to meet {}.", report.site_noun(), goal(report)),
            _ => format!("{meets}, and no {rival} selection does."),
        };
        page.headline(&source, (Tone::Good, "Proved optimal"), &sentence);
    } else {
        let sentence = format!("{meets}; the optimum is proved to be at least {}.", grouped(bound));
        page.headline(&source, (Tone::Doubt, "Not proved optimal"), &sentence);
    }
    page.tiles(&tiles(report, cost, bound));
    page.list("sites", solution.selected_names());

    if let Some((date, held_back)) = report.validation.filter(|(_, rest)| !rest.is_met()) {
        let missed = held_back.periods().iter().filter(|period| !period.is_met()).count();
        page.caution(&format!(
            "On the samples from {date} on, which the design did not see, this selection misses \
             the target in {}.",
            count(missed, "period")
        ));
    }
    if problem.table().is_some() {
        page.caption(
            "This assumes that the sites are blocked independently. Sites that share their \
             weather deliver less: check the network against a record of simultaneous observations.",
        );
    }
}

fn goal(report: &Report<'_>) -> String {
    match report.common_target() {
        Some(target) => format!("{} availability in every period", percent::exact(&target)),
        None if report.problem.program().is_some() => "every row".to_owned(),
        None => "the target of every period".to_owned(),
    }
}

type Tile = (&'static str, String, String);

fn tiles(report: &Report<'_>, cost: &Decimal, bound: &Decimal) -> Vec<Tile> {
    let (problem, solution) = (report.problem, report.solution);
    let of_all = format!("of {}", count(problem.site_names().len(), "candidate"));
    let mut tiles = vec![("Chosen", grouped(solution.selected().len()), of_all)];
    if problem.has_costs() {
        tiles.push(("Cost", grouped(cost), "in the input's currency".to_owned()));
    }
    tiles.extend(tightest(report));
    if let Some((date, held_back)) = report.validation
        && let Some((period, reached)) = wording::worst(problem, held_back.periods())
    {
        tiles.push(("On unseen samples", reached, format!("in {}, from {date}", period.name())));
    }
    let remark = match solution.stop_reason() {
        _ if cost == bound => "equal to the answer".to_owned(),
        Some(reason) => format!("search ended early: {reason}"),
        None => "this method does not close the gap".to_owned(),
    };
    tiles.push(("Proved lower bound", grouped(bound), remark));
    tiles
}

fn tightest(report: &Report<'_>) -> Option<Tile> {
    let (periods, tightest) = (report.solution.periods(), report.solution.tightest_period()?);
    let index = periods.iter().position(|period| period.name() == tightest.name())?;
    let target = percent::exact(&report.problem.target(index)?);
    let reached = wording::reached(report.problem, periods).swap_remove(index);
    Some(("Tightest period", reached, format!("in {}, against {target}", tightest.name())))
}

fn infeasible(report: &Report<'_>, source: &str, page: &mut Page) {
    let (problem, periods) = (report.problem, report.solution.periods());
    let missed: Vec<_> = periods.iter().filter(|p| !p.is_met()).map(|p| p.name()).collect();
    let allowed = problem.site_names().len() - problem.excluded().len();
    let sentence = format!(
        "No selection meets {}: all the {}s together fall short in {}.",
        goal(report),
        report.site_noun(),
        some_names(missed.iter().copied(), 6),
    );
    page.headline(source, (Tone::Bad, "Infeasible"), &sentence);
    let of_all = format!("of {}", count(periods.len(), report.period_noun()));
    let excluded = format!("{} excluded", grouped(problem.excluded().len()));
    let mut tiles = vec![("Out of reach", grouped(missed.len()), of_all)];
    tiles.extend(tightest(report));
    tiles.push(("Candidates allowed", grouped(allowed), excluded));
    page.tiles(&tiles);
}
