//! The null law under normal errors, where any regressor is a uniform unit vector in the residual space.

use dense::mapped;
use job::{Result, Watch};
use numeric::Matrix;
use omnibus::{NullTable, Tilts};

use crate::ridge::{Ridge, Scored};
use crate::verdict::Verdict;

#[derive(Clone, Copy)]
pub struct Tabling {
    /// The null model's residual degrees of freedom.
    pub df: usize,
    pub draws: usize,
    pub seed: u32,
}

impl Tabling {
    /// Every statistic here weighs the earlier components more.
    fn table(
        self,
        coordinates: usize,
        statistics: impl Fn(&Matrix) -> Matrix + Sync,
        watch: &Watch,
    ) -> Result<NullTable> {
        let sphere = omnibus::Sphere { dimensions: self.df.max(coordinates), coordinates };
        NullTable::new(sphere, &Tilts::leading(coordinates), statistics, self.draws, self.seed, watch)
    }
}

/// The law of the test with λ chosen.
pub struct Sphere {
    subjects: f64,
    table: NullTable,
    /// Under the rule of signal to noise, that of −ln p at the chosen λ.
    of_choice: Option<NullTable>,
}

impl Sphere {
    pub fn new(ridge: &Ridge, tabling: Tabling, watch: &Watch) -> Result<Self> {
        let (subjects, components) = (ridge.subjects, ridge.eigenvalues.len());
        let scores = |points: &Matrix| mapped(&ridge.score(points).statistics, |_, _, own| as_score(own, subjects));
        let law = Self { subjects, table: tabling.table(components, scores, watch)?, of_choice: None };
        let at_choice = |points: &Matrix| {
            let scored = ridge.score(points);
            Matrix::from_fn(scored.rows(), 1, |row, _| -law.ln_p_at(&scored, row, scored.ruled[row]))
        };
        let of_choice = ridge.is_ruled.then(|| tabling.table(components, at_choice, watch)).transpose()?;
        Ok(Self { of_choice, ..law })
    }

    fn ln_p_at(&self, scored: &Scored, row: usize, lambda: usize) -> f64 {
        self.table.ln_p_of(lambda, as_score(scored.statistics[(row, lambda)], self.subjects))
    }

    /// The chosen λ, and ln p.
    pub fn test(&self, scored: &Scored, row: usize) -> (usize, f64) {
        if let Some(table) = &self.of_choice {
            return (scored.ruled[row], table.test(&[-self.ln_p_at(scored, row, scored.ruled[row])]).ln_p);
        }
        let scores = Vec::from_iter(scored.statistics.row(row).iter().map(|&own| as_score(own, self.subjects)));
        let tabled = self.table.test(&scores);
        (tabled.best, tabled.ln_p)
    }

    pub fn verdict(&self, scored: &Scored, row: usize) -> Verdict {
        let (chosen, ln_p) = self.test(scored, row);
        let p = |k: usize| libm::exp(self.ln_p_at(scored, row, k)).max(f64::MIN_POSITIVE);
        Verdict { each: (0..scored.statistics.columns()).map(p).collect(), chosen, ln_p }
    }
}

/// T with the null model's covariance, which is the scale on which the table can be continued.
fn as_score(statistic: f64, subjects: f64) -> f64 {
    statistic / (1.0 + statistic / subjects)
}

/// The law of the integrated squared effect, Σ τ u².
pub struct Integrated {
    eigenvalues: Vec<f64>,
    table: NullTable,
}

impl Integrated {
    /// One statistic that follows the leading components needs fewer draws.
    pub fn new(eigenvalues: &[f64], tabling: Tabling, watch: &Watch) -> Result<Self> {
        let statistics =
            |points: &Matrix| Matrix::from_fn(points.rows(), 1, |i, _| integral(eigenvalues, points.row(i)));
        let table = Tabling { draws: tabling.draws / 2, ..tabling }.table(eigenvalues.len(), statistics, watch)?;
        Ok(Self { eigenvalues: eigenvalues.to_vec(), table })
    }

    pub fn ln_p(&self, coordinates: &[f64]) -> f64 {
        self.table.test(&[integral(&self.eigenvalues, coordinates)]).ln_p
    }
}

fn integral(eigenvalues: &[f64], coordinates: &[f64]) -> f64 {
    eigenvalues.iter().zip(coordinates).map(|(own, along)| own * along * along).sum()
}
