//! An MPS model, with the list that gives its variables columns and positions.

use std::path::Path;

use site_diversity::{Problem, Signed};

use super::{Columns, Data, Input, InputArgs, Sheet, in_file, name, open, refuse};
use crate::Outcome;

/// The heading that stands for a model's objective.
const COST: &str = "cost";

impl InputArgs {
    pub(super) fn with_program(
        &self,
        path: &Path,
        problem: Problem,
        columns: Columns<'_>,
    ) -> Outcome<Input> {
        let sites = problem.site_names().to_vec();
        let mut input = Input::new(name(path), Data::Program(problem));
        let mut numbers = columns.numbers.to_vec();
        numbers.retain(|heading| !heading.eq_ignore_ascii_case(COST));
        let columns = Columns { numbers: &numbers, ..columns };
        let Some(path) = &self.of_record.sites else {
            refuse(columns.first(), "has to be a column of --sites FILE")?;
            return Ok(input);
        };
        let list = columns.name_to(self.of_file.sites_reader()).read_sites(open(path)?);
        let list = list.map_err(in_file(path))?;
        input.positions = list.positions(&sites).map_err(in_file(path))?;
        for heading in columns.groups {
            input.add_column(heading, list.column(heading, &sites).map_err(in_file(path))?);
        }
        input.add(Some(&name(path)), list.notes());
        if list.numbers(COST, &sites).is_ok() {
            let unused = "its costs are not used, because the model has its own objective";
            input.warnings.push(format!("{}: {unused}", name(path)));
        }
        input.sheet = Some((path.clone(), Sheet::List(list, sites)));
        Ok(input)
    }
}

impl Input {
    /// The objective's coefficients of some variables, if that is what `heading` names.
    pub(super) fn objective(&self, heading: &str, sites: &[usize]) -> Option<Vec<Signed>> {
        let Data::Program(problem) = &self.model else { return None };
        let cost = |&site: &usize| problem.cost(&[site]).ok().map(Signed::from);
        heading.eq_ignore_ascii_case(COST).then(|| sites.iter().map(cost).collect())?
    }
}
