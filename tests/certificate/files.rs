//! The text form: round trips, and damage of every kind.

use rand::{RngExt, SeedableRng};
use site_diversity::io::{read_certificate, write_certificate};

use super::fixtures::{self, THREE_SITES};
use super::random::{Rng, pick};
use super::{body, sealed};

const HEAD: &str =
    "site-diversity-certificate 1\nsites 2\nperiods 2\nselection 1\ncost 1\nlower-bound 1\n";

#[test]
fn files_are_written_back_byte_for_byte() {
    for (file, ..) in fixtures::all() {
        let mut written = Vec::new();
        write_certificate(&read_certificate(file.as_bytes()).unwrap(), &mut written).unwrap();
        assert_eq!(String::from_utf8(written).unwrap(), file.replace('\r', ""));
    }
}

#[test]
fn line_endings_and_a_byte_order_mark_change_nothing() {
    let windows = format!("\u{feff}{}\r\n", THREE_SITES.lines().collect::<Vec<_>>().join("\r\n"));
    let plain = read_certificate(THREE_SITES.as_bytes()).unwrap();
    assert_eq!(read_certificate(windows.as_bytes()).unwrap(), plain);
}

#[test]
fn extreme_numbers_survive() {
    let long = format!("1.{}1e335", "0".repeat(130));
    let steps = "y 0:1p-1074 1:4503599627370495p-1074\ny 0:1p-1022 1:9007199254740991p971\nbound\n";
    let text = HEAD.replace("cost 1", &format!("cost {long}")) + steps;
    assert_eq!(body(&sealed(&text).unwrap()), text);
}

#[test]
fn every_truncation_is_an_error() {
    for (file, ..) in fixtures::all() {
        for length in 0..file.trim_end().len() {
            assert!(read_certificate(&file.as_bytes()[..length]).is_err(), "{}", &file[..length]);
        }
    }
}

#[test]
fn a_changed_or_lost_byte_is_an_error_or_changes_nothing() {
    let original = read_certificate(THREE_SITES.as_bytes()).unwrap();
    for place in 0..THREE_SITES.len() {
        for byte in (0..=255).map(Some).chain([None]) {
            let mut file = THREE_SITES.as_bytes().to_vec();
            file.splice(place..=place, byte);
            if let Ok(read) = read_certificate(&file[..]) {
                assert_eq!(read, original, "byte {place} set to {byte:?}");
            }
        }
    }
}

#[test]
fn garbled_fields_never_panic_the_reader_or_the_checker() {
    let words = [
        "0",
        "1",
        "3",
        "4294967296",
        "-1",
        "1e1999",
        "0:1p1023",
        "1:1p-1074",
        "y",
        "\n",
        "\nbranch",
        "\nbound",
        "\nenumerated\n",
        "\nexact 0\n",
        "",
    ];
    let (mut rng, mut checked) = (Rng::seed_from_u64(1), 0);
    for (file, problem, _) in fixtures::all() {
        let text = body(&read_certificate(file.as_bytes()).unwrap()).replace('\n', " \n ");
        for _ in 0..2000 {
            let mut fields: Vec<_> = text.split(' ').collect();
            let place = rng.random_range(0..fields.len());
            fields.splice(place..place + rng.random_range(0..2), [pick(&mut rng, &words)]);
            if let Ok(Ok(verified)) = sealed(&fields.join(" ")).map(|c| c.verify(&problem)) {
                assert!(super::random::is_true(&verified, &super::random::feasible(&problem)));
                checked += 1;
            }
        }
    }
    assert!(checked > 100, "only {checked} files were still accepted");
}

#[test]
fn spaces_around_the_lines_change_nothing() {
    let read = |text: &str| read_certificate(text.as_bytes()).unwrap();
    assert_eq!(read(&THREE_SITES.replace('\n', " \t\n    ")), read(THREE_SITES));
}

#[test]
fn errors_name_the_line_and_the_cause() {
    let message = |text: &str| read_certificate(text.as_bytes()).unwrap_err().to_string();
    assert_eq!(message(""), "the certificate is empty");
    assert_eq!(message(HEAD), "the certificate is cut short: it has no `end` line");
    assert!(message("site,jan\nA,0.1\n").starts_with("line 1: not a certificate"));
    assert_eq!(
        message("site-diversity-certificate 4\n"),
        "line 1: the certificate has format version 4; this release reads 1 to 3"
    );
    assert_eq!(
        message(&THREE_SITES.replace("cost 7", "cost 6")),
        "line 12: the checksum does not match: the certificate is damaged"
    );
    assert!(message(&THREE_SITES.repeat(2)).starts_with("line 13: expected nothing after `end`"));
    for (from, to, expected) in [
        ("sites 2", "sites 999999999999", "line 2: expected a count of sites below 1000001"),
        ("periods 2\n", "", "line 3: expected `periods`, found \"selection\""),
        ("selection 1", "selection 2", "line 4: expected a site below 2, found 2"),
        ("selection 1", "selection 1 1 1", "line 4: the line lists more than the 2 sites"),
        ("cost 1", "cost 1e999999999", "line 5: expected a cost"),
        ("cost 1", "cost -1", "line 5: expected a cost"),
        ("cost 1", "cost", "line 5: the line ends before a cost"),
        ("cost 1", "cost 1 2", "line 5: expected the end of the line"),
    ] {
        let found = message(&HEAD.replace(from, to));
        assert!(found.starts_with(expected), "{found}");
    }
    for entry in ["0:0p0", "0:-1p0", "0:1p1024", "0:1p-1075", "2:1p0", "1:1p0 0:1p0", "0:NaN"] {
        let found = message(&format!("{HEAD}y {entry}\n"));
        assert!(found.starts_with("line 7: expected a multiplier"), "{found}");
    }
}

#[test]
fn a_failing_writer_is_reported() {
    let certificate = read_certificate(THREE_SITES.as_bytes()).unwrap();
    let error = write_certificate(&certificate, &mut [0; 20][..]).unwrap_err();
    assert_eq!(error.kind(), std::io::ErrorKind::WriteZero);
}

#[cfg(feature = "serde")]
#[test]
fn serde_holds_the_versioned_text() {
    use site_diversity::Certificate;

    let certificate = read_certificate(THREE_SITES.as_bytes()).unwrap();
    let json = serde_json::to_string(&certificate).unwrap();
    assert!(json.starts_with("\"site-diversity-certificate 1\\n"));
    assert_eq!(serde_json::from_str::<Certificate>(&json).unwrap(), certificate);
    let damaged = serde_json::from_str::<Certificate>(&json.replace("branch 0", "branch 1"));
    assert!(damaged.unwrap_err().to_string().contains("checksum"));
}
