//! An image in a result. It is kept in its smallest type, since a head has some twelve million voxels.

use std::borrow::Cow;

use job::Buffer;
use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;
use space::Affine;

/// The SDK makes an `Image` of it: on the scan's grid unless it names another, with a volume for each time that it fills it.
#[derive(Clone, Serialize)]
pub struct Volume {
    #[serde(rename = "$map")]
    values: Buffer,
    holds: &'static str,
    grid: Option<([usize; 3], Affine)>,
}

impl Volume {
    /// In steps of 1/255.
    pub fn probabilities(steps: impl Into<job::Array<u8>>) -> Self {
        Self { values: Buffer::U8(steps.into()), holds: "probabilities", grid: None }
    }

    pub fn labels(labels: Vec<u8>) -> Self {
        Self { values: Buffer::U8(labels.into()), holds: "labels", grid: None }
    }

    pub fn plain(values: Vec<f32>) -> Self {
        Self { values: Buffer::F32(values.into()), holds: "values", grid: None }
    }

    /// All x, then all y, then all z.
    pub fn vectors(values: Vec<f32>) -> Self {
        Self { holds: "vectors", ..Self::plain(values) }
    }

    #[must_use]
    pub fn on(self, shape: [usize; 3], affine: Affine) -> Self {
        Self { grid: Some((shape, affine)), ..self }
    }
}

impl JsonSchema for Volume {
    fn inline_schema() -> bool {
        true
    }
    fn schema_name() -> Cow<'static, str> {
        "Image".into()
    }
    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "tsType": "Image", "x-kind": "map" })
    }
}
