//! The problems that the benchmark can name.

use std::fs::File;
use std::iter;
use std::path::PathBuf;

use serde::Deserialize;
use site_diversity::{CoveringProgram, Decimal, OutageTable, Problem, generate, io};

use crate::Outcome;

/// Each site's latitude and longitude; empty unless the instance makes them up.
pub(crate) type Positions = Vec<(f64, f64)>;

#[derive(Deserialize)]
#[serde(tag = "kind", rename_all = "snake_case", deny_unknown_fields)]
pub(crate) enum Instance {
    Random {
        sites: usize,
        periods: usize,
        availability: String,
        costs: Costs,
        seed: u64,
    },
    /// Random tables with the seeds from `seed` upwards, side by side. Each has periods of its own,
    /// or with `apart`, lies on the equator 120° east of the one before.
    Blocks {
        blocks: usize,
        sites: usize,
        availability: String,
        costs: Costs,
        seed: u64,
        apart: bool,
    },
    /// The vertex cover of triangles that share no vertex.
    Triangles {
        count: usize,
    },
    Weather {
        sites: usize,
        hours: usize,
        persistence: f64,
        availability: String,
        costs: Costs,
        seed: u64,
    },
    Table {
        path: PathBuf,
        availability: String,
    },
    Record {
        path: PathBuf,
        blocked_from: String,
        /// A list with the sites' costs.
        sites: Option<PathBuf>,
        availability: String,
    },
    Mps {
        path: PathBuf,
    },
}

#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "snake_case")]
pub(crate) enum Costs {
    Unit,
    /// From 50 to 150.
    Wide,
    /// From 1,000 to 1,050.
    Close,
    /// 100, but 101 for the last site.
    OneDearer,
    /// 0.3, but 0.1 + 0.2 as a float for the last site.
    OneNoisy,
}

impl Costs {
    fn draw(self, sites: usize, seed: u64) -> Option<Vec<f64>> {
        let wide = generate::costs(sites, seed);
        let all_but_one = |most, last| iter::repeat_n(most, sites - 1).chain([last]).collect();
        match self {
            Self::Unit => None,
            Self::Wide => Some(wide.map(f64::from).collect()),
            Self::Close => Some(wide.map(|cost| f64::from(1000 + (cost - 50) / 2)).collect()),
            Self::OneDearer => Some(all_but_one(100.0, 101.0)),
            Self::OneNoisy => Some(all_but_one(0.3, 0.1 + 0.2)),
        }
    }
}

impl Instance {
    pub(crate) fn problem(self) -> Outcome<(Problem, Positions)> {
        let mut positions = Positions::new();
        let problem = match self {
            Self::Random { sites, periods, availability, costs, seed } => {
                let table = generate::table(sites, periods, &availability, seed)?;
                let mut costs = costs.draw(sites, seed).into_iter();
                costs.try_fold(table, OutageTable::with_costs)?.problem(availability)?
            }
            Self::Blocks { blocks, sites, availability, costs, seed, apart } => {
                let (mut rows, mut prices) = (Vec::new(), Vec::new());
                for (block, seed) in (0..blocks).zip(seed..) {
                    let table = generate::table(sites, 12, &availability, seed)?;
                    let (first, periods) = if apart { (0, 12) } else { (12 * block, 12 * blocks) };
                    for site in 0..sites {
                        let outage = |period: usize| table.outage(site, period.checked_sub(first)?);
                        let row = (0..periods).map(|period| outage(period).unwrap_or(Decimal::ONE));
                        rows.push((format!("S{block}_{site}"), row.collect::<Vec<_>>()));
                        positions.push((0.0, 120.0 * block as f64 - 120.0));
                    }
                    prices.extend(costs.draw(sites, seed).unwrap_or(vec![1.0; sites]));
                }
                OutageTable::from_rows(rows)?.with_costs(prices)?.problem(availability)?
            }
            Self::Triangles { count } => {
                let mut program = CoveringProgram::new((0..3 * count).map(|v| format!("v{v}")))?;
                for vertex in 0..3 * count {
                    let edge = [(vertex, 1), (vertex / 3 * 3 + (vertex + 1) % 3, 1)];
                    program = program.with_row(format!("edge{vertex}"), edge, 1)?;
                }
                program.into()
            }
            Self::Weather { sites, hours, persistence, availability, costs, seed } => {
                let weather = generate::Weather::new(sites, hours, seed).persistence(persistence);
                positions.extend(weather.positions());
                let mut costs = costs.draw(sites, seed).into_iter();
                let record = costs.try_fold(weather.record()?, |record, c| record.with_costs(c))?;
                record.problem(availability)?
            }
            Self::Table { path, availability } => {
                io::read_table(File::open(path)?)?.problem(availability)?
            }
            Self::Record { path, blocked_from, sites, availability } => {
                let mut reader = io::RecordReader::new(blocked_from);
                if let Some(sites) = sites {
                    reader = reader.sites(io::TableReader::new().read_sites(File::open(sites)?)?);
                }
                reader.read(File::open(path)?)?.record().problem(availability)?
            }
            Self::Mps { path } => io::read_mps(File::open(path)?)?,
        };
        Ok((problem, positions))
    }
}
