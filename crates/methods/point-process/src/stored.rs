//! A fit's draws, as results keep them for later prediction. It is a stored format.

use job::{Array, Code, Error, Result};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The draws that `classifyFoci` and `simulateFoci` use.
#[derive(Clone, Serialize, Deserialize, JsonSchema)]
pub struct StoredFit {
    /// The model that they are of.
    pub method: String,
    /// The version of its layout.
    pub format: u32,
    /// The number of groups of studies.
    pub groups: usize,
    /// What all draws share.
    pub settings: Array<f64>,
    /// The records, one after another.
    values: Array<f32>,
    /// Where each one ends.
    ends: Array<u32>,
}

impl StoredFit {
    pub fn new<R: AsRef<[f32]>>(
        method: &str,
        groups: usize,
        settings: Vec<f64>,
        records: impl IntoIterator<Item = R>,
    ) -> Self {
        let (mut values, mut ends) = (Vec::new(), Vec::new());
        for record in records {
            values.extend_from_slice(record.as_ref());
            ends.push(values.len() as u32);
        }
        Self {
            method: method.to_owned(),
            format: 1,
            groups,
            settings: settings.into(),
            values: values.into(),
            ends: ends.into(),
        }
    }

    /// For a reader to return when a length or a value is impossible.
    pub fn damaged() -> Error {
        Error::new(Code::InvalidData, "The saved fit is damaged, or is from a later release of voxstat.").about("model")
    }

    /// Call it before `record`. It gives the number of records.
    pub fn checked(&self) -> Result<usize> {
        let is_whole = self.ends.is_sorted() && self.ends.last().is_some_and(|&end| end as usize == self.values.len());
        let has_numbers = !self.values.iter().any(|own| own.is_nan());
        (self.format == 1 && self.groups > 0 && is_whole && has_numbers)
            .then(|| self.ends.len())
            .ok_or_else(Self::damaged)
    }

    pub fn record(&self, index: usize) -> &[f32] {
        &self.values[index.checked_sub(1).map_or(0, |before| self.ends[before] as usize)..self.ends[index] as usize]
    }
}
