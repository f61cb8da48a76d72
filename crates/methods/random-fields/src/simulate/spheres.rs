//! A signal of smoothed spheres.

use job::{Result, Watch, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::{Separable, SmoothingScratch};

use super::canvas::Canvas;

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct SphereOptions {
    /// The centres of spheres to add to every field, one after another, each with a coordinate in mm per axis.
    #[schemars(extend("x-group" = "Signal"))]
    pub sphere_centres: Option<Vec<f64>>,
    /// In mm, for all spheres or for each. Default: 0, which is the voxel nearest to the centre.
    #[schemars(inner(range(min = 0)))]
    sphere_radius: Option<Vec<f64>>,
    /// The peak after smoothing, in standard deviations of the noise, for all spheres or for each. Default: 1.
    #[schemars(inner(range(min = -1e12, max = 1e12)))]
    sphere_height: Option<Vec<f64>>,
    /// The FWHM in mm that the spheres are smoothed by, or 0. Default: `fwhm`.
    #[schemars(inner(range(min = 0)))]
    sphere_fwhm: Option<Vec<f64>>,
}

fn per_sphere(given: Option<&[f64]>, default: f64, spheres: usize, option: &str) -> Result<Vec<f64>> {
    match given.unwrap_or(&[default]) {
        &[value] => Ok(vec![value; spheres]),
        values if values.len() == spheres => Ok(values.to_vec()),
        values => {
            let given = values.len();
            refuse!(
                InvalidOption,
                [],
                "`{option}` has {given} numbers. Give one, or one for each of {spheres} spheres."
            )
        }
    }
}

impl SphereOptions {
    pub fn fwhm(&self, canvas: &Canvas, of_noise: [f64; 3]) -> Result<[f64; 3]> {
        self.sphere_fwhm.as_ref().map_or(Ok(of_noise), |widths| canvas.per_axis(widths, "sphereFwhm"))
    }

    /// The sum of the spheres, if there are any.
    pub fn mean(&self, canvas: &Canvas, fwhm: [f64; 3], watch: &Watch) -> Result<Option<Vec<f32>>> {
        let (Some(centres), axes) = (&self.sphere_centres, canvas.axes) else {
            if self.sphere_radius.is_some() || self.sphere_height.is_some() || self.sphere_fwhm.is_some() {
                refuse!(InvalidOption, [], "Say where the spheres are, in `sphereCentres`.");
            }
            return Ok(None);
        };
        if !centres.len().is_multiple_of(axes) {
            let given = centres.len();
            refuse!(InvalidOption, [], "`sphereCentres` has {given} numbers, but each centre needs {axes}.");
        }
        let radii = per_sphere(self.sphere_radius.as_deref(), 0.0, centres.len() / axes, "sphereRadius")?;
        let heights = per_sphere(self.sphere_height.as_deref(), 1.0, radii.len(), "sphereHeight")?;
        let widths = canvas.in_voxels(fwhm);
        let (kernel, mut scratch) = (Separable::gaussian(canvas.shape, widths, widths), SmoothingScratch::default());
        let (mut padded, mut smoothed) = (vec![0.0; kernel.input_length()], vec![0.0; canvas.size()]);
        let mut mean = smoothed.clone();
        for ((centre, radius), height) in centres.chunks(axes).zip(radii).zip(heights) {
            watch.check()?;
            paint(canvas, &kernel, centre, radius, &mut padded)?;
            kernel.apply(&padded, 1.0, &mut smoothed, &mut scratch);
            let peak = smoothed.iter().copied().fold(0.0, f32::max);
            mean.iter_mut().zip(&smoothed).for_each(|(sum, value)| *sum += height as f32 * (value / peak));
        }
        canvas.clear_outside(&mut mean);
        Ok(Some(mean))
    }
}

/// 1 in the sphere, which carries on into the margin, and at the voxel nearest to its centre.
fn paint(canvas: &Canvas, kernel: &Separable, centre: &[f64], radius: f64, padded: &mut [f32]) -> Result<()> {
    let ([row, rows, planes], margins) = (kernel.padded_shape(), kernel.margins());
    let mut nearest = (f64::INFINITY, 0);
    for (cell, value) in padded[..row * rows * planes].iter_mut().enumerate() {
        let at = [cell % row, cell / row % rows, cell / row / rows];
        let index = [0, 1, 2].map(|axis| at[axis] as f64 - margins[axis] as f64);
        let offset = |(along, coordinate): (&[f64; 4], &f64)| {
            (along[0] * index[0] + along[1] * index[1] + along[2] * index[2] + along[3] - coordinate).powi(2)
        };
        let square: f64 = canvas.affine.iter().zip(centre).map(offset).sum();
        *value = f32::from(square <= radius * radius * (1.0 + 1e-9));
        if square < nearest.0 && (0..3).all(|axis| (0.0..canvas.shape[axis] as f64).contains(&index[axis])) {
            nearest = (square, cell);
        }
    }
    let diagonal: f64 =
        canvas.affine[..centre.len()].iter().flat_map(|along| &along[..3]).map(|step| step * step).sum();
    if nearest.0 > diagonal {
        refuse!(
            InvalidOption,
            [],
            "The centre {centre:?} in `sphereCentres` lies outside the grid. It is in world mm."
        );
    }
    padded[nearest.1] = 1.0;
    Ok(())
}
