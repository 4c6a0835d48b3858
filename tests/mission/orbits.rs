//! Passes from orbits, and files of elements.

use std::ops::Range;
use std::time::Duration;

use site_diversity::io::read_orbits;
use site_diversity::orbit::{self, Orbit};
use site_diversity::{Passes, Position};

use super::{DAY, HOUR, MARCH, refused};

const TLE: &str = include_str!("fixtures/polar.tle");
const OMM: &str = include_str!("fixtures/molniya.json");

fn over(orbit: &Orbit, (lat, lon): (f64, f64), span: Range<i64>, elevation: f64) -> Passes {
    let sites = [("A", Position::new(lat, lon).unwrap())];
    orbit::passes(std::slice::from_ref(orbit), sites, span, elevation).unwrap()
}

fn windows(passes: &Passes) -> Vec<Range<i64>> {
    passes.iter().map(|pass| pass.start..pass.end).collect()
}

fn first(file: &str) -> Orbit {
    read_orbits(file.as_bytes()).unwrap().remove(0)
}

#[test]
fn an_equatorial_circle_passes_as_geometry_says() {
    let (earth, radius, elevation) = (6378.137, 7378.137_f64, 20_f64.to_radians());
    let reach = (earth / radius * elevation.cos()).acos() - elevation;
    let passes = windows(&over(&"circular:1000km:0".parse().unwrap(), (0.0, 9.0), 0..DAY, 20.0));
    let period = (passes[11].start - passes[1].start) as f64 / 10.0;
    let kepler = std::f64::consts::TAU * (radius.powi(3) / 398_600.44).sqrt();
    assert!((period * (1.0 / kepler - 1.0 / 86_164.0) - 1.0).abs() < 0.003, "{period}");
    for pass in &passes[1..12] {
        let length = period * reach / std::f64::consts::PI;
        assert!(((pass.end - pass.start) as f64 - length).abs() <= 1.0, "{pass:?} and {length}");
    }
}

#[test]
fn a_sun_synchronous_orbit_keeps_its_local_time() {
    let orbit: Orbit = "sun-synchronous:700km:10:30".parse().unwrap();
    for start in [MARCH - 9000 * DAY, MARCH, MARCH + 9000 * DAY] {
        // At 90 degrees east, 10:30 is 04:30 in UTC. Passes that are short of the zenith by up to
        // 30 degrees, which are a few seconds long at the limit, lie within 14 minutes of that.
        let passes = over(&orbit, (0.0, 90.0), start..start + 60 * DAY, 60.0);
        let off = |pass: &Range<i64>| (pass.start.rem_euclid(12 * HOUR) - 9 * HOUR / 2).abs();
        assert!(passes.len() > 15 && windows(&passes).iter().all(|pass| off(pass) < 15 * 60));
        // Only a northward crossing has the same pass a little later further north.
        let morning =
            windows(&passes).into_iter().find(|pass| pass.start % DAY < 12 * HOUR).unwrap();
        let near = morning.start - 900..morning.start + 900;
        let rise = |lat| windows(&over(&orbit, (lat, 90.0), near.clone(), 10.0))[0].start;
        assert!(rise(5.0) > rise(-5.0));
    }
    assert_eq!(orbit.local_time_drift(0..MARCH), Some(Duration::ZERO));
}

#[test]
fn elements_drift_from_the_sun() {
    let drift = |days| first(TLE).local_time_drift(MARCH..MARCH + days * DAY).unwrap().as_secs();
    assert!(drift(10) < 120 && drift(3000) > 1800, "{} and {}", drift(10), drift(3000));
    assert_eq!(first(OMM).local_time_drift(0..MARCH), None);
}

#[test]
fn a_span_only_clips_the_passes() {
    // The resonant orbit is integrated both ways from its epoch.
    for orbit in [first(TLE), first(OMM)] {
        let whole = windows(&over(&orbit, (60.0, 20.0), MARCH - 3 * DAY..MARCH + 3 * DAY, 10.0));
        let span = whole[1].start + 7..whole[whole.len() - 2].end - 7;
        let clipped = whole[1..whole.len() - 1].iter();
        let clipped = clipped.map(|pass| pass.start.max(span.start)..pass.end.min(span.end));
        assert_eq!(
            windows(&over(&orbit, (60.0, 20.0), span.clone(), 10.0)),
            Vec::from_iter(clipped)
        );
    }
}

#[test]
fn elements_are_read_with_or_without_names() {
    let [_, one, two] = TLE.lines().collect::<Vec<_>>()[..] else { panic!() };
    let passes = |orbit: &Orbit| windows(&over(orbit, (60.0, 20.0), MARCH..MARCH + DAY, 10.0));
    for (file, name) in [
        (format!("{one}  \r\n{two} \r\n"), "90001"),
        (format!("\u{feff}1 KUNS\n\n{one}\n{two}"), "1 KUNS"),
        (
            r#"{"EPOCH": "2025-03-01T00:00:00", "MEAN_MOTION": "14.6", "ECCENTRICITY": 1e-4,
            "INCLINATION": 98, "RA_OF_ASC_NODE": 100, "ARG_OF_PERICENTER": 90, "MEAN_ANOMALY": 0,
            "OBJECT_NAME": "POLAR"}"#
                .to_owned(),
            "POLAR",
        ),
    ] {
        assert_eq!((first(&file).name(), passes(&first(&file))), (name, passes(&first(TLE))));
    }
    assert_eq!(passes(&Orbit::from_tle(one, two).unwrap()), passes(&first(TLE)));
}

#[test]
fn bad_elements_are_refused() {
    let read = |text: &str| read_orbits(text.as_bytes());
    refused(read(&TLE.replace("98.0", "97.0")), &["line 3", "bad checksum"]);
    refused(read(&TLE.replace("  98.0", " 98.0")), &["line 3", "69 characters"]);
    refused(read(&TLE[..TLE.rfind("2 9").unwrap()]), &["ends before line 2"]);
    refused(read(&TLE.repeat(2)), &["line 1 and line 4", "keep one"]);
    refused(read(&OMM.replace("TEME", "ITRF")), &["REF_FRAME", "ITRF"]);
    refused(read(&OMM.replace("\"0.7\"", "0.9")), &["below the ground"]);
    refused(read(&OMM.replace("63.4", "\"NaN\"")), &["inclination"]);
    refused(read(&OMM.replace("MEAN_MOTION", "N")), &["no MEAN_MOTION"]);
    refused(read("[]"), &["no TLE"]);
    for (text, cause) in [
        ("circular:550:53", "circular:550km:53"),
        ("circular:50km:53", "height"),
        ("circular:550km:190", "inclination"),
        ("sun-synchronous:7000km:10:30", "follows the Sun"),
        ("sun-synchronous:700km:24:30", "time of day"),
    ] {
        refused(text.parse::<Orbit>(), &[cause]);
    }
}
