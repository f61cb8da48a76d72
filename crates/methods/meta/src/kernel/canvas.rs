//! Studies' maps, drawn on the mask's box with a margin, so that no stamp needs clipping.

use numeric::simd::vectorised;

use super::stamp::{Stamp, Stamps};
use crate::brain::{Brain, OUTSIDE};

/// Rows may be read and written this far past their ends.
pub const SPARE: usize = 16;

pub struct Frame {
    pub margin: [usize; 3],
    pub shape: [usize; 3],
    /// Each location's cell.
    pub cells: Vec<u32>,
    /// Each cell's location, or `OUTSIDE`.
    pub locations: Vec<u32>,
}

impl Frame {
    pub fn new(brain: &Brain, stamps: &Stamps) -> Self {
        let margin = [0, 1, 2].map(|axis| stamps.all.iter().map(|stamp| stamp.reach[axis]).max().unwrap_or(0));
        let shape = [0, 1, 2].map(|axis| brain.grid.shape[axis] + 2 * margin[axis]);
        let mut own = Self {
            margin,
            shape,
            cells: Vec::new(),
            locations: vec![OUTSIDE; shape.iter().product::<usize>() + SPARE],
        };
        for location in 0..brain.size() {
            let cell = own.step(brain.grid.indices(location)) + own.step(margin);
            own.cells.push(cell as u32);
            own.locations[cell] = location as u32;
        }
        own
    }

    pub fn step(&self, [x, y, z]: [usize; 3]) -> usize {
        x + self.shape[0] * (y + self.shape[1] * z)
    }

    #[inline]
    pub fn indices(&self, cell: u32) -> [i32; 3] {
        let [nx, ny] = [self.shape[0] as u32, self.shape[1] as u32];
        [cell % nx, cell / nx % ny, cell / nx / ny].map(|own| own as i32)
    }
}

/// One study's map at a time. It is all zeros between them.
#[derive(Default)]
pub struct Canvas(Vec<f32>);

impl Canvas {
    /// Visits the map in runs of cells, from the first cell of each. Runs overlap, but a value is in only one: it is 0
    /// in the others. With `plane`, only that plane of the frame is drawn.
    #[inline(always)]
    pub fn each_run(
        &mut self,
        frame: &Frame,
        stamp: &Stamp,
        foci: &[u32],
        plane: Option<usize>,
        mut visit: impl FnMut(usize, &[f32]),
    ) {
        self.0.resize(frame.locations.len(), 0.0);
        let (cells, width, height) = (&mut self.0[..], stamp.width(), 2 * stamp.reach[1] + 1);
        vectorised(
            #[inline(always)]
            || {
                for is_drawing in [true, false] {
                    for &focus in foci {
                        let corner = frame.cells[focus as usize] as usize - frame.step(stamp.reach);
                        let first = corner / frame.step([0, 0, 1]);
                        for (z, layer) in stamp.values.chunks_exact(width * height).enumerate() {
                            if plane.is_some_and(|own| own != first + z) {
                                continue;
                            }
                            for (y, values) in layer.chunks_exact(width).enumerate() {
                                let start = corner + frame.step([0, y, z]);
                                let row = &mut cells[start..start + width];
                                if is_drawing {
                                    row.iter_mut()
                                        .zip(values)
                                        .for_each(|(own, &new)| *own = if new > *own { new } else { *own });
                                } else {
                                    visit(start, row);
                                    row.fill(0.0);
                                }
                            }
                        }
                    }
                }
            },
        );
    }

    /// Visits the map's values above 0 in the mask, each with its location.
    #[inline(always)]
    pub fn each_value(
        &mut self,
        frame: &Frame,
        stamp: &Stamp,
        foci: &[u32],
        plane: Option<usize>,
        mut visit: impl FnMut(usize, f32),
    ) {
        self.each_run(frame, stamp, foci, plane, |start, values| {
            for (&location, &value) in frame.locations[start..].iter().zip(values) {
                if value > 0.0 && location != OUTSIDE {
                    visit(location as usize, value);
                }
            }
        });
    }
}
