//! A defensive mixture on the sphere, with exact weights.
//!
//! Half of the draws are uniform, so no weight exceeds 2. Each of the others picks a subspace and gives it a larger
//! share of the vector's squared length. That share's null law is a Beta. Its tail is cut into cells that each halve
//! it, a cell is picked evenly, and the rest of the draw is as under the null. So a tilt's density over the null's is
//! constant on each cell: one over the number of cells times the cell's null chance.

use std::ops::Range;

use job::{QuickStream, quick_stream};
use libm::{exp, log, log1p};
use numeric::distribution::ln_upper_f;
use numeric::roots::root_between;
use numeric::{Matrix, dot, norm};
use rand::RngExt;
use rand_distr::{ChiSquared, StandardNormal};

use super::Sphere;
use crate::{Products, TraitTiles};

/// They reach 1e-13.
const CELLS: usize = 42;

/// Where the statistics get large.
#[derive(Default)]
pub struct Tilts {
    /// Single directions, as rows of coordinates of any length. They reach sparse departures.
    pub directions: Matrix,
    /// Subspaces, as ranges of the coordinates. They reach dense departures.
    pub subspaces: Vec<Range<usize>>,
}

impl Tilts {
    /// The first 1, 2, 3, 4, 6, 9, … and all coordinates: for statistics that weigh earlier coordinates more.
    pub fn leading(coordinates: usize) -> Self {
        let ends = std::iter::successors(Some(1), |&end: &usize| Some(end + (end / 2).max(1)));
        let ends = ends.take_while(|&end| end < coordinates).chain([coordinates]);
        Self { subspaces: ends.map(|end| 0..end).collect(), ..Self::default() }
    }
}

/// The cells of one subspace's share s.
struct Ladder {
    /// Of the Beta law.
    shapes: [f64; 2],
    /// The cells' edges, as ln(s / (1 − s)) and as s.
    logits: Vec<f64>,
    edges: Vec<f64>,
    /// The tilt's density over the null's, in each cell.
    ratios: Vec<f64>,
}

impl Ladder {
    /// The first cell starts where the tail is `first`.
    fn new(size: usize, dimensions: usize, first: f64) -> Self {
        let (inside, outside) = (size as f64, (dimensions - size) as f64);
        let ln_tail = |logit: f64| ln_upper_f(exp(logit) * outside / inside, inside, outside);
        let (mut logits, mut low) = (Vec::new(), log(inside / outside) - 3.0);
        for cell in 0..=CELLS {
            let excess = |logit: f64| ln_tail(logit) - log(first) + cell as f64 * std::f64::consts::LN_2;
            let mut high = low + 0.5;
            while excess(high) > 0.0 {
                (low, high) = (high, high + 0.5);
            }
            low = root_between(excess, [(low, excess(low)), (high, excess(high))], 1e-9);
            logits.push(low);
        }
        let ratio = |cell: &[f64]| 1.0 / (CELLS as f64 * (exp(ln_tail(cell[0])) - exp(ln_tail(cell[1]))));
        Self {
            shapes: [inside / 2.0, outside / 2.0],
            edges: logits.iter().map(|&logit| 1.0 / (1.0 + exp(-logit))).collect(),
            ratios: logits.windows(2).map(ratio).collect(),
            logits,
        }
    }

    /// The shares inside and outside the subspace. By rejection, since the logit's density is nearly flat in a cell.
    fn draw(&self, stream: &mut QuickStream) -> [f64; 2] {
        let (cell, [a, b]) = (stream.random_range(0..CELLS as u32) as usize, self.shapes);
        let (low, high) = (self.logits[cell], self.logits[cell + 1]);
        let ln_density = |logit: f64| a * logit - (a + b) * log1p(exp(logit));
        let top = ln_density(log(a / b).clamp(low, high));
        loop {
            let logit = low + (high - low) * stream.random::<f64>();
            if stream.random::<f64>() <= exp(ln_density(logit) - top) {
                return [1.0 / (1.0 + exp(-logit)), 1.0 / (1.0 + exp(logit))];
            }
        }
    }

    #[inline]
    fn ratio(&self, share: f64) -> f64 {
        if share < self.edges[0] {
            return 0.0;
        }
        // A share near 1 can round up to an edge, so the last cell takes in all that lies beyond it.
        self.ratios[self.edges.partition_point(|&edge| edge <= share).clamp(1, CELLS) - 1]
    }
}

pub struct Mixture {
    pub sphere: Sphere,
    pub seed: u32,
    /// Unit rows, also as tiles, and their one ladder.
    directions: Matrix,
    tiles: TraitTiles,
    along: Ladder,
    subspaces: Vec<(Range<usize>, Ladder)>,
    /// The share of the tilted draws that go along a direction.
    directed: f64,
    unseen: Option<ChiSquared<f64>>,
}

impl Mixture {
    pub fn new(sphere: Sphere, tilts: &Tilts, seed: u32) -> Self {
        let Sphere { dimensions, coordinates } = sphere;
        let lengths = tilts.directions.each_row().map(|row| (row, norm(row))).filter(|&(_, length)| length > 0.0);
        let units = lengths.map(|(row, length)| Vec::from_iter(row.iter().map(|value| value / length)));
        let directions = Matrix::from_rows(coordinates, units);
        let proper = tilts.subspaces.iter().filter(|axes| (1..dimensions).contains(&axes.len()));
        let subspaces = Vec::from_iter(proper.map(|axes| (axes.clone(), Ladder::new(axes.len(), dimensions, 0.25))));
        let directed = match (directions.rows(), subspaces.len()) {
            (0, _) => 0.0,
            (_, 0) => 1.0,
            _ => 0.5,
        };
        Self {
            sphere,
            seed,
            tiles: TraitTiles::new(&directions, |value| value),
            along: Ladder::new(1, dimensions, 0.25 / directions.rows().max(1) as f64),
            directions,
            subspaces,
            directed,
            unseen: ChiSquared::new((dimensions - coordinates) as f64).ok(),
        }
    }

    fn is_plain(&self) -> bool {
        self.directions.rows() + self.subspaces.len() == 0
    }

    /// A row of coordinates for each of these draws. Those with an odd index are tilted.
    pub fn points(&self, draws: impl ExactSizeIterator<Item = usize>) -> Matrix {
        let mut points = Matrix::zeros(draws.len(), self.sphere.coordinates);
        for (row, draw) in draws.enumerate() {
            let (point, mut stream) = (points.row_mut(row), quick_stream(self.seed, draw as u32));
            point.iter_mut().for_each(|value| *value = stream.sample(StandardNormal));
            let squares = dot(point, point) + self.unseen.map_or(0.0, |law| stream.sample(law));
            if draw % 2 == 0 || self.is_plain() {
                scale(point, 1.0 / squares.sqrt());
            } else {
                self.tilt(point, squares, &mut stream);
            }
        }
        points
    }

    /// `point` holds the seen part of a normal vector whose squared length is `squares`.
    fn tilt(&self, point: &mut [f64], squares: f64, stream: &mut QuickStream) {
        let pick = |count: usize, stream: &mut QuickStream| stream.random_range(0..count as u32) as usize;
        let shrink = |outside: f64, part: f64| (outside / (squares - part).max(f64::EPSILON * squares)).sqrt();
        if stream.random::<f64>() < self.directed {
            let direction = self.directions.row(pick(self.directions.rows(), stream));
            let ([inside, outside], along) = (self.along.draw(stream), dot(direction, point));
            let rest = shrink(outside, along * along);
            let step = inside.sqrt().copysign(along) - rest * along;
            point.iter_mut().zip(direction).for_each(|(value, unit)| *value = rest * *value + step * unit);
        } else {
            let (axes, ladder) = &self.subspaces[pick(self.subspaces.len(), stream)];
            let ([inside, outside], part) = (ladder.draw(stream), norm(&point[axes.clone()]).powi(2));
            scale(&mut point[..axes.start], shrink(outside, part));
            scale(&mut point[axes.clone()], (inside / part).sqrt());
            scale(&mut point[axes.end..], shrink(outside, part));
        }
    }

    /// The null density over the mixture's, at each point.
    pub fn weights(&self, points: &Matrix) -> Vec<f64> {
        if self.is_plain() {
            return vec![1.0; points.rows()];
        }
        let (mut products, mut running) = (Products::default(), vec![0.0; points.columns() + 1]);
        products.multiply(points, &self.tiles);
        let per_direction = self.directed / self.directions.rows().max(1) as f64;
        let per_subspace = (1.0 - self.directed) / self.subspaces.len().max(1) as f64;
        let weight = |(row, point): (usize, &[f64])| {
            point.iter().enumerate().for_each(|(k, value)| running[k + 1] = running[k] + value * value);
            let along = products.row(row).iter().map(|&product| self.along.ratio(f64::from(product).powi(2)));
            let within = self.subspaces.iter().map(|(axes, own)| own.ratio(running[axes.end] - running[axes.start]));
            2.0 / (1.0 + per_direction * along.sum::<f64>() + per_subspace * within.sum::<f64>())
        };
        points.each_row().enumerate().map(weight).collect()
    }
}

pub fn scale(values: &mut [f64], factor: f64) {
    values.iter_mut().for_each(|value| *value *= factor);
}
