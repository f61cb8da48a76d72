//! The law of a voxel's score when each study's map is read at a random voxel: the convolution of their histograms.

use job::{Result, Watch};
use numeric::distribution::crossing;
use numeric::simd::vectorised;

const LEVELS: usize = 1024;
/// The width of a bin for ALE, and the bins that MKDA's largest weight has.
const FINEST: f64 = 1e-5;
const BINS_PER_WEIGHT: f64 = 4096.0;
/// Bins widen so that the convolution takes at most so many multiplications.
const MAX_WORK: f64 = 2e10;
/// Smaller masses are dropped, which keeps clear of slow subnormal numbers.
const NEGLIGIBLE: f64 = 1e-290;

/// The count and the sum of one study's values at each level.
pub struct Histogram {
    scale: f32,
    levels: Vec<[f64; 2]>,
}

/// A study's values above 0, each with its share of the mask.
pub struct Shares(Vec<[f32; 2]>);

impl Histogram {
    pub fn new(peak: f32) -> Self {
        Self { scale: LEVELS as f32 / peak, levels: vec![[0.0; 2]; LEVELS + 1] }
    }

    #[inline(always)]
    pub fn add(&mut self, value: f32) {
        let [count, sum] = &mut self.levels[((value * self.scale) as usize).min(LEVELS)];
        (*count, *sum) = (*count + 1.0, *sum + f64::from(value));
    }

    pub fn shares(&self, locations: usize) -> Shares {
        let used = self.levels.iter().filter(|level| level[0] > 0.0);
        Shares(used.map(|[count, sum]| [(sum / count) as f32, (count / locations as f64) as f32]).collect())
    }
}

impl Shares {
    fn moment(&self, power: i32) -> f64 {
        self.0.iter().map(|&[value, share]| f64::from(value).powi(power) * f64::from(share)).sum()
    }

    /// A value is split between the bins on either side of it, which keeps the mean exact.
    fn binned(&self, width: f64) -> Vec<(usize, f64)> {
        let mut bins = std::collections::BTreeMap::from([(0, (1.0 - self.moment(0)).max(0.0))]);
        for [value, share] in self.0.iter().map(|own| own.map(f64::from)) {
            let (bin, part) = ((value / width) as usize, (value / width).fract());
            *bins.entry(bin).or_default() += share * (1.0 - part);
            *bins.entry(bin + 1).or_default() += share * part;
        }
        bins.into_iter().filter(|bin| bin.1 > 0.0).collect()
    }
}

pub struct Analytic {
    width: f64,
    /// The chance of each bin or a higher one.
    upper: Vec<f64>,
    /// Splitting smears a sum of k values over about √k bins. This is the score per value, or infinite if none is split.
    unit: f64,
}

impl Analytic {
    pub fn new(studies: &[Shares], peaks: &[f64], is_discrete: bool, largest: f64, watch: &Watch) -> Result<Self> {
        let [mean, square] = [1, 2].map(|power| studies.iter().map(|own| own.moment(power)).sum::<f64>());
        let peak = peaks.iter().copied().fold(0.0, f64::max);
        let top = largest.max(mean + 12.0 * square.sqrt()) + 4.0 * peak;
        let is_counting = is_discrete && peaks.iter().all(|&own| own == peak);
        let mut width = if is_counting {
            peak
        } else if is_discrete {
            peak / BINS_PER_WEIGHT
        } else {
            FINEST.max(peak / 1e4)
        };
        let work = |width: f64| {
            top / width * studies.iter().map(|own| (2.0 * own.0.len() as f64).min(peak / width) + 1.0).sum::<f64>()
        };
        while !is_counting && work(width) > MAX_WORK {
            width *= 1.25;
        }

        let length = (top / width) as usize + 2;
        let (mut mass, mut next, mut beyond, mut held) = (vec![0.0; length], vec![0.0; length], 0.0, 0..1);
        mass[0] = 1.0;
        for study in studies {
            watch.check()?;
            let bins = study.binned(width);
            for &(shift, share) in &bins {
                let fitting = held.start..held.end.min(length - shift).max(held.start);
                beyond += share * mass[fitting.end..held.end].iter().sum::<f64>();
                let (from, into) = (&mass[fitting.clone()], &mut next[(fitting.start + shift).min(length)..]);
                vectorised(
                    #[inline(always)]
                    || into.iter_mut().zip(from).for_each(|(into, from)| *into += share * from),
                );
            }
            mass[held.clone()].fill(0.0);
            std::mem::swap(&mut mass, &mut next);
            held.end = (held.end + bins[bins.len() - 1].0).min(length);
            mass[held.clone()].iter_mut().for_each(|own| *own = if *own < NEGLIGIBLE { 0.0 } else { *own });
            held.start += mass[held.clone()].iter().take_while(|&&own| own == 0.0).count();
        }
        for own in mass.iter_mut().rev() {
            beyond += *own;
            *own = beyond;
        }
        Ok(Self { width, upper: mass, unit: if is_counting { f64::INFINITY } else { peak } })
    }

    /// The chance of this score or a higher one. It is read from below the smear, so that a score counts its own mass.
    pub fn p(&self, score: f64) -> f64 {
        let bin = (score / self.width - 2.0 * (score / self.unit).sqrt()).round() as usize;
        self.upper[bin.min(self.upper.len() - 1)].clamp(f64::MIN_POSITIVE, 1.0)
    }

    /// The score above which p is below `level`.
    pub fn threshold(&self, level: f64) -> f64 {
        crossing(|score| self.p(score), level, [0.0, self.width * self.upper.len() as f64])
    }
}
