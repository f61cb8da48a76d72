//! Types that tell the SDK, through the JSON Schema, how a field looks to users.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::Serialize;

/// Declares a stand-in, for `#[schemars(with = …)]`, of an option that users give as a file or a value in memory.
/// `x-kind` says how the command line takes it.
macro_rules! inputs {
    ($($(#[$doc:meta])* $name:ident $kind:literal;)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }
            fn schema_name() -> Cow<'static, str> {
                stringify!($name).into()
            }
            fn json_schema(_: &mut SchemaGenerator) -> Schema {
                json_schema!({ "tsType": stringify!($name), "x-kind": $kind })
            }
        }
    )*};
}

inputs! {
    /// One map per subject.
    DataInput "files";
    MaskInput "file";
    MatrixInput "file";
}

/// Rows of a result that are written as a TSV file. The column names survive even when there are no rows.
#[derive(Serialize)]
#[serde(tag = "kind", rename = "table")]
pub struct Table<Row> {
    columns: Vec<String>,
    pub rows: Vec<Row>,
}

impl<Row: Serialize + Default> Table<Row> {
    /// The columns are the fields that the first row writes, or that the default row does.
    pub fn new(rows: Vec<Row>) -> Self {
        let fields = serde_json::to_value(rows.first().unwrap_or(&Row::default())).unwrap_or_default();
        Self { columns: fields.as_object().map(|row| row.keys().cloned().collect()).unwrap_or_default(), rows }
    }
}

impl<Row: JsonSchema> JsonSchema for Table<Row> {
    fn inline_schema() -> bool {
        true
    }
    fn schema_name() -> Cow<'static, str> {
        format!("Table<{}>", Row::schema_name()).into()
    }
    fn json_schema(generator: &mut SchemaGenerator) -> Schema {
        json_schema!({ "tsType": Self::schema_name(), "x-kind": "table", "x-row": generator.subschema_for::<Row>() })
    }
}

/// A matrix of whole numbers in a result, written as a CSV file.
#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename = "matrix")]
pub struct Rows {
    pub columns: usize,
    pub values: crate::Array<i32>,
}

impl JsonSchema for Rows {
    fn inline_schema() -> bool {
        true
    }
    fn schema_name() -> Cow<'static, str> {
        "Matrix".into()
    }
    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "tsType": "Matrix" })
    }
}
