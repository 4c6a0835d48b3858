//! The studies, against enumeration in exact arithmetic.

mod alternatives;
mod availability;
mod baseline;
mod conflict;
mod evaluate;
mod frontier;
mod held_out;
mod importance;
mod limits;
mod margin;
mod oracle;
mod rules;
mod terms;
mod timeline;

use proptest::prelude::*;
use proptest::test_runner::RngSeed;
use site_diversity::Settings;

fn config() -> ProptestConfig {
    ProptestConfig {
        rng_seed: RngSeed::Fixed(6),
        failure_persistence: None,
        ..ProptestConfig::default()
    }
}

/// No limit, or a node limit that stops a small study at any of its stages.
fn node_limits() -> impl Strategy<Value = Option<u64>> {
    prop_oneof![Just(None), (0..4u64).prop_map(Some), (4..40u64).prop_map(Some)]
}

fn limited(nodes: Option<u64>) -> Settings {
    nodes.map_or_else(Settings::new, |nodes| Settings::new().node_limit(nodes))
}
