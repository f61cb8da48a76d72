//! What the draws have shown so far.

use job::Array;
use resampling::{Counts, Coverage};
use serde::{Deserialize, Serialize};

#[derive(Clone, Copy)]
pub struct Entry {
    pub draw: u32,
    pub rank: u32,
    pub value: f64,
}

/// In no particular order.
#[derive(Default)]
pub struct Entries(pub Vec<Entry>);

#[derive(Default, Serialize, Deserialize)]
#[serde(default)]
pub struct Tally {
    /// The draws that reach each variable's value, and those that count against each rung.
    pub raw: Counts,
    pub covered: Counts,
    /// Takes the place of `covered` where the work is split by tiles.
    pub coverage: Coverage,
    pub maxima: Entries,
    pub leaders: Entries,
    pub subsets: Counts,
    pub reaches: Counts,
    /// For discrete Bonferroni, by rung: the cells that reach it, among the variables up to it and among all.
    pub cells: [Counts; 2],
}

impl Tally {
    pub fn merge(&mut self, other: Self) {
        self.raw.merge(other.raw);
        self.covered.merge(other.covered);
        self.coverage.merge(other.coverage);
        self.maxima.0.extend(other.maxima.0);
        self.leaders.0.extend(other.leaders.0);
        self.subsets.merge(other.subsets);
        self.reaches.merge(other.reaches);
        for (own, other) in self.cells.iter_mut().zip(other.cells) {
            own.0.resize(own.0.len().max(other.0.len()), 0);
            own.0.iter_mut().zip(other.0).for_each(|(own, other)| *own = own.saturating_add(other));
        }
    }
}

impl Entries {
    pub fn of_draws(draws: std::ops::Range<usize>, values: Vec<f64>) -> Self {
        Self(draws.zip(values).map(|(draw, value)| Entry { draw: draw as u32, rank: 0, value }).collect())
    }
}

impl Serialize for Entries {
    fn serialize<S: serde::Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let places: Array<u32> = self.0.iter().flat_map(|entry| [entry.draw, entry.rank]).collect();
        (places, self.0.iter().map(|entry| entry.value).collect::<Array<f64>>()).serialize(serializer)
    }
}

impl<'de> Deserialize<'de> for Entries {
    fn deserialize<D: serde::Deserializer<'de>>(deserializer: D) -> Result<Self, D::Error> {
        let (places, values) = <(Array<u32>, Array<f64>)>::deserialize(deserializer)?;
        let entry = |(&[draw, rank], &value): (&[u32; 2], &f64)| Entry { draw, rank, value };
        Ok(Self(places.as_chunks().0.iter().zip(values.iter()).map(entry).collect()))
    }
}
