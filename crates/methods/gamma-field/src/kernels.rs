//! Weighted normal kernels of one width, laid out so that their sum at a point vectorises.

use std::hint::select_unpredictable;

use mcmc::Random;
use mcmc::draw::uniform;
use numeric::elementary::exp_f32;
use numeric::simd::vectorised;
use point_process::Point;

const LANES: usize = 16;
/// Exponents stop here, so that no term is subnormal.
const FARTHEST: f32 = 40.0;

type Row = [f32; LANES];

#[derive(Clone, Default)]
pub struct Kernels {
    /// x, y and z, in units of √2 σ, and the weights.
    rows: Vec<[Row; 4]>,
    count: usize,
    scale: f64,
}

/// Each kernel's value at a point, if its peak is its weight.
#[derive(Default)]
pub struct Terms {
    rows: Vec<Row>,
    sums: Row,
}

impl Kernels {
    pub fn reset(&mut self, sd: f64) {
        self.rows.clear();
        (self.count, self.scale) = (0, std::f64::consts::FRAC_1_SQRT_2 / sd);
    }

    #[inline]
    pub fn push(&mut self, centre: Point, weight: f64) {
        if self.count.is_multiple_of(LANES) {
            self.rows.push([[0.0; LANES]; 4]);
        }
        let (row, lane) = (&mut self.rows[self.count / LANES], self.count % LANES);
        (0..3).for_each(|axis| row[axis][lane] = (centre[axis] * self.scale) as f32);
        row[3][lane] = weight as f32;
        self.count += 1;
    }

    #[inline]
    pub fn weigh(&mut self, index: usize, weight: f64) {
        self.rows[index / LANES][3][index % LANES] = weight as f32;
    }

    pub fn sum_at(&self, point: Point, terms: &mut Terms) -> f64 {
        let [x, y, z] = point.map(|own| (own * self.scale) as f32);
        terms.rows.resize(self.rows.len(), [0.0; LANES]);
        let pairs = self.rows.iter().zip(&mut terms.rows);
        terms.sums = vectorised(
            #[inline(always)]
            move || {
                let mut sums = [0.0; LANES];
                for (&[xs, ys, zs, weights], into) in pairs {
                    let mut row = [0.0; LANES];
                    for lane in 0..LANES {
                        let (dx, dy, dz) = (xs[lane] - x, ys[lane] - y, zs[lane] - z);
                        let square = dx * dx + dy * dy + dz * dz;
                        row[lane] = weights[lane] * exp_f32(-if square < FARTHEST { square } else { FARTHEST });
                        sums[lane] += row[lane];
                    }
                    *into = row;
                }
                sums
            },
        );
        terms.sums.as_chunks().0.iter().map(|&[a, b, c, d]| f64::from((a + b) + (c + d))).sum()
    }
}

/// The first of the weights at which their sum passes `level`, and what is left of the level before it.
#[inline]
fn passing(weights: impl Iterator<Item = f32>, level: f32) -> (usize, f32) {
    let (mut found, mut before) = ((0, 0.0), 0.0);
    for (index, weight) in weights.enumerate() {
        found = select_unpredictable((before <= level) & (weight > 0.0), (index, before), found);
        before += weight;
    }
    (found.0, level - found.1)
}

impl Terms {
    /// A kernel in proportion to its term. `sum` is the terms'.
    #[inline]
    pub fn choose(&self, sum: f64, random: &mut Random) -> usize {
        let (lane, left) = passing(self.sums.into_iter(), (uniform(random) * sum) as f32);
        passing(self.rows.iter().map(|row| row[lane]), left).0 * LANES + lane
    }
}
