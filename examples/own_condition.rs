//! A link simulator as a condition: 30 sites, and a satellite that must not lose its data.
//!
//!     cargo run --release --example own_condition

use std::time::Instant;

use rand::{RngExt, SeedableRng};
use rand_chacha::ChaCha8Rng;
use site_diversity::{Monotone, OutageTable, solve};

const SITES: usize = 30;
const HOURS: usize = 24 * 30;

/// In terabits: what the instrument makes in an hour, and what the satellite can store.
const MADE: u32 = 8;
const BUFFER: u32 = 6;

/// For each site and hour, the terabits that it could receive.
struct Simulator {
    rates: Vec<[u32; HOURS]>,
}

impl Simulator {
    /// The share of the data that arrives. Each hour the satellite sends to the best chosen site,
    /// and loses what it can neither send nor store.
    fn delivered(&self, sites: &[usize]) -> f64 {
        let (mut stored, mut lost) = (0u32, 0);
        for hour in 0..HOURS {
            let rate = sites.iter().map(|&site| self.rates[site][hour]).max().unwrap_or(0);
            stored = (stored + MADE).saturating_sub(rate);
            lost += stored.saturating_sub(BUFFER);
            stored = stored.min(BUFFER);
        }
        1.0 - f64::from(lost) / f64::from(MADE * HOURS as u32)
    }
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    // Made-up sites. A larger telescope is faster and dearer, and weather lasts about six hours.
    let mut rng = ChaCha8Rng::seed_from_u64(1);
    let (mut rows, mut costs, mut rates) = (Vec::new(), Vec::new(), Vec::new());
    for site in 1..=SITES {
        let cloud = f64::from(rng.random_range(30..70u8)) / 100.0;
        let rate = rng.random_range(6..=14);
        let mut is_blocked = false;
        rates.push(std::array::from_fn(|_| {
            if rng.random_ratio(1, 6) {
                is_blocked = rng.random_bool(cloud);
            }
            if is_blocked { 0 } else { rate }
        }));
        rows.push((format!("S{site}"), [cloud]));
        costs.push(5 * rate + rng.random_range(20..80));
    }
    let plain = OutageTable::from_rows(rows)?.with_costs(costs)?.problem("97%")?;
    println!("without the simulator: {}", solve(&plain)?);

    // A further site never lowers an hour's rate, so the test can promise to be monotone.
    let simulator = Simulator { rates };
    let delivers = move |sites: &[usize]| simulator.delivered(sites) >= 0.999;
    let problem = plain.with_condition("delivery", Monotone(delivers))?;

    let started = Instant::now();
    let solution = solve(&problem)?;
    println!("with it, in {:.0?}: {solution}", started.elapsed());
    if let Some(certificate) = solution.certificate() {
        println!("{}", certificate.verify(&problem)?);
    }
    Ok(())
}
