//! The flags that swap a part of the search, and the drawing of its tree.

use std::collections::HashSet;

use crate::harness::{Desk, Run, SITEDIV, number};

const SOLVE: &str = "solve table.csv --availability 99.9%";

fn desk() -> Desk {
    let desk = Desk::new();
    desk.run("generate --sites 30 --costs --seed 2 --output table.csv").exits(0);
    desk
}

#[test]
fn each_part_changes_the_search_of_either_preset_and_not_its_answer() {
    let desk = desk();
    let optimum = desk.json(SOLVE)["objective"].clone();
    let search = |flags: &str| {
        let answer = desk.json(&format!("{SOLVE} {flags} --tree tree.dot"));
        assert_eq!(answer["objective"], optimum, "{flags}");
        let dot = desk.read("tree.dot");
        assert_eq!(dot.matches("->").count() as f64, number(&answer["stats"]["nodes"]) - 1.0);
        (dot, answer["stats"]["lp_iterations"].to_string())
    };
    for (method, own) in [("default", 0), ("paper", 1)] {
        let preset = search(&format!("--method {method}"));
        for (flag, names) in [
            ("branch", &["highest-impact", "closest-to-half", "pseudo-cost", "strong"][..]),
            ("queue", &["depth-first", "fifo", "best-bound"]),
            ("heuristic", &["local-search", "greedy", "none"]),
            ("lp", &["revised", "dense"]),
        ] {
            let with = |name| search(&format!("--method {method} --{flag} {name}"));
            let searches: Vec<_> = names.iter().map(with).collect();
            assert!(searches[own] == preset, "{method} {flag}");
            assert_eq!(
                searches.iter().collect::<HashSet<_>>().len(),
                names.len(),
                "{method} {flag}"
            );
        }
    }
    search("--lp dense-f32 --best-margin");
}

#[test]
fn a_part_that_would_be_ignored_is_refused() {
    let desk = desk();
    desk.refuses(
        &format!("{SOLVE} --method gha --lp dense"),
        "--lp does not apply to --method gha",
    );
    desk.refuses("solve table.csv --max-cost 900 --tree t", "--tree does not apply to --max-cost");
    desk.refuses(&format!("{SOLVE} --method gha --strategies on"), "--strategies does not apply");
    desk.refuses(&format!("{SOLVE} --tree t --strategies on"), "does not go with --strategies on");
    desk.refuses(&format!("{SOLVE} --branch random"), "pseudo-cost");
    desk.refuses(&format!("{SOLVE} --tree table.csv"), "table.csv");
}

#[test]
fn a_thread_that_cannot_start_leaves_its_work_to_the_others() {
    let desk = Desk::new().with_hard_table();
    let line = "solve hard.csv --availability 99.9% --node-limit 1000 --threads 100000";
    // No system has room for such a stack.
    let mut command = desk.command(SITEDIV);
    command.env("RUST_MIN_STACK", (usize::MAX / 4).to_string());
    let alone = Run::from(command.args(line.split(' ')).arg("--json").output().unwrap()).json();
    assert_eq!(alone["stats"]["threads"], 1);
    assert_eq!(alone["selected"], desk.run_with(line, &["--json"]).json()["selected"]);
}
