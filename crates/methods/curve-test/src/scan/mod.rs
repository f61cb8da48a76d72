//! The test of each variant.

mod maf_bins;
mod rare;

use std::f64::consts::LOG10_E;

use genetics::{Cohort, Outcome, Panel, Scan, Variant, VariantTest};
use job::{Result, Warning, Watch};
use maf_bins::MafBins;
use numeric::Matrix;
use omnibus::NullTable;
use rare::RareAlleles;

use crate::null_model::NullModel;
use crate::options::{Method, Options};
use crate::ridge::{Ridge, Scored};
use crate::sphere::{Integrated, Sphere};

const EXTRAS: [&str; 3] = ["lambda", "neg_log_10_p_sphere", "neg_log_10_p_integrated"];

enum Bins {
    Rare(RareAlleles),
    Maf(MafBins),
}

struct RidgeTest {
    ridge: Ridge,
    sphere: Sphere,
    integrated: Integrated,
    bins: Bins,
    ln_confirm_below: f64,
}

pub fn plan(
    model: &NullModel,
    ridge: Ridge,
    method: Method,
    options: &Options,
    cohort: &Cohort,
    warnings: &mut Vec<Warning>,
    watch: &Watch,
) -> Result<Scan> {
    let sphere = Sphere::new(&ridge, options.tabling(model.df()), watch)?;
    let integrated = Integrated::new(&ridge.eigenvalues, options.tabling(model.df()), watch)?;
    let bins = if method == Method::MafBins {
        Bins::Maf(MafBins::new(model, &ridge, options.seed, watch)?)
    } else {
        let rare = RareAlleles::new(model, (&ridge, &sphere), options.rare_below, options.seed, watch)?;
        if let Some(copies) = rare.failing_up_to() {
            let message = format!(
                "The curves have heavier tails than the normal, which matters to alleles with up to {copies} copies. \
                 Their p come from alleles dealt at random, and below 0.001 are extrapolated."
            );
            warnings.push(Warning::new("HEAVY_TAILS", message));
        }
        Bins::Rare(rare)
    };
    let panel = Panel {
        subjects: (0..model.subjects()).collect(),
        nuisance: model.nuisance.clone(),
        directions: Matrix::from_fn(model.components(), model.subjects(), |l, i| model.frame[(i, l)]),
        traits: vec![0],
        test: Box::new(RidgeTest {
            ridge,
            sphere,
            integrated,
            bins,
            ln_confirm_below: libm::log(options.confirm_below),
        }),
    };
    Ok(Scan::new(&options.scan, cohort, vec![model.curves.name.clone()], &EXTRAS, vec![panel]))
}

impl RidgeTest {
    fn outcome(&self, minor_frequency: f64, scored: &Scored, row: usize, coordinates: &[f64]) -> Outcome {
        let by_sphere = self.sphere.test(scored, row);
        let binned = match &self.bins {
            Bins::Maf(bins) => Some((bins.test(minor_frequency, scored, row), "mafBins")),
            Bins::Rare(bins) => {
                bins.corrected(minor_frequency, by_sphere.1).map(|own| ((by_sphere.0, own), "rareBins"))
            }
        };
        let stands = |&((_, ln_p), _): &((usize, f64), &str)| ln_p >= self.ln_confirm_below || ln_p >= by_sphere.1;
        let tabled = if by_sphere.1 < libm::log(NullTable::END) { "extrapolated" } else { "sphere" };
        let ((chosen, ln_p), method) = binned.filter(stands).unwrap_or((by_sphere, tabled));
        let score = |ln_p: f64| (-LOG10_E * ln_p).abs();
        let extras = [self.ridge.lambdas[chosen], score(by_sphere.1), score(self.integrated.ln_p(coordinates))];
        Outcome { extras, ..Outcome::omnibus(scored.statistics[(row, chosen)], ln_p, method) }
    }
}

impl VariantTest for RidgeTest {
    fn test(&self, variants: &[Variant], outcomes: &mut Vec<Outcome>, _: &Watch) -> Result<()> {
        let coordinate = |k: usize, l: usize| variants[k].products[l] / variants[k].length;
        let coordinates = Matrix::from_fn(variants.len(), self.ridge.eigenvalues.len(), coordinate);
        let scored = self.ridge.score(&coordinates);
        let outcome =
            |(row, own): (usize, &Variant)| self.outcome(own.minor_frequency, &scored, row, coordinates.row(row));
        outcomes.extend(variants.iter().enumerate().map(outcome));
        Ok(())
    }
}
