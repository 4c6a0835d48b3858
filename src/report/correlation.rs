//! What is estimated under a correlation, and what independence would have given.

use super::answer::Report;
use super::figures::Figures;
use super::percent;
use super::wording::{MAX_NAMED, short, some_names};
use crate::Decimal;

impl Report<'_> {
    /// How the figures came about, and what the proof speaks of.
    pub(super) fn correlation_remark(&self) -> Option<String> {
        let correlation = self.problem.correlation()?;
        let mut sentences = Vec::new();
        if self.cost().is_some() {
            sentences.push(format!(
                "Under {correlation}, the availabilities are estimates from fresh draws, with their \
                 standard errors."
            ));
        }
        if self.solution.is_some() {
            sentences.push(match &correlation.allowance {
                allowance if *allowance == Decimal::ONE => "The proof is about a fixed sample.".to_owned(),
                allowance => format!(
                    "The proof is about a fixed sample, with {} of each allowed outage, as an earlier \
                     network missed on fresh draws.",
                    percent::exact(allowance)
                ),
            });
        }
        Some(sentences.join(" "))
    }

    /// The cost and the true availability of the optimum for independent sites.
    pub(super) fn independent_optimum(&self) -> Option<String> {
        let optimum = self.answer?.correlated()?.independent()?;
        if Some(optimum.cost()) == self.cost() {
            return Some("Taking the sites for independent would save nothing.".to_owned());
        }
        let figures = Figures::of(self.problem, optimum);
        let row = figures.tightest()?;
        let verdict = match optimum.periods()[row].load() {
            _ if optimum.is_met() => "which meets the target".to_owned(),
            load if load < 9.95 => format!("{load:.1} times the allowed outage"),
            load => format!("{load:.0} times the allowed outage"),
        };
        Some(format!(
            "The optimum for independent sites has {} ({}), and reaches {} in {}: {verdict}.",
            self.budget(optimum.cost()),
            some_names(optimum.selected_names(), MAX_NAMED),
            figures.reached(row, figures.decimals()),
            short(&figures.label(row)),
        ))
    }
}
