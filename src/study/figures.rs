//! Two figures that a contract asks for beside those of the periods.

use std::fmt;

use super::estimates::estimates;
use super::wording::{Names, Percent, PeriodName};
use crate::model::tightest;
use crate::{Error, PeriodResult, Problem};

/// A selection's yearly availability: over all of a record's samples, or as the mean of a table's
/// periods that a [target for all](crate::Rule::Availability) takes.
///
/// It is that of the worst satellite, after the worst loss that must be survived. Its own target is
/// zero. A covering program has none.
///
/// ```
/// use site_diversity::{OutageTable, study};
///
/// let problem = OutageTable::from_rows([("A", [0.5, 0.0])])?.problem(0.5)?;
/// assert_eq!(study::overall(&problem, &[0])?.map(|all| all.achieved()), Some(0.75));
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If an index is out of range.
pub fn overall(problem: &Problem, selection: &[usize]) -> Result<Option<PeriodResult>, Error> {
    let selection = problem.sites().checked(selection, "selection")?;
    let Some((pooled, rows)) = problem.pooled() else { return Ok(None) };
    let estimates =
        pooled.correlation().map(|it| estimates(&pooled, it, &selection)).transpose()?;
    let result = |row: usize| match &estimates {
        Some(estimates) => estimates.periods[row].clone(),
        None => pooled.row_result(row, pooled.assess(&selection, row).0, true),
    };
    Ok(tightest(&Vec::from_iter(rows.into_iter().map(result))).cloned())
}

/// Of the losses that a selection must [survive](crate::Rule::Survive), the one that brings a period
/// nearest to its target, or furthest past it. `None` if it must survive none.
///
/// ```
/// use site_diversity::{OutageTable, Rule, study};
///
/// let table = OutageTable::from_rows([("A", [0.25]), ("B", [0.5])])?;
/// let problem = table.problem(0.5)?.with_rule(Rule::Survive(1))?;
/// let loss = study::worst_loss(&problem, &[0, 1])?.unwrap();
/// assert_eq!((loss.sites(), loss.period().achieved()), (&[0][..], 0.5));
/// assert_eq!(loss.intact()[0].achieved(), 0.875);
/// # Ok::<(), site_diversity::Error>(())
/// ```
///
/// # Errors
/// If an index is out of range.
pub fn worst_loss(problem: &Problem, selection: &[usize]) -> Result<Option<Loss>, Error> {
    let selection = problem.sites().checked(selection, "selection")?;
    if problem.link().losses == 0 {
        return Ok(None);
    }
    let results = |problem: &Problem| match problem.correlation() {
        Some(correlation) => estimates(problem, correlation, &selection).map(|it| it.periods),
        None => Ok(problem.period_results(&selection)),
    };
    let (periods, intact) = (results(problem)?, results(&problem.intact())?);
    let row =
        tightest(&periods).and_then(|worst| periods.iter().position(|it| std::ptr::eq(it, worst)));
    Ok(row.map(|row| {
        let sites = problem.worst_loss(&selection, problem.twin(row).unwrap_or(row));
        Loss { names: super::names(problem, &sites), sites, period: periods[row].clone(), intact }
    }))
}

/// The result of [`worst_loss`].
#[derive(Debug, Clone, PartialEq)]
pub struct Loss {
    pub(crate) sites: Vec<usize>,
    pub(crate) names: Vec<String>,
    pub(crate) period: PeriodResult,
    pub(crate) intact: Vec<PeriodResult>,
}

impl Loss {
    /// The lost sites, by rising index.
    pub fn sites(&self) -> &[usize] {
        &self.sites
    }

    /// Their names, in the same order.
    pub fn names(&self) -> &[String] {
        &self.names
    }

    /// The tightest period without them.
    pub fn period(&self) -> &PeriodResult {
        &self.period
    }

    /// How the whole selection fares in each period, with no site lost.
    pub fn intact(&self) -> &[PeriodResult] {
        &self.intact
    }
}

impl fmt::Display for Loss {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (names, period) = (Names(&self.names), &self.period);
        let (reached, row) =
            (Percent(period.achieved()), PeriodName(period.name(), period.satellite()));
        write!(f, "the loss of {names} leaves {reached} in {row}")
    }
}
