//! Reading MPS, and writing MPS and LP.

pub(crate) mod others;
mod read;
mod rules;
mod write;

use site_diversity::{Problem, io};

fn mps_text(problem: &Problem) -> String {
    let mut file = Vec::new();
    io::write_mps(problem, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}

fn lp_text(problem: &Problem) -> String {
    let mut file = Vec::new();
    io::write_lp(problem, &mut file).unwrap();
    String::from_utf8(file).unwrap()
}
