//! Poisson and negative binomial regression with a log link, by Newton's method. Voxel and study totals both use it.

use job::{Result, Watch};
use libm::{exp, log1p};
use numeric::roots::root_between;
use numeric::{Cholesky, Envelope, Matrix, dot};

const MAX_STEPS: usize = 100;
const DECREMENT: f64 = 1e-10;
/// Added to the information's diagonal. It only stops coefficients that are on their way to −∞.
const RIDGE: f64 = 1e-12;

pub trait Design {
    fn columns(&self) -> usize;
    /// X β.
    fn predict(&self, coefficients: &[f64]) -> Vec<f64>;
    /// X′ v.
    fn project(&self, value: &impl Fn(usize) -> f64) -> Vec<f64>;
    /// X′ diag(w) X.
    fn information(&self, weight: &impl Fn(usize) -> f64) -> Envelope;
}

/// A row per regressor.
impl Design for Matrix {
    fn columns(&self) -> usize {
        self.rows()
    }

    fn predict(&self, coefficients: &[f64]) -> Vec<f64> {
        Matrix::from_rows(self.rows(), [coefficients]).times(self).values().to_vec()
    }

    fn project(&self, value: &impl Fn(usize) -> f64) -> Vec<f64> {
        self.each_row().map(|row| row.iter().enumerate().map(|(at, own)| own * value(at)).sum()).collect()
    }

    fn information(&self, weight: &impl Fn(usize) -> f64) -> Envelope {
        let products = |i: usize, j: usize| {
            self.row(i).iter().zip(self.row(j)).enumerate().map(|(at, (a, b))| a * b * weight(at)).sum()
        };
        Envelope::from_fn(self.rows(), products)
    }
}

/// ½ `weight` Σ (β₀ − 2β₁ + β₂)², over triples of coefficients.
#[derive(Clone, Copy, Default)]
pub struct Penalty<'a> {
    pub triples: &'a [[usize; 3]],
    pub weight: f64,
}

const DIFFERENCE: [f64; 3] = [1.0, -2.0, 1.0];

impl Penalty<'_> {
    fn bends<'b>(&'b self, coefficients: &'b [f64]) -> impl Iterator<Item = f64> + 'b {
        self.triples.iter().map(|own| dot(&own.map(|at| coefficients[at]), &DIFFERENCE))
    }

    pub fn roughness(&self, coefficients: &[f64]) -> f64 {
        self.bends(coefficients).map(|bend| bend * bend).sum()
    }

    /// Its Hessian's terms.
    pub fn terms(&self) -> impl Iterator<Item = (usize, usize, f64)> {
        self.triples.iter().flat_map(|own| {
            (0..9).map(|k| (own[k / 3], own[k % 3], self.weight * DIFFERENCE[k / 3] * DIFFERENCE[k % 3]))
        })
    }

    pub fn add_to(&self, matrix: &mut Envelope) {
        for (i, j, value) in self.terms().filter(|own| own.0 >= own.1) {
            let at = matrix.position(i, j);
            matrix.values[at] += value;
        }
    }
}

#[derive(Clone)]
pub struct CountFit {
    pub coefficients: Vec<f64>,
    pub predictor: Vec<f64>,
    pub means: Vec<f64>,
    /// A count's variance is its mean times 1 + `dispersion` × mean.
    pub dispersion: f64,
    pub converged: bool,
}

impl CountFit {
    pub fn at(design: &impl Design, coefficients: Vec<f64>) -> Self {
        let predictor = design.predict(&coefficients);
        Self {
            means: predictor.iter().map(|&own| exp(own)).collect(),
            predictor,
            coefficients,
            dispersion: 0.0,
            converged: false,
        }
    }

    /// Without the counts' factorials.
    pub fn log_likelihood(&self, counts: &[f64]) -> f64 {
        let alpha = self.dispersion;
        let term = |((&count, &mean), &predictor): ((&f64, &f64), &f64)| match alpha > 0.0 {
            true => {
                (1..count as u32).map(|k| log1p(f64::from(k) * alpha)).sum::<f64>() + count * predictor
                    - (count + alpha.recip()) * log1p(alpha * mean)
            }
            false => count * predictor - mean,
        };
        counts.iter().zip(&self.means).zip(&self.predictor).map(term).sum()
    }

    /// What a residual counts for in the score.
    #[inline(always)]
    pub fn damping(&self, at: usize) -> f64 {
        if self.dispersion > 0.0 { (1.0 + self.dispersion * self.means[at]).recip() } else { 1.0 }
    }

    /// Of Fisher's information, with the penalty's Hessian.
    pub fn factor(&self, design: &impl Design, penalty: Penalty) -> Cholesky {
        factored(design.information(&|at| self.means[at] * self.damping(at)), penalty)
    }

    /// With the dispersion held.
    pub fn maximise(&mut self, design: &impl Design, counts: &[f64], penalty: Penalty, watch: &Watch) -> Result<()> {
        let objective =
            |own: &Self| own.log_likelihood(counts) - 0.5 * penalty.weight * penalty.roughness(&own.coefficients);
        let (mut best, mut trial) = (objective(self), self.clone());
        self.converged = false;
        for _ in 0..MAX_STEPS {
            watch.check()?;
            let mut gradient = design.project(&|at| (counts[at] - self.means[at]) * self.damping(at));
            penalty.terms().for_each(|(i, j, value)| gradient[i] -= value * self.coefficients[j]);
            let curvature =
                |at: usize| self.means[at] * (1.0 + self.dispersion * counts[at]) * self.damping(at).powi(2);
            let step = factored(design.information(&curvature), penalty).solve(gradient.clone());
            let (decrement, change) = (dot(&gradient, &step), design.predict(&step));
            let mut try_length = |length: f64| {
                trial.coefficients =
                    self.coefficients.iter().zip(&step).map(|(own, step)| own + length * step).collect();
                for at in 0..counts.len() {
                    trial.predictor[at] = self.predictor[at] + length * change[at];
                    trial.means[at] = exp(trial.predictor[at]);
                }
                // A fall within the sum's rounding is none.
                Some(objective(&trial)).filter(|&own| own >= best - 1e-11 * best.abs())
            };
            let Some(reached) = (0..60).find_map(|halvings| try_length(0.5f64.powi(halvings))) else { break };
            std::mem::swap(self, &mut trial);
            (best, self.converged) = (reached, decrement < DECREMENT);
            if self.converged {
                break;
            }
        }
        Ok(())
    }

    /// With the dispersion too, in turns.
    pub fn maximise_dispersed(
        &mut self,
        design: &impl Design,
        counts: &[f64],
        penalty: Penalty,
        watch: &Watch,
    ) -> Result<()> {
        for _ in 0..MAX_STEPS {
            let dispersion = self.best_dispersion(counts);
            if (dispersion - self.dispersion).abs() <= 1e-8 * dispersion {
                return Ok(());
            }
            self.dispersion = dispersion;
            self.maximise(design, counts, penalty, watch)?;
            if !self.converged {
                break;
            }
        }
        self.converged = false;
        Ok(())
    }

    fn best_dispersion(&self, counts: &[f64]) -> f64 {
        let slope = |alpha: f64| {
            let term = |(&count, &mean): (&f64, &f64)| {
                let u = alpha * mean;
                // (ln(1 + u) − u / (1 + u)) / u², whose digits cancel for small u.
                let curve = if u < 1e-3 {
                    0.5 - u * (2.0 / 3.0 - u * (0.75 - 0.8 * u))
                } else {
                    (log1p(u) - u / (1.0 + u)) / (u * u)
                };
                (1..count as u32).map(|k| f64::from(k) / (1.0 + f64::from(k) * alpha)).sum::<f64>()
                    + mean * (mean * curve - count / (1.0 + u))
            };
            counts.iter().zip(&self.means).map(term).sum::<f64>()
        };
        let (mut low, mut next) = ((0.0, slope(0.0)), if self.dispersion > 0.0 { self.dispersion } else { 1.0 });
        while low.1 > 0.0 && next < 1e12 {
            let high = (next, slope(next));
            if high.1 <= 0.0 {
                return root_between(slope, [low, high], 1e-10);
            }
            (low, next) = (high, 2.0 * next);
        }
        low.0
    }
}

fn factored(mut information: Envelope, penalty: Penalty) -> Cholesky {
    penalty.add_to(&mut information);
    for i in 0..information.size() {
        let at = information.position(i, i);
        information.values[at] += RIDGE;
    }
    information.cholesky()
}
