//! Freedman-Lane with regressors that differ from one location to the next.
//!
//! Each location's own directions are made orthonormal once per tile. A shuffle then costs one product per subject
//! and direction, as it does for a shared design.

use std::ops::Range;

use job::Result;
use linear::{Design, ResidualTile, Responses};
use numeric::basis::{extension, spanning};
use numeric::simd::{LANES, Lanes, vectorised};
use numeric::{Matrix, dot};
use resampling::{Shuffle, Shuffler};

use super::products::{Products, Shared};
use super::{Batch, CHUNK, Model};

pub struct Voxelwise {
    regressors: Vec<Responses>,
    /// The nuisance that all locations share.
    shared: Model,
    /// The varying nuisance, then the tested directions.
    recipes: Vec<Recipe>,
    varying_nuisance: usize,
}

/// A column of the partitioned design: a shared part plus a mixture of the voxelwise regressors.
struct Recipe {
    shared: Vec<f64>,
    weights: Vec<f64>,
}

impl Voxelwise {
    /// Regressor k takes the place of column `columns[k]`, which must be independent of the design's others.
    pub fn new(
        regressors: &[Responses],
        columns: &[usize],
        design: &Design,
        contrast: &Matrix,
        shuffler: &Shuffler,
    ) -> Result<Self> {
        let selectors = Matrix::from_fn(columns.len(), contrast.columns(), |k, column| f64::from(columns[k] == column));
        let tested = spanning(contrast);
        let nuisance = extension(&tested, &selectors);
        let recipe = |mixture: &[f64]| {
            let mut of_shared = mixture.to_vec();
            columns.iter().for_each(|&column| of_shared[column] = 0.0);
            Recipe {
                shared: design.matrix.each_row().map(|row| dot(row, &of_shared)).collect(),
                weights: columns.iter().map(|&column| mixture[column]).collect(),
            }
        };
        Ok(Self {
            regressors: regressors.to_vec(),
            shared: Model::of_nuisance(
                &design.partition(&contrast.stacked(&selectors), "voxelwise")?.nuisance,
                shuffler,
            ),
            recipes: nuisance.stacked(&tested).each_row().map(recipe).collect(),
            varying_nuisance: nuisance.rows(),
        })
    }

    pub(super) fn width(&self) -> usize {
        self.recipes.len() + self.shared.width()
    }

    pub(super) fn products<'a>(&'a self, data: &'a Responses, batch: Batch) -> impl Products + use<'a> {
        let own = |shuffle: Option<&Shuffle>| shuffle.cloned().unwrap_or_else(|| Shuffle::identity(data.subjects));
        Varying {
            model: self,
            data,
            shared: Shared::new(data, &self.shared, batch),
            shuffles: batch.each().into_iter().map(own).collect(),
            directions: self.recipes.iter().map(|_| ResidualTile::of_regressor(data.subjects)).collect(),
            regressors: vec![vec![Lanes::all(0.0); data.subjects]; self.regressors.len()],
            shared_products: vec![Lanes::all(0.0); CHUNK * self.shared.width()],
            spare_df: None,
        }
    }
}

struct Varying<'a> {
    model: &'a Voxelwise,
    data: &'a Responses,
    shared: Shared<'a>,
    shuffles: Vec<Shuffle>,
    /// One for each recipe.
    directions: Vec<ResidualTile>,
    regressors: Vec<Vec<Lanes<f64>>>,
    shared_products: Vec<Lanes<f32>>,
    spare_df: Option<Lanes<f64>>,
}

impl Varying<'_> {
    /// Products list the tested directions first.
    fn direction(&self, number: usize) -> &ResidualTile {
        &self.directions[self.directions.len() - 1 - number]
    }
}

impl Products for Varying<'_> {
    fn load(&mut self, tile: usize) {
        self.model.regressors.iter().zip(&mut self.regressors).for_each(|(regressor, rows)| regressor.read(tile, rows));
        for (number, recipe) in self.model.recipes.iter().enumerate() {
            let (earlier, rest) = self.directions.split_at_mut(number);
            for (subject, row) in rest[0].residuals.iter_mut().enumerate() {
                *row = Lanes::all(recipe.shared[subject]);
                for (weight, regressor) in recipe.weights.iter().zip(&self.regressors) {
                    (0..LANES).for_each(|lane| row[lane] += weight * regressor[subject][lane]);
                }
            }
            rest[0].residualise(self.shared.removed, earlier);
        }
        let nuisance = &self.directions[..self.model.varying_nuisance];
        self.data.read(tile, &mut self.shared.tile.residuals);
        self.shared.tile.residualise(self.shared.removed, nuisance);
        // A regressor that adds nothing at a location, such as a lesion mask where no one has a lesion, costs no df.
        let spare = std::array::from_fn(|lane| nuisance.iter().filter(|own| own.scale[lane] == 0.0).count() as f64);
        self.spare_df = spare.iter().any(|&count| count > 0.0).then_some(Lanes(spare));
    }

    fn tile(&self) -> &ResidualTile {
        &self.shared.tile
    }

    fn multiply(&mut self, shuffles: Range<usize>, out: &mut [Lanes<f32>]) {
        let (own, shared) = (self.directions.len(), self.model.shared.width());
        self.shared.multiply(shuffles.clone(), &mut self.shared_products);
        for (i, (shuffle, out)) in self.shuffles[shuffles].iter().zip(out.chunks_mut(own + shared)).enumerate() {
            for number in 0..own {
                out[number] = shuffled_product(&self.direction(number).unit, shuffle, &self.shared.tile.unit);
            }
            out[own..].copy_from_slice(&self.shared_products[i * shared..][..shared]);
        }
    }

    fn exact(&self, shuffle: usize, direction: usize, lane: usize) -> f64 {
        if let Some(shared) = direction.checked_sub(self.directions.len()) {
            return self.shared.exact(shuffle, shared, lane);
        }
        let (direction, Shuffle { source, flipped }, tile) =
            (self.direction(direction), &self.shuffles[shuffle], self.tile());
        let term = |subject: usize| {
            let product = direction.residuals[source[subject] as usize][lane] * tile.residuals[subject][lane];
            if flipped[subject] { -product } else { product }
        };
        (0..source.len()).map(term).sum::<f64>() * direction.scale[lane] * tile.scale[lane]
    }

    fn spare_df(&self) -> Option<&Lanes<f64>> {
        self.spare_df.as_ref()
    }
}

fn shuffled_product(direction: &[Lanes<f32>], shuffle: &Shuffle, data: &[Lanes<f32>]) -> Lanes<f32> {
    vectorised(
        #[inline(always)]
        || {
            let mut sums = Lanes::all(0.0);
            for ((&source, &flipped), row) in shuffle.source.iter().zip(&shuffle.flipped).zip(data) {
                let (weights, sign) = (&direction[source as usize], u32::from(flipped) << 31);
                (0..LANES).for_each(|lane| sums[lane] += f32::from_bits((weights[lane] * row[lane]).to_bits() ^ sign));
            }
            sums
        },
    )
}
