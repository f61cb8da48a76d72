//! The test of one covariate: every cell of the grid in every shuffle, and their calibrated minimum p.

use job::schema::Table;
use job::{Real, Result, Room, Watch, map_each, refuse};
use numeric::distribution::ln_upper_f;
use numeric::{Matrix, dot};
use omnibus::{MinimumP, Products, Study, TraitOptions, TraitTiles};

use crate::grid::{Grid, Scratch};
use crate::output::{DirectedTest, GridRow, SizeRow, Tested, TraitRow};

const BATCH: usize = 48;
/// Batches between two gatherings of their rows.
const WAVE: usize = 1024;

pub struct Covariate {
    study: Study,
    direction: Option<Vec<f64>>,
}

impl Covariate {
    pub fn new(study: Study, direction: Option<Vec<f64>>, grid: &Grid, room: Room) -> Result<Self> {
        if let Some(weights) = direction.as_ref().filter(|weights| weights.len() != grid.traits) {
            refuse!(
                SizeMismatch,
                [],
                "`direction` needs {} weights, one per trait, not {}.",
                grid.traits,
                weights.len()
            );
        }
        let [traits, subjects, shuffles, cells] =
            [grid.traits, study.subjects(), study.shuffler.count(), grid.cells()].map(|count| count as f64);
        room.per_thread(
            12.0 * traits * subjects + shuffles * (40.0 * cells + 64.0),
            BATCH as f64 * (4.0 * traits + 12.0 * subjects) + 16.0 * shuffles,
        )?;
        Ok(Self { study, direction })
    }

    /// The test, and the rows of the grid.
    pub fn test(&self, grid: &Grid, names: &TraitOptions, watch: &Watch) -> Result<(Tested, Vec<GridRow>)> {
        let (study, scores) = (&self.study, self.study.scores());
        let along = self.direction.as_ref().map(|weights| self.along(weights)).transpose()?;
        let draws = self.shuffled_statistics(grid, watch)?;
        let (found, mut by_block_size) = (MinimumP::pooled(&draws), Table::default());
        by_block_size.rows.extend(grid.cells_by_size().map(|cells| SizeRow {
            block_size: grid.row(cells.start).block_size,
            p: MinimumP::pooled(&draws.with_columns(&Vec::from_iter(cells))).p,
        }));
        let mut statistics = Vec::new();
        grid.evaluate(&scores, &mut Scratch::default(), &mut statistics);
        let row =
            |cell: usize| GridRow { statistic: Some(statistics[cell]), p: Some(found.each[cell]), ..grid.row(cell) };

        let mut variables = Table::default();
        for (j, (selected, weight)) in grid.projection(found.best, &scores).into_iter().enumerate() {
            let (effect, direction) = (study.effects[j], weight / study.spreads[j]);
            variables.rows.push(TraitRow {
                variable: names.name(j),
                effect,
                score: scores[j],
                selected,
                weight,
                direction,
            });
        }
        let tested = Tested {
            name: study.name.clone(),
            statistic: statistics[found.best],
            p: found.p,
            p_interval: study.shuffler.interval(found.p),
            best: row(found.best),
            by_block_size,
            variables,
            along,
            shuffles: study.shuffler.summary(0.05, false),
        };
        Ok((tested, (0..grid.cells()).map(row).collect()))
    }

    /// A row per shuffle, the first being the data as they are.
    fn shuffled_statistics(&self, grid: &Grid, watch: &Watch) -> Result<Matrix> {
        let (study, count) = (&self.study, self.study.shuffler.count());
        let tiles = TraitTiles::new(&study.traits, |value| value);
        let batch = |first: usize| -> Result<Matrix> {
            watch.check()?;
            let mut directions = Matrix::zeros(BATCH.min(count - first), study.subjects());
            (0..directions.rows()).for_each(|row| study.shuffled(first + row, directions.row_mut(row)));
            let mut products = Products::default();
            products.multiply(&directions, &tiles);
            Ok(grid.evaluate_rows(&products, directions.rows(), |_| 1.0))
        };
        let mut all = Matrix::zeros(0, grid.cells());
        for start in (0..count).step_by(WAVE * BATCH) {
            for rows in map_each((start..count).step_by(BATCH).take(WAVE).collect(), batch) {
                rows?.each_row().for_each(|row| all.push_row(row));
            }
        }
        Ok(all)
    }

    /// The ordinary F test of the weighted sum of the traits.
    fn along(&self, weights: &[f64]) -> Result<DirectedTest> {
        let study = &self.study;
        let largest = weights.iter().zip(&study.spreads).map(|(own, spread)| (own * spread).abs()).fold(0.0, f64::max);
        let standard = Matrix::from_fn(1, weights.len(), |_, j| weights[j] * study.spreads[j] / largest);
        let sum = standard.times(&study.traits);
        let (variance, df) = (dot(sum.row(0), sum.row(0)) / study.df() as f64, study.df() - 1);
        if variance.is_nan() || variance < 1e-20 {
            refuse!(InvalidOption, [], "The traits do not vary along `direction`. Give other weights.");
        }
        let f = study.t_of(dot(sum.row(0), &study.tested) / variance.sqrt()).powi(2);
        let p = libm::exp(ln_upper_f(f.min(1e300), 1.0, df as f64)).max(f64::MIN_POSITIVE);
        Ok(DirectedTest { statistic: Real(f), df, p })
    }
}
