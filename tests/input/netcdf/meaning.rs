//! Which variable and which times are read, and what the stored numbers mean.

use site_diversity::io::RecordReader;

use super::classic::Type::{Char, Double, Float, Short};
use super::classic::{Variable, file};
use super::{hours, point, read};
use crate::input::sources::folder;
use crate::input::{assert_noted, refused, skies, times};

#[test]
fn flag_meanings_tell_which_way_a_mask_runs() {
    let mask = |meanings| {
        let values = Variable::new(Short, "clear_sky_mask time", [0, 1, 2]);
        point(
            3,
            values
                .with("flag_values", Short, &[0.0, 1.0, 2.0])
                .with_text("flag_meanings", meanings),
        )
    };
    let (rising, falling) =
        (mask("cloud_free cloudy no_data"), mask("cloudy probably_clear confident_clear"));
    assert_eq!(skies(RecordReader::new(1).read(&rising[..]).unwrap().record()), [".#"]);
    assert_eq!(skies(RecordReader::clear_from(2).read(&falling[..]).unwrap().record()), ["##."]);
    refused(RecordReader::new(1).read(&falling[..]), &["flag_meanings", "`clear_from`"]);
    refused(RecordReader::clear_from(1).read(&rising[..]), &["flag_meanings", "`blocked_from`"]);

    let described =
        |name, text| point(1, Variable::new(Short, "x time", [0]).with_text(name, text));
    for bytes in [
        described("long_name", "Cloud mask (0 = cloudy, 1= probably clear)"),
        described("standard_name", "duration_of_sunshine"),
    ] {
        refused(RecordReader::new(1).value_column("x").read(&bytes[..]), &["`clear_from`"]);
    }
}

#[test]
fn a_vague_name_counts_only_if_the_longer_names_agree() {
    let land = || Variable::new(Short, "mask time", [0]).with_text("long_name", "land or sea");
    let both = file(&[("time", 1)], &[hours([0]), land(), Variable::new(Float, "tcc time", [1])]);
    assert_eq!(skies(read(&both).unwrap().record()), ["#"]);
    let vapour =
        Variable::new(Float, "prw time", [0]).with_text("standard_name", "water_vapor_path");
    for alone in [land(), vapour] {
        refused(read(&point(1, alone)), &["`value_column`"]);
    }
}

#[test]
fn a_coordinate_dates_the_values_and_no_other_time() {
    let names =
        || Variable::new(Char, "name station length", *b"AB").with_text("cf_role", "timeseries_id");
    let timed = |declaration| {
        Variable::new(Double, declaration, [7, 8, 9, 10])
            .with_text("units", "hours since 2020-01-01")
    };
    let cloud = |listed| {
        Variable::new(Float, "tcc station time", [1, 0, 0, 1]).with_text("coordinates", listed)
    };
    let sizes = [("station", 2), ("time", 2), ("length", 1)];
    for listed in ["name", "scan name"] {
        let found =
            read(&file(&sizes, &[hours(0..2), names(), timed("scan station time"), cloud(listed)]))
                .unwrap();
        assert_eq!(times(found.record()), ["2020-01-01T00:00", "2020-01-01T01:00"]);
        assert_eq!(skies(found.record()), ["#.", ".#"]);
    }
    let track = [
        hours(0..2),
        Variable::new(Float, "lat time", [0, 9]),
        Variable::new(Float, "tcc time", [0, 1]),
    ];
    refused(read(&file(&[("time", 2)], &track)), &["\"lat\" changes along \"time\""]);
}

#[test]
fn an_origin_may_lack_its_day() {
    for units in ["hours since 2020-01", "hours since 2020", "hours since 20200101"] {
        let time = Variable::new(Double, "time time", [6]).with_text("units", units);
        let found = read(&file(&[("time", 1)], &[time, Variable::new(Float, "tcc time", [0])]));
        assert_eq!(times(found.unwrap().record()), ["2020-01-01T06:00"]);
    }
}

#[test]
fn a_packed_value_at_the_threshold_reaches_it() {
    for (kind, scale, offset, steps) in [
        (Float, 0.01, 0.0, 100),
        (Double, f64::from(0.01_f32), 0.0, 100),
        (Float, 0.01, 327.65, 100),
        (Double, 0.01, 327.65, 100),
        (Float, 1.0 / 30.0, 0.0, 30),
    ] {
        let zero = -(offset / scale).round() as i32;
        for tenth in 1..=10 {
            let at = zero + tenth * steps / 10;
            let values = Variable::new(Short, "x time", [zero, at - 1, at]);
            let bytes = point(
                3,
                values.with("scale_factor", kind, &[scale]).with("add_offset", kind, &[offset]),
            );
            let found = RecordReader::new(f64::from(tenth) / 10.0).read(&bytes[..]).unwrap();
            assert_eq!(skies(found.record()), ["..#"], "{scale} {offset} {tenth}");
        }
    }
    let widened = Variable::new(Double, "tcc time", [0.699_999_9, f64::from(0.7_f32)]);
    assert_eq!(skies(read(&point(2, widened)).unwrap().record()), [".#"]);
}

#[test]
fn units_and_ranges_that_do_not_fit_are_pointed_out() {
    let cloud = |unit| point(1, Variable::new(Float, "tcc time", [1]).with_text("units", unit));
    let files = folder(&[("a.nc", cloud("(0 - 1)")), ("b.nc", cloud("%"))]);
    refused(RecordReader::new(1).read_files([files]), &["in percent", "in fractions"]);
    let stale = Variable::new(Float, "tcc time", [0, 80]).with("valid_range", Float, &[0.0, 1.0]);
    assert_noted(read(&point(2, stale)).unwrap().notes(), true, "valid range");
}
