//! The options of peak regions.

use job::schema::MatrixInput;
use job::{DEFAULT_SEED, Result, refuse};
use linear::GivenMatrix;
use random_fields::study::StudyOptions;
use schemars::{JsonSchema, Schema};
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::fields::spectra::Welch;
use crate::spread::Method;

/// The field whose peaks are located.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "PeakRegionTarget")]
pub enum Target {
    Mean,
    D,
    Contrast,
}

/// Finds where the peaks of a mean, a contrast or Cohen's d really lie: a confidence region for each.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "PeakRegionsOptions", extend("required" = ["data"]), transform = reworded)]
#[schemars(extend("x-common" = ["data", "mask", "covariates", "formula", "test", "oneSample", "fwhm", "target", "top"]))]
pub struct Options {
    #[serde(flatten)]
    pub study: StudyOptions,
    /// Set by the SDK for a table.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub is_curve: bool,

    /// The FWHM of the Gaussian kernel that makes the fields, in mm or in the units of a curve's axis. It adds to any
    /// smoothing that the data already have. Images need it; curves need it, `interpolate` or `segment`.
    #[schemars(extend("exclusiveMinimum" = 0, "x-group" = "Fields"))]
    pub fwhm: Option<f64>,
    /// The curves are smooth and finely sampled already: join their points by cubic splines.
    pub interpolate: bool,
    /// The rows are time series: use their Welch log spectra, from segments of this many samples.
    #[schemars(range(min = 4, max = 1_048_576))]
    pub segment: Option<u32>,
    /// With `segment`: the samples per second. Default: 1, which gives cycles per sample.
    #[schemars(extend("exclusiveMinimum" = 0))]
    pub sampling_rate: Option<f64>,
    /// With `segment`: average the segments' logarithms, instead of taking the logarithm of their average.
    pub average_logs: bool,

    /// The field: the mean, a contrast's estimate, or Cohen's d, which is either over the residual standard deviation.
    /// Default: `mean` for one sample, else `contrast`.
    #[schemars(extend("x-group" = "Peaks"))]
    pub target: Option<Target>,
    /// Keep this many of the highest peaks. Default: 10, or with `threshold` or `starts` up to 10,000.
    #[schemars(range(min = 1, max = 10_000))]
    pub top: Option<u32>,
    /// Keep the maxima above this and the minima below minus this, in the units of the field.
    pub threshold: Option<f64>,
    /// Climb from these points instead of searching: a row each, in world mm or along the curve.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub starts: Option<GivenMatrix>,

    /// `monteCarlo` allows for the error of the curvature, and is not for d. `robust` assumes neither Gaussian noise
    /// for d nor equal variances for a contrast.
    #[schemars(extend("x-group" = "Regions"))]
    pub method: Method,
    /// The chance that a region misses its peak.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Make `alpha` the chance that any region misses, by dividing it among them.
    pub simultaneous: bool,
    /// Take the noise to be stationary, and pool the covariances of its derivatives over the mask.
    pub pooled: bool,
    /// For `monteCarlo`, at each peak.
    #[schemars(range(min = 100, max = 10_000_000))]
    pub draws: u32,
    /// The same seed gives the same draws.
    pub seed: u32,
    /// Also say which regions contain these points: a row each, in world mm or along the curve.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    pub points: IgnoredAny,
}

/// Some of a study's options mean a little else here.
fn reworded(schema: &mut Schema) {
    let texts = [
        (
            "mask",
            "The search region: the non-zero voxels of this image. Constant voxels are left out, and values that are not finite are refused.",
        ),
        (
            "oneSample",
            "Use the mean, as is done if no model is given. The terms of a `formula` are then centred nuisance.",
        ),
        ("fTests", "Refused: an F test has no one field of effects."),
        ("tail", "Look for maxima, minima or both. Default: `both` with `test` or `group`, else `upper`."),
    ];
    for (name, text) in texts {
        if let Some(description) = schema.pointer_mut(&format!("/properties/{name}/description")) {
            *description = text.into();
        }
    }
}

impl Default for Options {
    fn default() -> Self {
        Self {
            study: StudyOptions::default(),
            is_curve: false,
            fwhm: None,
            interpolate: false,
            segment: None,
            sampling_rate: None,
            average_logs: false,
            target: None,
            top: None,
            threshold: None,
            starts: None,
            method: Method::Asymptotic,
            alpha: 0.05,
            simultaneous: false,
            pooled: false,
            draws: 100_000,
            seed: DEFAULT_SEED,
            points: IgnoredAny,
        }
    }
}

/// How the data become fields.
pub enum Continuation {
    Kernel(f64),
    Splines,
    Spectra(Welch),
}

impl Options {
    pub(super) fn continuation(&self) -> Result<Continuation> {
        if self.segment.is_none() && (self.sampling_rate.is_some() || self.average_logs) {
            refuse!(InvalidOption, [], "`samplingRate` and `averageLogs` are for spectra, which need `segment`.");
        }
        let (sampling_rate, average_logs) = (self.sampling_rate.unwrap_or(1.0), self.average_logs);
        match (self.fwhm, self.interpolate, self.segment, self.is_curve) {
            (Some(fwhm), false, None, _) => Ok(Continuation::Kernel(fwhm)),
            (None, true, None, true) => Ok(Continuation::Splines),
            (None, false, Some(segment), true) => {
                Ok(Continuation::Spectra(Welch { segment: segment as usize, sampling_rate, average_logs }))
            }
            (.., false) => {
                refuse!(InvalidOption, [], "Images need `fwhm`, in mm, and take neither `interpolate` nor `segment`.")
            }
            _ => refuse!(
                InvalidOption,
                [],
                "Curves need just one of `fwhm` to smooth them, `interpolate` if they are smooth, and `segment` for their spectra."
            ),
        }
    }

    pub(super) fn target(&self, is_mean: bool) -> Result<Target> {
        let target = self.target.unwrap_or(if is_mean { Target::Mean } else { Target::Contrast });
        if target == Target::Mean && !is_mean {
            refuse!(
                InvalidOption,
                [],
                "The model gives a contrast, not a mean. Leave out `target`, or set `oneSample`."
            );
        }
        if target == Target::D && self.method == Method::MonteCarlo {
            refuse!(
                InvalidOption,
                [],
                "There is no Monte Carlo region for Cohen's d. Set `method` to asymptotic or robust."
            );
        }
        if self.pooled && (target == Target::D || self.method == Method::Robust) {
            refuse!(
                InvalidOption,
                [],
                "`pooled` is not for Cohen's d or the robust `method`, which use the peak's own noise."
            );
        }
        Ok(target)
    }
}
