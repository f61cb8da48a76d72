//! The logistic test of the group, as a function of the events in the second group.

use numeric::Matrix;
use resampling::{Law, Tail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::logistic::{Count, Logistic};
use crate::statistic::{Margins, Scoring};

/// A one-sided z whose p is 1.
const NO_EVIDENCE: f64 = -40.0;

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(inline)]
pub enum LogisticTest {
    Wald,
    Score,
    LikelihoodRatio,
}

#[derive(Clone)]
pub struct Model {
    /// A row for each stratum and group in turn: an intercept, the other covariates, and the group's indicator.
    pub design: Matrix,
    pub sizes: Vec<[usize; 2]>,
    pub test: LogisticTest,
    pub tail: Tail,
    pub law: Law,
}

impl Model {
    /// At the fit without the group. Only the sum of the second group's events matters, so they are spread over the
    /// strata in any way that the margins allow.
    pub fn start(&self, margins: &Margins, events: usize) -> Logistic<'_> {
        let least = |(&total, sizes): (&usize, &[usize; 2])| total.saturating_sub(sizes[0]);
        let mut left = events - margins.events.iter().zip(&self.sizes).map(least).sum::<usize>();
        let mut fit = Logistic::new(&self.design);
        for (stratum, counts) in margins.events.iter().zip(&self.sizes).zip(fit.counts.chunks_mut(2)) {
            let second = (least(stratum) + left).min(*stratum.0).min(stratum.1[1]);
            left -= second - least(stratum);
            for (group, events) in [stratum.0 - second, second].into_iter().enumerate() {
                counts[group] = Count { events: events as f64, size: stratum.1[group] as f64 };
            }
        }
        let null = margins.prepared(|| {
            let mut null = Logistic::new(&self.design);
            for (counts, (&events, sizes)) in null.counts.chunks_mut(2).zip(margins.events.iter().zip(&self.sizes)) {
                counts[0] = Count { events: events as f64, size: (sizes[0] + sizes[1]) as f64 };
            }
            null.fit(self.design.columns() - 1);
            null.coefficients
        });
        fit.coefficients.copy_from_slice(null);
        fit
    }

    /// None for a Wald test of separated groups.
    fn z(&self, margins: &Margins, events: usize) -> Option<f64> {
        let mut fit = self.start(margins, events);
        match self.test {
            LogisticTest::Wald => fit.effect().map(|[effect, error]| effect / error),
            LogisticTest::Score => Some(fit.score()),
            LogisticTest::LikelihoodRatio => {
                let (score, null) = (fit.score(), fit.ln_likelihood());
                fit.effect();
                let ratio = (2.0 * (fit.ln_likelihood() - null)).max(0.0).sqrt();
                // So close to 0 the two agree, and the difference of likelihoods is only rounding.
                Some(if score.abs() < 1e-3 { score } else { ratio.copysign(score) })
            }
        }
    }

    /// Rounded, so that fits which differ only by where they stopped tie.
    pub fn value_of(&self, z: Option<f64>) -> f64 {
        let none = if self.tail == Tail::Both { 0.0 } else { NO_EVIDENCE };
        z.map_or(none, |z| (self.tail.orient(z) * 1e7).round() / 1e7)
    }

    pub fn description_of(&self, z: Option<f64>) -> [f64; 2] {
        z.map_or([0.0; 2], |z| [z, self.law.ln_p(z, self.tail)])
    }
}

impl Scoring for Model {
    fn value(&self, margins: &Margins, events: usize, _: usize) -> f64 {
        self.value_of(self.z(margins, events))
    }

    fn describe(&self, margins: &Margins, events: usize, _: usize) -> [f64; 2] {
        self.description_of(self.z(margins, events))
    }
}
