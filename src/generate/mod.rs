//! Seeded random tables and synthetic weather records, for experiments and benchmarks.
//!
//! The same arguments give the same data on every platform.
//!
//! ```
//! use site_diversity::generate;
//!
//! let table = generate::table(30, 12, 0.999, 7)?.with_costs(generate::costs(30, 7))?;
//! let every_site: Vec<usize> = (0..30).collect();
//! assert!(table.problem(0.999)?.is_feasible(&every_site)?);
//! # Ok::<(), site_diversity::Error>(())
//! ```

mod table;
mod weather;

use rand::SeedableRng;
use rand_chacha::ChaCha8Rng;

use crate::model::MONTHS;
pub use table::{costs, table};
pub use weather::Weather;

/// Each kind of draw has a stream of its own, so that one seed can serve them all.
#[derive(Debug, Clone, Copy)]
enum Stream {
    Outages,
    Costs,
    Positions,
    Climates,
    Clouds,
    Years,
}

impl Stream {
    fn seeded(self, seed: u64) -> ChaCha8Rng {
        let mut rng = ChaCha8Rng::seed_from_u64(seed);
        rng.set_stream(self as u64);
        rng
    }
}

fn site_name(site: usize) -> String {
    format!("S{}", site + 1)
}
