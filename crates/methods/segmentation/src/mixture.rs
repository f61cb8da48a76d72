//! The Gaussians of all tissues, and the M-step.

use numeric::{Matrix, dot};

use crate::Estimator;
use crate::gaussian::{Factors, GaussianWishart, Moments, applied, square, squared_distance};

/// Maximum likelihood adds so much of a voxel with the whole scan's variance, so that no Gaussian is singular.
const RIDGE: f64 = 0.01;
pub(crate) const LEAST_COUNT: f64 = 1e-9;

#[derive(Clone)]
pub struct Component {
    pub tissue: usize,
    /// Of its tissue's voxels.
    pub share: f64,
    pub mean: Vec<f64>,
    /// The inverse of the expected precision.
    pub covariance: Matrix,
    pub(crate) factors: Factors,
    /// What uncertainty takes from a voxel's expected log density.
    pub(crate) doubt: f64,
}

/// A Gaussian before the M-step.
#[derive(Clone)]
pub(crate) struct Member {
    pub tissue: usize,
    pub moments: Moments,
    /// Before `scale`.
    pub prior: GaussianWishart,
}

/// All that determines a mixture.
#[derive(Clone)]
pub(crate) struct Recipe {
    pub estimator: Estimator,
    /// Sorted by tissue.
    pub members: Vec<Member>,
    /// For each tissue, its voxels that have no signal.
    pub blanks: Vec<f64>,
    pub weights: Vec<f64>,
    /// So many voxels of each tissue are imagined, to hold the weights near each other.
    pub weight_prior: f64,
    /// For each channel, from the priors' intensities to the scan's.
    pub scale: Vec<f64>,
    pub fits_scale: bool,
}

#[derive(Clone)]
pub struct Mixture {
    /// Sorted by tissue, and in corrected intensities.
    pub components: Vec<Component>,
    /// What multiplies each tissue's prior. They sum to 1.
    pub weights: Vec<f64>,
    /// The chance that a voxel of each tissue has no signal. It is 0 unless the scan's background was blanked.
    pub blank_shares: Vec<f64>,
    /// What the parameters take from the bound.
    pub(crate) penalty: f64,
    pub(crate) recipe: Recipe,
}

impl Recipe {
    pub fn posterior(&self, member: &Member) -> GaussianWishart {
        member.prior.scaled(&self.scale).updated(&member.moments)
    }

    /// The M-step. None if a covariance is not positive definite.
    pub fn mixture(self) -> Option<Mixture> {
        let (mut totals, size) = (self.blanks.clone(), self.scale.len());
        self.members.iter().for_each(|member| totals[member.tissue] += member.moments.count);
        let weights = Vec::from_iter(self.weights.iter().map(|own| own / self.weights.iter().sum::<f64>()));
        let mut penalty =
            -self.weight_prior * weights.iter().map(|own| libm::log(own * totals.len() as f64)).sum::<f64>();
        let mut components = Vec::new();
        for member @ Member { tissue, moments, .. } in &self.members {
            let (tissue, share, prior) = (*tissue, moments.count / totals[*tissue], member.prior.scaled(&self.scale));
            components.push(if self.estimator == Estimator::VariationalBayes {
                let law = prior.updated(moments);
                let (factors, doubt) = (Factors::new(&law.covariance)?, law.doubt());
                penalty += law.divergence(&factors, &prior)?;
                Component { tissue, share, mean: law.mean, covariance: law.covariance, factors, doubt }
            } else {
                let whole = square(size, |i, j| prior.df * prior.covariance[(i, j)]);
                let covariance = square(size, |i, j| {
                    (moments.count * moments.covariance[(i, j)] + RIDGE * whole[(i, j)]) / (moments.count + RIDGE)
                });
                let factors = Factors::new(&covariance)?;
                let ln_ratio = factors.ln_determinant - Factors::new(&whole)?.ln_determinant;
                penalty += 0.5 * RIDGE * (ln_ratio + dot(whole.values(), factors.inverse().values()) - size as f64);
                Component { tissue, share, mean: moments.mean.clone(), covariance, factors, doubt: 0.0 }
            });
        }
        let blank_shares = self.blanks.iter().zip(&totals).map(|(own, total)| own / total).collect();
        penalty.is_finite().then_some(Mixture { components, weights, blank_shares, penalty, recipe: self })
    }

    /// Moves each channel's scale s to where the divergences, ½ A s² − B s − Σν₀ ln s, are least.
    pub fn fit_scale(&mut self) -> Option<()> {
        for d in 0..self.scale.len() {
            let (mut a, mut b, mut df) = (0.0, 0.0, 0.0);
            for member @ Member { prior, .. } in &self.members {
                let law = self.posterior(member);
                let precision = Factors::new(&law.covariance)?.inverse();
                let term = |e: usize| {
                    precision[(d, e)]
                        * (prior.mean_weight * prior.mean[d] * prior.mean[e] + prior.df * prior.covariance[(d, e)])
                };
                a += term(d);
                b += prior.mean_weight * prior.mean[d] * applied(&precision, &law.mean)[d];
                b -= (0..self.scale.len()).filter(|&e| e != d).map(|e| term(e) * self.scale[e]).sum::<f64>();
                df += prior.df;
            }
            self.scale[d] = (b + (b * b + 4.0 * a * df).sqrt()) / (2.0 * a);
        }
        Some(())
    }

    /// For intensities that are so many times as large.
    pub fn rescale(&mut self, factors: &[f64]) {
        self.members.iter_mut().for_each(|member| member.moments = member.moments.scaled(factors));
        self.scale.iter_mut().zip(factors).for_each(|(own, factor)| *own *= factor);
    }

    /// Visits the free numbers, each on a scale where 1 is a large change and, but for correlations, any value is valid.
    pub fn each_number(&mut self, units: &Mixture, mut visit: impl FnMut(f64) -> f64) {
        let mut positive = |own: &mut f64| *own = libm::exp(visit(libm::log(own.max(1e-300))));
        self.blanks.iter_mut().filter(|own| **own > 0.0).for_each(&mut positive);
        self.weights.iter_mut().chain(&mut self.scale).for_each(&mut positive);
        self.members.iter_mut().for_each(|member| positive(&mut member.moments.count));
        for (Member { moments, .. }, component) in self.members.iter_mut().zip(&units.components) {
            let unit = |i: usize| component.covariance[(i, i)].sqrt();
            for i in 0..moments.mean.len() {
                moments.mean[i] = unit(i) * visit(moments.mean[i] / unit(i));
                for j in 0..=i {
                    let entry = unit(i) * unit(j) * visit(moments.covariance[(i, j)] / unit(i) / unit(j));
                    (moments.covariance[(i, j)], moments.covariance[(j, i)]) = (entry, entry);
                }
            }
        }
    }
}

impl Component {
    /// How far the other's mean is, in this one's standard deviations.
    pub(crate) fn distance(&self, other: &Self) -> f64 {
        squared_distance(&self.factors.inverse(), &self.mean, &other.mean).sqrt()
    }
}

impl Mixture {
    /// The distance between two tissues' mean intensities, in the standard deviations of the wider.
    pub(crate) fn contrast(&self, tissues: [usize; 2]) -> Option<f64> {
        let [first, second] = tissues.map(|tissue| {
            let members = self.recipe.members.iter().filter(|own| own.tissue == tissue);
            members.map(|own| own.moments.clone()).reduce(|all, own| all.merged(&own))
        });
        let (first, second) = (first?, second?);
        let distance = |own: &Moments| {
            Some(squared_distance(&Factors::new(&own.covariance)?.inverse(), &first.mean, &second.mean))
        };
        Some(distance(&first)?.min(distance(&second)?).sqrt())
    }

    pub fn channels(&self) -> usize {
        self.recipe.scale.len()
    }
}
