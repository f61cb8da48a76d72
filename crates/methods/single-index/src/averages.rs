//! Each subject's weighted mean along the curve, which is all that the link and the index see of it.

use dense::quick_dot;
use numeric::{Envelope, Matrix, dot};

#[derive(Clone)]
pub struct Averages {
    /// Of a subject who has every node. They sum to 1.
    pub weights: Vec<f64>,
    /// The others, each with weights that are 0 at the missing nodes.
    incomplete: Vec<(usize, Vec<f64>)>,
}

fn summing_to_one(weights: Vec<f64>) -> Vec<f64> {
    let total: f64 = weights.iter().sum();
    weights.into_iter().map(|own| own / total).collect()
}

impl Averages {
    fn new(curves: &Matrix, weights: Vec<f64>, without: impl Fn(&[usize]) -> Vec<f64>) -> Self {
        let each = curves.each_row().enumerate().filter_map(|(i, curve)| {
            let missing: Vec<usize> = (0..curve.len()).filter(|&m| curve[m].is_nan()).collect();
            let mut own = (!missing.is_empty()).then(|| without(&missing))?;
            missing.iter().for_each(|&m| own[m] = 0.0);
            Some((i, summing_to_one(own)))
        });
        Self { incomplete: each.collect(), weights: summing_to_one(weights) }
    }

    pub fn equal(curves: &Matrix) -> Self {
        let ones = vec![1.0; curves.columns()];
        Self::new(curves, ones.clone(), |_| ones.clone())
    }

    /// Φ⁻¹1 over the nodes that a subject has. Those weights follow from Φ⁻¹ of all nodes by a Schur complement.
    pub fn generalised(curves: &Matrix, precision: &Matrix) -> Self {
        let whole: Vec<f64> = precision.each_row().map(|row| row.iter().sum()).collect();
        Self::new(curves, whole.clone(), |missing| {
            let block = Envelope::from_fn(missing.len(), |a, b| precision[(missing[a], missing[b])]);
            let parts = block.cholesky().solve(missing.iter().map(|&m| whole[m]).collect());
            let mut own = whole.clone();
            for (&m, part) in missing.iter().zip(parts) {
                own.iter_mut().zip(precision.row(m)).for_each(|(own, value)| *own -= part * value);
            }
            own
        })
    }

    pub fn is_complete(&self) -> bool {
        self.incomplete.is_empty()
    }

    /// A subject who lacks a low stretch of the curve would seem high. So its departures from X'α are averaged, for
    /// rough `coefficients` α, and the mean of the whole X'α is added.
    pub fn of(&self, curves: &Matrix, varying: &Matrix, coefficients: &Matrix) -> Vec<f64> {
        let mut means: Vec<f64> = curves.each_row().map(|curve| quick_dot(curve, &self.weights)).collect();
        for (i, weights) in &self.incomplete {
            let seen: f64 = curves.row(*i).iter().zip(weights).map(|(a, b)| a * b).filter(|own| !own.is_nan()).sum();
            let lacking = coefficients.each_row().map(|own| dot(own, &self.weights) - dot(own, weights));
            means[*i] = seen + varying.row(*i).iter().zip(lacking).map(|(value, own)| value * own).sum::<f64>();
        }
        means
    }
}

#[cfg(test)]
mod tests {
    use dense::inverse;

    use super::*;

    #[test]
    fn a_subject_with_gaps_is_weighted_by_the_covariance_of_its_own_nodes() {
        let covariance = |nodes: &[usize]| {
            let cell = |a: usize, b: usize| 0.7f64.powi(a.abs_diff(b) as i32) + f64::from(a == b) * a as f64;
            inverse(&Matrix::from_fn(nodes.len(), nodes.len(), |a, b| cell(nodes[a], nodes[b]))).unwrap()
        };
        let curves = Matrix::from_rows(6, [[1.0, f64::NAN, 4.0, -2.0, f64::NAN, 3.0]]);
        let (none, seen) = (Matrix::zeros(0, 6), [0, 2, 3, 5]);
        let ours =
            Averages::generalised(&curves, &covariance(&[0, 1, 2, 3, 4, 5])).of(&curves, &Matrix::zeros(1, 0), &none);
        let weights = summing_to_one(covariance(&seen).each_row().map(|row| row.iter().sum()).collect());
        assert!((ours[0] - dot(&weights, curves.with_columns(&seen).row(0))).abs() < 1e-12);
    }
}
