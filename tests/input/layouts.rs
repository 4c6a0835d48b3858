//! What stands around a table, which way it runs, and what its cells hold.

use site_diversity::io::{Dialect, SitesIn, TableReader, Values};

use super::{CLEAN, assert_clean, assert_noted, clean, read, refused};

#[test]
fn titles_and_comments_above_the_header_are_skipped() {
    for title in [
        "Cloud outage",
        "Cloud outage,,\n,,",
        "Outage, by site, 2020",
        "Monthly outage of the candidate sites; draft",
        "\"Unclosed title",
        "Source,ECA\nThreshold,6\nCreated,2024-01-31\n",
        "Name,Outage study",
        ",Outage,",
        "Site,Outage,Outage",
    ] {
        assert_noted(assert_clean(format!("{title}\n{CLEAN}")).notes(), false, "for the header");
    }
}

#[test]
fn comments_and_blanks_are_skipped_anywhere() {
    assert_clean(format!("# made by a script, version 1.5\n#\n{CLEAN}# end\n"));
    assert_clean(format!("# {CLEAN}"));
    assert_clean(CLEAN.replace('\n', ",,\n\n , ,\n"));
    assert_clean(CLEAN.lines().map(|line| format!(",,{line}\n")).collect::<String>());
    assert_clean(CLEAN.replace(',', ",,"));
    assert_clean(CLEAN.replace(' ', "\u{a0}"));
    assert_clean(CLEAN.replacen('\n', "\n,-,-\n", 1));
    assert_clean(CLEAN.replacen('\n', "\n,(fraction),(fraction)\n", 1));
}

#[test]
fn a_row_behind_a_hash_is_not_dropped_in_silence() {
    refused(read(format!("{CLEAN}#Roma,0.5,0.5\n")), &["line 5", "comment", "quotes"]);
    let file = read("site,p1\n#1 Teide,0.5\n\"#b\",0.5\n").unwrap();
    assert_eq!(file.table().site_names(), ["#1 Teide", "#b"]);
}

#[test]
fn the_first_site_is_never_taken_for_the_header() {
    refused(read("A,0.5,0.25\nB,0.1,0.2\n"), &["line 1", "no header"]);
    refused(read("A,0,1\nB,1,0\n"), &["line 1", "no header"]);
    refused(read("A,45,50\nB,10,20\n"), &["line 1", "no header"]);
    refused(read("Ort,p1\nA,n/a\nB,0.1\n"), &["line 2, column 2"]);
    refused(read("site,wet,dry\nA,O.1,O.2\nB,0.1,0.2\n"), &["line 2, column 2"]);
}

#[test]
fn the_header_line_can_be_named() {
    let text = format!("lat,lon,height\n47.5,7.6,316\n\n{CLEAN}");
    let reader = |line| TableReader::new().dialect(Dialect::new().header_line(line));
    assert!(read(&text).is_err());
    assert_eq!(*reader(4).read(text.as_bytes()).unwrap().table(), clean());
    refused(reader(3).read(text.as_bytes()), &["`header_line", "line 3"]);
}

#[test]
fn the_names_are_found_beside_an_index() {
    for corner in ["", "id", "#"] {
        let rows = CLEAN.lines().enumerate().map(|(index, line)| match index {
            0 => format!("{corner},{line}\n"),
            _ => format!("{index},{line}\n"),
        });
        assert_clean(rows.collect::<String>());
    }
    assert_clean(CLEAN.replace("site,", ","));
    assert_clean(CLEAN.replace("site,", ""));
    assert_clean("jan,feb,Station\n0.5,0.25,De Bilt\n0.125,1,München\n0,0.75,Oslo\n");
    refused(read("jan,feb\n0.5,0.25\n0.1,0.2\n"), &["line 2, column 1", "names"]);
}

#[test]
fn names_are_present_and_distinct() {
    refused(read(format!("{CLEAN}Oslo,0,0\n")), &["line 5, column 1", "Oslo", "line 4"]);
    refused(read(format!("{CLEAN},0,0\n")), &["line 5, column 1", "no name"]);
}

#[test]
fn a_closing_mean_is_no_site() {
    let file = assert_clean(format!("{CLEAN}Mean,0.2,0.6\nMax,0.5,1\nTotal:,0.625,2\n"));
    assert_noted(file.notes(), true, "\"Mean\", \"Max\", \"Total:\"");
    assert_eq!(
        read("site,p1\nMax,0.5\n'Mean,0.1\n").unwrap().table().site_names(),
        ["Max", "Mean"]
    );
}

#[test]
fn sites_may_stand_in_columns() {
    for corner in ["month", "", "site"] {
        let text = format!("{corner},De Bilt,München,Oslo\njan,0.5,0.125,0\nfeb,0.25,1,0.75\n");
        let reader = TableReader::new().sites_in(SitesIn::Columns);
        assert_eq!(*reader.read(text.as_bytes()).unwrap().table(), clean());
        if corner == "site" {
            refused(read(text), &["`sites_in"]);
        } else {
            assert_noted(assert_clean(text).notes(), false, "one column a site");
        }
    }
    let text = "site,A,B\ncost,2,3\nLatitude,1,2\nLongitude,3,4\np1,0.1,0.2\np2,0.3,0.4\n";
    let file = read(text).unwrap();
    let rows = read("site,cost,lat,lon,p1,p2\nA,2,1,3,0.1,0.3\nB,3,2,4,0.2,0.4\n").unwrap();
    assert_eq!((file.table(), file.positions()), (rows.table(), rows.positions()));
    refused(read("month,A,B\njan,0.1,0.2\nfeb,0.3,\n"), &["line 3, column 3 (\"B\")", "empty"]);
}

#[test]
fn numbered_rows_are_sites_or_periods_by_the_header() {
    let sites = |text: &str| read(text).unwrap().table().site_names().to_vec();
    assert_eq!(sites("month,72202,72203\n1,0.1,0.2\n2,0.3,0.4\n"), ["72202", "72203"]);
    assert_eq!(sites("site,p1,p2\n1,0.1,0.2\n2,0.3,0.4\n"), ["1", "2"]);
    assert_eq!(sites("site,p1,p2\nMay,0.1,0.2\nJan,0.3,0.4\n"), ["May", "Jan"]);
    refused(read("site,Basel,Roma\np1,0.1,0.2\np2,0.3,0.4\n"), &["`sites_in"]);
}

#[test]
fn a_mask_by_date_is_no_table() {
    refused(read("date,A,B\n2000-01-01,0,1\n2000-01-02,1,1\n"), &["`RecordReader`"]);
    refused(read("date,1001,1002\n2000-01-01,0,1\n2000-01-02,1,1\n"), &["`RecordReader`"]);
}

#[test]
fn percentages_and_availabilities_convert_in_decimal() {
    assert_clean("site;jan;feb\nDe Bilt;50%;25 %\nMünchen;12,5%;100%\nOslo;0;7.5e1%\n");
    let bare = "site,jan,feb\nDe Bilt,50,25\nMünchen,12.5,100%\nOslo,0,75\n";
    refused(read(bare), &["line 2, column 2", "`percent"]);
    assert_eq!(*TableReader::new().percent(true).read(bare.as_bytes()).unwrap().table(), clean());

    let reader = TableReader::new().values(Values::Availability);
    let file = reader.read("site,p1,p2\nA,0.9,99.999999999999999999%\n".as_bytes()).unwrap();
    assert_eq!(file.table().outage(0, 0), Some("0.1".parse().unwrap()));
    assert_eq!(file.table().outage(0, 1), Some("1e-20".parse().unwrap()));
}

#[test]
fn small_percentages_are_not_taken_for_fractions_in_silence() {
    refused(read("site,jan (%),feb (%)\nA,0.5,0.2\n"), &["line 2, column 2", "`percent"]);
    refused(read("site,jan,feb\n,%,%\nA,0.5,0.2\n"), &["line 3, column 2", "`percent"]);
    assert_noted(read("site,jan,feb\nA,5%,0.2\n").unwrap().notes(), true, "`percent");
    refused(read(format!("Clear-sky probability\n{CLEAN}")), &["clear sky", "`values"]);
}

#[test]
fn a_bad_cell_is_named() {
    for (cell, cause) in [
        ("", "empty"),
        ("NaN", "finite"),
        ("NA", "not a decimal"),
        ("-0.1", "negative"),
        ("−0.1", "negative"),
        ("101", "between 0 and 1"),
        ("120%", "between 0 and 1"),
        ("0.1.2", "not a decimal"),
        ("#DIV/0!", "not a decimal"),
    ] {
        let error = read(format!("{CLEAN}Roma,0.5,{cell}\n")).unwrap_err();
        assert_eq!((error.line(), error.column()), (Some(5), Some(3)), "{error}");
        assert!(error.cause().contains(cause), "{error}");
    }
}

#[test]
fn positions_come_in_several_notations() {
    let text = "site;Latitude (deg);LONGITUDE;p1\nA;28,25;-16.5;0\nB;28.25° N;16°30'W;0\n\
        C;N28.25;343.5;0\nD;;;0\n";
    let file = read(text).unwrap();
    let found: Vec<_> =
        file.positions().iter().map(|at| at.map(|at| (at.lat(), at.lon()))).collect();
    assert_eq!(found, [Some((28.25, -16.5)), Some((28.25, -16.5)), Some((28.25, -16.5)), None]);
    assert_noted(file.notes(), true, "\"D\"");
    refused(read("site,lat,lon,p1\nA,120,30,0\n"), &["line 2, column 2", "latitude"]);
    refused(read("site,lat,lon,p1\nA,20,,0\n"), &["line 2, column 3", "empty"]);
    refused(read("site,lat,latitude,p1\nA,20,20,0\n"), &["line 1, column 3"]);
}

#[test]
fn any_column_can_group_the_sites() {
    let text = "block,site,country,wet,dry\n1,Teide,ES,0.2,0.1\n2,Nemea,,0.5,0.3\n,Total,,1,1\n";
    let file = TableReader::new().group_column("block").read(text.as_bytes()).unwrap();
    assert_eq!(file.table().period_names(), ["wet", "dry"]);
    assert_eq!(file.table().site_names(), ["Teide", "Nemea"]);
    assert_eq!(file.column("block").unwrap(), ["1", "2"]);
    assert_eq!(file.column("COUNTRY").unwrap(), ["ES", ""]);
    refused(file.column("contry"), &["no heading \"contry\"", "did you mean \"country\""]);

    let by = |column| TableReader::new().group_column(column);
    refused(by("jan").read(CLEAN.as_bytes()), &["column 2", "like a period", "`periods`"]);
    refused(by("wet").read(&b"site,wet,dry\nA,0.2,0.1\n"[..]), &["like a period"]);
    assert!(by("jan").periods(["feb"]).read(CLEAN.as_bytes()).is_ok());

    let list = "site,zone\nTeide,1\nOslo,3\nNemea,2\n";
    let list = TableReader::new().group_column("zone").read_sites(list.as_bytes()).unwrap();
    assert_eq!(list.column("zone", &["nemea".into(), "Teide".into()]).unwrap(), ["2", "1"]);
    refused(list.column("owner", &[]), &["the headings are \"site\", \"zone\""]);
}

#[test]
fn a_table_may_have_a_row_for_each_site_and_month() {
    let long = "month,site,outage\njan,De Bilt,0.5\njan,München,0.125\njan,Oslo,0\n\
        feb,Oslo,0.75\nfeb,München,1\nfeb,De Bilt,0.25\n";
    assert_clean(long);
    assert_clean(format!("{long}jan,Oslo,0\n"));
    refused(read(format!("{long}jan,Oslo,0.1\n")), &["line 8", "line 4", "\"Oslo\""]);
    refused(read(long.replace("feb,Oslo,0.75\n", "")), &["\"Oslo\" has no row", "\"feb\""]);
    refused(read(long.replace("outage", "p_clear")), &["clear sky", "`values(Availability)`"]);
}

#[test]
fn what_is_no_outage_is_refused_for_the_right_cause() {
    for heading in ["clear_sky", "availability", "sunshine"] {
        let text = format!("site,{heading}_jan,{heading}_feb\nA,0.9,0.8\n");
        refused(read(text), &["`values(Availability)`"]);
    }
    refused(read("site,jan,feb\nA,5.5,0.9\n"), &["oktas", "`RecordReader`"]);
    refused(read("Mean cover in oktas\nsite,jan,feb\nA,0.5,0.9\n"), &["oktas"]);
}
