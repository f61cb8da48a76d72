//! Directions to start from. Least squares alone misses a link that is symmetric.

use job::stream;
use libm::{exp, pow};
use numeric::decompose::symmetric_eigen;
use numeric::{Envelope, Matrix, dot, norm};
use rand_distr::{Distribution, StandardNormal};

use super::covariates::Covariates;
use super::iterate::unit;

/// The gradients are taken at about so many subjects, from about so many.
const GRADIENTS: usize = 60;
const SAMPLE: usize = 2000;
/// Keeps the starts' random streams apart from those of the bootstrap.
const FIRST_STREAM: u64 = 1 << 40;

pub fn random_direction(size: usize, seed: u32, number: u64) -> Vec<f64> {
    unit(StandardNormal.sample_iter(stream(seed, FIRST_STREAM + number)).take(size).collect())
}

/// The outer product of gradients, least squares, both extreme principal Hessian directions, and then random ones.
pub fn starts(covariates: &Covariates, means: &[f64], random: u32, seed: u32) -> Vec<Vec<f64>> {
    let (size, whitened) = (covariates.size(), &covariates.whitened);
    if size == 1 {
        return vec![vec![1.0]];
    }
    let response = covariates.without_linear(means.to_vec());
    let slopes: Vec<f64> = whitened.each_row().map(|row| dot(row, &response) / means.len() as f64).collect();
    let curved: Vec<f64> = response.iter().zip(covariates.positions(&slopes)).map(|(own, line)| own - line).collect();
    let hessian = Matrix::from_fn(size, size, |k, l| {
        curved.iter().zip(whitened.row(k)).zip(whitened.row(l)).map(|((own, a), b)| own * a * b).sum()
    });
    let eigenvector = |matrix: &Matrix, rank: usize| symmetric_eigen(matrix).map(|(_, own)| own.row(rank).to_vec());
    let gradients = gradient_products(&whitened.transposed(), &response);
    [eigenvector(&gradients, size - 1), Some(slopes), eigenvector(&hessian, 0), eigenvector(&hessian, size - 1)]
        .into_iter()
        .flatten()
        .filter(|own| norm(own) > 0.0)
        .map(unit)
        .chain((0..u64::from(random)).map(|number| random_direction(size, seed, number)))
        .collect()
}

/// Σ b b' over the slopes b of local planes in all the covariates. `subjects` has a row each.
fn gradient_products(subjects: &Matrix, response: &[f64]) -> Matrix {
    let (count, size) = (subjects.rows(), subjects.columns());
    let bandwidth = 2.0 * pow(count.min(SAMPLE) as f64, -1.0 / (size as f64 + 6.0));
    let mut gradients = Matrix::zeros(0, size);
    let mut term = vec![1.0; size + 2];
    for centre in subjects.each_row().step_by(count.div_ceil(GRADIENTS)) {
        let mut products = Matrix::zeros(size + 2, size + 2);
        for (row, &value) in subjects.each_row().zip(response).step_by(count.div_ceil(SAMPLE)) {
            (0..size).for_each(|k| term[k + 1] = row[k] - centre[k]);
            term[size + 1] = value;
            let weight = exp(-0.5 * dot(&term[1..=size], &term[1..=size]) / bandwidth.powi(2));
            for k in 0..size + 2 {
                products.row_mut(k).iter_mut().zip(&term).for_each(|(sum, own)| *sum += weight * term[k] * own);
            }
        }
        // The ridge flattens the plane of a subject that has few neighbours.
        let normal = Envelope::from_fn(size + 1, |k, l| products[(k, l)] + f64::from(k == l && k > 0));
        gradients.push_row(&normal.cholesky().solve(products.row(size + 1)[..=size].to_vec())[1..]);
    }
    gradients.transposed().gram()
}
