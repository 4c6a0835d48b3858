//! The export, checked by VeriPB itself.

use std::fs;
use std::io::ErrorKind;
use std::process::Command;

use rand::{RngExt, SeedableRng};
use site_diversity::{
    Certificate, Group, Linear, Position, Problem, Record, Relation, Rule, Settings, io, solve,
};

use super::forgery::forge;
use super::parts::{COMBINATIONS, solve_with};
use super::random::{Case, Rng, feasible, pick, wide};
use super::{body, fixtures, sealed};

fn export(problem: &Problem, certificate: &Certificate) -> (String, String) {
    let (mut model, mut proof) = (Vec::new(), Vec::new());
    io::write_veripb(problem, certificate, &mut model, &mut proof).unwrap();
    (String::from_utf8(model).unwrap(), String::from_utf8(proof).unwrap())
}

/// VeriPB's verdict, or all its output if it has none.
fn run(model: &str, proof: &str) -> Result<String, String> {
    let folder = tempfile::tempdir().unwrap();
    let paths = ["model.opb", "proof.pbp"].map(|name| folder.path().join(name));
    fs::write(&paths[0], model).and_then(|()| fs::write(&paths[1], proof)).unwrap();
    let output = Command::new("veripb").args(paths).output().expect("veripb is on the PATH");
    let text = String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned();
    let verdict = text.lines().find_map(|line| line.strip_prefix("s VERIFIED "));
    verdict.filter(|_| output.status.success()).map(str::to_owned).ok_or(text)
}

/// Asserts that VeriPB verifies the very bounds that the certificate claims.
pub(crate) fn assert_agrees(problem: &Problem, certificate: &Certificate, label: &str) {
    let (model, proof) = export(problem, certificate);
    let verdict = run(&model, &proof).unwrap_or_else(|output| panic!("{label}: {output}"));
    let verified = certificate.verify(problem).unwrap();
    let scale =
        model.lines().find_map(|line| line.strip_prefix("* The objective is the cost times 10^"));
    let decimals = scale.map_or("0", |rest| rest.trim_end_matches('.'));
    let cost =
        |figure: &str| (figure != "INF").then(|| format!("{figure}e-{decimals}").parse().unwrap());
    let (lower, upper) = verdict.trim_start_matches("BOUNDS ").split_once(" <= obj <= ").unwrap();
    let claimed = (verified.lower_bound(), verified.objective());
    assert_eq!((cost(lower).as_ref(), cost(upper).as_ref()), claimed, "{label}");
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_the_fixtures() {
    for (file, problem, proved) in fixtures::all() {
        assert_agrees(&problem, &io::read_certificate(file.as_bytes()).unwrap(), proved);
    }
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_arbitrary_valid_steps() {
    for seed in 0..600 {
        let (case, mut rng) = Case::new(seed, 7);
        let (problem, all) = (case.problem(), feasible(&case.problem()));
        if let Some(best) = all.first() {
            let selection = if seed % 4 == 0 { &all[all.len() / 2] } else { best };
            let certificate = forge(&case, selection, &best.0, true, &mut rng);
            assert_agrees(&problem, &certificate, &format!("seed {seed}"));
        }
    }
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_the_solvers_proofs() {
    for seed in 0..COMBINATIONS * 3 {
        let problem = if seed % 2 == 0 { wide(seed, 12) } else { Case::new(seed, 10).0.problem() };
        let settings = Settings::new().node_limit(if seed % 5 == 0 { seed % 11 } else { u64::MAX });
        let solution = solve_with(seed / 3, settings, &problem);
        assert_agrees(&problem, solution.certificate().unwrap(), &format!("seed {seed}"));
    }
}

/// Any mix of the linear rules. Some sites share a position, so that they can dominate each other.
fn with_random_rules(problem: Problem, seed: u64) -> Problem {
    let (mut rng, sites) = (Rng::seed_from_u64(seed), problem.site_names().len());
    let mut place =
        || Position::new(rng.random_range(0..5).into(), (rng.random_range(0..5) * 2).into());
    let positions: Vec<_> = (0..sites).map(|_| place()).collect();
    let group = |rng: &mut Rng| Group::new("some", (0..sites).filter(|_| rng.random_bool(0.4)));
    let satellite = |text: &str| Rule::Satellite(text.parse().unwrap());
    let mut rules = vec![
        Rule::AtMost(rng.random_range(0..3), group(&mut rng)),
        Rule::AtMost(rng.random_range(1..4), group(&mut rng)),
        Rule::AtLeast(rng.random_range(1..3), group(&mut rng)),
        Rule::MaxSites(rng.random_range(3..10)),
        Rule::MinDistance(rng.random_range(100.0..350.0)),
    ];
    if problem.program().is_none() {
        // Each misses the sites at one end.
        rules.extend([satellite("64W"), satellite("72E")]);
    }
    if problem.record().is_some() {
        rules.push(Rule::MinClear(rng.random_range(2..4)));
    }
    rules.retain(|_| rng.random_bool(0.45));
    problem.with_positions(positions).and_then(|problem| problem.with_rules(rules)).unwrap()
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_proofs_under_rules() {
    let mut texts = String::new();
    for seed in 0..500 {
        let problem = if seed % 2 == 0 { wide(seed, 14) } else { Case::new(seed, 10).0.problem() };
        let problem = with_random_rules(problem, seed);
        let settings = Settings::new().node_limit(if seed % 5 == 0 { seed % 3 } else { u64::MAX });
        let solution = solve_with(seed / 3 % COMBINATIONS, settings, &problem);
        assert_agrees(&problem, solution.certificate().unwrap(), &format!("seed {seed}"));
        texts += &body(solution.certificate().unwrap());
    }
    for step in ["\nlimit ", "\ninfeasible\n"] {
        assert!(texts.contains(step), "no proof has {step:?}");
    }
}

/// Sums of either sign, short and long, and needs.
fn with_random_sums(problem: Problem, seed: u64) -> Problem {
    let (rng, names) = (&mut Rng::seed_from_u64(seed), problem.site_names().to_vec());
    let lists: [&[&str]; 4] = [
        &["0", "1", "2.5", "0.1", "7"],
        &["-2", "-0.1", "0", "0.2", "1", "1.5"],
        &["-4", "-2", "0", "0", "0"],
        &["1", "1.00000000000000000001", "-0.99999999999999999999", "0", "-1", "2.3"],
    ];
    let rule = |_| {
        let (one, other) = (rng.random_range(0..names.len()), rng.random_range(0..names.len()));
        if one != other && rng.random_bool(0.25) {
            return Rule::Needs(names[one].clone(), names[other].clone());
        }
        let values = pick(rng, &lists);
        let terms = Vec::from_iter((0..names.len()).map(|site| (site, pick(rng, values))));
        let relation =
            pick(rng, &[Relation::AtMost, Relation::AtLeast, Relation::AtLeast, Relation::Equal]);
        Rule::Linear(
            Linear::new("sum", terms, relation, pick(rng, &["-4", "0", "1", "3", "8.05"])).unwrap(),
        )
    };
    problem.with_rules((0..=seed % 3).map(rule)).unwrap()
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_proofs_under_sums_and_needs() {
    let mut with_cuts = 0;
    for seed in 0..600 {
        let problem = if seed % 2 == 0 { wide(seed, 14) } else { Case::new(seed, 10).0.problem() };
        let problem = if seed % 7 == 0 { with_random_rules(problem, seed) } else { problem };
        let problem = with_random_sums(problem, seed / 2);
        let solution = solve_with(seed / 3 % COMBINATIONS, Settings::new(), &problem);
        assert_agrees(&problem, solution.certificate().unwrap(), &format!("seed {seed}"));
        with_cuts += usize::from(body(solution.certificate().unwrap()).contains(" rule "));
    }
    assert!(with_cuts > 40, "only {with_cuts} proofs use a lazy row");
}

#[test]
#[ignore = "needs veripb"]
fn veripb_accepts_parts_whose_sums_have_their_own_unit() {
    // Two programs side by side, each with a volume to reach, under one loose budget.
    let (rng, half) = (&mut Rng::seed_from_u64(1), 26);
    let program =
        site_diversity::CoveringProgram::new((0..2 * half).map(|site| format!("s{site}")));
    let mut program =
        program.unwrap().with_costs((0..2 * half).map(|_| rng.random_range(50..150))).unwrap();
    let mut rules = Vec::new();
    for (first, unit) in [(0, 2), (half, 3)] {
        let mut values = |most| {
            Vec::from_iter((first..first + half).map(|site| (site, rng.random_range(0..most))))
        };
        for row in 0..8 {
            program = program.with_row(format!("r{first}_{row}"), values(100), 480).unwrap();
        }
        rules.push(Linear::new("volume", values(9), Relation::AtLeast, 50).unwrap());
        let dear = (first..first + half).map(|site| (site, if site % 3 == 0 { unit } else { 0 }));
        rules.push(Linear::new("dear", dear, Relation::AtMost, 2 * unit + 1).unwrap());
    }
    let power = (0..2 * half).map(|site| (site, (2 + site / half) * (1 + site % 4)));
    rules.push(Linear::new("power", power, Relation::AtMost, 400).unwrap());
    let problem = Problem::from(program).with_rules(rules.into_iter().map(Rule::Linear)).unwrap();
    let solution = solve(&problem).unwrap();
    assert!(body(solution.certificate().unwrap()).contains("\npart "));
    assert_agrees(&problem, solution.certificate().unwrap(), "two parts");
}

#[test]
#[ignore = "needs veripb"]
fn veripb_refuses_a_proof_without_its_rule() {
    let table = fixtures::three_sites().problem(0.99).unwrap();
    let problem = table.with_rule(Rule::AtMost(0, Group::new("last", [2]))).unwrap();
    let (model, proof) = export(&problem, solve(&problem).unwrap().certificate().unwrap());
    assert_eq!(run(&model, &proof).unwrap(), "BOUNDS 9 <= obj <= 9");
    assert!(run(&model.replace("-1 x3 >= 0", "-1 x3 >= -1"), &proof).is_err());
}

#[test]
#[ignore = "needs veripb"]
fn veripb_refuses_a_near_tie_without_its_finer_row() {
    let [_, (file, problem, _), ..] = fixtures::all();
    let (model, proof) = export(&problem, &io::read_certificate(file.as_bytes()).unwrap());
    assert_eq!(run(&model, &proof).unwrap(), "BOUNDS 4 <= obj <= 4");
    let (coarse, _) = model.split_once("* Period \"p1\" again").unwrap();
    assert!(run(&format!("{coarse}+1 x1 >= 0 ;\n"), &proof).is_err());
}

#[test]
fn the_model_rounds_shares_up_and_keeps_whole_costs() {
    let problem = fixtures::three_sites().with_costs([40, 50, 30]).unwrap().problem(0.99).unwrap();
    let text = fixtures::THREE_SITES.replace(" 7", " 70");
    let (model, _) = export(&problem, &sealed(&text[..text.find("end ").unwrap()]).unwrap());
    let (whole, over_half) = (1u64 << 52, (1u64 << 51) + 1);
    let rows = format!(
        "min: +40 x1 +50 x2 +30 x3 ;\n\
         +{whole} x1 +{over_half} x2 +{over_half} x3 >= {whole} ;\n\
         +{over_half} x1 +{whole} x2 +{over_half} x3 >= {whole} ;\n"
    );
    assert!(
        model.starts_with("* #variable= 3 #constraint= 2\n") && model.ends_with(&rows),
        "{model}"
    );
}

fn refusal(problem: &Problem, certificate: &Certificate) -> ErrorKind {
    let (mut model, mut proof) = (Vec::new(), Vec::new());
    let error = io::write_veripb(problem, certificate, &mut model, &mut proof).unwrap_err();
    assert!(model.is_empty() && proof.is_empty());
    error.kind()
}

#[test]
fn a_certificate_that_fails_is_not_exported() {
    let certificate = io::read_certificate(fixtures::THREE_SITES.as_bytes()).unwrap();
    let easier = fixtures::three_sites().problem(0.9).unwrap();
    assert_eq!(refusal(&easier, &certificate), ErrorKind::InvalidInput);
}

#[test]
fn what_has_no_form_is_refused_before_any_solve() {
    let plain = fixtures::three_sites().problem(0.9).unwrap();
    for problem in [
        plain.clone().with_rule(Rule::MinClear(2)),
        plain.clone().with_rule(Rule::Survive(1)),
        plain.clone().with_condition("any", |_: &[usize]| true),
    ] {
        let problem = problem.unwrap();
        assert_eq!(io::check_veripb(&problem).unwrap_err().kind(), ErrorKind::Unsupported);
        let solution = solve(&problem).unwrap();
        assert_eq!(refusal(&problem, solution.certificate().unwrap()), ErrorKind::Unsupported);
    }
    io::check_veripb(&plain).unwrap();
}

#[test]
#[ignore = "formats a quarter of a gigabyte"]
fn an_endless_proof_for_a_record_is_refused() {
    // Site `k` alone clears sample `k`, for five samples; one step tries every four of 200 sites.
    let mut builder = Record::builder((0..200).map(|site| site.to_string()), ["p"]).unwrap();
    (0..5).for_each(|clear| builder.push(0, (0..200).map(|site| site != clear)).unwrap());
    let body = "site-diversity-certificate 1\nsites 200\nperiods 1\nselection 0 1 2 3 4\n\
                cost 5\nlower-bound 5\nenumerated";
    let problem = builder.build().unwrap().problem(1).unwrap();
    assert_eq!(refusal(&problem, &sealed(body).unwrap()), ErrorKind::FileTooLarge);
}
