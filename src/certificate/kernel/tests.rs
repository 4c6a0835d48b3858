//! The packed rows and their enumeration against the kernel's plain loops.

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;

use super::node::Node;
use super::requirement::{self, Standing, meets};
use crate::certificate::packed;
use crate::{Problem, Record};

const SITES: usize = 10;

fn draw(rng: &mut ChaCha8Rng) -> Problem {
    let names = |count| (0..count).map(|index: usize| format!("n{index}"));
    let mut builder = Record::builder(names(SITES), names(3)).unwrap();
    for period in 0..3 {
        for _ in 0..rng.random_range(1..=700) {
            builder.push(period, [(); SITES].map(|()| rng.random_bool(0.5))).unwrap();
        }
    }
    let costs = [(); SITES].map(|()| rng.random_range(3..=5u32));
    let target = ["0.9", "0.97", "0.99"][rng.random_range(0..3)];
    builder.build().unwrap().with_costs(costs).unwrap().problem(target).unwrap()
}

/// A row's need, and its free sites' gains clipped to that.
fn figures(rows: &mut dyn Standing, row: usize, node: &Node<'_>) -> (u64, Vec<u64>) {
    let row = rows.row(row, node);
    (row.need, node.free().iter().map(|&site| row.gains[site].min(row.need)).collect())
}

fn has_completion(problem: &Problem, node: &Node<'_>, room: u128) -> bool {
    (0..1u32 << node.free().len()).any(|bits| {
        let added = (0..).zip(node.free()).filter(|entry| bits >> entry.0 & 1 == 1);
        let added: Vec<_> = added.map(|entry| *entry.1).collect();
        problem.sites().total(&added) <= room
            && (0..3).all(|row| meets(problem, &[node.chosen(), &added].concat(), row))
    })
}

#[test]
fn packed_samples_agree_with_the_kernel() {
    let (mut completed, mut refuted) = (0, 0);
    for seed in 0..60 {
        let rng = &mut ChaCha8Rng::seed_from_u64(seed);
        let problem = &draw(rng);
        let (mut fast, mut plain) = (packed::standing(problem), requirement::standing(problem));
        let (mut node, mut marks) = (Node::root(problem), Vec::new());
        for _ in 0..20 {
            if node.free().len() < 4 || rng.random_bool(0.2) && !marks.is_empty() {
                node.return_to(marks.drain(rng.random_range(0..marks.len())..).next().unwrap());
                fast.forget_after(node.chosen().len());
            }
            marks.push(node.mark());
            let site = node.free()[rng.random_range(0..node.free().len())];
            if rng.random_bool(0.7) {
                node.choose(site)
            } else {
                node.leave_out(site)
            }

            for row in 0..3 {
                assert_eq!(figures(&mut *fast, row, &node), figures(&mut *plain, row, &node));
                let is_missed = !meets(problem, &node.possible(), row);
                assert_eq!(fast.is_out_of_reach(row, &node), is_missed, "seed {seed}");
            }
            let room = rng.random_range(0..4) * node.costs.iter().min().unwrap();
            let is_complete = has_completion(problem, &node, room);
            assert_eq!(fast.enumerate(&node, room).is_err(), is_complete, "seed {seed}");
            *(if is_complete { &mut completed } else { &mut refuted }) += 1;
        }
    }
    assert!(completed > 100 && refuted > 100, "{completed} and {refuted}");
}
