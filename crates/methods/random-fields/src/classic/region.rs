//! Boxes and spheres: their resel counts, and the small volumes that they or a mask cut out of a search region.

use std::f64::consts::{FRAC_PI_2, PI};

use job::schema::MaskInput;
use job::{Array, Result, refuse};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

use super::smoothness::mean;
use super::stated::per_axis;

/// Of the midpoint rule, along each angle.
const NODES: u32 = 400;

#[derive(Clone, Copy)]
pub enum Shape {
    Box([f64; 3]),
    Sphere(f64),
}

impl Shape {
    pub fn stated(sides: Option<&[f64]>, radius: Option<f64>, axes: &[usize]) -> Result<Option<Self>> {
        Ok(match (sides, radius) {
            (Some(_), Some(_)) => refuse!(InvalidOption, [], "Give `box` or `sphere`, not both."),
            (Some(sides), None) => Some(Self::Box(per_axis(sides, axes, "box")?)),
            (None, radius) => radius.map(Self::Sphere),
        })
    }

    /// For a FWHM in mm.
    pub fn resels(self, fwhm: [f64; 3], axes: &[usize]) -> [f64; 4] {
        match self {
            Self::Box(sides) => axes.iter().fold([1.0, 0.0, 0.0, 0.0], |[r0, r1, r2, r3], &axis| {
                let side = sides[axis] / fwhm[axis];
                [r0, r1 + side * r0, r2 + side * r1, r3 + side * r2]
            }),
            Self::Sphere(radius) => ellipsoid(&Vec::from_iter(axes.iter().map(|&axis| radius / fwhm[axis]))),
        }
    }
}

/// The intrinsic volumes for these semi-axes: R₁ from the mean width, and R₂ as half the surface.
fn ellipsoid(radii: &[f64]) -> [f64; 4] {
    let nodes = || (0..NODES).map(|node| (f64::from(node) + 0.5) / f64::from(NODES));
    let around = |a: f64, b: f64| {
        nodes().map(move |share| libm::hypot(a * libm::cos(share * FRAC_PI_2), b * libm::sin(share * FRAC_PI_2)))
    };
    let support = |a: f64, b: f64, c: f64| {
        mean(around(a, b).flat_map(|flat| nodes().map(move |z| ((1.0 - z * z) * flat * flat + z * z * c * c).sqrt())))
    };
    match *radii {
        [a] => [1.0, 2.0 * a, 0.0, 0.0],
        [a, b] => [1.0, PI * mean(around(a, b)), PI * a * b, 0.0],
        [a, b, c] => [1.0, 4.0 * support(a, b, c), 2.0 * PI * support(b * c, a * c, a * b), 4.0 / 3.0 * PI * a * b * c],
        _ => [1.0, 0.0, 0.0, 0.0],
    }
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct SmallVolume {
    /// Search only the non-zero voxels of this image. The smoothness still comes from the whole `mask`.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput", extend("x-group" = "Small volume"))]
    small_volume: Option<Array<u32>>,
    /// Or only a sphere of this radius, in mm.
    #[schemars(extend("exclusiveMinimum" = 0))]
    sphere: Option<f64>,
    /// Or only a box with these sides, in mm along the image's axes.
    #[serde(rename = "box")]
    sides: Option<Vec<f64>>,
    /// The centre of that sphere or box: x, y and z in world mm, or one position on a curve.
    centre: Option<Vec<f64>>,
}

pub struct Cut {
    pub inside: Vec<bool>,
    pub shape: Option<Shape>,
}

impl SmallVolume {
    /// None if the whole of `usable` is searched.
    pub fn cut(&self, grid: &Grid, usable: &[bool], axes: &[usize]) -> Result<Option<Cut>> {
        let shape = Shape::stated(self.sides.as_deref(), self.sphere, axes)?;
        let inside: Vec<bool> = match (&self.small_volume, shape, self.centre.as_deref()) {
            (None, None, None) => return Ok(None),
            (Some(voxels), None, None) => grid.voxels.iter().map(|own| voxels.binary_search(own).is_ok()).collect(),
            (None, Some(shape), Some(centre)) if (axes.len()..=3).contains(&centre.len()) => {
                (0..usable.len()).map(|location| holds(shape, centre, grid, axes, location)).collect()
            }
            (Some(_), ..) => refuse!(InvalidOption, [], "Give `smallVolume`, or a `sphere` or `box`, not both."),
            _ => refuse!(InvalidOption, [], "A `sphere` or `box` goes with a `centre` of {} coordinates.", axes.len()),
        };
        let inside: Vec<bool> = inside.iter().zip(usable).map(|(&own, &is_usable)| own && is_usable).collect();
        if !inside.contains(&true) {
            refuse!(
                InvalidOption,
                ["smallVolume"],
                "The small volume holds none of the analysed voxels. Check its place."
            );
        }
        Ok(Some(Cut { inside, shape }))
    }
}

/// Voxels whose centre lies on the boundary are in, despite a header's rounding.
fn holds(shape: Shape, centre: &[f64], grid: &Grid, axes: &[usize], location: usize) -> bool {
    const SLACK: f64 = 1.0 + 1e-6;
    let world = grid.world(location);
    let offset: [f64; 3] = std::array::from_fn(|row| centre.get(row).map_or(0.0, |own| world[row] - own));
    match shape {
        Shape::Sphere(radius) => numeric::norm(&offset) <= radius * SLACK,
        Shape::Box(sides) => axes.iter().all(|&axis| {
            let along = numeric::dot(&offset, &[0, 1, 2].map(|row| grid.affine[row][axis])) / grid.spacing(axis);
            along.abs() <= sides[axis] / 2.0 * SLACK
        }),
    }
}
