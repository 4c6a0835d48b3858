//! The candidate sites: their names and costs.

use std::sync::OnceLock;

use num_bigint::BigUint;
use num_integer::Integer;
use num_traits::{ToPrimitive, Zero};

use super::decimal::pow10;
use super::{Decimal, Fraction, ToDecimal, names};
use crate::limits::MAX_COST_DIGITS;
use crate::{Error, Place};

/// Names and costs. Costs are whole multiples of their largest common unit, so that sums are
/// exact and a bound can be rounded up.
#[derive(Debug, Clone, PartialEq)]
pub(crate) struct Sites {
    pub(crate) names: Vec<String>,
    /// Each cost as a count of `unit`. The sum is below `10^MAX_COST_DIGITS`.
    pub(crate) units: Vec<u128>,
    /// The greatest common divisor of the costs (1 if all are zero), as mantissa and exponent.
    unit: (BigUint, i32),
    /// Whether the user gave costs.
    pub(crate) priced: bool,
    by_name: NameOrder,
}

/// The sites in the order of their names, sorted at the first look-up. It follows from the names,
/// and so takes no part in comparisons.
#[derive(Debug, Clone, Default)]
struct NameOrder(OnceLock<Vec<u32>>);

impl PartialEq for NameOrder {
    fn eq(&self, _: &Self) -> bool {
        true
    }
}

impl Sites {
    pub(super) fn new(names: Vec<String>) -> Result<Self, Error> {
        names::check_sites(&names)?;
        let (units, unit) = (vec![1; names.len()], (1u32.into(), 0));
        Ok(Self { names, units, unit, priced: false, by_name: NameOrder::default() })
    }

    pub(crate) fn len(&self) -> usize {
        self.names.len()
    }

    pub(super) fn rename(&mut self, names: Vec<String>) -> Result<(), Error> {
        Error::check_length(self.len(), names.len(), || Place::Argument("site names"))?;
        names::check_sites(&names)?;
        (self.names, self.by_name) = (names, NameOrder::default());
        Ok(())
    }

    pub(super) fn set_costs(
        &mut self,
        costs: impl IntoIterator<Item = impl ToDecimal>,
    ) -> Result<(), Error> {
        let costs: Vec<_> = costs.into_iter().collect();
        Error::check_length(self.len(), costs.len(), || Place::Argument("costs"))?;
        let place = |site: usize| Place::Cost(self.names[site].clone());
        let parts = (costs.iter().enumerate())
            .map(|(site, cost)| match cost.to_decimal() {
                Ok(cost) => Ok(cost.parts()),
                Err(cause) => Err(Error::Number { place: place(site), cause }),
            })
            .collect::<Result<Vec<_>, _>>()?;

        let paid = || parts.iter().filter(|(mantissa, _)| !mantissa.is_zero());
        let exponent = paid().map(|part| part.1).min().unwrap_or(0);
        let whole = |(mantissa, own): &(BigUint, i32)| mantissa * pow10(own.abs_diff(exponent));
        let divisor =
            paid().map(whole).reduce(|a, b| (b % &a).gcd(&a)).unwrap_or_else(|| 1u32.into());

        let mut left = 10u128.pow(MAX_COST_DIGITS);
        let mut units = Vec::with_capacity(parts.len());
        for (site, part) in parts.iter().enumerate() {
            let Some(count) = (whole(part) / &divisor).to_u128().filter(|&count| count < left)
            else {
                let unit = Decimal::from_parts(divisor, exponent);
                let reason = format!(
                    "counted in their common unit, {unit}, the costs add up to more than \
                     {MAX_COST_DIGITS} digits; round them"
                );
                return Err(Error::Invalid { place: place(site), reason });
            };
            left -= count;
            units.push(count);
        }
        (self.units, self.unit, self.priced) = (units, (divisor, exponent), true);
        Ok(())
    }

    /// The same sites with other costs, if those are valid.
    pub(crate) fn with_costs(&self, costs: &[Decimal]) -> Option<Self> {
        let mut sites = self.clone();
        sites.set_costs(costs).ok().map(|()| sites)
    }

    pub(super) fn clear_costs(&mut self) {
        self.units.fill(1);
        (self.unit, self.priced) = ((1u32.into(), 0), false);
    }

    /// Some of the sites, in the same unit of cost. All but the first `paid` of them cost nothing.
    pub(super) fn subset(&self, sites: &[usize], paid: usize) -> Self {
        let mut units: Vec<_> = sites[..paid].iter().map(|&site| self.units[site]).collect();
        units.resize(sites.len(), 0);
        let names = sites.iter().map(|&site| self.names[site].clone()).collect();
        Self { names, units, unit: self.unit.clone(), priced: true, by_name: NameOrder::default() }
    }

    /// The cost of distinct sites, in units.
    pub(crate) fn total(&self, selection: &[usize]) -> u128 {
        selection.iter().map(|&site| self.units[site]).sum()
    }

    /// A count of units in the user's currency.
    pub(crate) fn amount(&self, units: u128) -> Decimal {
        Decimal::from_parts(&self.unit.0 * units, self.unit.1)
    }

    /// The whole units that `amount` buys, at most `u128::MAX`, and whether nothing is left over.
    pub(crate) fn units_in(&self, amount: &Decimal) -> (u128, bool) {
        (&Fraction::from(amount) / &Fraction::from(&self.amount(1))).floor()
    }

    pub(crate) fn index(&self, name: &str) -> Result<usize, Error> {
        let name_of = |&site: &u32| self.names[site as usize].as_str();
        let order = self.by_name.0.get_or_init(|| {
            let mut order: Vec<_> = (0..self.len() as u32).collect();
            order.sort_unstable_by_key(name_of);
            order
        });
        let found = order.binary_search_by_key(&name, name_of);
        let in_other_form =
            || self.names.iter().position(|own| names::composed(own) == names::composed(name));
        let found = found.ok().map(|place| order[place] as usize).or_else(in_other_form);
        found.ok_or_else(|| Error::UnknownSite {
            name: name.to_owned(),
            nearest: names::nearest(&self.names, name).cloned(),
        })
    }

    /// A user's selection, sorted and with each site once.
    pub(crate) fn checked(
        &self,
        selection: &[usize],
        argument: &'static str,
    ) -> Result<Vec<usize>, Error> {
        let mut sorted = selection.to_vec();
        sorted.sort_unstable();
        sorted.dedup();
        match sorted.last() {
            Some(&index) if index >= self.len() => {
                Err(Error::Index { place: Place::Argument(argument), index, count: self.len() })
            }
            _ => Ok(sorted),
        }
    }
}
