//! Minimum vertex cover as a covering program: one row for each edge. This is the reduction by
//! which the paper's Theorem 1 shows that site selection is NP-hard.
//!
//!     cargo run --example vertex_cover

use site_diversity::{CoveringProgram, Error, solve};

fn main() -> Result<(), Error> {
    // The Petersen graph: a pentagon, a five-pointed star, and a spoke between each pair of corners.
    let edges = (0..5).flat_map(|i| [(i, (i + 1) % 5), (5 + i, 5 + (i + 2) % 5), (i, 5 + i)]);

    let mut program = CoveringProgram::new((0..10).map(|vertex| format!("v{vertex}")))?;
    for (a, b) in edges {
        program = program.with_row(format!("v{a}-v{b}"), [(a, 1), (b, 1)], 1)?;
    }

    let solution = solve(&program.into())?;
    let cover = solution.selected_names();
    println!("{} cover of {} vertices: {}", solution.status(), cover.len(), cover.join(" "));
    Ok(())
}
