//! The answer in a sentence, its key figures and its sites.

use super::html::{Column, Page, Tone};
use super::sites;
use crate::report::answer::Report;
use crate::report::wording::{
    count, grouped, period_noun, rule_list, sentence, short, site_noun, some_names,
};
use crate::report::years::{caveat, confidence};
use crate::report::{neighbours, percent};
use crate::study::BestAvailability;
use crate::{Decimal, Rule, Solution, Status};

/// The most rules that are spelt out.
const MAX_RULES: usize = 8;

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let problem = report.problem;
    let sizes = [
        count(problem.site_names().len(), &format!("candidate {}", site_noun(problem))),
        count(problem.period_names().len(), period_noun(problem)),
    ];
    let source: Vec<_> = report.name.iter().cloned().chain(sizes).collect();
    let (tone, status, answer) = match (report.max_cost(), report.cost()) {
        (Some((max_cost, best)), _) => within_budget(report, max_cost, best),
        (None, Some(cost)) => verdict(report, cost),
        (None, None) => no_selection(report),
    };
    let caveats = caveats(report);
    let mut badges = vec![(tone, status)];
    badges.extend(caveats.iter().map(|(tone, badge, _)| (*tone, *badge)));
    let pooled = caveat(&report.figures()).map(|caveat| format!(" {caveat}"));
    let answer = answer + &pooled.unwrap_or_default();
    page.headline(report.title.as_deref(), &source.join(" · "), &badges, &answer);
    report.conflict_sentence().iter().for_each(|why| page.caution(why));
    caveats.iter().for_each(|(_, _, why)| page.caution(why));
    page.tiles(&tiles(report));
    sites::write(report, page);
    rules(report, page);
    for broken in report.broken_rules().iter().take(MAX_RULES) {
        page.caution(&format!("Rule broken: {broken}."));
    }
}

/// What speaks against the answer, however well it is proved.
fn caveats(report: &Report<'_>) -> Vec<Verdict> {
    let validation = report.validation.as_ref().and_then(|rest| {
        let why = format!(
            "On the samples from {} on, which the design did not see, this selection misses the \
             target in {}.",
            rest.from,
            rest.figures().misses()?
        );
        Some((Tone::Bad, "Failed validation", why))
    });
    let neighbours = neighbours::warning(report.problem, report.selected())
        .map(|why| (Tone::Doubt, "Sites share weather", sentence(why)));
    let missing = [report.missing_warning(), report.missing_remark()].into_iter().flatten();
    let missing: Vec<_> = missing.map(sentence).collect();
    let missing =
        (!missing.is_empty()).then(|| (Tone::Doubt, "Rests on missing values", missing.join(" ")));
    [validation, missing, neighbours].into_iter().flatten().collect()
}

/// A badge's tone and words, and a sentence.
type Verdict = (Tone, &'static str, String);

fn verdict(report: &Report<'_>, cost: &Decimal) -> Verdict {
    let (problem, figures, chosen) = (report.problem, report.figures(), report.selected().len());
    let mut network = count(chosen, site_noun(problem));
    if problem.has_costs() {
        network += &format!(" at {}", report.budget(cost));
    }
    let verb = |one, several| format!("{network} {}", if chosen == 1 { one } else { several });
    let meets = format!("{} {}", verb("meets", "meet"), report.goal());
    let is_in_goal = |rule: &Rule| {
        matches!(rule, Rule::Availability(..) | Rule::Survive(_) | Rule::Correlation(_))
    };
    let keeps = if problem.rules().iter().all(is_in_goal) { "" } else { " within the rules" };
    if let Some(study) = report.held_out() {
        let level = confidence(study);
        let sentence =
            format!("{meets}{keeps}, and the record supports that at {level} for other years.");
        return (Tone::Good, "Supported", sentence);
    }
    match report.solution.and_then(Solution::lower_bound) {
        Some(_) if chosen == 0 => {
            let sentence =
                format!("No {} is needed to meet {}.", site_noun(problem), report.goal());
            (Tone::Good, "Proved optimal", sentence)
        }
        Some(bound) if bound == cost => {
            let rival = if problem.has_costs() { "cheaper" } else { "smaller" };
            let (badge, proof) = match problem.correlation() {
                Some(_) => ("Optimal on the sample", " on the sample"),
                None => ("Proved optimal", ""),
            };
            (Tone::Good, badge, format!("{meets}{keeps}, and no {rival} selection does{proof}."))
        }
        Some(bound) => {
            let least = format!("the optimum is proved to be at least {}", report.money(bound));
            (Tone::Doubt, "Not proved optimal", format!("{meets}{keeps}; {least}."))
        }
        None => {
            let (tone, status, sentence) = match (figures.misses(), figures.worst()) {
                (Some(misses), _) => {
                    let misses = format!("{} the target in {misses}", verb("misses", "miss"));
                    (Tone::Bad, "Target missed", misses)
                }
                (None, Some((_, worst))) if !figures.targeted => {
                    let reaches = verb("reaches", "reach");
                    (Tone::Plain, "Given network", format!("{reaches} {worst} in the worst period"))
                }
                _ => (Tone::Good, "Target met", meets),
            };
            match report.broken_rules().len() {
                0 => (tone, status, sentence + "."),
                broken => {
                    let breaks = count(broken, "rule");
                    (Tone::Bad, "Rule broken", format!("{sentence}. The network breaks {breaks}."))
                }
            }
        }
    }
}

fn within_budget(report: &Report<'_>, max_cost: &Decimal, best: &BestAvailability) -> Verdict {
    let budget = report.budget(max_cost);
    match (report.figures().worst(), best.is_proven()) {
        (Some((_, reached)), true) => {
            let sentence =
                format!("With {budget}, the worst period reaches {reached}, and no more.");
            (Tone::Good, "Proved optimal", sentence)
        }
        (Some((_, reached)), false) => {
            let sentence = format!("With {budget}, the worst period reaches at least {reached}.");
            (Tone::Doubt, "Not proved optimal", sentence)
        }
        _ if best.stop_reason().is_some() => {
            let sentence =
                format!("The search stopped before it found a selection within {budget}.");
            (Tone::Doubt, "Unknown", sentence)
        }
        _ => (Tone::Bad, "Infeasible", format!("No selection within {budget} keeps the rules.")),
    }
}

fn no_selection(report: &Report<'_>) -> Verdict {
    let (problem, figures, goal) = (report.problem, report.figures(), report.goal());
    if let Some(study) = report.unsupported() {
        let claim = format!("{goal} at {}", confidence(study));
        return match study.stop_reason() {
            Some(_) => (
                Tone::Doubt,
                "Unknown",
                format!("The study stopped before it found a network for {claim}."),
            ),
            None => {
                (Tone::Bad, "Unsupported", format!("The record supports no network for {claim}."))
            }
        };
    }
    if let Some(bound) = report.solution.and_then(Solution::lower_bound) {
        let sentence = format!(
            "The search stopped before it found a selection that meets {goal}. Any that does \
             needs at least {}.",
            report.budget(bound)
        );
        return (Tone::Doubt, "Unknown", sentence);
    }
    let missed = figures.missed();
    let sentence = if missed.is_empty() {
        format!("No selection meets {goal} within the rules.")
    } else {
        format!(
            "No selection meets {goal}: all the {}s together fall short in {}.",
            site_noun(problem),
            some_names(missed.into_iter().map(|row| figures.label(row)), 6),
        )
    };
    (Tone::Bad, "Infeasible", sentence)
}

type Tile = (&'static str, String, String);

fn tiles(report: &Report<'_>) -> Vec<Tile> {
    let (problem, figures) = (report.problem, report.figures());
    let (candidates, mut tiles) = (problem.site_names().len(), Vec::new());
    if let Some(cost) = report.cost() {
        let of_all = format!("of {}", count(candidates, "candidate"));
        tiles.push(("Chosen", grouped(report.selected().len()), of_all));
        if problem.has_costs() {
            tiles.push(("Cost", report.money(cost), "of the chosen sites".to_owned()));
        }
        tiles.extend(tightest(report));
        let remark = || "over all periods together".to_owned();
        tiles.extend(report.yearly().map(|(label, reached)| (label, reached, remark())));
    } else {
        if let missed @ 1.. = figures.missed().len() {
            let of_all = format!("of {}", count(figures.periods.len(), period_noun(problem)));
            tiles.push(("Out of reach", grouped(missed), of_all));
            tiles.extend(tightest(report));
        }
        let excluded = problem.excluded().len();
        let remark = format!("{} excluded", grouped(excluded));
        tiles.push(("Candidates allowed", grouped(candidates - excluded), remark));
    }
    if let Some(rest) = &report.validation
        && let Some((row, reached)) = rest.figures().worst()
    {
        let remark = format!("in {}, from {}", short(&rest.figures().label(row)), rest.from);
        tiles.push(("On unseen samples", reached, remark));
    }
    if let Some((solution, bound)) = report.solution.and_then(|s| Some((s, s.lower_bound()?))) {
        let remark = match solution.stop_reason() {
            _ if solution.status() == Status::Optimal => "equal to the answer".to_owned(),
            Some(reason) => format!("search ended early: {reason}"),
            None if report.held_out().is_some() => "the plain optimum".to_owned(),
            None => "this method does not close the gap".to_owned(),
        };
        tiles.push(("Proved lower bound", report.money(bound), remark));
    }
    tiles
}

fn tightest(report: &Report<'_>) -> Option<Tile> {
    let figures = report.figures();
    let row = figures.tightest().filter(|_| report.problem.program().is_none())?;
    let (reached, name) = (figures.reached(row, figures.decimals()), short(&figures.label(row)));
    Some(match figures.target(row).as_ref().map(percent::exact) {
        Some(target) => ("Tightest period", reached, format!("in {name}, against {target}")),
        None => ("Worst period", reached, format!("in {name}")),
    })
}

fn rules(report: &Report<'_>, page: &mut Page) {
    if let Some((lost, left)) = report.worst_loss() {
        page.paragraph(&format!("The worst loss is that of {lost}, which {left}."));
    }
    report.independent_optimum().iter().for_each(|sentence| page.paragraph(sentence));
    // The sentence has the targets, and the assumptions the correlation.
    let terms = report.terms();
    let mut others = report.problem.rules().to_vec();
    others.retain(|rule| {
        !matches!(rule, Rule::Availability(..) | Rule::Survive(_) | Rule::Correlation(_))
            && !terms.iter().any(|term| term.0 == rule)
    });
    if !others.is_empty() {
        page.paragraph(&format!("Rules: {}.", rule_list(&others, MAX_RULES)));
    }
    if !terms.is_empty() {
        let all = count(terms.len(), "rule");
        let rows = terms
            .iter()
            .map(|(rule, standing)| (Tone::Plain, vec![rule.to_string(), standing.clone()]));
        let columns = [Column::Words("Rule"), Column::Words("This network")];
        page.table((terms.len() > MAX_RULES).then_some(all.as_str()), &columns, rows);
    }
}
