//! Time and peak memory of reading tables and records: `cargo bench --features netcdf --bench reading`.
//!
//! Each file is written to a temporary folder and read in a process of its own, so that the peak
//! is that of the one read. Time and memory come from `/proc`; without it, the time is the wall
//! clock's and the memory is not shown. The largest file takes 10 GB of the temporary folder.

#[path = "../tests/input/netcdf/classic.rs"]
mod classic;

use std::error::Error;
use std::fs::{self, File};
use std::io::{self, BufWriter, Write};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

use classic::{Type, Variable};
use jiff::{SignedDuration, civil};
use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::io::{RecordReader, TableReader, read_record, read_table};

/// The sites of a worldwide table of weather stations.
const WORLD: usize = 22_396;

/// The rows and columns of a grid at 0.25 degrees, and the sites that are picked from it.
const GRID: [usize; 2] = [200, 300];
const PICKED: usize = 200;

#[derive(Debug, Clone, Copy)]
enum Case {
    /// Sites with a position and twelve months.
    Table(usize),
    /// Sites and hourly samples, in oktas.
    Wide(usize, usize),
    Long(usize, usize),
    /// Hours of a NetCDF grid, packed in two bytes a value as ERA5 is.
    Grid(usize),
}

const CASES: [Case; 9] = [
    Case::Table(WORLD),
    Case::Table(10 * WORLD),
    Case::Table(40 * WORLD),
    Case::Wide(100, 100_000),
    Case::Wide(100, 1_000_000),
    Case::Long(100, 10_000),
    Case::Long(100, 100_000),
    Case::Grid(8_760),
    Case::Grid(87_600),
];

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = std::env::args().skip(1).collect();
    match &arguments[..] {
        [kind, path] if ["--table", "--record", "--grid"].contains(&&**kind) => {
            measure(kind, Path::new(path))
        }
        // `cargo test --all-targets` runs this too, and should not wait for large files.
        _ if arguments.iter().any(|argument| argument == "--bench") => report(&CASES),
        _ => report(&[Case::Table(100), Case::Wide(10, 100), Case::Long(10, 100), Case::Grid(2)]),
    }
}

fn report(cases: &[Case]) -> Result<(), Box<dyn Error>> {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("input");
    println!("| File | Size, MB | Time, s | MB/s | Peak memory, MB |");
    println!("| --- | ---: | ---: | ---: | ---: |");
    for &case in cases {
        write(case, BufWriter::new(File::create(&path)?))?;
        let (kind, name) = match case {
            Case::Table(sites) => ("--table", format!("Table, {sites} sites")),
            Case::Wide(sites, samples) => {
                ("--record", format!("Wide record, {sites} by {samples}"))
            }
            Case::Long(sites, samples) => {
                ("--record", format!("Long record, {sites} by {samples}"))
            }
            Case::Grid(hours) => ("--grid", format!("NetCDF, {PICKED} sites by {hours}")),
        };
        print!("| {name} ");
        io::stdout().flush()?;
        if !Command::new(std::env::current_exe()?).arg(kind).arg(&path).status()?.success() {
            return Err(format!("{name} was not read").into());
        }
    }
    Ok(())
}

fn write(case: Case, mut out: impl Write) -> io::Result<()> {
    let mut random = ChaCha8Rng::seed_from_u64(1);
    let start = civil::date(1901, 1, 1).at(0, 0, 0, 0);
    let time = |hour: usize| (start + SignedDuration::from_hours(hour as i64)).to_string();
    match case {
        Case::Table(sites) => {
            write!(out, "site,lat,lon,jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec")?;
            for site in 0..sites {
                let (lat, lon) =
                    (random.random_range(-90.0..90.0), random.random_range(0.0..180.0));
                write!(out, "\nWEATHER STATION {site:08},{lat:.3},{lon:.3}")?;
                (0..12).try_for_each(|_| write!(out, ",{:.4}", random.random::<f64>()))?;
            }
        }
        Case::Wide(sites, samples) => {
            write!(out, "time")?;
            (0..sites).try_for_each(|site| write!(out, ",S{site}"))?;
            for hour in 0..samples {
                write!(out, "\n{}", time(hour))?;
                (0..sites)
                    .try_for_each(|_| out.write_all(&[b',', random.random_range(b'0'..=b'8')]))?;
            }
        }
        Case::Long(sites, samples) => {
            write!(out, "time,site,value")?;
            for time in (0..samples).map(time) {
                for site in 0..sites {
                    write!(out, "\n{time},S{site},{}", random.random_range(0..=8))?;
                }
            }
        }
        Case::Grid(hours) => {
            let [rows, columns] = GRID;
            let axis = |count: usize, step: f64| (0..count).map(move |index| index as f64 * step);
            let variables = [
                Variable::new(Type::Double, "time time", axis(hours, 1.0))
                    .with_text("units", "hours since 2001-01-01"),
                Variable::new(Type::Float, "lat lat", axis(rows, 0.25)),
                Variable::new(Type::Float, "lon lon", axis(columns, 0.25)),
                Variable::new(Type::Short, "tcc time lat lon", [0; 0]).with(
                    "scale_factor",
                    Type::Double,
                    &[1e-4],
                ),
            ];
            let sizes = [("time", hours), ("lat", rows), ("lon", columns)];
            out.write_all(&classic::file(&sizes, &variables))?;
            // Each hour is a stretch of the same random values, which is quicker than new ones.
            let cells = rows * columns;
            let values = Type::Short.bytes((0..2 * cells).map(|_| random.random_range(0.0..1e4)));
            for _ in 0..hours {
                out.write_all(&values[2 * random.random_range(0..cells)..][..2 * cells])?;
            }
        }
    }
    out.flush()
}

/// Sites all over the grid, so that no part of it can be skipped.
fn scattered_sites() -> String {
    let mut random = ChaCha8Rng::seed_from_u64(2);
    let rows = (0..PICKED).map(|site| {
        let [lat, lon] = GRID.map(|count| random.random_range(0..count) as f64 * 0.25);
        format!("S{site},{lat},{lon}\n")
    });
    format!("site,lat,lon\n{}", rows.collect::<String>())
}

fn measure(kind: &str, path: &Path) -> Result<(), Box<dyn Error>> {
    let (file, started) = (File::open(path)?, Instant::now());
    let megabytes = file.metadata()?.len() as f64 / 1e6;
    if kind == "--table" {
        read_table(file)?;
    } else if kind == "--grid" {
        let sites = TableReader::new().read_sites(scattered_sites().as_bytes())?;
        RecordReader::new(0.5).sites(sites).read_files([path])?;
    } else {
        read_record(file, 6)?;
    }
    let seconds = processor_seconds().unwrap_or(started.elapsed().as_secs_f64());
    let peak = peak_megabytes().map_or_else(String::new, |peak| format!("{peak:.0}"));
    println!("| {megabytes:.1} | {seconds:.2} | {:.0} | {peak} |", megabytes / seconds);
    Ok(())
}

/// Unlike the wall clock, this leaves out the time that other programs took.
fn processor_seconds() -> Option<f64> {
    let statistics = fs::read_to_string("/proc/self/schedstat").ok()?;
    let nanoseconds: f64 = statistics.split(' ').next()?.parse().ok()?;
    (nanoseconds > 0.0).then_some(nanoseconds / 1e9)
}

fn peak_megabytes() -> Option<f64> {
    let status = fs::read_to_string("/proc/self/status").ok()?;
    let line = status.lines().find_map(|line| line.strip_prefix("VmHWM:"))?;
    Some(line.split_whitespace().next()?.parse::<f64>().ok()? * 1024.0 / 1e6)
}
