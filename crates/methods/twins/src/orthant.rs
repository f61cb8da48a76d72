//! Least squares in up to three unknowns, free or kept from being negative.

use numeric::dot;

/// The problem of minimising ½ x' `metric` x − `pull`' x over the first `size` unknowns.
#[derive(Clone, Copy, Default)]
pub struct Quadratic {
    pub metric: [[f64; 3]; 3],
    pub pull: [f64; 3],
    pub size: usize,
}

impl Quadratic {
    /// The distance from `centre` in a row-major metric.
    pub fn around(centre: &[f64], metric: &[f64]) -> Self {
        let size = centre.len();
        let mut quadratic = Self { size, ..Self::default() };
        for (i, row) in metric.chunks(size).enumerate() {
            quadratic.metric[i][..size].copy_from_slice(row);
            quadratic.pull[i] = dot(row, centre);
        }
        quadratic
    }

    /// The least point where all unknowns are 0 but those whose bits are set.
    #[inline]
    fn within(&self, free: usize) -> [f64; 3] {
        let is_free = |i: usize| free >> i & 1 == 1;
        let at = |i: usize, j: usize| if is_free(i) && is_free(j) { self.metric[i][j] } else { f64::from(i == j) };
        let pull: [f64; 3] = std::array::from_fn(|i| if is_free(i) { self.pull[i] } else { 0.0 });
        let (first, second) = (at(1, 0) / at(0, 0), at(2, 0) / at(0, 0));
        let (middle, across) = (at(1, 1) - first * at(1, 0), at(2, 1) - second * at(1, 0));
        let (third, left) = (across / middle, pull[1] - first * pull[0]);
        let z = (pull[2] - second * pull[0] - third * left) / (at(2, 2) - second * at(2, 0) - third * across);
        let y = left / middle - third * z;
        [pull[0] / at(0, 0) - first * y - second * z, y, z]
    }

    pub fn least(&self) -> [f64; 3] {
        self.within((1 << self.size) - 1)
    }

    /// By trying every set of free unknowns.
    pub fn least_non_negative(&self) -> [f64; 3] {
        let is_allowed = |point: &[f64; 3]| point.iter().all(|&own| own >= 0.0);
        let (free, mut best) = (self.least(), ([0.0; 3], 0.0));
        if is_allowed(&free) {
            return free;
        }
        for point in (1..(1 << self.size) - 1).map(|free| self.within(free)).filter(is_allowed) {
            let gain = dot(&point, &self.pull);
            if gain > best.1 {
                best = (point, gain);
            }
        }
        best.0
    }

    /// The correlation of the first two estimates, if `metric` is their information.
    pub fn leading_correlation(&self) -> f64 {
        let [first, second] = [[1.0, 0.0, 0.0], [0.0, 1.0, 0.0]].map(|pull| Self { pull, ..*self }.least());
        first[1] / (first[0] * second[1]).sqrt()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use numeric::Matrix;
    use rand::RngExt;

    #[test]
    fn the_projection_meets_the_kuhn_tucker_conditions() {
        let mut stream = job::stream(1, 0);
        for size in (1..=3).cycle().take(3000) {
            let metric = Matrix::from_fn(size, 5, |_, _| stream.random_range(-0.5..1.0)).gram();
            let centre = Vec::from_iter((0..size).map(|_| stream.random_range(-1.0..1.0)));
            let quadratic = Quadratic::around(&centre, metric.values());
            let point = quadratic.least_non_negative();
            for i in 0..size {
                let slope = dot(&quadratic.metric[i], &point) - quadratic.pull[i];
                assert!(point[i] >= 0.0 && slope > -1e-9 && (point[i] * slope).abs() < 1e-9);
            }
        }
    }
}
