//! No model makes the reader panic, and what it reads can be written and read again.

#![no_main]

use site_diversity::io::{read_mps, write_lp, write_mps};

libfuzzer_sys::fuzz_target!(|data: &[u8]| {
    let Ok(problem) = read_mps(data) else { return };
    write_lp(&problem, std::io::sink()).unwrap();
    let mut text = Vec::new();
    write_mps(&problem, &mut text).unwrap();
    let again = read_mps(&text[..]).unwrap();
    let all: Vec<_> = (0..problem.site_names().len()).collect();
    assert_eq!(again.cost(&all), problem.cost(&all));
    assert_eq!(again.is_feasible(&all), problem.is_feasible(&all));
    assert_eq!((again.required(), again.excluded()), (problem.required(), problem.excluded()));
});
