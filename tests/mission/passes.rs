//! Passes from memory, nights, and the downlink's numbers.

use std::ops::Range;

use site_diversity::{Downlink, Passes, Position};

use super::{DAY, HOUR, MARCH, refused};

fn windows(passes: &Passes) -> Vec<(&str, &str, i64, i64)> {
    passes.iter().map(|pass| (pass.satellite, pass.site, pass.start, pass.end)).collect()
}

#[test]
fn overlapping_passes_are_merged() {
    let first = [("X", "A", 50..60), ("X", "A", 0..30), ("X", "A", 10..20), ("X", "B", 5..5)];
    let first = Passes::new(first).unwrap();
    let joined = first.join(&Passes::new([("Y", "A", 0..9), ("X", "A", 30..40)]).unwrap()).unwrap();
    assert_eq!(windows(&first), [("X", "A", 0, 30), ("X", "A", 50, 60)]);
    assert_eq!(windows(&joined), [("X", "A", 0, 40), ("X", "A", 50, 60), ("Y", "A", 0, 9)]);
}

#[test]
fn bad_passes_are_refused() {
    let backwards = Range { start: MARCH, end: MARCH - 1 };
    refused(
        Passes::new([("X", "A", backwards)]),
        &["\"A\"", "2025-03-01", "ends before it starts"],
    );
    refused(Passes::new([("X", "A", 0..MARCH * 1000)]), &["years 1 to 9998"]);
    refused(Passes::new([("X", "A", 0..1); 0]), &["none"]);
    let fleet = (0..1001).map(|number| (number.to_string(), "A", 0..1));
    refused(Passes::new(fleet), &["satellites", "1000"]);
}

#[test]
fn a_link_must_keep_up_with_the_data() {
    let downlink = |daily: &str, rate: &str| {
        Downlink::new(daily.parse().unwrap(), rate.parse().unwrap(), "1Tb".parse().unwrap())
    };
    assert!(downlink("86.4Tb", "1Gb/s").is_ok());
    refused(downlink("86.4TB", "1Gb/s"), &["slower than the data", "8.0 Gb/s"]);
    refused(downlink("0Tb", "1Gb/s"), &["more than zero"]);
}

fn nights(lat: f64, lon: f64, degrees: f64, span: Range<i64>) -> Vec<(i64, i64)> {
    let always = Passes::always("", ["A"], span).unwrap();
    let dark = always.at_night(degrees, [("A", Position::new(lat, lon).unwrap())]).unwrap();
    dark.iter().map(|night| (night.start, night.end)).collect()
}

#[test]
fn nights_follow_the_sun() {
    // At Greenwich on 21 June 2025 the Sun rises at 03:43 and sets at 20:21, with its centre 50
    // minutes of arc below the horizon.
    let midsummer = MARCH + 112 * DAY;
    let found = nights(51.478, 0.0, -0.833, midsummer..midsummer + DAY);
    let [(first, dawn), (dusk, last)] = found[..] else { panic!("{found:?}") };
    assert_eq!((first, last), (midsummer, midsummer + DAY));
    assert!((dawn - midsummer - 3 * HOUR - 43 * 60).abs() < 60, "{found:?}");
    assert!((dusk - midsummer - 20 * HOUR - 21 * 60).abs() < 60, "{found:?}");

    let (summer, winter) = (midsummer..midsummer + 9 * DAY, MARCH - 70 * DAY..MARCH - 60 * DAY);
    assert_eq!(nights(78.2, 15.4, 0.0, summer), []);
    assert_eq!(nights(78.2, 15.4, -6.0, winter.clone()), [(winter.start, winter.end)]);
    assert_eq!(nights(-17.7, 179.9, -18.0, MARCH..MARCH + 365 * DAY).len(), 365);

    let always = Passes::always("", ["A"], 0..DAY).unwrap();
    refused(always.at_night(-6.0, [("B", Position::new(0.0, 0.0).unwrap())]), &["no position"]);
    refused(always.at_night(f64::NAN, [("A", Position::new(0.0, 0.0).unwrap())]), &["-90 to 90"]);
}
