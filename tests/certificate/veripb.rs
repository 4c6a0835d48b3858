//! The export, checked by VeriPB itself.

use std::fs;
use std::io::ErrorKind;
use std::process::Command;

use site_diversity::{Certificate, Problem, Record, Settings, io};

use crate::forgery::forge;
use crate::parts::{COMBINATIONS, solve_with};
use crate::random::{Case, feasible, wide};
use crate::{fixtures, sealed};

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
    let Some(claimed) = verified.lower_bound().zip(verified.objective()) else {
        return assert_eq!(verdict, "BOUNDS INF <= obj <= INF", "{label}");
    };
    let scale =
        model.lines().find_map(|line| line.strip_prefix("* The objective is the cost times 10^"));
    let decimals = scale.map_or("0", |rest| rest.trim_end_matches('.'));
    let cost = |figure: &str| format!("{figure}e-{decimals}").parse().unwrap();
    let (lower, upper) = verdict.trim_start_matches("BOUNDS ").split_once(" <= obj <= ").unwrap();
    assert_eq!((&cost(lower), &cost(upper)), claimed, "{label}");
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
