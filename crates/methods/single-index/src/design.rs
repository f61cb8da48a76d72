//! The covariates of both parts of the model, checked.

use job::{Result, refuse};
use numeric::Matrix;
use numeric::basis::orthonormalise;

use crate::options::Regressor;
use crate::scalar::{Covariates, is_continuous};

/// What the link's shape takes, beside a subject for each regressor.
const SPARE_SUBJECTS: usize = 10;
const MOST_INDEXED: usize = 100;

pub struct Design {
    /// X and Z, with a row per subject. Either may have no columns.
    pub varying: Matrix,
    pub indexed: Matrix,
    /// None if Z has none.
    pub covariates: Option<Covariates>,
}

impl Design {
    /// For these subjects alone.
    pub fn new(varying: &[Regressor], indexed: &[Regressor], subjects: &[usize]) -> Result<Self> {
        let (count, columns) = (subjects.len(), varying.len() + indexed.len());
        if columns == 0 {
            refuse!(InvalidDesign, [], "The model is empty. Give `formula` a term or an intercept, or give `index`.");
        }
        if indexed.len() > MOST_INDEXED {
            refuse!(LimitExceeded, [], "`index` has {} columns, and the limit is {MOST_INDEXED}.", indexed.len());
        }
        let needed = columns + if indexed.is_empty() { 2 } else { SPARE_SUBJECTS };
        if count < needed {
            refuse!(InvalidDesign, ["data"], "This model needs at least {needed} subjects, and there are {count}.");
        }
        let [x, z] = [varying, indexed].map(|own| values_of(own, subjects));
        check_rank(varying, &x, indexed, &z)?;
        if !indexed.is_empty() && !z.each_row().any(is_continuous) {
            refuse!(
                InvalidDesign,
                ["covariates"],
                "`index` needs a continuous covariate, with at least 6 distinct values. Add one, or move these to `formula`."
            );
        }
        let covariates = (!indexed.is_empty()).then(|| Covariates::new(&x, &z));
        Ok(Self { varying: x.transposed(), indexed: z.transposed(), covariates })
    }
}

/// A row per regressor.
pub fn values_of(regressors: &[Regressor], subjects: &[usize]) -> Matrix {
    Matrix::from_fn(regressors.len(), subjects.len(), |k, i| regressors[k].values[subjects[i]])
}

/// The link can take any level and any slope, so Z must also be independent of X and of the constant.
fn check_rank(varying: &[Regressor], x: &Matrix, indexed: &[Regressor], z: &Matrix) -> Result<()> {
    let mut basis = Matrix::zeros(0, x.columns());
    let mut is_new = |values: &[f64]| {
        let mut own = values.to_vec();
        orthonormalise(&mut own, &basis).then(|| basis.push_row(&own)).is_some()
    };
    if let Some((Regressor { name, .. }, _)) = varying.iter().zip(x.each_row()).find(|(_, own)| !is_new(own)) {
        refuse!(InvalidDesign, ["covariates"], "In `formula`, \"{name}\" follows from the other terms. Leave it out.");
    }
    is_new(&vec![1.0; x.columns()]);
    if let Some((Regressor { name, .. }, _)) = indexed.iter().zip(z.each_row()).find(|(_, own)| !is_new(own)) {
        refuse!(
            InvalidDesign,
            ["covariates"],
            "In `index`, \"{name}\" follows from the other terms of `index` and `formula`. Leave it out."
        );
    }
    Ok(())
}
