//! The tested model, for all subjects or some, and the statistic and effects that its sums of squares give.

use job::{Result, refuse};
use linear::Design;
use numeric::Matrix;
use random_fields::study::only_test;
use resampling::{Law, Tail};

use crate::options::{Effect, Options, PeaksOf};

/// A location's fit, in the units of the data.
#[derive(Clone, Copy)]
pub struct Sums {
    /// The data's length along the first tested direction.
    pub along: f64,
    /// The sum of squares along all tested directions.
    pub explained: f64,
    pub residual: f64,
}

#[derive(Clone, Copy)]
pub struct Estimates {
    /// Cohen's d, or the partial R².
    pub standardised: f64,
    /// Of one sample.
    pub mean: f64,
}

pub struct Model {
    pub name: String,
    /// Which of the data's subjects it is for.
    pub subjects: Vec<usize>,
    pub design: Design,
    pub weights: Matrix,
    /// Orthonormal rows that span the design, the `hypotheses` tested ones first.
    pub directions: Matrix,
    pub hypotheses: usize,
    pub law: Law,
    pub tail: Tail,
    pub peaks_of: PeaksOf,
    pub effect: Effect,
    /// C_N, by which the sample's d overshoots on average.
    overshoot: f64,
}

fn overshoot(subjects: usize) -> f64 {
    let df = subjects as f64 - 1.0;
    (df / 2.0).sqrt() * libm::exp(libm::lgamma((df - 1.0) / 2.0) - libm::lgamma(df / 2.0))
}

impl Model {
    pub fn new(options: &Options, subjects: usize) -> Result<Self> {
        if subjects < 3 {
            refuse!(InvalidData, ["data"], "An effect size needs at least 3 subjects, and there are {subjects}.");
        }
        let (design, tests) = options.study.model(subjects)?;
        let (test, peaks_of) = (only_test(&tests)?, options.peaks_of);
        let is_one_sample = design.rank() == 1 && design.spans_intercept() && test.law.is_signed();
        let effect = options.effect.unwrap_or(match peaks_of {
            PeaksOf::Mean => Effect::Mean,
            PeaksOf::Statistic if is_one_sample => Effect::CohensD,
            PeaksOf::Statistic => Effect::RSquared,
        });
        if !is_one_sample && (effect != Effect::RSquared || peaks_of == PeaksOf::Mean) {
            refuse!(
                InvalidOption,
                [],
                "Cohen's d and the mean are for `oneSample` with no covariates. For this model leave out `effect` and \
                 `peaksOf`, which gives the partial R²."
            );
        }
        if effect == Effect::RSquared && peaks_of == PeaksOf::Mean {
            refuse!(InvalidOption, [], "R² is estimated at the peaks of t or F. Leave out `peaksOf` or `effect`.");
        }
        Ok(Self {
            name: test.name.clone(),
            subjects: (0..subjects).collect(),
            directions: design.partition(&test.weights, &test.name)?.whole(),
            design,
            weights: test.weights.clone(),
            hypotheses: test.tested.rows(),
            law: test.law,
            tail: test.tail,
            peaks_of,
            effect,
            overshoot: overshoot(subjects),
        })
    }

    /// The same test in some of the subjects, if they can carry it.
    pub fn among(&self, subjects: Vec<usize>) -> Option<Self> {
        let rows = &self.design.matrix;
        if subjects.len() < 3 {
            return None;
        }
        let design = Design::new(Matrix::from_rows(rows.columns(), subjects.iter().map(|&own| rows.row(own)))).ok()?;
        let partition = design.partition(&self.weights, &self.name).ok()?;
        (partition.tested.rows() == self.hypotheses).then(|| Self {
            name: self.name.clone(),
            weights: self.weights.clone(),
            directions: partition.whole(),
            law: self.law.with_df(design.residual_df() as f64),
            overshoot: overshoot(subjects.len()),
            design,
            subjects,
            ..*self
        })
    }

    fn variance(&self, sums: Sums) -> f64 {
        sums.residual / self.design.residual_df() as f64
    }

    fn mean(&self, sums: Sums) -> f64 {
        sums.along / (self.subjects.len() as f64).sqrt()
    }

    /// The map whose peaks are sought: t, F or the mean.
    pub fn statistic(&self, sums: Sums) -> f64 {
        match self.peaks_of {
            PeaksOf::Mean => self.mean(sums),
            PeaksOf::Statistic if self.law.is_signed() => sums.along / self.variance(sums).sqrt(),
            PeaksOf::Statistic => sums.explained / self.hypotheses as f64 / self.variance(sums),
        }
    }

    pub fn estimates(&self, sums: Sums) -> Estimates {
        let mean = self.mean(sums);
        let standardised = match self.effect {
            Effect::RSquared => sums.explained / (sums.explained + sums.residual),
            Effect::CohensD | Effect::Mean => mean / (self.variance(sums).sqrt() * self.overshoot),
        };
        Estimates { standardised, mean }
    }

    /// The one that was asked for.
    pub fn chosen(&self, estimates: Estimates) -> f64 {
        if self.effect == Effect::Mean { estimates.mean } else { estimates.standardised }
    }

    /// −1 at a peak whose selection lowers the effect, else 1.
    pub fn side(&self, sums: Sums) -> f64 {
        let is_trough = self.tail == Tail::Lower || (self.tail == Tail::Both && sums.along < 0.0);
        if is_trough && self.effect != Effect::RSquared { -1.0 } else { 1.0 }
    }
}
