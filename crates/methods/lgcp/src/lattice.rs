//! The integrals of the studies' intensities, on a lattice that may be coarser than the mask.

use std::array::from_fn;
use std::collections::BTreeMap;
use std::f64::consts::PI;

use numeric::Matrix;
use numeric::elementary::exp_f32;
use numeric::simd::vectorised;
use space::Grid;

use crate::torus::{Sites, Torus};
use crate::vectors::{BLOCK, block_dot};

/// The Chebyshev points that stand in for the values of a continuous covariate.
const NODES: usize = 8;
/// Of the cells that fill up the last block: nothing, but far from subnormal numbers.
const LN_NO_VOLUME: f32 = -40.0;

pub type Block = [f32; BLOCK];

pub struct Lattice {
    pub sites: Sites,
    /// Of each cell, in mm³. Each voxel is shared linearly between the points around it.
    ln_volumes: Vec<f32>,
}

impl Lattice {
    pub fn new(torus: &Torus, grid: &Grid, steps: [usize; 3]) -> Self {
        let shape: [usize; 3] = from_fn(|axis| (grid.shape[axis] - 1).div_ceil(steps[axis]) + 1);
        let (mut volumes, volume) = (vec![0.0; shape.iter().product()], grid.voxel_volume());
        for location in 0..grid.voxels.len() {
            let at = grid.indices(location);
            let [xs, ys, zs] = from_fn(|axis| {
                let (below, beyond) = (at[axis] / steps[axis], (at[axis] % steps[axis]) as f64 / steps[axis] as f64);
                [(below, 1.0 - beyond), (below + usize::from(beyond > 0.0), beyond)]
            });
            for corner in 0..8 {
                let ((x, a), (y, b), (z, c)) = (xs[corner & 1], ys[corner >> 1 & 1], zs[corner >> 2]);
                volumes[x + shape[0] * (y + shape[1] * z)] += volume * a * b * c;
            }
        }
        let places = (0..volumes.len()).filter(|&at| volumes[at] > 0.0);
        let mut ln_volumes = Vec::from_iter(places.clone().map(|at| libm::log(volumes[at]) as f32));
        ln_volumes.resize(ln_volumes.len().next_multiple_of(BLOCK), LN_NO_VOLUME);
        Self { sites: Sites::new(torus, shape, steps, places), ln_volumes }
    }

    pub fn cells(&self) -> usize {
        self.ln_volumes.len()
    }

    /// Gives `visit` each row's number, a block's number, and volume × exp(Σ row[k] field[k]) in that block.
    #[inline(always)]
    pub fn each_block(&self, fields: &[Vec<f32>], rows: &Matrix, mut visit: impl FnMut(usize, usize, &Block)) {
        vectorised(
            #[inline(always)]
            || {
                for (block, ln_volumes) in self.ln_volumes.as_chunks::<BLOCK>().0.iter().enumerate() {
                    for row in 0..rows.rows() {
                        let mut masses = *ln_volumes;
                        for (field, &value) in fields.iter().zip(rows.row(row)) {
                            add_block(&mut masses, value, &field.as_chunks().0[block]);
                        }
                        for own in &mut masses {
                            *own = exp_f32(*own);
                        }
                        visit(row, block, &masses);
                    }
                }
            },
        );
    }

    /// ∫ exp(Σ row[k] field[k]) for each row.
    pub fn integrals(&self, fields: &[Vec<f32>], rows: &Matrix, into: &mut [f64]) {
        into.fill(0.0);
        self.each_block(
            fields,
            rows,
            #[inline(always)]
            |row, _, masses| into[row] += block_dot(masses, &[1.0; BLOCK]),
        );
    }

    /// Overwrites each map with the sum over the rows of `weight(row, map)` × the integrand.
    pub fn mix(&self, fields: &[Vec<f32>], rows: &Matrix, weight: impl Fn(usize, usize) -> f64, maps: &mut [Vec<f32>]) {
        maps.iter_mut().for_each(|map| map.fill(0.0));
        self.each_block(
            fields,
            rows,
            #[inline(always)]
            |row, block, masses| {
                for (number, map) in maps.iter_mut().enumerate() {
                    add_block(&mut map.as_chunks_mut().0[block], weight(row, number), masses);
                }
            },
        );
    }
}

#[inline(always)]
fn add_block(into: &mut Block, factor: f64, from: &Block) {
    if factor != 0.0 {
        let factor = factor as f32;
        for cell in 0..BLOCK {
            into[cell] += factor * from[cell];
        }
    }
}

/// The few rows of local covariates whose integrals give every study's. Equal rows are merged. Along the covariate
/// with the most values the log integral is a cumulant function, so nearly quadratic, and is interpolated.
pub struct Rows {
    pub values: Matrix,
    /// For each study, its first row and the weights of that and the next ones.
    pub shares: Vec<(usize, Vec<f64>)>,
}

fn distinct(values: impl Iterator<Item = f64>) -> Vec<f64> {
    let mut values = Vec::from_iter(values);
    values.sort_unstable_by(f64::total_cmp);
    values.dedup();
    values
}

impl Rows {
    pub fn new(design: &Matrix, fields: usize, is_exact: bool) -> Self {
        let pivot = (0..fields).max_by_key(|&k| distinct(design.each_row().map(|row| row[k])).len()).unwrap_or(0);
        let mut classes = BTreeMap::<Vec<u64>, Vec<usize>>::new();
        for (study, row) in design.each_row().enumerate() {
            let others = (0..fields).filter(|&k| k != pivot).map(|k| row[k].to_bits());
            classes.entry(others.collect()).or_default().push(study);
        }
        let (mut values, mut shares) = (Matrix::zeros(0, fields), vec![(0, Vec::new()); design.rows()]);
        for studies in classes.into_values() {
            let mut nodes = distinct(studies.iter().map(|&study| design[(study, pivot)]));
            if nodes.len() > NODES && !is_exact {
                let (low, width) = (nodes[0], nodes[nodes.len() - 1] - nodes[0]);
                let node = |i: usize| low + width * (1.0 - libm::cos(PI * i as f64 / (NODES - 1) as f64)) / 2.0;
                nodes = (0..NODES).map(node).collect();
            }
            for &study in &studies {
                let value = design[(study, pivot)];
                let lagrange = |own: &f64| {
                    nodes.iter().filter(|&other| other != own).map(|other| (value - other) / (own - other)).product()
                };
                shares[study] = match nodes.iter().position(|&own| own == value) {
                    Some(node) => (values.rows() + node, vec![1.0]),
                    None => (values.rows(), nodes.iter().map(lagrange).collect()),
                };
            }
            let mut row = design.row(studies[0])[..fields].to_vec();
            for node in nodes {
                row[pivot] = node;
                values.push_row(&row);
            }
        }
        Self { values, shares }
    }
}
