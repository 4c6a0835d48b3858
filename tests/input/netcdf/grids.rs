//! The cell that a site takes, in grids of every shape.

use site_diversity::io::ReadError;

use super::classic::Type::{Double, Float, Short};
use super::classic::{Variable, file};
use super::{at, hours, read};
use crate::input::{blocked_counts, places, refused};

/// A grid of `y` by `x` cells, in which the cell with an index is blocked that many times.
fn grid(rows: usize, columns: usize, mut variables: Vec<Variable>) -> Vec<u8> {
    let cells = rows * columns;
    let values = (0..cells * cells).map(|at| u8::from(at / cells < at % cells));
    variables.push(hours(0..cells as i32));
    variables.push(Variable::new(Float, "tcc time y x", values).with_text("grid_mapping", "view"));
    file(&[("time", cells), ("y", rows), ("x", columns), ("two", 2)], &variables)
}

fn cell(grid: &[u8], lat: f64, lon: f64) -> Result<usize, ReadError> {
    Ok(blocked_counts(at(&format!("A,{lat},{lon}\n")).read(grid)?.record())[0])
}

fn axes(lats: &[f64], lons: &[f64]) -> Vec<Variable> {
    vec![
        Variable::new(Double, "lat y", lats.to_vec()),
        Variable::new(Double, "lon x", lons.to_vec()),
    ]
}

#[test]
fn cells_may_be_coarse_or_uneven_and_a_hole_is_outside() {
    let coarse = grid(3, 4, axes(&[30.0, 0.0, -30.0], &[0.0, 90.0, 180.0, 270.0]));
    assert_eq!(
        [cell(&coarse, 44.0, -44.0).unwrap(), cell(&coarse, -16.0, -46.0).unwrap()],
        [0, 11]
    );
    refused(cell(&coarse, 47.0, 0.0), &["outside"]);

    let uneven = grid(4, 2, axes(&[40.1, 40.3, 40.5, 41.2], &[5.0, 5.5]));
    assert_eq!([cell(&uneven, 40.8, 5.0).unwrap(), cell(&uneven, 41.5, 5.5).unwrap()], [4, 7]);
    refused(cell(&uneven, 39.9, 5.0), &["outside"]);
    let holed = grid(4, 2, axes(&[40.0, 40.25, 43.0, 43.25], &[5.0, 5.25]));
    refused(cell(&holed, 41.0, 5.0), &["outside"]);

    let bounded = vec![
        Variable::new(Double, "lat y", [40.1, 41.6]).with_text("bounds", "edges"),
        Variable::new(Double, "edges y two", [40.0, 40.2, 40.2, 43.0]),
        Variable::new(Double, "lon x", [5.0]),
    ];
    let bounded = grid(2, 1, bounded);
    assert_eq!([cell(&bounded, 40.3, 5.0).unwrap(), cell(&bounded, 42.9, 5.0).unwrap()], [1, 1]);
    refused(cell(&bounded, 39.9, 5.0), &["outside"]);
}

#[test]
fn a_site_may_be_half_a_long_and_slanted_cell_outside() {
    let place = |row: f64, column: f64| {
        (60.0 + 0.09 * row + 0.002 * column, 10.0 + 0.06 * column + 0.01 * row)
    };
    let centres = (0..9).map(|at| place(f64::from(at / 3), f64::from(at % 3)));
    let (lats, lons): (Vec<_>, Vec<_>) = centres.unzip();
    let curved = grid(
        3,
        3,
        vec![Variable::new(Double, "lat y x", lats), Variable::new(Double, "lon y x", lons)],
    );
    let taken = |row, column| cell(&curved, place(row, column).0, place(row, column).1);
    for (row, column, expected) in [(1.45, 1.0, 4), (-0.45, 0.0, 0), (2.0, 2.45, 8)] {
        assert_eq!(taken(row, column).unwrap(), expected);
    }
    for (row, column) in [(1.0, -0.6), (2.6, 1.0), (-1000.0, 1.0)] {
        refused(taken(row, column), &["outside"]);
    }
}

#[test]
fn positions_may_be_in_radians() {
    let angles = |declaration, degrees: [f64; 2]| {
        Variable::new(Float, declaration, degrees.map(f64::to_radians)).with_text("units", "radian")
    };
    let mesh = grid(2, 1, vec![angles("lat y", [38.0, 44.0]), angles("lon y", [-4.0, 9.0])]);
    assert_eq!(places(&read(&mesh).unwrap()), [(38.0, -4.0), (44.0, 9.0)]);
}

/// The angles are those that PROJ gives for 33.846162 N, 84.690932 W.
#[test]
fn scan_angles_are_placed_by_their_projection() {
    const HEIGHT: f64 = 35_786_023.0;
    for (sweep, unit, per_radian, y, x) in
        [("x", "rad", 1.0, 0.095_340, -0.024_052), ("y", "m", HEIGHT, 0.095_312, -0.024_162)]
    {
        let axis = |declaration, middle: f64, step: f64| {
            let values = [-step, 0.0, step].map(|away| (middle + away) * per_radian);
            Variable::new(Double, declaration, values).with_text("units", unit)
        };
        let view = Variable::new(Short, "view", [0])
            .with_text("grid_mapping_name", "geostationary")
            .with_text("sweep_angle_axis", sweep)
            .with("perspective_point_height", Double, &[HEIGHT])
            .with("semi_major_axis", Double, &[6_378_137.0])
            .with("semi_minor_axis", Double, &[6_356_752.314_14])
            .with("longitude_of_projection_origin", Double, &[-75.0]);
        // The point below the satellite is not where the cells are.
        let below = [Variable::new(Float, "lat", [0]), Variable::new(Float, "lon", [-75])];
        let fixed = grid(
            3,
            3,
            [&[axis("y y", y, -5.6e-5), axis("x x", x, 5.6e-5), view][..], &below].concat(),
        );
        assert_eq!(cell(&fixed, 33.846_162, -84.690_932).unwrap(), 4);
        assert_eq!(cell(&fixed, 33.872, -84.718).unwrap(), 0);
        let (lat, lon) = places(&read(&fixed).unwrap())[4];
        assert!((lat - 33.846_162).hypot(lon + 84.690_932) < 1e-3, "{lat} {lon}");
        refused(cell(&fixed, 34.0, -84.7), &["outside"]);
        refused(cell(&fixed, 33.846_162, 114.7), &["outside"]);
    }
}
