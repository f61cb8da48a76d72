//! From the tallies of all shuffles to p-values and thresholds.

use job::schema::Table;
use job::{Map, PerUnit, Result, Watch};
use resampling::{NullMaxima, Shuffler, Tail, Ties, benjamini_hochberg};
use space::Cluster;

use super::output::{ContrastResult, Df, FamilyWise, Output, PointwiseResult, SpatialResult, StatisticType};
use super::plan::{PermutationGlm, Side};
use super::spatial::{Regions, SpatialScratch};
use super::tables::tabulate;
use super::work::{Tallies, Tally};

impl PermutationGlm {
    pub(super) fn infer(&self, tallies: &Tallies, watch: &Watch) -> Result<Output> {
        let infer = |(side, tally)| watch.check().map(|()| self.infer_side(side, tally));
        let contrasts = self.sides.iter().zip(&tallies.0).map(infer).collect::<Result<Vec<_>>>()?;
        let most = contrasts.iter().fold(&contrasts[0].shuffles, |most, contrast| {
            if contrast.shuffles.run > most.run { &contrast.shuffles } else { most }
        });
        Ok(Output {
            subjects: self.data.responses.subjects,
            locations: self.data.responses.locations,
            mask: Map::labels(&vec![1; self.data.responses.locations]),
            seed: self.options.seed,
            shuffles: most.clone(),
            contrasts,
            warnings: self.warnings.clone(),
        })
    }

    fn infer_side(&self, side: &Side, tally: &Tally) -> ContrastResult {
        let (test, contrast, tail) = (&self.tests[side.test], &side.contrast, side.observed.tail);
        let map: Vec<f32> = test.observed.iter().map(|&value| value as f32).collect();
        let spatial = |values: Vec<f64>, maxima| SpatialResult {
            family_wise: self.family_wise(&values, maxima, Ties::Single, &test.shuffler),
            statistic: Map::plain(values),
        };

        let pointwise = self.pointwise(side, tally, &test.shuffler);
        let tfce = self.spatial.tfce_map(&map, test.heights.as_ref(), tail, &mut SpatialScratch::default());
        let tfce = tfce.map(|scores| spatial(scores, &tally.tfce));
        let regions = match self.spatial.cluster_threshold {
            Some(threshold) => self.spatial.regions(&map, threshold, tail),
            None => {
                self.significant_regions(&map, tfce.as_ref().map_or(&pointwise.family_wise, |tfce| &tfce.family_wise))
            }
        };
        let by_cluster = |size: fn(&Cluster) -> f64, maxima| {
            self.spatial
                .cluster_threshold
                .map(|_| spatial(regions.spread(map.len(), |i| size(&regions.clusters[i])), maxima))
        };

        let (tested, residual) = test.statistic.df();
        let statistic: Vec<f64> = test.observed.iter().map(|value| side.sign * value).collect();
        let mut result = ContrastResult {
            name: contrast.name.clone(),
            kind: if contrast.is_f { StatisticType::F } else { StatisticType::T },
            weights: contrast.weights.each_row().map(<[f64]>::to_vec).collect(),
            tail: contrast.tail,
            df: if contrast.is_f { Df::Two([tested, residual]) } else { Df::One(residual) },
            shuffles: test.shuffler.summary(self.options.alpha, self.options.save_shuffles),
            statistic: if contrast.is_f {
                Map::statistic(statistic, "F", &[tested, residual])
            } else {
                Map::statistic(statistic, "t", &[residual])
            },
            pointwise,
            tfce,
            cluster_extent: by_cluster(|cluster| cluster.extent, &tally.extent),
            cluster_mass: by_cluster(|cluster| cluster.mass, &tally.mass),
            clusters: Table::new(Vec::new()),
            cluster_labels: Map::labels(&regions.spread(map.len(), |i| i as u32 + 1)),
            peaks: Table::new(Vec::new()),
        };
        if let (Some(grid), Some(neighbours)) = (&self.data.grid, &self.spatial.neighbours) {
            (result.clusters, result.peaks) = tabulate(&result, &regions, grid, neighbours);
        }
        result
    }

    fn pointwise(&self, side: &Side, tally: &Tally, shuffler: &Shuffler) -> PointwiseResult {
        let p = tally.counts.p_values(shuffler.count());
        let p_fdr = benjamini_hochberg(&p);
        let discoveries = p.iter().zip(&p_fdr).filter(|&(_, &adjusted)| adjusted <= self.options.alpha);
        PointwiseResult {
            fdr_threshold: discoveries.map(|(&p, _)| p).reduce(f64::max),
            p: Map::p(p),
            p_fdr: Map::p(p_fdr),
            family_wise: self.family_wise(&side.observed.values, &tally.pointwise, Ties::Double, shuffler),
        }
    }

    fn family_wise(&self, observed: &[f64], maxima: &PerUnit, ties: Ties, shuffler: &Shuffler) -> FamilyWise {
        let maxima = maxima.ordered();
        let null = NullMaxima::new(&maxima, ties);
        let p_fwe: Vec<f64> = observed.iter().map(|&value| null.p(value)).collect();
        let maximum = observed.iter().copied().fold(f64::NEG_INFINITY, f64::max);
        FamilyWise {
            threshold: null.threshold(self.options.alpha),
            significant: p_fwe.iter().filter(|&&p| p <= self.options.alpha).count(),
            maximum,
            least_p_fwe: null.p(maximum),
            least_p_fwe_interval: shuffler.interval(null.p(maximum)),
            p_fwe: Map::p(p_fwe),
            null_maxima: maxima.into(),
        }
    }

    fn significant_regions(&self, map: &[f32], inference: &FamilyWise) -> Regions {
        let keep = |(&value, &p): (&f32, &f64)| if p <= self.options.alpha { value } else { 0.0 };
        let significant: Vec<f32> = map.iter().zip(inference.p_fwe.values.iter()).map(keep).collect();
        self.spatial.regions(&significant, 0.0, Tail::Both)
    }
}

impl Regions {
    /// A map that holds `value(i)` throughout cluster i, and 0 elsewhere.
    fn spread<T: Copy + Default>(&self, locations: usize, value: impl Fn(usize) -> T) -> Vec<T> {
        let mut map = vec![T::default(); locations];
        for (i, members) in self.members.iter().enumerate() {
            members.iter().for_each(|&location| map[location] = value(i));
        }
        map
    }
}
