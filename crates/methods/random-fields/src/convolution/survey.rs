//! One pass over the fine grid, which gives the statistic and the field's geometry.

use std::array::from_fn;
use std::ops::Range;

use job::{Array, Result, Watch};
use numeric::simd::vectorised;
use serde::{Deserialize, Serialize};
use space::convolution::{BLOCK, Block, FineRow};

use super::curvatures::{LEAST_SHARE, curvatures, determinant, metric_of, terms};
use super::fields::{Fields, Scratch};
use crate::expected::ROUGHNESS;

/// Some planes of the fine grid.
#[derive(Serialize, Deserialize)]
struct Piece {
    first: usize,
    statistic: Array<f32>,
    density: Array<f32>,
    /// For each plane: the three terms of the curvatures, and the integrals of Λ's diagonal.
    sums: Array<f64>,
}

#[derive(Default, Serialize, Deserialize)]
pub struct Pieces(Vec<Piece>);

impl Pieces {
    pub fn merge(&mut self, other: Self) {
        self.0.extend(other.0);
    }
}

pub struct Survey {
    /// On the fine grid, and NaN outside the domain.
    pub statistic: Vec<f32>,
    /// √det Λ there, per voxel. It is unbiased as it stands.
    pub density: Vec<f32>,
    pub lkc: [f64; 4],
    /// In voxels, from the mean of Λ's diagonal. It is 0 on an axis that does not count.
    pub fwhm: [f64; 3],
}

impl Survey {
    /// From the pieces of all planes.
    pub fn new(fields: &Fields, Pieces(mut pieces): Pieces) -> Self {
        pieces.sort_by_key(|piece| piece.first);
        let (mut statistic, mut density, mut sums) = (Vec::new(), Vec::new(), [0.0; 6]);
        statistic.reserve_exact(fields.fine.len());
        density.reserve_exact(fields.fine.len());
        for piece in pieces {
            statistic.extend_from_slice(&piece.statistic);
            density.extend_from_slice(&piece.density);
            piece.sums.iter().enumerate().for_each(|(i, term)| sums[i % 6] += term);
        }
        // Λ itself is too large by (ν − 1) / (ν − 2), though the root of its determinant is not.
        let (lattice, unbiased) = (&fields.lattice, (fields.df - 2.0).max(0.0) / (fields.df - 1.0));
        let fwhm = |axis: usize| (ROUGHNESS * lattice.grid.voxels.len() as f64 / (sums[3 + axis] * unbiased)).sqrt();
        let fwhm = from_fn(|axis| lattice.axes[axis].map_or(0.0, |_| fwhm(axis)));
        Self { statistic, density, lkc: curvatures(lattice, from_fn(|i| sums[i])), fwhm }
    }

    /// One for each of the image's axes that count.
    pub fn fwhm_mm(&self, fields: &Fields) -> Vec<f64> {
        fields
            .lattice
            .axes
            .iter()
            .zip(self.fwhm)
            .filter_map(|(&axis, own)| Some(own * fields.lattice.grid.spacing(axis?)))
            .collect()
    }
}

impl Fields {
    pub fn survey(&self, planes: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Pieces> {
        let slab = |first: usize| {
            self.survey_slab(self.fine.planes(first..planes.end.min(first + self.slab())), scratch, watch)
        };
        planes.clone().step_by(self.slab()).map(slab).collect::<Result<_>>().map(Pieces)
    }

    fn survey_slab(&self, planes: Range<usize>, Scratch { brick, sums }: &mut Scratch, watch: &Watch) -> Result<Piece> {
        let (fine, area) = (&self.fine, self.fine.size[0] * self.fine.size[1]);
        let (first, count) = (planes.start * area, planes.len() * area);
        let region = self.kernel.region(fine.point(first), fine.point(first + count - 1));
        let (mut statistic, mut density) = (vec![f32::NAN; count], vec![f32::NAN; count]);
        let (mut totals, last) = (vec![0.0; 6 * planes.len()], self.residuals.chunks().last());
        sums.clear();
        for subjects in self.residuals.chunks() {
            watch.check()?;
            self.residuals.load(brick, &self.lattice, region.clone(), subjects.clone());
            let (effects, depth, is_last, mut done) =
                (self.residuals.effect_blocks(&subjects), brick.depth, last == Some(subjects), 0);
            brick.sweep(&self.lattice, fine, &self.kernel, planes.clone(), &mut |FineRow { points, values }| {
                sums.resize(sums.len().max(done + points.len()), [0.0; 11]);
                let own = &mut sums[done..done + points.len()];
                add_products(values, [effects, depth], self.law.is_signed(), own);
                done += points.len();
                for (&(index, octants), sums) in points.iter().zip(&*own).filter(|_| is_last) {
                    let totals = &mut totals[6 * ((index - first) / area)..][..6];
                    [statistic[index - first], density[index - first]] = self.conclude(sums, octants, totals);
                }
            });
        }
        Ok(Piece { first, statistic: statistic.into(), density: density.into(), sums: totals.into() })
    }

    /// A point's statistic and √det Λ. Adds its share to its plane's `totals`.
    fn conclude(&self, sums: &[f64; 11], octants: u8, totals: &mut [f64]) -> [f32; 2] {
        let [squares, x, y, z, xx, xy, xz, yy, yz, zz, effect] = *sums;
        let least = LEAST_SHARE * if self.law.is_signed() { effect * effect } else { effect };
        let metric = metric_of(
            &self.lattice,
            f64::from(squares > least) * squares,
            [x, y, z],
            [[xx, xy, xz], [xy, yy, yz], [xz, yz, zz]],
        );
        let (own, weight) =
            (terms(&self.lattice, &self.fine, octants, &metric), self.fine.weight(&self.lattice, octants));
        for axis in 0..3 {
            totals[axis] += own[axis];
            totals[3 + axis] += weight * metric[axis][axis];
        }
        let variance = squares.max(least).max(f64::MIN_POSITIVE) / self.df;
        let statistic =
            effect / if self.law.is_signed() { variance.sqrt() } else { variance * self.residuals.tested as f64 };
        [statistic as f32, determinant(&metric).sqrt() as f32]
    }
}

/// Adds up, for each point, the ten products of the residual fields and their derivatives; and last the effect, or the
/// effects' sum of squares.
pub(super) fn add_products(
    values: &[[Block; 4]],
    [effects, depth]: [usize; 2],
    is_signed: bool,
    sums: &mut [[f64; 11]],
) {
    const PAIRS: [[usize; 2]; 10] = [[0, 0], [0, 1], [0, 2], [0, 3], [1, 1], [1, 2], [1, 3], [2, 2], [2, 3], [3, 3]];
    vectorised(
        #[inline(always)]
        || {
            for (blocks, sums) in values.chunks_exact(depth).zip(sums) {
                for (sum, [a, b]) in sums.iter_mut().zip(PAIRS) {
                    *sum += sum_of_products(&blocks[effects..], a, b);
                }
                let own = &blocks[..effects];
                sums[10] += if is_signed && effects > 0 { own[0][0].0[0].into() } else { sum_of_products(own, 0, 0) };
            }
        },
    );
}

#[inline(always)]
fn sum_of_products(blocks: &[[Block; 4]], a: usize, b: usize) -> f64 {
    let mut lanes = [0f32; BLOCK];
    for block in blocks {
        (0..BLOCK).for_each(|lane| lanes[lane] += block[a].0[lane] * block[b].0[lane]);
    }
    let quarters: [f32; 4] = from_fn(|i| (lanes[i] + lanes[i + 8]) + (lanes[i + 4] + lanes[i + 12]));
    f64::from((quarters[0] + quarters[2]) + (quarters[1] + quarters[3]))
}
