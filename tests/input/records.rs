//! The forms of a record, its values and its periods.

use site_diversity::Record;
use site_diversity::io::{DecimalMark, Dialect, Period, RecordReader};

use super::{assert_noted, blocked_counts, read_oktas, refused};

const WIDE: &str = "time,De Bilt,Oslo\n\
    2019-12-31 18:00,8,2\n\
    2020-01-01 00:00,,6\n\
    2020-01-01 06:00,5,0\n";

/// The record that [`WIDE`] holds.
pub(crate) fn wide() -> Record {
    const NEW_YEAR: i64 = 1_577_836_800;
    let mut builder = Record::builder(["De Bilt", "Oslo"], ["jan", "dec"]).unwrap();
    builder.push_at(NEW_YEAR - 6 * 3600, 1, [true, false]).unwrap();
    builder.push_at(NEW_YEAR, 0, [None, Some(true)]).unwrap();
    builder.push_at(NEW_YEAR + 6 * 3600, 0, [false, false]).unwrap();
    builder.build().unwrap()
}

#[track_caller]
fn assert_wide(reader: &RecordReader, text: &str) {
    let file = reader.read(text.as_bytes()).unwrap_or_else(|error| panic!("{error} in {text:?}"));
    assert_eq!(*file.record(), wide(), "in {text:?}");
}

/// A record of one site with these values, a day apart, beside one that is always clear.
fn series(values: &[&str]) -> String {
    let row = |(day, value)| format!("2020-01-{:02};{value};0\n", day + 1);
    format!("date;A;B\n{}", values.iter().enumerate().map(row).collect::<String>())
}

#[test]
fn the_wide_form_comes_in_many_layouts() {
    for text in [
        WIDE,
        &WIDE.replace(',', "\t"),
        &WIDE.replace("time", ""),
        &format!("Total cloud cover\nUnit,okta\nMissing,-999\n\n{WIDE}"),
        &WIDE.replacen('\n', "\nUTC,okta,okta\n", 1),
        "time,De Bilt,Oslo\n2020-01-01 06:00,5,0\n2019-12-31 18:00,8,2\n2020-01-01 00:00,NA,6\n",
        "De Bilt,Oslo,when\n8,2,2019123118\n,6,2020010100\n5,0,2020010106\n",
        ",time,De Bilt,Oslo,Mean\n0,2019123118,8,2,5\n1,2020010100,,6,6\n2,2020010106,5,0,2.5\n",
        "Date,Time,De Bilt,Oslo\n31.12.2019,18:00,8,2\n01.01.2020,0:00,,6\n01.01.2020,6:00,5,0\n",
        "date time \"De Bilt\" Oslo\n20191231 18:00 8 2\n20200101 0:00 NA 6\n20200101 6:00 5 0\n",
        "date,hour,De Bilt,Oslo\n20191231,18,8,2\n20191231,24,,6\n20200101,6,5,0\n",
        "YEAR,MO,DY,HR,De Bilt,Oslo\n2019,12,31,18,8,2\n2020,1,1,0,-999,6\n2020,1,1,6,5,0\n",
        "time              De Bilt  Oslo\n2019-12-31 18:00        8     2\n\
         2020-01-01 00:00              6\n2020-01-01 06:00        5     0\n",
        "time \"De Bilt\" Oslo\n2019-12-31 18:00 8 2\n2020-01-01 00:00 NA 6\n2020-01-01 06:00 5 0\n",
    ] {
        assert_wide(&RecordReader::new(6), text);
    }
}

#[test]
fn the_long_form_gives_the_same_record() {
    let rows = "2020010106,De Bilt,5\n2020010100,Oslo,6\n2019123118,De Bilt,8\n\
        2019123118,Oslo,2\n2020010106,Oslo,0\n";
    for header in ["time,site,value", "valid,Station,oktas", "wann,wo,was"] {
        assert_wide(&RecordReader::new(6), &format!("{header}\n{rows}"));
    }
    let text = format!("t,where,cloud,temperature\n{}", rows.replace('\n', ",21.5\n"));
    let reader = RecordReader::new(6).time_column("T").site_column("where");
    assert_wide(&reader, &text);
    let text = text.replace("cloud", "x");
    refused(reader.read(text.as_bytes()), &["\"x\", \"temperature\"", "`value_column"]);
    assert_wide(&reader.value_column("x"), &text);
}

#[test]
fn numbered_stations_are_not_taken_for_values() {
    let rows = "20200101,260,8\n20200101,380,2\n";
    for header in ["date,STN,N", "date,number_x,value"] {
        let file = read_oktas(format!("{header}\n{rows}")).unwrap();
        assert_eq!(file.record().site_names(), ["260", "380"], "{header}");
    }
    refused(read_oktas(format!("date,a,b\n{rows}")), &["line 1, column 2", "`site_column"]);
    let small = "date,a,b\n20200101,26,8\n20200101,38,2\n";
    refused(read_oktas(small), &["line 3", "repeated", "`site_column"]);
    let file = read_oktas("date,260,380\n20200101,8,2\n").unwrap();
    assert_eq!(file.record().site_names(), ["260", "380"]);
}

#[test]
fn a_site_is_not_taken_for_the_hour_or_the_names() {
    let file = read_oktas("date,Gateway,Teide\n20200101,8,2\n20200102,1,2\n").unwrap();
    assert_eq!(file.record().site_names(), ["Gateway", "Teide"]);
    let file = read_oktas("date,HH,HR\n20200101,8,2\n20200102,1,2\n").unwrap();
    assert_eq!(file.record().site_names(), ["HH", "HR"]);
}

#[test]
fn a_repeated_time_is_an_error_only_if_its_values_differ() {
    assert_wide(&RecordReader::new(6), &format!("{WIDE}2020-01-01 06:00,5,0\n{WIDE}"));
    refused(read_oktas(format!("{WIDE}2020-01-01 06:00,4,0\n")), &["line 5", "line 4"]);
    refused(read_oktas(format!("{WIDE}2019-12-31 18:00,5,2\n")), &["line 5", "line 2", "De Bilt"]);
    let zones = "time,A\n2020-01-01T01:00+01:00,1\n2020-01-01T00:00Z,2\n";
    refused(read_oktas(zones), &["line 3", "repeated"]);
    let long = "time,site,value\n20200101,A,3\n20200101,B,1\n20200101,A,1\n";
    refused(read_oktas(long), &["line 4", "repeated", "\"A\"", "line 2"]);
    let filled = read_oktas(long.replace("A,3", "A,NA")).unwrap();
    assert_eq!(filled.record().missing_values(), 0);
}

#[test]
fn malformed_records_are_refused() {
    refused(read_oktas(format!("{WIDE}2020-01-02 00:00,5")), &["line 5, column 3"]);
    refused(read_oktas(format!("{WIDE},5,5")), &["line 5, column 1", "time is missing"]);
    refused(read_oktas(format!("{WIDE}Total,5,5")), &["line 5, column 1", "not a date"]);
    refused(read_oktas(WIDE.split_once('\n').unwrap().1), &["line 1", "no header"]);
    refused(read_oktas(WIDE.replace("Oslo", "De Bilt")), &["line 1, column 3", "repeated"]);
    refused(read_oktas(WIDE.replace("De Bilt", "")), &["line 1, column 2", "no heading"]);
    refused(read_oktas(super::CLEAN), &["dates", "`RecordReader`"]);
    refused(read_oktas("time,A\n"), &["no rows"]);
    refused(read_oktas("time,A,B\n20200101,1,\ntime,B,A\n20200102,1,8\n"), &["line 3", "header"]);
    refused(read_oktas("time,A\n20200101,NA\n"), &["every sample"]);
    refused(RecordReader::new(-1).read(WIDE.as_bytes()), &["`blocked_from", "negative"]);
    let split_name = "    date Oslo De Bilt\n20200101    1       2\n20200102    1       2\n";
    refused(read_oktas(split_name), &["line 1, column 3", "quotes"]);
}

#[test]
fn missing_values_are_never_clear() {
    let markers = ["", "NA", "n/a", "NaN", "nan", "-999", "-9999", "-999.0", "-9999,00", "#N/A"];
    let file = read_oktas(series(&markers)).unwrap();
    assert_eq!(file.record().missing_values(), 10);
    assert_eq!(blocked_counts(file.record()), [10, 0]);

    let text = series(&["M", "99", "99.0", "-99", "3"]);
    refused(read_oktas(&text), &["line 2, column 2", "`missing(\"M\")`"]);
    let reader = ["m", "99", "-99"].into_iter().fold(RecordReader::new(100), RecordReader::missing);
    assert_eq!(reader.read(text.as_bytes()).unwrap().record().missing_values(), 4);
}

#[test]
fn other_negative_values_draw_a_warning() {
    let file = read_oktas(series(&["7", "-0.2", "-0.7", "-0"])).unwrap();
    assert_eq!(blocked_counts(file.record()), [1, 0]);
    assert_noted(file.notes(), true, "2 in all; the first is -0.2 on line 3, column 2");
}

#[test]
fn empty_and_incomplete_samples_are_dropped_and_counted() {
    let text = "date,A,B\n20200101,1,7\n20200102,,7\n20200103,,NA\n20200201,1,\n";
    let counts = |drop| {
        let file = RecordReader::new(6).drop_incomplete(drop).read(text.as_bytes()).unwrap();
        assert_eq!(file.notes().iter().any(|note| note.to_string().contains("\"feb\"")), drop);
        let record = file.record();
        (record.sample_counts().to_vec(), record.missing_values(), record.dropped_samples())
    };
    assert_eq!(counts(false), (vec![2, 1], 2, 1));
    assert_eq!(counts(true), (vec![1], 0, 3));
}

#[test]
fn the_threshold_is_compared_in_decimal() {
    let blocked = |threshold: &str, value: &str| {
        let file = RecordReader::new(threshold).read(series(&[value]).as_bytes()).unwrap();
        blocked_counts(file.record())[0] == 1
    };
    for (threshold, below, reaching) in [
        ("0.3", "0.29999999999999999999", "0.3"),
        ("0.30000000000000000001", "0.3", "0,30000000000000000001"),
        ("5.5", "5", "6"),
        ("6", "5.999", "6e0"),
        ("50", "49.9%", "50 %"),
        ("100", "99", "100"),
        ("1", "FALSE", "True"),
    ] {
        assert!(!blocked(threshold, below), "{below} is below {threshold}");
        assert!(blocked(threshold, reaching), "{reaching} reaches {threshold}");
    }
}

#[test]
fn a_threshold_in_the_wrong_unit_is_pointed_out() {
    refused(RecordReader::new(0.5).read(series(&["45%"]).as_bytes()), &["line 2", "in percent"]);
    assert_noted(read_oktas(series(&["0.9"])).unwrap().notes(), true, "no value reaches");
}

#[test]
fn a_mark_that_changes_the_state_has_to_be_settled() {
    let count = |reader: RecordReader, values| {
        reader.read(series(values).as_bytes()).map(|file| blocked_counts(file.record())[0])
    };
    let declared = |mark| RecordReader::new(6).dialect(Dialect::new().decimal(mark));
    refused(count(RecordReader::new(6), &["1,200"]), &["line 2, column 2", "`decimal"]);
    refused(count(RecordReader::new(6), &["1.200", "0,5"]), &["line 2, column 2", "`decimal"]);
    assert_eq!(count(RecordReader::new(6), &["1,200", "0,5"]).unwrap(), 0);
    assert_eq!(count(RecordReader::new(6), &["7,200"]).unwrap(), 1);
    assert_eq!(count(declared(DecimalMark::Point), &["1,200"]).unwrap(), 1);
    assert_eq!(count(declared(DecimalMark::Comma), &["1,200"]).unwrap(), 0);
}

const YEARS: &str = "date,A\n20181231,8\n20190228,0\n20190301,0\n20191201,8\n20200701,0\n";

#[test]
fn samples_are_grouped_as_asked() {
    for (period, names, counts) in [
        (Period::Month, &["feb", "mar", "jul", "dec"][..], &[1, 1, 1, 2][..]),
        (Period::Season, &["djf", "mam", "jja"], &[3, 1, 1]),
        (Period::Year, &["2018", "2019", "2020"], &[1, 3, 1]),
        (Period::All, &["all"], &[5]),
    ] {
        let file = RecordReader::new(6).period(period).read(YEARS.as_bytes()).unwrap();
        assert_eq!(file.record().period_names(), names);
        assert_eq!(file.record().sample_counts(), counts);
    }
}

#[test]
fn validation_starts_at_the_date() {
    let split = |date| RecordReader::new(6).validate_from(date).read(YEARS.as_bytes());
    for date in ["2019-03-01", "2019-03", "1.3.2019", "20190301", "2019-02-28T00:00:01Z"] {
        let file = split(date).unwrap();
        assert_eq!(file.record().period_names(), ["feb", "dec"], "{date}");
        assert_eq!(file.validation().unwrap().period_names(), ["mar", "jul", "dec"], "{date}");
    }
    assert_eq!(split("2020").unwrap().validation().unwrap().sample_counts(), [1]);
    refused(split("2018-12-31"), &["no samples before", "2018-12-31", "2020-07-01"]);
    refused(split("2021"), &["no samples from"]);
    refused(split("01/03/2019"), &["`validate_from", "month first"]);
    refused(split("soon"), &["`validate_from", "not a date"]);
}

#[test]
fn sites_that_hardly_report_are_pointed_out() {
    assert_noted(read_oktas(series(&["", ""])).unwrap().notes(), true, "always blocked: \"A\"");
    let apart = "time,site,value\n2020-01-01 00:51,A,0\n2020-01-01 00:53,B,8\n";
    assert_noted(read_oktas(apart).unwrap().notes(), true, "same times");
    let twins = "time,site,value\n20200101,Oslo,0\n20200102,OSLO,8\n";
    assert_noted(read_oktas(twins).unwrap().notes(), true, "differ only in case");
}
