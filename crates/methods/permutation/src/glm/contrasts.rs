//! Turns the design options into a checked design and its contrasts.

use job::{Code, Result, Warning, refuse};
use linear::{Design, Transform};
use numeric::Matrix;
use resampling::Tail;

use super::options::Options;
use crate::statistic::{Scheme, Split};

pub struct Contrast {
    pub name: String,
    pub weights: Matrix,
    pub is_f: bool,
    pub tail: Tail,
    pub split: Split,
}

pub struct Hypotheses {
    /// The design as given, and after it any columns that `voxelwise` or `demean` add.
    pub design: Design,
    pub given_columns: usize,
    /// The column that each voxelwise regressor takes.
    pub voxelwise_columns: Vec<usize>,
    pub contrasts: Vec<Contrast>,
}

impl Hypotheses {
    pub fn new(options: &Options, subjects: usize, warnings: &mut Vec<Warning>) -> Result<Self> {
        let (given, weights) = matrices(options, subjects)?;
        let voxelwise_columns = voxelwise_columns(options, given.columns())?;
        let design = Design::new(completed(&given, &voxelwise_columns, options.demean))?;
        warn_about(&design, options.demean, warnings);
        let weight = |i, j| if j < given.columns() { weights[(i, j)] } else { 0.0 };
        let weights = Matrix::from_fn(weights.rows(), design.matrix.columns(), weight);

        let contrast = |name: String, weights: Matrix, is_f: bool| {
            let split = Split::new(&design, &weights, &name, options.partition)?;
            if matches!(options.transform, Some(Transform::Rank | Transform::Normal))
                && design.tests_a_mean(&split.partition)
            {
                refuse!(
                    InvalidOption,
                    [],
                    "\"{name}\" tests a mean, which ranking destroys. Set `transform` to signedRank."
                );
            }
            let tail = if is_f { Tail::Upper } else { options.tail.unwrap_or(Tail::Upper) };
            Ok(Contrast { name, weights, is_f, tail, split })
        };
        let mut contrasts = Vec::new();
        for (i, row) in weights.each_row().enumerate().filter(|_| !options.f_only) {
            let name = match &options.contrasts {
                Some(given) => given.row_name(i).unwrap_or_else(|| format!("t{}", i + 1)),
                None => "mean".to_owned(),
            };
            contrasts.push(contrast(name, Matrix::from_rows(row.len(), [row]), false)?);
        }
        if let Some(given) = &options.f_tests {
            for (i, row) in given.checked(Code::InvalidContrast, "fTests")?.each_row().enumerate() {
                let name = given.row_name(i).unwrap_or_else(|| format!("F{}", i + 1));
                contrasts.push(contrast(name, chosen_rows(&weights, row, i + 1)?, true)?);
            }
        }
        if matches!(options.scheme, Scheme::Kennedy | Scheme::StillWhite) {
            let message = "The Kennedy and Still-White schemes give too many false positives. Prefer Freedman-Lane.";
            warnings.push(Warning::new("LIBERAL_SCHEME", message));
        }
        Ok(Self { design, given_columns: given.columns(), voxelwise_columns, contrasts })
    }
}

impl Contrast {
    /// The sign that turns this contrast's statistic into `other`'s, if they differ only by a factor.
    pub fn sign_of(&self, other: &Self) -> Option<f64> {
        let (own, others) = (self.weights.values(), other.weights.values());
        let factor = numeric::dot(own, others) / numeric::dot(own, own);
        let is_multiple =
            own.iter().zip(others).all(|(own, other)| (factor * own - other).abs() <= 1e-14 * other.abs());
        (!self.is_f && !other.is_f && is_multiple).then_some(factor.signum())
    }
}

fn voxelwise_columns(options: &Options, columns: usize) -> Result<Vec<usize>> {
    let count = options.voxelwise.len();
    let Some(given) = &options.voxelwise_columns else { return Ok((columns..columns + count).collect()) };
    let given: Vec<usize> = given.iter().map(|&column| column as usize).collect();
    if given.len() != count || (0..count).any(|k| given[k] >= columns || given[..k].contains(&given[k])) {
        refuse!(
            InvalidOption,
            ["design"],
            "`voxelwiseColumns` must give each of the {count} voxelwise regressors its own column, from 0 to {}.",
            columns - 1
        );
    }
    Ok(given)
}

/// A voxelwise column gets values that follow no pattern, so that it counts as a regressor of its own whatever the
/// user's file held there. Centring is the same as fitting an intercept beside the centred columns.
fn completed(given: &Matrix, voxelwise: &[usize], demean: bool) -> Matrix {
    let (subjects, mut columns) = (given.rows(), given.transposed());
    for &column in voxelwise {
        let patternless = |subject: usize| libm::sin(((subject + 1) as f64).powi(2) * libm::log(column as f64 + 3.3));
        let values: Vec<f64> = (0..subjects).map(patternless).collect();
        if column < columns.rows() {
            columns.row_mut(column).copy_from_slice(&values)
        } else {
            columns.push_row(&values)
        }
    }
    if demean {
        let intercept = numeric::basis::spanning(&Matrix::from_fn(1, subjects, |_, _| 1.0));
        for column in 0..columns.rows() {
            let values = columns.row_mut(column);
            let is_constant = values.iter().all(|&value| value == values[0]);
            if is_constant { values.fill(0.0) } else { numeric::basis::project_out(values, &intercept) }
        }
        columns.push_row(&vec![1.0; subjects]);
    }
    columns.transposed()
}

fn matrices(options: &Options, subjects: usize) -> Result<(Matrix, Matrix)> {
    let (design, weights) = match (options.one_sample, &options.design, &options.contrasts) {
        (true, None, None) => return Ok((Matrix::from_fn(subjects, 1, |_, _| 1.0), Matrix::identity(1))),
        (false, Some(design), Some(contrasts)) => (design, contrasts),
        (true, ..) => {
            refuse!(InvalidOption, [], "`oneSample` makes its own design: leave out `design` and `contrasts`.")
        }
        (false, Some(_), None) => refuse!(InvalidOption, [], "`design` needs `contrasts`, to say what to test."),
        (false, None, _) => {
            refuse!(
                InvalidOption,
                [],
                "Say what to test: set `oneSample`, `group`, `formula` and `test`, or `design` and `contrasts`."
            )
        }
    };
    let design = design.checked(Code::InvalidDesign, "design")?;
    let weights = weights.checked(Code::InvalidContrast, "contrasts")?;
    if design.rows() != subjects {
        let rows = design.rows();
        refuse!(SizeMismatch, ["design", "data"], "The design has {rows} rows, but the data have {subjects} subjects.");
    }
    if weights.columns() != design.columns() {
        refuse!(
            SizeMismatch,
            ["contrasts", "design"],
            "Each contrast has {} weights, but the design has {} columns.",
            weights.columns(),
            design.columns()
        );
    }
    Ok((design, weights))
}

fn chosen_rows(weights: &Matrix, choices: &[f64], number: usize) -> Result<Matrix> {
    if choices.len() != weights.rows() {
        refuse!(
            SizeMismatch,
            ["fTests", "contrasts"],
            "Each F test has {} entries, but there are {} t contrasts. It needs a 0 or 1 per t contrast, not per regressor.",
            choices.len(),
            weights.rows()
        );
    }
    if choices.iter().any(|&choice| choice != 0.0 && choice != 1.0) || !choices.contains(&1.0) {
        refuse!(InvalidContrast, ["fTests"], "F test {number} must hold only 0s and 1s, and at least one 1.");
    }
    let chosen = weights.each_row().zip(choices).filter(|&(_, &choice)| choice == 1.0);
    Ok(Matrix::from_rows(weights.columns(), chosen.map(|(row, _)| row)))
}

fn warn_about(design: &Design, is_centred: bool, warnings: &mut Vec<Warning>) {
    if !design.spans_intercept() {
        warnings.push(Warning::new(
            "NO_INTERCEPT",
            "The design has no intercept, so the mean of the data counts as effect or as noise. \
             Add a column of ones unless the data are centred.",
        ));
    }
    // Centring makes ordinary group columns dependent.
    if design.rank() < design.matrix.columns() && !is_centred {
        let (columns, rank) = (design.matrix.columns(), design.rank());
        warnings.push(Warning::new(
            "RANK_DEFICIENT",
            format!("The design's {columns} columns have rank {rank}. The contrasts are estimable, so the tests hold."),
        ));
    }
}
