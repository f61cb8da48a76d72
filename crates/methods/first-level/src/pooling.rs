//! One noise model for all runs, smoothed over neighbouring locations.

use std::cmp::Reverse;
use std::collections::BinaryHeap;

use job::{Result, Watch};
use numeric::Matrix;
use space::Domain;

use crate::autoregression::{is_stationary, yule_walker};

const FWHM_PER_SD: f64 = 2.354_820_045_030_949;
const REACH_IN_SD: f64 = 3.0;

/// A row per location: 1 if it is usable, then the innovations' variance, the coefficients, and the autocovariances.
/// The rows of unusable locations are zero.
pub struct Noise(pub Matrix);

impl Noise {
    pub fn width(order: usize) -> usize {
        2 * order + 3
    }

    fn order(&self) -> usize {
        (self.0.columns() - 3) / 2
    }

    pub fn is_usable(&self, location: usize) -> bool {
        self.0.row(location)[0] > 0.0
    }

    pub fn variance(&self, location: usize) -> f64 {
        self.0.row(location)[1]
    }

    pub fn coefficients(&self, location: usize) -> &[f64] {
        &self.0.row(location)[2..2 + self.order()]
    }

    /// An average of stationary models need not be stationary, but one fitted to averaged autocovariances is.
    pub fn smoothed(self, domain: &Domain, fwhm: f64, watch: &Watch) -> Result<Self> {
        let order = self.order();
        let mut rows = if fwhm > 0.0 { self.blurred(domain, fwhm / FWHM_PER_SD, watch)? } else { self.0 };
        for location in 0..rows.rows() {
            let (model, covariances) = rows.row_mut(location)[1..].split_at_mut(1 + order);
            if !is_stationary(&model[1..]) {
                model[0] = yule_walker(covariances, None, &mut model[1..]);
            }
        }
        Ok(Self(rows))
    }

    /// A Gaussian of the shortest path between locations, so that nothing crosses a sulcus.
    fn blurred(&self, domain: &Domain, sd: f64, watch: &Watch) -> Result<Matrix> {
        let Some(neighbours) = domain.neighbours(26)? else { return Ok(self.0.clone()) };
        let count = self.0.rows();
        let world: Vec<[f64; 3]> =
            (0..count).map(|location| domain.place(location).world.unwrap_or_default()).collect();
        let (mut out, mut distances) = (Matrix::zeros(count, self.0.columns()), vec![f64::INFINITY; count]);
        let (mut queue, mut reached) = (BinaryHeap::new(), Vec::new());
        for centre in (0..count).filter(|&location| self.is_usable(location)) {
            watch.check()?;
            distances[centre] = 0.0;
            // Positive numbers order as their bits do.
            queue.push(Reverse((0, centre)));
            while let Some(Reverse((bits, from))) = queue.pop() {
                if f64::from_bits(bits) > distances[from] {
                    continue;
                }
                reached.push(from);
                neighbours.each_neighbour(from, |to| {
                    let step = (0..3).map(|axis| (world[from][axis] - world[to][axis]).powi(2)).sum::<f64>().sqrt();
                    let distance = f64::from_bits(bits) + step;
                    if distance < distances[to] && distance <= REACH_IN_SD * sd {
                        distances[to] = distance;
                        queue.push(Reverse((distance.to_bits(), to)));
                    }
                });
            }
            let sums = out.row_mut(centre);
            for location in reached.drain(..) {
                let weight =
                    libm::exp(-0.5 * (std::mem::replace(&mut distances[location], f64::INFINITY) / sd).powi(2));
                sums.iter_mut().zip(self.0.row(location)).for_each(|(sum, value)| *sum += weight * value);
            }
            let total = sums[0];
            sums.iter_mut().for_each(|sum| *sum /= total);
        }
        Ok(out)
    }
}
