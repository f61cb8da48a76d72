//! The numbers that each unit of work yields, whatever order the units ran in.

use job::Array;
use serde::{Deserialize, Serialize};

/// Those of consecutive units, by the first of them.
#[derive(Default, Serialize, Deserialize)]
pub struct Records(Vec<(u32, Array<f64>)>);

impl Records {
    pub fn of(first: usize, values: Vec<f64>) -> Self {
        Self(vec![(first as u32, values.into())])
    }

    pub fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }

    pub fn ordered(mut self) -> Vec<f64> {
        self.0.sort_by_key(|&(first, _)| first);
        let mut all = Vec::with_capacity(self.0.iter().map(|(_, own)| own.len()).sum());
        self.0.into_iter().for_each(|(_, own)| all.extend_from_slice(&own));
        all
    }
}
