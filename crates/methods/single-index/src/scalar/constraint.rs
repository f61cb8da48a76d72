//! Fits the indices of all responses under Cβ = c₀, with each on its unit sphere.

use numeric::basis::{complement, spanning};
use numeric::decompose::singular;
use numeric::{Matrix, dot, norm};

use super::covariates::Covariates;
use super::iterate::{Solution, Stopping, fixed_point, unit};
use super::profile::{Equations, Problem};

/// Newton's method only halves the distance to a point at which the constraint just touches the sphere.
const NEWTON_STEPS: usize = 100;

/// Its methods take the responses' directions one after another.
pub struct Constraint {
    /// C, with rows of length 1.
    rows: Matrix,
    values: Vec<f64>,
}

impl Constraint {
    pub fn new(contrast: &Matrix, values: &[f64]) -> Self {
        let rows = Matrix::from_rows(contrast.columns(), contrast.each_row().map(|row| unit(row.to_vec())));
        Self { rows, values: values.iter().zip(contrast.each_row()).map(|(value, row)| value / norm(row)).collect() }
    }

    /// Whether turning one response's index round can break the constraint.
    pub fn depends_on_signs(&self, size: usize) -> bool {
        let spans_responses = |row: &[f64]| row.chunks(size).filter(|own| norm(own) > 0.0).count() > 1;
        self.values.iter().any(|&value| value != 0.0) || self.rows.each_row().any(spans_responses)
    }

    /// Directions near the given ones that meet the constraint. None if there are none.
    pub fn retract(&self, covariates: &Covariates, directions: &[f64]) -> Option<Vec<f64>> {
        let size = covariates.size();
        let mut index: Vec<f64> = directions.chunks(size).flat_map(|own| covariates.index_of(own)).collect();
        for _ in 0..NEWTON_STEPS {
            let misses: Vec<f64> =
                self.rows.each_row().zip(&self.values).map(|(row, value)| dot(row, &index) - value).collect();
            if norm(&misses) < 1e-14 {
                return Some(index.chunks(size).flat_map(|own| covariates.direction_of(own).0).collect());
            }
            let along = self.rows.each_row().map(|row| tangent(row, &index, size));
            let parts = singular(&Matrix::from_rows(index.len(), along), 1e-10)?;
            for (k, value) in parts.values.iter().enumerate() {
                let length = dot(parts.left.row(k), &misses) / value;
                index.iter_mut().zip(parts.right.row(k)).for_each(|(own, part)| *own -= length * part);
            }
            index = index.chunks(size).flat_map(|own| unit(own.to_vec())).collect();
        }
        None
    }

    /// `start` must meet the constraint. A response counts in inverse proportion to its entry of `variances`.
    pub fn solve(&self, problems: &[Problem], variances: &[f64], start: Vec<f64>, stopping: Stopping) -> Solution {
        let covariates = problems[0].covariates;
        let advance = |directions: &[f64]| {
            let step = self.step(problems, variances, directions);
            let moved: Vec<f64> = directions.iter().zip(step).map(|(own, step)| own + step).collect();
            self.retract(covariates, &moved).unwrap_or_else(|| vec![f64::NAN; moved.len()])
        };
        fixed_point(start, &advance, &|point| self.retract(covariates, &point), stopping)
    }

    /// The index step within the changes that keep both the constraint and the lengths, to first order.
    fn step(&self, problems: &[Problem], variances: &[f64], directions: &[f64]) -> Vec<f64> {
        let (covariates, total) = (problems[0].covariates, directions.len());
        let size = covariates.size();
        let index: Vec<f64> = directions.chunks(size).flat_map(|own| covariates.index_of(own)).collect();
        let radial = Matrix::from_fn(problems.len(), total, |j, k| if k / size == j { index[k] } else { 0.0 });
        let free = complement(&spanning(&radial.stacked(&self.rows)));
        let whitened = |change: &[f64]| {
            let each = change.chunks(size).zip(index.chunks(size)).flat_map(|(change, own)| {
                let deviation = covariates.direction_of(own).1;
                covariates.root.each_row().map(move |row| dot(row, change) / deviation)
            });
            tangent(&each.collect::<Vec<f64>>(), directions, size)
        };
        let free = spanning(&Matrix::from_rows(total, free.each_row().map(whitened)));

        let all: Vec<Equations> = problems
            .iter()
            .zip(directions.chunks(size))
            .map(|(own, at)| own.profile(at).equations(covariates, at))
            .collect();
        let curvature = Matrix::from_fn(total, total, |k, l| {
            if k / size == l / size { all[k / size].curvature[(k % size, l % size)] / variances[k / size] } else { 0.0 }
        });
        let pull: Vec<f64> = (0..total).map(|k| all[k / size].pull[k % size] / variances[k / size]).collect();
        let reduced = Equations {
            curvature: free.times(&curvature).times(&free.transposed()),
            pull: free.each_row().map(|row| dot(row, &pull)).collect(),
        };
        Matrix::from_rows(free.rows(), [reduced.step()]).times(&free).values().to_vec()
    }
}

/// `vector` without its part along each of the unit vectors in `points`.
fn tangent(vector: &[f64], points: &[f64], size: usize) -> Vec<f64> {
    let each = vector.chunks(size).zip(points.chunks(size)).flat_map(|(own, point)| {
        let along = dot(own, point);
        own.iter().zip(point).map(move |(own, point)| own - along * point)
    });
    each.collect()
}
