//! The maps of each task and contrast, as a result gives them.

use job::{Map, Result, Warning, refuse};
use numeric::distribution::ln_upper_t;
use resampling::{Tail, benjamini_hochberg};
use schemars::JsonSchema;
use serde::Serialize;

use crate::combination::{Combination, LEFT_OUT, Marginals};
use crate::excursion::Excursion;
use crate::options::{InferenceOptions, Traces};
use crate::posterior::Theta;

/// What one person's result and a group's share.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct Posteriors {
    /// One per task.
    pub tasks: Vec<SurfaceEffect>,
    /// One per contrast.
    pub contrasts: Vec<SurfaceEffect>,
    /// 1 at the vertices that have data in every run.
    pub mask: Map,
    /// Their number.
    pub locations: usize,
    /// The posterior probability that a set holds a false vertex.
    pub alpha: f64,
    /// The side on which effects exceed `gamma`.
    pub tail: Tail,
    /// The number of posterior draws.
    pub draws: usize,
    /// The standard error, from the draws, of a joint probability of 1 − `alpha`.
    pub monte_carlo_error: f64,
    /// `exact` or `hutchinson`.
    pub traces: Traces,
    /// The surfaces, for the report.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub meshes: Option<job::schema::AddedMeshes>,
}

/// A task or a contrast.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SurfaceEffect {
    /// The task's name, or the contrast's.
    pub name: String,
    /// The posterior mean.
    pub mean: Map,
    /// The posterior standard deviation.
    pub sd: Map,
    /// 1 in the excursion set of the first `gamma`.
    pub excursion: Map,
    /// One per `gamma`.
    pub levels: Vec<ExcursionLevel>,
    /// Least squares at each vertex alone.
    pub classical: ClassicalEffect,
    /// For a task, if `truth` was given.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub accuracy: Option<SurfaceAccuracy>,
}

/// The excursion set at one effect size.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ExcursionLevel {
    /// The effect size.
    pub gamma: f64,
    /// Each vertex's own posterior probability of exceeding it.
    pub probability: Map,
    /// The probability that a vertex and all more probable ones exceed it. 0 where `probability` is under 1 − `alpha`.
    pub joint_probability: Map,
    /// 1 where `jointProbability` is at least 1 − `alpha`.
    pub excursion: Map,
    /// The vertices in the set.
    pub size: usize,
    /// Its area in mm².
    pub area: f64,
}

/// The classical GLM, with fixed effects over runs and subjects.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct ClassicalEffect {
    /// The estimate.
    pub estimate: Map,
    /// Its t against 0.
    pub statistic: Map,
    /// The Benjamini-Hochberg p for exceeding the first `gamma`.
    pub p_fdr: Map,
    /// The vertices where that is at most `alpha`.
    pub size: usize,
}

/// Agreement with a known truth. Overlap is with the vertices that truly exceed the first `gamma`.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SurfaceAccuracy {
    /// Root mean squared error of the posterior mean.
    pub rmse: f64,
    /// That of the classical estimate.
    pub classical_rmse: f64,
    /// Dice overlap of the excursion set.
    pub dice: f64,
    /// That of the classical set at a false discovery rate of `alpha`.
    pub classical_dice: f64,
}

/// The hyperparameters of one hemisphere.
#[derive(Serialize, serde::Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SurfaceHyperparameters {
    /// The anatomical structure, or "Surface".
    pub structure: String,
    /// The vertices of the mesh that carries the fields.
    pub vertices: usize,
    /// κ² of each task, per mm².
    pub kappa_squared: Vec<f64>,
    /// φ of each task: the prior variance of its field.
    pub variance: Vec<f64>,
    /// √8/κ of each task, in mm: the distance at which the correlation falls to about 0.14.
    pub range: Vec<f64>,
    /// σ², which is near 1 after whitening.
    pub noise_variance: f64,
}

impl SurfaceHyperparameters {
    pub fn new(structure: &str, vertices: usize, theta: &Theta) -> Self {
        let each = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..theta.tasks()).map(value));
        Self {
            structure: structure.to_owned(),
            vertices,
            kappa_squared: each(&|task| theta.kappa_squared(task)),
            variance: each(&|task| theta.variance(task)),
            range: each(&|task| (8.0 / theta.kappa_squared(task)).sqrt()),
            noise_variance: theta.noise(),
        }
    }

    /// In the order of `Theta`, but not as logarithms.
    pub fn values(&self) -> Vec<f64> {
        self.kappa_squared.iter().zip(&self.variance).flat_map(|(&a, &b)| [a, b]).chain([self.noise_variance]).collect()
    }
}

/// The name and the expression of `faces = face - house`. With no name, the expression is both.
fn named(contrast: &str) -> (&str, &str) {
    contrast.split_once('=').map_or((contrast, contrast), |(name, expression)| (name.trim(), expression))
}

/// For each task and then each contrast, the weights of the tasks' averages followed by those of the tasks in each part.
/// A part is a run or a subject, and a contrast names it as in `face@run2`.
pub fn effect_weights(tasks: &[String], contrasts: &[String], part: &str, parts: usize) -> Result<Vec<Vec<f64>>> {
    let within = (1..=parts).flat_map(|number| tasks.iter().map(move |task| format!("{task}@{part}{number}")));
    let names = Vec::from_iter(tasks.iter().cloned().chain(within));
    let alone = (0..tasks.len()).map(|task| Ok((0..names.len()).map(|at| f64::from(at == task)).collect()));
    let written = contrasts.iter().map(|contrast| {
        let known = if contrast.contains(&format!("@{part}")) { names.len() } else { tasks.len() };
        let mut weights = first_level::contrast_weights(named(contrast).1, &names[..known])?;
        weights.resize(names.len(), 0.0);
        Ok(weights)
    });
    alone.chain(written).collect()
}

impl Posteriors {
    pub fn new(
        combination: &Combination,
        [tasks, contrasts]: [&[String]; 2],
        options: &InferenceOptions,
        warnings: &mut Vec<Warning>,
    ) -> Result<Self> {
        let (locations, draws) = (combination.locations, options.draws(combination.budget));
        if options.truth.as_ref().is_some_and(|truth| truth.len() != tasks.len() * locations) {
            refuse!(SizeMismatch, ["truth"], "`truth` needs one map for each of the {} tasks.", tasks.len());
        }
        let areas = mean_areas(combination);
        let kept = Vec::from_iter((0..locations).filter(|&at| areas[at] > 0.0));
        let marginals = combination.marginals(tasks.len() + contrasts.len())?;
        let sds =
            Vec::from_iter(marginals.iter().map(|own| Vec::from_iter(own.variance.iter().map(|v| v.max(0.0).sqrt()))));
        let mut excursions = Vec::from_iter(marginals.iter().zip(&sds).map(|(own, sd)| {
            let at_level = |&gamma| Excursion::new(&own.mean, sd, gamma, options.tail, options.alpha);
            Vec::from_iter(options.gamma.iter().map(at_level))
        }));
        combination.count_draws(&mut excursions, draws)?;
        let names = tasks.iter().map(String::as_str).chain(contrasts.iter().map(|own| named(own).0)).enumerate();
        let mut effects =
            Vec::from_iter(names.zip(marginals).zip(sds).zip(excursions).map(|((((at, name), own), sd), levels)| {
                let truth = options.truth.as_ref().and_then(|truth| truth.chunks(locations).nth(at));
                Describer { options, areas: &areas, kept: &kept }.effect(name, own, sd, levels, truth)
            }));
        let is_exact = combination.budget.is_exact;
        if !is_exact && options.traces == Traces::Auto {
            let message = "The joint factor does not fit in memory, so traces and standard deviations are estimated at random. For exact ones, raise `memory` or use `resample`.";
            warnings.push(Warning::new("APPROXIMATE_TRACES", message));
        }
        if (draws as f64) * options.alpha < 10.0 {
            let message = format!("{draws} draws place the edge of a set poorly at this `alpha`. Raise `draws`.");
            warnings.push(Warning::new("FEW_DRAWS", message));
        }
        Ok(Self {
            contrasts: effects.split_off(tasks.len()),
            tasks: effects,
            mask: flags(areas.iter().map(|&area| area > 0.0)),
            locations: kept.len(),
            alpha: options.alpha,
            tail: options.tail,
            draws,
            monte_carlo_error: (options.alpha * (1.0 - options.alpha) / draws as f64).sqrt(),
            traces: if is_exact { Traces::Exact } else { Traces::Hutchinson },
            meshes: None,
        })
    }
}

/// Of each location, over the members; 0 where it is left out.
fn mean_areas(combination: &Combination) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0f64); combination.locations];
    for member in &combination.members {
        let own = member.slots[member.sheet.locations.clone()].iter().zip(&member.sheet.areas);
        for (&slot, area) in own.filter(|(slot, _)| **slot != LEFT_OUT) {
            sums[slot as usize] = (sums[slot as usize].0 + area, sums[slot as usize].1 + 1.0);
        }
    }
    sums.iter().map(|(sum, count)| sum / count.max(1.0)).collect()
}

fn flags(values: impl Iterator<Item = bool>) -> Map {
    Map::labels(&Vec::from_iter(values.map(u32::from)))
}

struct Describer<'a> {
    options: &'a InferenceOptions,
    areas: &'a [f64],
    kept: &'a [usize],
}

impl Describer<'_> {
    fn effect(
        &self,
        name: &str,
        own: Marginals,
        sd: Vec<f64>,
        levels: Vec<Excursion>,
        truth: Option<&[f64]>,
    ) -> SurfaceEffect {
        let InferenceOptions { alpha, tail, ref gamma, .. } = *self.options;
        let is_in = |joint: &f64| *joint > 0.0 && *joint >= 1.0 - alpha - 1e-12;
        let set = Vec::from_iter(levels[0].joint().iter().map(is_in));
        let (statistic, p_fdr) = self.test(&own);
        let passing = Vec::from_iter(p_fdr.iter().map(|&p| p <= alpha));
        let accuracy = truth.map(|truth| {
            let sum = |term: &dyn Fn(usize) -> f64| self.kept.iter().map(|&at| term(at)).sum::<f64>();
            let rmse = |map: &[f64]| (sum(&|at| (map[at] - truth[at]).powi(2)) / self.kept.len() as f64).sqrt();
            let is_true = |at: usize| f64::from(tail.orient(truth[at]) > gamma[0]);
            let dice = |set: &[bool]| match sum(&|at| f64::from(set[at]) + is_true(at)) {
                0.0 => 1.0,
                sizes => 2.0 * sum(&|at| f64::from(set[at]) * is_true(at)) / sizes,
            };
            let (classical_rmse, classical_dice) = (rmse(&own.estimate), dice(&passing));
            SurfaceAccuracy { rmse: rmse(&own.mean), classical_rmse, dice: dice(&set), classical_dice }
        });
        let levels = levels.into_iter().zip(gamma).map(|(level, &gamma)| {
            let joint = level.joint();
            let inside = || joint.iter().zip(self.areas).filter(|(joint, _)| is_in(joint));
            ExcursionLevel {
                gamma,
                size: inside().count(),
                area: inside().fold(0.0, |sum, (_, area)| sum + area),
                excursion: flags(joint.iter().map(is_in)),
                probability: Map::plain(level.marginal),
                joint_probability: Map::plain(joint),
            }
        });
        SurfaceEffect {
            name: name.to_owned(),
            excursion: flags(set.iter().copied()),
            levels: levels.collect(),
            classical: ClassicalEffect {
                estimate: Map::plain(own.estimate),
                statistic: Map::statistic(statistic, "t", &[own.df.iter().fold(0.0, |most, df| df.max(most))]),
                p_fdr: Map::p(p_fdr),
                size: passing.iter().filter(|&&passes| passes).count(),
            },
            mean: Map::plain(own.mean),
            sd: Map::plain(sd),
            accuracy,
        }
    }

    /// The classical t against 0, and the adjusted p against the first level.
    fn test(&self, own: &Marginals) -> (Vec<f64>, Vec<f64>) {
        let (tail, gamma) = (self.options.tail, self.options.gamma[0]);
        let (mut statistic, mut adjusted) = (vec![0.0; self.areas.len()], vec![1.0; self.areas.len()]);
        let tested = Vec::from_iter(self.kept.iter().copied().filter(|&at| own.estimate_variance[at] > 0.0));
        let p = Vec::from_iter(tested.iter().map(|&at| {
            let error = own.estimate_variance[at].sqrt();
            statistic[at] = own.estimate[at] / error;
            let one_side = libm::exp(ln_upper_t((tail.orient(own.estimate[at]) - gamma) / error, own.df[at]));
            (one_side * if tail == Tail::Both { 2.0 } else { 1.0 }).clamp(f64::MIN_POSITIVE, 1.0)
        }));
        tested.iter().zip(benjamini_hochberg(&p)).for_each(|(&at, p)| adjusted[at] = p);
        (statistic, adjusted)
    }
}
