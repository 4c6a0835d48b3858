//! The recorded tree is the one that was searched.

use std::collections::{HashMap, HashSet};
use std::ops::ControlFlow;

use site_diversity::queue::{BestBound, DepthFirst, Fifo, NodeQueue};
use site_diversity::tree::{Fate, Tree};
use site_diversity::{BranchAndBound, OutageTable, Problem, Rule, Settings, Solution, generate};

use super::{endless, priced};

/// Solves with the paper's parts or the default ones, and a queue.
fn record(
    problem: &Problem,
    paper: bool,
    queue: impl NodeQueue,
    settings: Settings,
) -> (Solution, Tree) {
    let mut tree = Tree::new();
    let observer = |progress: &site_diversity::Progress<'_>| {
        tree.record(progress);
        ControlFlow::Continue(())
    };
    let solution = if paper {
        let solver = BranchAndBound::paper().with_queue(queue);
        solver.with_settings(settings).solve_observed(problem, observer)
    } else {
        let solver = BranchAndBound::new().with_queue(queue);
        solver.with_settings(settings).solve_observed(problem, observer)
    };
    (solution.unwrap(), tree)
}

/// Checks that it is a tree, and returns how many children its branchings lack.
fn missing_children(tree: &Tree) -> usize {
    let mut places: HashMap<u64, (f64, [bool; 2])> = HashMap::new();
    for (index, node) in tree.nodes().iter().enumerate() {
        assert_eq!(node.parent_id().is_none(), index == 0);
        if let Some((parent, decision)) = node.parent_id().zip(node.decision()) {
            let (bound, free) = places.get_mut(&parent).expect("a parent comes first");
            assert!(std::mem::take(&mut free[usize::from(decision.is_chosen())]));
            assert!(node.bound() >= *bound * (1.0 - 1e-5));
        }
        let place = (node.bound(), [node.fate() == Fate::Branched; 2]);
        assert_eq!(places.insert(node.id(), place), None);
    }
    assert_eq!(tree.to_dot().matches("->").count(), tree.nodes().len() - 1);
    places.values().flat_map(|place| place.1).filter(|&free| free).count()
}

#[test]
fn a_finished_search_has_every_node_and_each_leaf_its_reason() {
    let clouds = generate::Weather::new(14, 2000, 1).record().unwrap().problem(0.98).unwrap();
    let capped = priced(25, 1).with_rule(Rule::MaxSites(7)).unwrap();
    let single =
        OutageTable::from_rows([("A", [0.1]), ("B", [0.5])]).unwrap().problem(0.9).unwrap();
    let mut fates = HashSet::new();
    for problem in [priced(40, 1), priced(16, 2), clouds, capped, single] {
        for paper in [false, true] {
            let queues: [Box<dyn NodeQueue>; 3] =
                [Box::new(DepthFirst::new()), Box::new(Fifo::new()), Box::new(BestBound::new())];
            for queue in queues {
                let (solution, tree) =
                    record(&problem, paper, queue, Settings::new().node_events(u64::MAX));
                assert_eq!(tree.nodes().len() as u64, solution.stats().nodes);
                assert!(tree.is_complete() && missing_children(&tree) == 0);
                let last = tree.nodes().iter().rev().find_map(|node| node.found());
                assert!(last.is_none() || last == solution.objective().map(|cost| cost.to_f64()));
                fates.extend(tree.nodes().iter().map(|node| node.fate()));
            }
        }
    }
    assert_eq!(fates.len(), 6, "all but an interruption: {fates:?}");
}

#[test]
fn threads_give_one_tree_in_every_run_and_recording_changes_nothing() {
    let table = generate::table(70, 36, 0.999, 3).unwrap().with_costs(generate::costs(70, 3));
    let (problem, settings) = (table.unwrap().problem(0.999).unwrap(), Settings::new().threads(3));
    let run = |size| record(&problem, false, DepthFirst::new(), settings.clone().node_events(size));
    let ((solution, tree), (unrecorded, empty)) = (run(u64::MAX), run(0));
    assert!(tree.is_complete() && missing_children(&tree) == 0);
    assert!(solution == unrecorded && empty.nodes().is_empty());
    let most = tree.nodes().len() - 100;
    assert!(run(most as u64).1.nodes() == &tree.nodes()[..most]);
}

#[test]
fn a_tree_that_is_cut_short_says_so() {
    let settings = Settings::new().node_limit(300).node_events(50);
    let (_, tree) = record(&endless(), false, Fifo::new(), settings);
    assert!(tree.nodes().len() == 50 && missing_children(&tree) > 0 && !tree.is_complete());
    assert!(tree.to_dot().contains("the first 50 of 300 nodes"));
}

#[test]
fn the_drawing_has_real_costs_and_safe_names() {
    let table = OutageTable::from_rows(["A", "b -> \"c\" & \\", "D"].map(|name| (name, [0.25])));
    let problem = table.unwrap().with_costs([2.5, 7.5, 7.6]).unwrap().problem(0.9).unwrap();
    let dot = record(&problem, true, Fifo::new(), Settings::new().node_events(9)).1.to_dot();
    // The LP takes the first site, and ln 2.5 / ln 4 of the second.
    assert!(dot.contains(r#"n1 [label="1: bound 7.457\nfound 10.0""#), "{dot}");
    assert!(dot.contains(r#"n1 -> n3 [label="with \"b -&gt; \\\"c\\\" &amp; \\\\\"""#), "{dot}");
}
