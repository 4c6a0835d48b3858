//! Outages that neighbouring sites share, by a correlation that falls with their distance.
//!
//! No formula gives a network's outage in that model. So a problem holds a sample of it,
//! on which it is solved exactly, and a given network is estimated from other draws.

mod design;
mod estimate;
mod field;
mod normal;
mod problem;
mod sampler;
mod subsets;

use std::fmt;
use std::sync::Arc;

use libm::exp;

use super::{Decimal, Position};
use crate::Error;
use crate::error::shortened;
use design::Cache;
use field::Field;
pub(super) use problem::Sampled;

/// A curve is kept at the distances `(knot / KNOTS_PER_ROOT_KM)²` km, which are densest where it
/// changes fastest.
const KNOTS_PER_ROOT_KM: f64 = 32.0;

/// The last knot lies beyond the antipode.
const KNOTS: usize = 4530;

/// How the outages of a table's sites are correlated, by their distance. State it as a
/// [`Rule::Correlation`](crate::Rule::Correlation), after any satellites.
///
/// A site is out when a standard normal value of its own is in the tail that has the table's
/// probability, and those values have this correlation. The problem then holds a weighted sample,
/// which is the same on every machine. A network must meet the target on that sample, and also with
/// independent sites. [`study::answer`](crate::study::answer) judges the optimum on fresh draws and
/// tightens the problem until it holds there; a plain solve does not. See `docs/rain.md`.
///
/// ```
/// use site_diversity::study::{self, Question};
/// use site_diversity::{Correlation, OutageTable, Position, Rule, Settings, solve};
///
/// // A and B are 11 km apart, and C is far away.
/// let table = OutageTable::from_rows([("A", [0.005]), ("B", [0.005]), ("C", [0.005])])?;
/// let places = [(40.0, 0.0), (40.1, 0.0), (50.0, 20.0)].map(|at| Position::new(at.0, at.1));
/// let problem = table.with_costs([1, 2, 3])?.problem("99.99%")?.with_positions(places)?;
/// assert_eq!(solve(&problem)?.selected_names(), ["A", "B"]);
///
/// let problem = problem.with_rule(Rule::Correlation(Correlation::rain()))?;
/// let answer = study::answer(&problem, &Question::Cheapest, &Settings::new(), |it, _| solve(it))?;
/// assert_eq!(answer.network().unwrap().selected_names(), ["A", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Clone, PartialEq)]
pub struct Correlation {
    name: Arc<str>,
    /// The value at each knot; `None` for rain, which has its formula.
    pub(crate) curve: Option<Arc<[f64]>>,
    /// The share of each allowed outage that a design may use: above 0, and at most 1.
    pub(crate) allowance: Decimal,
    cache: Cache,
}

impl Correlation {
    /// Rain, as in Recommendation ITU-R P.1853-2: `0.59 exp(-d / 31) + 0.41 exp(-d / 800)` at d km.
    pub fn rain() -> Self {
        Self { name: "rain".into(), curve: None, allowance: Decimal::ONE, cache: Cache::default() }
    }

    /// Any function of the distance in kilometres between two different sites. It is called here,
    /// at about 4,500 distances, and taken to be straight between them. The name is for messages.
    ///
    /// # Errors
    /// If a value is not from -1 to 1.
    pub fn of_distance(
        name: impl AsRef<str>,
        correlation: impl FnMut(f64) -> f64,
    ) -> Result<Self, Error> {
        Self::of_curve(name.as_ref(), (0..KNOTS).map(knot_km).map(correlation).collect())
    }

    pub(crate) fn of_curve(name: &str, curve: Arc<[f64]>) -> Result<Self, Error> {
        Error::check_length(KNOTS, curve.len(), || crate::Place::Argument("correlation"))?;
        if let Some(knot) = curve.iter().position(|value| !(-1.0..=1.0).contains(value)) {
            let (value, km) = (curve[knot], knot_km(knot));
            let reason = format!("it is {value} at {km:.3} km, and must be from -1 to 1");
            return Err(Error::invalid("correlation", reason));
        }
        Ok(Self { name: name.into(), curve: Some(curve), ..Self::rain() })
    }

    /// Its name.
    pub fn name(&self) -> &str {
        &self.name
    }

    /// The correlation between two sites so many kilometres apart.
    pub fn at(&self, km: f64) -> f64 {
        let Some(curve) = &self.curve else {
            return 0.59 * exp(-km / 31.0) + 0.41 * exp(-km / 800.0);
        };
        let knot = ((km.sqrt() * KNOTS_PER_ROOT_KM) as usize).min(KNOTS - 2);
        let part = (km - knot_km(knot)) / (knot_km(knot + 1) - knot_km(knot));
        curve[knot] + part.clamp(0.0, 1.0) * (curve[knot + 1] - curve[knot])
    }

    /// The same, with this share of each allowed outage.
    pub(crate) fn tightened(&self, allowance: Decimal) -> Result<Self, Error> {
        if allowance.is_zero() || allowance > Decimal::ONE {
            let reason = format!("a design cannot use {allowance} times the allowed outage");
            return Err(Error::invalid("correlation", reason));
        }
        Ok(Self { allowance, ..self.clone() })
    }

    fn field(&self, positions: &[Position]) -> Result<Field, Error> {
        let correlation = |a: usize, b: usize| self.at(positions[a].distance_km(positions[b]));
        Field::new(positions.len(), correlation).ok_or_else(|| {
            let reason = "no weather can have it at these sites, as its matrix is not positive \
                          definite; a sum of falling exponentials always is";
            Error::invalid("correlation", reason)
        })
    }
}

fn knot_km(knot: usize) -> f64 {
    let root = knot as f64 / KNOTS_PER_ROOT_KM;
    root * root
}

/// As in `rain correlation`.
impl fmt::Display for Correlation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{} correlation", shortened(&self.name))
    }
}

impl fmt::Debug for Correlation {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut fields = f.debug_struct("Correlation");
        fields.field("name", &self.name).field("allowance", &self.allowance).finish_non_exhaustive()
    }
}
