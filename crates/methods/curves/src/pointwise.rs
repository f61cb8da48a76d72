//! Least squares at each node, over the subjects who have it.

use job::{Result, Warning, refuse};
use linear::Design;
use numeric::{Matrix, dot};

use crate::Curves;
use dense::{column_products, inverse, mapped, product, row_products, zero_filled};

/// A leverage above this is 1: the subject has a parameter of its own.
const ALONE: f64 = 1.0 - 1e-9;

/// Fits any curves that have the missing nodes of those it was made for.
pub struct Pointwise {
    /// X: a row per subject.
    pub design: Matrix,
    /// For each node, the number of subjects who have it.
    pub counts: Vec<f64>,
    /// Q': orthonormal rows that span the design's columns.
    pub(crate) basis: Matrix,
    /// Turns coordinates in `basis` into coefficients.
    to_coefficients: Matrix,
    /// For each node, the inverse of Q'Q over its subjects. None where it has them all.
    inverses: Vec<Option<Matrix>>,
}

impl Pointwise {
    /// Refuses a design of deficient rank, and a node whose subjects are too few to fit it: see `usable_nodes`.
    pub fn new(design: &Matrix, curves: &Curves) -> Result<Self> {
        let (fit, unusable) = Self::where_possible(design, curves)?;
        if let Some(&node) = unusable.first() {
            refuse!(
                InvalidData,
                ["data"],
                "The {} subjects who have the node at {} of \"{}\" are too few, or too alike, to fit the model there. \
                 Leave that node out, or set `dropIncomplete`.",
                fit.counts[node],
                curves.grid.positions[node],
                curves.name
            );
        }
        Ok(fit)
    }

    /// The nodes at which the design has full rank, and degrees of freedom are left.
    pub fn usable_nodes(design: &Matrix, curves: &Curves) -> Result<Vec<usize>> {
        let (_, unusable) = Self::where_possible(design, curves)?;
        Ok((0..curves.nodes()).filter(|m| !unusable.contains(m)).collect())
    }

    fn where_possible(design: &Matrix, curves: &Curves) -> Result<(Self, Vec<usize>)> {
        let (subjects, terms) = (curves.subjects(), design.columns());
        if design.rows() != subjects {
            let rows = design.rows();
            refuse!(SizeMismatch, ["design", "data"], "The design has {rows} rows, but there are {subjects} curves.");
        }
        let checked = Design::new(design.clone())?;
        if checked.rank() < terms {
            refuse!(
                InvalidDesign,
                ["design", "covariates"],
                "The design's {terms} columns have rank {}, so some follow from the others. Leave those out.",
                checked.rank()
            );
        }
        let basis = checked.basis().clone();
        let estimators =
            Matrix::from_rows(subjects, Matrix::identity(terms).each_row().map(|own| checked.subject_weights(own)));
        let (mut counts, mut grams) = (vec![subjects as f64; curves.nodes()], vec![None; curves.nodes()]);
        for (curve, own) in curves.values.each_row().zip(basis.transposed().each_row()) {
            for m in (0..curve.len()).filter(|&m| curve[m].is_nan()) {
                counts[m] -= 1.0;
                let gram = grams[m].get_or_insert_with(|| Matrix::identity(terms));
                (0..terms).for_each(|a| (0..terms).for_each(|b| gram[(a, b)] -= own[a] * own[b]));
            }
        }
        let inverted = |gram: &Matrix| inverse(gram).filter(|own| (0..terms).all(|a| own[(a, a)] < 1e9));
        let inverses: Vec<Option<Matrix>> = grams.iter().map(|gram| gram.as_ref().and_then(inverted)).collect();
        let is_unusable = |&m: &usize| grams[m].is_some() && (inverses[m].is_none() || counts[m] <= terms as f64);
        let unusable = (0..curves.nodes()).filter(is_unusable).collect();
        let to_coefficients = row_products(&estimators, &basis);
        Ok((Self { design: design.clone(), counts, basis, to_coefficients, inverses }, unusable))
    }

    pub fn is_complete(&self) -> bool {
        self.inverses.iter().all(Option::is_none)
    }

    /// The residual degrees of freedom at a node.
    pub fn df(&self, node: usize) -> f64 {
        self.counts[node] - self.design.columns() as f64
    }

    /// (X'X)⁻¹ over a node's subjects.
    pub fn unscaled_covariance(&self, node: usize) -> Matrix {
        self.solver(node).times(&self.to_coefficients.transposed())
    }

    /// Satterthwaite's share of the degrees of freedom that a coefficient's robust standard error has:
    /// (Σ w²)² / (n Σ w⁴), for the subjects' weights w in it. It is 1 for equal groups, and ⅓ for a normal covariate.
    pub fn effective_share(&self, coefficient: usize) -> f64 {
        let weights = Matrix::from_rows(self.basis.rows(), [self.to_coefficients.row(coefficient)]).times(&self.basis);
        let length = numeric::norm(weights.values());
        let fourth: f64 = weights.values().iter().map(|own| (own / length).powi(4)).sum();
        (weights.columns() as f64 * fourth).recip()
    }

    /// (X'X)⁻¹ over all subjects.
    pub fn covariance_of_all(&self) -> Matrix {
        self.to_coefficients.gram()
    }

    /// A row per column of the design, and a column per node.
    pub fn coefficients(&self, values: &Matrix) -> Matrix {
        if self.is_complete() {
            return self.to_coefficients.times(&product(&self.basis, values));
        }
        let sums = product(&self.basis, &zero_filled(values)).transposed();
        let mut coefficients = Matrix::zeros(self.design.columns(), values.columns());
        for m in 0..values.columns() {
            self.solver(m).each_row().enumerate().for_each(|(a, row)| coefficients[(a, m)] = dot(row, sums.row(m)));
        }
        coefficients
    }

    /// The curves less X·`coefficients`. Missing nodes stay NaN.
    pub fn residuals(&self, values: &Matrix, coefficients: &Matrix) -> Matrix {
        mapped(&product(&self.design, coefficients), |i, m, fitted| values[(i, m)] - fitted)
    }

    /// x'(X'X)⁻¹x, for each subject and node.
    pub fn leverages(&self) -> Matrix {
        let squares = |rows: &Matrix| -> Vec<f64> {
            (0..rows.columns()).map(|i| (0..rows.rows()).map(|a| rows[(a, i)] * self.basis[(a, i)]).sum()).collect()
        };
        let usual = squares(&self.basis);
        let own: Vec<_> = self
            .inverses
            .iter()
            .map(|own| own.as_ref().map(|own| squares(&column_products(own, &self.basis))))
            .collect();
        mapped(&Matrix::zeros(usual.len(), own.len()), |i, m, _| own[m].as_ref().unwrap_or(&usual)[i])
    }

    /// Each subject's curve as the others predict it, node by node, with no gaps. A subject whom the others cannot
    /// predict keeps its own values.
    pub fn left_out(&self, values: &Matrix) -> Matrix {
        let leverages = self.leverages();
        mapped(&product(&self.design, &self.coefficients(values)), |i, m, fitted| {
            let (value, leverage) = (values[(i, m)], leverages[(i, m)]);
            if value.is_nan() || leverage > ALONE { fitted } else { value - (value - fitted) / (1.0 - leverage) }
        })
    }

    /// Turns Q'y at a node, with 0 for its missing values, into the coefficients.
    pub(crate) fn solver(&self, node: usize) -> Matrix {
        self.inverses[node].as_ref().map_or_else(|| self.to_coefficients.clone(), |own| self.to_coefficients.times(own))
    }
}

/// `Pointwise::usable_nodes`, with a warning of any that are left out, and a refusal if all are.
pub fn fitted_nodes(curves: &Curves, design: &Matrix, warnings: &mut Vec<Warning>) -> Result<Vec<usize>> {
    let (nodes, name) = (Pointwise::usable_nodes(design, curves)?, &curves.name);
    if nodes.is_empty() {
        refuse!(
            InvalidData,
            ["data"],
            "At every node of \"{name}\", the subjects who have it are too few or too alike to fit the model."
        );
    }
    if nodes.len() < curves.nodes() {
        let lost: Vec<String> =
            (0..curves.nodes()).filter(|m| !nodes.contains(m)).map(|m| curves.grid.positions[m].to_string()).collect();
        let message = format!(
            "Of \"{name}\", {} nodes were left out, since the subjects who have them are too few or too alike to fit the model: {}.",
            lost.len(),
            lost[..lost.len().min(20)].join(", ")
        );
        warnings.push(Warning::new("NODES_DROPPED", message));
    }
    Ok(nodes)
}
