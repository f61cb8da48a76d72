//! The design and its tests, in an orthonormal basis of the design that the sums' basis is mapped to.

use job::{Code, Error, Result, Warning, refuse};
use linear::{Design, Stated};
use numeric::basis::{IN_SPAN, share_outside};
use numeric::decompose::singular;
use numeric::{Matrix, dot, norm};
use resampling::Tail;

use crate::options::Options;
use crate::saved::{Saved, add_outer, damaged, triangle};

/// The count that Davenport and Nichols ask of a voxel.
const USUAL_MIN_COUNT: u32 = 100;

pub struct Test {
    pub name: String,
    /// None for an F test.
    pub tail: Option<Tail>,
    /// Independent rows. A t contrast's one row estimates its effect.
    pub estimators: Matrix,
}

pub struct Plan {
    /// A row for each orthonormal direction of the design: its weights on the columns of the sums' basis.
    pub directions: Matrix,
    /// A row for each column of the design, which estimates its coefficient.
    pub coefficients: Matrix,
    pub tests: Vec<Test>,
    pub has_intercept: bool,
    pub min_count: u32,
    pub warnings: Vec<Warning>,
    /// Σ b·bᵀ of the basis that it was made for.
    gram: Vec<f64>,
}

impl Plan {
    pub fn new(options: &Options) -> Result<Self> {
        let Some(basis) = &options.basis else { refuse!(InvalidOption, [], "Give `data`.") };
        let basis = basis.checked(Code::InvalidDesign, "design")?;
        let subjects = basis.rows() as u32;
        let stated =
            Stated::new(options.one_sample, options.design.as_ref(), options.contrasts.as_ref(), basis.rows())?;
        let design = Design::new(stated.design.clone())?;
        let min_count = options.min_count.unwrap_or(USUAL_MIN_COUNT.min(subjects));
        if min_count > subjects {
            refuse!(InvalidData, [], "`minCount` is {min_count}, but there are only {subjects} subjects. Lower it.");
        }
        let mut gram = vec![0.0; triangle(basis.columns())];
        basis.each_row().for_each(|row| add_outer(&mut gram, row));
        Ok(Self {
            directions: weights_on(&basis, design.basis())?,
            coefficients: estimators(&design, &Matrix::identity(design.matrix.columns())),
            tests: tests(options, &stated, &design)?,
            has_intercept: share_outside(&vec![1.0; basis.rows()], design.basis()) < IN_SPAN,
            min_count,
            warnings: design.warnings(false),
            gram,
        })
    }

    /// Refuses sums that were taken over other subjects than those of the design.
    pub fn check(&self, sums: &Saved) -> Result<()> {
        let diagonal = |i: usize| self.gram[triangle(i + 1) - 1];
        let agrees = |i: usize, j: usize| {
            let at = triangle(i) + j;
            (self.gram[at] - sums.gram[at]).abs() <= 1e-9 * (diagonal(i) * diagonal(j)).sqrt()
        };
        let is_same = self.gram.len() == sums.gram.len() && (0..sums.columns).all(|i| (0..=i).all(|j| agrees(i, j)));
        if is_same { Ok(()) } else { damaged() }
    }
}

fn estimators(design: &Design, contrasts: &Matrix) -> Matrix {
    let weights = contrasts.each_row().map(|row| design.subject_weights(row));
    Matrix::from_rows(design.subjects(), weights).times(&design.basis().transposed())
}

fn tests(options: &Options, stated: &Stated, design: &Design) -> Result<Vec<Test>> {
    let mut tests = Vec::new();
    for (name, contrast) in stated.t_contrasts().into_iter().filter(|_| !options.f_only) {
        design.partition(&contrast, &name)?;
        let tail = Some(options.tail.unwrap_or(Tail::Upper));
        tests.push(Test { name, tail, estimators: estimators(design, &contrast) });
    }
    for (name, contrast) in options.f_tests.as_ref().map_or(Ok(Vec::new()), |given| stated.f_tests(given))? {
        let estimators = design.partition(&contrast, &name)?.tested.times(&design.basis().transposed());
        tests.push(Test { name, tail: None, estimators });
    }
    Ok(tests)
}

/// The weights on the columns of `basis` that give each row of `directions`.
fn weights_on(basis: &Matrix, directions: &Matrix) -> Result<Matrix> {
    let lengths = Vec::from_iter(basis.transposed().each_row().map(|column| norm(column).max(f64::MIN_POSITIVE)));
    let scaled = Matrix::from_fn(basis.rows(), basis.columns(), |i, j| basis[(i, j)] / lengths[j]);
    let failure = || Error::new(Code::InvalidDesign, "The design could not be factorised.").about("design");
    let svd = singular(&scaled, IN_SPAN).ok_or_else(failure)?;
    if directions.each_row().any(|direction| share_outside(direction, &svd.left) > 1e-5) {
        refuse!(InvalidDesign, ["design"], "The design's columns are too nearly dependent. Drop or centre some.");
    }
    let along = Matrix::from_fn(directions.rows(), svd.values.len(), |k, i| {
        dot(directions.row(k), svd.left.row(i)) / svd.values[i]
    });
    let weights = along.times(&svd.right);
    Ok(Matrix::from_fn(weights.rows(), weights.columns(), |k, j| weights[(k, j)] / lengths[j]))
}
