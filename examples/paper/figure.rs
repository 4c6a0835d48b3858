//! Figure 1: the upper bound and the active subproblems, by iteration.

use std::error::Error;
use std::ops::ControlFlow;
use std::path::Path;

use plotters::prelude::*;
use site_diversity::{BranchAndBound, Problem, Settings};

const BOUND_COLOUR: RGBColor = RGBColor(0, 114, 178);
const ACTIVE_COLOUR: RGBColor = RGBColor(213, 94, 0);

/// The upper bound and the number of active subproblems, at the start and after each iteration.
fn history(problem: &Problem) -> Result<Vec<[usize; 2]>, site_diversity::Error> {
    let mut history = Vec::new();
    let mut search = BranchAndBound::paper().with_settings(Settings::new().progress_interval(1));
    search.solve_observed(problem, |progress| {
        // An iteration that improves the bound is reported twice, and the later report holds.
        history.truncate(progress.nodes() as usize);
        history.push([progress.selected().len(), progress.open_nodes()]);
        ControlFlow::Continue(())
    })?;
    Ok(history)
}

pub(crate) fn draw(problem: &Problem, path: &Path) -> Result<(), Box<dyn Error>> {
    let history = history(problem)?;
    let top = history.iter().flatten().max().map_or(0, |most| most + 2);
    let area = SVGBackend::new(path, (720, 420)).into_drawing_area();
    area.fill(&WHITE)?;
    let title = format!("Algorithm 2 on a scenario with K = {}", problem.site_names().len());
    let mut chart = ChartBuilder::on(&area)
        .caption(title, ("sans-serif", 20))
        .margin(16)
        .x_label_area_size(44)
        .y_label_area_size(36)
        .build_cartesian_2d(0..history.len(), 0..top)?;
    let font = ("sans-serif", 16);
    chart
        .configure_mesh()
        .light_line_style(TRANSPARENT)
        .x_desc("Iteration")
        .label_style(font)
        .draw()?;

    let series = [("Upper bound U", BOUND_COLOUR), ("Active subproblems L", ACTIVE_COLOUR)];
    for (index, (label, colour)) in series.into_iter().enumerate() {
        let style = colour.stroke_width(2);
        let steps = (history.iter().enumerate())
            .flat_map(|(at, values)| [(at, values[index]), (at + 1, values[index])]);
        chart
            .draw_series(LineSeries::new(steps, style))?
            .label(label)
            .legend(move |(x, y)| PathElement::new([(x, y), (x + 20, y)], style));
    }
    chart
        .configure_series_labels()
        .position(SeriesLabelPosition::UpperRight)
        .label_font(font)
        .background_style(WHITE)
        .border_style(BLACK)
        .draw()?;
    Ok(area.present()?)
}
