//! Messages to and from the engine: JSON in which `{"$array": i}` stands for the i-th typed array.
//!
//! Serde has no channel for side data, so the arrays wait in a thread-local list while the JSON is read or written.

use std::borrow::Cow;
use std::cell::RefCell;
use std::ops::Deref;
use std::sync::Arc;

use schemars::{JsonSchema, Schema, SchemaGenerator, json_schema};
use serde::de::{DeserializeOwned, Error as _};
use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::{Code, Error, Result, Stored};

/// Numbers that cross the boundary as a typed array. The memory may be the host's own, so clones share it.
#[derive(Clone)]
pub struct Array<T>(Arc<dyn AsRef<[T]> + Send + Sync>);

impl<T> Array<T> {
    pub fn new(owner: impl AsRef<[T]> + Send + Sync + 'static) -> Self {
        Self(Arc::new(owner))
    }
}

impl<T> Deref for Array<T> {
    type Target = [T];
    fn deref(&self) -> &[T] {
        (*self.0).as_ref()
    }
}

impl<T: Send + Sync + 'static> From<Vec<T>> for Array<T> {
    fn from(values: Vec<T>) -> Self {
        Self::new(values)
    }
}

impl<T: Send + Sync + 'static> FromIterator<T> for Array<T> {
    fn from_iter<I: IntoIterator<Item = T>>(values: I) -> Self {
        Self::new(Vec::from_iter(values))
    }
}

#[derive(Serialize, Deserialize)]
struct Reference {
    #[serde(rename = "$array")]
    index: usize,
}

thread_local! {
    static WAITING: RefCell<Vec<Buffer>> = const { RefCell::new(Vec::new()) };
}

macro_rules! typed_arrays {
    ($($variant:ident $element:ident $name:literal),*) => {
        /// A typed array of any element type, or a file in its place.
        #[derive(Clone)]
        pub enum Buffer {
            $($variant(Array<$element>),)*
            Stored(Stored),
        }

        $(
            impl Serialize for Array<$element> {
                fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
                    Buffer::$variant(self.clone()).serialize(serializer)
                }
            }

            impl<'de> Deserialize<'de> for Array<$element> {
                fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
                    match Buffer::deserialize(deserializer)? {
                        Buffer::$variant(array) => Ok(array),
                        _ => Err(D::Error::custom(concat!("expected a ", $name))),
                    }
                }
            }

            impl JsonSchema for Array<$element> {
                fn inline_schema() -> bool {
                    true
                }
                fn schema_name() -> Cow<'static, str> {
                    $name.into()
                }
                fn json_schema(_: &mut SchemaGenerator) -> Schema {
                    json_schema!({ "tsType": $name })
                }
            }
        )*
    };
}

typed_arrays!(F32 f32 "Float32Array", F64 f64 "Float64Array", I32 i32 "Int32Array", U32 u32 "Uint32Array", U8 u8 "Uint8Array");

impl Serialize for Buffer {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        let index = WAITING.with_borrow_mut(|arrays| {
            arrays.push(self.clone());
            arrays.len() - 1
        });
        Reference { index }.serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Buffer {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> std::result::Result<Self, D::Error> {
        let Reference { index } = Reference::deserialize(deserializer)?;
        WAITING.with_borrow(|arrays| arrays.get(index).cloned()).ok_or_else(|| D::Error::custom("no such array"))
    }
}

#[derive(Default)]
pub struct Message {
    pub json: String,
    pub arrays: Vec<Buffer>,
}

impl Message {
    pub fn encode(value: &impl Serialize) -> Result<Self> {
        WAITING.take();
        let json = serde_json::to_string(value);
        let arrays = WAITING.take();
        Ok(Self { json: json.map_err(|cause| Error::new(Code::Internal, cause.to_string()))?, arrays })
    }

    pub fn decode<T: DeserializeOwned>(self) -> Result<T> {
        WAITING.set(self.arrays);
        let value = serde_path_to_error::deserialize(&mut serde_json::Deserializer::from_str(&self.json));
        WAITING.take();
        value.map_err(|cause| Error::new(Code::InvalidOption, format!("{}: {}", cause.path(), cause.inner())))
    }
}

/// One value per analysed location. The SDK lays it out in the input's geometry.
#[derive(Clone, Serialize)]
pub struct Map {
    #[serde(rename = "$map")]
    pub values: Array<f64>,
    /// What the values are: decides the file's intent code, its data type and the value outside the mask.
    intent: &'static str,
    df: Vec<f64>,
    /// Which of several data sets has its locations.
    input: usize,
}

impl Map {
    /// `intent` is `t`, `F`, `z` or `none`.
    pub fn statistic(values: impl Into<Array<f64>>, intent: &'static str, df: &[f64]) -> Self {
        Self { values: values.into(), intent, df: df.to_vec(), input: 0 }
    }

    #[must_use]
    pub fn of_input(self, input: usize) -> Self {
        Self { input, ..self }
    }

    pub fn plain(values: impl Into<Array<f64>>) -> Self {
        Self::statistic(values, "none", &[])
    }

    pub fn p(values: impl Into<Array<f64>>) -> Self {
        Self::statistic(values, "p", &[])
    }

    pub fn labels(labels: &[u32]) -> Self {
        Self::statistic(labels.iter().map(|&label| f64::from(label)).collect::<Array<f64>>(), "label", &[])
    }
}

impl JsonSchema for Map {
    fn inline_schema() -> bool {
        true
    }
    fn schema_name() -> Cow<'static, str> {
        "Map".into()
    }
    fn json_schema(_: &mut SchemaGenerator) -> Schema {
        json_schema!({ "tsType": "ResultMap", "x-kind": "map" })
    }
}

/// A number that may be infinite or NaN, which JSON cannot hold.
#[derive(Debug, Clone, Copy, PartialEq, JsonSchema)]
#[schemars(inline, description = "")]
pub struct Real(pub f64);

impl Serialize for Real {
    fn serialize<S: Serializer>(&self, serializer: S) -> std::result::Result<S::Ok, S::Error> {
        match self.0 {
            value if value.is_finite() => serializer.serialize_f64(value),
            f64::INFINITY => serializer.collect_map([("$number", "Infinity")]),
            f64::NEG_INFINITY => serializer.collect_map([("$number", "-Infinity")]),
            _ => serializer.collect_map([("$number", "NaN")]),
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[derive(Serialize, Deserialize)]
    struct Sample {
        counts: Array<u32>,
        values: Array<f64>,
    }

    #[test]
    fn arrays_travel_beside_the_json() {
        let sample = Sample { counts: vec![1, 2].into(), values: vec![f64::INFINITY].into() };
        let message = Message::encode(&sample).unwrap();
        assert_eq!(message.json, r#"{"counts":{"$array":0},"values":{"$array":1}}"#);
        let back: Sample = message.decode().unwrap();
        assert_eq!((&*back.counts, &*back.values), (&[1, 2][..], &[f64::INFINITY][..]));
    }

    #[test]
    fn a_wrong_array_type_names_its_field() {
        let mut message = Message::encode(&Sample { counts: vec![1].into(), values: vec![1.0].into() }).unwrap();
        message.arrays.reverse();
        let error = message.decode::<Sample>().err().unwrap();
        assert!(error.message.starts_with("counts: expected a Uint32Array"), "{error}");
    }
}
