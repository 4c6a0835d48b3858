//! Exact tests on the numbers as they were written.

use crate::model::{Fraction, Model};
use crate::{Decimal, Problem, Record};

/// One minus the target of a period of a table or a record.
pub(crate) fn allowed_outage(problem: &Problem, period: usize) -> Decimal {
    problem.target(period).and_then(|target| target.complement()).unwrap_or_default()
}

/// How many of a period's samples may stay blocked.
pub(crate) fn allowed_samples(problem: &Problem, record: &Record, period: usize) -> u64 {
    let samples = Fraction::new(record.sample_counts()[period], 1u32);
    (&Fraction::from(&allowed_outage(problem, period)) * &samples).floor().0 as u64
}

/// Whether distinct sites, by rising index, meet a period.
pub(super) fn meets(problem: &Problem, sites: &[usize], period: usize) -> bool {
    match &problem.model {
        Model::Table(table) => {
            let allowed = allowed_outage(problem, period);
            let outages = || sites.iter().map(|&site| table.cell(site, period));
            if allowed.is_zero() {
                return outages().any(|outage| outage.is_zero());
            }
            // Long products are slow, and the first few sites may well be enough.
            let meet = |count| Fraction::product(outages().take(count)) <= Fraction::from(&allowed);
            [64, 4096].into_iter().any(|few| few < sites.len() && meet(few)) || meet(sites.len())
        }
        Model::Covering(program) => {
            let (gains, demand) = program.row(period);
            let supplied = gains.iter().filter(|(site, _)| sites.binary_search(site).is_ok());
            supplied.map(|(_, gain)| gain).sum::<Decimal>() >= *demand
        }
        Model::Record(record) => {
            let blocked = if sites.is_empty() {
                record.sample_counts()[period] as u64
            } else {
                let by_all = |words: &[u64]| sites.iter().fold(!0, |all, &site| all & words[site]);
                record.words(period).map(|words| u64::from(by_all(words).count_ones())).sum()
            };
            blocked <= allowed_samples(problem, record, period)
        }
    }
}

/// Whether `better` costs no more than `worse`, and is no worse in any period or sample.
pub(super) fn dominates(problem: &Problem, better: usize, worse: usize) -> bool {
    let costs = &problem.sites().units;
    let no_worse = |period: usize| match &problem.model {
        Model::Table(table) => table.cell(better, period) <= table.cell(worse, period),
        Model::Covering(program) => {
            let gains = program.row(period).0;
            let position = |site| gains.binary_search_by_key(&site, |entry| entry.0).ok();
            // Only gains above zero are listed, and `None` is less than any `Some`.
            position(better).map(|at| &gains[at].1) >= position(worse).map(|at| &gains[at].1)
        }
        Model::Record(record) => {
            record.words(period).all(|blocked| blocked[better] & !blocked[worse] == 0)
        }
    };
    costs[better] <= costs[worse] && (0..problem.period_names().len()).all(no_worse)
}
