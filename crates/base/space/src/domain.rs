//! Where the locations of a data set lie: in a volume, on a mesh, in a graph, or in several of these in turn.

use job::{Array, Result, refuse};
use serde::Deserialize;

use crate::{Grid, Mesh, Neighbours};

/// With no parts, the locations are unrelated variables.
#[derive(Clone, Default, Deserialize)]
pub struct Domain(Vec<Part>);

/// A run of consecutive locations. Nothing in it touches another part.
#[derive(Clone, Deserialize)]
struct Part {
    name: Option<String>,
    #[serde(flatten)]
    shape: Shape,
}

#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
enum Shape {
    Grid(Grid),
    Mesh(Mesh),
    /// `edges` holds pairs of nodes, of which there are `size`; `nodes` gives that of each location.
    Graph {
        edges: Array<u32>,
        nodes: Array<u32>,
        size: usize,
    },
}

/// All that is known of one location's position.
#[derive(Default)]
pub struct Place<'a> {
    pub structure: Option<&'a str>,
    pub world: Option<[f64; 3]>,
    pub voxel: Option<[usize; 3]>,
    /// In mm³.
    pub voxel_volume: Option<f64>,
    /// Its vertex, face or node.
    pub node: Option<usize>,
    pub is_on_mesh: bool,
}

impl Shape {
    fn nodes(&self) -> &[u32] {
        match self {
            Self::Grid(grid) => &grid.voxels,
            Self::Mesh(mesh) => &mesh.nodes,
            Self::Graph { nodes, .. } => nodes,
        }
    }

    fn check(&self) -> Result<()> {
        match self {
            Self::Grid(grid) => grid.check(),
            Self::Mesh(mesh) => mesh.check(),
            Self::Graph { edges, nodes, size } => {
                match edges.iter().chain(nodes.iter()).find(|&&node| node as usize >= *size) {
                    Some(node) => refuse!(SizeMismatch, ["adjacency"], "Node {node} lies beyond the graph's {size}."),
                    None => Ok(()),
                }
            }
        }
    }

    /// The pairs of its locations that touch.
    fn links(&self, connectivity: u32) -> Result<Vec<[u32; 2]>> {
        let (links, size) = match self {
            Self::Grid(grid) => {
                let (neighbours, mut links) = (Neighbours::on_grid(grid, connectivity)?, Vec::new());
                for location in 0..grid.voxels.len() {
                    neighbours.each_neighbour(location, |other| links.push([location as u32, other as u32]));
                }
                return Ok(links);
            }
            Self::Mesh(mesh) => (mesh.links(), mesh.node_count()),
            Self::Graph { edges, size, .. } => (edges.as_chunks().0.to_vec(), *size),
        };
        let mut location_of = vec![None; size];
        self.nodes().iter().zip(0..).for_each(|(&node, location)| location_of[node as usize] = Some(location));
        Ok(links.iter().filter_map(|&[a, b]| Some([location_of[a as usize]?, location_of[b as usize]?])).collect())
    }

    /// Beside a mesh a voxel counts with the area of one of its faces, so that all extents are in mm².
    fn areas(&self) -> Vec<f64> {
        match self {
            Self::Grid(grid) => vec![libm::cbrt(grid.voxel_volume()).powi(2); grid.voxels.len()],
            Self::Mesh(mesh) => mesh.location_areas(),
            Self::Graph { nodes, .. } => vec![1.0; nodes.len()],
        }
    }
}

impl Domain {
    pub fn check(&self, locations: usize) -> Result<()> {
        let listed: usize = self.0.iter().map(|part| part.shape.nodes().len()).sum();
        if !self.0.is_empty() && listed != locations {
            refuse!(InvalidData, ["data"], "The data have {locations} locations, but their geometry has {listed}.");
        }
        self.0.iter().try_for_each(|part| part.shape.check())
    }

    /// The grid, if the locations are the voxels of one volume.
    pub fn grid(&self) -> Option<&Grid> {
        match &self.0[..] {
            [Part { shape: Shape::Grid(grid), .. }] => Some(grid),
            _ => None,
        }
    }

    pub fn has_mesh(&self) -> bool {
        self.0.iter().any(|part| matches!(part.shape, Shape::Mesh(_)))
    }

    /// None for unrelated variables. `connectivity` is that of voxels. With a mesh, extents are areas.
    pub fn neighbours(&self, connectivity: u32) -> Result<Option<Neighbours>> {
        if let Some(grid) = self.grid() {
            return Neighbours::on_grid(grid, connectivity).map(Some);
        }
        let (mut links, mut first) = (Vec::new(), 0);
        for Part { shape, .. } in self.0.iter().filter(|part| !part.shape.nodes().is_empty()) {
            links.extend(shape.links(connectivity)?.iter().map(|link| link.map(|location| first + location)));
            first += shape.nodes().len() as u32;
        }
        let areas = self.has_mesh().then(|| self.0.iter().flat_map(|part| part.shape.areas()).collect());
        Ok((first > 0).then(|| Neighbours::linked(first as usize, links, areas)))
    }

    pub fn place(&self, mut location: usize) -> Place<'_> {
        for Part { name, shape } in &self.0 {
            let Some(&node) = shape.nodes().get(location) else {
                location -= shape.nodes().len();
                continue;
            };
            let place = Place { structure: name.as_deref(), node: Some(node as usize), ..Place::default() };
            return match shape {
                Shape::Grid(grid) => Place {
                    world: Some(grid.world(location)),
                    voxel: Some(grid.indices(location)),
                    voxel_volume: Some(grid.voxel_volume()),
                    node: None,
                    ..place
                },
                Shape::Mesh(mesh) => Place { world: Some(mesh.world(location)), is_on_mesh: true, ..place },
                Shape::Graph { .. } => place,
            };
        }
        Place::default()
    }
}
