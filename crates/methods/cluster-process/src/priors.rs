//! The answers that set the priors, and the model that they make.

use job::{Result, refuse};
use point_process::Window;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::normal::{InverseWishart, Symmetric};

/// Of the inverse Wishart and Wishart priors. With it, an inverse Wishart's mean is its scale.
pub const FREEDOM: f64 = 5.0;
/// Of the Dirichlet prior on the studies' shares.
pub const SHARE_SHAPE: f64 = 0.5;
/// No birth passes it.
pub const MOST_CENTRES: usize = 5000;
const MOST_NEEDED_CENTRES: f64 = 2000.0;
const MOST_ACTIVATIONS: f64 = 1e7;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Priors {
    /// The number of population centres that you expect. The fitted number follows it, unless `clusterSizeShape` is set.
    #[schemars(extend("x-group" = "Priors of the cluster process"))]
    pub expected_centres: f64,
    /// The number of activation centres that you expect in a study, counting several peaks of one region as one.
    pub activations_per_study: f64,
    /// The share of them that you expect to lie about population centres. The rest are background.
    pub clustered_share: f64,
    /// The expected covariance of activation centres about a population centre, in mm²: one variance, three, or a whole
    /// matrix. Default: 16.
    pub study_covariance: Option<Vec<f64>>,
    /// The same for a region's peaks about their study's centre. Default: 4.
    pub peak_covariance: Option<Vec<f64>>,
    /// The prior mean of the number of peaks about a study's centre.
    pub peaks_per_centre: f64,
    /// The shape of that gamma prior. The paper's vague one has a shape of 0.001 and a mean of 1.
    pub peaks_shape: f64,
    /// Learn the size of a cluster and of the background, under gamma priors of this shape. By default they are fixed.
    pub cluster_size_shape: Option<f64>,
}

impl Default for Priors {
    fn default() -> Self {
        Self {
            expected_centres: 30.0,
            activations_per_study: 5.0,
            clustered_share: 0.8,
            study_covariance: None,
            peak_covariance: None,
            peaks_per_centre: 3.0,
            peaks_shape: 4.0,
            cluster_size_shape: None,
        }
    }
}

#[derive(Clone, Copy)]
pub struct GammaPrior {
    pub shape: f64,
    pub rate: f64,
}

/// The priors of one group of studies.
#[derive(Clone)]
pub struct Model {
    /// Of the mask, in mm³.
    pub volume: f64,
    /// θ and ε|B|: the activation centres of all studies about one population centre, and in the background.
    pub size: f64,
    pub background: f64,
    /// With it those two are prior means.
    pub size_shape: Option<f64>,
    /// Of β|B|, the mean number of population centres.
    pub count: GammaPrior,
    /// Of T⁻¹, where T is the scale of the population centres' covariances.
    pub inverse_scale: InverseWishart,
    /// Of Ψ, a study centre's covariance.
    pub peak_spread: InverseWishart,
    /// Of η, the peaks about a study centre.
    pub peaks: GammaPrior,
    /// The population centres that the foci would fill.
    pub needed_centres: f64,
}

fn covariance(given: Option<&[f64]>, default: f64, name: &str) -> Result<Symmetric> {
    let matrix = match given {
        None => Symmetric::isotropic(default),
        Some(&[variance]) => Symmetric::isotropic(variance),
        Some(&[x, y, z]) => Symmetric([x, 0.0, y, 0.0, 0.0, z]),
        Some(all) if all.len() == 9 => {
            if (0..9).any(|at| (all[at] - all[at % 3 * 3 + at / 3]).abs() > 1e-6 * all[0].abs()) {
                refuse!(InvalidOption, [], "`{name}` must be symmetric.");
            }
            Symmetric::from_fn(|i, j| all[3 * i + j])
        }
        Some(all) => refuse!(InvalidOption, [], "`{name}` needs 1, 3 or 9 numbers, but has {}.", all.len()),
    };
    if !matrix.is_positive_definite() {
        refuse!(InvalidOption, [], "`{name}` must be positive definite.");
    }
    if (0..3).any(|i| !(1e-3..=1e6).contains(&matrix.at(i, i))) {
        refuse!(InvalidOption, [], "The variances of `{name}` must lie between 0.001 and 1,000,000 mm².");
    }
    Ok(matrix)
}

impl Priors {
    pub(crate) fn covariances(&self) -> Result<[Symmetric; 2]> {
        Ok([
            covariance(self.study_covariance.as_deref(), 16.0, "studyCovariance")?,
            covariance(self.peak_covariance.as_deref(), 4.0, "peakCovariance")?,
        ])
    }

    fn check(&self) -> Result<()> {
        for (name, value) in [
            ("expectedCentres", self.expected_centres),
            ("activationsPerStudy", self.activations_per_study),
            ("peaksPerCentre", self.peaks_per_centre),
            ("peaksShape", self.peaks_shape),
            ("clusterSizeShape", self.cluster_size_shape.unwrap_or(1.0)),
        ] {
            if !(1e-6..=1e6).contains(&value) {
                refuse!(InvalidOption, [], "`{name}` must be positive, from 0.000001 to 1,000,000, but is {value}.");
            }
        }
        if !(self.clustered_share > 0.0 && self.clustered_share < 1.0) {
            refuse!(
                InvalidOption,
                [],
                "`clusteredShare` must be above 0 and below 1, but is {}.",
                self.clustered_share
            );
        }
        Ok(())
    }

    pub(crate) fn model(&self, window: &Window, studies: usize, foci: usize) -> Result<Model> {
        self.check()?;
        let ([about_population, about_study], all) = (self.covariances()?, self.activations_per_study * studies as f64);
        let (size, needed_centres) =
            (self.clustered_share * all / self.expected_centres, self.expected_centres * foci as f64 / all);
        if needed_centres > MOST_NEEDED_CENTRES {
            refuse!(
                LimitExceeded,
                [],
                "These priors need about {needed_centres:.0} population centres, and the limit is {MOST_NEEDED_CENTRES}. Lower `expectedCentres`, or raise `activationsPerStudy`."
            );
        }
        if all.max(size) > MOST_ACTIVATIONS {
            refuse!(
                LimitExceeded,
                [],
                "These priors expect over {MOST_ACTIVATIONS:e} activation centres. Lower `activationsPerStudy`, or raise `expectedCentres`."
            );
        }
        Ok(Model {
            volume: window.volume(),
            size,
            background: (1.0 - self.clustered_share) * all,
            size_shape: self.cluster_size_shape,
            count: GammaPrior { shape: 0.001 * self.expected_centres, rate: 0.001 },
            inverse_scale: InverseWishart::about(about_population.inverse(), FREEDOM),
            peak_spread: InverseWishart::new(about_study, FREEDOM),
            peaks: GammaPrior { shape: self.peaks_shape, rate: self.peaks_shape / self.peaks_per_centre },
            needed_centres,
        })
    }
}
