//! The analysed vertices or faces of a triangle mesh.

use job::{Array, Result, refuse};
use numeric::norm;
use serde::Deserialize;

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Mesh {
    /// x, y and z of each vertex, in mm.
    pub vertices: Array<f32>,
    /// Three vertex indices per triangle.
    pub faces: Array<u32>,
    /// The vertex, or face, of each location.
    pub nodes: Array<u32>,
    #[serde(default)]
    pub on_faces: bool,
    /// One per vertex, or face, in place of the mesh's own.
    pub areas: Option<Array<f64>>,
}

impl Mesh {
    pub(crate) fn check(&self) -> Result<()> {
        let vertices = self.vertices.len() / 3;
        if let Some(at) = self.faces.iter().position(|&vertex| vertex as usize >= vertices) {
            let (face, vertex) = (at / 3, self.faces[at]);
            refuse!(InvalidData, ["mesh"], "Triangle {face} names vertex {vertex}, but the mesh has {vertices}.");
        }
        if let Some(at) = self.vertices.iter().position(|coordinate| !coordinate.is_finite()) {
            refuse!(InvalidData, ["mesh"], "Vertex {} of the mesh has no finite position.", at / 3);
        }
        if self.nodes.iter().any(|&node| node as usize >= self.node_count()) {
            refuse!(SizeMismatch, ["mesh", "data"], "The data have more values than the mesh's {}.", self.node_count());
        }
        let is_valid = |areas: &Array<f64>| {
            areas.len() == self.node_count()
                && self.nodes.iter().all(|&node| (0.0..f64::INFINITY).contains(&areas[node as usize]))
        };
        if !self.areas.as_ref().is_none_or(is_valid) {
            refuse!(InvalidData, ["areas"], "`areas` must hold {} finite numbers, none negative.", self.node_count());
        }
        Ok(())
    }

    pub(crate) fn node_count(&self) -> usize {
        if self.on_faces { self.triangles().len() } else { self.vertices.len() / 3 }
    }

    fn triangles(&self) -> &[[u32; 3]] {
        self.faces.as_chunks().0
    }

    fn vertex(&self, index: u32) -> [f64; 3] {
        self.vertices.as_chunks::<3>().0[index as usize].map(f64::from)
    }

    /// A vertex, or the centre of a face.
    pub(crate) fn world(&self, location: usize) -> [f64; 3] {
        let node = self.nodes[location];
        if !self.on_faces {
            return self.vertex(node);
        }
        let [a, b, c] = self.triangles()[node as usize].map(|corner| self.vertex(corner));
        std::array::from_fn(|axis| (a[axis] + b[axis] + c[axis]) / 3.0)
    }

    /// Of each location, in mm². A vertex has a third of each of its triangles.
    pub(crate) fn location_areas(&self) -> Vec<f64> {
        let all = self.areas.as_ref().map_or_else(|| self.own_areas(), |areas| areas.to_vec());
        self.nodes.iter().map(|&node| all[node as usize]).collect()
    }

    fn own_areas(&self) -> Vec<f64> {
        let mut areas = vec![0.0; self.node_count()];
        for (face, corners) in self.triangles().iter().enumerate() {
            let [a, b, c] = corners.map(|corner| self.vertex(corner));
            let minor = |i: usize, j: usize| (b[i] - a[i]) * (c[j] - a[j]) - (b[j] - a[j]) * (c[i] - a[i]);
            let area = norm(&[minor(1, 2), minor(2, 0), minor(0, 1)]) / 2.0;
            if self.on_faces {
                areas[face] = area;
            } else {
                corners.iter().for_each(|&corner| areas[corner as usize] += area / 3.0);
            }
        }
        areas
    }

    /// Pairs of vertices that an edge joins, or of faces that share one. A pair may come twice.
    pub(crate) fn links(&self) -> Vec<[u32; 2]> {
        let edges = self.triangles().iter().flat_map(|&[a, b, c]| [[a, b], [b, c], [c, a]]);
        if !self.on_faces {
            return edges.collect();
        }
        let mut sides: Vec<_> = edges.zip(0u32..).map(|([a, b], side)| ([a.min(b), a.max(b)], side / 3)).collect();
        sides.sort_unstable();
        sides.windows(2).filter(|pair| pair[0].0 == pair[1].0).map(|pair| [pair[0].1, pair[1].1]).collect()
    }
}
