//! Do foci converge more than chance would have them? Voxel and cluster inference, by moving every focus at random.

use std::ops::Range;

use job::schema::Table;
use job::{Array, DEFAULT_SEED, Map, PerUnit, Real, Result, Warning, Watch};
use numeric::distribution::z_of_ln_p;
use rand::RngExt;
use resampling::{NullMaxima, Ties, benjamini_hochberg};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::{ClusterFinder, Neighbours};

use super::canvas::Canvas;
use super::density::{Density, Maps};
use super::screen::{self, Screen};
use crate::regions::{Region, graph_of, labels_of, regions};

/// Eickhoff et al. (2016): with fewer, one experiment often drives a cluster.
const ENOUGH_STUDIES: usize = 17;
const LEAST_SHARE: f64 = 1e-4;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Inference {
    /// How often all foci are moved at random, for the family-wise error rate.
    #[schemars(range(max = 10_000_000), extend("x-group" = "Inference"))]
    pub draws: u32,
    /// The error rate of thresholds.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    pub alpha: f64,
    /// Clusters form where the uncorrected p is below this.
    #[schemars(range(min = 1e-9), extend("exclusiveMaximum" = 0.5))]
    pub cluster_p: f64,
    /// Voxels touch by faces (6), also by edges (18), or also by corners (26).
    #[schemars(extend("enum" = [6, 18, 26]))]
    pub connectivity: u32,
    /// The seed of the random numbers.
    pub seed: u32,
}

impl Default for Inference {
    fn default() -> Self {
        Self { draws: 5000, alpha: 0.05, cluster_p: 0.001, connectivity: 6, seed: DEFAULT_SEED }
    }
}

/// A test that is corrected by the largest value of each draw.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct MonteCarloTest {
    /// Each voxel's corrected p, or that of its cluster.
    pub p_fwe: Map,
    /// What a statistic, a size in voxels or a mass must exceed for a corrected p of `alpha`.
    pub threshold: Real,
    /// The number of voxels that pass.
    pub significant: usize,
    /// The largest value of each draw.
    pub null_maxima: Array<f64>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct FociClusterRow {
    /// The cluster's number in `clusterLabels`, from 1.
    cluster: usize,
    /// Its number of voxels.
    size: usize,
    /// Its volume in mm³.
    volume: f64,
    /// The sum of the statistic over it.
    mass: f64,
    /// The corrected p of its size.
    p_extent: f64,
    /// The corrected p of its mass.
    p_mass: f64,
    /// The statistic at its peak.
    peak: f64,
    /// The peak's uncorrected p.
    p: f64,
    /// The peak's corrected p.
    p_fwe: f64,
    /// The peak's position in mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
    /// The experiments with a focus in it.
    studies: usize,
}

#[derive(Default, Serialize, JsonSchema)]
struct ContributionRow {
    /// The cluster's number.
    cluster: usize,
    /// The experiment's position, from 0.
    study: usize,
    /// Its name.
    name: String,
    /// Its foci in the cluster.
    foci: usize,
    /// The share of the statistic that is lost without it, averaged over the cluster.
    share: f64,
}

/// Where one set of experiments converges.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Convergence {
    /// ALE, or for MKDA the weighted proportion of experiments with a focus nearby.
    pub statistic: Map,
    /// Its p as a normal deviate, and 0 where p is above a half.
    z: Map,
    /// Its uncorrected p, from the analytic null.
    p: Map,
    /// That p adjusted for the false discovery rate.
    pub p_fdr: Map,
    /// The test of each voxel.
    pub pointwise: MonteCarloTest,
    /// The test of clusters by their size.
    pub cluster_extent: MonteCarloTest,
    /// The test of clusters by their mass.
    pub cluster_mass: MonteCarloTest,
    /// The statistic above which clusters form.
    cluster_threshold: f64,
    /// All clusters, the largest first.
    clusters: Table<FociClusterRow>,
    /// Each voxel's cluster, or 0.
    cluster_labels: Map,
    /// What each experiment adds to each cluster that some test finds significant.
    contributions: Table<ContributionRow>,
}

/// The largest score, size and mass of each draw.
#[derive(Default, Serialize, Deserialize)]
pub struct Maxima([PerUnit; 3]);

impl Maxima {
    pub fn merge(&mut self, other: Self) {
        self.0.iter_mut().zip(other.0).for_each(|(own, other)| own.merge(other));
    }
}

#[derive(Default)]
pub struct Scratch {
    screen: screen::Scratch,
    finder: ClusterFinder,
}

pub struct Test {
    density: Density,
    threshold: f32,
    screen: Screen,
    graph: Neighbours,
}

impl Test {
    pub fn new(maps: &Maps, group: Option<usize>, options: &Inference, watch: &Watch) -> Result<Self> {
        let density = Density::new(maps, maps.corpus.members(group), watch)?;
        let (threshold, graph) =
            (density.null.threshold(options.cluster_p), graph_of(&maps.corpus.brain, options.connectivity)?);
        Ok(Self { density, threshold: threshold as f32, screen: Screen::new(maps, threshold), graph })
    }

    fn statistic(&self, maps: &Maps, score: f64) -> f64 {
        maps.kernel.statistic(score, self.density.most)
    }

    pub fn draw(
        &self,
        maps: &Maps,
        draws: Range<usize>,
        seed: u32,
        scratch: &mut Scratch,
        watch: &Watch,
    ) -> Result<Maxima> {
        let (members, mut maxima) = (&self.density.members, Maxima::default());
        let foci = members.iter().map(|&study| maps.corpus.studies[study].foci.len()).sum();
        for draw in draws {
            watch.check()?;
            let (mut random, own) = (job::stream(seed, draw as u64), &mut scratch.screen);
            own.foci.clear();
            own.foci.extend((0..foci).map(|_| random.random_range(0..maps.corpus.brain.size() as u32)));
            let largest = self.screen.score(maps, members, self.threshold, own);
            let mut sums = vec![[0.0; 2]; scratch.finder.find(&own.scores, 1.0, self.threshold, &self.graph).count()];
            scratch.finder.each_member(&self.graph, |location, cluster| {
                sums[cluster][0] += 1.0;
                sums[cluster][1] += self.statistic(maps, own.scores[location].into());
            });
            let [size, mass] = [0, 1].map(|i| sums.iter().map(|own| own[i]).fold(0.0, f64::max));
            let all = [self.statistic(maps, largest.into()), size, mass];
            maxima.0.iter_mut().zip(all).for_each(|(kept, value)| kept.push(draw, value));
        }
        Ok(maxima)
    }

    pub fn infer(&self, maps: &Maps, maxima: &Maxima, alpha: f64, watch: &Watch) -> Result<Convergence> {
        let (brain, scores, p) = (&maps.corpus.brain, &self.density.scores, self.density.p());
        let statistic = Vec::from_iter(scores.iter().map(|&score| self.statistic(maps, score)));
        let above = Vec::from_iter(scores.iter().map(|&score| f32::from(score as f32 > self.threshold)));
        let regions = regions(brain, &self.graph, &above, |location| scores[location]);
        let labels = labels_of(&regions, brain.size());
        let drawn = maxima.0.each_ref().map(PerUnit::ordered);
        let nulls = drawn.each_ref().map(|own| with_observed(own));

        let mut clusters = Table::default();
        for (cluster, Region { members, peak, volume }) in (1..).zip(&regions) {
            let (size, mass, [x, y, z]) =
                (members.len(), members.iter().map(|&at| statistic[at]).sum(), brain.grid.world(*peak));
            let (p_fwe, p_extent, p_mass) = (nulls[0].p(statistic[*peak]), nulls[1].p(size as f64), nulls[2].p(mass));
            let (volume, p, peak) = (*volume, p[*peak], statistic[*peak]);
            clusters.rows.push(FociClusterRow {
                cluster,
                size,
                volume,
                mass,
                p_extent,
                p_mass,
                peak,
                p,
                p_fwe,
                x,
                y,
                z,
                studies: 0,
            });
        }
        let contributions = self.contributions(maps, &labels, &mut clusters.rows, alpha, watch)?;
        let of_cluster = |at: usize, p: fn(&FociClusterRow) -> f64| {
            labels[at].checked_sub(1).map_or(1.0, |i| p(&clusters.rows[i as usize]))
        };
        let test = |i: usize, p_fwe: &dyn Fn(usize) -> f64| {
            MonteCarloTest::new(brain.p((0..brain.size()).map(p_fwe)), &nulls[i], drawn[i].clone(), alpha)
        };
        Ok(Convergence {
            pointwise: test(0, &|at| nulls[0].p(statistic[at])),
            cluster_extent: test(1, &|at| of_cluster(at, |row| row.p_extent)),
            cluster_mass: test(2, &|at| of_cluster(at, |row| row.p_mass)),
            statistic: brain.plain(statistic),
            z: brain.z(p.iter().map(|&p| if p < 0.5 { z_of_ln_p(libm::log(p)) } else { 0.0 })),
            p_fdr: brain.p(benjamini_hochberg(&p)),
            p: brain.p(p),
            cluster_threshold: self.statistic(maps, self.threshold.into()),
            cluster_labels: brain.labels(labels),
            clusters,
            contributions,
        })
    }

    /// Also counts each cluster's studies.
    fn contributions(
        &self,
        maps: &Maps,
        labels: &[u32],
        clusters: &mut [FociClusterRow],
        alpha: f64,
        watch: &Watch,
    ) -> Result<Table<ContributionRow>> {
        let listed = Vec::from_iter(clusters.iter().map(|row| row.p_extent.min(row.p_mass).min(row.p_fwe) <= alpha));
        let (mut canvas, mut table, scores) = (Canvas::default(), Table::default(), &self.density.scores);
        let cluster_at = |location: usize| labels[location].checked_sub(1).map(|cluster| cluster as usize);
        for &study in &self.density.members {
            watch.check()?;
            let (own, mut foci, mut lost) =
                (&maps.corpus.studies[study], vec![0; listed.len()], vec![0.0; listed.len()]);
            own.foci.iter().filter_map(|&at| cluster_at(at as usize)).for_each(|cluster| foci[cluster] += 1);
            if listed.contains(&true) {
                maps.each_value(study, None, &mut canvas, |at, value| {
                    if let Some(cluster) = cluster_at(at).filter(|&cluster| listed[cluster]) {
                        lost[cluster] += 1.0
                            - self.statistic(maps, scores[at] - f64::from(value)) / self.statistic(maps, scores[at]);
                    }
                });
            }
            for (i, row) in clusters.iter_mut().enumerate() {
                row.studies += usize::from(foci[i] > 0);
                let share = lost[i] / row.size as f64;
                if listed[i] && (share >= LEAST_SHARE || foci[i] > 0) {
                    table.rows.push(ContributionRow {
                        cluster: row.cluster,
                        study,
                        name: own.name.clone(),
                        foci: foci[i],
                        share,
                    });
                }
            }
        }
        table.rows.sort_by(|a: &ContributionRow, b| a.cluster.cmp(&b.cluster).then(b.share.total_cmp(&a.share)));
        Ok(table)
    }

    pub fn warnings(&self, options: &Inference) -> impl Iterator<Item = Warning> {
        let (studies, draws) = (self.density.members.len(), options.draws);
        let few = format!(
            "With only {studies} experiments in a set, one of them can drive a cluster: see the contributions. About {ENOUGH_STUDIES} are advised."
        );
        let coarse = format!("With {draws} `draws`, no corrected p can reach {}.", options.alpha);
        let is_coarse = f64::from(draws + 1) * options.alpha < 1.0;
        let few = (studies < ENOUGH_STUDIES).then(|| Warning::new("FEW_STUDIES", few));
        few.into_iter().chain(is_coarse.then(|| Warning::new("FEW_DRAWS", coarse)))
    }
}

/// The observed map counts as a draw that reaches any of its values.
pub fn with_observed(maxima: &[f64]) -> NullMaxima {
    NullMaxima::new(&[maxima, &[f64::INFINITY]].concat(), Ties::Single)
}

impl MonteCarloTest {
    pub fn new(p_fwe: Map, null: &NullMaxima, maxima: Vec<f64>, alpha: f64) -> Self {
        let significant = p_fwe.values.iter().filter(|&&p| p <= alpha).count();
        Self { p_fwe, threshold: Real(null.threshold(alpha)), significant, null_maxima: maxima.into() }
    }
}
