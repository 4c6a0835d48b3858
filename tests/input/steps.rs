//! Zones, steps, and sites that report at different times.

use site_diversity::io::{Period, RecordReader};

use super::{assert_noted, read_oktas, refused, skies, times};

/// A long record of one day, from rows such as `00:53,A,8`.
fn reports(rows: impl IntoIterator<Item = impl AsRef<str>>) -> String {
    let rows: String =
        rows.into_iter().map(|row| format!("2020-01-01 {}\n", row.as_ref())).collect();
    format!("time,site,cloud\n{rows}")
}

/// Site A on the hour, and site B at a minute past it.
fn staggered(minute: u32) -> String {
    reports(
        (0..12).flat_map(|hour| [format!("{hour:02}:00,A,0"), format!("{hour:02}:{minute},B,8")]),
    )
}

#[test]
fn a_zone_is_applied_wherever_the_file_states_it() {
    for text in [
        "time,utc_offset,A\n2020-07-01 02:00,+02:00,8",
        "time,utc_offset,A\n2020-06-30 20:30,-3.5,8",
        "time,utc_offset_seconds,A\n2020-07-01 02:00,7200,8",
        "time,zone,A\n2020-07-01 02:00,CEST,8",
        "time,tz,A\n2020-07-01 02:00,Europe/Berlin,8",
        "time,timezone,A\n2020-07-01 00:00Z,Europe/Berlin,8",
        "time (UTC+2),A\n2020-07-01 02:00,8",
        "time UTC+2,A\n2020-07-01 02:00,8",
        "time_jst,A\n2020-07-01 09:00,8",
        "# timezone: Asia/Tokyo\ntime,A\n2020-07-01 09:00,8",
        "#DEBUG: Time Zone -> America/Chicago\ntime,A\n2020-06-30 19:00,8",
        "All times are UTC-3.\ntime,A\n2020-06-30 21:00,8",
        "Times of the sites West and East\ntime,A\n2020-07-01 00:00,8",
        "Latitude,Longitude,Time Zone\n35,139,9\ntime,cloud\n2020-07-01 09:00,8",
    ] {
        let file = read_oktas(text).unwrap_or_else(|error| panic!("{error} in {text:?}"));
        assert_eq!(times(file.record()), ["2020-07-01T00:00"], "{text}");
    }
    refused(read_oktas("time,tz,A\n2020-07-01 02:00,IST,8"), &["line 2, column 2", "several"]);
}

#[test]
fn clocks_go_back_and_forward() {
    let berlin = |rows: &str| read_oktas(format!("time (Europe/Berlin),A\n{rows}"));
    let autumn = berlin("2020-10-25 02:00,8\n2020-10-25 02:00,0\n").unwrap();
    assert_eq!(times(autumn.record()), ["2020-10-25T00:00", "2020-10-25T01:00"]);
    refused(berlin("2020-03-29 02:30,8\n"), &["line 2", "skipped"]);
}

#[test]
fn no_unrelated_column_joins_a_named_date() {
    let text = "date,peak,station,cloud\n2020-01-01,13:40,A,8\n2020-01-01,02:10,B,0\n";
    let file = RecordReader::new(6).time_column("date").read(text.as_bytes()).unwrap();
    assert_eq!(times(file.record()), ["2020-01-01T00:00"]);
}

#[test]
fn sites_that_do_not_line_up_need_a_step() {
    refused(read_oktas(staggered(20)), &["do not line up", "`step(\"1h\")`"]);
    let rarer = (0..24)
        .flat_map(|hour| [format!("{hour:02}:00,A,0"), format!("{:02}:00,B,0", hour / 3 * 3)]);
    refused(read_oktas(reports(rarer)), &["`step(\"3h\")`"]);
    let file = RecordReader::new(6).step("1h").read(staggered(20).as_bytes()).unwrap();
    assert_eq!((file.record().sample_counts(), file.record().missing_values()), (&[12][..], 0));
    for step in ["0h", "1 month", "h", "-1h", "1.5h"] {
        refused(RecordReader::new(6).step(step).read(&b""[..]), &["`step`", "30min"]);
    }
}

#[test]
fn the_nearest_report_counts_and_then_the_cloudiest() {
    let rows =
        ["00:50,A,8", "01:05,A,0", "01:50,A,0", "02:10,A,8", "03:00,A,", "03:20,A,0", "03:30,A,8"];
    let stepped = |step| RecordReader::new(6).step(step).read(reports(rows).as_bytes()).unwrap();
    assert_eq!(skies(stepped("1h").record()), [".#.#"]);
    assert_eq!(times(stepped("6h").record()), ["2020-01-01T00:00", "2020-01-01T06:00"]);
    assert_eq!(skies(stepped("1d").record()), ["#"]);
    assert_eq!(times(stepped("30min").record())[2], "2020-01-01T03:30");
}

#[test]
fn an_excluded_site_adds_no_samples_and_drops_none() {
    for drop in [false, true] {
        let reader = RecordReader::new(6).exclude("B").drop_incomplete(drop);
        assert_eq!(reader.read(staggered(20).as_bytes()).unwrap().record().sample_counts(), [12]);
    }
}

#[test]
fn sites_that_cover_different_years_draw_a_warning() {
    let row = |n: u32| {
        format!("{}-{}-1,8,{}\n", 2018 + n / 12, 1 + n % 12, if n < 24 { "0" } else { "" })
    };
    let text = format!("time,A,B\n{}", (0..36).map(row).collect::<String>());
    assert_noted(read_oktas(&text).unwrap().notes(), true, "`min_reporting`");
    let reader = RecordReader::new(6).period(Period::All).drop_incomplete(true);
    let shared = reader.read(text.as_bytes()).unwrap();
    assert_eq!(shared.record().sample_counts(), [24]);
    assert!(!shared.notes().iter().any(|note| note.to_string().contains("`drop_incomplete`")));
}
