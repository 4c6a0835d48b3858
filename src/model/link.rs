//! When the link is up, and how many sites it must be able to lose.

use std::fmt;
use std::sync::Arc;

use num_bigint::BigInt;
use num_integer::Integer;
use num_traits::ToPrimitive;

use super::linear::whole_numbers;
use super::{Signed, Sites, ToDecimal};
use crate::limits::{MAX_CAPACITY_SUMS, MAX_DEMAND_DIGITS};
use crate::{Decimal, Error, Place};

/// A demand, and each site's capacity: the link is up while the capacities of the clear, serving
/// sites add up to the demand or more. State it as a [`Rule::Demand`](crate::Rule::Demand).
///
/// ```
/// use site_diversity::{Demand, OutageTable, Rule, solve};
///
/// let table = OutageTable::from_rows([("A", [0.01]), ("B", [0.01]), ("C", [0.01])])?;
/// let demand = Demand::new(40, [10, 25, 15])?;
/// let problem = table.problem("98%")?.with_rule(Rule::Demand(demand))?;
/// assert_eq!(solve(&problem)?.selected_names(), ["B", "C"]);
/// # Ok::<(), site_diversity::Error>(())
/// ```
#[derive(Debug, Clone, PartialEq, Eq)]
pub struct Demand {
    amount: Decimal,
    capacities: Arc<[Signed]>,
}

impl Demand {
    /// `capacities` has one for each site, in the unit of `amount`. The problem that takes the rule
    /// refuses a negative one, by the site's name.
    ///
    /// # Errors
    /// If a number is not finite, or the amount is not above zero.
    pub fn new(
        amount: impl ToDecimal,
        capacities: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<Self, Error> {
        let amount = amount
            .to_decimal()
            .map_err(|cause| Error::Number { place: Place::Argument("demand"), cause })?;
        if amount.is_zero() {
            return Err(Error::invalid("demand", "it must be above zero"));
        }
        let capacity = |(site, value): (usize, _)| {
            ToDecimal::to_signed(&value).map_err(|cause| {
                Error::invalid("capacities", format!("site {}: {cause}", site + 1))
            })
        };
        Ok(Self {
            amount,
            capacities: capacities
                .into_iter()
                .enumerate()
                .map(capacity)
                .collect::<Result<_, _>>()?,
        })
    }

    /// What the clear sites must carry together.
    pub fn amount(&self) -> &Decimal {
        &self.amount
    }

    /// Each site's capacity.
    pub fn capacities(&self) -> &[Signed] {
        &self.capacities
    }
}

impl fmt::Display for Demand {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "a capacity of at least {} clear at once", self.amount)
    }
}

/// The link is up while what the clear, serving sites carry adds up to the demand. In M of N, each
/// carries 1 and the demand is M.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Link {
    pub(crate) demand: u64,
    /// In their largest common unit, and none above the demand; `None` if each site carries 1.
    pub(crate) capacities: Option<Arc<[u64]>>,
    /// The fewest sites that can carry the demand, or one more than there are.
    pub(crate) fewest: usize,
    /// On a table: every sum below the demand that some sites carry, rising from zero.
    pub(crate) levels: Arc<[u64]>,
    /// Each requirement must hold after any so many chosen sites are lost.
    pub(crate) losses: usize,
}

impl Default for Link {
    fn default() -> Self {
        Self { demand: 1, capacities: None, fewest: 1, levels: [0].into(), losses: 0 }
    }
}

impl Link {
    /// Whether any one clear site is enough.
    #[inline]
    pub(crate) fn is_single(&self) -> bool {
        self.demand == 1 && self.capacities.is_none()
    }

    #[inline(always)]
    pub(crate) fn carries(&self, site: usize) -> u64 {
        self.capacities.as_ref().map_or(1, |capacities| capacities[site])
    }

    /// The place of the highest level from which `carried` does not go past `sum`.
    pub(crate) fn level_below(&self, sum: u64, carried: u64) -> Option<usize> {
        let most = sum.checked_sub(carried)?;
        if self.levels.len() as u64 == self.demand {
            return Some(most as usize);
        }
        Some(self.levels.partition_point(|&level| level <= most) - 1)
    }

    /// The same link with the levels of some sites, as on a table; `None` if they are too many.
    pub(crate) fn among(&self, sites: &[usize]) -> Option<Self> {
        let mut capacities: Vec<_> = sites.iter().map(|&site| self.carries(site)).collect();
        capacities.sort_unstable();
        Some(Self { levels: levels(&capacities, self.demand).ok()?.into(), ..self.clone() })
    }

    pub(super) fn set_min_clear(&mut self, count: usize, sites: &Sites) {
        self.fewest = self.fewest.max(count.min(sites.len() + 1));
        (self.demand, self.levels) = (self.fewest as u64, (0..self.fewest as u64).collect());
    }

    pub(super) fn set_demand(
        &mut self,
        demand: &Demand,
        sites: &Sites,
        on_table: bool,
    ) -> Result<(), Error> {
        Error::check_length(sites.len(), demand.capacities.len(), || {
            Place::Argument("capacities")
        })?;
        if let Some(site) = demand.capacities.iter().position(Signed::is_negative) {
            let reason = format!("its capacity, {}, is negative", demand.capacities[site]);
            return Err(Error::Invalid { place: Place::Site(sites.names[site].clone()), reason });
        }
        let amount = Signed::from(demand.amount.clone());
        let (mut whole, _) = whole_numbers(demand.capacities.iter().chain([&amount]));
        let amount = whole.pop().unwrap_or_default();
        // A site that carries the demand alone has no say in the unit.
        let partial = whole.iter().filter(|&capacity| *capacity < amount);
        let unit = partial.fold(BigInt::ZERO, |unit, capacity| unit.gcd(capacity));
        let unit = if unit == BigInt::ZERO { amount.clone() } else { unit };
        let in_units = |value: &BigInt| value.min(&amount).div_ceil(&unit).to_u64();
        self.demand = in_units(&amount).filter(|&units| units < 10u64.pow(MAX_DEMAND_DIGITS)).ok_or_else(|| {
            let reason = format!(
                "counted in the capacities' common unit, it has more than {MAX_DEMAND_DIGITS} digits; round them"
            );
            Error::invalid("demand", reason)
        })?;
        let mut capacities: Vec<_> = whole.iter().filter_map(in_units).collect();
        self.capacities = Some(capacities.as_slice().into());

        capacities.sort_unstable_by(|a, b| b.cmp(a));
        let mut carried = 0;
        let falls_short = |capacity: &&u64| {
            carried += **capacity;
            carried < self.demand
        };
        self.fewest = capacities.iter().take_while(falls_short).count() + 1;
        if on_table {
            self.levels = levels(&capacities, self.demand)?.into();
        }
        Ok(())
    }
}

/// The sums of some of the capacities, which are sorted, that are below the demand.
fn levels(capacities: &[u64], demand: u64) -> Result<Vec<u64>, Error> {
    let mut levels = vec![0];
    for equal in capacities.chunk_by(|a, b| a == b) {
        for capacity in equal {
            let before = levels.len();
            if before as u64 == demand {
                return Ok(levels);
            }
            let raised: Vec<_> =
                levels.iter().map(|sum| sum + capacity).filter(|&sum| sum < demand).collect();
            levels.extend(raised);
            levels.sort();
            levels.dedup();
            if levels.len() > MAX_CAPACITY_SUMS {
                let reason = format!(
                    "they have more than {MAX_CAPACITY_SUMS} distinct sums below the demand, which is the limit on a table; round them"
                );
                return Err(Error::invalid("capacities", reason));
            } else if levels.len() == before {
                break;
            }
        }
    }
    Ok(levels)
}
