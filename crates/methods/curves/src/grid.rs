//! The nodes at which curves are sampled.

use job::{Result, refuse};
use numeric::dot;

/// A smoother is a dense matrix with a row and a column for each node.
const MOST_NODES: usize = 5000;

#[derive(Clone)]
pub struct Grid {
    /// As the user gave them, ascending.
    pub positions: Vec<f64>,
    /// The positions, rescaled to run from 0 to 1.
    pub unit: Vec<f64>,
    /// Quadrature weights, which sum to 1. Each node stands for the stretch halfway to its neighbours, and an end for
    /// as much outwards as inwards, so that on an even grid all are equal.
    pub weights: Vec<f64>,
    /// From the first position to the last, or 1 for a single node.
    pub length: f64,
}

impl Grid {
    pub fn new(positions: &[f64]) -> Result<Self> {
        let nodes = positions.len();
        if nodes > MOST_NODES {
            refuse!(
                LimitExceeded,
                ["data"],
                "The curves have {nodes} nodes, and the limit is {MOST_NODES}. Thin them."
            );
        }
        if nodes == 0 || !(positions[nodes - 1] - positions[0]).is_finite() || !positions.is_sorted_by(|a, b| a < b) {
            refuse!(InvalidData, ["data"], "The curves' positions must be finite and ascending, with none repeated.");
        }
        let length = if nodes > 1 { positions[nodes - 1] - positions[0] } else { 1.0 };
        let unit: Vec<f64> = positions.iter().map(|at| (at - positions[0]) / length).collect();
        let stretch = |m: usize| {
            let (before, after) = (m.saturating_sub(1), (m + 1).min(nodes - 1));
            if nodes > 1 { (unit[after] - unit[before]) / (after - before) as f64 } else { 1.0 }
        };
        let total: f64 = (0..nodes).map(stretch).sum();
        let weights = (0..nodes).map(|m| stretch(m) / total).collect();
        Ok(Self { positions: positions.to_vec(), unit, weights, length })
    }

    pub fn nodes(&self) -> usize {
        self.unit.len()
    }

    /// The integral over the rescaled range, which is the mean along the curve.
    pub fn integral(&self, values: &[f64]) -> f64 {
        dot(&self.weights, values)
    }
}
