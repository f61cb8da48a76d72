//! Generalised least squares for twins and singletons, with the ACE variances of the model without the variant.

use job::{Result, Watch, refuse};
use numeric::basis::{project_out, spanning};
use numeric::{Matrix, dot};
use schemars::JsonSchema;
use serde::Serialize;
use twins::{Criterion, Pairing, TwinDesign, TwinFit, TwinModel, Variances};

use super::regression;
use super::student::StudentTail;
use crate::{Outcome, Variant, VariantTest};

/// A trait's variances, fitted without any variant.
#[derive(Clone, Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ScannedTwinsRow {
    /// The trait's name.
    #[serde(rename = "trait")]
    name: String,
    /// The additive genetic variance.
    variance_a: f64,
    /// That of the shared environment.
    variance_c: f64,
    /// The unique variance.
    variance_e: f64,
    /// A's share of the three.
    heritability: f64,
    /// Whether the fit converged.
    converged: bool,
}

pub struct TwinTest {
    pairing: Pairing,
    nuisance: Matrix,
    traits: Matrix,
    nulls: Vec<(TwinFit, Whitened)>,
    student: StudentTail,
    refit_below: f64,
}

/// The null model, on the scale where its errors are independent.
struct Whitened {
    nuisance: Matrix,
    residuals: Vec<f64>,
    squares: f64,
}

impl Whitened {
    fn new(pairing: &Pairing, variances: &Variances, nuisance: &Matrix, values: &[f64]) -> Self {
        let (mut nuisance, mut residuals) = (nuisance.clone(), values.to_vec());
        (0..nuisance.rows()).for_each(|k| pairing.whiten(variances, nuisance.row_mut(k)));
        let nuisance = spanning(&nuisance);
        pairing.whiten(variances, &mut residuals);
        project_out(&mut residuals, &nuisance);
        Self { nuisance, squares: dot(&residuals, &residuals), residuals }
    }
}

fn fit(pairing: &Pairing, regressors: &Matrix, values: &[f64]) -> Option<TwinFit> {
    let design = TwinDesign::new(pairing.clone(), &regressors.transposed(), &[]).ok()?;
    design.fit(values, TwinModel::Ace, Criterion::default()).filter(|own| own.variances.e > 0.0)
}

impl TwinTest {
    pub fn new(
        pairing: Pairing,
        nuisance: &Matrix,
        traits: Matrix,
        names: &[String],
        student: StudentTail,
        refit_below: f64,
    ) -> Result<Self> {
        let mut nulls = Vec::new();
        for (values, name) in traits.each_row().zip(names) {
            let Some(null) = fit(&pairing, nuisance, values) else {
                refuse!(
                    NoSolution,
                    ["data"],
                    "The ACE model cannot be fitted to \"{name}\": its MZ twins do not differ."
                )
            };
            let whitened = Whitened::new(&pairing, &null.variances, nuisance, values);
            nulls.push((null, whitened));
        }
        Ok(Self { pairing, nuisance: nuisance.clone(), traits, nulls, student, refit_below })
    }

    pub fn rows(&self, names: Vec<String>) -> impl Iterator<Item = ScannedTwinsRow> {
        self.nulls.iter().zip(names).map(|((TwinFit { variances: own, converged, .. }, _), name)| ScannedTwinsRow {
            name,
            variance_a: own.a,
            variance_c: own.c,
            variance_e: own.e,
            heritability: own.a / own.total(),
            converged: *converged,
        })
    }

    /// For each trait its residuals and then its nuisance, turned so that raw dosages give the whitened products.
    pub fn directions(&self) -> Matrix {
        let mut directions = Matrix::zeros(0, self.traits.columns());
        for (null, whitened) in &self.nulls {
            for row in [&whitened.residuals[..]].into_iter().chain(whitened.nuisance.each_row()) {
                let mut row = row.to_vec();
                self.pairing.whiten_transposed(&null.variances, &mut row);
                directions.push_row(&row);
            }
        }
        directions
    }

    /// With the variances of the model that has the variant.
    fn refit(&self, own: usize, dosages: &[f64]) -> Option<Outcome> {
        let (values, mut regressors, mut variant) = (self.traits.row(own), self.nuisance.clone(), dosages.to_vec());
        regressors.push_row(dosages);
        let variances = fit(&self.pairing, &regressors, values).filter(|own| own.converged)?.variances;
        let whitened = Whitened::new(&self.pairing, &variances, &self.nuisance, values);
        self.pairing.whiten(&variances, &mut variant);
        project_out(&mut variant, &whitened.nuisance);
        Some(regression(
            dot(&variant, &variant),
            whitened.squares,
            dot(&variant, &whitened.residuals),
            &self.student,
            "ace_refit",
        ))
    }
}

impl VariantTest for TwinTest {
    fn test(&self, variants: &[Variant], outcomes: &mut Vec<Outcome>, watch: &Watch) -> Result<()> {
        let (mut dosages, ln_limit) = (Vec::new(), libm::log(self.refit_below));
        for variant in variants {
            variant.dosages(&mut dosages);
            let (squares, mut rest) = (self.pairing.group_squares(&dosages), variant.products);
            for (own, (null, whitened)) in self.nulls.iter().enumerate() {
                let products;
                (products, rest) = rest.split_at(1 + whitened.nuisance.rows());
                let whole: f64 =
                    squares.iter().zip(null.variances.of_groups()).map(|(sum, variance)| sum / variance).sum();
                let left = whole - dot(&products[1..], &products[1..]);
                let mut outcome = regression(left, whitened.squares, products[0], &self.student, "ace");
                if outcome.ln_p < ln_limit {
                    watch.check()?;
                    outcome = self.refit(own, &dosages).unwrap_or(outcome);
                }
                outcomes.push(outcome);
            }
        }
        Ok(())
    }
}
