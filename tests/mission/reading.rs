//! Files of passes as people and programs write them.

use site_diversity::Passes;
use site_diversity::io::{DateOrder, PassFile, PassReader, ReadError, write_passes};

use super::{DAY, HOUR, MARCH, refused};

fn reader() -> PassReader {
    PassReader::new(["Nemea", "Teide", "De Bilt"])
}

fn read(text: &str) -> Result<PassFile, ReadError> {
    reader().read(text.as_bytes())
}

/// What each of the files holds.
fn expected(satellite: &str) -> Passes {
    let (morning, evening) = (MARCH + 6 * HOUR, MARCH + 12 * DAY + 17 * HOUR + 1810);
    Passes::new([
        (satellite, "Teide", morning..morning + 500),
        (satellite, "Teide", evening..evening + 230),
        (satellite, "De Bilt", morning + 300..morning + 660),
    ])
    .unwrap()
}

/// The same passes under a header, with `{site}`, `{start}` and `{end}` filled into each row.
fn table(header: &str, row: &str) -> String {
    let rows = [
        ["Teide", "1 Mar 2025 06:00:00.000", "1 Mar 2025 06:08:19.600"],
        ["Teide", "13 Mar 2025 17:30:10.400", "13 Mar 2025 17:34:00.000"],
        ["De_Bilt", "1 Mar 2025 06:05:00.000", "1 Mar 2025 06:11:00.000"],
    ];
    let fill = |[site, start, end]: [&str; 3]| {
        row.replace("{site}", site).replace("{start}", start).replace("{end}", end) + "\n"
    };
    format!("{header}\n{}", rows.map(fill).concat())
}

#[test]
fn the_reports_of_stk_and_gmat_are_read() {
    for file in [include_str!("fixtures/stk.txt"), include_str!("fixtures/gmat.txt")] {
        assert_eq!(*read(file).unwrap().passes(), expected("Polar"));
        assert_eq!(*read(&file.replace('\n', "\r\n")).unwrap().passes(), expected("Polar"));
        assert_eq!(*read(&file.replace(' ', "\u{a0}")).unwrap().passes(), expected("Polar"));
        refused(read(&file.replace("De_Bilt", "Utrecht")), &["line", "unknown site", "Utrecht"]);
    }
}

#[test]
fn tables_are_read_by_their_headings() {
    for (satellite, header, row) in [
        ("", "site,start,end", "{site},{start},{end}"),
        ("", "LOS;Station;AOS", "{end};{site};{start}"),
        ("Polar", "Name\tGround station\tstart_utc\tend_utc", "Polar\t{site}\t{start}\t{end}"),
        (
            "Polar",
            "Target,Observer,Start Time (UTC),Stop Time (UTC),Duration (s)",
            "Polar,{site},{start},{end},1.5",
        ),
        (
            "Polar",
            "\"Access\",\"From Object\",\"To Object\",\"Start Time (UTCG)\",\"Stop Time (UTCG)\"",
            "1,Satellite/Polar,Facility/{site},{start},{end}",
        ),
        (
            "Polar",
            "Strand Name,Start Time (UTCG),Stop Time (UTCG)",
            "Facility/{site}/Sensor/Dish to Satellite/Polar,{start},{end}",
        ),
    ] {
        let file = read(&table(header, row)).unwrap_or_else(|error| panic!("{header}: {error}"));
        assert_eq!(*file.passes(), expected(satellite), "{header}");
    }
}

#[test]
fn a_satellite_is_one_in_any_letter_case() {
    let file = table("satellite,site,start,end", "POLAR,{site},{start},{end}");
    assert_eq!(*read(&file.replacen("POLAR", "Polar", 1)).unwrap().passes(), expected("Polar"));
}

#[test]
fn what_is_written_is_read_again() {
    for passes in [expected(""), expected("=Polar, \"the first\"")] {
        let mut text = Vec::new();
        write_passes(&passes, &mut text).unwrap();
        assert_eq!(*reader().read(&text[..]).unwrap().passes(), passes);
    }
}

#[test]
fn a_file_may_be_named_after_its_site() {
    let folder = tempfile::tempdir().unwrap();
    let text = "\"Access\",\"Start Time (UTCG)\",\"Stop Time (UTCG)\",\"Duration (sec)\"\n\
        1,1 Mar 2025 06:00:00.000,1 Mar 2025 06:01:00.000,60.000\n\nGlobal Statistics\n\
        Min Duration,1,1 Mar 2025 06:00:00.000,1 Mar 2025 06:01:00.000,60.000\n";
    std::fs::write(folder.path().join("Nemea-To-Polar.csv"), text).unwrap();
    let passes = Passes::new([("Polar", "Nemea", MARCH + 6 * HOUR..MARCH + 6 * HOUR + 60)]);
    assert_eq!(*reader().read_files([folder.path()]).unwrap().passes(), passes.unwrap());
    refused(read(text), &["line 2", "names this pass's site"]);
}

#[test]
fn zones_and_the_order_of_dates_are_never_guessed() {
    let one = |start: &str, end: &str| format!("site,start,end\nTeide,{start},{end}\n");
    let start = |file: PassFile| file.passes().iter().next().unwrap().start;
    assert_eq!(start(read(&one("2025-03-01T01:00+01:00", "2025-03-01T01:00Z")).unwrap()), MARCH);
    refused(read(&one("2025-03-01T01:00+01:00", "2025-03-01T01:00")), &["has a zone"]);

    let open = one("01/03/2025 00:00", "01/03/2025 00:10");
    refused(read(&open), &["line 2, column 2", "date_order"]);
    assert_eq!(
        start(reader().date_order(DateOrder::DayFirst).read(open.as_bytes()).unwrap()),
        MARCH
    );

    for clock in ["LCLG", "EpSec", "CET", "UTC+2"] {
        let header = format!("site,Start Time ({clock}),Stop Time ({clock})");
        refused(read(&table(&header, "{site},{start},{end}")), &[clock, "not a date in UTC"]);
    }
}

#[test]
fn a_bad_row_is_named() {
    let header = "site,start,end";
    refused(read(&table(header, "{site},{end},{start}")), &["line 2", "ends before it starts"]);
    refused(read(&table(header, "Teid,{start},{end}")), &["line 2", "unknown site", "\"Teide\"?"]);
    refused(read(&table(header, "{site},{start},")), &["line 2, column 3", "not a date"]);
    refused(read(&table("site,start,length", "{site},{start},60")), &["a pass's end"]);
    refused(read(&table("start,end", "{start},{end}")), &["no column names the site"]);
    refused(read("site,start,end\n"), &["no passes"]);
}
