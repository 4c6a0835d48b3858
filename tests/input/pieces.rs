//! One place in several files.

use site_diversity::io::{RecordFile, RecordReader};

use super::sources::folder;
use super::{assert_noted, read_oktas, skies};

/// Files of two days in January of a year, each with a name, that year and perhaps a latitude.
fn read(files: &[(&'static str, u32, Option<f64>)]) -> RecordFile {
    let file = |&(name, year, lat): &(&'static str, u32, Option<f64>)| {
        let (headings, place) =
            lat.map_or(("", String::new()), |lat| (",lat,lon", format!(",{lat},5")));
        (name, format!("time,tcc{headings}\n{year}-01-01,8{place}\n{year}-01-02,0{place}\n"))
    };
    RecordReader::new(6).read_files([folder(&Vec::from_iter(files.iter().map(file)))]).unwrap()
}

#[test]
fn files_whose_names_differ_by_a_date_are_one_site() {
    for [first, second] in [
        ["St1_2019.csv", "St1_2020.csv"],
        ["2019-01_St1.csv", "2020-01_St1.csv"],
        ["St1 Jan 2019.csv", "St1 Jan 2020.csv"],
        ["St1_20190101_20191231.csv", "St1_20200101_20201231.csv"],
        ["St1_part1.csv", "St1_part2.csv"],
        ["St1.csv", "St1 (1).csv"],
    ] {
        let file = read(&[(first, 2019, None), (second, 2020, None)]);
        assert_eq!(file.record().site_names(), ["St1"], "{first}");
        assert_eq!(skies(file.record()), ["#.#."]);
        assert_noted(file.notes(), false, "are one site");
    }
}

#[test]
fn files_of_one_position_are_one_site_whatever_their_names() {
    let file = read(&[
        ("a7f.csv", 2019, Some(40.0)),
        ("b.csv", 2019, Some(50.0)),
        ("c03.csv", 2020, Some(40.0)),
    ]);
    assert_eq!(file.record().site_names(), ["40N_5E", "b"]);
    assert_eq!(skies(file.record()), ["#.#.", "#.##"]);
}

#[test]
fn files_that_overlap_or_lie_apart_stay_sites_of_their_own() {
    for files in [
        [("Teide.csv", 2019, Some(40.0)), ("Izana.csv", 2019, Some(40.0))],
        [("station_2001.csv", 2019, None), ("station_2002.csv", 2019, None)],
        [("era5_2019.csv", 2019, Some(40.0)), ("era5_2020.csv", 2020, Some(50.0))],
        [("site1.csv", 2019, None), ("site2.csv", 2020, None)],
    ] {
        assert_eq!(read(&files).record().site_names().len(), 2, "{files:?}");
    }
}

#[test]
fn spellings_of_a_name_are_one_site_unless_they_report_together() {
    let text = "date,site,cloud\n2020-01-01,Teide,8\n2020-01-02,TEIDE,0\n";
    let file = read_oktas(text).unwrap();
    assert_eq!(file.record().site_names(), ["Teide"]);
    assert_eq!(skies(file.record()), ["#."]);
    let together = read_oktas(text.replace("01-02", "01-01")).unwrap();
    assert_noted(together.notes(), true, "differ only in case");
    let table = super::read("site,p1\nTeide,0.1\nteide,0.1\n").unwrap();
    assert_noted(table.notes(), true, "differ only in case");
}

#[test]
fn numbered_stations_that_never_report_together_are_not_pooled() {
    let text = "time,station,cloud_cover\n2020-01-01 05:51,7,8\n2020-01-01 05:53,9,0\n";
    let file = RecordReader::new(6).step("1h").read(text.as_bytes()).unwrap();
    assert_eq!(skies(file.record()), ["#", "."]);
}
