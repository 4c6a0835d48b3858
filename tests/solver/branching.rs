//! The rules that learn and probe save the nodes that they should.

use site_diversity::branch::{BranchRule, ClosestToHalf, PseudoCost, StrongBranching};
use site_diversity::{BranchAndBound, Settings, Status};

use super::{endless, priced};

#[test]
fn they_need_fewer_nodes_than_the_papers_rule() {
    let run = |rule: &mut dyn BranchRule| {
        let mut solver = BranchAndBound::paper().with_branch_rule(rule);
        let solutions: Vec<_> =
            (0..20).map(|seed| solver.solve(&priced(45, seed)).unwrap()).collect();
        let nodes: u64 = solutions.iter().map(|solution| solution.stats().nodes).sum();
        (nodes, solutions.iter().map(|solution| solution.objective().cloned()).collect::<Vec<_>>())
    };
    let (paper, optima) = run(&mut ClosestToHalf::new());
    let (pseudo, strong) = (run(&mut PseudoCost::new()), run(&mut StrongBranching::new()));
    assert_eq!((&pseudo.1, &strong.1), (&optima, &optima));
    println!("nodes: {paper}, {} with pseudo-costs, {} strong", pseudo.0, strong.0);
    assert!(pseudo.0 < paper && 4 * strong.0 <= 3 * paper);
}

#[test]
fn pseudo_costs_forget_the_last_problem() {
    let mut solver = BranchAndBound::paper().with_branch_rule(PseudoCost::new());
    let first = solver.solve(&priced(30, 1)).unwrap();
    solver.solve(&priced(35, 2)).unwrap();
    assert_eq!(solver.solve(&priced(30, 1)).unwrap(), first);
}

#[test]
fn they_repeat_on_several_threads() {
    let rules: [Box<dyn BranchRule>; 2] =
        [Box::new(PseudoCost::new()), Box::new(StrongBranching::new().with_candidates(2))];
    for rule in rules {
        let (problem, settings) = (endless(), Settings::new().threads(2).node_limit(1000));
        let mut solver = BranchAndBound::new().with_branch_rule(rule).with_settings(settings);
        let solution = solver.solve(&problem).unwrap();
        assert_eq!(solution.status(), Status::Feasible);
        solution.certificate().unwrap().verify(&problem).unwrap();
        assert!(solver.solve(&problem).unwrap() == solution);
    }
}
