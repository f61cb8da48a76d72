//! A design and its contrasts as the options state them, checked against each other.

use job::{Code, Result, refuse};
use numeric::Matrix;

use crate::GivenMatrix;

pub struct Stated {
    pub design: Matrix,
    /// A row per t contrast.
    weights: Matrix,
    names: Vec<String>,
}

impl Stated {
    pub fn new(
        one_sample: bool,
        design: Option<&GivenMatrix>,
        contrasts: Option<&GivenMatrix>,
        subjects: usize,
    ) -> Result<Self> {
        let (design, given) = match (one_sample, design, contrasts) {
            (true, None, None) => {
                let (design, names) = (Matrix::from_fn(subjects, 1, |_, _| 1.0), vec!["mean".to_owned()]);
                return Ok(Self { design, weights: Matrix::identity(1), names });
            }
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
        let weights = given.checked(Code::InvalidContrast, "contrasts")?;
        if design.rows() != subjects {
            let rows = design.rows();
            refuse!(
                SizeMismatch,
                ["design", "data"],
                "The design has {rows} rows, but the data have {subjects} subjects."
            );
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
        let names = (0..weights.rows()).map(|i| given.row_name(i).unwrap_or_else(|| format!("t{}", i + 1))).collect();
        Ok(Self { design, weights, names })
    }

    /// Each with its name.
    pub fn t_contrasts(&self) -> Vec<(String, Matrix)> {
        self.names.iter().cloned().zip(self.weights.each_row().map(|row| Matrix::from_rows(row.len(), [row]))).collect()
    }

    /// `given` has a row per test, with a 0 or 1 per t contrast.
    pub fn f_tests(&self, given: &GivenMatrix) -> Result<Vec<(String, Matrix)>> {
        let name = |i: usize| given.row_name(i).unwrap_or_else(|| format!("F{}", i + 1));
        let test = |(i, row): (usize, &[f64])| Ok((name(i), chosen_rows(&self.weights, row, i + 1)?));
        given.checked(Code::InvalidContrast, "fTests")?.each_row().enumerate().map(test).collect()
    }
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
