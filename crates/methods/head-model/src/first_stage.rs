//! What the Markov field takes over from the unified segmentation. Its warp and bias field stay as they are.

use atlas::LocalTcm;
use job::{Result, Watch, map_each};
use numeric::Matrix;
use segmentation::{Estimator, Fit, GivenScan, Plan, Registration};

use crate::board::{Board, Layout, Slice};
use crate::local::{LocalField, cell};
use crate::mixture::{Gaussian, Mixture};
use crate::options::Options;
use crate::relax::Model;

/// A voxel with no intensity is air, unless the atlas or its neighbours are a thousand times surer of another tissue.
const ABSENT_LOG_LIKELIHOOD: f32 = -7.0;

pub fn plan(options: &Options, tissues: usize) -> Plan {
    let usual = || if tissues == 6 { vec![2, 2, 2, 3, 4, 2] } else { vec![2] };
    Plan {
        gaussians: options.gaussians.clone().unwrap_or_else(usual),
        bias_penalty: options.bias_penalty,
        estimator: Estimator::MaximumLikelihood,
        ..Plan::default()
    }
}

pub struct FirstStage<'a> {
    pub scan: &'a GivenScan,
    pub fit: &'a Fit,
    pub registration: &'a Registration,
}

impl FirstStage<'_> {
    pub fn model(&self, options: &Options) -> Model {
        let (mixture, atlas) = (&self.fit.mixture, &self.registration.atlas);
        let gaussians: Vec<_> = (mixture.components.iter())
            .map(|own| Gaussian {
                tissue: own.tissue,
                share: own.share,
                mean: own.mean.clone(),
                covariance: own.covariance.clone(),
            })
            .collect();
        let rounding = |(channel, step): (usize, &f64)| {
            let brightest = gaussians.iter().map(|own| own.mean[channel].abs()).fold(0.0, f64::max);
            (step * step / 12.0).max((1e-3 * brightest).powi(2))
        };
        Model {
            mixture: Mixture { rounding: self.fit.steps.iter().enumerate().map(rounding).collect(), gaussians },
            weights: options.tissue_weights.then(|| mixture.weights.clone()),
            absent: (0..atlas.tissues)
                .map(|t| if t == atlas.background { 0.0 } else { ABSENT_LOG_LIKELIHOOD })
                .collect(),
        }
    }

    /// What was stripped from a scan is left out, so that no skull is made up for it.
    pub fn board(&self, layout: Layout, watch: &Watch) -> Result<Board> {
        let (atlas, count) = (&self.registration.atlas, layout.shape[0] * layout.shape[1]);
        Board::new(layout, watch, |z| {
            let own = self.fit.slice(self.scan, z);
            let (mut priors, mut intensities) = (own.priors, own.corrected);
            for plane in intensities.chunks_mut(count) {
                plane
                    .iter_mut()
                    .zip(&own.usable)
                    .filter(|(_, is_usable)| !**is_usable)
                    .for_each(|(own, _)| *own = f32::NAN);
            }
            // The atlas's floor under every probability would let bright muscle in the neck pass for brain.
            for at in (0..count).filter(|_| atlas.tissues == 6) {
                if priors[at] < 1e-3 && atlas.height(own.points[at]) < 0.0 {
                    (0..3).for_each(|t| priors[t * count + at] = 0.0);
                }
            }
            let in_mask = (0..count).map(|at| self.scan.is_in_mask(z * count + at));
            Slice { exists: if self.fit.is_stripped { own.usable } else { in_mask.collect() }, priors, intensities }
        })
    }

    fn of_points<T: Copy + Default + Send>(&self, value: impl Fn([f32; 3]) -> T + Sync) -> Vec<T> {
        let ([nx, ny, _], mut all) = (self.scan.shape, vec![T::default(); self.scan.voxels()]);
        map_each(all.chunks_mut(nx * ny).enumerate().collect(), |(z, slice): (usize, &mut [T])| {
            let mut points = Vec::with_capacity(slice.len());
            (0..ny).for_each(|y| self.registration.warp.row(y, z, &mut points));
            slice.iter_mut().zip(points).for_each(|(own, point)| *own = value(point));
        });
        all
    }

    /// 1 where a voxel lies below the atlas.
    pub fn below_atlas(&self) -> Vec<u8> {
        self.of_points(|point| u8::from(self.registration.atlas.height(point) < -1.0))
    }

    pub fn local_field(&self, map: &LocalTcm, beyond: Matrix, options: &Options) -> LocalField {
        let (cells, to_map) = (self.of_points(|point| cell(map.shape, point)), &self.registration.warp.affine);
        LocalField::new(map, self.scan.shape, cells, to_map, options.floor, beyond, options.symmetric)
    }
}
