//! Rare alleles with heavy-tailed curves. One odd curve among a few carriers gives a p that the sphere law takes for
//! real, so that law is checked against alleles that are dealt at random, in bins of their number of copies.

use job::{Result, Watch, map_each, stream};
use numeric::Matrix;
use numeric::simd::vectorised;
use rand::RngExt;

use crate::null_model::NullModel;
use crate::ridge::Ridge;
use crate::sphere::Sphere;

const BATCH: usize = 100;
const DRAWS: usize = 10_000;
/// The tail is extrapolated from so many of the most extreme draws.
const TAIL: usize = 100;
/// The dealt alleles take the streams from here on.
const FIRST_STREAM: u64 = 2 << 40;

/// The law of the score, −ln p by the sphere law, in one bin.
struct Bin {
    descending: Vec<f64>,
    /// The mean excess of the tail, which is 1 if the sphere law holds.
    decay: f64,
}

impl Bin {
    /// None unless the sphere law rejects too often, by three standard errors, at 5%, 1% or 0.1%.
    fn new(mut scores: Vec<f64>) -> Option<Self> {
        scores.sort_by(|a, b| b.total_cmp(a));
        let is_liberal = |level: f64| {
            let (rejected, expected) = (scores.partition_point(|&own| own >= -libm::log(level)), level * DRAWS as f64);
            rejected as f64 > expected + 3.0 * expected.sqrt() + 1.0
        };
        let decay = (scores[..TAIL].iter().sum::<f64>() / TAIL as f64 - scores[TAIL]).max(1.0);
        [0.05, 0.01, 0.001].into_iter().any(is_liberal).then_some(Self { descending: scores, decay })
    }

    /// The share of draws that reach the score. Where fewer than a tenth of the tail do, it falls exponentially.
    fn ln_p(&self, score: f64) -> f64 {
        let edge = score.min(self.descending[TAIL / 10]);
        let reached = self.descending.partition_point(|&own| own >= edge * (1.0 - 1e-9));
        libm::log(reached as f64 / DRAWS as f64) - (score - edge) / self.decay
    }
}

/// Bin k has the alleles with 2ᵏ to 2ᵏ⁺¹ − 1 copies.
pub struct RareAlleles {
    bins: Vec<Option<Bin>>,
    alleles: f64,
    /// The most copies that count as rare.
    most: usize,
}

impl RareAlleles {
    pub fn new(model: &NullModel, law: (&Ridge, &Sphere), below: f64, seed: u32, watch: &Watch) -> Result<Self> {
        let alleles = 2.0 * model.subjects() as f64;
        let most = ((below * alleles).ceil() as usize).saturating_sub(1);
        let bin = |k: u32| {
            let batch = |batch: usize| {
                watch.check()?;
                let random = stream(seed, FIRST_STREAM + (u64::from(k) << 20) + batch as u64);
                let scored = law.0.score(&dealt(model, 1 << k, most.min((2 << k) - 1), random));
                Ok(Vec::from_iter((0..BATCH).map(|row| -law.1.test(&scored, row).1)))
            };
            let scores = map_each((0..DRAWS / BATCH).collect(), batch).into_iter().collect::<Result<Vec<_>>>()?;
            Ok(Bin::new(scores.concat()))
        };
        let bins = (0..most.checked_ilog2().map_or(0, |last| last + 1)).map(bin).collect::<Result<_>>()?;
        Ok(Self { bins, alleles, most })
    }

    /// The most copies at which the sphere law fails, if it does.
    pub fn failing_up_to(&self) -> Option<usize> {
        self.bins.iter().rposition(Option::is_some).map(|k| self.most.min((2 << k) - 1))
    }

    /// ln p in place of the sphere law's, where that fails.
    pub fn corrected(&self, minor_frequency: f64, ln_p: f64) -> Option<f64> {
        let copies = ((minor_frequency * self.alleles).round() as usize).max(1);
        let bin = self.bins.get(copies.ilog2() as usize).filter(|_| copies <= self.most)?;
        bin.as_ref().map(|own| own.ln_p(-ln_p))
    }
}

/// The coordinates of a batch of variants, each with `fewest` to `most` copies on random chromosomes.
fn dealt(model: &NullModel, fewest: usize, most: usize, mut random: job::Stream) -> Matrix {
    let mut chromosomes = Vec::from_iter(0..2 * model.subjects() as u32);
    let (mut products, mut squares) = (Matrix::zeros(BATCH, model.frame.columns()), vec![0.0; BATCH]);
    let mut carried = vec![0u8; model.subjects()];
    for variant in 0..BATCH {
        let copies = random.random_range(fewest as u32..=most as u32);
        carried.fill(0);
        for k in 0..copies {
            let other = random.random_range(k..chromosomes.len() as u32);
            chromosomes.swap(k as usize, other as usize);
            carried[chromosomes[k as usize] as usize / 2] += 1;
        }
        let (sums, squares) = (products.row_mut(variant), &mut squares[variant]);
        vectorised(
            #[inline(always)]
            || {
                for (i, &own) in carried.iter().enumerate().filter(|(_, own)| **own > 0) {
                    sums.iter_mut().zip(model.frame.row(i)).for_each(|(sum, value)| *sum += f64::from(own) * value);
                    *squares += f64::from(own * own);
                }
            },
        );
    }
    model.coordinates_of(&products, &squares)
}
