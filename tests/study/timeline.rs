//! Outages and handovers, followed through a record in the order of time.

use std::time::Duration;

use proptest::collection::vec;
use proptest::prelude::*;
use site_diversity::Record;
use site_diversity::study::{Evaluation, evaluate};

const SITES: [&str; 4] = ["A", "B", "C", "D"];

/// Each sample is a time and a mask of blocked sites. They fall in two periods by turns.
fn follow(samples: &[(i64, u8)], selection: &[usize]) -> Evaluation {
    let mut builder = Record::builder(SITES, ["even", "odd"]).unwrap();
    for (index, &(time, mask)) in samples.iter().enumerate() {
        builder
            .push_at(time, index % 2, (0..SITES.len()).map(|site| mask >> site & 1 == 1))
            .unwrap();
    }
    evaluate(&builder.build().unwrap().problem(0).unwrap(), selection).unwrap()
}

/// The cheapest of all schedules, by the number of handovers that ends on each site.
fn fewest_handovers(masks: &[u8], selection: &[usize]) -> usize {
    let mut ending_on = vec![Some(0); selection.len()];
    for mask in masks.iter().filter(|&mask| selection.iter().any(|site| mask >> site & 1 == 0)) {
        let switch = ending_on.iter().flatten().min().unwrap() + 1;
        for (site, count) in selection.iter().zip(&mut ending_on) {
            *count = (mask >> site & 1 == 0).then(|| count.map_or(switch, |stay| switch.min(stay)));
        }
    }
    ending_on.into_iter().flatten().min().unwrap_or(0)
}

proptest! {
    #![proptest_config(crate::config())]

    #[test]
    fn agrees_with_every_schedule_and_every_run(masks in vec(0..16u8, 2..200), chosen in 0..16u8) {
        let selection: Vec<_> = (0..SITES.len()).filter(|site| chosen >> site & 1 == 1).collect();
        let samples: Vec<_> = (0..).step_by(60).zip(masks.iter().copied()).collect();
        let evaluation = follow(&samples, &selection);
        prop_assert_eq!(evaluation.handovers(), Some(fewest_handovers(&masks, &selection)));
        prop_assert_eq!(evaluation.gaps(), Some(0));

        let run = |first: &usize| masks[*first..].iter().take_while(|&mask| mask & chosen == chosen).count();
        let first = (0..masks.len()).rev().max_by_key(run).filter(|first| run(first) > 0);
        let expected = first.map(|first| {
            (run(&first), Some(samples[first].0), Some(Duration::from_secs(60 * run(&first) as u64)))
        });
        let longest = evaluation.longest_outage();
        prop_assert_eq!(longest.map(|run| (run.samples(), run.start(), run.duration())), expected);

        for (period, predicted) in evaluation.independent_outages().unwrap().iter().enumerate() {
            let own = || masks.iter().skip(period).step_by(2);
            let share = |site| own().filter(|&mask| mask >> site & 1 == 1).count() as f64 / own().count() as f64;
            approx::assert_relative_eq!(*predicted, selection.iter().map(share).product::<f64>());
        }
    }
}

#[test]
fn an_outage_is_not_followed_across_a_gap() {
    let samples = [(0, 0), (60, 1), (120, 1), (6000, 1), (6060, 1), (6125, 1), (6180, 0)];
    let evaluation = follow(&samples, &[0]);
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
