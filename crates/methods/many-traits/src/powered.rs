//! Sums of powered scores (SPU), and their adaptive test.

use job::schema::Table;
use job::{Real, Result, refuse};
use numeric::Matrix;
use numeric::simd::vectorised;
use omnibus::MinimumP;

use crate::output::{PowerRow, PoweredTest};

const MOST_POWER: usize = 16;

pub struct Powers {
    finite: Vec<usize>,
    has_maximum: bool,
}

impl Powers {
    pub fn new(given: &[u32], has_maximum: bool) -> Result<Self> {
        let mut finite: Vec<usize> = given.iter().map(|&power| power as usize).collect();
        finite.sort_unstable();
        finite.dedup();
        if finite.iter().any(|power| !(1..=MOST_POWER).contains(power)) || (finite.is_empty() && !has_maximum) {
            refuse!(InvalidOption, [], "`powers` must list whole numbers from 1 to {MOST_POWER}.");
        }
        Ok(Self { finite, has_maximum })
    }

    pub fn count(&self) -> usize {
        self.finite.len() + usize::from(self.has_maximum)
    }

    /// Each sum's size, back on the scale of a score, where one tolerance serves for ties at all powers.
    pub fn sizes(&self, scores: &[f64], out: &mut Vec<f64>) {
        let (sums, largest) = self.sums(scores);
        out.extend(self.finite.iter().map(|&power| libm::pow(sums[power - 1].abs(), 1.0 / power as f64)));
        out.extend(self.has_maximum.then_some(largest));
    }

    /// `draws` has a row of `sizes` per shuffle.
    pub fn test(&self, scores: &[f64], draws: &Matrix) -> PoweredTest {
        let ((sums, largest), found) = (self.sums(scores), MinimumP::pooled(draws));
        let mut powers = Table::default();
        powers.rows.extend(found.each.iter().enumerate().map(|(k, &p)| match self.finite.get(k) {
            Some(power) => PowerRow { power: power.to_string(), statistic: sums[power - 1], p },
            None => PowerRow { power: "max".into(), statistic: largest, p },
        }));
        let power = Real(self.finite.get(found.best).map_or(f64::INFINITY, |&power| power as f64));
        PoweredTest { statistic: found.each[found.best], p: found.p, power, powers }
    }

    /// The sums of the powers from 1 up, and the largest absolute score.
    fn sums(&self, scores: &[f64]) -> ([f64; MOST_POWER], f64) {
        const WIDTH: usize = 8;
        let highest = self.finite.last().copied().unwrap_or(0);
        let (whole, rest) = scores.as_chunks::<WIDTH>();
        let padded: [f64; WIDTH] = std::array::from_fn(|lane| rest.get(lane).copied().unwrap_or(0.0));
        vectorised(
            #[inline(always)]
            || {
                let (mut sums, mut largest) = ([[0.0; WIDTH]; MOST_POWER], [0.0; WIDTH]);
                for &chunk in whole.iter().chain([&padded]) {
                    let mut powered = chunk;
                    for sum in &mut sums[..highest] {
                        for lane in 0..WIDTH {
                            sum[lane] += powered[lane];
                            powered[lane] *= chunk[lane];
                        }
                    }
                    for lane in 0..WIDTH {
                        largest[lane] =
                            if chunk[lane].abs() > largest[lane] { chunk[lane].abs() } else { largest[lane] };
                    }
                }
                (sums.map(|lanes| lanes.iter().sum()), largest.into_iter().fold(0.0, f64::max))
            },
        )
    }
}
