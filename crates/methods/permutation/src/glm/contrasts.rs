//! Turns the design options into a checked design and its contrasts.

use job::{Code, Result, Warning, refuse};
use linear::{Design, Partition};
use numeric::Matrix;
use resampling::Tail;

use super::options::Options;

pub struct Contrast {
    pub name: String,
    pub weights: Matrix,
    pub is_f: bool,
    pub tail: Tail,
    pub partition: Partition,
}

pub fn design_and_contrasts(
    options: &Options,
    subjects: usize,
    warnings: &mut Vec<Warning>,
) -> Result<(Design, Vec<Contrast>)> {
    let (matrix, weights) = matrices(options, subjects)?;
    let design = Design::new(matrix)?;
    warn_about(&design, warnings);

    let contrast = |name: String, weights: Matrix, is_f: bool| {
        let tail = if is_f { Tail::Upper } else { options.tail.unwrap_or(Tail::Upper) };
        Ok(Contrast { partition: design.partition(&weights, &name)?, name, weights, is_f, tail })
    };
    let mut contrasts = Vec::new();
    for (i, row) in weights.each_row().enumerate() {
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
    Ok((design, contrasts))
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
            refuse!(InvalidOption, [], "Say what to test: set `oneSample`, or `design` and `contrasts`.")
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

fn warn_about(design: &Design, warnings: &mut Vec<Warning>) {
    if !design.spans_intercept() {
        warnings.push(Warning::new(
            "NO_INTERCEPT",
            "The design has no intercept, so the mean of the data counts as effect or as noise. \
             Add a column of ones unless the data are centred.",
        ));
    }
    if design.rank() < design.matrix.columns() {
        let (columns, rank) = (design.matrix.columns(), design.rank());
        warnings.push(Warning::new(
            "RANK_DEFICIENT",
            format!("The design's {columns} columns have rank {rank}. The contrasts are estimable, so the tests hold."),
        ));
    }
}
