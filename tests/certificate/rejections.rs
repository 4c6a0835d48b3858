//! Each way to be wrong gets its own reason.

use site_diversity::{CoveringProgram, OutageTable, Position, Problem, Rule};

use super::fixtures::{THREE_SITES, record, three_sites};
use super::sealed;

fn reason(body: &str, problem: &Problem) -> String {
    sealed(body).unwrap().verify(problem).unwrap_err().to_string()
}

fn three_sites_body() -> &'static str {
    &THREE_SITES[..THREE_SITES.find("end ").unwrap()]
}

#[test]
fn an_edited_proof_is_rejected_at_the_edit() {
    let problem = three_sites().problem(0.99).unwrap();
    for (from, to, expected) in [
        ("sites 3", "sites 4", "is for 4 sites and 2 periods, but the problem has 3 and 2"),
        ("selection 0 2", "selection 2 0", "out of range or out of order"),
        ("selection 0 2", "selection 0 0 2", "out of range or out of order"),
        ("selection 0 2", "selection 0", "the selection misses period \"summer\""),
        ("selection 0 2", "selection 1 2", "the selection costs 8, not the claimed 7"),
        ("lower-bound 7", "lower-bound 7.5", "above the selection's cost"),
        ("branch 0", "branch 0 1", "at step 1, \"A\" does not dominate \"B\""),
        ("y\n", "", "at step 2, period \"summer\" can still be met"),
        ("reach 1", "reach 0", "at step 3, period \"winter\" can still be met"),
        ("reach 1", "open", "at step 3, the node was never searched"),
        ("reach 1", "enumerated", "selections with one clear site can be enumerated"),
        ("0:5p1", "0:1p0", "at step 5, the node's bound is below the claimed one"),
        ("y 0:5p1\nbound\n", "", "at step 4, the tree ends before every selection is covered"),
        ("\nbound\n", "\nbound\nbound\n", "at step 6, the tree is already complete"),
    ] {
        let found = reason(&three_sites_body().replace(from, to), &problem);
        assert!(found.ends_with(expected), "{to:?} gave: {found}");
    }
}

#[test]
fn the_problems_options_are_part_of_the_claim() {
    let problem = || three_sites().problem(0.99).unwrap();
    let reason = |problem: Problem| reason(three_sites_body(), &problem);
    assert!(reason(problem().require("B").unwrap()).ends_with("lacks the required site \"B\""));
    assert!(reason(problem().exclude("C").unwrap()).ends_with("holds the excluded site \"C\""));
    assert!(reason(three_sites().problem(0.9).unwrap()).contains("lower bound is not proved"));
}

#[test]
fn a_bound_between_two_costs_needs_the_proof_of_the_higher() {
    let body = three_sites_body().replace("selection 0 2\ncost 7", "selection 1 2\ncost 8");
    let problem = three_sites().problem(0.99).unwrap();
    let claim = |bound: &str| body.replace("lower-bound 7", &format!("lower-bound {bound}"));
    assert!(sealed(&claim("6.5")).unwrap().verify(&problem).is_ok());
    assert!(reason(&claim("7.001"), &problem).contains("lower bound is not proved"));
}

#[test]
fn two_equal_sites_cannot_each_stand_in_for_the_other() {
    let problem =
        OutageTable::from_rows([("a", [0.1]), ("b", [0.1])]).unwrap().problem(0.9).unwrap();
    let body = "site-diversity-certificate 1\nsites 2\nperiods 1\nselection 0 1\ncost 2\n\
                lower-bound 2\nbranch 0 1\nbranch 1 0\nbound\nreach 0\nreach 0";
    assert!(reason(body, &problem).ends_with("at step 4, period \"p1\" can still be met"));
}

#[test]
fn enumeration_is_checked_and_bounded() {
    let head = "site-diversity-certificate 1\nsites 5\nperiods 2\nselection 0 1 2 3 4\n";
    let body = format!("{head}cost 5\nlower-bound 4\nenumerated");
    assert!(reason(&body, &record()).ends_with("below the claimed bound meets every period"));

    let mut builder =
        site_diversity::Record::builder(["a", "b", "c", "d", "e", "f"], ["p"]).unwrap();
    (0..6).for_each(|clear| builder.push(0, (0..6).map(|site| site != clear)).unwrap());
    let body = "site-diversity-certificate 1\nsites 6\nperiods 1\nselection 0 1 2 3 4 5\n\
                cost 6\nlower-bound 6\nenumerated";
    let problem = builder.build().unwrap().problem(1).unwrap();
    assert!(reason(body, &problem).ends_with("room for 5 more sites, too many to enumerate"));
}

#[test]
fn a_deep_tree_needs_no_stack() {
    let sites = 100_000;
    let table = OutageTable::from_rows((0..sites).map(|site| (site.to_string(), [0.5]))).unwrap();
    let table = table.with_costs((0..sites).map(|site| u32::from(site + 1 == sites))).unwrap();
    let problem = table.problem(0.5).unwrap().require((sites - 1).to_string()).unwrap();
    let head = format!(
        "site-diversity-certificate 1\nsites {sites}\nperiods 1\nselection {}\n\
         cost 1\nlower-bound 1\n",
        sites - 1
    );
    // The root is closed by its cost, and the whole tree is skipped.
    let branches: String = (0..sites).map(|site| format!("branch {site}\n")).collect();
    let body = head + &branches + &"bound\n".repeat(sites + 1);
    assert!(sealed(&body).unwrap().verify(&problem).unwrap().is_optimal());

    // Here nothing is closed until the walk stands at the bottom.
    let found = reason(&body, &table.problem(0.5).unwrap());
    assert!(found.contains(&format!("at step {},", sites + 2)), "{found}");
}

#[test]
fn a_long_selection_is_tested_to_its_last_site() {
    // 0.999 to the 4,603rd power is the first below 0.01.
    let table = OutageTable::from_rows((0..5000).map(|site| (site.to_string(), [0.999]))).unwrap();
    let claim = |count: usize| {
        let selection: String = (0..count).map(|site| format!(" {site}")).collect();
        format!(
            "site-diversity-certificate 1\nsites 5000\nperiods 1\nselection{selection}\n\
             cost {count}\nlower-bound 0"
        )
    };
    let problem = table.problem(0.99).unwrap();
    assert!(sealed(&claim(4603)).unwrap().verify(&problem).is_ok());
    assert!(reason(&claim(4602), &problem).ends_with("misses period \"p1\""));
    assert!(sealed(&claim(5000)).unwrap().verify(&table.problem(0.05).unwrap()).is_ok());
}

#[test]
fn a_distance_holds_among_many_required_sites() {
    // The required sites lie on a grid. One of the others is 1 km from its middle.
    const GRID: usize = 150 * 150;
    let place = |site: usize| match site {
        GRID => Position::new(0.009, 0.0),
        _ => Position::new((site / 150) as f64 / 2.0 - 37.5, (site % 150) as f64 / 2.0 - 37.5),
    };
    let program = CoveringProgram::new((0..GRID + 20).map(|site| site.to_string())).unwrap();
    let problem = Problem::from(program.with_row("near", [(GRID, 1)], 1).unwrap());
    let problem = problem.with_positions((0..GRID + 20).map(place)).unwrap();
    let problem = problem.require_all(0..GRID).unwrap();
    let apart = |km| problem.clone().with_rule(Rule::MinDistance(km)).unwrap();

    let head = format!("site-diversity-certificate 2\nsites {}\nperiods 1\n", GRID + 20);
    let infeasible = format!("{head}infeasible\nreach 0");
    assert!(sealed(&infeasible).unwrap().verify(&apart(2.0)).unwrap().is_infeasible());
    assert!(reason(&infeasible, &apart(0.5)).ends_with("can still be met"));

    let sites: String = (0..=GRID).map(|site| format!(" {site}")).collect();
    let feasible = format!("{head}selection{sites}\ncost {}\nlower-bound 0", GRID + 1);
    assert!(sealed(&feasible).unwrap().verify(&apart(0.5)).is_ok());
    assert!(reason(&feasible, &apart(2.0)).starts_with("the selection breaks the rule"));
}
