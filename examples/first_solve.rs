//! A first solve: five sites, four seasons, and 99% in each.
//!
//!     cargo run --example first_solve

use site_diversity::{OutageTable, solve};

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Made-up chances that cloud blocks each site.
    let table = OutageTable::from_rows([
        ("Coast", [0.45, 0.30, 0.10, 0.35]),
        ("Desert", [0.12, 0.08, 0.25, 0.10]),
        ("Island", [0.30, 0.25, 0.15, 0.40]),
        ("Plateau", [0.20, 0.35, 0.30, 0.15]),
        ("Valley", [0.60, 0.45, 0.20, 0.55]),
    ])?
    .with_period_names(["winter", "spring", "summer", "autumn"])?
    .with_costs([2.0, 4.5, 3.0, 3.5, 1.0])?;

    let problem = table.problem(0.99)?;
    let solution = solve(&problem)?;

    println!("{}: {}", solution.status(), solution.selected_names().join(", "));
    for period in solution.periods() {
        println!("{:8}{:.2}%", period.name(), 100.0 * period.achieved());
    }
    if let Some(certificate) = solution.certificate() {
        println!("{}", certificate.verify(&problem)?);
    }
    Ok(())
}
