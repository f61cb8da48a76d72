//! Rows of observed states, with equal rows merged.

use std::collections::BTreeMap;

use job::Array;
use serde::Deserialize;

use crate::graph::{FREE, Graph};

#[derive(Deserialize)]
pub struct GivenCases {
    /// A state or `FREE` for each variable of each case.
    pub states: Array<i32>,
    weights: Array<f64>,
}

impl GivenCases {
    pub fn width(&self) -> usize {
        self.states.len() / self.weights.len()
    }
}

#[derive(Default)]
pub struct Cases {
    pub states: Vec<i32>,
    pub weights: Vec<f64>,
    width: usize,
}

impl Cases {
    /// Sorted, so that neighbours share much of their evidence.
    pub fn distinct(given: &GivenCases, width: usize) -> Self {
        let mut merged = BTreeMap::new();
        for (case, weight) in given.states.chunks(width).zip(given.weights.iter()).filter(|own| *own.1 > 0.0) {
            *merged.entry(case).or_insert(0.0) += weight;
        }
        Self {
            states: merged.keys().copied().flatten().copied().collect(),
            weights: merged.into_values().collect(),
            width,
        }
    }

    pub fn each(&self) -> impl Iterator<Item = (&[i32], f64)> {
        self.states.chunks(self.width).zip(self.weights.iter().copied())
    }

    pub fn one(case: Vec<i32>, weight: f64) -> Self {
        Self { width: case.len(), states: case, weights: vec![weight] }
    }

    /// Adds each case to the tables whose variables it has all of.
    pub fn count(&self, graph: &Graph, counts: &mut [f64]) {
        for (case, weight) in self.each() {
            for (i, factor) in
                graph.factors.iter().enumerate().filter(|own| graph.scope(own.0).iter().all(|&own| case[own] != FREE))
            {
                counts[factor.values.start + graph.index(graph.scope(i), case)] += weight;
            }
        }
    }

    /// Counts the cases with no missing value, and gives the others.
    pub fn count_complete(&self, graph: &Graph, counts: &mut [f64]) -> Self {
        self.those(|case| !case.contains(&FREE)).count(graph, counts);
        self.those(|case| case.contains(&FREE))
    }

    fn those(&self, is_kept: impl Fn(&[i32]) -> bool) -> Self {
        let (states, weights): (Vec<_>, _) = self.each().filter(|own| is_kept(own.0)).unzip();
        Self { states: states.concat(), weights, width: self.width }
    }
}
