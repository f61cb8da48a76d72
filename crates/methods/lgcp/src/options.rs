//! The options of the log-Gaussian Cox process.

use job::{Result, refuse};
use meta::corpus::CorpusOptions;
use point_process::RegionOptions;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::design::Stated;

#[derive(Clone, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Priors {
    /// The step of the lattice on which the log-Gaussian intensity is integrated, in mm. It is rounded to whole voxels,
    /// and made finer until 1,000 points lie in the mask.
    #[schemars(range(max = 100), extend("exclusiveMinimum" = 0, "x-group" = "Log-Gaussian fields"))]
    pub cell_size: f64,
    /// The shortest wavelength in a field, in mm. On a lattice that is coarser than the mask it is at least 2.5 steps.
    #[schemars(range(min = 0, max = 1000))]
    pub shortest_wave: f64,
    /// The slow reference model: every voxel, every wave and every covariate value. It overrides the two above.
    pub untruncated: bool,
    /// Draw from a Gaussian approximation in place of running Hamiltonian Monte Carlo. It is quicker, and approximate.
    pub laplace: bool,
    /// δ in a field's correlation at d mm, exp(−ρ d^δ).
    #[schemars(range(max = 2), extend("exclusiveMinimum" = 0))]
    pub delta: f64,
    /// The lower bound of the uniform prior on ρ.
    #[schemars(range(min = 1e-6, max = 100))]
    pub rho_min: f64,
    /// Its upper bound. The authors' program has 0.02.
    #[schemars(range(min = 1e-6, max = 100))]
    pub rho_max: f64,
    /// The scale of the half-normal prior on a field's standard deviation σ.
    #[schemars(range(min = 1e-6, max = 1e4))]
    pub sigma_scale: f64,
    /// κ, the shape and rate of the gamma law of the random effects. Their variance is 1/κ.
    #[schemars(range(min = 0.01, max = 1e6))]
    pub kappa: f64,
    /// Learn κ, under an exponential prior whose mean is `kappa`.
    pub learn_kappa: bool,
    /// The mean length of a Hamiltonian trajectory. At π/2 a wave that the data leave free is drawn afresh.
    #[schemars(range(min = 0.1, max = 100))]
    pub path_length: f64,
}

impl Default for Priors {
    fn default() -> Self {
        Self {
            cell_size: 4.0,
            shortest_wave: 10.0,
            untruncated: false,
            laplace: false,
            delta: 1.9,
            rho_min: 0.0035,
            rho_max: 0.1,
            sigma_scale: 5.0,
            kappa: 10.0,
            learn_kappa: false,
            path_length: 5.0,
        }
    }
}

impl Priors {
    pub(crate) fn check(&self) -> Result<()> {
        if !(self.delta > 0.0 && self.delta <= 2.0) {
            refuse!(InvalidOption, [], "`delta` must be above 0 and at most 2, or it gives no correlation function.");
        }
        if !(0.0 < self.rho_min && self.rho_min < self.rho_max) {
            refuse!(InvalidOption, [], "`rhoMin` ({}) must be below `rhoMax` ({}).", self.rho_min, self.rho_max);
        }
        Ok(())
    }
}

mcmc::chain_options!(ChainOptions { chains: 2, draws: 600, warmup: 150, thin: 1 });

/// Fits posterior maps of where studies report foci, and of how covariates change that.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "LgcpOptions", extend("required" = ["foci"]))]
#[schemars(extend("x-common" = ["foci", "mask", "covariates", "group", "local", "global", "publication", "laplace"]))]
pub struct Options {
    #[serde(flatten)]
    pub corpus: CorpusOptions,

    /// Columns whose effect varies over the brain. The levels of `group` do too. An intercept is added unless they span one.
    #[schemars(extend("x-group" = "Model"))]
    pub local: Option<Vec<String>>,
    /// Columns whose effect is the same everywhere.
    pub global: Option<Vec<String>>,
    /// The column of studies that share a random effect; "study" gives each its own. Without it there are none.
    pub publication: Option<String>,
    /// Give every covariate that is not 0 or 1 a mean of 0 and a standard deviation of 1.
    pub standardize: bool,
    /// The level that a factor's others are compared with. Default: the first in sorted order.
    pub reference: Option<Vec<String>>,
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub stated: Stated,

    #[serde(flatten)]
    pub priors: Priors,

    /// Kinds of study to map, each such as "task=memory age=60", in the columns' own units. Other covariates are at their means.
    #[schemars(extend("x-group" = "Maps"))]
    pub at: Option<Vec<String>>,
    /// The maps named `masked` hide the voxels whose mean intensity is below this quantile.
    #[schemars(range(min = 0, max = 1))]
    pub display_quantile: f64,
    /// The draws, of all chains, whose fields are kept for maps and regions. Default: 400, or as many as fit in 200 MB.
    #[schemars(range(min = 4, max = 100_000))]
    pub map_draws: Option<usize>,

    #[serde(flatten)]
    pub regions: RegionOptions,
    #[serde(flatten)]
    pub chains: ChainOptions,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            corpus: CorpusOptions::default(),
            local: None,
            global: None,
            publication: None,
            standardize: true,
            reference: None,
            stated: Stated::default(),
            priors: Priors::default(),
            at: None,
            display_quantile: 0.75,
            map_draws: None,
            regions: RegionOptions::default(),
            chains: ChainOptions::default(),
        }
    }
}
