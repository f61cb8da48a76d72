//! Where a study's locations lie.

use job::{Array, Result, refuse};
use serde::Deserialize;
use space::{Domain, Neighbours};

#[derive(Clone, Deserialize)]
pub struct Geometry {
    pub parts: Domain,
    /// In place of parts, for the nodes of a curve.
    pub positions: Option<Array<f64>>,
    /// Which curve each lies on, if there are several.
    curves: Option<Array<u32>>,
}

impl Geometry {
    pub fn check(&self, locations: usize) -> Result<()> {
        let fits = |all: &Array<f64>| all.len() == locations && all.iter().all(|own| own.is_finite());
        if !self.positions.as_ref().is_none_or(fits) || self.curves.as_ref().is_some_and(|all| all.len() != locations) {
            refuse!(InvalidData, ["data"], "Every node of the curves needs a finite position.");
        }
        self.parts.check(locations)
    }

    /// None for unrelated variables.
    pub fn neighbours(&self, connectivity: u32) -> Result<Option<Neighbours>> {
        let Some(positions) = &self.positions else { return self.parts.neighbours(connectivity) };
        let mut order = Vec::from_iter(0..positions.len() as u32);
        let curve = |node: u32| self.curves.as_ref().map_or(0, |all| all[node as usize]);
        order.sort_by(|&a, &b| curve(a).cmp(&curve(b)).then(positions[a as usize].total_cmp(&positions[b as usize])));
        let links = order.windows(2).map(|pair| [pair[0], pair[1]]).filter(|&[a, b]| curve(a) == curve(b));
        Ok(Some(Neighbours::linked(order.len(), links.collect(), None)))
    }

    /// In mm, or along a curve in its own units. None for a node of a graph.
    pub fn point(&self, location: usize) -> Option<[f64; 3]> {
        self.positions.as_ref().map_or_else(|| self.parts.place(location).world, |all| Some([all[location], 0.0, 0.0]))
    }
}
