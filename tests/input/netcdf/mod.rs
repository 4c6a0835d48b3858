//! NetCDF by the CF conventions. Version 3 is written here; `fixtures/make.py` writes version 4.

mod classic;
mod grids;
mod meaning;

use classic::Type::{Char, Double, Float, Short};
use classic::{Variable, file};
use site_diversity::io::{Period, ReadError, RecordFile, RecordReader, TableReader};
use site_diversity::limits::{MAX_NETCDF_COORDINATES, MAX_NETCDF_HEADER_BYTES};

use crate::input::sources::{folder, gzip, zip};
use crate::input::{assert_noted, blocked_counts, places, refused, skies, times};

const GRID: &[u8] = include_bytes!("../fixtures/grid.nc");
const STATIONS: &[u8] = include_bytes!("../fixtures/stations.nc");

fn reader() -> RecordReader {
    RecordReader::new(0.7).period(Period::All)
}

fn read(bytes: &[u8]) -> Result<RecordFile, ReadError> {
    reader().read(bytes)
}

fn at(rows: &str) -> RecordReader {
    let list = format!("site,lat,lon\n{rows}");
    reader().sites(TableReader::new().read_sites(list.as_bytes()).unwrap())
}

fn hours(hours: impl IntoIterator<Item = i32>) -> Variable {
    Variable::new(Double, "time time", hours).with_text("units", "hours since 2020-01-01")
}

/// One point with these values, an hour apart.
fn point(count: i32, values: Variable) -> Vec<u8> {
    file(&[("time", count as usize)], &[hours(0..count), values])
}

/// One time, and a row of cells on the equator of which the second is cloudy.
fn row(lons: [f64; 4]) -> Vec<u8> {
    let variables = [
        hours([0]),
        Variable::new(Float, "lat lat", [0]),
        Variable::new(Float, "lon lon", lons),
        Variable::new(Float, "tcc time lat lon", [0, 1, 0, 0]),
    ];
    file(&[("time", 1), ("lat", 1), ("lon", 4)], &variables)
}

#[test]
fn every_cell_of_a_grid_is_a_site_with_its_position() {
    for bytes in [GRID, &gzip(GRID), &zip(&[("data_0.nc", GRID)])] {
        let file = read(bytes).unwrap();
        assert_eq!(
            file.record().site_names()[..4],
            ["50N_0.25W", "50N_0E", "50N_0.25E", "49.75N_0.25W"]
        );
        assert_eq!(places(&file)[3], (49.75, -0.25));
        assert_eq!(blocked_counts(file.record()), [1, 2, 3, 4, 5, 6]);
        assert_eq!(file.record().missing_values(), 1);
        assert_eq!(times(file.record())[5], "2020-01-01T05:00");
        assert_noted(file.notes(), false, "took \"tcc\"");
    }
}

#[test]
fn the_variable_is_named_by_any_of_its_names() {
    for name in ["tcc", "total_cloud_cover"] {
        assert_eq!(skies(reader().value_column(name).read(GRID).unwrap().record())[1], "##....");
    }
    refused(reader().value_column("lcc").read(GRID), &["`value_column`", "\"t2m\", \"tcc\""]);
    for declaration in ["t2m time", "tp time"] {
        refused(read(&point(1, Variable::new(Float, declaration, [0]))), &["`value_column`"]);
    }
}

#[test]
fn a_member_without_cloud_cover_is_passed_over() {
    let rain = point(1, Variable::new(Float, "tp time", [0]));
    let file = read(&zip(&[("accum.nc", &rain), ("instant.nc", GRID)])).unwrap();
    assert_eq!(file.record().site_names().len(), 6);
    assert_noted(file.notes(), false, "\"accum.nc\"");
}

#[test]
fn listed_sites_take_their_nearest_cells() {
    let file = at("B,49.8,0.2\nA,50.1,359.8\nC,49.95,-0.3\n").read(GRID).unwrap();
    assert_eq!(file.record().site_names(), ["B", "A", "C"]);
    assert_eq!(blocked_counts(file.record()), [6, 1, 1]);
    assert_eq!(places(&file)[0], (49.8, 0.2));
    assert_noted(file.notes(), true, "\"A\", \"C\" are in the same cell");

    let far = at("A,50,0\nFar,50.2,0\n");
    refused(far.read(GRID), &["outside the grid", "\"Far\""]);
    assert_eq!(blocked_counts(far.exclude("Far").read(GRID).unwrap().record()), [2, 6]);
    refused(at("A,50,0\nLost,,\n").read(GRID), &["\"Lost\" has no position"]);
}

#[test]
fn longitudes_may_have_either_range_and_cross_any_meridian() {
    for (lons, cloudy, clear, outside) in [
        ([358.0, 359.0, 0.0, 1.0], -1.2, -0.4, 1.6),
        ([-2.0, -1.0, 0.0, 1.0], 359.0, 0.0, 180.0),
        ([179.0, 180.0, 181.0, 182.0], -179.7, -178.0, 0.0),
        ([179.0, -180.0, -179.0, -178.0], 179.6, 179.4, -177.0),
    ] {
        let file = at(&format!("A,0,{cloudy}\nB,0,{clear}\n")).read(&row(lons)[..]).unwrap();
        assert_eq!(skies(file.record()), ["#", "."], "{lons:?}");
        refused(at(&format!("A,0,{outside}\n")).read(&row(lons)[..]), &["outside"]);
    }
}

#[test]
fn values_are_unpacked_and_fill_values_are_missing() {
    let packed = Variable::new(Short, "tcc time", [-50, 19, 20, -32767, 7, 51])
        .with("scale_factor", Float, &[0.01])
        .with("add_offset", Float, &[0.5])
        .with("missing_value", Short, &[7.0])
        .with("valid_range", Short, &[-50.0, 50.0]);
    let unsigned = Variable::new(Short, "tcc time", [0, 30_000, -30_000, -1, -1, -1])
        .with_text("_Unsigned", "true")
        .with("scale_factor", Double, &[2e-5])
        .with("_FillValue", Short, &[-1.0]);
    // As a 32-bit float, 0.7 is a little less than 0.7.
    let floats = Variable::new(Float, "tcc time", [0.0, 0.6999, 0.7, f64::NAN, 1e20, -1.0]);
    for values in [packed, unsigned, floats] {
        let file = read(&point(6, values)).unwrap();
        assert_eq!(skies(file.record()), ["..#"]);
        assert_eq!(file.record().dropped_samples(), 3);
    }
}

#[test]
fn times_count_any_unit_from_any_origin() {
    let timed = |count: f64, units, calendar| {
        let time = Variable::new(Double, "time time", [count]).with_text("units", units);
        let variables =
            [time.with_text("calendar", calendar), Variable::new(Float, "tcc time", [0])];
        read(&file(&[("time", 1)], &variables))
    };
    for (count, units, calendar) in [
        (1_051_902.0, "hours since 1900-01-01 00:00:00.0", "gregorian"),
        (1_577_858_400.0, "seconds since 1970-01-01T00:00:00Z", "proleptic_gregorian"),
        (0.249_999_999, "Days since 2020-1-1", ""),
        (-60.0, "minutes since 2020-01-01 01:00:00 -6:00", "standard"),
        // The first day of the Julian calendar is two days before that of the Gregorian.
        (737_426.25, "days since 0001-01-01", "standard"),
        (737_424.25, "days since 0001-01-01", "proleptic_gregorian"),
    ] {
        let file = timed(count, units, calendar).unwrap();
        assert_eq!(times(file.record()), ["2020-01-01T06:00"], "{units}");
    }
    refused(timed(0.0, "days since 2020-01-01", "360_day"), &["360_day", "convert"]);
    refused(timed(0.0, "months since 2020-01-01", ""), &["months", "no fixed length"]);
    refused(timed(1e30, "days since 2020-01-01", ""), &["no time"]);
}

#[test]
fn monthly_means_draw_a_warning() {
    let variables = [hours([0, 31 * 24, 60 * 24]), Variable::new(Float, "tcc time", [0, 1, 0])];
    assert_noted(read(&file(&[("time", 3)], &variables)).unwrap().notes(), true, "monthly means");
}

#[test]
fn versions_are_merged_and_other_dimensions_refused() {
    let twofold = |dimension, declaration| {
        let values = Variable::new(Float, declaration, [1.0, f64::NAN, f64::NAN, 0.0]);
        read(&file(&[("time", 2), (dimension, 2)], &[hours(0..2), values]))
    };
    assert_eq!(skies(twofold("expver", "tcc time expver").unwrap().record()), ["#."]);
    refused(twofold("number", "tcc time number"), &["\"number\"", "neither time nor place"]);
}

#[test]
fn stations_keep_their_names_and_positions() {
    let stations = read(STATIONS).unwrap();
    assert_eq!(stations.record().site_names(), ["Teide", "Łódź"]);
    assert_eq!(skies(stations.record()), ["#.....", "##...."]);
    assert_eq!(places(&stations), [(28.3, -16.5), (51.8, 19.5)]);

    let contiguous =
        Variable::new(Short, "size station", [2, 2]).with_text("sample_dimension", "time");
    let indexed =
        Variable::new(Short, "index time", [0, 0, 1, 1]).with_text("instance_dimension", "station");
    for owners in [contiguous, indexed] {
        let names = Variable::new(Char, "name station length", *b"A\0BC");
        let variables =
            [hours([0, 1, 1, 0]), owners, names, Variable::new(Float, "tcc time", [1, 0, 1, 0])];
        let ragged =
            read(&file(&[("time", 4), ("station", 2), ("length", 2)], &variables)).unwrap();
        assert_eq!(ragged.record().site_names(), ["A", "BC"]);
        assert_eq!(skies(ragged.record()), ["#.", ".#"]);
    }
}

#[test]
fn a_lone_cell_takes_the_name_of_its_file_or_of_a_site_nearby() {
    let cell = |lat: i32, hour: i32, cloud: i32| {
        let place =
            [Variable::new(Float, "latitude", [lat]), Variable::new(Float, "longitude", [5])];
        let series = [hours([hour]), Variable::new(Float, "tcc time", [cloud])];
        file(&[("time", 1)], &[place, series].concat())
    };
    let files =
        [("a/tcc.nc", cell(40, 0, 1)), ("b/tcc.nc", cell(40, 1, 0)), ("c/tcc.nc", cell(50, 0, 0))];
    let folder = folder(&files);
    let file = reader().read_files([&folder]).unwrap();
    assert_eq!(file.record().site_names(), ["tcc", "tcc_50N_5E"]);
    assert_eq!(skies(file.record()), ["#.", ".#"]);
    let file = at("North,50.1,5\nSouth,40,5.1\n").read_files([&folder]).unwrap();
    assert_eq!(file.record().site_names(), ["North", "South"]);
    assert_eq!(skies(file.record()), [".#", "#."]);
    refused(at("North,50,5\nSouth,40,5\nFar,0,0\n").read_files([&folder]), &["outside", "Far"]);
}

#[test]
fn grib_and_a_record_given_as_a_table_are_told_what_to_do() {
    refused(read(b"GRIB\0\0\0\x02 and so on"), &["GRIB", "as NetCDF"]);
    refused(crate::input::read(GRID), &["NetCDF", "`RecordReader`"]);
}

#[test]
fn headers_past_the_limits_are_refused() {
    let none = || [0; 0];
    let time = || hours(none());
    let endless = file(&[("time", 1 << 30)], &[time(), Variable::new(Short, "tcc time", none())]);
    refused(read(&endless), &["limit"]);
    let sizes = [("time", MAX_NETCDF_COORDINATES + 1)];
    let long = file(&sizes, &[time(), Variable::new(Short, "tcc time", none())]);
    refused(read(&long), &[&MAX_NETCDF_COORDINATES.to_string()]);

    let crowded = file(&[("x", 1)], &[]);
    let count = MAX_NETCDF_HEADER_BYTES / 12;
    let dimensions =
        [(count as u32).to_be_bytes().to_vec(), crowded[16..28].repeat(count)].concat();
    let crowded = [&crowded[..12], &dimensions, &crowded[28..]].concat();
    refused(read(&crowded), &["NetCDF header", &MAX_NETCDF_HEADER_BYTES.to_string()]);

    let wordy = Variable::new(Float, "tcc time", [0]).with_text("history", &"x".repeat(1 << 16));
    refused(read(&point(1, wordy)), &["history", "nccopy"]);
}

#[test]
fn a_damaged_file_is_an_error_and_a_short_one_is_never_misread() {
    for whole in [&row([0.0, 1.0, 2.0, 3.0])[..], GRID, STATIONS] {
        let expected = read(whole).unwrap();
        for at in (0..whole.len()).rev().step_by(1 + whole.len() / 150) {
            assert!(read(&whole[..at]).ok().is_none_or(|cut| cut == expected), "cut at {at}");
            let mut changed = whole.to_vec();
            changed[at] ^= 0xff;
            if let Ok(file) = read(&changed) {
                assert!(file.record().sample_counts()[0] <= 6, "changed at {at}");
            }
        }
    }
}
