//! Coordinates along the window's own axes, from a corner of its box. A window that is one voxel thick is a plane.

use std::array::from_fn;
use std::sync::Arc;

use job::{Result, refuse};
use mcmc::Random;
use mcmc::draw::{index, normal, uniform};
use meta::brain::OUTSIDE;
use point_process::{Point, Window};
use space::Affine;

/// The offset with which the window breaks ties between voxels.
const TIE: f64 = 0.5 + 1e-6;

#[derive(Clone)]
pub struct Frame {
    pub window: Arc<Window>,
    pub shape: [usize; 3],
    pub spacing: [f64; 3],
    pub dimensions: usize,
}

pub fn squared_distance(a: Point, b: Point) -> f64 {
    (a[0] - b[0]).powi(2) + (a[1] - b[1]).powi(2) + (a[2] - b[2]).powi(2)
}

impl Frame {
    pub fn new(window: Arc<Window>) -> Result<Self> {
        let grid = &window.brain.grid;
        let (shape, lengths) = (grid.shape, [0, 1, 2].map(|axis| grid.spacing(axis)));
        let dimensions = shape.iter().filter(|&&length| length > 1).count();
        if dimensions < 2 {
            refuse!(InvalidData, ["mask"], "The mask is a point or a line. It must span a plane or a volume.");
        }
        // Sheared voxels keep their volume.
        let shrink = libm::cbrt(grid.voxel_volume() / lengths.iter().product::<f64>());
        Ok(Self { shape, spacing: lengths.map(|own| own * shrink), dimensions, window })
    }

    /// Along any other axis every coordinate is 0.
    #[inline]
    pub fn spans(&self, axis: usize) -> bool {
        self.shape[axis] > 1
    }

    pub fn axes(&self) -> impl Iterator<Item = usize> {
        (0..3).filter(|&axis| self.spans(axis))
    }

    pub fn side(&self, axis: usize) -> f64 {
        self.shape[axis] as f64 * self.spacing[axis]
    }

    pub fn longest_side(&self) -> f64 {
        self.axes().map(|axis| self.side(axis)).fold(0.0, f64::max)
    }

    pub fn widest_spacing(&self) -> f64 {
        self.axes().map(|axis| self.spacing[axis]).fold(0.0, f64::max)
    }

    /// A voxel's volume, or in a plane its area.
    pub fn cell(&self) -> f64 {
        self.axes().map(|axis| self.spacing[axis]).product()
    }

    pub fn size(&self) -> usize {
        self.window.brain.size()
    }

    pub fn volume(&self) -> f64 {
        self.size() as f64 * self.cell()
    }

    /// The height of a normal density at its centre.
    pub fn kernel_peak(&self, sd: f64) -> f64 {
        (std::f64::consts::TAU.sqrt() * sd).powi(-(self.dimensions as i32))
    }

    #[inline]
    pub fn local(&self, world: Point) -> Point {
        let at = self.window.brain.inverse.apply(world);
        from_fn(|axis| if self.spans(axis) { (at[axis] + TIE) * self.spacing[axis] } else { 0.0 })
    }

    pub fn world(&self, local: Point) -> Point {
        let at = from_fn(|axis| if self.spans(axis) { local[axis] / self.spacing[axis] - TIE } else { 0.0 });
        Affine(self.window.brain.grid.affine).apply(at)
    }

    #[inline]
    pub fn locate(&self, local: Point) -> Option<usize> {
        let (brain, at): (_, Point) = (&self.window.brain, from_fn(|axis| local[axis] / self.spacing[axis]));
        let is_in_box = (0..3).all(|axis| (0.0..self.shape[axis] as f64).contains(&at[axis]));
        let location = is_in_box.then(|| brain.locations[brain.voxel(at.map(|own| own as usize))])?;
        (location != OUTSIDE).then_some(location as usize)
    }

    pub fn uniform(&self, random: &mut Random) -> Point {
        let at = self.window.brain.grid.indices(index(self.size(), random));
        from_fn(|axis| if self.spans(axis) { (at[axis] as f64 + uniform(random)) * self.spacing[axis] } else { 0.0 })
    }

    /// A normal draw, which may leave the window.
    #[inline]
    pub fn near(&self, centre: Point, sd: f64, random: &mut Random) -> Point {
        from_fn(|axis| if self.spans(axis) { centre[axis] + sd * normal(random) } else { 0.0 })
    }
}

#[cfg(test)]
impl Frame {
    pub fn of_box(shape: [usize; 3], spacing: f64) -> Self {
        Self::new(Arc::new(Window::of_box(shape, spacing).unwrap())).unwrap()
    }
}
