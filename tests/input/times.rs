//! Dates and times.

use site_diversity::Record;
use site_diversity::io::{DateOrder, ReadError, RecordReader};

use super::{assert_noted, read_oktas, refused};

/// 2009-12-31 00:00 UTC.
const EVE: i64 = 1_262_217_600;

fn file(times: &[&str]) -> String {
    let rows = times.iter().enumerate().map(|(index, time)| format!("{time};{}\n", index % 2 * 8));
    format!("time;A\n{}", rows.collect::<String>())
}

fn read(order: Option<DateOrder>, times: &[&str]) -> Result<Record, ReadError> {
    let reader = order.into_iter().fold(RecordReader::new(6), RecordReader::date_order);
    reader.read(file(times).as_bytes()).map(|file| file.record().clone())
}

#[track_caller]
fn assert_time(order: Option<DateOrder>, text: &str, seconds: i64) {
    let mut builder = Record::builder(["A"], ["dec"]).unwrap();
    builder.push_at(seconds, 0, [false]).unwrap();
    let found = read(order, &[text]).unwrap_or_else(|error| panic!("{text}: {error}"));
    assert_eq!(found, builder.build().unwrap(), "{text}");
}

#[test]
fn dates_come_in_many_forms() {
    for text in [
        "2009-12-31",
        "20091231",
        "20091231.0",
        "31.12.2009",
        "2009/12/31",
        "31/12/2009",
        "12/31/2009",
        "31-12-2009",
        "31 Dec 2009",
        "31-DEC-2009",
        "December 31, 2009",
        "31Dec2009",
        "2009-Dec-31",
        "31. Dezember 2009",
        "2009-12-30 24:00",
        "2009-12-31 12:00 AM",
    ] {
        assert_time(None, text, EVE);
    }
    assert_time(Some(DateOrder::DayFirst), "31/12/09", EVE);
    assert_time(Some(DateOrder::MonthFirst), "12.31.2009", EVE);
    assert_time(Some(DateOrder::YearFirst), "09-12-31", EVE);
}

#[test]
fn times_of_day_are_taken_to_utc() {
    for text in [
        "2009-12-31T18:00",
        "2009-12-31 18:00:00.000",
        "2009-12-31T18:00:00Z",
        "2009123118",
        "200912311800",
        "20091231180000",
        "20091231T1800Z",
        "2009-12-31T18",
        "31.12.2009 18:00",
        "12/31/2009 6:00:00 PM",
        "2009-12-31 18:00 UTC",
        "2009-12-31T23:30+05:30",
        "2010-01-01T03:00:00+0900",
        "2009-12-31 13:00:00-05",
        "2009-12-31 18:00:00 +0000 UTC",
        "2009-12-31T19:00+01:00[Europe/Paris]",
        "2009-12-31_18:00:00",
        "2009123118:00",
    ] {
        assert_time(None, text, EVE + 18 * 3600);
    }
}

#[test]
fn what_is_no_time_is_refused() {
    for (text, cause) in [
        ("2009-02-29", "calendar"),
        ("2009-13-01", "calendar"),
        ("12.31.2009", "`date_order"),
        ("31/12/09", "two digits"),
        ("2009-12-31 25:00", "time of day"),
        ("2009-12-31 13:00 PM", "time of day"),
        ("2009-12-31 18:00 CET", "zone"),
        ("2009-12-31 18:00+25:00", "zone"),
        ("1262217600", "not a date"),
        ("40178", "not a date"),
        ("2009-12", "not a date"),
    ] {
        refused(read(None, &["2000-01-01", text]), &["line 3, column 1", cause]);
    }
}

#[test]
fn one_late_date_settles_the_order_of_all() {
    let iso = read(None, &["2009-02-01", "2009-01-03", "2009-04-13", "2009-06-05"]).unwrap();
    let day_first = ["01/02/2009", "3/1/2009", "13/04/2009", "05/06/2009"];
    let month_first = ["02/01/2009", "1/3/2009", "04/13/2009", "06/05/2009"];
    assert_eq!(read(None, &day_first).unwrap(), iso);
    assert_eq!(read(None, &month_first).unwrap(), iso);
    assert_noted(read_oktas(file(&month_first)).unwrap().notes(), false, "month comes first");

    let long = "time,site,value\n01/02/2009,A,0\n02/01/2009,A,8\n01/13/2009,A,0\n\
        01/02/2009,B,8\n02/01/2009,B,0\n01/13/2009,B,0\n";
    let wide = "time,A,B\n2009-01-02,0,8\n2009-01-13,0,0\n2009-02-01,8,0\n";
    assert_eq!(read_oktas(long).unwrap().record(), read_oktas(wide).unwrap().record());
}

#[test]
fn an_open_order_needs_the_option() {
    let open = ["01/01/2009", "01/02/2009"];
    refused(read(None, &open), &["line 3, column 1", "01/02/2009", "`date_order"]);
    assert_eq!(read(Some(DateOrder::DayFirst), &open).unwrap().period_names(), ["jan", "feb"]);
    assert_eq!(read(Some(DateOrder::MonthFirst), &open).unwrap().period_names(), ["jan"]);
    assert!(read(None, &["01/01/2009 00:00", "01/01/2009 06:00"]).is_ok());
}

#[test]
fn times_that_disagree_in_form_are_refused() {
    refused(read(None, &["13/01/2009", "01/14/2009"]), &["line 3", "line 2", "differently"]);
    refused(read(None, &["2009-12-01", "13/01/2009"]), &["line 3", "form"]);
    refused(read(None, &["2009-01-01 00:00", "2009-01-01 06:00+02:00"]), &["line 3", "zone"]);
    refused(read(Some(DateOrder::MonthFirst), &["13/01/2009"]), &["line 2", "`date_order"]);
}
