//! From the options of the tests to their contrasts, and the tests of either kind behind one face.

use curves::{Curves, Hypothesis, Multipliers, Null};
use job::{Code, Result, Watch, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use numeric::basis::spanning;

use crate::coefficient_test::CoefficientTest;
use crate::fit::Fit;
use crate::index_test::IndexTest;
use crate::options::{Coded, Options, Regressor, Supposed};
use crate::output::{Part, TestOutcome};
use crate::scalar::{Search, Stopping};

pub struct Question {
    name: String,
    /// With a column per response and regressor.
    contrast: Matrix,
    null: Supposition,
}

enum Supposition {
    Coefficients(Null),
    Index(Vec<f64>),
}

/// A contrast with a column per regressor is repeated for each response.
fn for_all(contrast: &Matrix, responses: usize) -> Matrix {
    let (rows, columns) = (contrast.rows(), contrast.columns());
    Matrix::from_fn(rows * responses, columns * responses, |a, b| {
        if a / rows == b / columns { contrast[(a % rows, b % columns)] } else { 0.0 }
    })
}

fn of_term(term: &str, regressors: &[Regressor], responses: usize) -> Option<Matrix> {
    let axes = Matrix::identity(regressors.len());
    let rows = axes.each_row().zip(regressors).filter(|(_, own)| own.term == term).map(|(row, _)| row);
    Some(for_all(&Matrix::from_rows(regressors.len(), rows), responses)).filter(|own| own.rows() > 0)
}

/// The contrast for all responses, and the number of rows that were given.
fn given(
    matrix: &GivenMatrix,
    option: &'static str,
    regressors: &[Regressor],
    responses: usize,
) -> Result<(Matrix, usize)> {
    let contrast = matrix.checked(Code::InvalidContrast, option)?;
    let (rows, columns, size) = (contrast.rows(), contrast.columns(), regressors.len());
    if columns != size && columns != size * responses {
        let names = regressors.iter().map(|own| own.name.as_str()).collect::<Vec<_>>().join(", ");
        refuse!(
            InvalidContrast,
            [option],
            "`{option}` has {columns} columns. It needs {size} ({names}), or as many for each response."
        );
    }
    let rank = spanning(&contrast).rows();
    if rank < rows {
        refuse!(
            InvalidContrast,
            [option],
            "`{option}` has rank {rank}, not {rows}: a row is zero, or follows from the others."
        );
    }
    Ok((if columns == size { for_all(&contrast, responses) } else { contrast }, rows))
}

fn null_curves(curves: &GivenMatrix, given_rows: usize, rows: usize, nodes: usize) -> Result<Null> {
    let curves = curves.checked(Code::InvalidContrast, "nullCurves")?;
    if curves.rows() != given_rows || ![1, nodes].contains(&curves.columns()) {
        refuse!(
            SizeMismatch,
            ["nullCurves"],
            "`nullCurves` needs {given_rows} rows, as `contrasts` has, each with 1 value or {nodes}."
        );
    }
    Ok(Null::Equals(Matrix::from_fn(rows, nodes, |a, m| curves[(a % given_rows, m % curves.columns())])))
}

pub fn questions(options: &Options, sets: &[Curves]) -> Result<Vec<Question>> {
    let (Coded { varying, indexed, tested, .. }, responses) = (&options.coded, sets.len());
    let is_constant = options.hypothesis == Supposed::Constant;
    let plain = if is_constant { Null::Constant } else { Null::Zero };
    if options.null_curves.is_some() && (is_constant || options.contrasts.is_none()) {
        refuse!(InvalidOption, [], "`nullCurves` needs `contrasts`, and a `hypothesis` that is not `constant`.");
    }
    if options.index_values.is_some() && options.index_contrasts.is_none() {
        refuse!(InvalidOption, [], "`indexValues` needs `indexContrasts`.");
    }
    let mut all = Vec::new();
    for term in tested {
        if let Some(contrast) = of_term(term, varying, responses) {
            all.push(Question { name: term.clone(), contrast, null: Supposition::Coefficients(plain.clone()) });
        } else if let Some(contrast) = of_term(term, indexed, responses) {
            if contrast.rows() == contrast.columns() {
                refuse!(
                    InvalidContrast,
                    [],
                    "\"{term}\" is the whole index, so its weight cannot be 0. To test it, move it to `formula`."
                );
            }
            all.push(Question { name: term.clone(), null: Supposition::Index(vec![0.0; contrast.rows()]), contrast });
        }
    }
    if let Some(matrix) = &options.contrasts {
        let (contrast, rows) = given(matrix, "contrasts", varying, responses)?;
        let curves = options.null_curves.as_ref().map(|own| null_curves(own, rows, contrast.rows(), sets[0].nodes()));
        let null = Supposition::Coefficients(curves.transpose()?.unwrap_or(plain));
        all.push(Question { name: "contrasts".into(), contrast, null });
    }
    if let Some(matrix) = &options.index_contrasts {
        let (contrast, rows) = given(matrix, "indexContrasts", indexed, responses)?;
        let values = options.index_values.clone().unwrap_or_else(|| vec![0.0; rows]);
        if values.len() != rows {
            refuse!(
                SizeMismatch,
                [],
                "`indexValues` has {} values, but `indexContrasts` has {rows} rows.",
                values.len()
            );
        }
        let null = Supposition::Index(values.into_iter().cycle().take(contrast.rows()).collect());
        all.push(Question { name: "indexContrasts".into(), contrast, null });
    }
    if !all.is_empty() && options.draws == 0 {
        refuse!(InvalidOption, [], "The tests are by bootstrap, so `draws` cannot be 0.");
    }
    let other = sets.iter().find(|own| own.grid.positions != sets[0].grid.positions);
    if let Some(other) = other.filter(|_| all.iter().any(|own| matches!(own.null, Supposition::Coefficients(_)))) {
        refuse!(
            SizeMismatch,
            ["data"],
            "A test of coefficients takes all responses together, but \"{}\" and \"{}\" have different grids. Fit them apart.",
            sets[0].name,
            other.name
        );
    }
    Ok(all)
}

pub struct Test {
    name: String,
    rows: usize,
    supposes: &'static str,
    kind: Kind,
}

enum Kind {
    Coefficients(CoefficientTest),
    Index(IndexTest),
}

impl Test {
    pub fn new(
        Question { name, contrast, null }: Question,
        fits: &[Fit],
        search: Search,
        watch: &Watch,
    ) -> Result<Self> {
        let rows = contrast.rows();
        let supposes = match &null {
            Supposition::Coefficients(Null::Zero) => "zero",
            Supposition::Coefficients(Null::Constant) => "constant",
            Supposition::Index(values) if values.iter().all(|&own| own == 0.0) => "zero",
            _ => "given",
        };
        let kind = match null {
            Supposition::Coefficients(null) => {
                Kind::Coefficients(CoefficientTest::new(Hypothesis { contrast, null }, fits))
            }
            Supposition::Index(values) => Kind::Index(IndexTest::new(&name, &contrast, &values, fits, search, watch)?),
        };
        Ok(Self { name, rows, supposes, kind })
    }

    pub fn draw(&self, fits: &[Fit], multipliers: &Multipliers, stopping: Stopping) -> (f64, bool) {
        match &self.kind {
            Kind::Coefficients(test) => test.draw(fits, multipliers, stopping),
            Kind::Index(test) => test.draw(fits, multipliers, stopping),
        }
    }

    pub fn outcome(&self, null: &[f64]) -> TestOutcome {
        let (part, statistic, converged, null_indices) = match &self.kind {
            Kind::Coefficients(test) => (Part::Coefficients, test.observed, true, None),
            Kind::Index(test) => (Part::Index, test.observed, test.converged, Some(test.indices.clone())),
        };
        let below = null.iter().filter(|&&own| own < statistic).count();
        TestOutcome {
            name: self.name.clone(),
            part,
            hypothesis: self.supposes.into(),
            rows: self.rows,
            statistic,
            p: (1 + null.len() - below) as f64 / (1 + null.len()) as f64,
            null_statistics: null.to_vec().into(),
            null_indices,
            converged,
        }
    }
}
