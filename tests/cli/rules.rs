//! Caps, sums, needs, distances, satellites and M of N, in every subcommand that takes a problem.

use approx::assert_relative_eq;
use serde_json::{Value, json};

use crate::harness::{Desk, column, number};

/// A and B are 56 km apart. 20E is seen from all but D, and 100W from D alone.
const PLACED: &str = "\
site,country,lat,lon,cost,all
A,X,40,20,1,0.1
B,X,40.5,20,2,0.1
C,Y,30,30,4,0.1
D,Z,30,-100,8,0.01
";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.write("placed.csv", PLACED);
    desk
}

#[test]
fn each_rule_changes_the_answer_and_its_proof() {
    let desk = desk();
    let plain = "placed.csv --availability 99%";
    assert_eq!(desk.json(&format!("solve {plain}"))["selected"], json!(["A", "B"]));
    for (rule, selected) in [
        ("--at-most 1 country", json!(["A", "C"])),
        ("--at-most 0 country=X", json!(["D"])),
        ("--at-least 1 country", json!(["A", "C", "D"])),
        ("--at-least 1 country=Y", json!(["A", "C"])),
        ("--sum-at-most 2.5 cost:country=X", json!(["A", "C"])),
        ("--sum-at-most -50 lon", json!(["D"])),
        ("--sum-at-least 0.1 cost:country", json!(["A", "C", "D"])),
        ("--needs B D", json!(["A", "C"])),
        ("--max-sites 1", json!(["D"])),
        ("--min-distance 100", json!(["A", "C"])),
        ("--satellite 100W", json!(["D"])),
        ("--satellite 20E --satellite 100W", json!(["A", "B", "D"])),
        ("--satellite 20E --min-elevation 43.5", json!(["A", "C"])),
        ("--min-clear 2", json!(["A", "B", "C", "D"])),
    ] {
        for method in ["paper", "default"] {
            let line = format!("solve {plain} {rule} --method {method} --certificate proof");
            assert_eq!(desk.json(&line)["selected"], selected, "{line}");
            assert_eq!(desk.json(&format!("verify {plain} proof {rule}"))["status"], "optimal");
        }
        desk.run(&format!("verify {plain} proof")).exits(1).prints("Rejected");
        let all = desk.json(&format!("alternatives {plain} {rule}"));
        assert_eq!(all["selections"], json!([selected]), "{rule}");
        let study = desk.json(&format!("importance {plain} {rule}"));
        assert_eq!(column(&study["sites"], "name"), selected, "{rule}");
    }
}

#[test]
fn a_sum_is_exact_and_needs_only_the_cells_that_it_counts() {
    let desk = desk();
    desk.write("power.csv", "site,zone,cost,power,all\nA,n,1,0.1,0.1\nB,n,2,0.2,0.1\nC,s,4,,0.1\n");
    let line = "solve power.csv --availability 99% --sum-at-most";
    for rule in ["0.3 power:zone=n", "0.3 power --exclude C", "3e-1 power:zone --exclude C"] {
        let answer = desk.json(&format!("{line} {rule}"));
        assert_eq!((&answer["selected"], &answer["warnings"]), (&json!(["A", "B"]), &json!([])));
    }
    assert_eq!(desk.json(&format!("{line} 0.29999 power:zone=n"))["selected"], json!(["A", "C"]));
    desk.refuses(&format!("{line} 0.3 power"), "line 4, column 4");
}

#[test]
fn a_covering_program_takes_its_columns_from_a_list_of_sites() {
    let desk = desk();
    desk.write("list.csv", "site,side,power\nc,r,-1\nb,l,2\na,l,2\n");
    for (rule, selected) in [
        ("--sites list.csv --sum-at-most 1 power", json!(["a", "c"])),
        ("--sites list.csv --at-most 1 side", json!(["a", "c"])),
        ("--sites list.csv --sum-at-least 2 cost:side", json!(["b", "c"])),
        ("--sum-at-least 5 cost", json!(["b", "c"])),
        ("--needs a c", json!(["a", "c"])),
    ] {
        let answer = desk.json(&format!("solve triangle.mps {rule} --certificate proof"));
        assert_eq!((&answer["selected"], &answer["warnings"]), (&selected, &json!([])), "{rule}");
        desk.run(&format!("verify triangle.mps proof {rule}")).exits(0);
    }
    desk.refuses("solve triangle.mps --sum-at-most 1 power", "--sites FILE");
    desk.write("priced.csv", "site,cost\na,9\nb,1\nc,1\n");
    desk.run("solve triangle.mps --sites priced.csv").exits(0).says("costs are not used");
}

#[test]
fn the_frontier_and_the_export_keep_the_rules() {
    let desk = desk();
    let frontier = desk.json("frontier placed.csv --min-distance 100");
    assert_eq!(column(&frontier["points"], "cost"), json!([1, 5, 9, 13]));
    desk.run("frontier placed.csv --at-least 1 country --max-sites 2").prints("keeps the rules");
    let export = |rule| desk.run(&format!("export placed.csv --availability 99% --to lp {rule}"));
    let limits = |rule| export(rule).exits(0).out.matches("<= 1").count();
    assert!(limits("--at-most 1 country=X") > limits(""));
}

#[test]
fn an_infeasible_problem_names_only_the_rules_that_conflict() {
    let desk = desk();
    let line = "solve placed.csv --availability 99.9% --max-sites 3 --min-distance 100 --exclude D";
    desk.run(&format!("{line} --report page")).exits(1).prints("conflicts with").prints("100 km");
    assert!(desk.read("page").contains("conflicts with"));
    let answer = desk.run(&format!("{line} --json")).exits(1).json();
    let conflict = answer["conflict"].to_string();
    assert_eq!(answer["conflict"].as_array().unwrap().len(), 2, "{conflict}");
    assert!(conflict.contains("100 km") && conflict.contains('D'), "{conflict}");

    let hopeless = desk.run("solve placed.csv --availability 100% --max-sites 3 --json").exits(1);
    assert_eq!(hopeless.json()["conflict"], json!([]));
    assert_eq!(desk.json("solve placed.csv --availability 99%")["conflict"], Value::Null);
}

#[test]
fn a_budget_buys_the_frontiers_point_with_a_proof() {
    let desk = desk();
    let problem = "placed.csv --min-distance 100";
    let answer = desk.json(&format!("solve {problem} --max-cost 12 --certificate proof"));
    assert_eq!((&answer["status"], &answer["selected"]), (&json!("optimal"), &json!(["A", "D"])));
    assert_relative_eq!(number(&answer["budget"]["availability"]), 0.999);
    let target = &answer["budget"]["target"];
    let verdict = desk.json(&format!("verify {problem} proof --availability {target}"));
    assert_eq!((&verdict["status"], &verdict["objective"]), (&json!("optimal"), &json!(9)));
    let run = desk.run(&format!("solve {problem} --max-cost 12 --report page")).exits(0);
    run.prints("cost 9; 99.90% in the worst period, the best within cost 12");
    assert!(desk.read("page").contains("With a cost of 12, the worst period reaches 99.90%"));

    desk.run("solve placed.csv --max-cost 3 --require D --report page")
        .exits(1)
        .prints("Infeasible");
    let line = "solve placed.csv --max-cost 99 --at-least 1 country --max-sites 2";
    desk.run(line).exits(1).prints("No budget would do");
    let answer = desk.run(&format!("{line} --json")).exits(1).json();
    assert_eq!(answer["conflict"].as_array().unwrap().len(), 4);
    desk.refuses("solve placed.csv --max-cost 3 --availability 99%", "--max-cost");
    desk.refuses("solve triangle.mps --max-cost 3", "--max-cost");
}

#[test]
fn results_name_the_satellites_and_the_elevations() {
    let desk = desk();
    let line = "solve placed.csv --availability 99% --satellite 20E --satellite 100W";
    let answer = desk.json(line);
    assert_eq!(column(&answer["periods"], "satellite"), json!(["20E", "100W"]));
    assert_eq!(column(&answer["periods"], "target"), json!([0.99, 0.99]));
    assert_eq!(column(&answer["sites"], "serves"), json!([["20E"], ["20E"], ["100W"]]));
    assert_relative_eq!(number(&answer["sites"][0]["elevations"]["20E"]), 43.76, epsilon = 0.01);
    desk.run(line).prints("elevation 20E elevation 100W\n A 1 43.8° (-").prints("all 100W 99.00%");
}

#[test]
fn evaluate_names_a_broken_rule() {
    let desk = desk();
    let line = "evaluate placed.csv --site A --site B";
    for (rule, named) in [
        ("--at-most 1 country", "country=X"),
        ("--at-least 1 country=Z", "country=Z"),
        ("--sum-at-most 2 cost:country", "cost for country=X at most 2"),
        ("--needs A D", "A needs D"),
        ("--max-sites 1", "at most 1 site"),
        ("--min-distance 100", "100 km"),
    ] {
        desk.run(&format!("{line} {rule}")).exits(1).prints("Rule broken: ").prints(named);
        let answer = desk.run(&format!("{line} {rule} --json")).exits(1).json();
        assert_eq!(answer["status"], "infeasible");
        assert!(answer["broken_rules"][0].as_str().unwrap().contains(named), "{answer}");
    }
    let answer = desk.json(&format!("{line} --min-distance 50 --min-clear 2"));
    assert_eq!(answer["broken_rules"], json!([]));
    assert_relative_eq!(number(&answer["periods"][0]["availability"]), 0.81);
}

#[test]
fn a_stop_before_any_selection_is_unknown() {
    let desk = Desk::new().with_hard_table();
    let problem = "hard.csv --availability 99.999% --max-sites 14";
    let line = format!("solve {problem} --node-limit 1");
    let run = desk.run(&format!("{line} --certificate proof --report page.html")).exits(3);
    run.prints("Unknown: stopped at the node limit").prints("Proven lower bound");
    assert!(desk.read("page.html").contains("stopped before it found a selection"));
    let answer = desk.run(&format!("{line} --json")).exits(3).json();
    assert_eq!((&answer["status"], &answer["objective"]), (&json!("unknown"), &Value::Null));
    let verdict = desk.json(&format!("verify {problem} proof"));
    assert_eq!(verdict["status"], "unknown");
    assert_eq!(number(&verdict["lower_bound"]), number(&answer["lower_bound"]));
    desk.run(&format!("importance {problem} --node-limit 1")).exits(3);
}

#[test]
fn a_bad_rule_is_refused_with_its_cause() {
    let desk = desk();
    desk.write("blank.csv", PLACED.replace("C,Y,30,30", "C,,,"));
    for (options, message) in [
        ("placed.csv --at-most 1 county", "county"),
        ("placed.csv --at-most 1 country=Q", "\"Q\""),
        ("placed.csv --at-most country 1", "no number of sites"),
        ("placed.csv --at-least -1 country", "no number of sites"),
        ("placed.csv --sum-at-most 1 power", "power"),
        ("placed.csv --sum-at-most 1 country", "line 2, column 2"),
        ("placed.csv --sum-at-most cost 1", "write --sum-at-most 200 cost"),
        ("placed.csv --sum-at-most 1 cost:", "names no column"),
        ("placed.csv --sum-at-most 1 cost=X", "names no column"),
        ("placed.csv --sum-at-least 1 cost:county", "county"),
        ("placed.csv --sum-at-least 1 cost:country=Q", "\"Q\""),
        ("small.csv --sum-at-most 1 cost", "cost"),
        ("placed.csv --needs A Q", "--needs"),
        ("placed.csv --needs A A", "one site twice"),
        ("placed.csv --satellite 19.2N", "19.2N"),
        ("placed.csv --satellite 400E", "400E"),
        ("placed.csv --satellite 20E --min-elevation 91", "--min-elevation"),
        ("placed.csv --min-elevation 20", "--satellite"),
        ("placed.csv --min-distance -5", "--min-distance"),
        ("placed.csv --min-distance nan", "--min-distance"),
        ("placed.csv --min-clear 0", "--min-clear"),
        ("blank.csv --at-most 1 country", "\"C\""),
        ("blank.csv --min-distance 100", "\"C\""),
        ("blank.csv --satellite 20E", "\"C\""),
        ("small.csv --min-distance 100", "lat and lon"),
        ("small.csv --geojson sites.json", "lat and lon"),
        ("--record synthetic-record.csv --blocked-from 1 --satellite 20E", "--sites FILE"),
    ] {
        desk.refuses(&format!("solve {options} --availability 99%"), message);
    }
    desk.refuses("solve triangle.mps --min-clear 2", "--min-clear");
}

#[test]
fn held_back_samples_are_judged_by_the_same_rules() {
    let desk = Desk::new();
    let line = "solve --record synthetic-record.csv --blocked-from 1 --sites synthetic-sites.csv \
                --availability 70% --validate-from 2003-01-01 --satellite 10E --min-clear 2";
    let unseen = &desk.json(line)["validation"];
    assert_eq!(column(&unseen["periods"], "satellite"), json!(vec!["10E"; 12]));
    let answer = desk.json(&line.replace("--availability 70%", "--max-cost 4"));
    assert_eq!(answer["validation"]["periods"][0]["target"], answer["budget"]["target"]);
}

#[test]
fn chosen_sites_at_one_position_draw_a_warning() {
    let desk = desk();
    desk.write("twice.csv", PLACED.replace("40.5", "40"));
    desk.run("solve twice.csv --availability 99%").exits(0).says("same position").says("A, B");
    assert_eq!(desk.json("solve twice.csv --availability 90%")["warnings"], json!([]));
}

#[test]
fn geojson_has_every_site_and_marks_the_selection() {
    let desk = desk();
    desk.run("solve placed.csv --availability 99% --satellite 20E --exclude B --geojson out")
        .exits(0);
    let map: Value = serde_json::from_str(&desk.read("out")).unwrap();
    assert_eq!(map["type"], "FeatureCollection");
    let last = &map["features"][3];
    assert_eq!(last["geometry"], json!({"type": "Point", "coordinates": [-100.0, 30.0]}));
    assert!(number(&last["properties"]["elevation_20E"]) < 0.0);
    let properties = column(&map["features"], "properties");
    assert_eq!(column(&properties, "name"), json!(["A", "B", "C", "D"]));
    assert_eq!(column(&properties, "selected"), json!([true, false, true, false]));
    assert_eq!(column(&properties, "excluded"), json!([false, true, false, false]));
}
