//! A record's samples, with equal ones merged.

use std::collections::HashMap;

use crate::{Problem, Record};

/// The samples, of any rows, in which the same sites are clear and of use.
#[derive(Debug)]
pub(in crate::io) struct Pattern {
    /// One bit a site.
    clear: Vec<u64>,
    /// How many such samples each row has, by rising row.
    pub(in crate::io) counts: Vec<(usize, u64)>,
}

impl Pattern {
    pub(in crate::io) fn is_clear(&self, site: usize) -> bool {
        self.clear[site / 64] >> (site % 64) & 1 == 1
    }

    pub(in crate::io) fn count(&self, row: usize) -> Option<u64> {
        let at = self.counts.binary_search_by_key(&row, |entry| entry.0).ok()?;
        Some(self.counts[at].1)
    }
}

/// Every pattern, in the order of first appearance, row by row.
pub(in crate::io) fn patterns(problem: &Problem, record: &Record) -> Vec<Pattern> {
    let sites = problem.site_names().len();
    let (mut places, mut patterns) = (HashMap::new(), Vec::new());
    for row in 0..problem.rows() {
        let period = problem.row_period(row);
        let serving: Vec<_> = (0..sites).filter(|&site| problem.serves(row, site)).collect();
        for sample in 0..record.sample_counts()[period] {
            let mut clear = vec![0; sites.div_ceil(64)];
            for &site in &serving {
                clear[site / 64] |=
                    u64::from(!record.is_blocked(site, period, sample)) << (site % 64);
            }
            let place = *places.entry(clear).or_insert_with_key(|clear| {
                patterns.push(Pattern { clear: clear.clone(), counts: Vec::new() });
                patterns.len() - 1
            });
            match patterns[place].counts.last_mut() {
                Some((last, count)) if *last == row => *count += 1,
                _ => patterns[place].counts.push((row, 1)),
            }
        }
    }
    patterns
}
