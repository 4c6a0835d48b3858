//! Which columns are periods.

use site_diversity::io::{ReadError, TableFile, TableReader};

use super::{assert_noted, refused};

const YEAR: &str = "jan,feb,mar,apr,may,jun,jul,aug,sep,oct,nov,dec";

/// Reads a table in which every column could pass for probabilities.
fn read_with(reader: &TableReader, headings: &str) -> Result<TableFile, ReadError> {
    let values = ",0.5".repeat(headings.split(',').count());
    reader.read(format!("site,{headings}\nA{values}\nB{values}\n").as_bytes())
}

fn read(headings: &str) -> Result<TableFile, ReadError> {
    read_with(&TableReader::new(), headings)
}

fn names(file: &TableFile) -> String {
    file.table().period_names().join(",")
}

#[test]
fn months_go_by_name_abbreviation_or_number() {
    for year in [
        YEAR,
        "January,FEBRUARY,March,april,May,June,July,August,Sept.,October,November,December",
        "Jan,Feb,Mär,Apr,Mai,Jun,Jul,Aug,Sep,Okt,Nov,Dez",
        "janv.,févr.,mars,avr.,mai,juin,juil.,août,sept.,oct.,nov.,déc.",
        "1,2,3,4,5,6,7,8,9,10,11,12",
        "01,02,03,04,05,06,07,08,09,10,11,12",
    ] {
        assert_eq!(read(year).unwrap().notes(), [], "{year}");
        for extra in ["annual", "Annual mean", "altitude (km)", "id", "country", "wind", "2020"] {
            for headings in [format!("{year},{extra}"), format!("{extra},{year}")] {
                match read(&headings) {
                    Ok(file) => {
                        assert_eq!(names(&file), year);
                        assert!(file.notes()[0].to_string().contains(extra), "{headings}");
                    }
                    Err(error) => panic!("{headings}: {error}"),
                }
            }
        }
    }
}

#[test]
fn other_series_are_periods_too() {
    for series in
        ["p1", "p1,p2,p3", "Q1,Q2", "winter,summer", "mean_jan,mean_feb", "2020-01,2020-02"]
    {
        assert_eq!(names(&read(series).unwrap()), series);
        let file = read(&format!("elevation,{series},mean")).unwrap();
        assert_eq!(names(&file), series);
        assert_noted(file.notes(), false, "\"elevation\", \"mean\"");
    }
}

#[test]
fn free_names_are_periods_with_a_note() {
    for headings in ["wet,dry", "outage", "annual", "day,night"] {
        let file = read(headings).unwrap();
        assert_eq!(names(&file), headings);
        assert_noted(file.notes(), false, "the periods are");
    }
    assert_noted(read("apr,feb,jan").unwrap().notes(), false, "in order");
}

#[test]
fn a_stranger_among_periods_has_to_be_settled() {
    refused(read(&YEAR.replace("feb", "febuary")), &["line 1, column 3", "febuary", "`periods"]);
    refused(read("p1,p2,wind"), &["wind", "`periods(\"p1..p2\")`"]);
    refused(read("jan,feb,winter,summer"), &["`periods"]);
    refused(read("mean,max"), &["`periods"]);
    refused(read("altitude"), &["`periods"]);
    refused(read("jan,feb,January"), &["column 4", "repeats"]);
    refused(read("p1,P1"), &["column 3", "repeats"]);
    refused(read("wet,,dry"), &["column 3", "no heading"]);
}

#[test]
fn an_empty_month_is_an_error_and_not_left_out() {
    refused(super::read("site,jan,feb\nA,0.1,\nB,0.2,\n"), &["line 2, column 3", "empty"]);
    refused(super::read("site,wet,dry\nA,0.1,\nB,0.2,\n"), &["line 2, column 3", "empty"]);
}

#[test]
fn the_option_chooses_and_orders() {
    let choose = |headings: &str, wanted: &[&str]| {
        read_with(&TableReader::new().periods(wanted.iter().copied()), headings)
    };
    let chosen = |headings, wanted| names(&choose(headings, wanted).unwrap());
    assert_eq!(chosen(YEAR, &["December", "JAN..mar"]), "dec,jan,feb,mar");
    assert_eq!(chosen(YEAR, &["6", "7"]), "jun,jul");
    assert_eq!(chosen("1,2,3", &["feb"]), "2");
    assert_eq!(chosen("jan,cost,feb,annual", &["jan..annual"]), "jan,feb,annual");
    assert_eq!(chosen("wet,dry", &["#3"]), "dry");
    refused(choose("wet,dry", &["dyr"]), &["`periods", "did you mean \"dry\""]);
    refused(choose(YEAR, &["mar..jan"]), &["`periods", "order"]);
    refused(choose(YEAR, &["jan", "jan"]), &["repeats"]);
    refused(choose("cost,jan", &["cost"]), &["`periods", "costs"]);
    let reader = TableReader::new().ignore_column("Wind");
    assert_eq!(names(&read_with(&reader, "p1,wind,p2").unwrap()), "p1,p2");
}
