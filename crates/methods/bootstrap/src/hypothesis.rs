//! The full design, and the directions in it that the null hypothesis rules out.

use job::{Code, Result, Warning, refuse};
use linear::{Design, GivenMatrix};
use numeric::Matrix;
use numeric::basis::{complement, share_outside, spanning};

use crate::options::Options;

/// Text files round their numbers, so a nested column may stray this far from the full design.
const ROUNDING: f64 = 1e-5;

pub struct Hypothesis {
    pub name: String,
    pub design: Design,
    /// Orthonormal rows, one for each numerator degree of freedom.
    pub tested: Matrix,
}

impl Hypothesis {
    pub fn new(options: &Options, subjects: usize) -> Result<Self> {
        let full = |given| Design::new(by_subject(given, "design", subjects)?);
        match (options.one_sample, &options.design, &options.reduced_design, &options.contrasts) {
            (true, None, None, None) => {
                let design = Design::new(Matrix::from_fn(subjects, 1, |_, _| 1.0))?;
                Ok(Self { name: "mean".into(), tested: design.basis().clone(), design })
            }
            (true, ..) => refuse!(
                InvalidOption,
                [],
                "`oneSample` makes its own design: leave out `design`, `reducedDesign` and `contrasts`."
            ),
            (_, Some(design), Some(reduced), None) => {
                Self::nested(full(design)?, &by_subject(reduced, "reducedDesign", subjects)?)
            }
            (_, Some(design), None, Some(contrasts)) => Self::contrasted(full(design)?, contrasts),
            (_, Some(_), Some(_), Some(_)) => {
                refuse!(InvalidOption, [], "Give `reducedDesign`, or else `contrasts`, `test` or `group`, not both.")
            }
            _ => refuse!(
                InvalidOption,
                [],
                "Say what to test: set `oneSample`, `group`, `formula` and `test`, or `design` with `reducedDesign` \
                 or `contrasts`."
            ),
        }
    }

    fn nested(design: Design, reduced: &Matrix) -> Result<Self> {
        let (columns, basis) = (reduced.transposed(), design.basis());
        if let Some(stray) = columns.each_row().position(|column| share_outside(column, basis) > ROUNDING) {
            refuse!(
                InvalidDesign,
                ["reducedDesign", "design"],
                "The reduced design is not nested in the full one: its column {} is no combination of the columns \
                 of `design`. Add it there.",
                stray + 1
            );
        }
        let tested = complement(&spanning(&columns.times(&basis.transposed())));
        if tested.rows() == 0 {
            refuse!(
                InvalidDesign,
                ["reducedDesign", "design"],
                "The reduced design spans all of the full one, so nothing is tested. Leave the tested columns out of \
                 `reducedDesign`."
            );
        }
        Ok(Self { name: "full against reduced design".into(), tested: tested.times(basis), design })
    }

    fn contrasted(design: Design, given: &GivenMatrix) -> Result<Self> {
        let weights = given.checked(Code::InvalidContrast, "contrasts")?;
        let (own, wanted) = (weights.columns(), design.matrix.columns());
        if own != wanted {
            refuse!(
                SizeMismatch,
                ["contrasts", "design"],
                "Each contrast has {own} weights, but the design has {wanted} columns."
            );
        }
        let names: Vec<String> = (0..weights.rows()).filter_map(|row| given.row_name(row)).collect();
        let name = if names.is_empty() { "contrast".into() } else { names.join(" and ") };
        Ok(Self { tested: design.partition(&weights, &name)?.tested, name, design })
    }

    pub fn df(&self) -> [usize; 2] {
        [self.tested.rows(), self.design.residual_df()]
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let (mut warnings, columns, rank) = (Vec::new(), self.design.matrix.columns(), self.design.rank());
        if !self.design.spans_intercept() {
            let message = "The full design has no intercept. Add a column of ones unless the data are centred.";
            warnings.push(Warning::new("NO_INTERCEPT", message));
        }
        if rank < columns {
            let message = format!(
                "The design's {columns} columns have rank {rank}. The test holds, but the coefficients are one of \
                 many solutions."
            );
            warnings.push(Warning::new("RANK_DEFICIENT", message));
        }
        warnings
    }
}

fn by_subject(given: &GivenMatrix, option: &'static str, subjects: usize) -> Result<Matrix> {
    let matrix = given.checked(Code::InvalidDesign, option)?;
    if matrix.rows() != subjects {
        let rows = matrix.rows();
        refuse!(SizeMismatch, [option, "data"], "`{option}` has {rows} rows, but the data have {subjects} subjects.");
    }
    Ok(matrix)
}
