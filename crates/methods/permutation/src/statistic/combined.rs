//! Non-parametric combination: one statistic from the parametric p-values of several, under shared shuffles.

use std::f64::consts::PI;
use std::ops::Range;
use std::sync::Arc;

use linear::Responses;
use numeric::Curve;
use numeric::distribution::{ln_complement, z_of_ln_p};
use numeric::simd::Lanes;
use resampling::{RoughScale, Tail};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::{Batch, CHUNK, Kernel, Law, Statistic};

#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Combination {
    Fisher,
    Stouffer,
    Tippett,
    MudholkarGeorge,
}

/// One of the tests that are combined.
pub struct Partial {
    pub statistic: Arc<dyn Statistic>,
    pub tail: Tail,
}

pub struct Combined {
    combination: Combination,
    /// Each with its term as a function of its statistic.
    partials: Vec<(Partial, Curve)>,
}

impl Combination {
    /// What one of `count` tests adds to the combination.
    fn term(self, partial: &Partial, statistic: f64, count: f64) -> f64 {
        let ln_p = partial.statistic.law().ln_p(statistic, partial.tail).min(-f64::MIN_POSITIVE);
        match self {
            Self::Fisher => -2.0 * ln_p,
            Self::Stouffer => z_of_ln_p(ln_p) / count.sqrt(),
            Self::Tippett => -ln_p,
            Self::MudholkarGeorge => {
                (ln_complement(ln_p) - ln_p) * (3.0 * (5.0 * count + 4.0) / (count * (5.0 * count + 2.0))).sqrt() / PI
            }
        }
    }
}

impl Combined {
    pub fn new(combination: Combination, partials: Vec<Partial>) -> Self {
        let count = partials.len() as f64;
        let with_curve = |partial: Partial| {
            // These terms plunge as p nears 1, which an unsigned statistic near 0 gives. NaN asks for f64 there.
            let plunges = matches!(combination, Combination::Stouffer | Combination::MudholkarGeorge)
                && (partial.tail == Tail::Both || !partial.statistic.law().is_signed());
            let term = |value: f64| {
                if plunges && value.abs() < 0.01 { f64::NAN } else { combination.term(&partial, value, count) }
            };
            let curve = Curve::new(term);
            (partial, curve)
        };
        Self { combination, partials: partials.into_iter().map(with_curve).collect() }
    }
}

impl RoughScale for Combined {
    fn bracket(&self, statistic: f64) -> [f32; 2] {
        let rough = statistic as f32;
        [rough - self.error(rough), rough + self.error(rough)]
    }

    fn error(&self, rough: f32) -> f32 {
        5e-4 * (self.partials.len() as f32 + rough.abs())
    }
}

impl Statistic for Combined {
    fn data(&self) -> &Responses {
        self.partials[0].0.statistic.data()
    }

    fn kernel<'a>(&'a self, batch: Batch) -> Box<dyn Kernel + 'a> {
        let kernels = self.partials.iter().map(|(partial, _)| partial.statistic.kernel(batch)).collect();
        Box::new(Terms { combined: self, kernels, rough: vec![Lanes::all(0.0); CHUNK] })
    }

    fn law(&self) -> Law {
        let count = self.partials.len() as f64;
        match self.combination {
            Combination::Fisher => Law::ChiSquared(2.0 * count),
            Combination::Stouffer => Law::Normal,
            Combination::Tippett => Law::LeastP(count),
            Combination::MudholkarGeorge => Law::T(5.0 * count + 4.0),
        }
    }

    fn bytes_per_shuffle(&self) -> usize {
        self.partials.iter().map(|(partial, _)| partial.statistic.bytes_per_shuffle()).sum()
    }
}

struct Terms<'a> {
    combined: &'a Combined,
    kernels: Vec<Box<dyn Kernel + 'a>>,
    rough: Vec<Lanes<f32>>,
}

impl Kernel for Terms<'_> {
    fn load(&mut self, tile: usize) {
        self.kernels.iter_mut().for_each(|kernel| kernel.load(tile));
    }

    fn rough(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        let takes_largest = self.combined.combination == Combination::Tippett;
        out.fill(Lanes::all(0.0));
        for (kernel, (partial, curve)) in self.kernels.iter_mut().zip(&self.combined.partials) {
            kernel.rough(shuffles.clone(), &mut self.rough);
            for (rough, out) in self.rough.iter().zip(&mut out[..shuffles.len()]) {
                let mut terms = partial.statistic.refine(rough);
                curve.apply(&mut *terms);
                for (sum, &term) in out.iter_mut().zip(terms.iter()) {
                    // Multiplying by 0 carries a NaN past `max`, which would drop it.
                    *sum = if takes_largest { sum.max(term) + 0.0 * (*sum + term) } else { *sum + term };
                }
            }
        }
    }

    fn exact(&self, shuffle: usize, lane: usize) -> f64 {
        let Combined { combination, partials } = self.combined;
        let terms = (self.kernels.iter().zip(partials)).map(|(kernel, (partial, _))| {
            combination.term(partial, kernel.exact(shuffle, lane), partials.len() as f64)
        });
        if *combination == Combination::Tippett { terms.fold(0.0, f64::max) } else { terms.sum() }
    }
}
