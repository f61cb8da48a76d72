//! Types that tell the SDK, through the JSON Schema, how a field looks to users.

use std::borrow::Cow;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::{Serialize, Serializer};
use serde_json::{Value, json};

/// Declares a stand-in, for `#[schemars(with = …)]`, of an option that users give as a file or a value in memory.
/// `x-kind` says how the command line takes it.
#[macro_export]
macro_rules! inputs {
    ($($(#[$doc:meta])* $name:ident $kind:literal;)*) => {$(
        $(#[$doc])*
        pub struct $name;

        impl schemars::JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }
            fn schema_name() -> std::borrow::Cow<'static, str> {
                stringify!($name).into()
            }
            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "tsType": stringify!($name), "x-kind": $kind })
            }
        }
    )*};
}

inputs! {
    /// One map per subject.
    DataInput "files";
    MaskInput "file";
    MatrixInput "file";
    /// Several data sets, a file each on the command line.
    DataInputs "files";
    MaskInputs "files";
    TableInput "file";
    FociInput "files";
    /// A column's name, a file, or a value per subject.
    LabelsInput "column";
    /// A surface for each structure of the data.
    MeshInput "files";
    /// A value per vertex, for each surface.
    AreasInput "files";
    /// The caller's own function, which the command line cannot give.
    StatisticFunction "function";
    DrawFunction "function";
}

/// Declares the type of a result's key that the engine leaves out and the SDK adds.
#[macro_export]
macro_rules! added {
    ($($name:ident $type:literal;)*) => {$(
        #[derive(serde::Serialize)]
        pub enum $name {}

        impl schemars::JsonSchema for $name {
            fn inline_schema() -> bool {
                true
            }
            fn schema_name() -> std::borrow::Cow<'static, str> {
                $type.into()
            }
            fn json_schema(_: &mut schemars::SchemaGenerator) -> schemars::Schema {
                schemars::json_schema!({ "tsType": $type })
            }
        }
    )*};
}

added! {
    AddedTable "Table";
    AddedMeshes "Mesh[]";
    AddedTextFile "TextFile";
}

/// Rows of a result that are written as a TSV file. The column names survive even when there are no rows.
#[derive(Clone)]
pub struct Table<Row> {
    pub rows: Vec<Row>,
    examples: Vec<Row>,
}

impl<Row> Table<Row> {
    /// An empty table with the columns that these rows write.
    pub fn like(examples: impl IntoIterator<Item = Row>) -> Self {
        Self { rows: Vec::new(), examples: Vec::from_iter(examples) }
    }
}

impl<Row: Default> Default for Table<Row> {
    fn default() -> Self {
        Self::like([Row::default()])
    }
}

/// The columns are the fields that any row or example writes. Gaps become null.
impl<Row: Serialize> Serialize for Table<Row> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let fields = |row: &Row| match serde_json::to_value(row) {
            Ok(Value::Object(fields)) => fields,
            _ => serde_json::Map::new(),
        };
        let [mut rows, examples] = [&self.rows, &self.examples].map(|rows| rows.iter().map(fields).collect::<Vec<_>>());
        let mut columns: Vec<String> = Vec::new();
        for row in examples.iter().chain(&rows) {
            let mut next = 0;
            for key in row.keys() {
                next = 1 + columns.iter().position(|column| column == key).unwrap_or_else(|| {
                    columns.insert(next, key.clone());
                    next
                });
            }
        }
        for row in &mut rows {
            *row = columns.iter().map(|key| (key.clone(), row.remove(key).unwrap_or_default())).collect();
        }
        json!({ "kind": "table", "columns": columns, "rows": rows }).serialize(serializer)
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

/// A matrix in a result, written as a CSV file.
#[derive(Clone, Serialize)]
#[serde(tag = "kind", rename = "matrix", bound = "crate::Array<T>: Serialize")]
pub struct Rows<T = i32> {
    pub columns: usize,
    pub values: crate::Array<T>,
}

pub type Numbers = Rows<f64>;

impl Numbers {
    pub fn new(columns: usize, values: &[f64]) -> Self {
        Self { columns, values: values.to_vec().into() }
    }
}

impl<T> JsonSchema for Rows<T> {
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
