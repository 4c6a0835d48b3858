//! Feasible tables from the paper's distribution.

use rand::RngExt;
use rand_chacha::ChaCha8Rng;

use super::{MONTHS, Stream, site_name};
use crate::limits::{MAX_CELLS, MAX_PERIODS, MAX_SITES};
use crate::model::{Fraction, Goal};
use crate::{Decimal, Error, OutageTable, Place, ToDecimal};

/// Outages are whole multiples of one over this, so that a table is short to write and exact.
const STEPS: u16 = 10_000;

/// Draws of one period before it counts as out of reach.
const MAX_DRAWS: usize = 100_000;

/// Far above the rounding error of a product of `MAX_SITES` factors. Within it, integers decide.
const NEAR_TIE: f64 = 1e-8;

/// A table whose outages are uniform on [0.1, 1], to four decimals, and whose sites together
/// reach `availability` in every period.
///
/// A period that they miss is drawn again. Periods are independent, so this has the distribution
/// of redrawing the whole table, and is quick even where few whole tables are feasible. The sites
/// are named `S1`, `S2` and so on. Twelve periods are named as months, others `p1`, `p2` and so on.
///
/// ```
/// let table = site_diversity::generate::table(10, 12, 0.999, 1)?;
/// assert_eq!(table.site_names().len(), 10);
/// assert_eq!(table.period_names()[0], "jan");
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If a count is zero or past the [`limits`](crate::limits), if `availability` is not a
/// probability, or if so few sites miss it in 100,000 draws of one period.
pub fn table(
    sites: usize,
    periods: usize,
    availability: impl ToDecimal,
    seed: u64,
) -> Result<OutageTable, Error> {
    Error::check_limit("sites", sites, MAX_SITES)?;
    Error::check_limit("periods", periods, MAX_PERIODS)?;
    Error::check_limit("cells", sites.saturating_mul(periods), MAX_CELLS)?;
    if sites == 0 {
        return Err(Error::NoSites);
    }
    let goal = Goal::parse(availability, || Place::Argument("availability"))?;
    if goal.allowed.is_zero() {
        return Err(Error::invalid("availability", "no outages of 0.1 or more reach 100%"));
    }
    let mut rng = Stream::Outages.seeded(seed);
    let columns: Vec<_> =
        (0..periods).map(|_| feasible_period(sites, &goal, &mut rng)).collect::<Result<_, _>>()?;
    let row = |site: usize| columns.iter().map(move |column| outage(column[site]));
    let table = OutageTable::from_rows((0..sites).map(|site| (site_name(site), row(site))))?;
    if periods == MONTHS.len() { table.with_period_names(MONTHS) } else { Ok(table) }
}

/// A whole cost from 50 to 150 for each of `sites`, as [`OutageTable::with_costs`] and
/// [`Record::with_costs`](crate::Record::with_costs) take them.
///
/// ```
/// let costs: Vec<u32> = site_diversity::generate::costs(5, 1).collect();
/// assert!(costs.len() == 5 && costs.iter().all(|cost| (50..=150).contains(cost)));
/// ```
pub fn costs(sites: usize, seed: u64) -> impl Iterator<Item = u32> {
    let mut rng = Stream::Costs.seeded(seed);
    (0..sites).map(move |_| rng.random_range(50..=150))
}

fn outage(steps: u16) -> f64 {
    f64::from(steps) / f64::from(STEPS)
}

fn feasible_period(sites: usize, goal: &Goal, rng: &mut ChaCha8Rng) -> Result<Vec<u16>, Error> {
    let mut column = vec![0; sites];
    for _ in 0..MAX_DRAWS {
        column.fill_with(|| rng.random_range(STEPS / 10..=STEPS));
        if meets(&column, goal) {
            return Ok(column);
        }
    }
    let reason = format!(
        "too few ({sites}) to reach an availability of {} with outages drawn from 0.1 to 1; \
         ask for more sites or a lower target",
        goal.availability
    );
    Err(Error::invalid("sites", reason))
}

fn meets(column: &[u16], goal: &Goal) -> bool {
    let mut product = 1.0;
    for &steps in column {
        product *= outage(steps);
        if product < goal.nearest * (1.0 - NEAR_TIE) {
            return true;
        }
    }
    let exact = |&steps: &u16| Decimal::from_short(outage(steps));
    product <= goal.nearest * (1.0 + NEAR_TIE)
        && goal.admits(&Fraction::product(column.iter().map(exact)))
}
