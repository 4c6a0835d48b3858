//! Which columns are sites, which variable is read, and what its values mean.

use site_diversity::io::{RecordFile, RecordReader};

use super::{assert_noted, read_oktas, refused, skies};

/// A row a day below `time` and these headings.
pub(super) fn daily(headings: &str, rows: &[&str]) -> String {
    let row = |(day, row)| format!("2020-01-{:02},{row}\n", day + 1);
    format!("time,{headings}\n{}", rows.iter().enumerate().map(row).collect::<String>())
}

#[track_caller]
fn assert_sites(file: &RecordFile, names: &[&str], expected: &[&str]) {
    assert_eq!(file.record().site_names(), names);
    assert_eq!(skies(file.record()), expected);
}

#[test]
fn total_cloud_cover_is_taken_among_variables() {
    for (other, cloud) in [
        ("temperature_2m (°C),relative_humidity_2m (%)", "cloud_cover (%)"),
        ("cloud_cover_low,cloud_cover_high", "cloudCover"),
        ("t2m,surface", "tcc"),
        ("T2M,WS10M", "CLOUD_AMT"),
        ("T,DD", "N"),
        ("Lufttemperatur,Feuchte", "Wolken"),
        ("température,humidité", "nuages"),
    ] {
        let file = read_oktas(daily(&format!("{other},{cloud}"), &["0,0,8", "0,0,1"])).unwrap();
        assert_sites(&file, &[cloud], &["#."]);
    }
}

#[test]
fn variables_without_plain_cloud_cover_are_listed() {
    for headings in ["temp,wind", "cloud_low,cloud_high", "tcc,cloud_cover"] {
        let (first, second) = headings.split_once(',').unwrap();
        let text = daily(headings, &["0,8"]);
        refused(read_oktas(&text), &[first, second, "`value_column`"]);
        let named = RecordReader::new(6).value_column(second).read(text.as_bytes());
        assert_sites(&named.unwrap(), &[second], &["#"]);
    }
    refused(read_oktas(daily("ta,pmer,nt", &["3,1013,8"])), &["\"pmer\"", "`value_column`"]);
}

#[test]
fn headings_may_pair_a_site_with_a_variable() {
    for form in ["S_V", "V_S", "S.V", "S V", "S (V)"] {
        let pairs = [("Oslo", "temp"), ("Oslo", "cloud"), ("Rome", "cloud"), ("Rome", "temp")];
        let headings = pairs.map(|(site, variable)| form.replace('S', site).replace('V', variable));
        let file = read_oktas(daily(&headings.join(","), &["0,8,1,9", "0,1,7,9"])).unwrap();
        assert_sites(&file, &["Oslo", "Rome"], &["#.", ".#"]);
    }
    let unknown = daily("Oslo_nt,Oslo_ta,Rome_nt,Rome_ta", &["8,0,1,0"]);
    assert_noted(read_oktas(&unknown).unwrap().notes(), true, "`value_column`");
    let named = RecordReader::new(6).value_column("nt").read(unknown.as_bytes());
    assert_sites(&named.unwrap(), &["Oslo", "Rome"], &["#", "."]);
}

#[test]
fn each_row_may_name_its_variable() {
    let text =
        "date,station,parameter,value\n20200101,A,temperature,0\n20200101,A,cloud_cover_total,8\n";
    assert_sites(&read_oktas(text).unwrap(), &["A"], &["#"]);
}

#[test]
fn leftovers_are_no_sites_and_namesakes_are() {
    let file = read_oktas(daily("A,surface,number,B_flag,B", &["8,0,0,0,1"])).unwrap();
    assert_sites(&file, &["A", "B"], &["#", "."]);
    assert_noted(file.notes(), true, "\"surface\", \"number\", \"B_flag\"");
    let file = read_oktas(daily("CLT,DAY,St Cloud", &["8,7,0", "0,0,8"])).unwrap();
    assert_sites(&file, &["CLT", "DAY", "St Cloud"], &["#.", "#.", ".#"]);
    assert_sites(&read_oktas(daily("DAY,A", &["1,8", "2,0"])).unwrap(), &["A"], &["#."]);
    for stray in ["temperature", "cloud_mean"] {
        let text = daily(&format!("Oslo,Rome,{stray}"), &["8,0,4"]);
        refused(read_oktas(text), &["column 4", "`ignore_column`"]);
    }
    let spotless = read_oktas(daily("A,zero", &["8,0"; 24])).unwrap();
    assert_noted(spotless.notes(), true, "never blocked: \"zero\"");
}

#[test]
fn a_measure_of_clear_sky_is_refused() {
    for text in [
        daily("clear_sky", &["1"]),
        daily("A_clear,B_clear", &["1,0"]),
        format!("Cloud-free share\n{}", daily("A,B", &["1,0"])),
    ] {
        refused(read_oktas(text), &["clear sky", "`blocked_from`"]);
    }
    assert!(read_oktas(format!("0 is clear sky, 8 cloud\n{}", daily("A,B", &["1,0"]))).is_ok());
}

#[test]
fn a_code_is_missing_or_refused_and_never_clear() {
    for code in ["-1", "-9", "-99", "-99.9", "999", "9999", "255", "1e20"] {
        let rows = [&format!("{code},0"), "8,0", "1,7"];
        let text = daily("A,B", &rows);
        refused(read_oktas(&text), &["line 2, column 2", "`missing("]);
        let named = RecordReader::new(6).missing(code).read(text.as_bytes());
        for file in [named, read_oktas(daily("A_cloud,B_cloud", &rows))] {
            assert_eq!(file.unwrap().record().missing_values(), 1, "{code}");
        }
    }
    refused(read_oktas(daily("A", &["99", "8"])), &["`missing(\"99\")`"]);
    assert!(RecordReader::new(50).read(daily("A", &["99", "8"]).as_bytes()).is_ok());
}

#[test]
fn sky_words_are_oktas_and_the_cloudiest_layer_counts() {
    let metar = "EDDF 010050Z 27005KT 9999 FEW010 SCT020CB 10/05 Q1020 TEMPO OVC005";
    for (headings, row, oktas) in [
        ("A,B", "CLR,M", 0),
        ("sky", "SKC NSC NCD CAVOK", 0),
        ("sky", "FEW020", 2),
        ("metar", metar, 4),
        ("skyc1,skyc2,skyc3,tmpf", "FEW,BKN,M,50", 7),
        ("skyc1,skyc2", "OVC,SCT", 8),
        ("skyc1,skyc2", "VV ,M", 8),
    ] {
        let text = daily(headings, &[row]);
        let sky =
            |from: f64| skies(RecordReader::new(from).read(text.as_bytes()).unwrap().record());
        assert_eq!(sky(oktas.into())[0], "#", "{row}");
        assert!(oktas == 8 || sky(f64::from(oktas) + 0.5)[0] == ".", "{row}");
    }
    refused(RecordReader::new(50).read(daily("sky", &["OVC"]).as_bytes()), &["in oktas"]);
}
