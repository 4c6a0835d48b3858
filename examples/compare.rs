//! The shipped branching rules in either preset: a table, and a performance profile by nodes.
//!
//!     cargo run --release --features generate --example compare [FILE.svg]

use std::error::Error;
use std::path::{Path, PathBuf};

use plotters::prelude::*;
use site_diversity::branch::{ClosestToHalf, HighestImpact, PseudoCost, StrongBranching};
use site_diversity::compare::{Comparison, Measure, Results};
use site_diversity::{BranchAndBound, Problem, generate};

const COLOURS: [RGBColor; 4] =
    [RGBColor(0, 114, 178), RGBColor(213, 94, 0), RGBColor(0, 158, 115), RGBColor(204, 121, 167)];

fn main() -> Result<(), Box<dyn Error>> {
    let priced = |seed| -> Result<Problem, site_diversity::Error> {
        generate::table(45, 12, 0.999, seed)?.with_costs(generate::costs(45, seed))?.problem(0.999)
    };
    let problems = (0..100).map(priced).collect::<Result<Vec<_>, _>>()?;

    let paper = Comparison::new()
        .with("closest-to-half", BranchAndBound::paper())
        .with("highest-impact", BranchAndBound::paper().with_branch_rule(HighestImpact::new()))
        .with("pseudo-cost", BranchAndBound::paper().with_branch_rule(PseudoCost::new()))
        .with("strong", BranchAndBound::paper().with_branch_rule(StrongBranching::new()))
        .run(&problems)?;
    println!("The paper's preset, on 100 tables of 45 sites with costs:\n\n{paper}\n");

    // A rule is given for each, as the unchanged preset may do more than search one tree.
    let default = Comparison::new()
        .with("highest-impact", BranchAndBound::new().with_branch_rule(HighestImpact::new()))
        .with("closest-to-half", BranchAndBound::new().with_branch_rule(ClosestToHalf::new()))
        .with("pseudo-cost", BranchAndBound::new().with_branch_rule(PseudoCost::new()))
        .with("strong", BranchAndBound::new().with_branch_rule(StrongBranching::new()))
        .run(&problems)?;
    println!("The default preset:\n\n{default}\n");

    let unnamed = || std::env::temp_dir().join("profile.svg");
    let path = std::env::args_os().nth(1).map_or_else(unnamed, PathBuf::from);
    draw(&paper, &path)?;
    println!("The profile of the paper's preset is in {}", path.display());
    Ok(())
}

fn draw(results: &Results, path: &Path) -> Result<(), Box<dyn Error>> {
    let profiles = results.profiles(Measure::Nodes);
    let factors = profiles.iter().flat_map(|profile| profile.steps().map(|step| step.0));
    let widest = factors.fold(2.0, f64::max) * 1.05;

    let (area, font) = (SVGBackend::new(path, (720, 420)).into_drawing_area(), ("sans-serif", 16));
    area.fill(&WHITE)?;
    let mut chart = ChartBuilder::on(&area)
        .margin(16)
        .x_label_area_size(48)
        .y_label_area_size(56)
        .build_cartesian_2d(1.0..widest, 0.0..1.02)?;
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_desc("Nodes, as a multiple of the fewest on each problem")
        .y_desc("Share of the problems")
        .label_style(font)
        .draw()?;

    for ((solver, profile), colour) in results.solvers().iter().zip(&profiles).zip(COLOURS) {
        let (style, mut line) = (colour.stroke_width(2), vec![(1.0, profile.share_within(1.0))]);
        for (factor, share) in profile.steps().chain([(widest, profile.share_within(widest))]) {
            line.extend([(factor, line[line.len() - 1].1), (factor, share)]);
        }
        chart
            .draw_series(LineSeries::new(line, style))?
            .label(solver.name())
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::LowerRight)
        .label_font(font)
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(area.present()?)
}
