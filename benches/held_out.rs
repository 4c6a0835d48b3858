//! Designs on some years of a record, and judges the network on the others:
//! `cargo bench --all-features --bench held_out -- [--data DIR] [--seed N] [--records N]`.
//!
//! `DIR` has `records/europe-13-daily.csv` and the five cities in `era5/`; without it, only the
//! synthetic records are used. A case is a record, its years for design, and a target that all the
//! sites together meet in those years. A design *holds* if it meets the target in each calendar
//! month of the other years, pooled. The run fails if it misses a goal.

use std::error::Error;
use std::path::{Path, PathBuf};
use std::time::Instant;

use site_diversity::generate::{self, Weather};
use site_diversity::io::{RecordReader, read_record, write_record};
use site_diversity::study::{evaluate, held_out};
use site_diversity::{Problem, Record, Settings, Solution, solve};

type Result<T> = std::result::Result<T, Box<dyn Error>>;

/// At 50% the bound is about the mean itself, which makes that plain cross-validation.
const CONFIDENCES: [f64; 3] = [0.5, 0.8, 0.95];

/// The place of 80% in a family's scores, which start with the plain optimum's.
const JUDGED: usize = 2;

#[derive(Debug, Clone, Copy, Default)]
struct Score {
    cases: usize,
    answered: usize,
    held: usize,
    extra_sites: f64,
    periods: usize,
    /// Periods in which the other years reached the lower bound.
    covered: usize,
}

impl Score {
    fn count(&mut self, design: Option<&Solution>, plain: &Solution, test: &Problem) -> Result<()> {
        self.cases += 1;
        if let Some(design) = design {
            self.answered += 1;
            self.held += usize::from(test.is_feasible(design.selected())?);
            self.extra_sites += design.selected().len() as f64 - plain.selected().len() as f64;
        }
        Ok(())
    }

    fn add(&mut self, other: &Self) {
        self.cases += other.cases;
        self.answered += other.answered;
        self.held += other.held;
        self.extra_sites += other.extra_sites;
        self.periods += other.periods;
        self.covered += other.covered;
    }
}

/// The plain optimum's score, then each confidence's.
#[derive(Debug, Default)]
struct Family([Score; CONFIDENCES.len() + 1]);

impl Family {
    fn run(&mut self, [design, test]: &[Record; 2], targets: &[f64]) -> Result<()> {
        for &target in targets {
            let (problem, test) = (design.problem(target)?, test.problem(target)?);
            let plain = solve(&problem)?;
            let Some(mut last_cost) = plain.objective().map(|cost| cost.to_f64()) else { continue };
            self.0[0].count(Some(&plain), &plain, &test)?;
            for (score, confidence) in self.0[1..].iter_mut().zip(CONFIDENCES) {
                let result = held_out(&problem, &plain, confidence, &Settings::new())?;
                score.count(result.solution(), &plain, &test)?;
                let cost = result.solution().and_then(Solution::objective);
                let cost = cost.map_or(f64::INFINITY, |cost| cost.to_f64());
                if cost < std::mem::replace(&mut last_cost, cost) {
                    return Err(
                        format!("a confidence of {confidence} gave a cheaper network").into()
                    );
                }
                let Some(solution) = result.solution() else { continue };
                let later = evaluate(&test, solution.selected())?;
                for (seen, estimate) in later.periods().iter().zip(result.periods()) {
                    score.periods += 1;
                    score.covered += usize::from(seen.achieved() >= estimate.lower_bound());
                }
            }
        }
        Ok(())
    }

    fn print(&self, name: &str) {
        let percent = |part: usize, whole: usize| match whole {
            0 => String::new(),
            _ => format!("{:.0}%", 100.0 * part as f64 / whole as f64),
        };
        let confidences = CONFIDENCES.map(|confidence| format!("{}%", 100.0 * confidence));
        for (score, method) in
            self.0.iter().zip(["plain".to_owned()].into_iter().chain(confidences))
        {
            println!(
                "| {name} | {method} | {} | {} | {} | {:.2} | {} |",
                score.cases,
                percent(score.answered, score.cases),
                percent(score.held, score.answered),
                score.extra_sites / score.answered as f64,
                percent(score.covered, score.periods),
            );
        }
    }
}

/// The years for design, and the others.
fn split(record: &Record, is_for_design: impl Fn(i32) -> bool) -> Result<[Record; 2]> {
    let mut text = Vec::new();
    write_record(record, &mut text)?;
    let text = String::from_utf8(text)?;
    let part = |design: bool| {
        let is_wanted = |line: &&str| {
            let year = line.get(..4).and_then(|year| year.parse().ok());
            year.is_none_or(|year| is_for_design(year) == design)
        };
        read_record(text.split_inclusive('\n').filter(is_wanted).collect::<String>().as_bytes(), 1)
    };
    Ok([part(true)?, part(false)?])
}

/// Each half of 2000 to 2009 for the other, and the odd years for the even and back.
fn europe(data: &Path) -> Result<Family> {
    let record = read_record(std::fs::File::open(data.join("records/europe-13-daily.csv"))?, 6)?;
    let mut family = Family::default();
    let halves: [fn(i32) -> bool; 2] = [|year| year < 2005, |year| year % 2 == 0];
    for half in halves {
        let mut parts = split(&record, half)?;
        for _ in 0..2 {
            family.run(&parts, &[0.7, 0.75, 0.8, 0.85, 0.9, 0.93, 0.95])?;
            parts.reverse();
        }
    }
    Ok(family)
}

/// The first five years of each decade from 1980 to 2019, for the other 35.
fn era5(data: &Path) -> Result<Family> {
    let cities = ["berlin", "brest", "london", "marseille", "paris"];
    let cities = cities.map(|city| data.join(format!("era5/{city}.nc")));
    let mut family = Family::default();
    for (blocked_from, lowest) in [(0.65, 60), (0.9, 76)] {
        let file = RecordReader::new(blocked_from).drop_incomplete(true).read_files(&cities)?;
        let targets: Vec<_> = (0..8).map(|step| f64::from(lowest + 2 * step) / 100.0).collect();
        for first in [1980, 1990, 2000, 2010] {
            let parts = split(file.record(), |year| (first..first + 5).contains(&year))?;
            family.run(&parts, &targets)?;
        }
    }
    Ok(family)
}

/// Five years for the next five, over a range of sizes and steps.
fn synthetic(seeds: std::ops::Range<u64>, variability: f64, has_costs: bool) -> Result<Family> {
    let mut family = Family::default();
    for seed in seeds {
        let (sites, hours) = ([16, 20, 25, 30][seed as usize % 4], [24, 6, 3][seed as usize % 3]);
        let weather = Weather::new(sites, 3652 * 24 / hours as usize, seed).interval(hours);
        let record = weather.persistence(12.0).variability(variability).record()?;
        let mut parts = split(&record, |year| year <= 2005)?;
        if has_costs {
            parts[0] = parts[0].clone().with_costs(generate::costs(sites, seed))?;
        }
        family.run(&parts, &[0.9, 0.95, 0.98, 0.99])?;
    }
    Ok(family)
}

/// Thirty-four sites, 6-hourly for ten years, at 99%.
fn speed(seed: u64, has_costs: bool) -> Result<()> {
    let mut record = Weather::new(34, 3652 * 4, seed).interval(6).persistence(12.0).record()?;
    if has_costs {
        record = record.with_costs(generate::costs(34, seed))?;
    }
    let (problem, start) = (record.problem(0.99)?, Instant::now());
    let plain = solve(&problem)?;
    held_out(&problem, &plain, 0.8, &Settings::new())?;
    let costs = if has_costs { "with costs" } else { "no costs" };
    println!("34 sites, seed {seed}, {costs}: {:.2} s", start.elapsed().as_secs_f64());
    Ok(())
}

fn main() -> Result<()> {
    // The method was chosen on the seeds 1 to 60.
    let (mut data, mut seed, mut records) = (None, 1001, 24);
    let mut arguments = std::env::args().skip(1).filter(|argument| argument != "--bench");
    while let Some(name) = arguments.next() {
        match (name.as_str(), arguments.next()) {
            ("--data", Some(value)) => data = Some(PathBuf::from(value)),
            ("--seed", Some(value)) => seed = value.parse()?,
            ("--records", Some(value)) => records = value.parse()?,
            _ => return Err(format!("{name}: expected --data DIR, --seed N or --records N").into()),
        }
    }
    for seed in seed..seed + 3 {
        speed(seed, false)?;
        speed(seed, true)?;
    }

    println!(
        "\n| Records | Design | Cases | Answered | Held | Extra sites | Months above their bound |"
    );
    println!("|{}", " --- |".repeat(7));
    let mut all = Family::default();
    let mut report = |name: &str, family: Family| {
        family.print(name);
        all.0.iter_mut().zip(&family.0).for_each(|(sum, score)| sum.add(score));
    };
    if let Some(data) = data {
        report("Europe", europe(&data)?);
        report("ERA5", era5(&data)?);
    }
    let seeds = |family: u64, count: u64| seed + family * records..seed + family * records + count;
    report("Synthetic", synthetic(seeds(0, records), 0.0, false)?);
    report("Years differ", synthetic(seeds(1, records), 0.03, false)?);
    report("With costs", synthetic(seeds(2, records / 2), 0.015, true)?);
    all.print("All");

    let Score { cases, answered, held, extra_sites, .. } = all.0[JUDGED];
    let goals = [
        (10 * held >= 9 * answered, "nine in ten designs hold"),
        (5 * answered >= 4 * cases, "four in five cases are answered"),
        (extra_sites <= 1.5 * answered as f64, "a design has at most 1.5 extra sites on average"),
    ];
    match goals.iter().find(|goal| !goal.0) {
        Some((_, goal)) => Err(format!("at 80%, it is not so that {goal}").into()),
        None => Ok(()),
    }
}
