//! ALE's subtraction and conjunction. The units are the planes of the former, and then each group's draws.

use std::ops::Range;

use job::{Map, Result, Room, Sharded, Warning, Watch};
use numeric::distribution::z_of_ln_p;
use resampling::Tail;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::ale;
use super::convergence::{self, Convergence, Maxima, Test};
use super::density::Maps;
use super::relabelling::{self, Comparison, Difference, Relabelling, Tally};
use super::stamp::Kernel;
use crate::corpus::{Corpus, CorpusSummary};

/// Draws come in units of this many, so that a unit costs about as much as a plane.
const DRAWS: usize = 50;

#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Correction {
    #[default]
    ClusterExtent,
    ClusterMass,
    Pointwise,
    Fdr,
}

/// Finds where two groups of experiments differ in their ALE, and where both converge.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "AleContrastOptions", extend("required" = ["foci"]))]
#[schemars(extend("x-common" = ["foci", "otherFoci", "group", "levels", "mask"]))]
pub struct Options {
    #[serde(flatten)]
    ale: ale::Options,
    #[serde(flatten)]
    comparison: Comparison,
    /// The test that both groups must pass for the conjunction.
    correction: Correction,
}

/// One group's own ALE.
#[derive(Serialize, JsonSchema)]
struct AleGroup {
    /// Its name.
    name: String,
    /// Its number of experiments.
    studies: usize,
    #[serde(flatten)]
    convergence: Convergence,
}

/// Where both groups converge.
#[derive(Serialize, JsonSchema)]
struct AleConjunction {
    /// The lesser of their ALE where both are significant, and 0 elsewhere.
    statistic: Map,
    /// The greater of their corrected p.
    p: Map,
    /// The number of voxels at which that is at most `alpha`.
    significant: usize,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "AleContrastResult")]
pub struct Output {
    /// The difference in ALE.
    statistic: Map,
    /// Where it lies among the shuffles, as a normal deviate.
    z: Map,
    #[serde(flatten)]
    difference: Difference,
    /// Where both groups converge.
    conjunction: AleConjunction,
    /// The two groups, in the order of `name`.
    groups: Vec<AleGroup>,
    #[serde(flatten)]
    summary: CorpusSummary,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

pub struct AleContrast {
    options: Options,
    maps: Maps,
    relabelling: Relabelling,
    tests: [Test; 2],
}

impl AleContrast {
    fn planes(&self) -> usize {
        self.maps.corpus.brain.grid.shape[2]
    }
}

impl Sharded for AleContrast {
    type Options = Options;
    type Partial = (Tally, [Maxima; 2]);
    type Scratch = (relabelling::Scratch, convergence::Scratch);
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let (Options { ale, comparison, .. }, inference) = (&options, &options.ale.inference);
        let maps = Maps::new(Corpus::new(&ale.corpus)?, Kernel::Gaussian { fwhm: ale.fwhm })?;
        maps.check_room(room)?;
        let relabelling = Relabelling::new(&maps, comparison.shuffles, comparison.tail, inference.seed)?;
        let tests = [Test::new(&maps, Some(0), inference, watch)?, Test::new(&maps, Some(1), inference, watch)?];
        Ok(Self { options, maps, relabelling, tests })
    }

    fn units(&self) -> usize {
        self.planes() + (self.options.ale.inference.draws as usize).div_ceil(DRAWS)
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, units: Range<usize>, scratch: &mut Self::Scratch, watch: &Watch) -> Result<Self::Partial> {
        let (inference, planes) = (&self.options.ale.inference, self.planes());
        let [first, end] =
            [units.start, units.end].map(|unit| (unit.saturating_sub(planes) * DRAWS).min(inference.draws as usize));
        let tally = self.relabelling.tally(&self.maps, units.start..units.end.min(planes), &mut scratch.0, watch)?;
        let [reference, tested] =
            self.tests.each_ref().map(|test| test.draw(&self.maps, first..end, inference.seed, &mut scratch.1, watch));
        Ok((tally, [reference?, tested?]))
    }

    fn merge(into: &mut Self::Partial, (tally, maxima): Self::Partial) {
        into.0.merge(tally);
        into.1.iter_mut().zip(maxima).for_each(|(own, other)| own.merge(other));
    }

    fn finish(&self, (mut tally, maxima): Self::Partial, watch: &Watch) -> Result<Output> {
        let (Self { maps, relabelling, .. }, inference) = (self, &self.options.ale.inference);
        let (corpus, voxels) = (&maps.corpus, tally.voxels());
        let statistic = Vec::from_iter(voxels.iter().map(|own| relabelling.statistic(maps.kernel, own[0], own[1])));
        let tails = |own: &[f64; 4]| [own[2], own[3]].map(|count| (1.0 + count) / (1.0 + relabelling.shuffles as f64));
        let p = voxels.iter().map(tails).map(|[upper, lower]| match relabelling.tail {
            Tail::Upper => upper,
            Tail::Lower => lower,
            Tail::Both => (2.0 * upper.min(lower)).min(1.0),
        });
        let z = voxels
            .iter()
            .map(tails)
            .map(|[upper, lower]| z_of_ln_p(libm::log(upper.min(lower))).max(0.0) * (lower - upper).signum());
        let z = Vec::from_iter(z);
        let difference = relabelling.correct(maps, &statistic, &z, p.collect(), tally, inference)?;

        let mut groups = Vec::new();
        for group in [1, 0] {
            let convergence = self.tests[group].infer(maps, &maxima[group], inference.alpha, watch)?;
            groups.push(AleGroup {
                name: corpus.levels[group].clone(),
                studies: corpus.members(Some(group)).len(),
                convergence,
            });
        }
        let own = self.tests.iter().flat_map(|test| test.warnings(inference)).chain(relabelling.warning(inference));
        Ok(Output {
            statistic: corpus.brain.plain(statistic),
            z: corpus.brain.z(z),
            difference,
            conjunction: self.conjunction([&groups[0].convergence, &groups[1].convergence]),
            groups,
            summary: corpus.summary(),
            warnings: corpus.warnings().into_iter().chain(own).collect(),
        })
    }
}

impl AleContrast {
    fn conjunction(&self, groups: [&Convergence; 2]) -> AleConjunction {
        let [first, second] = groups.map(|own| match self.options.correction {
            Correction::ClusterExtent => &own.cluster_extent.p_fwe.values,
            Correction::ClusterMass => &own.cluster_mass.p_fwe.values,
            Correction::Pointwise => &own.pointwise.p_fwe.values,
            Correction::Fdr => &own.p_fdr.values,
        });
        let p = Vec::from_iter(first.iter().zip(second.iter()).map(|(a, b)| a.max(*b)));
        let passes = |at: &usize| p[*at] <= self.options.ale.inference.alpha;
        let lesser = |at: usize| {
            if passes(&at) { groups[0].statistic.values[at].min(groups[1].statistic.values[at]) } else { 0.0 }
        };
        let (statistic, significant) =
            (Map::plain(Vec::from_iter((0..p.len()).map(lesser))), (0..p.len()).filter(passes).count());
        AleConjunction { statistic, p: Map::p(p), significant }
    }
}
