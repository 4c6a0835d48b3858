//! A design's problem on samples that it never saw.

use crate::error::Quoted;
use crate::{Error, Problem, Record};

/// The targets, positions, rules, and required and excluded sites of `design`, on another record of
/// its sites. [`evaluate`](super::evaluate()) then shows how a selection fares there.
///
/// Periods are matched by name. One that the design lacks takes the target that all of the design's
/// periods share.
///
/// # Errors
/// If the record has other sites, or a period for which the design has no target.
pub fn validation(design: &Problem, record: &Record) -> Result<Problem, Error> {
    super::needs_outages(design, "validation")?;
    if record.site_names() != design.site_names() {
        return Err(Error::invalid("validation", "it is not a record of the same sites"));
    }
    let names = design.period_names();
    let shared = design.target(0).filter(|first| {
        (1..names.len()).all(|period| design.target(period).as_ref() == Some(first))
    });
    let target = |name: &String| {
        let own =
            names.iter().position(|known| known == name).and_then(|period| design.target(period));
        own.or_else(|| shared.clone()).ok_or_else(|| {
            let reason = format!(
                "period {} has only samples that are held back, so the list has no target for it; \
                 give a single target",
                Quoted(name)
            );
            Error::invalid("validation", reason)
        })
    };
    let targets = record.period_names().iter().map(target).collect::<Result<Vec<_>, _>>()?;
    let mut problem = record.problem_per_period(targets)?;
    if !design.positions().is_empty() {
        problem = problem.with_positions(design.positions().iter().copied())?;
    }
    problem
        .require_all(design.required().iter().copied())?
        .exclude_all(design.excluded().iter().copied())?
        .with_rules(design.rules().iter().cloned())
}
