//! Encodings, line endings, delimiters and quotes.

use std::io::{self, Read};

use site_diversity::io::{Dialect, TableReader};

use super::{CLEAN, assert_clean, assert_noted, clean, read, refused};

fn utf16(text: &str, bytes: fn(u16) -> [u8; 2]) -> Vec<u8> {
    text.encode_utf16().flat_map(bytes).collect()
}

fn latin1(text: &str) -> Vec<u8> {
    text.chars().map(|symbol| symbol as u8).collect()
}

#[test]
fn a_clean_table_draws_no_notes() {
    assert_eq!(assert_clean(CLEAN).notes(), []);
}

#[test]
fn every_encoding_and_line_ending_gives_the_same_table() {
    for ending in ["\n", "\r\n", "\r", "\r\r\n"] {
        let whole = CLEAN.replace('\n', ending);
        for text in [whole.as_str(), whole.trim_end(), &format!("{whole}\u{1a}")] {
            for text in [text.to_owned(), format!("\u{feff}{text}")] {
                assert_clean(&text);
                assert_clean(utf16(&text, u16::to_le_bytes));
                assert_clean(utf16(&text, u16::to_be_bytes));
            }
            assert_noted(assert_clean(latin1(text)).notes(), false, "Windows-1252");
        }
    }
}

/// Gives one byte a call, and is interrupted between them.
struct Trickle<'a>(&'a [u8], bool);

impl Read for Trickle<'_> {
    fn read(&mut self, buffer: &mut [u8]) -> io::Result<usize> {
        self.1 = !self.1;
        if self.1 { Err(io::ErrorKind::Interrupted.into()) } else { self.0.read(&mut buffer[..1]) }
    }
}

#[test]
fn characters_and_line_endings_may_straddle_reads() {
    let text = format!("# {}\r\n{}", "🌧".repeat(100), CLEAN.replace('\n', "\r\n"));
    for (text, fault) in [(text.clone(), false), (text + "Roma,x,0\r\n", true)] {
        for bytes in [utf16(&format!("\u{feff}{text}"), u16::to_le_bytes), text.into_bytes()] {
            let result = TableReader::new().read(Trickle(&bytes, false));
            if fault {
                refused(result, &["line 6, column 2"]);
            } else {
                assert_eq!(*result.unwrap().table(), clean());
            }
        }
    }
}

#[test]
fn a_failing_source_is_no_short_table() {
    struct Broken;
    impl Read for Broken {
        fn read(&mut self, _: &mut [u8]) -> io::Result<usize> {
            Err(io::ErrorKind::ConnectionReset.into())
        }
    }
    let rows: String = (0..1000).map(|site| format!("S{site},0.5,0.5\n")).collect();
    let text = format!("{CLEAN}{rows}");
    let error = TableReader::new().read(text.as_bytes().chain(Broken)).unwrap_err();
    assert_eq!(error.io_error().map(io::Error::kind), Some(io::ErrorKind::ConnectionReset));
}

#[test]
fn damaged_and_mixed_encodings_are_refused() {
    refused(read([CLEAN.as_bytes(), b"K\xf6ln,0,0\n"].concat()), &["line 5", "`encoding"]);
    refused(read([&latin1(CLEAN), "Köln,0,0\n".as_bytes()].concat()), &["line 5", "line 3"]);
    let mut cut = utf16(&format!("\u{feff}{CLEAN}Roma,0,0.25"), u16::to_le_bytes);
    cut.pop();
    refused(read(cut), &["line 5", "UTF-16"]);
    refused(read(format!("{CLEAN}\0\0\0")), &["line 5", "NUL"]);
    refused(read(b"\x1f\x8b\x08\0"), &["cannot be unpacked"]);
    refused(read(b"\xd0\xcf\x11\xe0\xa1\xb1"), &[".xls"]);
    let reader = TableReader::new().dialect(Dialect::new().encoding("klingon"));
    refused(reader.read(CLEAN.as_bytes()), &["`encoding", "klingon"]);
}

#[test]
fn every_delimiter_gives_the_same_table() {
    for delimiter in [";", "\t", "|", ", ", " ; ", "  ", " ", "\t\t", "\u{a0},"] {
        let text = CLEAN.replace(',', delimiter);
        assert_clean(&text);
        assert_clean(text.replace("De Bilt", "De\u{a0}Bilt"));
        if !delimiter.contains(',') {
            assert_clean(text.replace('.', ","));
        }
    }
    assert_clean(format!("sep=:\n{}", CLEAN.replace(',', ":")));
    assert_clean("site,jan,feb\nDe Bilt,\"0,5\",\"0,25\"\nMünchen,\"0,125\",1\nOslo,0,\"0,75\"");
    let reader = TableReader::new().dialect(Dialect::new().delimiter('~'));
    assert_eq!(*reader.read(CLEAN.replace(',', "~").as_bytes()).unwrap().table(), clean());
}

#[test]
fn aligned_columns_keep_names_whole() {
    assert_clean("site    jan   feb\nDe Bilt 0.5   0.25\nMünchen 0.125 1\nOslo    0     0.75\n");
    assert_clean(
        "   site   jan  feb\nDe Bilt 0.500 0.25\nMünchen 0.125 1.00\n   Oslo 0.000 0.75\n",
    );
    assert_clean(
        "          jan  feb\nDe Bilt 0.500 0.25\nMünchen 0.125 1.00\nOslo    0.000 0.75\n",
    );
    assert_clean("site jan feb\n\"De Bilt\" 0.5 0.25\nMünchen 0.125 1\nOslo 0 0.75\n");
    assert_clean(
        "site     jan    feb\n-------  -----  ----\nDe Bilt  0.5    0.25\nMünchen  0.125  1\nOslo     0      0.75",
    );
    let numbered = read("site    jan feb\nSite 1  0.1 0.2\nSite 10 0.3 0.4\n").unwrap();
    assert_eq!(numbered.table().site_names(), ["Site 1", "Site 10"]);
}

#[test]
fn aligned_columns_do_not_borrow_from_the_name() {
    refused(read("site\tjan\tfeb\nDish 1\t0.2\nMast 0\t0.1\n"), &["line 2, column 3"]);
    refused(
        read("site    jan  feb\nSite 2  0.1  0.2\nSite 1       0.3\n"),
        &["line 3, column 2", "empty"],
    );
    refused(read("site jan feb\nA 0.1 0.2\nB 0.1 0.2 0.3\nC 0.1 0.2\n"), &["line 3", "quotes"]);
}

#[test]
fn quotes_hold_delimiters_quotes_and_line_breaks() {
    let text = "\"site\", \"p1\"\n \"Nemea, GR\" ,0.1\n\"a \"\"b\"\"\",0.2\n\"two\nlines\",0.3\n\
        \"Big\" Dish,0.4\n12\" dish,0.5\n";
    let names = ["Nemea, GR", "a \"b\"", "two\nlines", "\"Big\" Dish", "12\" dish"];
    assert_eq!(read(text).unwrap().table().site_names(), names);
}

#[test]
fn stray_quotes_swallow_no_rows() {
    refused(read("site,p1\nA,0.1\n\"B,0.2\nC,0.3\n"), &["line 3, column 1", "quote"]);
    refused(read("site,p1\nA,0.1\n\"B,0.2\nC\",0.3\n"), &["line 3, column 1", "quote"]);
    refused(read("site,p1\nA,0.1\n\"B,0.2\n\"C\",0.3\n"), &["line 3, column 1", "quote"]);
}

#[test]
fn ragged_rows_are_refused() {
    refused(read(format!("{CLEAN}Roma,0.5\n")), &["line 5, column 3", "2 cells"]);
    refused(read(format!("{CLEAN}Roma,0.5,0.5,0.5\n")), &["line 5, column 4"]);
    refused(read("site,jan,feb\nA,0,5,0,25\nB,0,1,0,2\n"), &["line 2", "comma"]);
    refused(read("site,p1\nA,0,1\nB,0,1\n"), &["line 2", "comma"]);
    refused(read(format!("{CLEAN}Source: ECA\n")), &["line 5", "comment"]);
}

#[test]
fn files_without_data_are_refused() {
    refused(read(""), &["empty"]);
    refused(read("\n \n# nothing\n"), &["empty"]);
    refused(read("site,jan,feb\n"), &["line 1", "no rows"]);
    refused(read("site\nA\nB\n"), &["line 1", "two or more columns"]);
}
