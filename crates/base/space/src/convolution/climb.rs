//! Finds a local maximum on a union of voxel boxes, by projected Newton steps.
//!
//! The caller evaluates the function, so that many climbs can share each reading of the data.

use std::array::from_fn;

use numeric::{dot, norm};

use super::Jet;
use crate::{Lattice, Point};

/// In voxels.
const LONGEST_STEP: f64 = 0.5;
const SHORTEST_STEP: f64 = 1e-3;
const MOST_TRIALS: usize = 40;

pub struct Climb {
    /// The highest point so far, and the function there.
    pub point: Point,
    pub height: f64,
    /// Where the function is wanted next, until the climb has ended.
    pub trial: Option<Point>,
    only: Option<[usize; 3]>,
    trials: usize,
}

impl Climb {
    /// With `only`, it stays in that voxel's box.
    pub fn new(start: Point, only: Option<[usize; 3]>) -> Self {
        Self { point: start, height: f64::NEG_INFINITY, trial: Some(start), only, trials: 0 }
    }

    pub fn has_converged(&self) -> bool {
        self.trials < MOST_TRIALS
    }

    /// Takes the function at `trial`.
    pub fn advance(&mut self, lattice: &Lattice, jet: Jet) {
        let Some(tried) = self.trial else { return };
        let next = if jet.value > self.height {
            (self.point, self.height) = (tried, jet.value);
            let boxes = lattice.voxels_at(tried).filter(|&voxel| self.only.is_none_or(|only| only == voxel));
            let gain = |next: &Point| dot(&jet.gradient, &from_fn::<_, 3, _>(|axis| next[axis] - tried[axis]));
            boxes
                .map(|voxel| step(lattice, voxel, tried, &jet))
                .max_by(|a, b| gain(a).total_cmp(&gain(b)))
                .unwrap_or(tried)
        } else {
            from_fn(|axis| self.point[axis] + (tried[axis] - self.point[axis]) / 3.0)
        };
        self.trials += 1;
        let length = norm(&from_fn::<_, 3, _>(|axis| next[axis] - self.point[axis]));
        self.trial = (length > SHORTEST_STEP && self.has_converged()).then_some(next);
    }
}

/// Newton's step along the axes that do not press against the box, cut where it meets a face.
fn step(lattice: &Lattice, voxel: [usize; 3], from: Point, jet: &Jet) -> Point {
    let face = |axis: usize, way: f64| voxel[axis] as f64 + 0.5f64.copysign(way);
    let is_blocked = |axis: usize, way: f64| (face(axis, way) - from[axis]).abs() <= 2.0 * SHORTEST_STEP;
    let mut is_free = from_fn(|axis| lattice.axes[axis].is_some() && !is_blocked(axis, jet.gradient[axis]));
    let mut way = newton(jet, is_free);
    while let Some(axis) = (0..3).find(|&axis| is_free[axis] && is_blocked(axis, way[axis])) {
        is_free[axis] = false;
        way = newton(jet, is_free);
    }
    let room =
        |axis: usize| if way[axis] == 0.0 { f64::INFINITY } else { (face(axis, way[axis]) - from[axis]) / way[axis] };
    let share = (0..3).map(room).fold((LONGEST_STEP / norm(&way)).min(1.0), f64::min);
    // A point that comes close to a face is put on it, so that it belongs to the next box too.
    from_fn(|axis| {
        let (own, ahead) = (from[axis] + share * way[axis], face(axis, way[axis]));
        if way[axis] != 0.0 && (ahead - own).abs() <= 2.0 * SHORTEST_STEP { ahead } else { own }
    })
}

/// Where the function is not concave, the Hessian is shifted until it is.
fn newton(jet: &Jet, is_free: [bool; 3]) -> Point {
    let least = 0.05 * (norm(jet.hessian.as_flattened()) + norm(&jet.gradient));
    let attempt = |shift: f64| {
        let entry = |i: usize, j: usize| match j {
            3 => f64::from(is_free[i]) * jet.gradient[i],
            _ if is_free[i] && is_free[j] => f64::from(i == j) * shift - jet.hessian[i][j],
            _ => f64::from(i == j),
        };
        let mut rows: [[f64; 4]; 3] = from_fn(|i| from_fn(|j| entry(i, j)));
        for pivot in 0..3 {
            let own = Some(rows[pivot]).filter(|row| row[pivot] > 0.0)?;
            for row in (0..3).filter(|&row| row != pivot) {
                rows[row] = from_fn(|j| rows[row][j] - rows[row][pivot] / own[pivot] * own[j]);
            }
        }
        Some(from_fn(|i| rows[i][3] / rows[i][i]))
    };
    [0.0, 1.0, 4.0, 24.0].into_iter().find_map(|times| attempt(times * least)).unwrap_or_default()
}
