//! Finite elements of a triangle mesh: the matrices that the Matérn prior is made of.

use job::{Result, Watch, refuse};
use numeric::dot;

use numeric::sparse::{Factor, Pattern};

pub type Point = [f64; 3];

pub fn minus(a: Point, b: Point) -> Point {
    std::array::from_fn(|axis| a[axis] - b[axis])
}

/// The edge opposite each corner, and the area.
pub fn shape([a, b, c]: [Point; 3]) -> ([Point; 3], f64) {
    let edges = [minus(c, b), minus(a, c), minus(b, a)];
    let minor = |i: usize, j: usize| edges[0][i] * edges[1][j] - edges[0][j] * edges[1][i];
    (edges, numeric::norm(&[minor(1, 2), minor(2, 0), minor(0, 1)]) / 2.0)
}

/// A third of each triangle, for each of its corners.
pub fn vertex_areas(points: &[Point], triangles: &[[u32; 3]]) -> Result<Vec<f64>> {
    let mut areas = vec![0.0; points.len()];
    for (at, corners) in triangles.iter().enumerate() {
        if corners.iter().any(|&corner| corner as usize >= points.len()) {
            refuse!(InvalidData, ["mesh"], "Triangle {at} names a vertex beyond the mesh's {}.", points.len());
        }
        let (edges, area) = shape(corners.map(|corner| points[corner as usize]));
        if !area.is_finite() || area <= 1e-9 * dot(&edges[0], &edges[0]) {
            refuse!(InvalidData, ["mesh"], "Triangle {at} of the mesh has no area. Give the midthickness surface.");
        }
        corners.iter().for_each(|&corner| areas[corner as usize] += area / 3.0);
    }
    if let Some(at) = areas.iter().position(|&area| area == 0.0) {
        refuse!(InvalidData, ["mesh"], "Vertex {at} of the mesh belongs to no triangle. Give the whole surface.");
    }
    Ok(areas)
}

pub struct Elements {
    /// The diagonal of C.
    pub mass: Vec<f64>,
    /// Pairs of nodes at most two edges apart, the larger first, sorted.
    pub entries: Vec<[u32; 2]>,
    /// C, G and G C⁻¹ G at each entry.
    pub terms: Vec<[f64; 3]>,
    pub pattern: Pattern,
    /// The entries at most one edge apart, which are all that κ²C + G has.
    near: Vec<usize>,
    near_pattern: Pattern,
}

impl Elements {
    pub fn new(points: &[Point], triangles: &[[u32; 3]], mass: Vec<f64>) -> Self {
        let mut rows = Vec::from_iter((0..mass.len() as u32).map(|node| vec![(node, 0.0)]));
        for corners in triangles {
            let (edges, area) = shape(corners.map(|corner| points[corner as usize]));
            for (i, j) in (0..9).map(|pair| (pair / 3, pair % 3)) {
                let (row, value) = (&mut rows[corners[i] as usize], dot(&edges[i], &edges[j]) / (4.0 * area));
                match row.iter_mut().find(|(node, _)| *node == corners[j]) {
                    Some((_, sum)) => *sum += value,
                    None => row.push((corners[j], value)),
                }
            }
        }
        let (mut entries, mut terms, mut near) = (Vec::new(), Vec::new(), Vec::new());
        for (i, row) in (0u32..).zip(&rows) {
            let steps = |&(via, first): &(u32, f64)| {
                let scale = first / mass[via as usize];
                rows[via as usize].iter().map(move |&(j, second)| (j, scale * second))
            };
            let mut reached = Vec::from_iter(row.iter().flat_map(steps).filter(|&(j, _)| j <= i));
            reached.sort_by_key(|&(j, _)| j);
            for paths in reached.chunk_by(|a, b| a.0 == b.0) {
                let j = paths[0].0;
                let stiffness = row.iter().find(|(node, _)| *node == j).map(|&(_, value)| value);
                near.extend(stiffness.map(|_| entries.len()));
                entries.push([i, j]);
                let own = if i == j { mass[i as usize] } else { 0.0 };
                terms.push([own, stiffness.unwrap_or(0.0), paths.iter().map(|path| path.1).sum()]);
            }
        }
        let near_pattern = Pattern::new(mass.len(), &Vec::from_iter(near.iter().map(|&entry| entries[entry])));
        Self { pattern: Pattern::new(mass.len(), &entries), mass, entries, terms, near, near_pattern }
    }

    pub fn nodes(&self) -> usize {
        self.mass.len()
    }

    /// The entry of two corners of a triangle.
    pub fn entry(&self, i: u32, j: u32) -> usize {
        self.entries.partition_point(|&pair| pair < [i.max(j), i.min(j)])
    }

    /// How often an entry stands in the whole symmetric matrix.
    pub fn count(&self, entry: usize) -> f64 {
        if self.entries[entry][0] == self.entries[entry][1] { 1.0 } else { 2.0 }
    }

    /// The entries of κ²C + G, with their nodes.
    pub fn operator(&self, kappa_squared: f64) -> impl Iterator<Item = ([u32; 2], f64)> {
        self.near.iter().map(move |&at| (self.entries[at], kappa_squared * self.terms[at][0] + self.terms[at][1]))
    }

    /// The factor of κ²C + G, and the derivative of its log determinant in log κ².
    pub fn factor_operator(&self, kappa_squared: f64, watch: &Watch) -> Result<(Factor<'_>, f64)> {
        let values = Vec::from_iter(self.operator(kappa_squared).map(|(_, value)| value));
        let factor = factorise(&self.near_pattern, 1, &values, watch)?;
        let trace: f64 = self.near.iter().zip(factor.selected_inverse()).map(|(&at, s)| self.terms[at][0] * s).sum();
        Ok((factor, kappa_squared * trace))
    }
}

pub fn factorise<'a>(pattern: &'a Pattern, block: usize, values: &[f64], watch: &Watch) -> Result<Factor<'a>> {
    let factor = Factor::new(pattern, block, values, &|| watch.check().is_err());
    watch.check()?;
    match factor {
        Some(factor) => Ok(factor),
        None => refuse!(NoSolution, ["mesh"], "The model is singular. Check the mesh for very thin triangles."),
    }
}
