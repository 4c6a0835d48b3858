//! Caps, minimums, distances, satellites and M of N, through the public API.

mod case;
mod conditions;
mod contract;
mod editing;
mod forgery;
mod hard;
mod mixes;
mod search;
mod stating;
mod terms;

use site_diversity::{Certificate, Problem, Solution, Status, io};

/// A certificate's text.
fn text(certificate: &Certificate) -> String {
    let mut file = Vec::new();
    io::write_certificate(certificate, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

/// Asserts that a solution's certificate survives its text form, and proves all that it reports.
fn assert_proved(problem: &Problem, solution: &Solution, label: &str) {
    let certificate = solution.certificate().unwrap_or_else(|| panic!("{label}: no certificate"));
    let read = io::read_certificate(text(certificate).as_bytes()).unwrap();
    assert!(read == *certificate, "{label}: the text form changed the certificate");
    let verified = read.verify(problem).unwrap_or_else(|reason| panic!("{label}: {reason}"));
    assert_eq!(verified.selected(), solution.selected(), "{label}");
    assert_eq!(verified.objective(), solution.objective(), "{label}");
    assert_eq!(verified.lower_bound(), solution.lower_bound(), "{label}");
    assert_eq!(verified.is_infeasible(), solution.status() == Status::Infeasible, "{label}");
}
