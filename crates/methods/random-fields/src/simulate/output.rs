//! The result of a simulation.

use std::borrow::Cow;

use job::{Array, Warning};
use resampling::{NullMaxima, Ties};
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;

use super::canvas::Canvas;

/// A whole image in f32. A `Map` holds one volume, in f64.
#[derive(Serialize)]
#[serde(tag = "kind", rename = "image")]
pub struct Volumes {
    shape: Vec<usize>,
    affine: [[f64; 4]; 4],
    data: Array<f32>,
}

impl Volumes {
    pub fn new(canvas: &Canvas, count: Option<usize>, data: Array<f32>) -> Self {
        Self { shape: canvas.shape.into_iter().chain(count).collect(), affine: canvas.affine, data }
    }
}

impl JsonSchema for Volumes {
    fn inline_schema() -> bool {
        true
    }
    fn schema_name() -> Cow<'static, str> {
        "Image".into()
    }
    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "tsType": "Image" })
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "SimulateFieldResult")]
pub struct Output {
    /// A 4-D image with a volume per field, which other analyses take as `data`. Absent only without `keepFields`.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub fields: Option<Volumes>,
    /// With spheres: the signal that every field has.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub mean: Option<Volumes>,
    /// 1 at the voxels that were simulated.
    pub mask: Volumes,
    /// Their number.
    pub locations: usize,
    /// The largest value of each field in the mask, as `tail` orients it.
    pub maxima: Array<f64>,
    /// The value that a share `alpha` of the maxima exceed. It needs at least 1 / `alpha` fields.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold: Option<f64>,
    /// The ends of its 95% Monte Carlo interval, if there are enough fields for one.
    #[serde(skip_serializing_if = "Option::is_none")]
    pub threshold_interval: Option<Vec<f64>>,
    /// What did not stop the simulation but bears on how to read it.
    pub warnings: Vec<Warning>,
}

/// The number of maxima above the true threshold is binomial, which gives the ranks of the interval's ends.
pub fn threshold_of(maxima: &[f64], alpha: f64) -> (Option<f64>, Option<Vec<f64>>) {
    let (law, count) = (NullMaxima::new(maxima, Ties::Single), maxima.len() as f64);
    let reach = (1.96 * (count * alpha * (1.0 - alpha)).sqrt() + 0.5) / count;
    let interval = (reach < alpha.min(1.0 - alpha)).then(|| [reach, -reach].map(|by| law.threshold(alpha + by)).into());
    ((alpha * count > 1.0 - 1e-9).then(|| law.threshold(alpha)), interval)
}
