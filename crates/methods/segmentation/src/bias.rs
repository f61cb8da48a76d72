//! The correction of each channel, whose logarithm is a sum of low cosines.

use std::array::from_fn;

use job::{Result, refuse};
use numeric::Envelope;
use numeric::elementary::exp_f32;
use numeric::simd::vectorised;
use numeric::tensor::{AxisMatrix, cosine, transform, transform_into};
use registration::Sampling;

const MOST_TERMS: f64 = 6000.0;

#[derive(Clone)]
pub struct Bias {
    sampling: Sampling,
    terms: [usize; 3],
    /// The prior's, for each term.
    precisions: Vec<f64>,
    /// For each channel.
    pub(crate) coefficients: Vec<Vec<f32>>,
}

impl Bias {
    /// A correction of 1. `penalty` includes the factor for the samples' dependence.
    pub(crate) fn new(sampling: Sampling, channels: usize, fwhm: f64, penalty: f64) -> Result<Self> {
        let extents: [f64; 3] = from_fn(|axis| sampling.scan_shape[axis] as f64 * sampling.voxel_size[axis]);
        let terms = from_fn(|axis| ((2.0 * extents[axis] / fwhm).ceil() as usize).clamp(1, sampling.shape[axis]));
        if terms.iter().map(|&own| own as f64).product::<f64>() > MOST_TERMS {
            let [x, y, z] = extents;
            refuse!(
                LimitExceeded,
                ["data"],
                "A bias field over {x:.0} × {y:.0} × {z:.0} mm has more than {MOST_TERMS} terms. Check the header's voxel sizes, or raise `biasFwhm`."
            );
        }
        let precision = |at: usize| {
            let term = Self::term(terms, at);
            let roughness: f64 = (0..3).map(|axis| (term[axis] as f64 * fwhm / extents[axis]).powi(2)).sum();
            penalty * sampling.voxel_size.iter().product::<f64>() * libm::exp(2.0 * roughness)
        };
        let precisions = Vec::from_iter((0..terms.iter().product()).map(precision));
        Ok(Self { sampling, terms, coefficients: vec![vec![0.0; precisions.len()]; channels], precisions })
    }

    fn term([x, y, _]: [usize; 3], at: usize) -> [usize; 3] {
        [at % x, at / x % y, at / x / y]
    }

    /// From the terms along an axis to `count` voxels, from `first` on and `step` apart.
    fn basis(&self, axis: usize, first: usize, step: usize, count: usize) -> AxisMatrix {
        let length = self.sampling.scan_shape[axis];
        AxisMatrix::from_fn(count, self.terms[axis], |i, term| cosine(length, term, (first + i * step) as f64))
    }

    fn to_samples(&self) -> [AxisMatrix; 3] {
        from_fn(|axis| self.basis(axis, 0, self.sampling.steps[axis], self.sampling.shape[axis]))
    }

    /// The logarithm of the correction, on the sub-grid.
    pub(crate) fn logs(&self, channel: usize) -> Vec<f32> {
        transform(&self.to_samples(), &self.coefficients[channel])
    }

    /// What multiplies a slice of the scan to correct it. The scanner's bias is its inverse.
    pub fn slice(&self, channel: usize, z: usize, into: &mut [f32]) {
        let [x, y] = [0, 1].map(|axis| self.basis(axis, 0, 1, self.sampling.scan_shape[axis]));
        let (along, mut logs) = (self.basis(2, z, 1, 1), Vec::new());
        let plane = self.terms[0] * self.terms[1];
        let at_slice = |at: usize| {
            along.values.iter().enumerate().map(move |(r, own)| own * self.coefficients[channel][at + r * plane])
        };
        let terms = Vec::from_iter((0..plane).map(|at| at_slice(at).sum::<f32>()));
        transform_into([&x, &y, &AxisMatrix::identity(1)], &terms, &mut logs, &mut Vec::new());
        vectorised(
            #[inline(always)]
            || {
                for (own, &log) in into.iter_mut().zip(&logs) {
                    *own = exp_f32(log);
                }
            },
        );
    }

    pub(crate) fn penalty(&self) -> f64 {
        let terms = self.coefficients.iter().flat_map(|own| own.iter().zip(&self.precisions));
        terms.map(|(&own, precision)| 0.5 * precision * f64::from(own).powi(2)).sum()
    }

    /// Of the bound by a channel's coefficients, from that by the logarithm at each sample.
    pub(crate) fn gradient(&self, channel: usize, slopes: &[f32]) -> Vec<f64> {
        let data = transform(&self.to_samples().map(|own| own.transposed()), slopes);
        let prior = |at: usize| self.precisions[at] * f64::from(self.coefficients[channel][at]);
        data.into_iter().enumerate().map(|(at, own)| f64::from(own) - prior(at)).collect()
    }

    /// Gauss-Newton's. The curvature is contracted, one axis at a time, with the products of that axis's cosines.
    pub(crate) fn step(&self, channel: usize, [slopes, curvatures]: &[Vec<f32>; 2]) -> Vec<f64> {
        let pair = |a: usize, b: usize| a.max(b) * (a.max(b) + 1) / 2 + a.min(b);
        let products = self.to_samples().map(|AxisMatrix { rows, columns, values }| {
            let pairs = Vec::from_iter((0..columns).flat_map(|a| (0..=a).map(move |b| (a, b))));
            AxisMatrix::from_fn(pairs.len(), rows, |at, i| {
                f64::from(values[i * columns + pairs[at].0] * values[i * columns + pairs[at].1])
            })
        });
        let sums = transform(&products, curvatures);
        let terms = Vec::from_iter((0..self.precisions.len()).map(|at| Self::term(self.terms, at)));
        let curvature = Envelope::from_fn(terms.len(), |i, j| {
            let [x, y, z] = from_fn(|axis| pair(terms[i][axis], terms[j][axis]));
            f64::from(sums[x + products[0].rows * (y + products[1].rows * z)])
                + if i == j { self.precisions[i] } else { 0.0 }
        });
        curvature.cholesky().solve(self.gradient(channel, slopes))
    }

    /// Adds a constant to a channel's logarithm.
    pub(crate) fn shift(&mut self, channel: usize, by: f64) {
        self.coefficients[channel][0] +=
            (by * (self.sampling.scan_shape.iter().product::<usize>() as f64).sqrt()) as f32;
    }
}
