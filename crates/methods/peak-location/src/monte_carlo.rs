//! A critical value that allows for the error of the estimated Hessian.

use std::array::from_fn;

use job::{QuickStream, Result, Watch};
use numeric::decompose::symmetric_eigen;
use numeric::{Matrix, dot};
use rand::RngExt;
use rand_distr::StandardNormal;

use crate::spread::Spread;
use crate::square::{TRIANGLE, apply, inverted, triangle};

/// A draw whose Hessian has less than this share of the estimate's determinant is dropped: H⁻¹g has no moments.
const LEAST_DETERMINANT: f64 = 0.05;

pub struct Simulated {
    pub critical_value: f64,
    /// The share of the draws.
    pub dropped: f64,
}

/// R with R Rᵀ equal to a diagonal block, padded with zeros. By eigenvectors, since the block may be singular.
pub fn root<const N: usize>(covariance: &Matrix, first: usize, size: usize) -> Option<[[f64; N]; N]> {
    let block = Matrix::from_fn(size, size, |i, j| covariance[(first + i, first + j)]);
    let (values, vectors) = symmetric_eigen(&block)?;
    // Symmetric, so that the draws do not depend on the signs and order of the eigenvectors.
    let entry = |i, j| (0..size).map(|k| vectors[(k, i)] * values[k].max(0.0).sqrt() * vectors[(k, j)]).sum();
    Some(from_fn(|i| from_fn(|j| if i < size && j < size { entry(i, j) } else { 0.0 })))
}

#[inline]
fn normals<const N: usize>(count: usize, random: &mut QuickStream) -> [f64; N] {
    let mut all = [0.0; N];
    all[..count].iter_mut().for_each(|own| *own = random.sample(StandardNormal));
    all
}

/// None if no draw is kept.
pub fn simulate(
    spread: &Spread,
    alpha: f64,
    draws: usize,
    random: &mut QuickStream,
    watch: &Watch,
) -> Result<Option<Simulated>> {
    let (dimension, entries) = (spread.dimension, triangle(spread.dimension).len());
    let (Some(slopes), Some(bends), Some((determinant, _))) = (
        root::<3>(&spread.errors, 0, dimension),
        root::<6>(&spread.errors, dimension, entries),
        inverted(&spread.curvature),
    ) else {
        return Ok(None);
    };
    let mut distances = Vec::with_capacity(draws);
    for _ in 0..draws {
        watch.check()?;
        let (noise, mut curvature) = (normals::<6>(entries, random), spread.curvature);
        // Only the upper triangle is read.
        TRIANGLE.iter().zip(&bends).for_each(|(&(i, j), row)| curvature[j][i] += dot(row, &noise));
        if let Some((_, inverse)) = inverted(&curvature).filter(|own| own.0 > LEAST_DETERMINANT * determinant) {
            distances.push(spread.distance(&apply(&inverse, &apply(&slopes, &normals(dimension, random)))));
        }
    }
    let kept = distances.len();
    if kept == 0 {
        return Ok(None);
    }
    let rank = (((1.0 - alpha) * kept as f64).ceil() as usize).clamp(1, kept) - 1;
    let critical_value = *distances.select_nth_unstable_by(rank, f64::total_cmp).1;
    Ok(Some(Simulated { critical_value, dropped: 1.0 - kept as f64 / draws as f64 }))
}
