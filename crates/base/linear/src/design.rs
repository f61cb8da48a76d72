//! A design matrix, and its partition by a contrast into tested and nuisance directions.

use job::{Code, Error, Result, Warning, refuse};
use numeric::basis::{IN_SPAN, complement, share_outside, spanning};
use numeric::decompose::{Singular, singular};
use numeric::{Matrix, dot, norm};

/// Text files round their numbers, so "estimable" and "spans the intercept" are judged more loosely than rank.
const ROUNDING: f64 = 1e-5;

pub struct Design {
    pub matrix: Matrix,
    /// Of the design with its columns scaled to unit length, so that rank does not depend on their units.
    svd: Singular,
    column_lengths: Vec<f64>,
}

/// Orthonormal directions among the subjects, as rows. Together they span the design.
#[derive(Clone)]
pub struct Partition {
    /// What the contrast tests (X). For a t contrast it points the way of a positive effect.
    pub tested: Matrix,
    /// What the null hypothesis leaves free (Z).
    pub nuisance: Matrix,
}

impl Partition {
    /// The tested directions, then the nuisance.
    pub fn whole(&self) -> Matrix {
        self.tested.stacked(&self.nuisance)
    }
}

impl Design {
    pub fn new(matrix: Matrix) -> Result<Self> {
        let nonzero = |length: f64| if length > 0.0 { length } else { 1.0 };
        let column_lengths: Vec<f64> = matrix.transposed().each_row().map(|column| nonzero(norm(column))).collect();
        if column_lengths.iter().any(|length| length.is_infinite()) {
            refuse!(InvalidDesign, ["design"], "The design's values are too large to square. Rescale its columns.");
        }
        let scaled = Matrix::from_fn(matrix.rows(), matrix.columns(), |i, j| matrix[(i, j)] / column_lengths[j]);
        let failure = || Error::new(Code::InvalidDesign, "The design could not be factorised.").about("design");
        let design = Self { svd: singular(&scaled, IN_SPAN).ok_or_else(failure)?, matrix, column_lengths };
        if design.rank() >= design.subjects() {
            refuse!(
                InvalidDesign,
                ["design", "data"],
                "No degrees of freedom are left: the design has rank {} and there are {} subjects. \
                 Add subjects or drop regressors.",
                design.rank(),
                design.subjects()
            );
        }
        Ok(design)
    }

    pub fn subjects(&self) -> usize {
        self.matrix.rows()
    }

    pub fn rank(&self) -> usize {
        self.svd.values.len()
    }

    pub fn residual_df(&self) -> usize {
        self.subjects() - self.rank()
    }

    /// An orthonormal basis of the design's columns.
    pub fn basis(&self) -> &Matrix {
        &self.svd.left
    }

    pub fn spans_intercept(&self) -> bool {
        share_outside(&vec![1.0; self.subjects()], self.basis()) < ROUNDING
    }

    pub fn warnings(&self, is_centred: bool) -> Vec<Warning> {
        let mut warnings = Vec::new();
        if !self.spans_intercept() {
            warnings.push(Warning::new(
                "NO_INTERCEPT",
                "The design has no intercept, so the mean of the data counts as effect or as noise. \
             Add a column of ones unless the data are centred.",
            ));
        }
        // Centring makes ordinary group columns dependent.
        if self.rank() < self.matrix.columns() && !is_centred {
            let (columns, rank) = (self.matrix.columns(), self.rank());
            warnings.push(Warning::new(
                "RANK_DEFICIENT",
                format!(
                    "The design's {columns} columns have rank {rank}. The contrasts are estimable, so the tests hold."
                ),
            ));
        }
        warnings
    }

    /// Whether adding a constant to the data changes what `partition` tests.
    pub fn tests_a_mean(&self, partition: &Partition) -> bool {
        let sums: Vec<f64> = partition.tested.each_row().map(|direction| direction.iter().sum()).collect();
        self.spans_intercept() && norm(&sums) > 100.0 * ROUNDING * (self.subjects() as f64).sqrt()
    }

    /// Splits the design by a contrast with one row per hypothesis. Dependent rows are dropped.
    pub fn partition(&self, contrast: &Matrix, name: &str) -> Result<Partition> {
        let mut estimators = Matrix::zeros(0, self.rank());
        for weights in contrast.each_row() {
            let weights = self.scaled(weights);
            if norm(&weights) == 0.0 {
                refuse!(InvalidContrast, ["contrasts"], "Contrast \"{name}\" is all zeros, so it tests nothing.");
            }
            if share_outside(&weights, &self.svd.right) > ROUNDING {
                refuse!(
                    InvalidContrast,
                    ["contrasts", "design"],
                    "Contrast \"{name}\" cannot be estimated: the design's {} columns have rank {}, and the contrast \
                     separates columns that the data cannot tell apart. Drop the redundant column or change the contrast.",
                    self.matrix.columns(),
                    self.rank()
                );
            }
            estimators.push_row(&self.estimator(&weights));
        }
        let tested = spanning(&estimators);
        Ok(Partition { nuisance: complement(&tested).times(self.basis()), tested: tested.times(self.basis()) })
    }

    /// The weights of the subjects whose product with the data estimates `weights · coefficients`. In a
    /// rank-deficient design they belong to one of the many solutions.
    pub fn subject_weights(&self, weights: &[f64]) -> Vec<f64> {
        Matrix::from_rows(self.rank(), [self.estimator(&self.scaled(weights))]).times(self.basis()).values().to_vec()
    }

    fn scaled(&self, weights: &[f64]) -> Vec<f64> {
        weights.iter().zip(&self.column_lengths).map(|(weight, length)| weight / length).collect()
    }

    /// The coordinates, in `basis`, of the subject weights whose product with the data estimates the contrast.
    fn estimator(&self, scaled_weights: &[f64]) -> Vec<f64> {
        self.svd.right.each_row().zip(&self.svd.values).map(|(axis, value)| dot(axis, scaled_weights) / value).collect()
    }
}
