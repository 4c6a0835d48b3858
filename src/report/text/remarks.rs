//! What a user should know about a record or a selection.

use crate::report::figures::unresolved_rows;
use crate::report::percent;
use crate::report::wording::{MAX_NAMED, count, names, some_names};
use crate::{Error, Problem, Record};

/// A record's samples, periods, missing values and dropped samples, in a line.
pub fn census(record: &Record) -> String {
    format!(
        "{} in {}; {} counted as blocked, {} dropped",
        count(record.sample_counts().iter().sum::<usize>(), "sample"),
        count(record.period_names().len(), "period"),
        count(record.missing_values(), "missing value"),
        count(record.dropped_samples(), "sample"),
    )
}

/// A warning, if a record has [too few samples](Problem::unresolved_periods) for some target.
pub fn unresolved(problem: &Problem) -> Option<String> {
    let periods = unresolved_rows(problem);
    let describe = |&(row, samples): &(usize, usize)| {
        let target = percent::exact(&problem.goals[row].availability);
        format!("{} ({target} from {samples})", problem.requirements[row].name)
    };
    let named = some_names(periods.iter().map(describe), MAX_NAMED);
    (!periods.is_empty()).then(|| {
        format!(
            "too few samples to resolve the target, which one blocked sample already misses, in \
         {named}"
        )
    })
}

/// A warning, if chosen sites stand at one position, and so are likely to be one site listed twice.
///
/// # Errors
/// If an index is out of range.
pub fn coincident(problem: &Problem, selection: &[usize]) -> Result<Option<String>, Error> {
    let place = |&site: &usize| {
        let at = (*problem.positions().get(site)?)?;
        // Adding zero makes -0 into 0, and 180° W is 180° E.
        Some([at.lat() + 0.0, at.lon().rem_euclid(360.0) + 0.0].map(f64::to_bits))
    };
    let mut sites = problem.sites().checked(selection, "selection")?;
    sites.sort_by_key(place);
    let together = sites.chunk_by(|a, b| place(a).is_some() && place(a) == place(b));
    let together = together.filter(|sites| sites.len() > 1);
    let groups: Vec<_> = together
        .map(|sites| some_names(names(problem, sites), MAX_NAMED))
        .take(MAX_NAMED)
        .collect();
    Ok((!groups.is_empty()).then(|| {
        let groups = groups.join("; ");
        format!("chosen sites stand at the same position, and so share their weather: {groups}")
    }))
}

/// A warning, if a table takes chosen sites within 300 km of each other for independent.
///
/// # Errors
/// If an index is out of range.
pub fn neighbours(problem: &Problem, selection: &[usize]) -> Result<Option<String>, Error> {
    let sites = problem.sites().checked(selection, "selection")?;
    Ok(crate::report::neighbours::warning(problem, &sites))
}
