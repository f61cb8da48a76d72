//! The model's effects and residuals on the lattice. Smoothing is linear, so they are what gets smoothed.

use std::ops::Range;

use job::{Result, Watch, refuse};
use linear::Responses;
use numeric::Matrix;
use numeric::basis::remainder;
use numeric::simd::{LANES, Lanes, vectorised};
use space::Lattice;
use space::convolution::{BLOCK, Brick, Region};

/// The most subjects in a brick, so that working memory does not grow with their number.
pub const CHUNK: usize = 8 * BLOCK;

pub struct Residuals {
    data: Responses,
    /// Orthonormal rows that span the design, the tested ones first.
    basis: Matrix,
    pub tested: usize,
    /// For each tile, the data's product with each of those rows.
    coefficients: Vec<Lanes<f64>>,
    /// What bricks are multiplied by, so that their squares suit f32.
    pub scale: f64,
}

impl Residuals {
    pub fn new(data: Responses, design: &Matrix, tested: &Matrix, watch: &Watch) -> Result<Self> {
        let basis = tested.stacked(&remainder(design, tested));
        let (mut coefficients, mut rows, mut sizes) = (Vec::new(), vec![Lanes::all(0.0); data.subjects], [0.0; 2]);
        for tile in 0..data.tiles() {
            watch.check()?;
            data.read(tile, &mut rows);
            let squares = |rows: &[Lanes<f64>]| rows.iter().map(|row| numeric::dot(&row.0, &row.0)).sum::<f64>();
            sizes[0] += squares(&rows);
            for direction in basis.each_row() {
                let mut along = Lanes::all(0.0);
                direction
                    .iter()
                    .zip(&rows)
                    .for_each(|(weight, row)| (0..LANES).for_each(|lane| along[lane] += weight * row[lane]));
                subtract(&mut rows, direction, &along);
                coefficients.push(along);
            }
            sizes[1] += squares(&rows);
        }
        if sizes[1] <= 1e-24 * sizes[0] {
            refuse!(InvalidData, ["data"], "The model fits the data perfectly, so there is no noise to measure.");
        }
        let scale = (data.subjects as f64 * data.locations as f64 / sizes[1]).sqrt();
        Ok(Self { data, basis, tested: tested.rows(), coefficients, scale })
    }

    pub fn chunks(&self) -> impl Iterator<Item = Range<usize>> {
        (0..self.data.subjects).step_by(CHUNK).map(|first| first..self.data.subjects.min(first + CHUNK))
    }

    /// The blocks of effects that come first in a chunk's voxels. Only the first chunk has any.
    pub fn effect_blocks(&self, subjects: &Range<usize>) -> usize {
        if subjects.start == 0 { self.tested.div_ceil(BLOCK) } else { 0 }
    }

    pub fn depth(&self, subjects: &Range<usize>) -> usize {
        self.effect_blocks(subjects) + subjects.len().div_ceil(BLOCK)
    }

    pub fn load(&self, brick: &mut Brick, lattice: &Lattice, region: Region, subjects: Range<usize>) {
        let (effects, rank) = (self.effect_blocks(&subjects), self.basis.rows());
        let (listed, mut rows) =
            (brick.clear(lattice, region, self.depth(&subjects)), vec![Lanes::all(0.0); subjects.len()]);
        for voxels in listed.chunk_by(|a, b| a.0 as usize / LANES == b.0 as usize / LANES) {
            let tile = voxels[0].0 as usize / LANES;
            let coefficients = &self.coefficients[tile * rank..][..rank];
            self.data.read_from(subjects.start, tile, &mut rows);
            for (direction, along) in self.basis.each_row().zip(coefficients) {
                subtract(&mut rows, &direction[subjects.clone()], along);
            }
            let groups =
                coefficients[..if effects > 0 { self.tested } else { 0 }].chunks(BLOCK).chain(rows.chunks(BLOCK));
            for (offset, group) in groups.enumerate() {
                for &(location, first) in voxels {
                    let (block, lane) = (&mut brick.blocks[first + offset].0, location as usize % LANES);
                    block.iter_mut().zip(group).for_each(|(value, row)| *value = (row[lane] * self.scale) as f32);
                }
            }
        }
    }
}

fn subtract(rows: &mut [Lanes<f64>], weights: &[f64], along: &Lanes<f64>) {
    let along = *along;
    vectorised(
        #[inline(always)]
        || {
            rows.iter_mut()
                .zip(weights)
                .for_each(|(row, weight)| (0..LANES).for_each(|lane| row[lane] -= weight * along[lane]))
        },
    );
}
