//! The real tables and records in `../shared/data`, against a plain CSV library.

use std::fs;
use std::path::{Path, PathBuf};

use site_diversity::io::{RecordReader, TableReader};

use super::read;

fn data(name: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join("../shared/data").join(name)
}

#[test]
#[ignore = "needs ../shared/data"]
fn every_table_is_read_cell_for_cell_and_without_notes() {
    let paths =
        ["tables", "edge"].into_iter().flat_map(|folder| fs::read_dir(data(folder)).unwrap());
    let paths =
        paths.map(|entry| entry.unwrap().path()).filter(|path| !path.ends_with("cases.csv"));
    let mut count = 0;
    for path in paths {
        let file = read(fs::read(&path).unwrap()).unwrap();
        assert_eq!(file.notes(), [], "{path:?}");
        let mut plain = csv::Reader::from_path(&path).unwrap();
        let headings = plain.headers().unwrap().clone();
        let first = headings.iter().position(|name| name == "jan" || name == "p1").unwrap();
        assert_eq!(file.table().period_names(), Vec::from_iter(headings.iter().skip(first)));
        let rows: Vec<_> = plain.records().map(Result::unwrap).collect();
        assert_eq!(file.table().site_names(), Vec::from_iter(rows.iter().map(|row| &row[0])));
        for (site, row) in rows.iter().enumerate() {
            for (period, text) in row.iter().skip(first).enumerate() {
                assert_eq!(file.table().outage(site, period), text.parse().ok(), "{path:?}");
            }
        }
        count += 1;
    }
    assert!(count > 20);
}

#[test]
#[ignore = "needs ../shared/data"]
fn the_records_give_the_published_monthly_tables() {
    for (record, blocked_from, table) in
        [("europe-13-daily", 6, "europe-13"), ("us-34-6hourly", 3, "us-34")]
    {
        let text = fs::read(data(&format!("records/{record}.csv"))).unwrap();
        let file = RecordReader::new(blocked_from).read(&text[..]).unwrap();
        assert_eq!(file.notes(), []);
        let found = file.record().to_table().unwrap();
        let published = read(fs::read(data(&format!("tables/{table}.csv"))).unwrap()).unwrap();
        assert_eq!(found.site_names(), published.table().site_names());
        for (site, month) in
            (0..found.site_names().len()).flat_map(|k| (0..12).map(move |t| (k, t)))
        {
            let [a, b] =
                [&found, published.table()].map(|table| table.outage(site, month).unwrap());
            assert!((a.to_f64() - b.to_f64()).abs() < 0.000_051, "{record}: {a} and {b}");
        }
        if table == "us-34" {
            let list = fs::read(data("records/us-34-sites.csv")).unwrap();
            let list = TableReader::new().read_sites(&list[..]).unwrap();
            assert_eq!(list.positions(found.site_names()).unwrap(), published.positions());
        }
    }
}
