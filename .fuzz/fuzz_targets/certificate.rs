//! No file makes the reader or the checker panic, and no false claim is accepted.

#![no_main]

use std::sync::LazyLock;

use site_diversity::io::read_certificate;
use site_diversity::{Decimal, Problem};

#[allow(dead_code, unused_imports)]
#[path = "../../tests/certificate/fixtures.rs"]
mod fixtures;

/// The fixtures' problems, each with its optimum by enumeration.
static PROBLEMS: LazyLock<Vec<(Problem, Option<Decimal>)>> = LazyLock::new(|| {
    let solved = |problem: Problem| {
        let sites = problem.site_names().len();
        let selection = |set: usize| Vec::from_iter((0..sites).filter(|site| set >> site & 1 == 1));
        let feasible = (0..1 << sites).map(selection).filter(|s| problem.is_feasible(s).unwrap());
        let optimum = feasible.map(|selection| problem.cost(&selection).unwrap()).min();
        (problem, optimum)
    };
    fixtures::all().into_iter().map(|(_, problem, _)| solved(problem)).collect()
});

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let _ = read_certificate(data);

    // The checksum would stop nearly every change short of the checker.
    let end = data.windows(4).rposition(|word| word == b"end ").unwrap_or(data.len());
    let unchecked = [&data[..end], b"end unchecked\n"].concat();
    let Ok(certificate) = read_certificate(&unchecked[..]) else { return };
    for (problem, optimum) in PROBLEMS.iter() {
        let Ok(verified) = certificate.verify(problem) else { continue };
        assert!(!verified.is_infeasible() || optimum.is_none());
        // A certificate may claim a bound alone.
        if verified.objective().is_some() {
            assert!(problem.is_feasible(verified.selected()).unwrap());
        }
        if optimum.is_some() {
            assert!(verified.lower_bound() <= optimum.as_ref());
            assert!(!verified.is_optimal() || verified.objective() == optimum.as_ref());
        }
    }
});
