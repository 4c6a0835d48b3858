use approx::assert_relative_eq;
use serde_json::json;

use crate::harness::{Desk, column, number};

const EUROPE: &str = "solve europe-13.csv --availability 99%";

#[test]
fn the_text_has_the_sites_the_months_and_the_bound() {
    let desk = Desk::new();
    let answer = desk.json(EUROPE);
    let mut run = desk.run(EUROPE).exits(0).prints("Optimal: 9 of 13 sites\n");
    for site in answer["selected"].as_array().unwrap() {
        run = run.prints(&format!(" {}\n", site.as_str().unwrap()));
    }
    for period in answer["periods"].as_array().unwrap() {
        let percent = (number(&period["availability"]) * 1e4).floor() / 1e2;
        run = run.prints(&format!("{} {percent:.2}% 99%", period["name"].as_str().unwrap()));
    }
    let tightest = format!("Tightest period: {}", answer["tightest_period"].as_str().unwrap());
    let run = run.prints(&tightest).prints("Proven lower bound: 9 sites");
    assert_eq!(run.says("assumes independent sites").says("--record").err.lines().count(), 1);
}

#[test]
fn the_json_keeps_its_contract() {
    let answer = Desk::new().json("solve priced.csv --availability 0.9");
    assert_eq!(answer["status"], "optimal");
    assert_eq!((&answer["objective"], &answer["lower_bound"]), (&json!(3.75), &json!(3.75)));
    assert_eq!(answer["selected"], json!(["A", "B"]));
    assert_eq!(
        answer["periods"][1],
        json!({"name": "dry", "availability": 0.95, "outage": 0.05, "target": 0.9, "met": true})
    );
    assert!(answer["stats"]["nodes"].is_u64() && number(&answer["stats"]["seconds"]) > 0.0);
    assert_eq!((&answer["stop_reason"], &answer["warnings"]), (&json!(null), &json!([])));
}

#[test]
fn costs_keep_every_digit() {
    let desk = Desk::new();
    desk.write("dear.csv", "site,cost,p1\nA,100000000000000000000.01,0.1\nB,0.02,0.1\n");
    let line = "solve dear.csv --availability 99%";
    desk.run(line).prints("cost 100000000000000000000.03");
    desk.run_with(line, &["--json"]).prints("\"objective\": 100000000000000000000.03,");
}

#[test]
fn each_period_can_have_its_own_target() {
    let answer = Desk::new().json("solve small.csv --availability 90%,0.5");
    assert_eq!(answer["selected"], json!(["A"]));
    assert_eq!(column(&answer["periods"], "target"), json!([0.9, 0.5]));
}

#[test]
fn an_infeasible_problem_shows_what_all_sites_reach() {
    let desk = Desk::new();
    let line = "solve small.csv --availability 99.5%,99% --exclude D";
    desk.run(line).exits(1).prints("every allowed site").prints("1 of 2 periods: wet\n");
    let answer = desk.run_with(line, &["--json"]).exits(1).json();
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("infeasible"), &json!(null)));
    assert_eq!(column(&answer["periods"], "met"), json!([false, true]));
    assert_relative_eq!(number(&answer["periods"][0]["availability"]), 0.99);
}

#[test]
fn a_figure_never_appears_to_cross_its_target() {
    let desk = Desk::new();
    desk.write("met.csv", "site,p1\nA,0.1\nB,0.1\nC,0.1\n");
    desk.write("missed.csv", "site,p1\nA,0.1\nB,0.1\nC,0.10000000000000000001\n");
    for (file, status, shown) in [("met.csv", 0, "p1 99.900%"), ("missed.csv", 1, "p1 99.899%")] {
        let line = format!("solve {file} --availability 99.9");
        desk.run(&line).exits(status).prints(shown);
        let run = desk.run_with(&line, &["--json"]);
        // The standard parser rounds correctly; that of serde_json may be off in the last place.
        let figure = run.out.split("\"availability\": ").nth(1).unwrap().split(',').next().unwrap();
        assert_eq!(figure.parse::<f64>().unwrap() >= 0.999, status == 0, "{figure}");
    }
}

#[test]
fn sites_can_be_required_and_excluded() {
    let answer =
        Desk::new().json("solve small.csv --availability 90% --require D --require A --exclude B");
    assert_eq!(answer["selected"], json!(["A", "C", "D"]));
}

#[test]
fn every_method_gives_a_feasible_selection_and_a_true_bound() {
    let desk = Desk::new();
    for method in ["default", "paper", "exhaustive", "greedy", "gha", "cha"] {
        let answer = desk.json(&format!("{EUROPE} --method {method}"));
        let (objective, bound) = (number(&answer["objective"]), number(&answer["lower_bound"]));
        assert!(bound <= 9.0 && objective >= 9.0, "{method}");
        assert_eq!(answer["status"] == "optimal", bound == objective, "{method}");
        assert!(bound == objective || ["greedy", "gha", "cha"].contains(&method), "{method}");
        assert_eq!(column(&answer["periods"], "met"), json!(vec![true; 12]));
        assert_eq!(answer["method"], method);
    }
}

#[test]
fn the_paper_method_reports_the_librarys_iterations() {
    let desk = Desk::new();
    desk.run("generate --sites 25 --seed 3 --output paper.csv").exits(0);
    let answer = desk.json("solve paper.csv --availability 99.9% --method paper");
    let problem = site_diversity::generate::table(25, 12, 0.999, 3).unwrap().problem(0.999);
    let solution = site_diversity::BranchAndBound::paper().solve(&problem.unwrap()).unwrap();
    assert_eq!(answer["stats"]["nodes"], solution.stats().nodes);
}

#[test]
fn a_limit_gives_a_selection_that_is_not_called_optimal() {
    let desk = Desk::new().with_hard_table();
    let line = "solve hard.csv --availability 99.999%";
    for (limit, reason) in [
        ("--time-limit 0", "time_limit"),
        ("--time-limit 0.05 --threads 2", "time_limit"),
        ("--time-limit 0.05 --method exhaustive", "time_limit"),
        ("--node-limit 0", "node_limit"),
        ("--node-limit 3 --best-margin", "node_limit"),
        ("--gap 60%", "gap_limit"),
    ] {
        let answer = desk.json(&format!("{line} {limit}"));
        assert_eq!(
            (&answer["status"], &answer["stop_reason"]),
            (&json!("feasible"), &json!(reason))
        );
        assert!(number(&answer["lower_bound"]) < number(&answer["objective"]), "{limit}");
        assert_eq!(column(&answer["periods"], "met"), json!(vec![true; 100]));
    }
    let run = desk.run(&format!("{line} --node-limit 2")).exits(0);
    run.prints("not proven optimal, stopped at the node limit").prints("Search: 2 nodes");
}

#[test]
fn a_limit_too_large_to_reach_changes_nothing() {
    let answer = Desk::new().json(&format!("{EUROPE} --time-limit 1e300 --threads 0 --gap 0"));
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("optimal"), &json!(9)));
}

#[test]
fn the_best_margin_is_the_safest_optimum() {
    let answer = Desk::new().json("solve small.csv --availability 90% --best-margin");
    assert_eq!(answer["selected"], json!(["A", "B"]));
    assert_eq!(answer["best_margin"]["proven"], true);
}

#[test]
fn a_covering_model_is_solved() {
    let desk = Desk::new();
    let answer = desk.json("solve triangle.mps");
    assert_eq!((&answer["objective"], &answer["selected"]), (&json!(3), &json!(["a", "b"])));
    assert_eq!(answer["periods"][0], json!({"name": "ab", "sum": 2.0, "demand": 1, "met": true}));
    assert_eq!(desk.run("solve triangle.mps").prints("2 of 3 variables, cost 3").err, "");
    desk.run("solve triangle.mps --exclude a --exclude c").exits(1).prints("1 of 3 rows: ca");
}
