//! Fields whose noise has a given covariance on the lattice.

use job::{Code, Result, Watch, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use numeric::decompose::symmetric_eigen;
use numeric::simd::vectorised;

use super::canvas::Canvas;
use super::kernel::{Kernel, KernelScratch};

const MAX_ROWS: usize = 2500;
/// Relative to the largest entry or eigenvalue: enough for a matrix that was printed to five digits.
const ROUNDING: f64 = 1e-4;

/// Smoothing is linear, so a field is a sum of the smoothed rows of the covariance's root, each times a noise value.
pub struct Basis {
    voxels: Vec<usize>,
    /// A row per noise value and a column per voxel of the mask. Each column has length 1.
    rows: Vec<f32>,
}

/// The symmetric root, which is the same whichever eigenvectors a back end finds.
pub fn square_root(covariance: &Matrix) -> Result<Matrix> {
    let size = covariance.rows();
    let largest = covariance.values().iter().fold(0.0, |largest: f64, value| largest.max(value.abs()));
    for i in 0..size {
        if let Some(j) = (0..i).find(|&j| (covariance[(i, j)] - covariance[(j, i)]).abs() > ROUNDING * largest) {
            let (row, column) = (i + 1, j + 1);
            refuse!(InvalidData, ["covariance"], "`covariance` is not symmetric: see row {row}, column {column}.");
        }
    }
    let unit = largest.max(f64::MIN_POSITIVE);
    let Some((values, vectors)) = symmetric_eigen(&Matrix::from_fn(size, size, |i, j| covariance[(i, j)] / unit))
    else {
        refuse!(InvalidData, ["covariance"], "`covariance` could not be factorised.");
    };
    if values[0] < -ROUNDING * values[size - 1] {
        let least = values[0] * unit;
        refuse!(InvalidData, ["covariance"], "`covariance` has the eigenvalue {least:.2e}, but none may be negative.");
    }
    let roots: Vec<f64> = values.iter().map(|value| value.max(0.0).sqrt()).collect();
    Ok(Matrix::from_fn(size, size, |i, k| vectors[(k, i)] * roots[k]).times(&vectors))
}

impl Basis {
    /// The number of rows, once it is known to fit the mask and the limit.
    pub fn checked_size(given: &GivenMatrix, canvas: &Canvas) -> Result<usize> {
        let (size, columns) = (canvas.inside().count(), given.columns);
        if size > MAX_ROWS {
            refuse!(LimitExceeded, [], "`covariance` serves up to 2,500 voxels, not {size}. Use `fwhmMap` instead.");
        }
        if columns != size || given.values.len() != size * size {
            let rows = given.values.len() / columns.max(1);
            refuse!(SizeMismatch, ["covariance"], "`covariance` is {rows} × {columns}, but there are {size} voxels.");
        }
        Ok(size)
    }

    pub fn new(given: &GivenMatrix, canvas: &Canvas, kernel: &Kernel, watch: &Watch) -> Result<Self> {
        let root = square_root(&given.checked(Code::InvalidData, "covariance")?)?;
        let (voxels, [row, rows, _]) = (Vec::from_iter(canvas.inside()), kernel.layout().padded_shape());
        let [mx, my, mz] = kernel.layout().margins();
        let cell = |[x, y, z]: [usize; 3]| x + mx + row * (y + my + rows * (z + mz));
        let cells: Vec<usize> = voxels.iter().map(|&voxel| cell(canvas.indices(voxel))).collect();
        let (mut padded, mut field) = (vec![0.0; kernel.layout().input_length()], vec![0.0; canvas.size()]);
        let (mut rows, mut variances, mut scratch) = (Vec::new(), vec![0.0; voxels.len()], KernelScratch::default());
        for values in root.each_row() {
            cells.iter().zip(values).for_each(|(&cell, &value)| padded[cell] = value as f32);
            kernel.smooth(&padded, &mut field, &mut scratch, watch)?;
            rows.extend(voxels.iter().map(|&voxel| field[voxel]));
            variances.iter_mut().zip(&voxels).for_each(|(sum, &voxel)| *sum += f64::from(field[voxel]).powi(2));
        }
        if let Some(at) = variances.iter().position(|&variance| variance < 1e-14) {
            refuse!(InvalidData, ["covariance"], "`covariance` leaves the voxel of row {} with no variance.", at + 1);
        }
        for (value, variance) in rows.iter_mut().zip(variances.iter().cycle()) {
            *value /= variance.sqrt() as f32;
        }
        Ok(Self { voxels, rows })
    }

    pub fn size(&self) -> usize {
        self.voxels.len()
    }

    /// `values` has the noise, and then as much room again.
    pub fn combine(&self, values: &mut [f32], field: &mut [f32]) {
        let (noise, sums) = values.split_at_mut(self.size());
        sums.fill(0.0);
        vectorised(
            #[inline(always)]
            || {
                for (row, &weight) in self.rows.chunks_exact(self.size()).zip(&*noise) {
                    sums.iter_mut().zip(row).for_each(|(sum, value)| *sum += weight * value);
                }
            },
        );
        self.voxels.iter().zip(&*sums).for_each(|(&voxel, &sum)| field[voxel] = sum);
    }
}
