//! `.xlsx` workbooks, built here from their XML.

use std::io::{Cursor, Write};

use site_diversity::io::{Dialect, TableReader};
use zip::write::SimpleFileOptions;

use super::{assert_clean, assert_noted, clean, read, read_oktas, records, refused};

/// Style 1 shows a percentage, and style 2 a date and time.
const STYLES: &str = r#"<styleSheet><cellXfs><xf numFmtId="0"/><xf numFmtId="9"/><xf numFmtId="22"/></cellXfs></styleSheet>"#;

const RELATION: &str = "http://schemas.openxmlformats.org/officeDocument/2006/relationships";

/// The XML of rows of cells. A number may end in `%` or `@` to get style 1 or 2.
fn rows(text: &str) -> String {
    let row = |(row, line): (usize, &str)| {
        let cell = |(column, text): (usize, &str)| {
            let place = format!("{}{}", char::from(b'A' + column as u8), row + 1);
            let number = text.trim_end_matches(['%', '@']);
            let style = usize::from(text.ends_with('%')) + 2 * usize::from(text.ends_with('@'));
            match text {
                "" => String::new(),
                "#N/A" | "#REF!" => format!(r#"<c r="{place}" t="e"><v>{text}</v></c>"#),
                _ if number.parse::<f64>().is_ok() => {
                    format!(r#"<c r="{place}" s="{style}"><v>{number}</v></c>"#)
                }
                _ => format!(r#"<c r="{place}" t="inlineStr"><is><t>{text}</t></is></c>"#),
            }
        };
        let cells: String = line.split(',').enumerate().map(cell).collect();
        format!(r#"<row r="{}">{cells}</row>"#, row + 1)
    };
    text.lines().enumerate().map(row).collect()
}

/// A workbook of sheets with these names and rows. One named `hidden` is hidden.
fn workbook_with(styles: &str, sheets: &[(&str, String)]) -> Vec<u8> {
    workbook_ending("", styles, sheets)
}

/// `end` follows the list of sheets.
fn workbook_ending(end: &str, styles: &str, sheets: &[(&str, String)]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    let mut add = |name: &str, content: &str| {
        zip.start_file(name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content.as_bytes()).unwrap();
    };
    let relation = |id: &str, kind: &str, target: &str| {
        format!(r#"<Relationship Id="{id}" Type="{RELATION}/{kind}" Target="{target}"/>"#)
    };
    let (mut listed, mut relations) = (String::new(), String::new());
    for (id, (name, rows)) in sheets.iter().enumerate() {
        let state = if *name == "hidden" { "hidden" } else { "visible" };
        listed += &format!(r#"<sheet name="{name}" sheetId="{id}" state="{state}" r:id="r{id}"/>"#);
        let path = format!("worksheets/sheet{id}.xml");
        relations += &relation(&format!("r{id}"), "worksheet", &path);
        add(
            &format!("xl/{path}"),
            &format!("<worksheet><sheetData>{rows}</sheetData></worksheet>"),
        );
    }
    let main = relation("r0", "officeDocument", "xl/workbook.xml");
    add("_rels/.rels", &format!("<Relationships>{main}</Relationships>"));
    add("xl/_rels/workbook.xml.rels", &format!("<Relationships>{relations}</Relationships>"));
    add(
        "xl/workbook.xml",
        &format!(r#"<workbook xmlns:r="{RELATION}"><sheets>{listed}</sheets>{end}</workbook>"#),
    );
    add("xl/styles.xml", styles);
    zip.finish().unwrap().into_inner()
}

fn workbook(text: &str) -> Vec<u8> {
    workbook_with(STYLES, &[("data", rows(text))])
}

#[test]
fn a_sheet_reads_as_its_text_would() {
    assert_clean(workbook(super::CLEAN));
    let offset: String = super::CLEAN.lines().map(|line| format!(",,{line}\n")).collect();
    assert_clean(workbook(&format!("Cloud outage\n\n{offset}")));
    let file = read(workbook("site,p1\nA,0.10000000000000001\n")).unwrap();
    assert_eq!(file.table().outage(0, 0), Some("0.1".parse().unwrap()));
}

#[test]
fn errors_name_the_row_and_column_of_the_sheet() {
    refused(read(workbook("\n,site,jan,feb\n\n,A,0.1,\n")), &["line 4, column 4", "empty"]);
    refused(read(workbook("site,jan\nA,0.1\nB,#REF!\n")), &["line 3, column 2", "#REF!"]);
}

#[test]
fn a_percent_format_is_not_applied_twice() {
    let bytes = workbook("site,jan,feb\nDe Bilt,0.5%,0.25%\nMünchen,0.125%,1%\nOslo,0%,0.75%\n");
    assert_eq!(*TableReader::new().percent(true).read(&bytes[..]).unwrap().table(), clean());
    assert_clean(bytes);
}

#[test]
fn a_stored_cost_is_never_in_doubt() {
    let file = read(workbook("site,cost,p1\nA,1.234,1\n")).unwrap();
    assert_eq!(file.table().problem(0).unwrap().cost(&[0]).unwrap().to_f64(), 1.234);
}

#[test]
fn stored_times_are_rounded_to_the_second() {
    for midnight in ["43831", "43830.999999", "43830.9999999999"] {
        let text =
            format!("time,De Bilt,Oslo\n43830.75@,8,2\n{midnight}@,#N/A,6\n43831.2499999@,5,0");
        assert_eq!(*read_oktas(workbook(&text)).unwrap().record(), records::wide());
    }
    let apart = "date,time,De Bilt,Oslo\n43830@,0.75@,8,2\n43831@,0@,,6\n43831@,0.25@,5,0";
    assert_eq!(*read_oktas(workbook(apart)).unwrap().record(), records::wide());
    let short = read_oktas(workbook("date,A,B\n43830@,8\n")).unwrap();
    assert_eq!(short.record().missing_values(), 1);
}

#[test]
fn the_sheet_is_the_only_one_with_data_or_is_named() {
    let (data, other) = (rows(super::CLEAN), rows("site,p1\nX,0.5\n"));
    let sheets =
        [("cover", rows("Draft\nby us")), ("hidden", other.clone()), ("data", data.clone())];
    assert_noted(assert_clean(workbook_with(STYLES, &sheets)).notes(), false, "\"data\"");

    let two = workbook_with(STYLES, &[("2019", other), ("Latest", data)]);
    let named = |name| TableReader::new().dialect(Dialect::new().sheet(name));
    refused(read(&two), &["\"2019\", \"Latest\"", "`sheet"]);
    assert_eq!(*named("latest").read(&two[..]).unwrap().table(), clean());
    refused(named("2020").read(&two[..]), &["`sheet", "\"Latest\""]);
    refused(named("2020").read(super::CLEAN.as_bytes()), &["`sheet", "text"]);
}

#[test]
fn huge_and_damaged_workbooks_are_refused() {
    let lone =
        |place: &str| rows(super::CLEAN) + &format!(r#"<row><c r="{place}"><v>1</v></c></row>"#);
    let sheet = |rows| workbook_with(STYLES, &[("data", rows)]);
    refused(read(sheet(lone("XFD1048576"))), &["line 1048576, column 16384"]);
    refused(read(sheet(lone("A99999999"))), &["workbook"]);
    refused(read(sheet(lone("A2"))), &["out of order"]);
    let styles = STYLES.replace("<cellXfs>", &format!("<cellXfs>{}", "<xf/>".repeat(2 << 20)));
    refused(read(workbook_with(&styles, &[])), &["styles", "limit"]);
    let whole = workbook(super::CLEAN);
    refused(read(&whole[..whole.len() / 2]), &["not a readable .xlsx"]);
}

#[test]
fn a_stored_float_means_its_fifteen_digits() {
    let file = read(workbook("site,p1\nA,0.050000000000000044\n")).unwrap();
    assert_eq!(file.table().outage(0, 0), Some("0.05".parse().unwrap()));
}

#[test]
fn a_formula_that_was_never_calculated_is_refused() {
    let with = |cell: &str| {
        let sheet = rows("site,p1\nA,0.5\nB,7\n").replace("<v>7</v>", cell);
        read(workbook_with(STYLES, &[("data", sheet)]))
    };
    refused(with("<f>1-B2</f><v/>"), &["line 3, column 2", "never calculated"]);
    assert_eq!(with("<f>B2-0.5</f><v>0</v>").unwrap().table().outage(1, 0), Some(0.into()));

    // This is how XlsxWriter marks its zeros as no results.
    let sheet = rows("site,p1\nA,0.5\nB,0\n").replace("<v>0</v>", "<f>1-B2</f><v>0</v>");
    let asking = workbook_ending(r#"<calcPr fullCalcOnLoad="1"/>"#, STYLES, &[("data", sheet)]);
    refused(read(asking), &["line 3, column 2", "never calculated"]);
}

#[test]
fn percent_formats_have_to_agree_and_padding_is_none() {
    let percent = |bytes: Vec<u8>| TableReader::new().percent(true).read(&bytes[..]);
    refused(percent(workbook("site,p1\nA,0.5%\nB,0.25\n")), &["line 3, column 2", "one format"]);
    let padding = r#"<numFmts><numFmt numFmtId="164" formatCode="0.00_%"/></numFmts><cellXfs>"#;
    let styles = STYLES.replace("\"9\"", "\"164\"").replace("<cellXfs>", padding);
    let file = percent(workbook_with(&styles, &[("data", rows("site,p1\nA,0.5%\n"))])).unwrap();
    assert_eq!(file.table().outage(0, 0), Some("0.005".parse().unwrap()));
}

#[test]
fn the_end_of_a_day_is_the_next_midnight() {
    for end in ["1", "0.99999999999"] {
        let text =
            format!("date,time,De Bilt,Oslo\n43830@,0.75@,8,2\n43830@,{end}@,,6\n43831@,0.25@,5,0");
        assert_eq!(*read_oktas(workbook(&text)).unwrap().record(), records::wide());
    }
}
