//! From a start to the maximum above it, to 1e-8 voxel.

use std::array::from_fn;

use job::Result;
use numeric::norm;
use schemars::JsonSchema;
use serde::Serialize;
use space::convolution::{Climb, Jet};
use space::{Lattice, Point};

use crate::fields::gaussian::Cut;
use crate::square::{Square, apply, inverted, padded};

/// In voxels.
const SHORTEST_STEP: f64 = 1e-8;
/// Where a kernel's cut or rounding stalls the steps, this is near enough.
const STALLED_STEP: f64 = 1e-5;
const NEAR_BOUNDARY: f64 = 3e-3;
const NEWTON_STEPS: usize = 10;
/// A `Climb` goes up to twenty voxels, and is then started afresh.
const MOST_LEGS: usize = 200;

/// Why a peak has no region: it is on the edge of the domain, it is not curved in every direction, or the subjects'
/// slopes do not vary in every direction.
#[derive(Clone, Copy, PartialEq, Eq, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "NoRegionReason")]
pub enum Reason {
    Edge,
    Flat,
    NoVariation,
}

#[derive(Clone, Copy)]
pub struct Summit {
    pub point: Point,
    /// −1 for a minimum.
    pub sign: f64,
    /// The field times the sign.
    pub height: f64,
    pub fault: Option<Reason>,
    pub converged: bool,
}

/// Where a climb may go: the boxes of the lattice's voxels.
pub struct Terrain {
    pub lattice: Lattice,
    /// The lattice's axes that count.
    pub axes: Vec<usize>,
    /// A curvature below this share of the height is numerical error.
    pub least_curvature: f64,
    /// An interpolated curve ends at its outer points, not half a step beyond.
    pub ends_at_points: bool,
}

impl Terrain {
    pub fn new(lattice: Lattice, least_curvature: f64, ends_at_points: bool) -> Self {
        let axes = (0..3).filter(|&axis| lattice.axes[axis].is_some()).collect();
        Self { lattice, axes, least_curvature, ends_at_points }
    }

    pub fn dimension(&self) -> usize {
        self.axes.len()
    }

    /// A vector's entries for the axes that count, and then zeros.
    pub fn packed(&self, vector: &Point) -> Point {
        from_fn(|i| self.axes.get(i).map_or(0.0, |&axis| vector[axis]))
    }

    pub fn moved(&self, mut point: Point, packed: &Point) -> Point {
        self.axes.iter().zip(packed).for_each(|(&axis, step)| point[axis] += step);
        point
    }

    /// The packed offset of one point from another.
    pub fn offset(&self, point: &Point, from: &Point) -> Point {
        self.packed(&from_fn(|axis| point[axis] - from[axis]))
    }

    /// Minus the Hessian, packed.
    pub fn curvature(&self, jet: &Jet) -> Square {
        padded(self.dimension(), |i, j| -jet.hessian[self.axes[i]][self.axes[j]])
    }

    pub fn is_concave(&self, jet: &Jet) -> bool {
        let (curvature, least) = (self.curvature(jet), self.least_curvature * jet.value.abs());
        inverted(&padded(self.dimension(), |i, j| curvature[i][j] - f64::from(i == j) * least)).is_some()
    }

    pub fn holds(&self, point: Point) -> bool {
        point.iter().all(|own| own.abs() < 2e9) && self.lattice.voxels_at(point).next().is_some()
    }

    fn is_on_boundary(&self, point: Point) -> bool {
        let corner = |bits: usize| from_fn(|i| if bits >> i & 1 == 0 { -NEAR_BOUNDARY } else { NEAR_BOUNDARY });
        (0..8).any(|bits| !self.holds(self.moved(point, &corner(bits))))
    }

    /// `field` is told when a rough value will do.
    pub fn climb(&self, start: Point, sign: f64, field: &mut dyn FnMut(Point, Cut) -> Result<Jet>) -> Result<Summit> {
        let mut upward = |point, cut| Ok(field(point, cut)?.scaled(sign));
        let mut climb = Climb::new(start, None);
        for leg in 1..=MOST_LEGS {
            while let Some(trial) = climb.trial {
                climb.advance(&self.lattice, upward(trial, Cut::Rough)?);
            }
            if climb.has_converged() || leg == MOST_LEGS {
                break;
            }
            climb = Climb::new(climb.point, None);
        }
        let (mut point, mut height, mut fault) =
            match self.refine(climb.point, &mut |point| upward(point, Cut::Precise))? {
                Some((point, height)) => (point, height, None),
                None if self.is_on_boundary(climb.point) => (climb.point, climb.height, Some(Reason::Edge)),
                None => (climb.point, climb.height, Some(Reason::Flat)),
            };
        let last = (self.lattice.size[2] - 1) as f64;
        if self.ends_at_points && !(NEAR_BOUNDARY..last - NEAR_BOUNDARY).contains(&point[2]) {
            point[2] = point[2].round().clamp(0.0, last);
            (height, fault) = (upward(point, Cut::Precise)?.value, Some(Reason::Edge));
        }
        Ok(Summit { point, sign, height, fault, converged: fault.is_none() || climb.has_converged() })
    }

    /// Plain Newton steps, which fail unless a proper maximum is close by.
    fn refine(&self, mut point: Point, field: &mut dyn FnMut(Point) -> Result<Jet>) -> Result<Option<(Point, f64)>> {
        for round in 1..=NEWTON_STEPS {
            let jet = field(point)?;
            let Some((_, inverse)) = inverted(&self.curvature(&jet)).filter(|_| self.is_concave(&jet)) else { break };
            let step = apply(&inverse, &self.packed(&jet.gradient));
            point = self.moved(point, &step);
            if norm(&step) > 0.5 || !self.holds(point) {
                break;
            }
            if norm(&step) < if round < NEWTON_STEPS { SHORTEST_STEP } else { STALLED_STEP } {
                return Ok(Some((point, jet.value)));
            }
        }
        Ok(None)
    }
}
