//! Past a limit the readers stop, even when the input never does.

use std::io::{self, Read};

use site_diversity::io::{RecordReader, TableReader, read_certificate, read_mps};
use site_diversity::limits::{MAX_COLUMNS, MAX_DIGITS, MAX_LINE_BYTES, MAX_PERIODS, MAX_SITES};

use super::{read, read_oktas, refused};

/// A header, and then `row(0)`, `row(1)` and so on without end.
fn endless(header: &str, row: impl Fn(usize) -> String) -> impl Read {
    struct Rows<F>(F, usize, io::Cursor<String>);
    impl<F: Fn(usize) -> String> Read for Rows<F> {
        fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
            if self.2.position() == self.2.get_ref().len() as u64 {
                self.2 = io::Cursor::new((self.1..self.1 + 1000).map(&self.0).collect());
                self.1 += 1000;
            }
            self.2.read(buffer)
        }
    }
    Rows(row, 0, io::Cursor::new(header.to_owned()))
}

#[test]
fn every_reader_stops_at_an_endless_line() {
    let parts = ["line 1", &MAX_LINE_BYTES.to_string()];
    refused(TableReader::new().read(io::repeat(b'a')), &parts);
    refused(RecordReader::new(1).read(io::repeat(b'a')), &parts);
    refused(read_mps(io::repeat(b'a')), &parts);
    refused(read_certificate(io::repeat(b'a')), &parts);
}

#[test]
fn an_endless_quote_is_refused() {
    let source = endless("site,p1\nA,0.5\n\"B", |_| "x".repeat(100) + "\n");
    refused(TableReader::new().read(source), &["line 3, column 1", "quote"]);
}

#[test]
fn endless_sites_and_periods_are_refused() {
    let sites = endless("site,p1\n", |site| format!("S{site},0\n"));
    refused(TableReader::new().read(sites), &["sites", &MAX_SITES.to_string()]);
    let periods = endless("period,A\n", |period| format!("p{period},0\n"));
    refused(TableReader::new().read(periods), &["periods", &MAX_PERIODS.to_string()]);
    refused(read(format!("site{}\n", ",".repeat(MAX_COLUMNS))), &["line 1", "columns"]);
}

#[test]
fn the_limit_on_periods_is_exact() {
    let table = |periods: usize| {
        let headings: String = (1..=periods).map(|period| format!(",p{period}")).collect();
        read(format!("site{headings}\nA{}\n", ",0.5".repeat(periods)))
    };
    assert_eq!(table(MAX_PERIODS).unwrap().table().period_names().len(), MAX_PERIODS);
    refused(table(MAX_PERIODS + 1), &["periods", &MAX_PERIODS.to_string()]);
}

#[test]
fn a_long_record_whose_sites_share_no_times_is_refused() {
    let row = |n| format!("{}-{}-1,S{n},0\n", 1000 + n / 12, 1 + n % 12);
    let rows: String = (0..11_000).map(row).collect();
    refused(read_oktas(format!("time,site,value\n{rows}")), &["share their times"]);
}

#[test]
fn numbers_past_the_limits_are_refused_in_every_kind_of_cell() {
    let digits = format!("0.{}", "3".repeat(MAX_DIGITS + 1));
    for (number, cause) in
        [("1e-999999999", "exponent"), ("1e99999999999", "exponent"), (&digits, "digits")]
    {
        let parts = ["line 2, column 2", cause];
        refused(read(format!("site,p1\nA,{number}\n")), &parts);
        refused(read(format!("site,p1\nA,{number}%\n")), &parts);
        refused(read(format!("site,cost,p1\nA,{number},0.5\n")), &parts);
        refused(read_oktas(format!("date,A\n20200101,{number}\n")), &parts);
    }
}

#[test]
fn a_message_does_not_repeat_a_huge_cell() {
    let error = read(format!("site,p1\nA,0.5\nB,{}\n", "x".repeat(100_000))).unwrap_err();
    assert!(error.to_string().len() < 300, "{error}");
}
