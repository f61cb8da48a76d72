//! `surfaceGlm`: one person's runs.

use first_level::{Defaults, RunDesign, RunsOptions, summarise};
use job::{Analysis, Array, Map, Result, Room, Warning, Watch, on_threads, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::classical::start;
use crate::combination::{Combination, LEFT_OUT, Member};
use crate::effects::{Posteriors, SurfaceHyperparameters, effect_weights};
use crate::em::Fit;
use crate::expectation::Problem;
use crate::options::{Budget, InferenceOptions};
use crate::sheet::Sheet;
use crate::statistics::{RunStatistics, SheetGeometry, Statistics};

const MOST_TASKS: usize = 64;

/// Where does one person's task effect exceed a given size? Fits a spatial prior on the cortex, with no smoothing.
#[derive(Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(extend("required" = ["data", "mesh"], "x-common" = ["data", "mesh", "events", "confounds", "tr", "gamma"]))]
pub struct SurfaceGlmOptions {
    #[serde(flatten)]
    runs: RunsOptions,
    /// What the SDK makes of `mesh` and `mask`.
    #[schemars(skip)]
    geometry: Geometry,
    /// Carry each hemisphere's fields on a mesh of this many vertices, such as 5000. All data are used, and maps keep their size.
    #[schemars(range(min = 50), extend("x-group" = "Spatial model"))]
    resample: Option<usize>,
    /// Weighted sums of tasks, such as `face - house` or `faces = face - house`. `face@run2` is the task in the second run alone.
    #[serde(default)]
    contrasts: Vec<String>,
    /// EM stops when another step promises less than this in log likelihood.
    #[serde(default = "a_thousandth")]
    #[schemars(extend("exclusiveMinimum" = 0))]
    tolerance: f64,
    /// The most steps that it takes.
    #[serde(default = "a_hundred")]
    max_iterations: usize,
    /// The number of random vectors behind Hutchinson's traces.
    #[serde(default = "fifty")]
    #[schemars(range(min = 1, max = 10_000))]
    probes: usize,
    #[serde(flatten)]
    inference: InferenceOptions,
}

#[derive(Deserialize)]
struct Geometry {
    positions: Array<u32>,
    sheets: Vec<SheetGeometry>,
}

fn a_thousandth() -> f64 {
    1e-3
}

fn a_hundred() -> usize {
    100
}

fn fifty() -> usize {
    50
}

/// One person's posterior maps and excursion sets.
#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct SurfaceGlmResult {
    #[serde(flatten)]
    posteriors: Posteriors,
    /// The fitted prior of each hemisphere.
    hyperparameters: Vec<SurfaceHyperparameters>,
    /// The log marginal likelihood of the whitened data. Hutchinson's traces do not give it.
    #[serde(skip_serializing_if = "Option::is_none")]
    log_likelihood: Option<f64>,
    /// Whether EM met its `tolerance` on every hemisphere.
    converged: bool,
    /// Its steps, on the hemisphere that took most.
    iterations: usize,
    /// The design of each run.
    runs: Vec<RunDesign>,
    /// The smoothed autoregressive coefficients, a map per lag.
    ar: Vec<Map>,
    /// What `surfaceGroupGlm` needs of this person.
    statistics: Statistics,
    /// What bears on reading the result.
    warnings: Vec<Warning>,
}

impl Analysis for SurfaceGlmOptions {
    type Output = SurfaceGlmResult;

    fn run(&self, room: Room, watch: &Watch) -> Result<Self::Output> {
        self.inference.check()?;
        on_threads(room, || self.analyse(room, watch))
    }
}

impl SurfaceGlmOptions {
    fn analyse(&self, room: Room, watch: &Watch) -> Result<SurfaceGlmResult> {
        let summaries = summarise(&self.runs, Defaults::SURFACE, room, watch)?;
        let (tasks, mut warnings) = (summaries.tasks, summaries.warnings);
        if tasks.len() > MOST_TASKS {
            refuse!(LimitExceeded, ["events"], "The model has {} regressors, and may have {MOST_TASKS}.", tasks.len());
        }
        let runs = summaries.runs.into_iter().map(|run| RunStatistics {
            cross: run.cross.into(),
            projection: run.projection.into(),
            total: run.total.into(),
            df: run.df,
            present: run.present,
        });
        let (positions, sheets) = (self.geometry.positions.clone(), self.geometry.sheets.clone());
        let mut statistics = Statistics { positions, sheets, runs: runs.collect(), resample: self.resample };
        statistics.check(tasks.len())?;
        let usable = statistics.usable();
        statistics.sheets.retain(|sheet| usable[sheet.first..][..sheet.nodes.len()].contains(&true));
        if statistics.sheets.is_empty() {
            refuse!(InvalidData, ["data", "mesh"], "No vertex of the mesh has usable data.");
        }
        let weights = effect_weights(&tasks, &self.contrasts, "run", statistics.runs.len())?;
        let sheets = statistics.sheets.iter().map(|own| Sheet::new(own, self.resample)).collect::<Result<Vec<_>>>()?;
        let budget = self.inference.budget(sheets.iter(), tasks.len(), room)?;
        let fits =
            sheets.iter().map(|sheet| self.fit(sheet, &statistics, budget, watch)).collect::<Result<Vec<_>>>()?;
        for (geometry, fit) in statistics.sheets.iter().zip(&fits) {
            warn_of(fit, &geometry.structure, &tasks, &mut warnings);
        }

        let slots = Vec::from_iter((0..).zip(usable).map(|(slot, is_usable)| if is_usable { slot } else { LEFT_OUT }));
        let mut members = Vec::new();
        for (at, run) in statistics.runs.iter().enumerate() {
            let in_run = |all: &Vec<f64>| {
                let own = |task: usize| f64::from(run.present[task]) * all[(at + 1) * tasks.len() + task];
                Vec::from_iter((0..tasks.len()).map(|task| all[task] * statistics.average(at, task) + own(task)))
            };
            for task in (0..tasks.len()).filter(|&task| !run.present[task]) {
                if weights.iter().any(|all| all[(at + 1) * tasks.len() + task] != 0.0) {
                    refuse!(InvalidContrast, ["contrasts"], "Run {} has no events of {}.", at + 1, tasks[task]);
                }
            }
            for (sheet, Fit { theta, .. }) in sheets.iter().zip(&fits) {
                members.push(Member {
                    sheet,
                    run,
                    theta,
                    slots: &slots,
                    weights: weights.iter().map(in_run).collect(),
                });
            }
        }
        let combination = Combination { members, locations: slots.len(), budget, seed: self.inference.seed, watch };
        let describe = |at: usize| {
            SurfaceHyperparameters::new(&statistics.sheets[at].structure, sheets[at].elements.nodes(), &fits[at].theta)
        };
        Ok(SurfaceGlmResult {
            posteriors: Posteriors::new(&combination, [&tasks, &self.contrasts], &self.inference, &mut warnings)?,
            hyperparameters: (0..fits.len()).map(describe).collect(),
            log_likelihood: budget.is_exact.then(|| fits.iter().map(|fit| fit.log_likelihood).sum()),
            converged: fits.iter().all(|fit| fit.converged),
            iterations: fits.iter().map(|fit| fit.iterations).max().unwrap_or(0),
            runs: summaries.designs,
            ar: summaries
                .ar
                .iter()
                .map(|lag| Map::plain(Array::from_iter(lag.iter().map(|&own| own.into()))))
                .collect(),
            statistics,
            warnings,
        })
    }

    fn fit(&self, sheet: &Sheet, statistics: &Statistics, budget: Budget, watch: &Watch) -> Result<Fit> {
        let problem = Problem {
            elements: &sheet.elements,
            runs: statistics.runs.iter().map(|run| sheet.evidence(run)).collect(),
            probes: (!budget.is_exact).then_some(self.probes),
            seed: self.inference.seed,
            watch,
        };
        problem.fit(start(&problem, sheet, &statistics.runs)?, self.tolerance, self.max_iterations)
    }
}

fn warn_of(fit: &Fit, structure: &str, tasks: &[String], warnings: &mut Vec<Warning>) {
    if !fit.converged {
        let message = format!(
            "On {structure}, EM had not converged after {} steps. Raise `maxIterations` or `tolerance`.",
            fit.iterations
        );
        warnings.push(Warning::new("NOT_CONVERGED", message));
    }
    for (task, _) in tasks.iter().zip(&fit.is_weak).filter(|(_, is_weak)| **is_weak) {
        let message = format!(
            "On {structure}, {task} shows too little spatial signal to fix its variance and range. If its maps are near 0, its sd is too small to rely on."
        );
        warnings.push(Warning::new("WEAK_SIGNAL", message));
    }
}
