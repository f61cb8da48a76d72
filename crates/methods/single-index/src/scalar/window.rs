//! Kernel-weighted sums over the neighbours of every subject on the index, by running sums in linear time.

use std::ops::Range;

use numeric::simd::vectorised;

/// Four quantities that are summed side by side.
pub type Four = [f64; 4];

/// The biweight kernel ends this many of its standard deviations from its centre: √7.
const REACH: f64 = 2.645_751_311_064_590_7;
/// A window reaches at least `MARGIN` times as far as this many other subjects.
pub const NEIGHBOURS: usize = 4;
const MARGIN: f64 = 1.5;

#[inline]
pub fn kernel(distance: f64, reach: f64) -> f64 {
    (1.0 - (distance / reach).powi(2)).max(0.0).powi(2)
}

/// Σᵢ K vᵢ and Σᵢ K (uᵢ − u) vᵢ around one position u.
#[derive(Clone, Copy, Default)]
pub struct Sums {
    pub plain: Four,
    pub tilted: Four,
}

pub struct Windows {
    /// Ascending. Every list that the methods take or give is in this order.
    pub positions: Vec<f64>,
    reach: f64,
    /// The isolated subjects, and how far their windows reach.
    widened: Vec<(usize, f64)>,
}

impl Windows {
    /// `bandwidth` is the kernel's standard deviation. There must be more than `NEIGHBOURS` positions.
    pub fn new(positions: Vec<f64>, bandwidth: f64) -> Self {
        let reach = REACH * bandwidth;
        let widened = (0..positions.len())
            .map(|k| (k, least_reach(&positions, k, positions[k])))
            .filter(|&(_, own)| own > reach)
            .collect();
        Self { positions, reach, widened }
    }

    /// The reach of each subject's window.
    pub fn reaches(&self) -> Vec<f64> {
        let mut all = vec![self.reach; self.positions.len()];
        self.widened.iter().for_each(|&(k, own)| all[k] = own);
        all
    }

    /// The reach of a window around any position.
    pub fn reach_at(&self, at: f64) -> f64 {
        let next = self.positions.partition_point(|&own| own < at);
        least_reach(&self.positions, next, at).min(least_reach(&self.positions, next.max(1) - 1, at)).max(self.reach)
    }

    fn within(&self, at: f64, reach: f64) -> Range<usize> {
        let before = |edge: f64| self.positions.partition_point(|&own| own < edge);
        before(at - reach)..before(at + reach)
    }

    pub fn sums_at(&self, at: f64, reach: f64, values: &[Four]) -> Sums {
        let mut sums = Sums::default();
        for i in self.within(at, reach) {
            let offset = self.positions[i] - at;
            let weight = kernel(offset, reach);
            for lane in 0..4 {
                sums.plain[lane] += weight * values[i][lane];
                sums.tilted[lane] += weight * offset * values[i][lane];
            }
        }
        sums
    }

    /// The sums over each subject's window.
    pub fn gather(&self, values: &[Four]) -> Vec<Sums> {
        let mut sums = self.running(values);
        self.widened.iter().for_each(|&(k, reach)| sums[k] = self.sums_at(self.positions[k], reach, values));
        sums
    }

    /// The transpose of `gather`: for each subject, Σₖ K vₖ over the windows k that hold it.
    pub fn scatter(&self, mut values: Vec<Four>) -> Vec<Four> {
        let apart: Vec<Four> = self.widened.iter().map(|&(k, _)| std::mem::take(&mut values[k])).collect();
        let mut sums: Vec<Four> = self.running(&values).iter().map(|own| own.plain).collect();
        for (&(k, reach), value) in self.widened.iter().zip(apart) {
            for i in self.within(self.positions[k], reach) {
                let weight = kernel(self.positions[i] - self.positions[k], reach);
                (0..4).for_each(|lane| sums[i][lane] += weight * value[lane]);
            }
        }
        sums
    }

    /// The kernel is a polynomial, so a window's sums follow from its moments, which change by a subject at a time.
    /// They are begun afresh about a new origin for every window's width, or their powers would cancel.
    fn running(&self, values: &[Four]) -> Vec<Sums> {
        let (positions, reach) = (&self.positions[..], self.reach);
        let mut sums = Vec::with_capacity(positions.len());
        vectorised(
            #[inline(always)]
            || {
                let (per_reach, mut low) = (1.0 / reach, 0);
                while sums.len() < positions.len() {
                    let first = sums.len();
                    let count = positions[first..].partition_point(|&own| own <= positions[first] + 2.0 * reach).max(1);
                    let origin = 0.5 * (positions[first] + positions[first + count - 1]);
                    while positions[low] < positions[first] - reach {
                        low += 1;
                    }
                    let (mut moments, mut high) = ([[0.0; 4]; 6], low);
                    for &at in &positions[first..first + count] {
                        while high < positions.len() && positions[high] <= at + reach {
                            add(&mut moments, (positions[high] - origin) * per_reach, 1.0, values[high]);
                            high += 1;
                        }
                        while positions[low] < at - reach {
                            add(&mut moments, (positions[low] - origin) * per_reach, -1.0, values[low]);
                            low += 1;
                        }
                        sums.push(from_moments(&moments, (at - origin) * per_reach, reach));
                    }
                }
            },
        );
        sums
    }
}

#[inline(always)]
fn add(moments: &mut [Four; 6], x: f64, sign: f64, value: Four) {
    let (odd, square) = (sign * x, x * x);
    let powers = [sign, odd, odd * x, odd * square, odd * x * square, odd * square * square];
    for (moment, power) in moments.iter_mut().zip(powers) {
        for lane in 0..4 {
            moment[lane] += power * value[lane];
        }
    }
}

/// Expands (1 − (x − a)²)² in powers of x.
#[inline(always)]
fn from_moments(moments: &[Four; 6], a: f64, reach: f64) -> Sums {
    let rest = 1.0 - a * a;
    let factors = [rest * rest, 4.0 * a * rest, 6.0 * a * a - 2.0, -4.0 * a, 1.0];
    let mut sums = Sums::default();
    for power in 0..5 {
        for lane in 0..4 {
            sums.plain[lane] += factors[power] * moments[power][lane];
            sums.tilted[lane] += factors[power] * moments[power + 1][lane];
        }
    }
    for lane in 0..4 {
        sums.tilted[lane] = reach * (sums.tilted[lane] - a * sums.plain[lane]);
    }
    sums
}

/// From `at`, over the nearest run of `NEIGHBOURS` + 1 subjects that includes subject `k` or the last one.
fn least_reach(positions: &[f64], k: usize, at: f64) -> f64 {
    let last = positions.len() - 1 - NEIGHBOURS;
    let runs = k.saturating_sub(NEIGHBOURS).min(last)..k.min(last) + 1;
    MARGIN * runs.map(|low| (at - positions[low]).max(positions[low + NEIGHBOURS] - at)).fold(f64::INFINITY, f64::min)
}
