//! Rules in the files for other solvers.

use std::collections::{BTreeSet, HashMap};
use std::io::ErrorKind;

use site_diversity::{
    Demand, Group, Linear, Period, Position, Problem, Relation, Rule, generate, io,
};

use super::{lp_text, mps_text};

/// Sites scattered over 3,000 km around the equator.
fn positions(sites: usize) -> Vec<Position> {
    let positions = generate::Weather::new(sites, 1, 3).positions();
    positions.map(|(lat, lon)| Position::new(lat, lon).unwrap()).collect()
}

fn with_every_rule(problem: Problem) -> Problem {
    let rules = [
        Rule::AtMost(1, Group::new("first", 0..3)),
        Rule::AtLeast(2, Group::new("last", 6..10)),
        Rule::MaxSites(6),
        Rule::MinDistance(100.0),
        Rule::MinDistance(600.0),
        Rule::Satellite("62W".parse().unwrap()),
        Rule::Satellite("62E".parse().unwrap()),
    ];
    problem.with_positions(positions(10)).unwrap().with_rules(rules).unwrap()
}

pub(crate) fn table() -> Problem {
    let table = generate::table(10, 3, 0.9, 1).unwrap().with_costs(generate::costs(10, 1)).unwrap();
    with_every_rule(table.problem(0.75).unwrap())
}

pub(crate) fn record(min_clear: usize) -> Problem {
    let record = generate::Weather::new(10, 120, 1).interval(12).record().unwrap();
    let record = record.with_costs(generate::costs(10, 1)).unwrap();
    let problem = record.problem([0.85, 0.5][min_clear - 1]).unwrap();
    with_every_rule(problem).with_rule(Rule::MinClear(min_clear)).unwrap()
}

/// Sums, needs and each linear term of a contract, alone and together.
pub(crate) fn contracts() -> Vec<Problem> {
    let table = generate::table(10, 3, 0.9, 1).unwrap().with_costs(generate::costs(10, 1)).unwrap();
    let record = generate::Weather::new(10, 120, 1).interval(12).record().unwrap();
    let record = record.with_costs(generate::costs(10, 1)).unwrap().problem(0.5).unwrap();
    let (table, record) =
        (table.problem(0.75).unwrap(), record.with_positions(positions(10)).unwrap());
    let sum = |step: f64, relation, bound| {
        let terms = (0..10).map(|site| (site, step * (site % 5) as f64 - 0.5));
        Rule::Linear(Linear::new("sum", terms, relation, bound).unwrap())
    };
    let demand = || Rule::Demand(Demand::new(3, (0..10).map(|site| site % 4)).unwrap());
    let outage = |text| Rule::max_outage(text).unwrap();
    let [west, east] = ["62W", "62E"].map(|text| Rule::Satellite(text.parse().unwrap()));
    let mixes = [
        (&table, vec![sum(0.25, Relation::Equal, -1.25), Rule::Needs("S2".into(), "S1".into())]),
        (&table, vec![sum(123_456_789.25, Relation::AtMost, 2e8)]),
        (&table, vec![Rule::Survive(2)]),
        (&record, vec![Rule::Availability(Period::All, "0.95".parse().unwrap()), outage("1d")]),
        (&record, vec![demand(), outage("1d")]),
        (&record, vec![Rule::Survive(2), outage("1d")]),
        (&record, vec![west, east, demand(), outage("3d"), Rule::Survive(1)]),
    ];
    mixes.map(|(plain, rules)| plain.clone().with_rules(rules).unwrap()).into()
}

/// A row of an LP file.
struct Row {
    name: String,
    terms: Vec<(f64, String)>,
    is_limit: bool,
    side: f64,
}

impl Row {
    fn all(problem: &Problem) -> Vec<Self> {
        let text = lp_text(problem).replace("\n  ", " ").replace(" - ", " -");
        let lines = text.lines().skip_while(|line| *line != "Subject To").skip(1);
        let row = |line: &str| {
            let words: Vec<_> = line.split_whitespace().filter(|word| *word != "+").collect();
            let [name, terms @ .., sense, side] = &words[..] else { panic!("{line}") };
            let terms = terms.chunks(2).map(|term| (term[0].parse().unwrap(), term[1].into()));
            let (is_limit, side) = (*sense == "<=", side.parse().unwrap());
            Self { name: name.to_string(), terms: terms.collect(), is_limit, side }
        };
        lines.take_while(|line| *line != "Bounds").map(row).collect()
    }

    fn holds(&self, values: &HashMap<&str, f64>) -> bool {
        let value = |(factor, name): &(f64, String)| factor * values.get(&name[..]).unwrap_or(&0.0);
        let sum: f64 = self.terms.iter().map(value).sum();
        if self.is_limit { sum <= self.side } else { sum >= self.side }
    }
}

#[test]
fn a_problem_and_its_file_accept_the_same_selections() {
    for problem in [table(), record(1), record(2)].into_iter().chain(contracts()) {
        let (rows, mut feasible) = (Row::all(&problem), 0);
        for subset in 0..1 << 10 {
            let sites: Vec<_> = (0..10).filter(|site| subset >> site & 1 == 1).collect();
            let chosen = sites.iter().map(|&site| (&problem.site_names()[site][..], 1.0));
            let mut values: HashMap<_, _> = chosen.collect();
            // Each further column takes the least value that its rows allow.
            for kind in ["sample.", "link."] {
                for row in rows.iter().filter(|row| row.name.starts_with(kind)) {
                    if !row.holds(&values) {
                        values.insert(&row.terms.last().unwrap().1, 1.0);
                    }
                }
            }
            let ties = Vec::from_iter(
                rows.iter().filter(|row| row.name.starts_with("loss.") && !row.is_limit),
            );
            for ties in ties.chunk_by(|a, b| a.terms[1].1 == b.terms[1].1) {
                let gain =
                    |tie: &&Row| -tie.terms[0].0 * values.get(&*tie.terms[0].1).unwrap_or(&0.0);
                let gains = Vec::from_iter(ties.iter().map(gain));
                let mut sorted = gains.clone();
                sorted.sort_by(|a, b| b.total_cmp(a));
                values.insert(&ties[0].terms[1].1, sorted[1]);
                for (tie, gain) in ties.iter().zip(gains) {
                    values.insert(&tie.terms[2].1, (gain - sorted[1]).max(0.0) + 1e-12);
                }
            }
            let accepted = rows.iter().all(|row| row.holds(&values));
            assert_eq!(accepted, problem.is_feasible(&sites).unwrap(), "{sites:?}");
            feasible += usize::from(accepted);
        }
        assert!(feasible > 0, "{:?}", problem.rules());
    }
}

#[test]
fn the_cliques_hold_exactly_the_pairs_that_are_too_close() {
    let (sites, at) = (200, positions(200));
    let table = generate::table(sites, 1, 0.9, 1).unwrap().problem(0.9).unwrap();
    let table = table.exclude("S1").unwrap().with_positions(at.clone()).unwrap();
    for km in [150.0, 900.0, 5000.0] {
        let problem = table.clone().with_rule(Rule::MinDistance(km)).unwrap();
        let (rows, mut written) = (Row::all(&problem), BTreeSet::new());
        for row in &rows[1..] {
            assert!(row.is_limit && row.side == 1.0);
            let members = || row.terms.iter().map(|term| problem.site_index(&term.1).unwrap());
            written.extend(
                members().flat_map(|a| members().filter(move |b| a < *b).map(move |b| (a, b))),
            );
        }
        let pairs = (1..sites).flat_map(|a| (a + 1..sites).map(move |b| (a, b)));
        let close: BTreeSet<_> = pairs.filter(|&(a, b)| at[a].distance_km(at[b]) < km).collect();
        assert_eq!(written, close, "{km} km");
        assert!(rows.len() < close.len(), "{km} km");
    }
}

#[test]
fn the_slacks_are_integers_only_with_m_of_n() {
    for (min_clear, is_integer) in [(1, false), (2, true)] {
        let text = mps_text(&record(min_clear));
        assert_eq!(text.find("\n    out.1 ") < text.find("INTEND"), is_integer);
        assert_eq!(lp_text(&record(min_clear)).contains("\n out.1\n"), is_integer);
    }
}

#[test]
fn what_is_not_linear_is_refused_before_anything_is_written() {
    let long = generate::Weather::new(60, 2000, 1).record().unwrap().problem(0.9).unwrap();
    let all = Rule::Availability(Period::All, "0.9".parse().unwrap());
    for (problem, kind, words) in [
        (table().with_rule(Rule::MinClear(2)), ErrorKind::Unsupported, "not linear on a table"),
        (
            table().with_rule(Rule::Demand(Demand::new(2, [1; 10]).unwrap())),
            ErrorKind::Unsupported,
            "not linear",
        ),
        (table().with_rule(all), ErrorKind::Unsupported, "not linear"),
        (
            table().with_condition("own", |_: &[usize]| true),
            ErrorKind::Unsupported,
            "condition own",
        ),
        (long.with_rule(Rule::Survive(2)), ErrorKind::FileTooLarge, "loss of sites"),
    ] {
        let (problem, mut file) = (problem.unwrap(), Vec::new());
        for result in [io::write_mps(&problem, &mut file), io::write_lp(&problem, &mut file)] {
            let error = result.unwrap_err();
            assert!(error.kind() == kind && error.to_string().contains(words), "{error}");
        }
        assert!(file.is_empty());
    }
}
