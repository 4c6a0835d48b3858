//! Where the problem of a proof or of a lemma lies in the model.

use std::collections::HashMap;

use crate::Problem;
use crate::model::Row;

#[derive(Clone)]
pub(super) struct Scope {
    /// The model's index of each of the problem's sites.
    pub(super) sites: Vec<usize>,
    /// What the variables' names start with: `x` for the model's own, else that of a copy.
    pub(super) prefix: String,
    /// What is added to the number of a constraint of the model, to give that of its copy.
    pub(super) offset: usize,
    /// The variable that is true if the problem's cost is within the budget.
    pub(super) cheap: String,
    /// What the lemmas so far have shown.
    pub(super) minimums: Vec<Minimum>,
}

/// The constraint that at least so many of some of the model's sites are chosen.
#[derive(Clone)]
pub(super) struct Minimum {
    pub(super) constraint: usize,
    pub(super) row: Row,
}

impl Scope {
    pub(super) fn whole(problem: &Problem) -> Self {
        let sites = (0..problem.sites().len()).collect();
        Self { sites, prefix: "x".into(), offset: 0, cheap: "cheap".into(), minimums: Vec::new() }
    }

    /// The scope of a lemma on these of the problem's sites.
    pub(super) fn inner(&self, sites: impl IntoIterator<Item = usize>) -> Self {
        let sites = sites.into_iter().map(|site| self.sites[site]).collect();
        Self { sites, cheap: format!("{}_", self.cheap), ..self.clone() }
    }

    pub(super) fn in_model(&self, sites: &[usize]) -> Vec<usize> {
        sites.iter().map(|&site| self.sites[site]).collect()
    }

    /// The name of one of the model's variables, or of its copy.
    pub(super) fn variable(&self, index: usize) -> impl std::fmt::Display {
        Variable(&self.prefix, index)
    }

    /// The name of the variable of one of the problem's sites.
    pub(super) fn site(&self, site: usize) -> impl std::fmt::Display {
        self.variable(self.sites[site])
    }

    /// The model's row for each row of the problem's target.
    pub(super) fn rows(model: &Problem, problem: &Problem) -> Option<Vec<usize>> {
        let periods: HashMap<_, _> = model.period_names().iter().zip(0..).collect();
        let find = |row| {
            let period = periods.get(&problem.period_names()[problem.row_period(row)])?;
            let mut copies = (*period..model.rows()).step_by(periods.len());
            copies.find(|&copy| model.row_satellite(copy) == problem.row_satellite(row))
        };
        (0..problem.rows()).map(find).collect()
    }
}

struct Variable<'a>(&'a str, usize);

impl std::fmt::Display for Variable<'_> {
    fn fmt(&self, f: &mut std::fmt::Formatter<'_>) -> std::fmt::Result {
        write!(f, "{}{}", self.0, self.1 + 1)
    }
}
