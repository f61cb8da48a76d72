//! BIDET: the multivariate t that best stands for a posterior.

use numeric::roots::root_between;

use crate::weighted::Inverse;

/// Tails that are no heavier than a normal's get this.
const MOST_DF: f64 = 1000.0;

/// The fixed point of BIDET's iteration. `points` are weights that add to 1, each with a squared distance d in the
/// metric of the covariance. The scale is then (ν − 2) / ν of the covariance, and ν solves E[(ν + P) d / (ν − 2 + d)] = P.
pub fn degrees_of_freedom(points: &[(f64, f64)], dimension: usize) -> f64 {
    let dimension = dimension as f64;
    let falling = |inverse: f64| {
        let df = 1.0 / inverse;
        let mean: f64 = points.iter().map(|&(weight, distance)| weight * distance / (df - 2.0 + distance)).sum();
        df * (dimension - (df + dimension) * mean)
    };
    let lightest = (1.0 / MOST_DF, falling(1.0 / MOST_DF));
    if lightest.1 > 0.0 { 1.0 / root_between(falling, [lightest, (0.5, -4.0)], 1e-7) } else { MOST_DF }
}

pub struct Student {
    /// The first element of the mean, and of the scale matrix.
    pub mean: f64,
    pub scale: f64,
    /// μ′ scale⁻¹ μ / P.
    pub f: f64,
    pub df: f64,
}

/// Fits draws that lie one after another, and centres them.
pub fn of_draws(draws: &mut [f64], dimension: usize) -> Student {
    let weight = dimension as f64 / draws.len() as f64;
    let mean = Vec::from_iter((0..dimension).map(|i| weight * draws[i..].iter().step_by(dimension).sum::<f64>()));
    let mut covariance = vec![0.0; dimension * dimension];
    for draw in draws.chunks_mut(dimension) {
        for i in 0..dimension {
            draw[i] -= mean[i];
            (0..=i).for_each(|j| covariance[i * dimension + j] += weight * draw[i] * draw[j]);
        }
    }
    let mut inverse = Inverse::default();
    inverse.invert(&covariance, dimension);
    let points = Vec::from_iter(draws.chunks(dimension).map(|draw| (weight, inverse.quadratic(draw))));
    let df = degrees_of_freedom(&points, dimension);
    let shrink = (df - 2.0) / df;
    Student {
        mean: mean[0],
        scale: shrink * covariance[0],
        f: inverse.quadratic(&mean) / shrink / dimension as f64,
        df,
    }
}

#[cfg(test)]
mod tests {
    use rand_distr::{ChiSquared, Distribution, StandardNormal};

    #[test]
    fn recovers_seven_degrees_of_freedom() {
        for dimension in [1, 3] {
            let (mut random, chi, mut draws) = (job::stream(0, 0), ChiSquared::new(7.0).unwrap(), Vec::new());
            for _ in 0..400_000 {
                let spread = f64::sqrt(7.0 / chi.sample(&mut random));
                let mut sum = 0.0;
                for _ in 0..dimension {
                    sum += Distribution::<f64>::sample(&StandardNormal, &mut random);
                    draws.push(5.0 + 2.0 * spread * sum);
                }
            }
            let fitted = super::of_draws(&mut draws, dimension);
            assert!((fitted.df - 7.0).abs() < 0.25, "{}", fitted.df);
            assert!((fitted.scale - 4.0).abs() < 0.05 && (fitted.mean - 5.0).abs() < 0.02);
        }
    }
}
