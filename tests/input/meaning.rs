//! Which way values run, in what unit, and which columns are no sites.

use site_diversity::io::{RecordReader, TableReader, Values};

use super::variables::daily;
use super::{assert_noted, read, read_oktas, refused, skies, times};

#[test]
fn what_is_high_under_a_clear_sky_needs_clear_from() {
    for (above, headings, column) in [
        ("", "sunshine_duration,temp", Some("sunshine_duration")),
        ("", "SD_SO,temp", Some("SD_SO")),
        ("", "visibility (km),temp", Some("visibility")),
        ("", "is_clear,temp", Some("is_clear")),
        ("", "Teide_sun,Nemea_sun", None),
        ("Hours of sunshine\n", "A,B", None),
        ("Cloud mask (0 = cloudy, 3 = confident clear)\n", "A,B", None),
        ("# codes: cloudy=0; no cloud=3\n", "A,B", None),
    ] {
        let text = format!("{above}{}", daily(headings, &["3,3", "0,0"]));
        let read = |reader| {
            column.into_iter().fold(reader, RecordReader::value_column).read(text.as_bytes())
        };
        refused(read(RecordReader::new(2)), &["`blocked_from`", "`clear_from`"]);
        assert_eq!(skies(read(RecordReader::clear_from(3)).unwrap().record())[0], ".#", "{text}");
    }
    for text in [
        daily("Sunshine Coast,Sun Valley", &["8,0"]),
        daily("SUN", &["8"]),
        format!("0 = clear, 8 = overcast\n{}", daily("A,B", &["8,0"])),
    ] {
        assert_eq!(skies(read_oktas(text).unwrap().record())[0], "#");
    }
    let cloud = daily("cloud_cover", &["8"]);
    refused(RecordReader::clear_from(6).read(cloud.as_bytes()), &["`clear_from` blocks low"]);
}

#[test]
fn a_table_of_sunshine_is_no_table_of_outages() {
    for start in ["site,sun_01,sun_02", "site,sunp1,sunp2", "Sonnenscheindauer\nsite,jan,feb"] {
        let text = format!("{start}\nA,0.8,0.7\n");
        refused(read(&text), &["`values(Availability)`"]);
        let file = TableReader::new().values(Values::Availability).read(text.as_bytes()).unwrap();
        assert_eq!(file.table().outage(0, 0), "0.2".parse().ok());
    }
    assert!(read("site,sat,sun\nA,0.8,0.7\n").is_ok());
}

#[test]
fn levels_and_flags_are_no_sites() {
    for headings in ["TAUHGH,TAULOW,TAUTOT", "low_od,mid_od,high_od"] {
        refused(read_oktas(daily(headings, &["0,1,2"])), &["`value_column`"]);
    }
    refused(
        read_oktas(format!("latitude: 4\nlongitude: 5\n{}", daily("QV,TS", &["0,1"]))),
        &["`value_column`"],
    );
    let file = read_oktas(daily("Oslo,Q_Oslo,Oslo_err,Rome", &["8,0,0,1"])).unwrap();
    assert_eq!(file.record().site_names(), ["Oslo", "Rome"]);
    assert_eq!(skies(read_oktas(daily("mask,tcc", &["0,8"])).unwrap().record()), ["#"]);
    refused(read_oktas(daily("value,tcc", &["0,8"])), &["`value_column`"]);
}

#[test]
fn hours_of_sunshine_are_no_time_of_day() {
    let text = "station,date,hours,cloud\nA,2020-01-01,6,8\nA,2020-01-02,1,0\nA,2020-01-03,9,0\n";
    assert_eq!(times(read_oktas(text).unwrap().record())[0], "2020-01-01T00:00");
    let hourly = text.replace("01-02", "01-01");
    assert_eq!(times(read_oktas(hourly).unwrap().record())[0], "2020-01-01T01:00");
}

#[test]
fn a_change_of_unit_is_pointed_out() {
    let record = |value: &dyn Fn(u32, u32) -> f64| {
        let row = |at: u32| {
            format!("2020-01-{:02} {:02}:00,{}\n", 1 + at / 24, at % 24, value(at, at * 37 % 100))
        };
        format!("time,A\n{}", (0..240).map(row).collect::<String>())
    };
    let warns = |text: String| {
        let file = read_oktas(text).unwrap();
        file.notes().iter().any(|note| note.to_string().contains("one unit"))
    };
    let (fraction, oktas) =
        (|percent| f64::from(percent) / 100.0, |percent: u32| f64::from(percent / 12));
    assert!(warns(record(&|at, percent| if at < 200 {
        percent.into()
    } else {
        fraction(percent)
    })));
    assert!(warns(record(&|at, percent| if at < 60 { oktas(percent) } else { percent.into() })));
    assert!(warns(record(&|at, percent| if at < 60 { oktas(percent) } else { fraction(percent) })));
    assert!(!warns(record(&|_, percent| percent.into())));
    assert!(!warns(record(&|_, percent| oktas(percent))));
    // A quiet beacon with one fade, and a long clear spell.
    assert!(!warns(record(&|at, percent| if at < 230 { fraction(percent) } else { 12.5 })));
    assert!(!warns(record(&|at, percent| if at < 200 {
        f64::from(at % 2)
    } else {
        percent.into()
    })));

    refused(
        read_oktas(daily("A cloud (%),B cloud (oktas)", &["80,8"])),
        &["in oktas", "in percent"],
    );
    refused(read_oktas(daily("cloud,unit", &["80,%", "8,okta"])), &["line 3", "in oktas"]);
}

#[test]
fn a_month_of_fractions_shows_late_in_three_years_of_percent() {
    let notes = |fractions: std::ops::Range<i64>| {
        let value = |at| (at * 37 % 100) as f64 / if fractions.contains(&at) { 100.0 } else { 1.0 };
        let reader = RecordReader::new(50);
        let block = reader.judge(&["A"], (0..26_000).map(|at| (3600 * at, [value(at)])));
        reader.read_blocks([block.unwrap()]).unwrap().notes().to_vec()
    };
    assert_noted(&notes(20_000..20_720), true, "one unit");
    assert_eq!(notes(0..0), []);
}

#[test]
fn noise_may_pass_through_minus_one() {
    let named = daily("A attenuation (dB),B attenuation (dB)", &["-1,9", "9,-2"]);
    assert_eq!(skies(read_oktas(named).unwrap().record()), [".#", "#."]);
    let spread = daily("A,B", &["-1.0,9", "9,-0.6", "-1.4,0"]);
    assert_eq!(skies(read_oktas(spread).unwrap().record()), [".#.", "#.."]);
    refused(read_oktas(daily("A,B", &["-1.0,9", "-9,-0.6"])), &["-9 looks like a code"]);
}

#[test]
fn a_report_counts_only_the_cloud_that_was_observed() {
    for rest in
        ["FM0030 8000 BKN009", "14/08 Q1017 BLU 27010KT OVC005", "PROB40 OVC002", "M01/M03 OVC002"]
    {
        let text = daily("remark", &[&format!("XQAA 020000Z 21006KT 1/2SM FEW011 {rest}")]);
        let text = text.replace("time,", "time,station,").replace("01,XQAA", "01,A,XQAA");
        assert_eq!(skies(read_oktas(text).unwrap().record()), ["."], "{rest}");
    }
    let text = daily("metar", &["XQAA 020000Z CAVOK 14/08", "XQAA 030000Z FEW020 14/08"]);
    assert_noted(read_oktas(&text).unwrap().notes(), true, "5,000 feet");
    let strict = RecordReader::new(6).missing("CAVOK").read(text.as_bytes()).unwrap();
    assert_eq!(strict.record().dropped_samples(), 1);
}

#[test]
fn a_wide_record_with_a_slower_site_needs_a_step() {
    let row = |at: u32| {
        format!(
            "2020-01-01 {:02}:{}0,{},8\n",
            at / 6,
            at % 6,
            if at.is_multiple_of(6) { "0" } else { "" }
        )
    };
    let text = format!("time,A,B\n{}", (0..36).map(row).collect::<String>());
    refused(read_oktas(&text), &["`step(\"1h\")`"]);
    let sifted = RecordReader::new(6).min_reporting("100%").read(text.as_bytes()).unwrap();
    assert_eq!(sifted.record().sample_counts(), [6]);
}

#[test]
fn one_sentence_says_what_was_taken() {
    let file =
        read_oktas("time,temp,cloud (%)\n2020-01-01 06:00,1,8\n2020-01-01 09:00,1,0\n").unwrap();
    assert_eq!(
        file.summary(),
        "read \"cloud (%)\" in percent at 1 site, blocked from 6 up; the times are \
         taken for UTC, mostly 3h apart"
    );
}

#[test]
fn values_a_hair_below_the_threshold_draw_a_warning() {
    let text = daily("A", &["0.79999995", "0.79999995", "0.79999995", "0.9"]);
    let file = RecordReader::new(0.8).read(text.as_bytes()).unwrap();
    assert_eq!(skies(file.record()), ["...#"]);
    assert_noted(file.notes(), true, "float's noise");
}
