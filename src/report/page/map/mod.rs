//! The sites on a map, with the satellites' horizons and the least distance.

mod earth;
mod rings;
mod window;

use std::collections::HashSet;

use plotters::style::{RGBColor, WHITE};

use super::html::{Key, Page, Symbol};
use crate::report::answer::Report;
use crate::report::plot::chart::{AMBER, BLUE, Canvas, Chart, Drawn, GREY, Pixel, SOFT};
use crate::report::plot::labels;
use crate::report::wording::{count, grouped, list, short};
use crate::{Position, Problem, Rule};
use window::{Place, SIZE, Window};

const HEIGHT: u32 = 480;

/// With more candidates than this, their dots are small, and one stands for all in its square.
const MAX_LARGE_DOTS: usize = 300;

/// The side of that square, in pixels.
const SQUARE: i32 = 4;

/// The most chosen sites that are named, and likewise the most others.
const MAX_NAMED: usize = 40;

/// The most chosen sites that get a circle.
const MAX_CIRCLES: usize = 300;

/// The most chosen sites whose distances are compared in pairs.
const MAX_COMPARED: usize = 2000;

const HORIZON_COLOURS: [RGBColor; 4] =
    [RGBColor(0x17, 0x87, 0x5a), RGBColor(0x8a, 0x3f, 0xb5), AMBER, RGBColor(0xc2, 0x3b, 0x6e)];

pub(super) fn write(report: &Report<'_>, page: &mut Page) {
    let problem = report.problem;
    let placed = problem.positions().iter().enumerate();
    let sites: Vec<_> = placed.filter_map(|(site, at)| Some((site, (*at)?))).collect();
    if sites.is_empty() {
        return;
    }
    let places: Vec<Place> = sites.iter().map(|(_, at)| (at.lat(), at.lon())).collect();
    let (chosen, others): (Vec<_>, Vec<_>) = sites.iter().partition(|at| report.is_chosen(at.0));
    let (useful, useless): (Vec<_>, Vec<_>) =
        others.iter().partition(|&&(site, at)| can_serve(problem, site, at));

    let mut layers = Layers::new(Window::around(&places));
    for (sites, colour, label) in
        [(&chosen, BLUE, "Chosen"), (&useful, SOFT, "Candidate"), (&useless, GREY, "Cannot serve")]
    {
        layers.legend.extend(sites.first().map(|_| Key::new(Symbol::Dot, colour, label)));
    }
    layers.circles(problem, &chosen);
    layers.horizons(problem);
    layers.reaches(problem, &chosen);

    let marks = |canvas: &Canvas<'_>| -> Drawn {
        canvas.backdrop(SIZE, &layers.markup);
        let pixel = |&(site, at): &(usize, Position)| {
            (site, canvas.at(layers.window.longitude(at.lon()), at.lat()))
        };
        let [chosen, useful, useless]: [Vec<_>; 3] =
            [&chosen, &useful, &useless].map(|sites| sites.iter().map(pixel).collect());
        let is_crowded = others.len() > MAX_LARGE_DOTS;
        dots(&useless, GREY, is_crowded, canvas)?;
        dots(&useful, SOFT, is_crowded, canvas)?;
        let main = if chosen.len() <= MAX_NAMED { &chosen[..] } else { &[] };
        let minor = if others.len() <= MAX_NAMED { [useful, useless].concat() } else { Vec::new() };
        labels::draw(problem.site_names(), main, &minor, canvas)?;
        chosen.iter().try_for_each(|&(_, pixel)| {
            canvas.dot(pixel, 7, WHITE)?;
            canvas.dot(pixel, 5, BLUE)
        })
    };
    let (x, y) = layers.window.axes();
    let chart = Chart { height: HEIGHT, x: (x, ""), y: (y, ""), grid: (false, false) };
    page.section("positions", "Where the sites are");
    nearest_pair(problem, &chosen, page);
    page.chart(&chart.draw(marks), "A map of the sites", &layers.legend);

    let mut remarks = layers.remarks;
    if !useless.is_empty() {
        remarks.push("A site cannot serve if it is excluded, or sees no satellite.".to_owned());
    }
    let unplaced = problem.site_names().len() - sites.len();
    if unplaced > 0 {
        remarks.push(format!("Not shown, for want of a position: {}.", count(unplaced, "site")));
    }
    remarks.push("Coasts and borders: Natural Earth, at 1:110 million.".to_owned());
    page.caption(&remarks.join(" "));
}

fn can_serve(problem: &Problem, site: usize, at: Position) -> bool {
    let satellites = problem.satellites();
    problem.excluded().binary_search(&site).is_err()
        && (satellites.is_empty() || satellites.iter().any(|satellite| satellite.is_seen_from(at)))
}

fn dots(dots: &[(usize, Pixel)], colour: RGBColor, small: bool, canvas: &Canvas<'_>) -> Drawn {
    let mut drawn = HashSet::new();
    let mut shown =
        dots.iter().filter(|(_, (x, y))| !small || drawn.insert((x / SQUARE, y / SQUARE)));
    shown.try_for_each(|&(_, pixel)| canvas.dot(pixel, if small { 1 } else { 3 }, colour))
}

/// What lies under the sites, and the words that explain it.
struct Layers {
    window: Window,
    markup: String,
    legend: Vec<Key>,
    remarks: Vec<String>,
}

impl Layers {
    /// The sea, the land and the borders.
    fn new(window: Window) -> Self {
        let markup = format!("<path class=\"sea\" d=\"M0 0H{}V{}H0z\"/>\n", SIZE.0, SIZE.1);
        let mut layers = Self { window, markup, legend: Vec::new(), remarks: Vec::new() };
        layers.add("class=\"land\"", earth::coasts());
        layers.add("class=\"borders\"", earth::borders());
        layers
    }

    fn add(&mut self, attributes: &str, lines: impl IntoIterator<Item = Vec<Place>>) {
        let path: String = lines.into_iter().map(|line| self.window.path(line)).collect();
        self.markup += &format!("<path {attributes} d=\"{path}\"/>\n");
    }

    fn circles(&mut self, problem: &Problem, chosen: &[(usize, Position)]) {
        let distances = problem.rules().iter().filter_map(|rule| match rule {
            Rule::MinDistance(kilometres) => Some(*kilometres),
            _ => None,
        });
        let kilometres = distances.fold(0.0, f64::max);
        if kilometres == 0.0 || chosen.is_empty() {
            return;
        }
        let circles = chosen.iter().map(|&(_, at)| rings::circle(at, kilometres));
        let Some(Some(circles)) =
            (chosen.len() <= MAX_CIRCLES).then(|| circles.collect::<Option<Vec<_>>>())
        else {
            return self.remarks.push("The least distance would fill the map.".to_owned());
        };
        circles.into_iter().for_each(|circle| self.add("class=\"distance\"", [circle]));
        let label = format!("No other chosen site within {} km", grouped(kilometres));
        self.legend.push(Key::new(Symbol::Ring, BLUE, label));
    }

    /// Around each chosen site, where a moving satellite must be to be seen from it.
    fn reaches(&mut self, problem: &Problem, chosen: &[(usize, Position)]) {
        let Some(mission) = problem.mission().filter(|_| (1..=MAX_CIRCLES).contains(&chosen.len()))
        else {
            return;
        };
        let schedule = &mission.passes().0;
        let mut known: Vec<_> = schedule
            .reach_km
            .iter()
            .zip(&schedule.satellites)
            .filter_map(|(km, name)| Some(((*km)?, name)))
            .collect();
        if known.is_empty() {
            return self.remarks.push("A site's reach is drawn only for a known orbit.".to_owned());
        }
        known.dedup_by(|next, last| (next.0 / last.0 - 1.0).abs() < 0.05);
        for ((kilometres, name), colour) in known.into_iter().zip(HORIZON_COLOURS) {
            let RGBColor(red, green, blue) = colour;
            let attributes = format!("class=\"horizon\" color=\"rgb({red},{green},{blue})\"");
            self.add(
                &attributes,
                chosen.iter().filter_map(|&(_, at)| rings::circle(at, kilometres)),
            );
            let label = format!("Reach of a site for {}: {} km", short(name), grouped(kilometres));
            self.legend.push(Key::new(Symbol::Dashes, colour, label));
        }
    }

    fn horizons(&mut self, problem: &Problem) {
        let mut beyond = Vec::new();
        for (&satellite, &colour) in problem.satellites().iter().zip(HORIZON_COLOURS.iter().cycle())
        {
            let name = format!("{satellite} at {}°", satellite.min_elevation());
            let horizon = rings::horizon(satellite);
            if !horizon.iter().any(|&place| self.window.contains(place)) {
                beyond.push(name);
                continue;
            }
            let RGBColor(red, green, blue) = colour;
            let attributes = format!("class=\"horizon\" color=\"rgb({red},{green},{blue})\"");
            self.add(&attributes, [horizon]);
            self.legend.push(Key::new(Symbol::Dashes, colour, format!("Horizon of {name}")));
        }
        if !beyond.is_empty() {
            self.remarks.push(format!("Beyond the map lies the horizon of {}.", list(beyond)));
        }
    }
}

/// Neighbours share their weather, which a table cannot know.
fn nearest_pair(problem: &Problem, chosen: &[(usize, Position)], page: &mut Page) {
    if chosen.len() > MAX_COMPARED {
        return;
    }
    let pairs = (0..chosen.len()).flat_map(|second| (0..second).map(move |first| (first, second)));
    let apart =
        pairs.map(|(a, b)| (chosen[a].1.distance_km(chosen[b].1), chosen[a].0, chosen[b].0));
    let Some((distance, first, second)) = apart.min_by(|a, b| a.0.total_cmp(&b.0)) else { return };
    let sentence = format!(
        "The closest two of the chosen sites, {} and {}, are {} km apart.",
        short(&problem.site_names()[first]),
        short(&problem.site_names()[second]),
        grouped(distance.round()),
    );
    page.paragraph(&sentence);
}
