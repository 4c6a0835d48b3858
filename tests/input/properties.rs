//! Random tables and records, written in random ways, read back to themselves.

use proptest::collection::{btree_map, btree_set, vec};
use proptest::prelude::*;
use proptest::sample::select;
use proptest::test_runner::RngSeed;
use site_diversity::io::{Period, Position, RecordReader, TableReader, write_table};
use site_diversity::{OutageTable, Record};

use super::{CLEAN, read};

fn config() -> ProptestConfig {
    let rng_seed = RngSeed::Fixed(7);
    ProptestConfig { cases: 500, rng_seed, failure_persistence: None, ..Default::default() }
}

/// Names with everything in them that could upset a reader or a spreadsheet.
fn awkward_name() -> impl Strategy<Value = String> {
    let pieces =
        ["a", "Ü", "1", "0.5", " ", ",", ";", "\t", "|", "\"", "'", "=", "+", "-", "@", "#", "%"];
    let mixed =
        vec(select(pieces.to_vec()), 1..6).prop_map(|pieces| pieces.concat().trim().to_owned());
    let plain = select(vec!["Total", "mean", "site", "May", "cost", "NA", "2020-01-01", "---"]);
    prop_oneof![4 => mixed, 1 => plain.prop_map(String::from)]
        .prop_filter("empty", |n| !n.is_empty())
}

fn table(name: impl Strategy<Value = String>) -> impl Strategy<Value = OutageTable> {
    let outage = prop_oneof!["0\\.[0-9]{1,4}", "[01]", "0\\.[0-9]{25}", "[1-9]e-[1-9][0-9]{0,2}"];
    let row = (vec(outage, 4), "[1-9][0-9]{0,3}(\\.[0-9]{1,3})?");
    (btree_map(name, row, 1..6), 1..=4usize, any::<bool>()).prop_map(|(rows, periods, priced)| {
        let table =
            OutageTable::from_rows(rows.iter().map(|(name, row)| (name, &row.0[..periods])));
        let table = table.unwrap();
        if priced { table.with_costs(rows.values().map(|row| &row.1)).unwrap() } else { table }
    })
}

/// The rows as another CSV library writes them.
fn csv_text(rows: &[Vec<String>], delimiter: u8, quote_all: bool) -> Vec<u8> {
    let style = if quote_all { csv::QuoteStyle::Always } else { csv::QuoteStyle::Necessary };
    let mut out =
        csv::WriterBuilder::new().delimiter(delimiter).quote_style(style).from_writer(vec![]);
    rows.iter().for_each(|row| out.write_record(row).unwrap());
    out.into_inner().unwrap()
}

proptest! {
    #![proptest_config(config())]

    #[test]
    fn a_written_table_reads_back_and_holds_no_formula(
        table in table(awkward_name()),
        place in proptest::option::of((-90.0..90.0, -180.0..180.0)),
    ) {
        let position = |site| place.map(|(lat, lon)| Position::new(lat, lon).filter(|_| site != 1));
        let positions: Vec<_> = (0..table.site_names().len()).filter_map(position).collect();
        let mut text = Vec::new();
        write_table(&table, &positions, &mut text).unwrap();
        let file = read(&text).map_err(|error| TestCaseError::fail(error.to_string()))?;
        prop_assert_eq!((file.table(), file.positions()), (&table, &positions[..]));
        for row in csv::Reader::from_reader(&text[..]).records() {
            prop_assert!(!row.unwrap()[0].starts_with(['=', '+', '-', '@']));
        }
    }

    #[test]
    fn a_table_survives_any_dialect(
        table in table("[A-Z][a-z]{0,3}x([ ,;\"] ?[a-z0-9]{1,3}){0,2}"),
        delimiter in select(b",;\t|".to_vec()),
        (quote_all, commas, transposed) in any::<(bool, bool, bool)>(),
    ) {
        let (sites, periods) = (table.site_names(), table.period_names());
        let cell = |site: usize, period: usize| match (site, period) {
            (0, 0) => if transposed { "period" } else { "site" }.to_owned(),
            (0, _) => periods[period - 1].clone(),
            (_, 0) => sites[site - 1].clone(),
            _ => {
                let text = table.outage(site - 1, period - 1).unwrap().to_string();
                if commas { text.replace('.', ",") } else { text }
            }
        };
        let rows: Vec<Vec<_>> = if transposed {
            (0..=periods.len()).map(|t| (0..=sites.len()).map(|k| cell(k, t)).collect()).collect()
        } else {
            (0..=sites.len()).map(|k| (0..=periods.len()).map(|t| cell(k, t)).collect()).collect()
        };
        let file = read(csv_text(&rows, delimiter, quote_all));
        let file = file.map_err(|error| TestCaseError::fail(error.to_string()))?;
        prop_assert_eq!(file.table().site_names(), sites);
        for (site, period) in (0..sites.len()).flat_map(|k| (0..4).map(move |t| (k, t))) {
            prop_assert_eq!(file.table().outage(site, period), table.outage(site, period));
        }
    }

    #[test]
    fn shuffled_wide_and_long_records_equal_the_one_built_in_memory(
        (hours, shuffled) in btree_set(0..31 * 24i64, 1..80).prop_flat_map(|hours| {
            (Just(hours.clone()), Just(Vec::from_iter(hours)).prop_shuffle())
        }),
        values in vec(proptest::option::weighted(0.8, 0..9u8), 3 * 31 * 24),
        drop_incomplete in any::<bool>(),
    ) {
        let sites = ["A", "B", "C"];
        let sample = |hour: i64| &values[3 * hour as usize..][..3];
        let mut builder = Record::builder(sites, ["all"]).unwrap().drop_incomplete(drop_incomplete);
        for &hour in &hours {
            let blocked = sample(hour).iter().map(|value| value.map(|oktas| oktas >= 5));
            builder.push_at(3600 * hour, 0, blocked).unwrap();
        }
        let expected = builder.build().ok();
        let (mut wide, mut long) = ("time,A,B,C\n".to_owned(), "time,site,value\n".to_owned());
        let time = |hour: i64| format!("1970-01-{:02} {}:00", hour / 24 + 1, hour % 24);
        let text = |hour, site: usize| sample(hour)[site].map_or(String::new(), |v| v.to_string());
        for &hour in &shuffled {
            wide += &format!("{},{}\n", time(hour), [0, 1, 2].map(|site| text(hour, site)).join(","));
        }
        for (site, name) in sites.iter().enumerate() {
            long.extend(shuffled.iter().map(|&h| format!("{},{name},{}\n", time(h), text(h, site))));
        }
        let reader = RecordReader::new(5).period(Period::All).drop_incomplete(drop_incomplete);
        for text in [wide, long] {
            let file = reader.read(text.as_bytes()).ok();
            prop_assert_eq!(file.as_ref().map(|file| file.record()), expected.as_ref());
        }
    }

    /// One damaged byte changes at most the site on whose line it is, or draws an error or a note.
    #[test]
    fn damage_stays_local_or_is_reported(place in 0..CLEAN.len(), byte in select(b"\",;\t #\n.x1".to_vec())) {
        let mut damaged = CLEAN.as_bytes().to_vec();
        damaged[place] = byte;
        if let Some(file) = TableReader::new().read(&damaged[..]).ok().filter(|f| f.notes().is_empty()) {
            let (found, clean) = (file.table(), super::clean());
            prop_assert_eq!((found.site_names().len(), found.period_names().len()), (3, 2));
            let differs = |&site: &usize| (0..2).any(|t| found.outage(site, t) != clean.outage(site, t));
            prop_assert!((0..3).filter(differs).count() <= 1);
        }
    }
}
