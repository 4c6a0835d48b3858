//! The stored form of a problem.

use serde::{Deserialize, Serialize};

use super::version::{Version, read_grown};
use super::{is_in_version_2, through};
use crate::{CoveringProgram, Decimal, Error, OutageTable, Place, Position, Problem, Record, Rule};

const FIELDS: &[&str] =
    &["version", "model", "targets", "required", "excluded", "positions", "rules"];

through!(Problem, ProblemForm, |source| read_grown(source, "Problem", FIELDS, 2));

#[derive(Serialize, Deserialize)]
#[serde(rename = "Problem", deny_unknown_fields)]
struct ProblemForm {
    version: Version<3>,
    model: ModelForm,
    /// One a period; none for a covering program.
    #[serde(default)]
    targets: Vec<Decimal>,
    #[serde(default)]
    required: Vec<usize>,
    #[serde(default)]
    excluded: Vec<usize>,
    /// From version 2. One a site, or none.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    positions: Option<Vec<Option<Position>>>,
    /// From version 2.
    #[serde(default, skip_serializing_if = "Option::is_none")]
    rules: Option<Vec<Rule>>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Model", rename_all = "snake_case")]
enum ModelForm {
    Table(OutageTable),
    Record(Record),
    Program(CoveringProgram),
}

impl From<&Problem> for ProblemForm {
    fn from(problem: &Problem) -> Self {
        let is_new = !(problem.positions().is_empty() && problem.rules().is_empty());
        Self {
            version: match problem.rules().iter().all(is_in_version_2) {
                true => Version(1 + u32::from(is_new)),
                false => Version(3),
            },
            model: match (problem.table(), problem.record(), problem.program()) {
                (Some(table), ..) => ModelForm::Table(table.clone()),
                (_, Some(record), _) => ModelForm::Record(record.clone()),
                (.., Some(program)) => ModelForm::Program(program.clone()),
                _ => unreachable!("a problem comes from a table, a record or a program"),
            },
            targets: (0..problem.period_names().len())
                .filter_map(|period| problem.target(period))
                .collect(),
            required: problem.required.to_vec(),
            excluded: problem.excluded.to_vec(),
            positions: is_new.then(|| problem.positions().to_vec()),
            rules: is_new.then(|| problem.rules().to_vec()),
        }
    }
}

impl ProblemForm {
    fn restore(self) -> Result<Problem, Error> {
        if self.version == Version(1) && (self.positions.is_some() || self.rules.is_some()) {
            return Err(Error::invalid("version", "positions and rules need version 2"));
        }
        if let Some(rule) = self.rules.iter().flatten().find(|rule| !is_in_version_2(rule))
            && self.version != Version(3)
        {
            return Err(Error::invalid("version", format!("the rule \"{rule}\" needs version 3")));
        }
        let mut problem = match self.model {
            ModelForm::Table(table) => table.problem_per_period(self.targets)?,
            ModelForm::Record(record) => record.problem_per_period(self.targets)?,
            ModelForm::Program(program) => {
                Error::check_length(0, self.targets.len(), || Place::Argument("targets"))?;
                program.into()
            }
        };
        if let Some(positions) = self.positions.filter(|positions| !positions.is_empty()) {
            problem = problem.with_positions(positions)?;
        }
        let problem = problem.require_all(self.required)?.exclude_all(self.excluded)?;
        problem.with_rules(self.rules.unwrap_or_default())
    }
}
