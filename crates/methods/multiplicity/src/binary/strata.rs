//! The strata that covariates form, and the design of their cells.

use std::collections::BTreeMap;

use job::{Code, Result, refuse};
use numeric::Matrix;
use numeric::basis::spanning;

use super::options::Options;
use crate::study::Study;

/// The study, and a design with a row for each stratum and group. Its covariates are orthonormal, for the fit's sake.
pub fn stratified(options: &Options, subjects: usize) -> Result<(Study, Matrix)> {
    let given = options.nuisance.as_ref().map(|own| own.checked(Code::InvalidDesign, "covariates")).transpose()?;
    let nuisance = given.unwrap_or_else(|| Matrix::from_fn(subjects, 1, |_, _| 1.0));
    let (mut numbers, mut distinct) = (BTreeMap::new(), Matrix::zeros(0, nuisance.columns()));
    let number = |row: &[f64]| {
        *numbers.entry(Vec::from_iter(row.iter().map(|value| (value + 0.0).to_bits()))).or_insert_with(|| {
            distinct.push_row(row);
            distinct.rows() as u32 - 1
        })
    };
    let study = Study::of_groups(subjects, &options.data.group, &nuisance.each_row().map(number).collect::<Vec<_>>())?;
    if study.groups != 2 {
        refuse!(
            InvalidDesign,
            ["group"],
            "`group` must have two levels, not {}. Pick two with `levels`.",
            study.groups
        );
    }
    if !study.can_compare() {
        refuse!(
            InvalidDesign,
            ["covariates"],
            "None of the {} strata holds both groups. If a covariate is continuous, name it in `cut`.",
            distinct.rows()
        );
    }
    let (basis, columns) = (spanning(&distinct.transposed()), nuisance.columns());
    if basis.rows() < columns {
        refuse!(
            InvalidDesign,
            ["covariates"],
            "The {columns} columns of `formula` have rank {}. Drop the redundant covariate.",
            basis.rows()
        );
    }
    let entry =
        |cell: usize, column: usize| if column < columns { basis[(column, cell / 2)] } else { (cell % 2) as f64 };
    Ok((study, Matrix::from_fn(2 * distinct.rows(), columns + 1, entry)))
}
