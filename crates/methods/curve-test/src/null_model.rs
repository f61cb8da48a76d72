//! The curves under the null model, decomposed once for every regressor that is tested.

use curves::{Bandwidth, Curves, Grid, Pca, Pointwise, Smoother, fitted_nodes, subject_smoother};
use dense::{column_products, mapped, product, quick_dot, row_products};
use job::{Result, Warning, Watch, refuse};
use numeric::Matrix;

use crate::options::Options;

/// Residuals that keep less of the curves' sum of squares are rounding.
pub const NOTHING_LEFT: f64 = 1e-24;
/// A regressor that keeps less of its sum of squares beside the nuisance is the nuisance's.
const COLLINEAR: f64 = 1e-10;

pub struct NullModel {
    /// With their gaps filled.
    pub curves: Curves,
    /// Which of the given nodes they have.
    pub nodes: Vec<usize>,
    /// Orthonormal rows.
    pub nuisance: Matrix,
    /// Unsmoothed, and in the data's units.
    pub residuals: Matrix,
    pub smoother: Smoother,
    pub bandwidth: Bandwidth,
    pub scale: f64,
    /// Of the smoothed residuals over `scale`.
    pub pca: Pca,
    /// A row per subject: its scores U, then its values of the nuisance.
    pub frame: Matrix,
}

impl NullModel {
    pub fn new(
        given: &Curves,
        nuisance: Matrix,
        options: &Options,
        warnings: &mut Vec<Warning>,
        watch: &Watch,
    ) -> Result<Self> {
        let (subjects, terms) = (given.subjects(), nuisance.rows() + 1);
        if subjects <= terms + 1 {
            refuse!(
                InvalidDesign,
                ["data"],
                "{subjects} subjects are too few for a model of {terms} columns. It needs at least {}.",
                terms + 2
            );
        }
        let (nodes, mut curves, gapped) = fitted_where_seen(given, &nuisance, warnings)?;
        let (smoother, bandwidth) =
            subject_smoother(&curves.grid, options.order as usize, options.bandwidth, &gapped, watch)?;
        if curves.missing() > 0 {
            curves.values = filled(&curves, &gapped, &smoother, &nuisance)?;
        }
        let residuals = freed_of(&nuisance, &curves.values);
        let squares = integrated_squares(&residuals, &curves.grid);
        if squares <= NOTHING_LEFT * integrated_squares(&curves.values, &curves.grid) {
            refuse!(
                InvalidData,
                ["data"],
                "The covariates fit \"{}\" exactly, so nothing is left to test.",
                given.name
            );
        }
        let deviation = (squares / (subjects - nuisance.rows()) as f64).sqrt();
        let scale = options.scale.unwrap_or(deviation);
        if !(1e-12..=1e12).contains(&(scale / deviation)) {
            refuse!(InvalidOption, ["scale"], "`scale` is far from the residuals' deviation, {deviation:.3e}.");
        }
        let smooth = mapped(&row_products(&residuals, &smoother.matrix), |_, _, own| own / scale);
        let pca = Pca::uncentred(&smooth, &curves.grid.weights)?;
        let count = pca.eigenvalues.len();
        if count == 0 {
            refuse!(InvalidOption, ["bandwidth"], "Smoothing leaves nothing of the curves. Lower `bandwidth`.");
        }
        let (factors, root) = (pca.factors(&smooth, count), (subjects as f64).sqrt());
        let frame = Matrix::from_fn(subjects, count + nuisance.rows(), |i, l| {
            if l < count { factors[(i, l)] / root } else { nuisance[(l - count, i)] }
        });
        Ok(Self { curves, nodes, nuisance, residuals, smoother, bandwidth, scale, pca, frame })
    }

    pub fn subjects(&self) -> usize {
        self.frame.rows()
    }

    pub fn components(&self) -> usize {
        self.pca.eigenvalues.len()
    }

    /// The residual degrees of freedom.
    pub fn df(&self) -> usize {
        self.subjects() - self.nuisance.rows()
    }

    /// A row for each row of `regressors`.
    pub fn coordinates(&self, regressors: &Matrix) -> Matrix {
        let squares = Vec::from_iter(regressors.each_row().map(|own| quick_dot(own, own)));
        self.coordinates_of(&product(regressors, &self.frame), &squares)
    }

    /// From regressors' products with `frame`, and their sums of squares. Zero for one that the nuisance determines.
    pub fn coordinates_of(&self, products: &Matrix, squares: &[f64]) -> Matrix {
        let mut coordinates = Matrix::zeros(products.rows(), self.components());
        for (k, &squares) in squares.iter().enumerate() {
            let (own, nuisance) = products.row(k).split_at(self.components());
            let left = squares - quick_dot(nuisance, nuisance);
            let factor = if left > COLLINEAR * squares { left.sqrt().recip() } else { 0.0 };
            coordinates.row_mut(k).iter_mut().zip(own).for_each(|(into, own)| *into = factor * own);
        }
        coordinates
    }
}

/// The curves less their fit by some orthonormal rows.
pub fn freed_of(basis: &Matrix, values: &Matrix) -> Matrix {
    if basis.rows() == 0 {
        return values.clone();
    }
    mapped(&column_products(basis, &product(basis, values)), |i, m, fitted| values[(i, m)] - fitted)
}

/// Σ ∫ curve².
pub fn integrated_squares(curves: &Matrix, grid: &Grid) -> f64 {
    curves
        .each_row()
        .map(|row| row.iter().zip(&grid.weights).map(|(own, weight)| weight * own * own).sum::<f64>())
        .sum()
}

/// The nodes that can be fitted, the curves there, and their residuals with NaN in the gaps.
fn fitted_where_seen(
    given: &Curves,
    nuisance: &Matrix,
    warnings: &mut Vec<Warning>,
) -> Result<(Vec<usize>, Curves, Matrix)> {
    if given.missing() == 0 || nuisance.rows() == 0 {
        return Ok(((0..given.nodes()).collect(), given.clone(), freed_of(nuisance, &given.values)));
    }
    let design = nuisance.transposed();
    let nodes = fitted_nodes(given, &design, warnings)?;
    let curves = given.with_nodes(&nodes)?;
    let fit = Pointwise::new(&design, &curves)?;
    let residuals = fit.residuals(&curves.values, &fit.coefficients(&curves.values));
    Ok((nodes, curves, residuals))
}

/// A gap gets the null model's fit plus the subject's smoothed residual. Neither knows the tested regressor.
fn filled(curves: &Curves, residuals: &Matrix, smoother: &Smoother, nuisance: &Matrix) -> Result<Matrix> {
    let mut guesses = dense::zero_filled(&smoother.apply(residuals));
    if nuisance.rows() > 0 {
        let fit = Pointwise::new(&nuisance.transposed(), curves)?;
        let fitted = product(&fit.design, &fit.coefficients(&curves.values));
        guesses = mapped(&guesses, |i, m, own| own + fitted[(i, m)]);
    }
    Ok(mapped(&curves.values, |i, m, own| if own.is_nan() { guesses[(i, m)] } else { own }))
}
