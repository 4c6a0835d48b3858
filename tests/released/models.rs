//! Numbers, tables, records, covering programs and the generators.

use site_diversity::nalgebra::DMatrix;
use site_diversity::{
    CoveringProgram, Decimal, Error, NumberError, OutageTable, Place, Problem, Record,
    RecordBuilder, ToDecimal, generate,
};

use super::{Outcome, decimal, priced, record, table};

struct Percent(u32);

impl ToDecimal for Percent {
    fn to_decimal(&self) -> Result<Decimal, NumberError> {
        format!("{}e-2", self.0).parse()
    }
}

#[test]
fn decimals() -> Outcome {
    assert_eq!(Decimal::try_from(0.1)?.complement(), Some(decimal("0.9")));
    assert_eq!([Decimal::ONE, Decimal::ZERO, 2.into()].iter().sum::<Decimal>().to_f64(), 3.0);
    assert_eq!(Percent(95).to_decimal()?.to_string(), "0.95");
    assert_eq!("-1".parse::<Decimal>(), Err(NumberError::Negative));
    Ok(())
}

#[test]
fn tables_and_problems() -> Outcome {
    let matrix = DMatrix::from_row_slice(2, 2, &[0.1, 0.5, 0.5, 0.1]);
    let table = OutageTable::from_matrix(&matrix)?.with_site_names(["A", "B"])?;
    let table = table.with_period_names(["wet", "dry"])?.with_costs([1.5, 2.0])?;
    let rows = OutageTable::from_rows([("A", [0.1, 0.5]), ("B", [0.5, 0.1])])?;
    assert_eq!(rows.site_names(), table.site_names());
    assert_eq!(table.period_names(), ["wet", "dry"]);
    assert_eq!(table.outage(1, 0), Some(decimal("0.5")));

    let problem = table.problem_per_period([Percent(95), Percent(95)])?;
    assert_eq!(problem, table.problem(0.95)?);
    assert_eq!(problem.table(), Some(&table));
    assert!(problem.has_costs() && problem.record().is_none() && problem.program().is_none());
    assert_eq!(problem.target(1), Some(decimal("0.95")));
    assert_eq!(problem.cost(&[0, 1])?, decimal("3.5"));
    assert!(problem.is_feasible(&[0, 1])? && !problem.is_feasible(&[0])?);
    assert_eq!(problem.unresolved_periods(), Vec::<usize>::new());
    let problem = problem.require("A")?.exclude(String::from("B"))?;
    assert_eq!((problem.required(), problem.excluded()), (&[0usize][..], &[1usize][..]));
    assert_eq!(problem.site_names()[problem.site_index("B")?], "B");
    assert_eq!(problem.period_names(), ["wet", "dry"]);
    assert!(matches!(problem.clone().exclude("A"), Err(Error::Conflict { .. })));
    assert!(matches!(problem.require("C"), Err(Error::UnknownSite { .. })));

    let Err(Error::Number { place: Place::Cell { site, period, .. }, cause, .. }) =
        OutageTable::from_rows([("A", [0.1, 1.5])])
    else {
        panic!("an outage above 1 was taken");
    };
    assert_eq!((&site[..], period, cause), ("A", 1usize, NumberError::AboveOne));
    Ok(())
}

#[test]
fn records() -> Outcome {
    let mut builder: RecordBuilder = Record::builder(["A", "B"], ["all"])?.drop_incomplete(true);
    builder.push(0, [true, false])?;
    builder.push(0, [Some(true), None])?;
    builder.push(0, [true, true])?;
    let record = builder.build()?.with_costs([1, 2])?;
    assert_eq!((record.site_names().len(), record.period_names().len()), (2, 1));
    assert_eq!((record.sample_counts(), record.dropped_samples()), (&[2usize][..], 1u64));
    assert_eq!(record.missing_values(), 0u64);
    assert_eq!(record.to_table()?.outage(1, 0), Some(decimal("0.5")));
    assert_eq!(record.problem(0.5)?, record.problem_per_period([0.5])?);
    assert_eq!(record.problem(0.9)?.unresolved_periods(), [0]);
    assert_eq!(record.problem(0.5)?.record(), Some(&record));
    Ok(())
}

#[test]
fn covering_programs() -> Outcome {
    let program = CoveringProgram::new(["a", "b"])?.with_costs([1, 2])?;
    let program = program.with_row("need", [(1, 0.5)], "0.25")?;
    assert!(program.gains(0).unwrap().eq([(1, decimal("0.5"))]));
    assert_eq!(program.demand(0), Some(decimal("0.25")));
    assert_eq!(Problem::from(program.clone()).program(), Some(&program));
    Ok(())
}

#[test]
fn a_seed_gives_the_same_data() -> Outcome {
    assert_eq!(generate::table(40, 4, 0.999, 2)?, table("unit.csv"));
    let drawn = generate::table(24, 6, 0.999, 4)?.with_costs(generate::costs(24, 4))?;
    assert_eq!(drawn.problem(0.999)?, priced());

    let weather = generate::Weather::new(14, 240, 5).interval(36).persistence(0.0);
    assert_eq!(weather.positions().next(), Some((13.169, 6.777)));
    let text = |record: &Record| {
        let mut text = Vec::new();
        site_diversity::io::write_record(record, &mut text).map(|()| text)
    };
    assert_eq!(text(&weather.record()?)?, text(&record())?);
    Ok(())
}
