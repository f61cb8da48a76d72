//! Corrected p-values for one statistic: on its own, and pooled with other contrasts or inputs.

use job::Map;
use resampling::{NullMaxima, Shuffler, Ties};

use super::options::Options;
use super::output::{Corrections, FamilyWise, MinP, Pooled};

/// What the shuffles have shown about one statistic of one side, on the scale of thresholds.
pub struct Evidence<'a> {
    pub input: usize,
    pub contrast: usize,
    pub is_combined: bool,
    pub shuffler: &'a Shuffler,
    /// Oriented by the tail.
    pub observed: Vec<f64>,
    pub maxima: Vec<f64>,
    /// Uncorrected, if it was counted.
    pub p: Option<Vec<f64>>,
    pub ties: Ties,
}

impl Evidence<'_> {
    /// `all` holds the same statistic of every side, this one among them.
    pub fn corrections(&self, all: &[&Self], options: &Options) -> Corrections {
        let pooled = |across_contrasts: bool, across_inputs: bool| {
            let is_member = |other: &&Self| {
                other.is_combined == self.is_combined
                    && (across_contrasts || other.contrast == self.contrast)
                    && (across_inputs || other.input == self.input)
            };
            let is_wanted =
                (options.across_contrasts || !across_contrasts) && (options.across_inputs || !across_inputs);
            is_wanted.then(|| self.pooled(&all.iter().copied().filter(is_member).collect::<Vec<_>>(), options))
        };
        Corrections {
            own: self.family_wise(self.maxima.clone(), options),
            across_contrasts: pooled(true, false),
            across_inputs: pooled(false, true),
            across_both: pooled(true, true),
        }
    }

    pub fn p_map(&self, p: impl Into<job::Array<f64>>) -> Map {
        Map::p(p).of_input(self.input)
    }

    fn pooled(&self, family: &[&Self], options: &Options) -> Pooled {
        let joint =
            |shuffle: usize| family.iter().map(|member| member.maxima[shuffle]).fold(f64::NEG_INFINITY, f64::max);
        let p_fdr = self.p.as_ref().map(|own| {
            let others = family
                .iter()
                .filter(|&&member| !std::ptr::eq(member, self))
                .flat_map(|member| member.p.iter().flatten());
            let mut adjusted = options.fdr.adjust(&own.iter().chain(others).copied().collect::<Vec<_>>());
            adjusted.truncate(own.len());
            self.p_map(adjusted)
        });
        Pooled { family_wise: self.family_wise((0..self.maxima.len()).map(joint).collect(), options), p_fdr }
    }

    fn family_wise(&self, maxima: Vec<f64>, options: &Options) -> FamilyWise {
        let null = NullMaxima::new(&maxima, self.ties).approximated(options.approximation);
        let p_fwe: Vec<f64> = self.observed.iter().map(|&value| null.p(value)).collect();
        let maximum = self.observed.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        FamilyWise {
            threshold: null.threshold(options.alpha),
            significant: p_fwe.iter().filter(|&&p| p <= options.alpha).count(),
            maximum,
            least_p_fwe: null.p(maximum),
            least_p_fwe_interval: self.shuffler.interval(null.p(maximum)),
            p_fwe: self.p_map(p_fwe),
            null_maxima: maxima.into(),
            approximation: options.approximation.filter(|_| null.is_approximate()),
        }
    }

    pub fn min_p(&self, p: &[f64], least: Vec<f64>, alpha: f64) -> MinP {
        let null = NullMaxima::new(&least.iter().map(|least| -least).collect::<Vec<_>>(), Ties::Double);
        let p_fwe: Vec<f64> = p.iter().map(|p| null.p(-p)).collect();
        MinP {
            threshold: -null.threshold(alpha),
            significant: p_fwe.iter().filter(|&&p| p <= alpha).count(),
            p_fwe: self.p_map(p_fwe),
            null_minima: least.into(),
        }
    }
}
