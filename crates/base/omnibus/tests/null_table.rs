//! The null table against closed forms.

use job::{Room, Watch, on_threads};
use numeric::distribution::f_of_p;
use numeric::{Matrix, dot};
use resampling::Ties;
use voxstat_omnibus::{NullTable, Sphere, Tilts};

const LEVELS: [f64; 5] = [0.5, 1e-2, 1e-5, 5e-8, 2e-9];

/// The share of a uniform vector's squared length in so many dimensions that has this upper tail.
fn beta_quantile(p: f64, size: usize, dimensions: usize) -> f64 {
    let (inside, outside) = (size as f64, (dimensions - size) as f64);
    let odds = f_of_p(p, inside, outside) * inside / outside;
    odds / (1.0 + odds)
}

fn table(sphere: Sphere, tilts: &Tilts, statistics: impl Fn(&[f64]) -> Vec<f64> + Sync) -> NullTable {
    let width = statistics(&vec![0.0; sphere.coordinates]).len();
    let rows = |points: &Matrix| Matrix::from_rows(width, points.each_row().map(&statistics));
    NullTable::new(sphere, tilts, rows, NullTable::DRAWS, 0, &Watch::default()).unwrap()
}

fn assert_near(ln_p: f64, p: f64, tolerance: f64) {
    let ratio = ln_p.exp() / p;
    assert!((ratio - 1.0).abs() < if p > 0.1 { 0.01 } else { tolerance }, "{ratio} times {p}");
}

fn largest_square(point: &[f64]) -> f64 {
    point.iter().map(|value| value * value).fold(0.0, f64::max)
}

#[test]
fn sums_of_squares_have_beta_tails() {
    for (dimensions, coordinates, sizes) in [(700, 30, [1, 5, 30]), (12, 12, [1, 3, 9])] {
        let sums = |point: &[f64]| sizes.map(|size| dot(&point[..size], &point[..size])).to_vec();
        let table = table(Sphere { dimensions, coordinates }, &Tilts::leading(coordinates), sums);
        assert_eq!(table.split_from(), None);
        for (k, size) in sizes.into_iter().enumerate() {
            // A tail takes in the ties just below its value, and so near 1 they are most of it.
            let value = |p: f64| beta_quantile(p, size, dimensions) / Ties::Single.floor(1.0);
            LEVELS.iter().for_each(|&p| assert_near(table.ln_p_of(k, value(p)), p, 0.1));
        }
    }
}

/// In so many dimensions the coordinates are independent, and so are the two statistics.
#[test]
fn calibrates_a_maximum_beside_a_sum() {
    let sphere = Sphere { dimensions: 1_000_000, coordinates: 30 };
    let directions = Matrix::from_fn(20, 30, |j, k| 3.0 * f64::from(j == k));
    let tilts = Tilts { directions, subspaces: vec![20..30, 0..30] };
    let table = table(sphere, &tilts, |point| vec![largest_square(&point[..20]), dot(&point[20..], &point[20..])]);
    assert_eq!(table.split_from(), None);
    for p in LEVELS {
        let one_of = |count: f64| -((-p).ln_1p() / count).exp_m1();
        assert_near(table.test(&[beta_quantile(one_of(40.0), 1, sphere.dimensions), 0.0]).ln_p, p, 0.1);
        let dense = table.test(&[0.0, beta_quantile(one_of(2.0), 10, sphere.dimensions)]);
        assert_near(dense.ln_p, p, 0.1);
        assert_eq!((dense.best, dense.method()), (1, "table"));
    }
}

#[test]
fn splitting_reaches_the_tails_without_any_tilt() {
    let statistics = |point: &[f64]| vec![dot(point, point), largest_square(point), 1.0];
    let table = table(Sphere { dimensions: 200, coordinates: 20 }, &Tilts::default(), statistics);
    assert_eq!(table.split_from(), Some(0.01));
    LEVELS.iter().for_each(|&p| assert_near(table.ln_p_of(0, beta_quantile(p, 20, 200)), p, 0.3));
    // Two coordinates are almost never that large together, so Bonferroni's bound is exact.
    LEVELS[1..].iter().for_each(|&p| assert_near(table.ln_p_of(1, beta_quantile(p / 20.0, 1, 200)), p, 0.3));
}

#[test]
fn goes_on_beyond_its_end_in_order_and_on_the_safe_side() {
    let table = table(Sphere { dimensions: 1500, coordinates: 3 }, &Tilts::leading(3), |point| vec![dot(point, point)]);
    let found = Vec::from_iter((0..=20_000).map(|step| table.test(&[f64::from(step) / 20_000.0])));
    for pair in found.windows(2) {
        assert!(pair[1].ln_p <= pair[0].ln_p && pair[1].ln_p > pair[0].ln_p - 0.1);
        assert_eq!(pair[1].extrapolated, pair[1].ln_p < NullTable::END.ln());
    }
    for p in [1e-20, 1e-57, 1e-200] {
        let ratio = table.test(&[beta_quantile(p, 3, 1500)]).ln_p / p.ln();
        assert!((0.7..1.0).contains(&ratio), "{ratio} at {p}");
    }
}

#[test]
fn threads_change_no_bit() {
    let ln_p = |threads: usize| {
        let sphere = Sphere { dimensions: 60, coordinates: 8 };
        let rows = |points: &Matrix| Matrix::from_fn(points.rows(), 1, |i, _| largest_square(points.row(i)));
        let build = || NullTable::new(sphere, &Tilts::leading(2), rows, 30_000, 3, &Watch::default());
        let table = on_threads(Room::unlimited(threads), build).unwrap();
        [0.05, 0.2, 0.45, 0.9].map(|share| table.test(&[share]).ln_p)
    };
    assert_eq!(ln_p(1), ln_p(3));
}
