//! One hemisphere: the mesh that carries the fields, and how the data's locations lie on it.

use std::ops::Range;

use job::Result;

use crate::coarsen::{Weights, coarsen};
use crate::elements::{Elements, vertex_areas};
use crate::statistics::{RunStatistics, SheetGeometry};

pub struct Sheet {
    pub elements: Elements,
    /// Its place among all locations.
    pub locations: Range<usize>,
    /// The rows of Ψ.
    pub weights: Vec<Weights>,
    /// Of each location, in mm².
    pub areas: Vec<f64>,
}

/// What one run says of the fields, at unit noise variance.
pub struct Evidence {
    /// Ψ'X'XΨ: the entries that are not zero, and their blocks.
    pub entries: Vec<usize>,
    pub cross: Vec<f64>,
    /// Ψ'X'y.
    pub projection: Vec<f64>,
    pub total: f64,
    pub observations: f64,
}

impl Sheet {
    pub fn new(geometry: &SheetGeometry, resample: Option<usize>) -> Result<Self> {
        let points = Vec::from_iter(geometry.vertices.as_chunks::<3>().0.iter().map(|point| point.map(f64::from)));
        let triangles = geometry.faces.as_chunks().0;
        let areas = vertex_areas(&points, triangles)?;
        let (elements, weights) = match resample.filter(|&count| count < points.len()) {
            Some(count) => coarsen(&points, triangles, &areas, count),
            None => (
                Elements::new(&points, triangles, areas.clone()),
                (0..points.len() as u32).map(|node| vec![(node, 1.0)]).collect(),
            ),
        };
        let nodes = geometry.nodes.iter().map(|&node| node as usize);
        Ok(Self {
            elements,
            locations: geometry.first..geometry.first + geometry.nodes.len(),
            weights: nodes.clone().map(|node| weights[node].clone()).collect(),
            areas: nodes.map(|node| areas[node]).collect(),
        })
    }

    /// The entries of ψψ' for one of its locations.
    pub fn pairs(&self, location: usize) -> impl Iterator<Item = (usize, f64)> {
        let row = &self.weights[location];
        (0..row.len()).flat_map(move |i| {
            row[..=i].iter().map(move |&(node, weight)| (self.elements.entry(row[i].0, node), row[i].1 * weight))
        })
    }

    pub fn evidence(&self, run: &RunStatistics) -> Evidence {
        let (tasks, own) = (run.present.len(), 0..self.locations.len());
        let mut entries = Vec::from_iter(own.flat_map(|location| self.pairs(location).map(|pair| pair.0)));
        entries.sort_unstable();
        entries.dedup();
        let mut cross = vec![0.0; entries.len() * tasks * tasks];
        let mut projection = vec![0.0; self.elements.nodes() * tasks];
        for (at, location) in self.locations.clone().enumerate() {
            for (entry, weight) in self.pairs(at) {
                let slot = entries.partition_point(|&other| other < entry);
                add(&mut cross[slot * tasks * tasks..], weight, run.cross_at(location));
            }
            for &(node, weight) in &self.weights[at] {
                add(&mut projection[node as usize * tasks..], weight, run.projection_at(location));
            }
        }
        let totals = &run.total[self.locations.clone()];
        let usable = totals.iter().filter(|&&total| total > 0.0).count();
        Evidence { entries, cross, projection, total: totals.iter().sum(), observations: run.df * usable as f64 }
    }
}

#[inline]
pub fn add(into: &mut [f64], scale: f64, from: &[f64]) {
    into.iter_mut().zip(from).for_each(|(sum, value)| *sum += scale * value);
}
