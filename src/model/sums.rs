//! Rules on the sum of a column, over all sites or in each of some groups.

use super::{Group, Linear, Problem, Relation, Rule, ToDecimal};
use crate::Error;

impl Problem {
    /// Bounds the sum of a column over the chosen sites. Without `groups` that is one
    /// [`Rule::Linear`], named after the column. With them it is one for each, named as in
    /// `cost for region=north`.
    ///
    /// `values` gives the column's number for each of the sites that it is asked about. If it
    /// fails, it is asked again without the excluded sites, which need no number.
    ///
    /// ```
    /// use site_diversity::{Error, OutageTable, Relation, solve};
    ///
    /// let table = OutageTable::from_rows([("A", [0.1]), ("B", [0.1]), ("C", [0.1])])?;
    /// let problem = table.with_costs([1, 2, 3])?.problem("99%")?;
    /// let regions = problem.groups("region", ["north", "north", "south"])?;
    /// let power = |sites: &[usize]| Ok(sites.iter().map(|&k| [4.5, 6.0, 7.0][k]).collect());
    /// let problem = problem.with_sums::<_, Error>("power", Some(&regions), power, Relation::AtMost, 10)?;
    /// assert_eq!(problem.rules()[0].to_string(), "power for region=north at most 10");
    /// assert_eq!(solve(&problem)?.selected_names(), ["A", "C"]);
    /// # Ok::<(), Error>(())
    /// ```
    ///
    /// # Errors
    /// The error of `values`; if it gives too few numbers or too many; and as for [`Linear::new`]
    /// and [`with_rule`](Self::with_rule).
    pub fn with_sums<V: ToDecimal, E: From<Error>>(
        mut self,
        column: &str,
        groups: Option<&[Group]>,
        mut values: impl FnMut(&[usize]) -> Result<Vec<V>, E>,
        relation: Relation,
        bound: impl ToDecimal,
    ) -> Result<Self, E> {
        let everywhere = [Group::new("", 0..self.sites().len())];
        let members = groups.unwrap_or(&everywhere).iter().flat_map(Group::sites);
        let mut sites = self.sites().checked(&Vec::from_iter(members.copied()), "groups")?;
        let numbers = match values(&sites) {
            Err(_) if sites.iter().any(|&site| self.excluded.has(site)) => {
                sites.retain(|&site| !self.excluded.has(site));
                values(&sites)?
            }
            numbers => numbers?,
        };
        Error::check_length(sites.len(), numbers.len(), || crate::Place::Argument("values"))?;

        for group in groups.unwrap_or(&everywhere) {
            let name = match groups {
                Some(_) => format!("{column} for {}", group.name()),
                None => column.to_owned(),
            };
            let term = |&site: &usize| Some((site, &numbers[sites.binary_search(&site).ok()?]));
            let terms = group.sites().iter().filter_map(term);
            self = self.with_rule(Rule::Linear(Linear::new(name, terms, relation, &bound)?))?;
        }
        Ok(self)
    }
}
