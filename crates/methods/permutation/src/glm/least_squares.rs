//! The t and F statistics by Freedman-Lane, from one matrix product and without forming residuals.
//!
//! Let e be the data with the nuisance projected out, scaled to unit length. With a and b its products with the
//! shuffled tested and nuisance directions, RSS = 1 − |a|² − |b|², t = a √(ν / RSS) and F = (|a|² / s) / (RSS / ν).
//! The rough value is the partial correlation |a| / √(1 − |b|²), signed for t: with no b, the product itself.

use std::ops::Range;

use linear::{Partition, ResidualTile, Responses};
use numeric::basis::{complement, extension};
use numeric::product::PackedRows;
use numeric::simd::{LANES, Lanes, vectorised};
use numeric::{Matrix, dot};
use resampling::{RoughScale, Shuffle, Shuffler};

use super::kernel::{CHUNK, Kernel, Statistic};

/// The least residual share of the sum of squares. It keeps the statistic of a perfect fit finite.
pub const PERFECT_FIT: f64 = 1e-12;
/// Where less than this share is left after a subtraction from 1, f32 has lost too many digits.
const CANCELLATION: f32 = 0.02;

pub struct LeastSquares {
    data: Responses,
    /// Projected out of the data once.
    removed: Matrix,
    /// Shuffled and multiplied with the data: the tested directions, then the nuisance that shuffles can move.
    directions: Matrix,
    tested: usize,
    residual_df: f64,
    is_f: bool,
    error: f32,
}

impl LeastSquares {
    pub fn new(data: Responses, partition: &Partition, is_f: bool, shuffler: &Shuffler) -> Self {
        let (fixed, moving) = split_nuisance(&partition.nuisance, shuffler);
        let tested = partition.tested.rows();
        let amplification = if moving.rows() > 0 { 8.0 } else { 1.0 };
        Self {
            removed: fixed.stacked(&moving),
            directions: partition.tested.stacked(&moving),
            tested,
            residual_df: (data.subjects - tested - partition.nuisance.rows()) as f64,
            is_f,
            error: 4e-7 * amplification * ((data.subjects * tested) as f32).sqrt(),
            data,
        }
    }

    pub fn df(&self) -> (f64, f64) {
        (self.tested as f64, self.residual_df)
    }

    /// Whether a statistic is so large that the model must fit the data perfectly.
    pub fn is_perfect_fit(&self, statistic: f64) -> bool {
        let ratio = if self.is_f { statistic * self.tested as f64 } else { statistic * statistic };
        ratio / self.residual_df > 0.99 / PERFECT_FIT
    }

    /// The statistic from the products of the unit residuals with the shuffled directions.
    #[inline]
    fn of_products(&self, mut products: impl Iterator<Item = f64>) -> f64 {
        let first = products.next().unwrap_or(0.0);
        let explained = first * first + products.by_ref().take(self.tested - 1).map(|a| a * a).sum::<f64>();
        let residual = (1.0 - explained - products.map(|b| b * b).sum::<f64>()).max(PERFECT_FIT);
        if self.is_f {
            explained / self.tested as f64 * self.residual_df / residual
        } else {
            first * (self.residual_df / residual).sqrt()
        }
    }
}

/// Splits the nuisance into directions that stay in it under every shuffle, whose b is therefore 0, and the rest.
fn split_nuisance(nuisance: &Matrix, shuffler: &Shuffler) -> (Matrix, Matrix) {
    let subjects = nuisance.columns();
    let lies_in_nuisance = |set: &Vec<u32>| {
        let sums: Vec<f64> = nuisance.each_row().map(|row| set.iter().map(|&i| row[i as usize]).sum()).collect();
        dot(&sums, &sums) > (1.0 - 1e-13) * set.len() as f64
    };
    let mut indicators = Matrix::zeros(0, subjects);
    for set in shuffler.invariant_families().iter().filter(|family| family.iter().all(lies_in_nuisance)).flatten() {
        let mut indicator = vec![0.0; subjects];
        set.iter().for_each(|&subject| indicator[subject as usize] = 1.0);
        indicators.push_row(&indicator);
    }
    let fixed = extension(&Matrix::zeros(0, subjects), &indicators);
    let moving = complement(&fixed.times(&nuisance.transposed())).times(nuisance);
    (fixed, moving)
}

impl RoughScale for LeastSquares {
    fn bracket(&self, statistic: f64) -> [f32; 2] {
        let root = if self.is_f { (statistic * self.tested as f64).sqrt() } else { statistic };
        let correlation = (root / (root * root + self.residual_df).sqrt()) as f32;
        [correlation - self.error, correlation + self.error]
    }

    fn error(&self, _: f32) -> f32 {
        self.error
    }
}

impl Statistic for LeastSquares {
    fn kernel<'a>(&'a self, shuffles: &[Shuffle]) -> Box<dyn Kernel + 'a> {
        let per_shuffle = self.directions.rows();
        let mut rows = Matrix::zeros(shuffles.len() * per_shuffle, self.data.subjects);
        for row in 0..rows.rows() {
            shuffles[row / per_shuffle].apply(self.directions.row(row % per_shuffle), rows.row_mut(row));
        }
        let mut packed = PackedRows::default();
        packed.pack(&rows);
        let (tile, products) = (ResidualTile::new(self.data.subjects), vec![Lanes::all(0.0); CHUNK * per_shuffle]);
        Box::new(Batch { model: self, rows, packed, tile, products })
    }

    fn refine(&self, rough: &Lanes<f32>) -> Lanes<f32> {
        let (df, per_row, is_f) = (self.residual_df as f32, 1.0 / self.tested as f32, self.is_f);
        vectorised(
            #[inline(always)]
            move || {
                let mut values = *rough;
                for value in values.iter_mut() {
                    let unexplained = 1.0 - *value * *value;
                    *value *= if unexplained > CANCELLATION { df / unexplained } else { f32::NAN }.sqrt();
                }
                if is_f {
                    values.iter_mut().for_each(|value| *value = *value * *value * per_row);
                }
                values
            },
        )
    }
}

struct Batch<'a> {
    model: &'a LeastSquares,
    /// The shuffled directions, shuffle by shuffle.
    rows: Matrix,
    packed: PackedRows,
    tile: ResidualTile,
    products: Vec<Lanes<f32>>,
}

impl Batch<'_> {
    fn rows_of(&self, shuffles: Range<usize>) -> Range<usize> {
        shuffles.start * self.model.directions.rows()..shuffles.end * self.model.directions.rows()
    }
}

impl Kernel for Batch<'_> {
    fn load(&mut self, tile: usize) {
        self.tile.load(&self.model.data, tile, &self.model.removed);
    }

    fn rough(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        let (per_shuffle, tested, is_f) = (self.model.directions.rows(), self.model.tested, self.model.is_f);
        let rows = self.rows_of(shuffles.clone());
        if per_shuffle == 1 && !is_f {
            return self.packed.multiply(rows, &self.tile.unit, out);
        }
        self.packed.multiply(rows, &self.tile.unit, &mut self.products);
        vectorised(
            #[inline(always)]
            || {
                for (products, out) in self.products.chunks(per_shuffle).zip(&mut out[..shuffles.len()]) {
                    partial_correlation(&products[..tested], &products[tested..], is_f, out);
                }
            },
        );
    }

    fn exact(&self, shuffle: usize, lane: usize) -> f64 {
        self.model.of_products(self.rows_of(shuffle..shuffle + 1).map(|row| self.tile.along(self.rows.row(row), lane)))
    }

    fn all_exact(&self, shuffle: usize) -> Lanes<f64> {
        let products: Vec<_> =
            self.rows_of(shuffle..shuffle + 1).map(|row| self.tile.all_along(self.rows.row(row))).collect();
        Lanes(std::array::from_fn(|lane| self.model.of_products(products.iter().map(|row| row[lane]))))
    }
}

#[inline(always)]
fn partial_correlation(tested: &[Lanes<f32>], nuisance: &[Lanes<f32>], unsigned: bool, out: &mut Lanes<f32>) {
    let mut size = tested[0];
    if unsigned {
        let squares = sum_of_squares(tested);
        (0..LANES).for_each(|lane| size[lane] = squares[lane].sqrt());
    }
    let taken = sum_of_squares(nuisance);
    for lane in 0..LANES {
        let left = 1.0 - taken[lane];
        let correlation = size[lane] / left.sqrt();
        out[lane] = if left > CANCELLATION { correlation } else { f32::NAN };
    }
}

#[inline(always)]
fn sum_of_squares(rows: &[Lanes<f32>]) -> Lanes<f32> {
    let mut sums = Lanes::all(0.0);
    for row in rows {
        (0..LANES).for_each(|lane| sums[lane] += row[lane] * row[lane]);
    }
    sums
}
