//! On a phantom of nested, lumpy shells.

use std::array::from_fn;

use job::Watch;
use numeric::norm;
use numeric::tensor::{cosine, transform};
use space::{Affine, Point};

use crate::histogram::{Binned, Histogram};
use crate::stiffness::{Vectors, inner};
use crate::warp_fit::add;
use crate::*;

const SHAPE: [usize; 3] = [40, 46, 42];
const VOXELS: usize = SHAPE[0] * SHAPE[1] * SHAPE[2];
const GRID: Affine =
    Affine([[5.0, 0.0, 0.0, -98.0], [0.0, 5.0, 0.0, -112.0], [0.0, 0.0, 5.0, -102.0], [0.0, 0.0, 0.0, 1.0]]);

fn world(at: usize) -> Point {
    GRID.apply([at % SHAPE[0], at / SHAPE[0] % SHAPE[1], at / SHAPE[0] / SHAPE[1]].map(|index| index as f64))
}

fn shares([x, y, z]: Point) -> [f32; 3] {
    let radius = norm(&[x / 70.0, y / 88.0, z / 76.0]);
    let lumps = 0.12 * (libm::sin(x / 14.0) + libm::cos(y / 17.0 + 1.0) + libm::sin(z / 15.0 + 2.0));
    let within = |edge: f64| (1.0 / (1.0 + libm::exp((radius - edge) / 0.03))) as f32;
    let core = within(0.55 + lumps).min(within(1.0));
    [core, within(1.0) - core, 1.0 - within(1.0)]
}

fn atlas() -> Atlas {
    let values = (0..3 * VOXELS).map(|at| shares(world(at % VOXELS))[at / VOXELS]).collect();
    Atlas::new(&GivenAtlas { shape: [SHAPE[0], SHAPE[1], SHAPE[2], 3], affine: GRID, values }).unwrap()
}

fn tissue(point: Point) -> usize {
    let own = shares(point);
    (0..3).max_by(|&a, &b| own[a].total_cmp(&own[b])).unwrap()
}

fn intensities(to_atlas: impl Fn(Point) -> Point) -> Vec<f32> {
    (0..VOXELS).map(|at| [60.0, 100.0, 5.0][tissue(to_atlas(world(at)))] + 3.0 * libm::sinf(at as f32)).collect()
}

fn apart(a: Point, b: Point) -> f64 {
    norm(&[0, 1, 2].map(|axis| a[axis] - b[axis]))
}

fn bent([x, y, z]: Point) -> Point {
    [x + 4.0 * libm::sin(y / 50.0), y + 3.0 * libm::cos(z / 45.0), z - 4.0 * libm::sin(x / 55.0)]
}

fn bent_scan(atlas: &Atlas) -> (Warp, Vec<u32>, Vec<f32>) {
    let scan = Scan { shape: SHAPE, affine: GRID, values: &[] };
    let mut warp = Warp::new(&scan, Sampling::new(SHAPE, &GRID, 5.0), atlas, &Affine::IDENTITY).unwrap();
    warp.allow(20.0, 0.02, 1.0);
    let likelihood = |at: usize| if tissue(bent(world(at % VOXELS))) == at / VOXELS { 1.0 } else { 0.01 };
    (warp, (0..VOXELS as u32).collect(), (0..3 * VOXELS).map(likelihood).collect())
}

#[test]
fn a_moved_and_turned_head_is_found() {
    let (sin, cos) = libm::sincos(0.3);
    let rows = [[1.05, 0.0, 0.0, 9.0], [0.0, cos, -sin, -12.0], [0.0, 1.1 * sin, 1.1 * cos, 7.0]];
    let (truth, shift) = (Affine::from_fn(|i, j| rows[i][j]), Affine::shift([80.0, -60.0, 120.0]));
    let values = intensities(|point| truth.apply(point));
    let scan = Scan { shape: SHAPE, affine: shift.after(&GRID), values: &values };
    let found = align(&scan, &atlas(), None, usize::MAX, &Watch::default()).unwrap().map.after(&shift);
    for point in [[60.0, 0.0, 0.0], [0.0, -70.0, 0.0], [0.0, 0.0, 60.0], [-30.0, 40.0, -40.0]] {
        assert!(apart(found.apply(point), truth.apply(point)) < 2.0, "{found:?}");
    }
}

#[test]
fn the_affine_gradient_is_that_of_finite_differences() {
    let (atlas, values) = (atlas(), intensities(bent));
    let samples = Binned::new(&Scan { shape: SHAPE, affine: GRID, values: &values }, 8.0);
    let (objective, mut histogram) =
        (align::Objective { samples: &samples, atlas: &atlas, stiffness: 1.0 }, Histogram::flat(&atlas, usize::MAX));
    let map = Affine::from_fn(|i, j| f64::from(i == j) + 0.03 * libm::sin((5 * i + j) as f64));
    objective.refit(&map, &mut histogram, 3);
    let gradient = objective.evaluate::<true>(&map, &histogram).1.gradient;
    for entry in 0..12 {
        let (way, step) = (from_fn::<_, 12, _>(|i| f64::from(i == entry)), if entry % 4 == 3 { 0.05 } else { 1e-3 });
        let at = |length: f64| objective.evaluate::<false>(&align::moved(&map, &way, length), &histogram).0;
        let change = (at(step) - at(-step)) / 2.0;
        assert!((change - step * gradient[entry]).abs() < 5e-3 * change.abs() + 2e-8, "{entry}: {change} {gradient:?}");
    }
}

#[test]
fn the_warp_gradient_is_that_of_finite_differences() {
    let atlas = atlas();
    let (mut warp, samples, likelihoods) = bent_scan(&atlas);
    let evidence = Evidence { samples: &samples, likelihoods: &likelihoods, weights: &[0.5, 0.2, 0.3] };
    let objective = warp_fit::Objective { atlas: &atlas, evidence: &evidence };
    let pattern = |rate: f32| -> Vectors {
        from_fn(|axis| (0..warp.coefficients[0].len()).map(|i| libm::sinf(rate * (i * i + axis) as f32)).collect())
    };
    let (start, way) = (pattern(0.7), pattern(1.3));
    let shift = |warp: &mut Warp, by: &Vectors, length: f64| {
        add(&mut warp.coefficients, length, by);
        warp.field = from_fn(|axis| transform(&warp.basis(), &warp.coefficients[axis]));
        objective.evaluate::<true>(warp)
    };
    let slopes = shift(&mut warp, &start, 8.0).1;
    let expected = inner(&warp.gradient(&slopes), &way);
    let change = shift(&mut warp, &way, 0.5).0 - shift(&mut warp, &way, -1.0).0;
    assert!((change / expected - 1.0).abs() < 5e-3, "{change} {expected}");
}

#[test]
fn the_penalty_is_the_integral_of_its_density() {
    let (mut warp, ..) = bent_scan(&atlas());
    warp.allow(20.0, 1.0, 1.0);
    let (terms, chosen) = (warp.stiffness.terms, [[1, 0, 2], [2, 1, 2], [0, 0, 1]]);
    (0..3).for_each(|axis| {
        warp.coefficients[axis][chosen[axis][0] + terms[0] * (chosen[axis][1] + terms[1] * chosen[axis][2])] = 1.0
    });
    let u = |i: usize, at: Point| (0..3).map(|axis| cosine(SHAPE[axis], chosen[i][axis], at[axis])).product::<f64>();
    let density = |sample: usize| {
        let at = warp.sampling.voxel(sample).map(|index| index as f64);
        let beside = |i: usize, axis: usize, mm: f64| u(i, from_fn(|own| at[own] + f64::from(own == axis) * mm / 5.0));
        let slope = |i: usize, axis: usize| beside(i, axis, 0.5) - beside(i, axis, -0.5);
        let laplacian =
            |i: usize| (0..3).map(|axis| beside(i, axis, 1.0) + beside(i, axis, -1.0) - 2.0 * u(i, at)).sum::<f64>();
        0.051 * (0..9).map(|k| slope(k / 3, k % 3).powi(2)).sum::<f64>()
            + 0.5 * (0..3).map(|i| laplacian(i).powi(2)).sum::<f64>()
            + 0.25 * (0..3).map(|i| slope(i, i)).sum::<f64>().powi(2)
    };
    let integral = 0.5 * 125.0 * warp.sampling.dependence() * (0..VOXELS).map(density).sum::<f64>();
    assert!((warp.penalty() / integral - 1.0).abs() < 1e-3, "{} {integral}", warp.penalty());
}

#[test]
fn a_bend_is_recovered_and_inverted() {
    let atlas = atlas();
    let (mut warp, samples, likelihoods) = bent_scan(&atlas);
    let evidence = Evidence { samples: &samples, likelihoods: &likelihoods, weights: &[1.0; 3] };
    let head = Vec::from_iter(samples.iter().copied().filter(|&at| tissue(world(at as usize)) < 2));
    let mismatches = |warp: &Warp| {
        let is_wrong = |(point, &at): (AtlasPoint, &u32)| {
            tissue(GRID.apply(point.map(f64::from))) != tissue(bent(world(at as usize)))
        };
        warp.points(&head).into_iter().zip(&head).map(is_wrong).filter(|&own| own).count()
    };
    let before = mismatches(&warp);
    assert!(warp.improve(&atlas, &evidence, 12, 0.0, &Watch::default()).unwrap() > 0.0);
    assert!(3 * mismatches(&warp) < before && warp.least_jacobian(&samples) > 0.5, "{} {before}", mismatches(&warp));
    let mut row = Vec::new();
    warp.row(20, 17, &mut row);
    assert_eq!(row.len(), SHAPE[0]);
    row.iter().enumerate().for_each(|(x, &point)| assert!(apart(warp.origin_of(point), [x as f64, 20.0, 17.0]) < 5e-3));
}
