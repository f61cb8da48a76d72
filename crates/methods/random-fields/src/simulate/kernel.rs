//! Smoothing that leaves white noise with unit variance, by one kernel or by one whose width varies.

use job::{Result, Watch, refuse};
use space::{Separable, SmoothingScratch};

use super::canvas::Canvas;

/// The most that neighbouring widths of the ladder differ by.
const RUNG_RATIO: f64 = 1.1;

/// A ladder of kernels. Where the width varies, a voxel blends the two whose widths lie around its own.
pub struct Kernel {
    rungs: Vec<Separable>,
    /// For each rung, the voxels that it reaches and its weight there. Empty if there is one kernel.
    shares: Vec<Vec<(u32, f32)>>,
}

#[derive(Default)]
pub struct KernelScratch {
    planes: SmoothingScratch,
    smoothed: Vec<f32>,
}

/// The least and the greatest FWHM in the mask.
pub fn range_of(canvas: &Canvas, widths: &[f64]) -> Result<[f64; 2]> {
    if let Some(voxel) = canvas.inside().find(|&voxel| !(widths[voxel] > 0.0 && widths[voxel].is_finite())) {
        refuse!(
            InvalidData,
            ["fwhmMap"],
            "`fwhmMap` is {} at voxel {:?}. It must be positive throughout, or throughout a `mask`.",
            widths[voxel],
            &canvas.indices(voxel)[..canvas.axes]
        );
    }
    let widen = |[least, most]: [f64; 2], voxel: usize| [least.min(widths[voxel]), most.max(widths[voxel])];
    Ok(canvas.inside().fold([f64::INFINITY, 0.0], widen))
}

impl Kernel {
    pub fn stationary(canvas: &Canvas, fwhm: [f64; 3]) -> Self {
        let widths = canvas.in_voxels(fwhm);
        Self { rungs: vec![Separable::gaussian(canvas.shape, widths, widths)], shares: Vec::new() }
    }

    pub fn varying(canvas: &Canvas, widths: &[f64], [least, most]: [f64; 2]) -> Self {
        // A kernel of a fifth of a voxel is already a single point in f32.
        let least = least.max(0.2 / canvas.in_voxels([1.0; 3]).into_iter().fold(0.0, f64::max));
        if least >= most {
            return Self::stationary(canvas, [most; 3]);
        }
        let span = libm::log(most / least);
        let steps = (span / libm::log(RUNG_RATIO)).ceil().max(1.0);
        let rung = |step: usize| {
            let fwhm = least * libm::exp(span * step as f64 / steps);
            Separable::gaussian(canvas.shape, canvas.in_voxels([fwhm; 3]), canvas.in_voxels([most; 3]))
        };
        let rungs: Vec<Separable> = (0..=steps as usize).map(rung).collect();
        let correlations: Vec<f64> =
            rungs.windows(2).map(|two| two[0].overlap(&two[1]) * unit_scale(&two[0]) * unit_scale(&two[1])).collect();
        let mut shares = vec![Vec::new(); rungs.len()];
        for voxel in canvas.inside() {
            let height = (steps * libm::log(widths[voxel] / least) / span).clamp(0.0, steps);
            let below = (height as usize).min(rungs.len() - 2);
            let upper = height - below as f64;
            let deviation = (1.0 - 2.0 * upper * (1.0 - upper) * (1.0 - correlations[below])).sqrt();
            for (rung, share) in [(below, 1.0 - upper), (below + 1, upper)].into_iter().filter(|own| own.1 > 0.0) {
                shares[rung].push((voxel as u32, (share / deviation) as f32));
            }
        }
        Self { rungs, shares }
    }

    /// All rungs take the same input.
    pub fn layout(&self) -> &Separable {
        &self.rungs[0]
    }

    pub fn smooth(&self, padded: &[f32], field: &mut [f32], scratch: &mut KernelScratch, watch: &Watch) -> Result<()> {
        if let [only] = &self.rungs[..] {
            only.apply(padded, unit_scale(only) as f32, field, &mut scratch.planes);
            return watch.check();
        }
        scratch.smoothed.resize(field.len(), 0.0);
        field.fill(0.0);
        for (rung, shares) in self.rungs.iter().zip(&self.shares).filter(|(_, shares)| !shares.is_empty()) {
            watch.check()?;
            rung.apply(padded, unit_scale(rung) as f32, &mut scratch.smoothed, &mut scratch.planes);
            for &(voxel, share) in shares {
                field[voxel as usize] += share * scratch.smoothed[voxel as usize];
            }
        }
        Ok(())
    }
}

/// 1 / √ΣK².
fn unit_scale(kernel: &Separable) -> f64 {
    1.0 / kernel.overlap(kernel).sqrt()
}
