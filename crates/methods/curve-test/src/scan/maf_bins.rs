//! The thesis's null law for a scan: wild bootstrap draws, pooled by allele frequency, and fitted by three moments.

use job::{Result, Watch, map_each, stream};
use numeric::basis::project_out;
use numeric::distribution::{ln_upper_gamma, ln_upper_normal};
use rand::RngExt;

use crate::null_model::NullModel;
use crate::ridge::{Ridge, Scored};
use crate::wild::flipped;

const EDGES: [f64; 9] = [0.0, 0.01, 0.03, 0.05, 0.1, 0.2, 0.3, 0.4, 0.5];
const VARIANTS: usize = 100;
const DRAWS: usize = 100;
/// The pool's genotypes take the streams from here on.
const FIRST_STREAM: u64 = 1 << 40;

/// a·χ²(ν) + b with the first three cumulants of some values, or a normal law if they are not skewed to the right.
struct ThreeMoments([f64; 3]);

impl ThreeMoments {
    fn new(values: impl Iterator<Item = f64> + Clone) -> Self {
        let count = values.clone().count() as f64;
        let mean = values.clone().sum::<f64>() / count;
        let central = |power: i32| values.clone().map(|own| (own - mean).powi(power)).sum::<f64>() / count;
        Self([mean, central(2).max(f64::MIN_POSITIVE), central(3)])
    }

    fn ln_p(&self, value: f64) -> f64 {
        let [mean, variance, third] = self.0;
        let (factor, df) = (third / (4.0 * variance), 8.0 * variance.powi(3) / (third * third));
        if third > 0.0 && df > 0.0 && df < 1e6 {
            ln_upper_gamma(0.5 * (df + (value - mean) / factor), 0.5 * df)
        } else {
            ln_upper_normal((value - mean) / variance.sqrt())
        }
    }
}

struct Bin {
    each: Vec<ThreeMoments>,
    /// Of −ln p at the chosen λ, if there is a choice.
    of_choice: Option<ThreeMoments>,
}

impl Bin {
    fn new(drawn: &Scored) -> Self {
        let fit = |k: usize| ThreeMoments::new(drawn.statistics.each_row().map(move |row| row[k]));
        let bin = Self { each: (0..drawn.statistics.columns()).map(fit).collect(), of_choice: None };
        let scores = Vec::from_iter((0..drawn.rows()).map(|row| -bin.test(drawn, row).1));
        Self { of_choice: (bin.each.len() > 1).then(|| ThreeMoments::new(scores.iter().copied())), ..bin }
    }

    fn test(&self, scored: &Scored, row: usize) -> (usize, f64) {
        let at = |k: usize| (k, self.each[k].ln_p(scored.statistics[(row, k)]));
        let least = || (1..self.each.len()).map(at).fold(at(0), |best, own| if own.1 < best.1 { own } else { best });
        let (chosen, ln_p) = scored.ruled.get(row).map_or_else(least, |&k| at(k));
        (chosen, self.of_choice.as_ref().map_or(ln_p, |law| law.ln_p(-ln_p)))
    }
}

pub struct MafBins(Vec<Bin>);

impl MafBins {
    pub fn new(model: &NullModel, ridge: &Ridge, seed: u32, watch: &Watch) -> Result<Self> {
        let bin = |bin: usize| {
            let drawn = |variant: usize| {
                watch.check()?;
                let mut copies = genotype(model.subjects(), [EDGES[bin], EDGES[bin + 1]], seed, variant);
                project_out(&mut copies, &model.nuisance);
                Ok(flipped(model, ridge, &copies, seed, variant * DRAWS..(variant + 1) * DRAWS))
            };
            let parts = (bin * VARIANTS..(bin + 1) * VARIANTS).map(drawn).collect::<Result<Vec<_>>>()?;
            Ok(Bin::new(&Scored::joined(&parts)))
        };
        Ok(Self(map_each((0..EDGES.len() - 1).collect(), bin).into_iter().collect::<Result<_>>()?))
    }

    /// The chosen λ, and ln p.
    pub fn test(&self, minor_frequency: f64, scored: &Scored, row: usize) -> (usize, f64) {
        self.0[EDGES[1..EDGES.len() - 1].partition_point(|&edge| edge < minor_frequency)].test(scored, row)
    }
}

/// In Hardy-Weinberg proportions, at a frequency between two, and with at least one carrier.
fn genotype(subjects: usize, [low, high]: [f64; 2], seed: u32, variant: usize) -> Vec<f64> {
    let mut random = stream(seed, FIRST_STREAM + variant as u64);
    let frequency = low + (high - low) * random.random::<f64>();
    let mut allele = || f64::from(random.random::<f64>() < frequency);
    let mut copies = Vec::from_iter((0..subjects).map(|_| allele() + allele()));
    if copies.iter().all(|&own| own == 0.0) {
        copies[random.random_range(0..subjects as u32) as usize] = 1.0;
    }
    copies
}

#[cfg(test)]
mod tests {
    use numeric::distribution::chi_square_of_p;

    use super::*;

    #[test]
    fn recovers_a_shifted_chi_square_and_falls_back_on_the_normal() {
        // 3χ²(5) + 7 has the cumulants 22, 90 and 1080.
        let ln_p = ThreeMoments([22.0, 90.0, 1080.0]).ln_p(3.0 * chi_square_of_p(1e-8, 5.0) + 7.0);
        assert!((ln_p - libm::log(1e-8)).abs() < 1e-8);
        assert_eq!(ThreeMoments::new([0.0, 3.0, 3.0].into_iter()).0, [2.0, 2.0, -2.0]);
        assert_eq!(ThreeMoments([2.0, 4.0, -1.0]).ln_p(8.0), ln_upper_normal(3.0));
    }
}
