//! The next study: the subjects that an estimate implies.

use job::{Result, Watch, refuse};
use power::{PlannedTest, Statistic, effect_of_r_squared};
use resampling::Tail;

use crate::model::Model;
use crate::options::{Effect, Options, PeaksOf};

pub struct NextStudy {
    pub test: PlannedTest,
    pub power: f64,
    is_r_squared: bool,
}

impl NextStudy {
    pub fn new(options: &Options, model: &Model, threshold: f64, locations: usize) -> Result<Self> {
        let alpha = options.power_alpha.unwrap_or(match model.peaks_of {
            PeaksOf::Mean => options.alpha / locations as f64,
            PeaksOf::Statistic => {
                let tails = model.tail.signs().len() as f64;
                let height = if model.law.is_signed() { threshold } else { threshold.max(0.0) };
                (tails * libm::exp(model.law.ln_p(height, Tail::Upper))).clamp(1e-300, 1.0)
            }
        });
        if options.power <= alpha && threshold < 0.0 && model.tail == Tail::Lower {
            refuse!(
                InvalidOption,
                [],
                "`threshold` is turned by `tail`: for t below {threshold}, give {}.",
                -threshold
            );
        }
        if options.power <= alpha {
            refuse!(
                InvalidOption,
                [],
                "`power` must be above the level at one location, which is {alpha:.2e}. Raise it or `threshold`, or \
                 give a lower `powerAlpha`."
            );
        }
        let statistic = match model.tail {
            _ if !model.law.is_signed() => Statistic::F(model.hypotheses as u32),
            Tail::Both => Statistic::TwoSidedT,
            Tail::Upper | Tail::Lower => Statistic::OneSidedT,
        };
        let test = PlannedTest { statistic, regressors: model.design.rank() as u32, alpha };
        Ok(Self { test, power: options.power, is_r_squared: model.effect == Effect::RSquared })
    }

    /// Cohen's d or f, from a standardised estimate that is turned to its peak's side. 0 if there is no effect left.
    fn size(&self, estimate: f64) -> f64 {
        let estimate = estimate.max(0.0);
        if self.is_r_squared { effect_of_r_squared(estimate.min(1.0 - 1e-12)) } else { estimate }
    }

    pub fn power_of(&self, estimate: f64, subjects: u32) -> f64 {
        self.test.power(self.size(estimate), subjects)
    }

    /// For each estimate. A larger one needs no more subjects, so each search starts from the answer before it.
    pub fn subjects(&self, estimates: &[f64], watch: &Watch) -> Result<Vec<Option<u32>>> {
        let sizes: Vec<f64> = estimates.iter().map(|&own| self.size(own)).collect();
        let mut order: Vec<usize> = (0..sizes.len()).collect();
        order.sort_by(|&a, &b| sizes[a].total_cmp(&sizes[b]));
        let (mut all, mut last) = (vec![None; sizes.len()], None);
        for at in order {
            watch.check()?;
            last = match last {
                Some(enough) => Some(self.at_most(enough, sizes[at])),
                None => self.test.subjects(sizes[at], self.power),
            };
            all[at] = last;
        }
        Ok(all)
    }

    fn at_most(&self, mut enough: u32, size: f64) -> u32 {
        let (mut short, mut step) = (self.test.fewest_subjects() - 1, 1);
        while enough - short > 1 {
            let tried = enough - step.min((enough - short) / 2);
            if self.test.power(size, tried) < self.power {
                short = tried
            } else {
                enough = tried
            }
            step = step.saturating_mul(2);
        }
        enough
    }
}
