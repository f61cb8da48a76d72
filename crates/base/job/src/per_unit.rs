//! Values kept for each unit of a sharded job, whatever order the units ran in.

use serde::{Deserialize, Deserializer, Serialize, Serializer};

use crate::Array;

#[derive(Clone, Default)]
pub struct PerUnit {
    units: Vec<u32>,
    values: Vec<f64>,
}

impl PerUnit {
    pub fn push(&mut self, unit: usize, value: f64) {
        self.units.push(unit as u32);
        self.values.push(value);
    }

    pub fn merge(&mut self, other: Self) {
        self.units.extend(other.units);
        self.values.extend(other.values);
    }

    /// The values by ascending unit, so that any later sum runs in a fixed order.
    pub fn ordered(&self) -> Vec<f64> {
        let mut order: Vec<u32> = (0..self.units.len() as u32).collect();
        order.sort_by_key(|&i| self.units[i as usize]);
        order.into_iter().map(|i| self.values[i as usize]).collect()
    }
}

impl Serialize for PerUnit {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        (Array::from(self.units.clone()), Array::from(self.values.clone())).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for PerUnit {
    fn deserialize<D: Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (units, values) = <(Array<u32>, Array<f64>)>::deserialize(deserializer)?;
        if units.len() != values.len() {
            return Err(serde::de::Error::custom("units and values differ in number"));
        }
        Ok(Self { units: units.to_vec(), values: values.to_vec() })
    }
}
