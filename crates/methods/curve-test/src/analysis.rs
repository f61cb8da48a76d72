//! `curveGlobalTest`: of a covariate, or of each variant.

use curves::Bandwidth;
use genetics::{Scan, ScanKeys, Scanned};
use job::schema::Numbers;
use job::{Array, Result, Room, Warning, Watch};
use schemars::JsonSchema;
use serde::Serialize;

use crate::covariate::{self, CovariateKeys};
use crate::null_model::NullModel;
use crate::options::{Method, Options};
use crate::ridge::{Ridge, checked_lambdas};
use crate::scan;

const SHOWN_EIGENFUNCTIONS: usize = 10;
/// A thread's batch of draws.
const BATCH_BYTES: f64 = 4e6;

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveGlobalTestResult")]
pub struct Output {
    #[serde(flatten)]
    covariate: Option<CovariateKeys>,
    #[serde(flatten)]
    scan: Option<ScanKeys>,
    /// How p was obtained.
    method: Method,
    #[serde(flatten)]
    curves: CurveKeys,
    /// What bears on how to read the result.
    warnings: Vec<Warning>,
}

#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
struct CurveKeys {
    /// The name of the set of curves.
    response: String,
    /// How many subjects were analysed.
    subjects: usize,
    /// The position of each node.
    grid: Array<f64>,
    /// The smoother's bandwidth.
    bandwidth: Bandwidth,
    /// What the curves were divided by.
    scale: f64,
    /// The eigenvalues of the null model's smoothed residuals, over `scale` squared.
    eigenvalues: Array<f64>,
    /// A row for each of the first ten eigenfunctions, whose mean square along the curve is 1.
    eigenfunctions: Numbers,
}

impl CurveKeys {
    fn new(model: &NullModel) -> Self {
        Self {
            response: model.curves.name.clone(),
            subjects: model.subjects(),
            grid: model.curves.grid.positions.clone().into(),
            bandwidth: model.bandwidth.clone(),
            scale: model.scale,
            eigenvalues: model.pca.eigenvalues.clone().into(),
            eigenfunctions: Numbers::new(model.curves.nodes(), model.pca.leading(SHOWN_EIGENFUNCTIONS).values()),
        }
    }
}

pub struct GlobalTest {
    method: Method,
    task: Task,
}

enum Task {
    /// Only the engine that finishes works on it.
    Covariate(Box<Options>, Vec<f64>),
    Scan(CurveKeys, Vec<Warning>),
}

impl Scanned for GlobalTest {
    type Options = Options;
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<(Self, Option<Scan>)> {
        let (method, lambdas) = (options.checked_method()?, checked_lambdas(options.lambda.as_deref())?);
        let of_draws = match method {
            Method::Wild | Method::Refit => 48.0 * f64::from(options.draws) * lambdas.len() as f64,
            Method::Sphere | Method::MafBins => {
                let coordinates = options.curves.data.first().map_or(0, |own| own.grid.len());
                let sphere = omnibus::Sphere { dimensions: coordinates, coordinates };
                omnibus::NullTable::bytes(sphere, lambdas.len(), options.table_draws as usize)
            }
        };
        let of_refit = if method == Method::Refit { options.curves.bytes(0.0, 8.0) } else { 0.0 };
        room.per_thread(options.curves.bytes(0.0, 14.0) + of_draws, BATCH_BYTES + of_refit)?;
        let Some(cohort) = &options.scan.genotypes else {
            return Ok((Self { method, task: Task::Covariate(Box::new(options), lambdas) }, None));
        };
        let mut warnings = Vec::new();
        let model = NullModel::new(&options.only_set()?, cohort.nuisance()?, &options, &mut warnings, watch)?;
        let ridge = Ridge::new(&model.pca.eigenvalues, model.subjects(), &lambdas, options.lambda_rule);
        let scan = scan::plan(&model, ridge, method, &options, cohort, &mut warnings, watch)?;
        Ok((Self { method, task: Task::Scan(CurveKeys::new(&model), warnings) }, Some(scan)))
    }

    fn finish(&self, scan: Option<ScanKeys>, mut warnings: Vec<Warning>, watch: &Watch) -> Result<Output> {
        let (covariate, curves) = match &self.task {
            Task::Scan(curves, own) => {
                warnings.extend_from_slice(own);
                (None, curves.clone())
            }
            Task::Covariate(options, lambdas) => {
                let (keys, model) = covariate::test(options, self.method, lambdas, &mut warnings, watch)?;
                (Some(keys), CurveKeys::new(&model))
            }
        };
        Ok(Output { covariate, scan, method: self.method, curves, warnings })
    }
}
