//! The stored forms of the three models.

use std::sync::Arc;

use serde::{Deserialize, Serialize};

use super::{Version, through};
use crate::model::Sites;
use crate::{CoveringProgram, Decimal, Error, OutageTable, Place, Record};

through!(OutageTable, TableForm);
through!(Record, RecordForm);
through!(CoveringProgram, ProgramForm);

fn costs(sites: &Sites) -> Option<Vec<Decimal>> {
    sites.priced.then(|| sites.units.iter().map(|&units| sites.amount(units)).collect())
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "OutageTable", deny_unknown_fields)]
struct TableForm {
    version: Version,
    sites: Vec<String>,
    costs: Option<Vec<Decimal>>,
    periods: Vec<String>,
    /// One list a site.
    outages: Vec<Vec<Decimal>>,
}

impl From<&OutageTable> for TableForm {
    fn from(table: &OutageTable) -> Self {
        let (sites, periods) = (table.site_names().to_vec(), table.period_names().to_vec());
        let row = |site| (0..periods.len()).map(|period| table.cell(site, period)).collect();
        let outages = (0..sites.len()).map(row).collect();
        Self { version: Version(1), sites, costs: costs(&table.sites), periods, outages }
    }
}

impl TableForm {
    fn restore(self) -> Result<OutageTable, Error> {
        Error::check_length(self.sites.len(), self.outages.len(), || Place::Argument("outages"))?;
        let table = OutageTable::from_rows(self.sites.iter().zip(self.outages))?;
        self.costs
            .into_iter()
            .try_fold(table.with_period_names(self.periods)?, OutageTable::with_costs)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Record", deny_unknown_fields)]
struct RecordForm {
    version: Version<2>,
    sites: Vec<String>,
    costs: Option<Vec<Decimal>>,
    periods: Vec<String>,
    /// In the order of time: the period's index, and a character a site: `0` for clear, `1` for
    /// blocked, and from version 2 on, `?` for missing.
    samples: Vec<(usize, String)>,
    times: Option<Vec<i64>>,
    #[serde(default)]
    missing_values: u64,
    #[serde(default)]
    dropped_samples: u64,
}

impl From<&Record> for RecordForm {
    fn from(record: &Record) -> Self {
        let sample = |(period, index)| {
            let mark = |site| match record.is_blocked(site, period, index) {
                true if record.is_missing(site, period, index) => '?',
                true => '1',
                false => '0',
            };
            (period, (0..record.sites.len()).map(mark).collect())
        };
        Self {
            version: Version(1 + u32::from(record.has_unreported())),
            sites: record.site_names().to_vec(),
            costs: costs(&record.sites),
            periods: record.period_names().to_vec(),
            samples: record.timeline().map(sample).collect(),
            times: Some(record.data.times.clone()).filter(|times| !times.is_empty()),
            missing_values: record.missing_values(),
            dropped_samples: record.dropped_samples(),
        }
    }
}

impl RecordForm {
    fn restore(self) -> Result<Record, Error> {
        if let Some(times) = &self.times {
            Error::check_length(self.samples.len(), times.len(), || Place::Argument("times"))?;
        }
        let mut builder = Record::builder(self.sites, self.periods)?;
        let mut blocked_values = 0;
        for (index, (period, marks)) in self.samples.into_iter().enumerate() {
            let is_known = |mark: &char| match mark {
                '?' => self.version.0 > 1,
                mark => matches!(mark, '0' | '1'),
            };
            if let Some(mark) = marks.chars().find(|mark| !is_known(mark)) {
                let reason = format!("expected 0 for clear or 1 for blocked, found {mark:?}");
                return Err(Error::Invalid { place: Place::Sample(index), reason });
            }
            if !marks.is_empty() && marks.chars().all(|mark| mark == '?') {
                let reason = "every value is missing, so it would have been dropped".to_owned();
                return Err(Error::Invalid { place: Place::Sample(index), reason });
            }
            blocked_values += marks.matches(['1', '?']).count() as u64;
            let blocked = marks.chars().map(|mark| (mark != '?').then_some(mark == '1'));
            match &self.times {
                Some(times) => builder.push_at(times[index], period, blocked)?,
                None => builder.push(period, blocked)?,
            }
        }
        if self.missing_values > blocked_values {
            let reason = format!("each counts as blocked, and only {blocked_values} values are");
            return Err(Error::invalid("missing_values", reason));
        }
        let mut record = builder.build()?;
        if self.version.0 > 1 && self.missing_values != record.missing_values() {
            let reason = format!("the samples have {}", record.missing_values());
            return Err(Error::invalid("missing_values", reason));
        }
        let data = Arc::make_mut(&mut record.data);
        (data.missing, data.dropped) = (self.missing_values, self.dropped_samples);
        self.costs.into_iter().try_fold(record, Record::with_costs)
    }
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "CoveringProgram", deny_unknown_fields)]
struct ProgramForm {
    version: Version,
    variables: Vec<String>,
    costs: Option<Vec<Decimal>>,
    rows: Vec<RowForm>,
}

#[derive(Serialize, Deserialize)]
#[serde(rename = "Row", deny_unknown_fields)]
struct RowForm {
    name: String,
    gains: Vec<(usize, Decimal)>,
    demand: Decimal,
}

impl From<&CoveringProgram> for ProgramForm {
    fn from(program: &CoveringProgram) -> Self {
        let row = |(row, name): (usize, &String)| {
            let (gains, demand) = program.row(row);
            RowForm { name: name.clone(), gains: gains.to_vec(), demand: demand.clone() }
        };
        Self {
            version: Version(1),
            variables: program.sites.names.clone(),
            costs: costs(&program.sites),
            rows: program.row_names().iter().enumerate().map(row).collect(),
        }
    }
}

impl ProgramForm {
    fn restore(self) -> Result<CoveringProgram, Error> {
        let mut program = CoveringProgram::new(self.variables)?;
        for RowForm { name, gains, demand } in self.rows {
            program = program.with_row(name, gains, demand)?;
        }
        self.costs.into_iter().try_fold(program, CoveringProgram::with_costs)
    }
}
