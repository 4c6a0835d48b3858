//! Numbers in memory take the road of a file.

use site_diversity::io::{Period, RecordReader};

const SITES: [&str; 2] = ["A", "B"];

#[test]
fn blocks_in_any_order_give_the_record_of_their_file() {
    let reader = RecordReader::new("0.7").period(Period::All).missing("0.3");
    let text = "time,A,B\n1970-01-01 00:00,0.7,0.1\n1970-01-01 01:00,0.6999999,\n\
                1970-01-01 02:00,0.3,0.9\n1970-01-01 03:00,,\n";
    let blocks = [
        reader.judge(&SITES, [(7200, [0.3_f32, 0.9]), (10_800, [f32::NAN; 2])]),
        reader.judge(&["B"], [(3600, [f64::NAN]), (0, [0.1])]),
        reader.judge(&["A"], [(0, [0.7_f32]), (3600, [0.7_f32.next_down()])]),
    ];
    let joined = reader.read_blocks(blocks.map(Result::unwrap)).unwrap();
    assert_eq!(joined, reader.read(text.as_bytes()).unwrap());
}

#[test]
fn a_doubtful_value_is_placed_by_site_and_time() {
    let reader = RecordReader::new(6).period(Period::All);
    let rows = |odd: f32| [(0, [0.0, 8.0]), (86_400, [1.0, odd])];
    let error = reader.judge(&SITES, rows(-99.9)).unwrap_err().to_string();
    assert!(error.starts_with("site \"B\" at 1970-01-02"), "{error}");
    assert!(error.contains("-99.9 looks like a code"), "{error}");
    let file = reader.read_blocks(reader.judge(&SITES, rows(-0.5))).unwrap();
    let warning = file.notes()[0].to_string();
    assert!(
        warning.starts_with("site \"B\" at 1970-01-02") && !warning.contains("line"),
        "{warning}"
    );
}

#[test]
fn a_short_row_a_wild_time_and_no_rows_are_refused() {
    let reader = RecordReader::new(6);
    let error = reader.judge(&SITES, [(0, [1.0])]).unwrap_err();
    assert_eq!(error.to_string(), "sample 1: expected 2 values, found 1");
    let error = reader.read_blocks(reader.judge(&["A"], [(i64::MIN, [1.0])])).unwrap_err();
    assert_eq!(error.to_string(), "sample 1: its time is out of range");
    assert_eq!(reader.read_blocks([]).unwrap_err().to_string(), "there are no samples");
}
