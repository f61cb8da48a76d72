//! Smoothness and resel counts that the options state.

use job::schema::MatrixInput;
use job::{Result, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::smoothness::{Smoothness, unit_dlh};

/// The SDK reads it.
#[derive(Clone, Copy, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct FslFile {
    pub dlh: f64,
    pub volume: f64,
    resel_size: f64,
    fwhm_voxels: Option<[f64; 3]>,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct StatedSmoothness {
    /// The smoothness that the field has, in mm: one number, or one per axis. Nothing is smoothed.
    #[schemars(extend("x-group" = "Stated smoothness"))]
    pub fwhm: Option<Vec<f64>>,
    /// The resel counts of the whole search region, R₀ to R_D, as SPM gives them.
    pub resels: Option<Vec<f64>>,
    /// FSL's `smoothness` file, with its `DLH`, `VOLUME` and `RESELS`.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput", extend("tsType" = "FileInput"))]
    pub smoothness: Option<FslFile>,
    /// The size of one resel in voxels, which FSL calls `RESELS`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub resel_size: Option<f64>,
    /// FSL's `DLH`, √det Λ in voxel units. Under its convention, clusters use this and peaks use `reselSize`.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub dlh: Option<f64>,
}

/// Spreads a list with one length, one for each of `axes`, or three.
pub fn per_axis(given: &[f64], axes: &[usize], option: &str) -> Result<[f64; 3]> {
    if given.iter().any(|&own| own <= 0.0) {
        refuse!(InvalidOption, [], "`{option}` must be above 0.");
    }
    Ok(match *given {
        [all] => [all; 3],
        [x, y, z] => [x, y, z],
        _ if given.len() == axes.len() => {
            std::array::from_fn(|axis| axes.iter().position(|&own| own == axis).map_or(1.0, |i| given[i]))
        }
        _ => refuse!(InvalidOption, [], "`{option}` needs one number, or one for each of the {} axes.", axes.len()),
    })
}

/// R₀ to R₃ or L₀ to L₃, from a list that may stop at the region's dimension.
pub fn counts(given: &[f64], option: &str) -> Result<[f64; 4]> {
    if !(2..=4).contains(&given.len()) {
        refuse!(
            InvalidOption,
            [],
            "`{option}` needs a count for each dimension from 0, such as 1,40,270,470 for a volume. FSL's RESELS is \
             the size of one resel: give that as `reselSize`."
        );
    }
    if given.iter().rfind(|&&own| own != 0.0).is_none_or(|&own| own < 0.0) {
        refuse!(InvalidOption, [], "The last count of `{option}` that is not 0 is a volume, and must be positive.");
    }
    Ok(std::array::from_fn(|d| given.get(d).copied().unwrap_or(0.0)))
}

impl StatedSmoothness {
    pub fn resels(&self) -> Result<Option<[f64; 4]>> {
        self.resels.as_deref().map(|given| counts(given, "resels")).transpose()
    }

    pub fn dlh(&self) -> Option<f64> {
        self.dlh.or(self.smoothness.map(|file| file.dlh))
    }

    /// None if no option gives the size of a resel.
    pub fn of_field(&self, axes: &[usize], spacing: [f64; 3]) -> Result<Option<Smoothness>> {
        let sized = |size: f64| Smoothness::of_resel_size(size, axes, spacing);
        Ok(match (&self.fwhm, self.smoothness, self.resel_size) {
            (Some(fwhm), None, None) => {
                let fwhm = per_axis(fwhm, axes, "fwhm")?;
                Some(Smoothness { fwhm: std::array::from_fn(|axis| fwhm[axis] / spacing[axis]), axes: axes.to_vec() })
            }
            (None, Some(file), None) => {
                let shaped = file.fwhm_voxels.map_or(sized(1.0), |fwhm| Smoothness { fwhm, axes: axes.to_vec() });
                Some(shaped.with_resel_size(file.resel_size))
            }
            (None, None, size) => size.or(self.dlh.map(|dlh| unit_dlh(axes.len()) / dlh)).map(sized),
            _ => refuse!(InvalidOption, [], "Give only one of `fwhm`, `smoothness` and `reselSize`."),
        })
    }
}
