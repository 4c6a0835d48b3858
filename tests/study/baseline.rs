//! The baselines under rules. `tests/paper` has the rest.

use proptest::prelude::*;
use site_diversity::study::baseline::{cha, exhaustive, gha, greedy};
use site_diversity::{Rule, Settings};

use super::oracle::{Oracle, with_outages};

proptest! {
    #![proptest_config(super::config())]

    #[test]
    fn each_honours_satellites_and_refuses_other_rules(seed in with_outages()) {
        let oracle = Oracle::new(seed);
        let other = oracle.problem.rules().iter().find(|rule| !matches!(rule, Rule::Satellite(_)));
        let optimum = oracle.optimal().first().map(|one| &one.cost);
        for (index, method) in [exhaustive, greedy, gha, cha].into_iter().enumerate() {
            let result = method(&oracle.problem, &Settings::new());
            if let Some(rule) = other {
                prop_assert!(result.unwrap_err().to_string().contains(&rule.to_string()));
                continue;
            }
            let solution = result.unwrap();
            prop_assert!(solution.lower_bound() <= optimum && optimum <= solution.objective());
            prop_assert!(optimum.is_none() || oracle.of(solution.selected()).meets);
            prop_assert!(index > 0 || solution.objective() == optimum);
        }
    }
}
