//! One set of curves.

use job::{Result, refuse};
use numeric::Matrix;

use crate::Grid;

#[derive(Clone)]
pub struct Curves {
    /// The tract's or the measure's.
    pub name: String,
    pub grid: Grid,
    /// A row per subject and a column per node. NaN where a node is missing.
    pub values: Matrix,
}

impl Curves {
    /// Refuses infinite values, fewer than two subjects, and curves that are the same for all.
    pub fn new(name: &str, grid: Grid, values: Matrix) -> Result<Self> {
        if values.rows() < 2 {
            refuse!(InvalidData, ["data"], "At least two subjects are needed, and \"{name}\" has {}.", values.rows());
        }
        if values.values().iter().any(|value| value.abs() > 1e60) {
            refuse!(
                InvalidData,
                ["data"],
                "\"{name}\" has values that are infinite or too large. Write NA if missing."
            );
        }
        let varies = |m: usize| {
            let mut seen = values.each_row().map(|row| row[m]).filter(|value| !value.is_nan());
            seen.next().is_some_and(|first| seen.any(|value| value != first))
        };
        if !(0..grid.nodes()).any(varies) {
            refuse!(InvalidData, ["data"], "At no node of \"{name}\" do two subjects differ. Leave it out.");
        }
        Ok(Self { name: name.to_owned(), grid, values })
    }

    pub fn subjects(&self) -> usize {
        self.values.rows()
    }

    pub fn nodes(&self) -> usize {
        self.grid.nodes()
    }

    /// The number of missing values.
    pub fn missing(&self) -> usize {
        self.values.values().iter().filter(|value| value.is_nan()).count()
    }

    /// With only these nodes, ascending.
    pub fn with_nodes(&self, nodes: &[usize]) -> Result<Self> {
        let positions: Vec<f64> = nodes.iter().map(|&m| self.grid.positions[m]).collect();
        Self::new(&self.name, Grid::new(&positions)?, self.values.with_columns(nodes))
    }
}
