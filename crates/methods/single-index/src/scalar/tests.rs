//! The collapsed steps against the paper's sums over subjects, pairs and nodes.

use job::stream;
use numeric::{Envelope, Matrix, dot};
use rand_distr::{Distribution, StandardNormal};

use super::window::{NEIGHBOURS, Windows, kernel};
use super::*;

const NODES: usize = 8;
const TIGHT: Stopping = Stopping { tolerance: 1e-12, rounds: 200 };

fn normals(rows: usize, columns: usize, number: u64) -> Matrix {
    let mut random = stream(7, number);
    Matrix::from_fn(rows, columns, |_, _| StandardNormal.sample(&mut random))
}

fn solved(matrix: &Matrix, right: Vec<f64>) -> Vec<f64> {
    Envelope::from_fn(matrix.rows(), |k, l| matrix[(k, l)]).cholesky().solve(right)
}

fn assert_close(ours: &[f64], literal: &[f64], tolerance: f64) {
    assert_eq!(ours.len(), literal.len());
    ours.iter().zip(literal).for_each(|(a, b)| assert!((a - b).abs() < tolerance, "{a} is not {b}"));
}

fn reach_of(positions: &[f64], k: usize, bandwidth: f64) -> f64 {
    let mut distances: Vec<f64> = positions.iter().map(|own| (own - positions[k]).abs()).collect();
    distances.sort_by(f64::total_cmp);
    (7f64.sqrt() * bandwidth).max(1.5 * distances[NEIGHBOURS])
}

/// The link's step and the index's step for residual curves and the inverse of their covariance.
fn literal(index: &Matrix, direction: &[f64], curves: &Matrix, precision: &Matrix, bandwidth: f64) -> [Vec<f64>; 3] {
    let (count, size) = (index.rows(), index.columns());
    let positions: Vec<f64> = index.each_row().map(|row| dot(row, direction)).collect();
    let cells = || (0..count * NODES * NODES).map(|at| (at / (NODES * NODES), at / NODES % NODES, at % NODES));
    let (mut levels, mut slopes, mut matrix, mut right) = (vec![], vec![], Matrix::zeros(size, size), vec![0.0; size]);
    for k in 0..count {
        let reach = reach_of(&positions, k, bandwidth);
        let weights: Vec<f64> = positions.iter().map(|own| kernel(own - positions[k], reach)).collect();
        let (mut normal, mut moments) = (Matrix::zeros(2, 2), vec![0.0; 2]);
        for (i, m, l) in cells() {
            let (term, weight) = ([1.0, positions[i] - positions[k]], weights[i] * precision[(m, l)]);
            for a in 0..2 {
                moments[a] += weight * term[a] * curves[(i, l)];
                (0..2).for_each(|b| normal[(a, b)] += weight * term[a] * term[b]);
            }
        }
        let line = solved(&normal, moments);
        let mean = weights.iter().sum::<f64>() / count as f64;
        for (i, m, l) in cells().filter(|cell| cell.0 != k) {
            let (weight, apart) = (weights[i] / mean * precision[(m, l)], |a: usize| index[(i, a)] - index[(k, a)]);
            for a in 0..size {
                right[a] += weight * line[1] * apart(a) * (curves[(i, l)] - line[0]);
                (0..size).for_each(|b| matrix[(a, b)] += weight * line[1].powi(2) * apart(a) * apart(b));
            }
        }
        levels.push(line[0]);
        slopes.push(line[1]);
    }
    let mut order: Vec<usize> = (0..count).collect();
    order.sort_by(|&a, &b| positions[a].total_cmp(&positions[b]));
    [levels, order.iter().map(|&i| slopes[i]).collect(), solved(&matrix, right)]
}

#[test]
fn the_steps_equal_the_literal_sums() {
    let covariates = Covariates::new(&Matrix::zeros(0, 30), &normals(5, 30, 0));
    let (direction, noise) = (random_direction(5, 1, 0), normals(30, NODES, 1));
    let positions = covariates.positions(&direction);
    let curves = Matrix::from_fn(30, NODES, |i, m| positions[i].sin() + 0.3 * noise[(i, m)]);
    for precision in [Matrix::identity(NODES), normals(NODES, 20, 2).gram()] {
        let total: f64 = precision.values().iter().sum();
        let weights: Vec<f64> = precision.each_row().map(|row| row.iter().sum::<f64>() / total).collect();
        let means: Vec<f64> = curves.each_row().map(|row| dot(row, &weights)).collect();
        for bandwidth in [0.15, 0.4, 2.0] {
            let [levels, slopes, next] =
                literal(&covariates.whitened.transposed(), &direction, &curves, &precision, bandwidth);
            let profile = Problem { covariates: &covariates, means: &means, bandwidth }.profile(&direction);
            assert_close(&profile.levels(), &levels, 1e-10);
            assert_close(&profile.link_at(&positions).levels, &levels, 1e-10);
            assert_close(&profile.lines.slopes, &slopes, 1e-10);
            let step = profile.equations(&covariates, &direction).step();
            assert_close(
                &direction.iter().zip(step).map(|(own, step)| own + 0.5 * step).collect::<Vec<_>>(),
                &next,
                1e-10,
            );
        }
    }
}

#[test]
fn running_sums_keep_their_digits_among_many_subjects() {
    let mut positions: Vec<f64> = normals(1, 40_000, 3).values().iter().map(|own| own.exp()).collect();
    positions.sort_by(f64::total_cmp);
    let values: Vec<[f64; 4]> = positions.iter().map(|&own| [1.0, own, own.cos(), -2.0]).collect();
    let windows = Windows::new(positions, 0.04);
    let (sums, reaches) = (windows.gather(&values), windows.reaches());
    for k in (0..40_000).step_by(97).chain(39_950..40_000) {
        let direct = windows.sums_at(windows.positions[k], reaches[k], &values);
        assert_close(&sums[k].plain, &direct.plain, 1e-10 * direct.plain[0]);
        assert_close(&sums[k].tilted, &direct.tilted, 1e-10 * direct.plain[0]);
    }
}

#[test]
fn the_leverage_gives_the_error_of_leaving_out() {
    let covariates = Covariates::new(&Matrix::zeros(0, 40), &normals(1, 40, 4));
    let (means, positions) = (normals(1, 40, 5), covariates.positions(&[1.0]));
    let errors = (0..40).map(|k| {
        let reach = reach_of(&positions, k, 0.3);
        let (mut normal, mut moments) = (Matrix::zeros(2, 2), vec![0.0; 2]);
        for i in (0..40).filter(|&i| i != k) {
            let term = [1.0, positions[i] - positions[k]];
            for a in 0..2 {
                moments[a] += kernel(term[1], reach) * term[a] * means[(0, i)];
                (0..2).for_each(|b| normal[(a, b)] += kernel(term[1], reach) * term[a] * term[b]);
            }
        }
        (means[(0, k)] - solved(&normal, moments)[0]).powi(2) / 40.0
    });
    let profile = Problem { covariates: &covariates, means: means.row(0), bandwidth: 0.3 }.profile(&[1.0]);
    assert_close(&[profile.left_out_error()], &[errors.sum()], 1e-10);
}

#[test]
fn a_flat_kernel_gives_least_squares() {
    let (varying, index) = (Matrix::from_fn(1, 60, |_, _| 1.0).stacked(&normals(2, 60, 6)), normals(3, 60, 7));
    let means: Vec<f64> = (0..60).map(|i| (index[(0, i)] - index[(2, i)]).tanh() + varying[(1, i)]).collect();
    let (covariates, all) = (Covariates::new(&varying, &index), varying.stacked(&index));
    let expected = unit(solved(&all.gram(), all.each_row().map(|row| dot(row, &means)).collect())[3..].to_vec());
    let found = Problem { covariates: &covariates, means: &means, bandwidth: 1e7 }.solve(vec![1.0, 0.0, 0.0], TIGHT);
    assert!(found.converged);
    assert_close(&covariates.index_of(&covariates.upright(found.point)), &expected, 1e-10);
}

#[test]
fn ties_on_the_index_still_give_a_straight_line() {
    let index = Matrix::from_fn(1, 60, |_, i| (i % 6) as f64);
    let (covariates, means) = (Covariates::new(&Matrix::zeros(0, 60), &index), index.row(0));
    let profile = Problem { covariates: &covariates, means, bandwidth: 0.05 }.profile(&[1.0]);
    assert_close(&profile.levels(), means, 1e-10);
    assert_close(&profile.link_at(&[0.0]).levels, &[2.5], 1e-10);
}

#[test]
fn a_zero_weight_gives_the_fit_without_that_covariate() {
    let (none, noise) = (Matrix::zeros(0, 150), normals(4, 150, 8));
    let index = Matrix::from_fn(3, 150, |k, i| [1.0, 40.0, 0.1][k] * (noise[(k, i)] + 0.5 * noise[(0, i)]));
    let means: Vec<f64> =
        (0..150).map(|i| (index[(0, i)] / 2.0 + index[(1, i)] / 80.0).sin() + 0.1 * noise[(3, i)]).collect();
    let [whole, part] = [3, 2].map(|size| Covariates::new(&none, &Matrix::from_rows(150, index.each_row().take(size))));
    let problem = |covariates| Problem { covariates, means: &means, bandwidth: 0.3 };
    let mut expected = part.index_of(&problem(&part).solve(vec![1.0, 0.0], TIGHT).point);
    expected.push(0.0);
    let constraint = Constraint::new(&Matrix::from_rows(3, [[0.0, 0.0, 2.0]]), &[0.0]);
    let start = constraint.retract(&whole, &unit(vec![1.0, 1.0, 0.1])).unwrap();
    let found = constraint.solve(&[problem(&whole)], &[1.0], start, TIGHT);
    assert!(found.converged);
    assert_close(&whole.index_of(&found.point), &expected, 1e-9);
}

#[test]
fn only_constraints_that_meet_the_sphere_can_be_met() {
    let covariates = Covariates::new(&Matrix::zeros(0, 20), &normals(3, 20, 9));
    let first_is = |value: f64| {
        let met =
            Constraint::new(&Matrix::from_rows(3, [[1.0, 0.0, 0.0]]), &[value]).retract(&covariates, &[0.6, 0.0, 0.8]);
        met.map(|own| covariates.index_of(&own)[0])
    };
    assert_close(&[first_is(0.3).unwrap(), first_is(1.0).unwrap()], &[0.3, 1.0], 1e-12);
    assert!(first_is(1.01).is_none());
}
