//! The readings: sequences one after the other, and which channels each step lacks.

use std::collections::BTreeMap;

use job::{Array, Result, refuse};
use serde::Deserialize;

/// Squares of larger numbers overflow.
const LARGEST: f64 = 1e150;

/// A row per step.
#[derive(Clone, Deserialize)]
pub struct Rows {
    pub columns: usize,
    pub values: Array<f64>,
}

impl Rows {
    pub fn steps(&self) -> usize {
        self.values.len() / self.columns.max(1)
    }

    pub fn row(&self, step: usize) -> &[f64] {
        &self.values[step * self.columns..][..self.columns]
    }

    /// The first value that `is_odd`, and where it is.
    pub fn find(&self, is_odd: impl Fn(f64) -> bool) -> Option<String> {
        let at = self.values.iter().position(|value| is_odd(*value))?;
        let shown =
            if self.values[at].abs() > 1e15 { format!("{:e}", self.values[at]) } else { self.values[at].to_string() };
        Some(format!("{shown} in row {}, column {}", at / self.columns + 1, at % self.columns + 1))
    }
}

/// Sequences of one length that lack the same readings, and so have the same covariances.
pub struct Group {
    pub starts: Vec<usize>,
    pub length: usize,
}

pub struct Series {
    pub data: Rows,
    pub features: Option<Rows>,
    pub lengths: Vec<usize>,
    /// For each step, a number for its set of missing channels. 0 is the empty set.
    pub patterns: Vec<u32>,
}

impl Series {
    pub fn new(data: Rows, features: Option<Rows>, lengths: Option<Vec<usize>>) -> Result<Self> {
        let steps = data.steps();
        if steps == 0 {
            refuse!(InvalidData, ["data"], "`data` has no readings. It needs a row per step and a column per channel.");
        }
        if let Some(found) = data.find(|value| value.abs() > LARGEST) {
            refuse!(
                InvalidData,
                ["data"],
                "`data` has {found}. Readings must be finite; mark a missing one as NaN or NA."
            );
        }
        let lengths = lengths.unwrap_or_else(|| vec![steps]);
        if lengths.contains(&0) || lengths.iter().map(|own| *own as f64).sum::<f64>() != steps as f64 {
            refuse!(SizeMismatch, ["data"], "`lengths` must be above 0 and add up to the {steps} rows of `data`.");
        }
        if let Some(features) = &features {
            if features.steps() != steps || data.columns != 1 {
                refuse!(
                    SizeMismatch,
                    ["data", "features"],
                    "With `features`, `data` needs one column and as many rows: it is {steps} × {}, and they have {} \
                     rows. Pick the column with `columns`.",
                    data.columns,
                    features.steps()
                );
            }
            if let Some(found) = features.find(|value| value.is_nan() || value.abs() > LARGEST) {
                refuse!(InvalidData, ["features"], "`features` has {found}. Every step needs all its features.");
            }
        }
        Ok(Self { patterns: patterns(&data), data, features, lengths })
    }

    pub fn steps(&self) -> usize {
        self.patterns.len()
    }

    /// Each on its own.
    pub fn sequences(&self) -> Vec<Group> {
        let mut end = 0;
        let group = |&length: &usize| {
            end += length;
            Group { starts: vec![end - length], length }
        };
        self.lengths.iter().map(group).collect()
    }

    pub fn groups(&self) -> Vec<Group> {
        let mut alike = BTreeMap::<&[u32], Vec<usize>>::new();
        for Group { starts, length } in self.sequences() {
            alike.entry(&self.patterns[starts[0]..][..length]).or_default().push(starts[0]);
        }
        alike.into_iter().map(|(patterns, starts)| Group { starts, length: patterns.len() }).collect()
    }
}

fn patterns(data: &Rows) -> Vec<u32> {
    let (mut known, mut missing) = (BTreeMap::from([(Vec::new(), 0)]), Vec::new());
    let number = |row: &[f64]| {
        if !row.iter().any(|value| value.is_nan()) {
            return 0;
        }
        missing.clear();
        missing.extend((0..row.len() as u32).filter(|&channel| row[channel as usize].is_nan()));
        known.get(&missing).copied().unwrap_or_else(|| {
            let next = known.len() as u32;
            known.insert(missing.clone(), next);
            next
        })
    };
    data.values.chunks(data.columns).map(number).collect()
}
