//! Several files, folders, gzip and ZIP.

use std::fs;
use std::io::{Cursor, Write};

use flate2::{Compression, write::GzEncoder};
use site_diversity::io::{RecordReader, read_mps};
use site_diversity::limits::{FREELY_UNPACKED_BYTES, MAX_FILES, MAX_NESTING, MAX_UNPACKING_RATIO};
use tempfile::TempDir;
use zip::write::SimpleFileOptions;

use super::{CLEAN, assert_clean, assert_noted, read, read_oktas, refused, skies};

const FIRST: &str = "time,cloud\n20200101,8\n20200102,0\n";
const SECOND: &str = "time,cloud\n20200102,0\n20200103,7\n";

pub(crate) fn gzip(bytes: impl AsRef<[u8]>) -> Vec<u8> {
    let mut encoder = GzEncoder::new(Vec::new(), Compression::default());
    encoder.write_all(bytes.as_ref()).unwrap();
    encoder.finish().unwrap()
}

pub(crate) fn zip(members: &[(&str, &[u8])]) -> Vec<u8> {
    let mut zip = zip::ZipWriter::new(Cursor::new(Vec::new()));
    for (name, content) in members {
        zip.start_file(*name, SimpleFileOptions::default()).unwrap();
        zip.write_all(content).unwrap();
    }
    zip.finish().unwrap().into_inner()
}

pub(crate) fn folder(files: &[(&str, impl AsRef<[u8]>)]) -> TempDir {
    let folder = tempfile::tempdir().unwrap();
    for (name, content) in files {
        let path = folder.path().join(name);
        fs::create_dir_all(path.parent().unwrap()).unwrap();
        fs::write(path, content).unwrap();
    }
    folder
}

#[test]
fn files_join_by_site_and_time_however_they_are_packed() {
    let named = "date;station;okta\n01.01.2020;Oslo;0\n02.01.2020;Oslo;6\n03.01.2020;Oslo;0\n";
    let folder = folder(&[
        ("2019/St. John.csv", FIRST.into()),
        ("2020/St. John.txt.gz", gzip(SECOND)),
        ("north.zip", zip(&[("../produkt.txt", named.as_bytes()), ("Metadaten_Geo.txt", b"?")])),
        ("README.md", b"?".to_vec()),
        (".DS_Store", vec![0]),
    ]);
    let file = RecordReader::new(6).read_files([&folder]).unwrap();
    assert_eq!(file.record().site_names(), ["St. John", "Oslo"]);
    assert_eq!(skies(file.record()), ["#.#", ".#."]);
    assert_noted(file.notes(), false, "\"README.md\", \"Metadaten_Geo.txt\"");
    assert_eq!(fs::read_dir(&folder).unwrap().count(), 5, "no member is written");
}

#[test]
fn a_conflict_names_both_files() {
    let folder = folder(&[("a/Oslo.csv", FIRST), ("b/Oslo.csv", &SECOND.replace(",0", ",1"))]);
    let error = RecordReader::new(6).read_files([&folder]).unwrap_err();
    assert!(error.file().unwrap().ends_with("Oslo.csv") && error.line() == Some(2), "{error}");
    refused(Err::<(), _>(error), &["2020-01-02", "\"Oslo\"", "line 3 of"]);
}

#[test]
fn an_error_names_its_file_or_member() {
    let folder = folder(&[("all.zip", zip(&[("in/Oslo.csv", b"time,cloud\n20200101,x\n")]))]);
    let read = |name| RecordReader::new(6).read_files([folder.path().join(name)]);
    refused(read("all.zip"), &["all.zip/in/Oslo.csv: line 2, column 2"]);
    assert!(read("absent.csv").unwrap_err().io_error().is_some());
    refused(RecordReader::new(6).read_files([tempfile::tempdir().unwrap()]), &["no file"]);
}

#[test]
fn files_of_another_variable_or_unit_are_pointed_out() {
    let rain = folder(&[("a.csv", FIRST), ("b.csv", &FIRST.replace("cloud", "rain"))]);
    refused(RecordReader::new(6).read_files([rain]), &["\"rain\"", "\"cloud\""]);
    let up_to = |top: u32| {
        let rows: String =
            (1..=30).map(|day| format!("202001{day:02},{}\n", day % 2 * top)).collect();
        format!("time,cloud\n{rows}")
    };
    let units = folder(&[("a.csv", up_to(8)), ("b.csv", up_to(100))]);
    assert_noted(RecordReader::new(6).read_files([units]).unwrap().notes(), true, "one unit");
}

#[test]
fn tables_and_models_are_unpacked_too() {
    assert_clean(gzip(CLEAN));
    assert_clean(zip(&[("table.csv", CLEAN.as_bytes()), ("readme.txt", b"?")]));
    refused(read(zip(&[("a.csv", b""), ("b.csv", b"")])), &["several files", "\"b.csv\""]);
    let model =
        "NAME\nROWS\n N c\n G r\nCOLUMNS\n x c 1 r 1\nRHS\n b r 1\nBOUNDS\n BV b x\nENDATA\n";
    for packed in [gzip(model), zip(&[("m.mps", model.as_bytes())])] {
        assert_eq!(read_mps(&packed[..]).unwrap(), read_mps(model.as_bytes()).unwrap());
    }
}

#[test]
fn a_damaged_archive_is_never_misread() {
    let expected = read_oktas(FIRST).unwrap();
    for whole in [gzip(FIRST), zip(&[("cloud.csv", FIRST.as_bytes())])] {
        for at in 0..whole.len() {
            assert!(read_oktas(&whole[..at]).is_err(), "cut at {at}");
            let mut changed = whole.clone();
            changed[at] ^= 4;
            if let Ok(file) = read_oktas(changed) {
                assert_eq!(skies(file.record()), skies(expected.record()), "changed at {at}");
            }
        }
    }
}

#[test]
fn archives_past_the_limits_are_refused() {
    let comments = gzip(format!("#{}\n", "-".repeat(1 << 20)));
    let swollen = [gzip(FIRST), comments.repeat(1 + (FREELY_UNPACKED_BYTES >> 20) as usize)];
    let ratio = format!("{MAX_UNPACKING_RATIO} times its size");
    refused(read_oktas(zip(&[("a.gz", &swollen.concat())])), &[&ratio]);

    let mut boastful = zip(&[("a.csv", FIRST.as_bytes())]);
    let entry = boastful.windows(4).position(|bytes| bytes == b"PK\x01\x02").unwrap();
    boastful[entry + 27] = 0x7f;
    refused(read_oktas(boastful), &[&ratio]);

    let nested = |depth| (0..depth).fold(FIRST.into(), |inner: Vec<u8>, _| zip(&[("a", &inner)]));
    assert_eq!(skies(read_oktas(nested(MAX_NESTING)).unwrap().record()), ["#."]);
    refused(read_oktas(nested(MAX_NESTING + 1)), &["within each other"]);

    let count = [0, 0, 0, u64::MAX].map(u64::to_le_bytes).concat();
    let crowded = [&b"PK\x03\x04PK\x06\x06\x2c\0\0\0"[..], &count].concat();
    refused(read_oktas(crowded), &[&MAX_FILES.to_string()]);
}
