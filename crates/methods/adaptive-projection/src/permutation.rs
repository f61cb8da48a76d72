//! The permutation test of one variant, with ten times the shuffles for as long as it stands out among them.

use job::{Result, Watch, refuse};
use numeric::Matrix;
use numeric::basis::orthonormalise;
use omnibus::{Products, TraitOptions, TraitTiles};
use resampling::{Drawing, Moves, Shuffler};

use crate::grid::Grid;
use crate::leaders::{Leaders, Ranked};

const BATCH: usize = 96;
/// The shuffles grow while fewer reach the data in their best cell. The next rank is then about 50, and all but never
/// near `LEAST_KEPT`.
const ENOUGH_REACHING: usize = 5;
const LEAST_KEPT: usize = 1000;
/// The f32 products cannot tell a direction with less of its squared length outside the covariates from theirs.
const NOTHING_LEFT: f64 = 1e-5;

pub struct Permutations {
    /// The traits, then the covariates.
    tiles: TraitTiles,
    nuisance: Matrix,
    /// Every variant gets the same shuffles.
    shuffler: Shuffler,
    first: usize,
    pub most: usize,
}

impl Permutations {
    pub fn new(options: &TraitOptions, most: usize, traits: &Matrix, nuisance: &Matrix, watch: &Watch) -> Result<Self> {
        if options.shuffles < 20 {
            refuse!(InvalidOption, [], "A scan starts each variant's permutations at `shuffles`. Give at least 20.");
        }
        let classes = Vec::from_iter(0..traits.columns() as u32);
        let shuffler = Shuffler::new(&options.block_tree(classes.len())?, &classes, Moves::Permute);
        if shuffler.possible() <= 2.0 {
            refuse!(InvalidBlocks, ["blocks"], "The blocks allow almost no shuffle, so no variant can be tested.");
        }
        Ok(Self {
            tiles: TraitTiles::new(&traits.stacked(nuisance), |value| value),
            nuisance: nuisance.clone(),
            // With repeats, a shuffle depends only on its index, so any number can be asked for.
            shuffler: shuffler.draw(Drawing { shuffles: 2, repeats: true, seed: options.seed }, &classes, watch)?,
            first: most.min(options.shuffles as usize),
            most,
        })
    }

    /// What a thread needs for one variant.
    pub fn bytes(&self, grid: &Grid) -> f64 {
        let batch = BATCH as f64 * (12.0 * self.nuisance.columns() as f64 + 4.0 * grid.traits as f64);
        batch + 64.0 * self.first.max(LEAST_KEPT) as f64 * grid.cells() as f64
    }

    pub fn test(&self, grid: &Grid, dosages: &mut [f64], watch: &Watch) -> Result<Ranked> {
        orthonormalise(dosages, &self.nuisance);
        // The traits are orthogonal to the covariates, so freeing a shuffled direction of them changes only its length.
        let scale = |products: &[f32]| {
            let left = 1.0 - products[grid.traits..].iter().map(|&along| f64::from(along).powi(2)).sum::<f64>();
            if left > NOTHING_LEFT { 1.0 / left.sqrt() } else { 0.0 }
        };
        let mut leaders = Leaders::new(grid.cells(), self.first.max(LEAST_KEPT));
        let (mut products, mut stage) = (Products::default(), 0..self.first);
        loop {
            for first in stage.clone().step_by(BATCH) {
                watch.check()?;
                let mut directions = Matrix::zeros(BATCH.min(stage.end - first), dosages.len());
                (0..directions.rows())
                    .for_each(|row| self.shuffler.get(first + row).apply(dosages, directions.row_mut(row)));
                products.multiply(&directions, &self.tiles);
                grid.evaluate_rows(&products, directions.rows(), scale).each_row().for_each(|row| leaders.push(row));
            }
            let ranked = leaders.rank();
            if ranked.rank >= ENOUGH_REACHING || stage.end == self.most {
                return Ok(ranked);
            }
            stage = stage.end..stage.end.saturating_mul(10).min(self.most);
        }
    }
}
