use std::collections::HashSet;
use std::ops::ControlFlow;
use std::sync::atomic::AtomicU32;
use std::sync::atomic::Ordering::Relaxed;

use proptest::prelude::*;
use site_diversity::study::{Control, alternatives};
use site_diversity::{OutageTable, Settings};

use super::oracle::{Oracle, any_model};
use super::{config, limited, node_limits};

proptest! {
    #![proptest_config(config())]

    #[test]
    fn agrees_with_enumeration(seed in any_model(), pause in 0..4usize, nodes in node_limits()) {
        let oracle = Oracle::new(seed);
        let optimal = oracle.optimal();
        let mut all = alternatives(&oracle.problem, &limited(nodes)).unwrap();
        let mut found: Vec<_> = all.by_ref().take(pause).map(Result::unwrap).collect();
        // Asking in the middle must lose nothing.
        let complete = all.is_complete();
        prop_assert!(complete == (found.len() == optimal.len()) || (!complete && nodes.is_some()));
        found.extend(all.by_ref().map(Result::unwrap));

        prop_assert_eq!(found.iter().collect::<HashSet<_>>().len(), found.len());
        for sites in &found {
            prop_assert!(optimal.iter().any(|selection| selection.sites == *sites));
            prop_assert_eq!(all.cost(), Some(optimal[0].cost.clone()));
        }
        prop_assert_eq!(all.is_complete(), all.stop_reason().is_none());
        let is_right = if all.is_complete() { found.len() == optimal.len() } else { nodes.is_some() };
        prop_assert!(is_right);
    }
}

#[test]
fn the_first_of_billions_take_few_solves() {
    let table = OutageTable::from_rows((0..60).map(|site| (format!("s{site}"), [0.5]))).unwrap();
    let solves = AtomicU32::new(0);
    let control = Control::new(&Settings::new()).with_observer(|_| {
        solves.fetch_add(1, Relaxed);
        ControlFlow::Continue(())
    });
    let mut all = alternatives(&table.problem(0.999).unwrap(), control).unwrap();
    assert_eq!(solves.load(Relaxed), 1);
    let some: HashSet<_> = all.by_ref().take(20).map(Result::unwrap).collect();
    assert!(some.len() == 20 && some.iter().all(|selection| selection.len() == 10));
    assert!(solves.load(Relaxed) <= 200 && !all.is_complete());
}
