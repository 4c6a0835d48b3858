//! The readers and writers.

use std::fs;

use site_diversity::io::{
    self, DateOrder, DecimalMark, Dialect, Note, Period, Position, RecordReader, SitesIn,
    TableReader, Values,
};
use site_diversity::solve;

use super::{Outcome, cover, decimal, priced, priced_record};

#[test]
fn tables() -> Outcome {
    let text = "A title\nplace;price;lat;lon;height;wet;dry\nA;2,5;10;20;7;90;50\n";
    let dialect = Dialect::new().encoding("utf-8").delimiter(';').decimal(DecimalMark::Comma);
    let reader = TableReader::new()
        .dialect(dialect.header_line(2))
        .periods(["wet", "dry"])
        .percent(true)
        .values(Values::Availability)
        .sites_in(SitesIn::Rows)
        .site_column("place")
        .cost_column("price")
        .ignore_column("height");
    let file = reader.read(text.as_bytes())?;
    assert_eq!(file.table().outage(0, 0), Some(decimal("0.1")));
    assert_eq!(file.positions(), [Position::new(10.0, 20.0)]);
    assert_eq!(file.positions()[0].map(|at| (at.lat(), at.lon())), Some((10.0, 20.0)));
    assert!(!file.notes().iter().any(Note::is_warning));

    let mut copy = Vec::new();
    io::write_table(file.table(), file.positions(), &mut copy)?;
    assert_eq!(&io::read_table(&copy[..])?, file.table());

    let error = io::read_table("site,jan,feb\nA,0.1,0.2\nB,0.1,-4\n".as_bytes()).unwrap_err();
    assert_eq!((error.line(), error.column()), (Some(3usize), Some(3usize)));
    assert!(error.io_error().is_none() && !error.cause().is_empty() && error.hint() != Some(""));
    assert_ne!(Dialect::new().sheet("Sites"), Dialect::default());
    Ok(())
}

#[test]
fn records() -> Outcome {
    let text = "when,where,cover,remark\n\
        01/02/2020,A,8,x\n01/02/2020,B,0,x\n02/02/2020,A,none,x\n02/02/2020,B,8,x\n\
        03/02/2020,A,0,x\n03/02/2020,B,8,x\n04/02/2020,A,1,x\n04/02/2020,B,2,x\n";
    let reader = RecordReader::new(3)
        .dialect(Dialect::new())
        .period(Period::All)
        .drop_incomplete(true)
        .validate_from("2020-02-04")
        .date_order(DateOrder::DayFirst)
        .time_column("when")
        .site_column("where")
        .value_column("cover")
        .ignore_column("remark")
        .missing("none");
    let file = reader.read(text.as_bytes())?;
    assert_eq!(file.record().sample_counts(), [2]);
    assert_eq!(file.validation().unwrap().sample_counts(), [1]);
    assert!(file.notes().iter().all(|note| !note.to_string().is_empty()));

    let (record, positions) = (priced_record(), [Position::new(1.0, 2.0); 14]);
    let (mut samples, mut sites) = (Vec::new(), Vec::new());
    io::write_record(&record, &mut samples)?;
    io::write_sites(&record, &positions, &mut sites)?;
    let list = TableReader::new().read_sites(&sites[..])?;
    let copy = list.price(io::read_record(&samples[..], 1)?)?;
    assert_eq!(copy.problem(0.9)?.cost(&[0, 1])?, decimal("215"));
    assert_eq!(list.positions(copy.site_names())?, positions);
    assert!(!list.notes().iter().any(Note::is_warning));
    Ok(())
}

#[test]
fn exports() -> Outcome {
    let folder = tempfile::tempdir()?;
    let path = folder.path().join("cover.mps");
    io::write_atomically(&path, |out| io::write_mps(&cover(), out))?;
    assert_eq!(io::read_mps(fs::File::open(path)?)?, cover());

    let (mut lp, mut model, mut proof) = (Vec::new(), Vec::new(), Vec::new());
    io::write_lp(&cover(), &mut lp)?;
    assert!(String::from_utf8(lp)?.contains("Subject To"));
    io::write_veripb(&priced(), solve(&priced())?.certificate().unwrap(), &mut model, &mut proof)?;
    assert!(String::from_utf8(proof)?.contains("conclusion BOUNDS 697"));
    Ok(())
}
