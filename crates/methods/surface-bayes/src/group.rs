//! `surfaceGroupGlm`: several people's posteriors under pooled hyperparameters.

use job::{Analysis, Array, Result, Room, Warning, Watch, on_threads, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::combination::{Combination, LEFT_OUT, Member};
use crate::effects::{Posteriors, SurfaceHyperparameters, effect_weights};
use crate::options::InferenceOptions;
use crate::posterior::Theta;
use crate::sheet::{Sheet, add};
use crate::statistics::Statistics;

#[derive(Deserialize)]
pub struct Subjects {
    tasks: Vec<String>,
    /// Those of the first subject, ascending.
    positions: Array<u32>,
    each: Vec<Subject>,
}

#[derive(Deserialize)]
struct Subject {
    statistics: Statistics,
    hyperparameters: Vec<SurfaceHyperparameters>,
}

/// Where does the average effect of these subjects exceed a given size? Combines results of `surfaceGlm`.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(extend("x-common" = ["data", "contrasts", "gamma", "alpha"]))]
pub struct SurfaceGroupGlmOptions {
    /// Each subject's result of `surfaceGlm`, or its folder or zip.
    #[schemars(with = "job::schema::DataInput", extend("x-group" = "Subjects"))]
    #[schemars(extend("tsType" = "FileInput | (FileInput | SurfaceGlmResult)[]"))]
    data: Subjects,
    /// Weighted sums of tasks, such as `face - house` or `faces = face - house`. `face@subject2` is the task in the second subject alone.
    #[serde(default)]
    contrasts: Vec<String>,
    /// Each subject's weight in a task's map, such as 0.5, 0.5, -0.5, -0.5 for a difference of groups. The average by default.
    subject_weights: Option<Vec<f64>>,
    /// Each subject's share in the pooled hyperparameters. They are scaled to sum to 1, and are equal by default.
    pooling_weights: Option<Vec<f64>>,
    /// Pool the logarithms of the hyperparameters, so that one subject without signal cannot dominate them.
    #[serde(default)]
    pool_logarithms: bool,
    #[serde(flatten)]
    inference: InferenceOptions,
}

/// The group's posterior maps and excursion sets.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SurfaceGroupGlmResult {
    #[serde(flatten)]
    posteriors: Posteriors,
    /// The pooled hyperparameters of each hemisphere.
    hyperparameters: Vec<SurfaceHyperparameters>,
    /// The number of subjects.
    subjects: usize,
    /// What bears on reading the result.
    warnings: Vec<Warning>,
}

impl Analysis for SurfaceGroupGlmOptions {
    type Output = SurfaceGroupGlmResult;

    fn run(&self, room: Room, watch: &Watch) -> Result<Self::Output> {
        self.check()?;
        on_threads(room, || self.combine(room, watch))
    }
}

impl SurfaceGroupGlmOptions {
    fn check(&self) -> Result<()> {
        self.inference.check()?;
        let Subjects { tasks, each, .. } = &self.data;
        for (number, Subject { statistics, hyperparameters }) in (1..).zip(each) {
            statistics.check(tasks.len())?;
            let is_whole = |own: &SurfaceHyperparameters| {
                own.values().len() == 2 * tasks.len() + 1 && own.values().iter().all(|&value| value > 0.0)
            };
            if hyperparameters.len() != statistics.sheets.len() || !hyperparameters.iter().all(is_whole) {
                refuse!(InvalidData, ["data"], "The hyperparameters of subject {number} are damaged. Fit it again.");
            }
            let first = &each[0].statistics;
            if statistics.sheets.len() != first.sheets.len() || statistics.resample != first.resample {
                refuse!(SizeMismatch, ["data"], "Subjects 1 and {number} differ in hemispheres or in `resample`.");
            }
        }
        for (name, weights) in [("subjectWeights", &self.subject_weights), ("poolingWeights", &self.pooling_weights)] {
            if weights.as_ref().is_some_and(|own| own.len() != each.len() || own.iter().all(|&weight| weight == 0.0)) {
                refuse!(InvalidOption, [name], "`{name}` needs {} numbers, one per subject, not all 0.", each.len());
            }
        }
        if self.pooling_weights.iter().flatten().any(|&weight| weight < 0.0) {
            refuse!(InvalidOption, ["poolingWeights"], "`poolingWeights` cannot be negative.");
        }
        Ok(())
    }

    fn pooled(&self, sheet: usize) -> Theta {
        let shares = self.pooling_weights.clone().unwrap_or_else(|| vec![1.0; self.data.each.len()]);
        let logs = |values: Vec<f64>| Vec::from_iter(values.into_iter().map(libm::log));
        let mut sums = vec![0.0; 2 * self.data.tasks.len() + 1];
        for (subject, share) in self.data.each.iter().zip(&shares) {
            let values = subject.hyperparameters[sheet].values();
            add(
                &mut sums,
                share / shares.iter().sum::<f64>(),
                &if self.pool_logarithms { logs(values) } else { values },
            );
        }
        Theta(if self.pool_logarithms { sums } else { logs(sums) })
    }

    /// For each subject, the group's location for each of its own. Only those with data in all subjects are kept.
    fn slots(&self) -> Result<Vec<Vec<u32>>> {
        let Subjects { positions, each, .. } = &self.data;
        let mut having = vec![0; positions.len()];
        let mut slots = Vec::from_iter(each.iter().map(|Subject { statistics, .. }| {
            let slot = |(position, is_usable)| positions.binary_search(position).ok().filter(|_| is_usable);
            let own = Vec::from_iter(statistics.positions.iter().zip(statistics.usable()).map(slot));
            own.iter().flatten().for_each(|&slot| having[slot] += 1);
            own
        }));
        if !having.contains(&each.len()) {
            refuse!(InvalidData, ["data"], "No vertex has data in every subject.");
        }
        let shared = |slot: Option<usize>| slot.filter(|&at| having[at] == each.len()).map_or(LEFT_OUT, |at| at as u32);
        Ok(slots.drain(..).map(|own| own.into_iter().map(shared).collect()).collect())
    }

    fn combine(&self, room: Room, watch: &Watch) -> Result<SurfaceGroupGlmResult> {
        let Subjects { tasks, each, positions } = &self.data;
        let (weights, slots) = (effect_weights(tasks, &self.contrasts, "subject", each.len())?, self.slots()?);
        let first = &each[0].statistics;
        let thetas = Vec::from_iter((0..first.sheets.len()).map(|sheet| self.pooled(sheet)));
        // Subjects on the very same surface share its ordering.
        let geometries = Vec::from_iter(each.iter().flat_map(|subject| &subject.statistics.sheets));
        let (mut sheets, mut indices): (Vec<Sheet>, Vec<usize>) = (Vec::new(), Vec::new());
        for (at, own) in geometries.iter().enumerate() {
            watch.check()?;
            let twin = geometries[..at].iter().position(|other| {
                other.first == own.first && *other.nodes == *own.nodes && *other.vertices == *own.vertices
            });
            indices.push(twin.map_or(sheets.len(), |twin| indices[twin]));
            if twin.is_none() {
                sheets.push(Sheet::new(own, first.resample)?);
            }
        }
        let mut members = Vec::new();
        for (subject, Subject { statistics, .. }) in each.iter().enumerate() {
            let share = self.subject_weights.as_ref().map_or(1.0 / each.len() as f64, |weights| weights[subject]);
            for (at, run) in statistics.runs.iter().enumerate() {
                let in_run = |all: &Vec<f64>| {
                    let weight = |task: usize| share * all[task] + all[(subject + 1) * tasks.len() + task];
                    Vec::from_iter((0..tasks.len()).map(|task| weight(task) * statistics.average(at, task)))
                };
                members.extend(thetas.iter().enumerate().map(|(sheet, theta)| Member {
                    sheet: &sheets[indices[subject * thetas.len() + sheet]],
                    run,
                    theta,
                    slots: &slots[subject],
                    weights: weights.iter().map(in_run).collect(),
                }));
            }
        }
        let budget = self.inference.budget(sheets.iter(), tasks.len(), room)?;
        let combination = Combination { members, locations: positions.len(), budget, seed: self.inference.seed, watch };
        let message = "This model has no variance between subjects, so its sets describe these subjects and not a population. For that, run mixedEffects on the subjects' maps.";
        let mut warnings = vec![Warning::new("FIXED_EFFECTS", message)];
        let posteriors = Posteriors::new(&combination, [tasks, &self.contrasts], &self.inference, &mut warnings)?;
        let describe = |at: usize| {
            SurfaceHyperparameters::new(&first.sheets[at].structure, sheets[indices[at]].elements.nodes(), &thetas[at])
        };
        let hyperparameters = (0..thetas.len()).map(describe).collect();
        Ok(SurfaceGroupGlmResult { posteriors, hyperparameters, subjects: each.len(), warnings })
    }
}
