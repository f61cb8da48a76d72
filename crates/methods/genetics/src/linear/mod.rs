//! The regression of each trait on each variant: by least squares, or under the ACE model for twins.

mod student;
mod twin;

use std::collections::BTreeMap;

use job::schema::Table;
use job::{Result, Watch, refuse};
use numeric::basis::{project_out, spanning};
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use student::StudentTail;
pub use twin::ScannedTwinsRow;
use twin::TwinTest;
use twins::GivenTwins;

use crate::{Cohort, Outcome, Panel, Scan, ScanOptions, Variant, VariantTest};

/// A trait that keeps less of its sum of squares beside the covariates is theirs.
const NOTHING_LEFT: f64 = 1e-24;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct FamilyOptions {
    /// The column that is equal for the twins of a pair. With it, variants are tested under the ACE model.
    #[schemars(extend("x-group" = "Twins"))]
    pub family: Option<String>,
    /// The column that says whether twins are monozygotic or dizygotic. Default: `zygosity`.
    pub zygosity: Option<String>,
    /// The codes for monozygotic twins. Numbers must be declared here; `MZ`, `mz`, `MZFF` and the like need not be.
    pub mz: Option<Vec<String>>,
    /// The codes for dizygotic twins.
    pub dz: Option<Vec<String>>,
    /// The variances are fitted once, without any variant, and again with each variant whose p is below this.
    #[schemars(range(min = 0, max = 1))]
    pub refit_below: f64,
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub twins: Option<GivenTwins>,
}

impl Default for FamilyOptions {
    fn default() -> Self {
        Self { family: None, zygosity: None, mz: None, dz: None, refit_below: 1e-4, twins: None }
    }
}

pub struct LinearScan {
    pub scan: Scan,
    /// For twins: each trait's variances without any variant.
    pub variances: Option<Table<ScannedTwinsRow>>,
}

impl LinearScan {
    /// `traits` has a row for each of `names`, with NaN for a subject who lacks it.
    pub fn new(
        options: &ScanOptions,
        cohort: &Cohort,
        families: &FamilyOptions,
        traits: &Matrix,
        names: Vec<String>,
    ) -> Result<Self> {
        let (covariates, mut panels, mut variances) = (cohort.nuisance()?, Vec::new(), Vec::new());
        for (subjects, own) in by_subjects(traits) {
            let nuisance = spanning(&covariates.with_columns(&subjects));
            let residuals = own.iter().map(|&j| residuals(traits.row(j), &subjects, &nuisance, &names[j]));
            let residuals = Matrix::from_rows(subjects.len(), residuals.collect::<Result<Vec<_>>>()?);
            let student = StudentTail::new(subjects.len() - nuisance.rows() - 1);
            let (directions, test): (_, Box<dyn VariantTest>) = if let Some(twins) = &families.twins {
                let own_names = Vec::from_iter(own.iter().map(|&j| names[j].clone()));
                let test = TwinTest::new(
                    twins.among(&subjects)?,
                    &nuisance,
                    residuals,
                    &own_names,
                    student,
                    families.refit_below,
                )?;
                variances.extend(own.iter().copied().zip(test.rows(own_names)));
                (test.directions(), Box::new(test))
            } else {
                let squares = residuals.each_row().map(|row| dot(row, row)).collect();
                (residuals, Box::new(LeastSquares { squares, student }))
            };
            panels.push(Panel { subjects, nuisance, directions, traits: own, test });
        }
        variances.sort_by_key(|&(j, _)| j);
        let mut table = Table::default();
        table.rows.extend(variances.into_iter().map(|(_, row)| row));
        Ok(Self {
            scan: Scan::new(options, cohort, names, &[], panels),
            variances: families.twins.is_some().then_some(table),
        })
    }
}

/// The traits that each set of subjects has.
fn by_subjects(traits: &Matrix) -> BTreeMap<Vec<usize>, Vec<usize>> {
    let mut groups: BTreeMap<_, Vec<usize>> = BTreeMap::new();
    for (j, values) in traits.each_row().enumerate() {
        groups.entry((0..values.len()).filter(|&i| !values[i].is_nan()).collect()).or_default().push(j);
    }
    groups
}

fn residuals(values: &[f64], subjects: &[usize], nuisance: &Matrix, name: &str) -> Result<Vec<f64>> {
    let mut own = Vec::from_iter(subjects.iter().map(|&i| values[i]));
    let before = dot(&own, &own);
    project_out(&mut own, nuisance);
    let cause = match () {
        () if !before.is_finite() => "has an infinite value".into(),
        () if own.len() < nuisance.rows() + 2 => format!("has only {} analysed subjects", own.len()),
        () if dot(&own, &own) <= NOTHING_LEFT * before => "is constant, or fitted exactly by the covariates".into(),
        () => return Ok(own),
    };
    refuse!(InvalidData, ["data"], "Trait \"{name}\" {cause}. Leave it out with `columns`.")
}

/// From residuals of the covariates: the variant's and the trait's sums of squares, and their product.
#[inline]
fn regression(variant: f64, own: f64, product: f64, student: &StudentTail, method: &'static str) -> Outcome {
    let beta = product / variant;
    let standard_error = ((own - beta * product).max(f64::EPSILON * own) / (student.df * variant)).sqrt();
    let statistic = beta / standard_error;
    Outcome { beta, standard_error, ..Outcome::omnibus(statistic, student.ln_p(statistic), method) }
}

struct LeastSquares {
    squares: Vec<f64>,
    student: StudentTail,
}

impl VariantTest for LeastSquares {
    fn test(&self, variants: &[Variant], outcomes: &mut Vec<Outcome>, _: &Watch) -> Result<()> {
        for Variant { products, length, .. } in variants {
            let fit = |(&own, &product)| regression(length * length, own, product, &self.student, "ols");
            outcomes.extend(self.squares.iter().zip(*products).map(fit));
        }
        Ok(())
    }
}
