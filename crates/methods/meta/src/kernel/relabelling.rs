//! Two groups of studies, compared by shuffling their labels.
//!
//! At a voxel the two groups' scores have a fixed total, so any comparison rises with the first group's score alone.
//! One plane at a time is held as sparse rows, and each row is summed for 64 shuffles at once.

use std::ops::Range;

use job::schema::Table;
use job::{Array, Map, Result, Warning, Watch, refuse};
use libm::exp;
use numeric::simd::{LANES, Lanes, vectorised};
use rand::seq::SliceRandom;
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::canvas::Canvas;
use super::convergence::{Inference, MonteCarloTest, with_observed};
use super::density::Maps;
use super::stamp::Kernel;
use crate::regions::{graph_of, labels_of, regions};

pub struct Relabelling {
    pub shuffles: usize,
    pub tail: Tail,
    /// The studies in the tested group, which is the corpus's second, and in both.
    pub sizes: [f64; 2],
    /// For each batch of shuffles and each study, a bit for each shuffle that puts it in the tested group.
    memberships: Vec<u64>,
}

/// What some planes yield.
#[derive(Default, Serialize, Deserialize)]
pub struct Tally {
    /// The largest statistic of each shuffle.
    maxima: Vec<f64>,
    /// A plane's first location, and for each voxel: the tested score, the total, and the shuffles at or above the
    /// former, and at or below.
    planes: Vec<(usize, Array<f64>)>,
}

impl Tally {
    pub fn merge(&mut self, other: Self) {
        self.maxima.resize(self.maxima.len().max(other.maxima.len()), f64::MIN);
        self.maxima.iter_mut().zip(other.maxima).for_each(|(own, other)| *own = own.max(other));
        self.planes.extend(other.planes);
    }

    pub fn voxels(&mut self) -> Vec<[f64; 4]> {
        self.planes.sort_by_key(|plane| plane.0);
        self.planes.iter().flat_map(|plane| plane.1.as_chunks().0).copied().collect()
    }
}

#[derive(Default)]
pub struct Scratch {
    canvas: Canvas,
    /// For each voxel of the plane: the studies that reach it, and their values.
    rows: Vec<Vec<(u32, f32)>>,
    indicators: Vec<Lanes<f32>>,
}

impl Relabelling {
    pub fn new(maps: &Maps, shuffles: u32, tail: Tail, seed: u32) -> Result<Self> {
        let (studies, shuffles, tested) =
            (maps.corpus.studies.len(), shuffles as usize, maps.corpus.members(Some(1)).len());
        if maps.corpus.levels.len() != 2 {
            refuse!(
                InvalidOption,
                [],
                "Two groups are needed. Give `otherFoci`, a `group` with two `levels`, or a `term`."
            );
        }
        if studies as f64 * shuffles as f64 > 4e9 {
            refuse!(LimitExceeded, [], "Experiments times `shuffles` may be at most 4 × 10⁹.");
        }
        let mut memberships = vec![0; shuffles.div_ceil(LANES) * studies];
        for shuffle in 0..shuffles {
            let mut order = Vec::from_iter(0..studies as u32);
            for &study in order.partial_shuffle(&mut job::stream(seed, 1 << 32 | shuffle as u64), tested).0.iter() {
                memberships[shuffle / LANES * studies + study as usize] |= 1 << (shuffle % LANES);
            }
        }
        Ok(Self { shuffles, tail, sizes: [tested as f64, studies as f64], memberships })
    }

    /// The score at which the groups are equal, and a bound on the statistic's size per unit of distance from it.
    fn line(&self, kernel: Kernel, total: f64) -> [f64; 2] {
        let [tested, all] = self.sizes;
        match kernel {
            Kernel::Gaussian { .. } => [total / 2.0, 2.0],
            Kernel::Sphere { .. } if total == 0.0 || total == all => [0.0, 0.0],
            Kernel::Sphere { .. } => {
                [total * tested / all, (all.powi(3) / (total * (all - total) * tested * (all - tested))).sqrt()]
            }
        }
    }

    /// The difference of the groups' ALE, or the signed root of Pearson's χ².
    pub fn statistic(&self, kernel: Kernel, score: f64, total: f64) -> f64 {
        let [centre, slope] = self.line(kernel, total);
        if let Kernel::Gaussian { .. } = kernel { exp(score - total) - exp(-score) } else { slope * (score - centre) }
    }

    pub fn tally(&self, maps: &Maps, planes: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Tally> {
        let (grid, studies) = (&maps.corpus.brain.grid, &maps.corpus.studies);
        let mut tally = Tally { maxima: vec![f64::MIN; self.shuffles], planes: Vec::new() };
        for plane in planes {
            let [first, end] = [plane, plane + 1]
                .map(|z| grid.voxels.partition_point(|&own| (own as usize) < z * grid.shape[0] * grid.shape[1]));
            let Scratch { canvas, rows, indicators } = scratch;
            rows.iter_mut().for_each(Vec::clear);
            rows.resize(end - first, Vec::new());
            for study in 0..studies.len() {
                let plane = Some(plane + maps.frame.margin[2]);
                maps.each_value(study, plane, canvas, |location, value| {
                    rows[location - first].push((study as u32, value))
                });
            }
            let sums = |row: &Vec<(u32, f32)>| {
                let tested = row
                    .iter()
                    .filter(|own| studies[own.0 as usize].group == 1)
                    .map(|own| own.1)
                    .fold(0.0, |a, b| a + b);
                [f64::from(tested), row.iter().map(|own| f64::from(own.1)).sum(), 0.0, 0.0]
            };
            let mut voxels = Vec::from_iter(rows.iter().map(sums));
            for (memberships, maxima) in self.memberships.chunks(studies.len()).zip(tally.maxima.chunks_mut(LANES)) {
                watch.check()?;
                indicators.clear();
                indicators.extend(
                    memberships.iter().map(|bits| Lanes(std::array::from_fn(|lane| (bits >> lane & 1) as f32))),
                );
                self.count(maps.kernel, rows, indicators, &mut voxels, maxima);
            }
            tally.planes.push((first, voxels.into_flattened().into()));
        }
        Ok(tally)
    }

    fn count(
        &self,
        kernel: Kernel,
        rows: &[Vec<(u32, f32)>],
        indicators: &[Lanes<f32>],
        voxels: &mut [[f64; 4]],
        maxima: &mut [f64],
    ) {
        let used: [u32; LANES] = std::array::from_fn(|lane| u32::from(lane < maxima.len()));
        // Just below each maximum, so that rounding cannot hide a new one.
        let gate_of = |largest: f64| (largest - 1e-4 * largest.abs()) as f32;
        let mut gates: [f32; LANES] =
            std::array::from_fn(|lane| maxima.get(lane).map_or(f32::INFINITY, |&own| gate_of(own)));
        vectorised(
            #[inline(always)]
            || {
                for (row, [observed, total, above, below]) in rows.iter().zip(voxels) {
                    let mut scores = [0f32; LANES];
                    for &(study, value) in row {
                        let indicator = &indicators[study as usize].0;
                        (0..LANES).for_each(|lane| scores[lane] += value * indicator[lane]);
                    }
                    let [low, high] = [-1e-6, 1e-6].map(|margin| (*observed * (1.0 + margin)) as f32);
                    let [centre, slope] = self.line(kernel, *total).map(|own| own as f32);
                    let (mut counts, mut is_near) = ([0; 2], false);
                    for lane in 0..LANES {
                        counts[0] += used[lane] & u32::from(scores[lane] >= low);
                        counts[1] += used[lane] & u32::from(scores[lane] <= high);
                        is_near |= slope * (scores[lane] - centre).abs() > gates[lane];
                    }
                    (*above, *below) = (*above + f64::from(counts[0]), *below + f64::from(counts[1]));
                    for lane in 0..if is_near { maxima.len() } else { 0 } {
                        if slope * (scores[lane] - centre).abs() > gates[lane] {
                            maxima[lane] =
                                maxima[lane].max(self.tail.orient(self.statistic(kernel, scores[lane].into(), *total)));
                            gates[lane] = gate_of(maxima[lane]);
                        }
                    }
                }
            },
        );
    }

    /// From each voxel's statistic, z and uncorrected p. Unequal groups differ in ALE by chance, so z gives the side.
    pub fn correct(
        &self,
        maps: &Maps,
        statistic: &[f64],
        z: &[f64],
        p: Vec<f64>,
        tally: Tally,
        options: &Inference,
    ) -> Result<Difference> {
        let (brain, null, p_fdr) =
            (&maps.corpus.brain, with_observed(&tally.maxima), resampling::benjamini_hochberg(&p));
        let p_fwe = Vec::from_iter(statistic.iter().map(|&own| null.p(self.tail.orient(own))));
        let side = |(&own, &p): (&f64, &f64)| if p < options.cluster_p { own.signum() as f32 } else { 0.0 };
        let sides = Vec::from_iter(z.iter().zip(&p).map(side));
        let regions = regions(brain, &graph_of(brain, options.connectivity)?, &sides, |at| statistic[at]);
        let mut clusters = Table::default();
        for (cluster, region) in (1..).zip(&regions) {
            let (at, [x, y, z], size) = (region.peak, brain.grid.world(region.peak), region.members.len());
            let (peak, p, p_fdr, p_fwe) = (statistic[at], p[at], p_fdr[at], p_fwe[at]);
            clusters.rows.push(DifferenceClusterRow {
                cluster,
                size,
                volume: region.volume,
                peak,
                p,
                p_fdr,
                p_fwe,
                x,
                y,
                z,
            });
        }
        Ok(Difference {
            name: format!("{} − {}", maps.corpus.levels[1], maps.corpus.levels[0]),
            tail: self.tail,
            p: brain.p(p),
            p_fdr: brain.p(p_fdr),
            pointwise: MonteCarloTest::new(brain.p(p_fwe), &null, tally.maxima, options.alpha),
            cluster_labels: brain.labels(labels_of(&regions, brain.size())),
            clusters,
        })
    }

    pub fn warning(&self, options: &Inference) -> Option<Warning> {
        let least = self.tail.signs().len() as f64 / (self.shuffles + 1) as f64;
        let message = format!("With {} `shuffles`, no p from them is below {:.4}.", self.shuffles, least.min(1.0));
        (least > options.cluster_p.min(options.alpha)).then(|| Warning::new("FEW_SHUFFLES", message))
    }
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct DifferenceClusterRow {
    /// The cluster's number in `clusterLabels`, from 1.
    cluster: usize,
    /// Its number of voxels.
    size: usize,
    /// Its volume in mm³.
    volume: f64,
    /// The signed statistic at its peak.
    peak: f64,
    /// The peak's uncorrected p.
    p: f64,
    /// Its p adjusted for the false discovery rate.
    p_fdr: f64,
    /// Its p corrected for the family-wise error rate.
    p_fwe: f64,
    /// Its position in mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
}

/// Where two groups of experiments differ.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Difference {
    /// Which group is taken from which.
    name: String,
    /// The differences that were looked for.
    tail: Tail,
    /// Each voxel's uncorrected p.
    p: Map,
    /// That p adjusted for the false discovery rate.
    p_fdr: Map,
    /// The test of each voxel, by the largest difference of each shuffle.
    pointwise: MonteCarloTest,
    /// Where the uncorrected p is below `clusterP`. Their sizes are not tested.
    clusters: Table<DifferenceClusterRow>,
    /// Each voxel's cluster, or 0.
    cluster_labels: Map,
}

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct Comparison {
    /// The experiments that `foci` are compared with. Or give a `group` with two `levels`, or a `term`.
    #[serde(skip_serializing)]
    #[schemars(with = "job::schema::FociInput", extend("x-group" = "Comparison"))]
    other_foci: serde::de::IgnoredAny,
    /// The level of `group` that the other is compared with. Default: the first in sorted order.
    reference: Option<String>,
    /// Which differences to look for.
    pub tail: Tail,
    /// How often the experiments are dealt at random into two groups of the same sizes.
    #[schemars(range(max = 10_000_000))]
    pub shuffles: u32,
}

impl Default for Comparison {
    fn default() -> Self {
        Self { other_foci: serde::de::IgnoredAny, reference: None, tail: Tail::Both, shuffles: 10_000 }
    }
}
