//! Certificates: true proofs are accepted, false claims never are, and files keep their meaning.

mod faulty;
mod files;
mod fixtures;
mod forgery;
pub(crate) mod parts;
pub(crate) mod random;
mod rejections;
mod shared;
mod sieve;
mod solver;
mod veripb;

use site_diversity::{Certificate, Problem, Solution, io};

/// A certificate's text up to its `end` line.
fn body(certificate: &Certificate) -> String {
    let mut file = Vec::new();
    io::write_certificate(certificate, &mut file).unwrap();
    let text = String::from_utf8(file).unwrap();
    text[..text.rfind("end ").unwrap()].to_owned()
}

/// The inverse of [`body`].
fn sealed(body: &str) -> Result<Certificate, io::ReadError> {
    io::read_certificate(format!("{body}\nend unchecked\n").as_bytes())
}

/// Asserts that a solution's certificate survives its text form, and proves all that it reports.
fn assert_proved(problem: &Problem, solution: &Solution, label: &str) {
    let certificate = solution.certificate().unwrap_or_else(|| panic!("{label}: no certificate"));
    let read = sealed(&body(certificate)).unwrap();
    let verified = read.verify(problem).unwrap_or_else(|reason| panic!("{label}: {reason}"));
    assert!(read == *certificate, "{label}: the text form changed the certificate");
    assert_eq!(verified.selected(), solution.selected(), "{label}");
    assert_eq!(verified.objective(), solution.objective(), "{label}");
    assert_eq!(verified.lower_bound(), solution.lower_bound(), "{label}");
}
