//! The comparison of the two groups: the permutation GLM, run on the assignments.

use std::ops::Range;

use job::{Result, Room, Sharded, Watch, refuse};
use linear::GivenMatrix;
use numeric::norm;
use resampling::Shuffler;

use super::options::{Options, Spot, TwoSampleStatistic};
use super::output::{AssignmentTrace, Output};
use super::sampling::Sample;
use crate::glm::{self, PermutationGlm, VarianceGroups};
use mcmc::Series;

const LAST_LAG: usize = 500;
const MAX_TRACES: usize = 100;

pub struct ConditionalPermutation {
    glm: PermutationGlm,
    sample: Sample,
    traced: Vec<usize>,
}

/// The two-sample test as a linear model.
fn as_glm(options: Options) -> Result<glm::Options> {
    let (study, is_welch) = (&options.sampling.covariates, options.statistic == TwoSampleStatistic::Welch);
    let ones = study.labels.iter().filter(|&&label| label).count();
    if is_welch && ones.min(study.labels.len() - ones) < 2 {
        refuse!(InvalidDesign, ["covariates"], "Welch's `statistic` needs at least two subjects in each group.");
    }
    let matrix = |columns, values: Vec<f64>| GivenMatrix { columns, values: values.into(), row_names: Vec::new() };
    let labels = || study.labels.iter().map(|&label| f64::from(label));
    Ok(glm::Options {
        design: Some(matrix(2, labels().flat_map(|label| [1.0, label]).collect())),
        contrasts: Some(GivenMatrix { row_names: vec![Some(study.name.clone())], ..matrix(2, vec![0.0, 1.0]) }),
        variance_groups: is_welch.then(|| VarianceGroups::Labels(matrix(1, labels().collect()))),
        z_scale: Some(true),
        data: options.data,
        tail: Some(options.tail),
        cluster_threshold: options.cluster_threshold,
        connectivity: options.connectivity,
        tfce: options.tfce,
        skeleton: options.skeleton,
        step_down: options.step_down,
        fdr: options.fdr,
        alpha: options.sampling.alpha,
        seed: options.sampling.seed,
        ..glm::Options::default()
    })
}

fn location_of(spot: Spot, glm: &PermutationGlm) -> Result<usize> {
    let world = match spot {
        Spot::Location(location) => return Ok(location),
        Spot::World(world) => world,
    };
    let distance = |location| glm.world(location).map(|own| (location, norm(&[0, 1, 2].map(|i| own[i] - world[i]))));
    match (0..glm.locations()).filter_map(distance).min_by(|a, b| a.1.total_cmp(&b.1)) {
        Some((nearest, _)) => Ok(nearest),
        None => refuse!(
            InvalidOption,
            ["data"],
            "`trace` has a place in mm, and these data have none. Give a name or position."
        ),
    }
}

impl ConditionalPermutation {
    fn trace(&self, location: usize, watch: &Watch) -> Result<AssignmentTrace> {
        let z = self.glm.trace(location, watch)?;
        let autocorrelation = Series::new(vec![z[1..].to_vec()]).autocorrelation(LAST_LAG).into();
        Ok(AssignmentTrace { location, world: self.glm.world(location), z: z.into(), autocorrelation })
    }
}

impl Sharded for ConditionalPermutation {
    type Options = Options;
    type Partial = <PermutationGlm as Sharded>::Partial;
    type Scratch = <PermutationGlm as Sharded>::Scratch;
    type Output = Output;

    fn plan(mut options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let spots = std::mem::take(&mut options.trace);
        if spots.len() > MAX_TRACES {
            refuse!(LimitExceeded, [], "`trace` follows at most {MAX_TRACES} locations, not {}.", spots.len());
        }
        let sample = options.sampling.sample(room, watch)?;
        let shuffler = Shuffler::listed(sample.assignments.observed.len(), sample.assignments.clone());
        let held = 4.0 * sample.assignments.tables.len() as f64;
        let room = Room { bytes: room.bytes - held, spent: room.spent + held * room.engines as f64, ..room };
        let glm = PermutationGlm::new(as_glm(options)?, Some(shuffler), room, watch)?;
        let mut traced = spots.into_iter().map(|spot| location_of(spot, &glm)).collect::<Result<Vec<_>>>()?;
        if traced.is_empty() {
            traced.push(glm.strongest());
        }
        Ok(Self { glm, sample, traced })
    }

    fn units(&self) -> usize {
        self.glm.units()
    }

    fn grain(&self) -> usize {
        self.glm.grain()
    }

    fn work(&self, assignments: Range<usize>, scratch: &mut Self::Scratch, watch: &Watch) -> Result<Self::Partial> {
        self.glm.work(assignments, scratch, watch)
    }

    fn merge(into: &mut Self::Partial, other: Self::Partial) {
        PermutationGlm::merge(into, other);
    }

    fn finish(&self, tallies: Self::Partial, watch: &Watch) -> Result<Output> {
        let glm::Output { subjects, locations, mask, seed, shuffles, contrasts, warnings, .. } =
            self.glm.finish(tallies, watch)?;
        Ok(Output {
            subjects,
            locations,
            mask,
            seed,
            shuffles,
            contrasts,
            assignments: self.sample.summary.clone(),
            traces: self.traced.iter().map(|&location| self.trace(location, watch)).collect::<Result<_>>()?,
            variables: None,
            meshes: None,
            warnings: [self.sample.warnings.clone(), warnings].concat(),
        })
    }
}
