//! `huge`: fits the hierarchy for each model, count of clusters and start, and compares the fits.

use job::{Analysis, Array, Result, Room, Watch, on_threads, refuse, stream};
use numeric::{Matrix, norm};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::cluster::Cluster;
use crate::hierarchy::{Fit, Hierarchy};
use crate::huge_output::{HugeResult, HugeStart, Ranking};
use crate::network::Network;
use crate::options::StudyOptions;
use crate::priors::Priors;
use crate::subject::Subject;

/// Beyond this the prior is as good as fixed, and the free energy would lose its digits.
const MOST_DF: f64 = 1e6;
const MOST_CLUSTERS: u32 = 100;
const MOST_EFFECTS: usize = 1000;

#[derive(Deserialize)]
pub struct Covariate {
    pub name: String,
    values: Array<f64>,
}

/// Finds subgroups of subjects by their effective connectivity, in one hierarchical dynamic causal model (HUGE).
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(extend("required" = ["data"], "x-common" = ["data", "model", "events", "confounds", "tr", "te", "clusters"]))]
pub struct HugeOptions {
    #[serde(flatten)]
    pub study: StudyOptions,
    /// The counts of clusters to compare. One cluster is empirical Bayes.
    #[schemars(extend("x-group" = "Clusters"))]
    clusters: Vec<u32>,
    /// Connections to leave out of the clustering, under a fixed prior: names, or patterns such as `Task:*`.
    unclustered: Option<Vec<String>>,
    /// Columns of `covariates` that shift the connections, such as `~ age + sex`. Each is standardised.
    /// Default: all but the IDs and `group`.
    formula: Option<String>,
    /// Give each cluster its own effects of the covariates.
    pub effects_per_cluster: bool,
    /// The variance of a connection within a cluster that the prior expects.
    #[schemars(range(min = 1e-8, max = 1e4))]
    cluster_variance: f64,
    /// The degrees of freedom of that prior. Default: 1.5 to the power of the clustered connections, from 100 to a million.
    #[schemars(range(max = 1e6))]
    cluster_df: Option<f64>,
    /// How many subjects the prior of a cluster's mean is worth.
    #[schemars(range(min = 1e-8, max = 1e8))]
    mean_strength: f64,
    #[serde(skip_serializing)]
    #[schemars(skip)]
    pub regressors: Vec<Covariate>,
}

impl Default for HugeOptions {
    fn default() -> Self {
        Self {
            study: StudyOptions::default(),
            clusters: vec![1, 2, 3],
            unclustered: None,
            formula: None,
            effects_per_cluster: false,
            cluster_variance: 0.01,
            cluster_df: None,
            mean_strength: 0.1,
            regressors: Vec::new(),
        }
    }
}

impl HugeOptions {
    fn counts(&self) -> Result<Vec<usize>> {
        if self.clusters.is_empty() || self.clusters.iter().any(|count| !(1..=MOST_CLUSTERS).contains(count)) {
            refuse!(InvalidOption, ["clusters"], "`clusters` must list counts from 1 to {MOST_CLUSTERS}.");
        }
        let mut counts: Vec<usize> = self.clusters.iter().map(|&count| count as usize).collect();
        counts.sort_unstable();
        counts.dedup();
        Ok(counts)
    }

    /// A row per subject.
    fn standardised(&self, subjects: usize) -> Result<Matrix> {
        let mut columns = Matrix::zeros(0, subjects);
        for Covariate { name, values } in &self.regressors {
            let mean = values.iter().sum::<f64>() / subjects as f64;
            let centred: Vec<f64> = values.iter().map(|value| value - mean).collect();
            if norm(&centred) <= 1e-12 * norm(values) {
                refuse!(
                    InvalidDesign,
                    ["covariates"],
                    "\"{name}\" is the same for all subjects. Leave it out of `formula`."
                );
            }
            let deviation = norm(&centred) / (subjects as f64 - 1.0).sqrt();
            columns.push_row(&centred.iter().map(|value| value / deviation).collect::<Vec<_>>());
        }
        Ok(columns.transposed())
    }

    fn hierarchy<'a>(
        &self,
        network: &'a Network,
        subjects: &'a [Subject],
        covariates: &'a Matrix,
        watch: &'a Watch,
    ) -> Result<Hierarchy<'a>> {
        let priors = Priors::new(network, &self.study, true)?;
        let clustered = priors.clustered();
        let size = clustered.len() as f64;
        let df = self.cluster_df.unwrap_or(libm::pow(1.5, size).clamp(100.0, MOST_DF));
        if clustered.is_empty() {
            refuse!(InvalidOption, [], "`unclustered` leaves no connection of \"{}\" to cluster.", network.name);
        }
        if df <= size + 1.0 {
            refuse!(
                InvalidOption,
                [],
                "`clusterDf` must be above {}, one more than the clustered connections.",
                size + 1.0
            );
        }
        if covariates.columns() * clustered.len() > MOST_EFFECTS {
            refuse!(
                LimitExceeded,
                ["covariates"],
                "The covariates would have over {MOST_EFFECTS} effects. Pick fewer with `formula`."
            );
        }
        let mean = clustered.iter().map(|&i| priors.mean[i]).collect();
        Ok(Hierarchy {
            network,
            subjects,
            priors,
            clustered,
            prior: Cluster::prior(mean, self.mean_strength, df, self.cluster_variance),
            covariates,
            effects_per_cluster: self.effects_per_cluster,
            tolerance: self.study.tolerance,
            most_iterations: self.study.max_iterations as usize,
            watch,
        })
    }

    /// The best of k-means, its restarts, and the best fit with fewer clusters beside empty ones.
    fn best_start(
        &self,
        hierarchy: &Hierarchy,
        [pooled, fewer]: [&Fit; 2],
        clusters: usize,
        starts: &mut Vec<HugeStart>,
    ) -> Result<Fit> {
        if clusters == 1 {
            starts.push(HugeStart::new(hierarchy, pooled, "prior".to_owned()));
            return Ok(pooled.clone());
        }
        let mut best = hierarchy.padded(fewer, clusters);
        starts.push(HugeStart::new(hierarchy, &best, "empty".to_owned()));
        for restart in 0..=self.study.restarts {
            let mut random = stream(self.study.seed, (clusters as u64) << 32 | u64::from(restart));
            let fit = hierarchy.split(pooled, clusters, restart > 0, &mut random)?;
            let name = if restart == 0 { "k-means".to_owned() } else { format!("restart {restart}") };
            starts.push(HugeStart::new(hierarchy, &fit, name));
            if fit.free_energy > best.free_energy {
                best = fit;
            }
        }
        Ok(best)
    }
}

impl Analysis for HugeOptions {
    type Output = HugeResult;

    fn run(&self, room: Room, watch: &Watch) -> Result<HugeResult> {
        on_threads(room, || {
            let (counts, subjects) = (self.counts()?, self.study.subjects(room, 6)?);
            let covariates = self.standardised(subjects.len())?;
            let models =
                self.study.forward.model.iter().map(|network| self.hierarchy(network, &subjects, &covariates, watch));
            let (models, mut ranking) = (models.collect::<Result<Vec<_>>>()?, Ranking::default());
            for hierarchy in &models {
                let pooled = hierarchy.pooled()?;
                let mut fewer = pooled.clone();
                for &clusters in &counts {
                    fewer = self.best_start(hierarchy, [&pooled, &fewer], clusters, &mut ranking.starts)?;
                    ranking.add(hierarchy, &fewer, self);
                }
            }
            ranking.finish(self)
        })
    }
}
