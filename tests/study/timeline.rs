//! Outages and handovers, followed through a record in the order of time.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use site_diversity::study::{Evaluation, evaluate};
use site_diversity::{Record, Rule};

const SITES: [&str; 4] = ["A", "B", "C", "D"];

/// Each sample is a time and a mask of blocked sites. They fall in two periods by turns.
fn follow(samples: &[(i64, u8)], selection: &[usize], needed: u32) -> Evaluation {
    let mut builder = Record::builder(SITES, ["even", "odd"]).unwrap();
    for (index, &(time, mask)) in samples.iter().enumerate() {
        builder
            .push_at(time, index % 2, (0..SITES.len()).map(|site| mask >> site & 1 == 1))
            .unwrap();
    }
    let problem = builder.build().unwrap().problem(0).unwrap();
    evaluate(&problem.with_rule(Rule::MinClear(needed as usize)).unwrap(), selection).unwrap()
}

/// The cheapest of all schedules, by the number of handovers that ends on each set of serving sites.
fn fewest_handovers(masks: &[u8], chosen: u8, needed: u32) -> usize {
    let sets =
        |clear: u8| (0..16u8).filter(move |set| set & !clear == 0 && set.count_ones() == needed);
    let mut ending_on: Vec<_> = sets(chosen).map(|set| (set, 0)).collect();
    for clear in
        masks.iter().map(|mask| chosen & !mask).filter(|clear| clear.count_ones() >= needed)
    {
        let reach = |set: u8| {
            let ways = ending_on.iter().map(|(last, count)| count + (set & !last).count_ones());
            (set, ways.min().unwrap())
        };
        ending_on = sets(clear).map(reach).collect();
    }
    ending_on.iter().map(|end| end.1 as usize).min().unwrap_or(0)
}

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn agrees_with_every_schedule_and_every_run(masks in vec(0..16u8, 2..200), chosen in 0..16u8, needed in 1..4u32) {
        let selection: Vec<_> = (0..SITES.len()).filter(|site| chosen >> site & 1 == 1).collect();
        let samples: Vec<_> = (0..).step_by(60).zip(masks.iter().copied()).collect();
        let evaluation = follow(&samples, &selection, needed);
        prop_assert_eq!(evaluation.handovers(), Some(fewest_handovers(&masks, chosen, needed)));
        prop_assert_eq!(evaluation.gaps(), Some(0));

        let run = |first: &usize| masks[*first..].iter().take_while(|&mask| (chosen & !mask).count_ones() < needed).count();
        let first = (0..masks.len()).rev().max_by_key(run).filter(|first| run(first) > 0);
        let expected = first.map(|first| {
            (run(&first), Some(samples[first].0), Some(Duration::from_secs(60 * run(&first) as u64)))
        });
        let longest = evaluation.longest_outage();
        prop_assert_eq!(longest.map(|run| (run.samples(), run.start(), run.duration())), expected);

        for (period, predicted) in evaluation.independent_outages().unwrap().iter().enumerate() {
            let own = || masks.iter().skip(period).step_by(2);
            let share = |site| own().filter(|&mask| mask >> site & 1 == 1).count() as f64 / own().count() as f64;
            let chance = |clear: u8| selection.iter().map(|site| if clear >> site & 1 == 1 { 1.0 - share(site) } else { share(site) }).product::<f64>();
            let too_few = (0..16u8).filter(|clear| clear & !chosen == 0 && clear.count_ones() < needed);
            approx::assert_relative_eq!(*predicted, too_few.map(chance).sum::<f64>(), max_relative = 1e-14);
        }
    }
}

#[test]
fn an_outage_is_not_followed_across_a_gap() {
    let samples = [(0, 0), (60, 1), (120, 1), (6000, 1), (6060, 1), (6125, 1), (6180, 0)];
    let evaluation = follow(&samples, &[0], 1);
    let longest = evaluation.longest_outage().unwrap();
    assert_eq!((longest.samples(), longest.start(), evaluation.gaps()), (3, Some(6000), Some(1)));
    assert_eq!(longest.duration(), Some(Duration::from_secs(185)));
}

#[test]
fn without_times_an_outage_has_only_a_length() {
    let mut builder = Record::builder(["A"], ["all"]).unwrap();
    [false, true, true].into_iter().for_each(|blocked| builder.push(0, [blocked]).unwrap());
    let evaluation = evaluate(&builder.build().unwrap().problem(0).unwrap(), &[0]).unwrap();
    let longest = evaluation.longest_outage().unwrap();
    assert_eq!((longest.samples(), longest.start(), longest.duration()), (2, None, None));
    assert_eq!(evaluation.gaps(), None);
}
