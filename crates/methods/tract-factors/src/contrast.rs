//! The test of CB = 0 in the regression of the factors on a design.

use curves::{Hypothesis, Null, first_of_families};
use dense::{column_gram, mapped, product, row_products};
use job::schema::Table;
use job::{Code, Error, Result, Watch, map_each, quick_stream, refuse};
use linear::{Design, Partition, Stated};
use numeric::decompose::symmetric_eigen;
use numeric::distribution::ln_upper_f;
use numeric::{Matrix, dot};
use rand::RngExt;
use rand::seq::SliceRandom;

use crate::mixture::ln_upper_mixture;
use crate::options::{Inference, Options};
use crate::output::{FactorEffectRow, FactorTest, factor_name};

const BATCH: usize = 250;
/// A draw this close to the statistic, as a share of it, is a tie.
const TIE: f64 = 1e-10;

pub struct Contrast {
    pub design: Design,
    /// C.
    pub weights: Matrix,
    partition: Partition,
    inference: Inference,
}

pub struct Tested {
    pub statistic: f64,
    pub p: f64,
    pub details: FactorTest,
}

impl Contrast {
    /// None if the options state no test.
    pub fn new(options: &Options, subjects: usize) -> Result<Option<Self>> {
        let Some(given) = &options.contrasts else { return Ok(None) };
        let design = Design::new(Stated::new(false, options.design.as_ref(), Some(given), subjects)?.design)?;
        let (name, columns, rank) = (&options.tested, design.matrix.columns(), design.rank());
        if rank < columns {
            refuse!(
                InvalidDesign,
                ["design", "covariates"],
                "The design's {columns} columns have rank {rank}, so some follow from the others. Leave those out."
            );
        }
        if !design.spans_intercept() {
            refuse!(InvalidDesign, ["design"], "The design needs an intercept, since the factors are centred.");
        }
        let weights = Hypothesis::new(name, given.checked(Code::InvalidContrast, "contrasts")?, Null::Zero)?.contrast;
        let partition = design.partition(&weights, name)?;
        if design.tests_a_mean(&partition) {
            refuse!(
                InvalidContrast,
                ["contrasts"],
                "The contrast tests a mean, but the factors are centred. Test a difference or a slope."
            );
        }
        let inference = match (options.inference, &options.families) {
            (given, None) => given.unwrap_or(Inference::Mixture),
            (None | Some(Inference::Bootstrap), Some(_)) => Inference::Bootstrap,
            _ => refuse!(InvalidOption, [], "Only the bootstrap allows for `family`. Leave `inference` out."),
        };
        Ok(Some(Self { design, weights, partition, inference }))
    }

    pub fn is_resampled(&self) -> bool {
        self.inference != Inference::Mixture
    }

    /// T = tr(B'C'[C(X'X)⁻¹C']⁻¹CB), which is the factors' sum of squares along the tested directions.
    pub fn test(&self, factors: &Matrix, options: &Options, watch: &Watch) -> Result<Tested> {
        let (rank, df) = (self.weights.rows(), self.design.residual_df() as f64);
        let along = column_gram(&product(&self.partition.tested, factors));
        let covariance = mapped(&column_gram(&without(factors, self.design.basis())), |_, _, own| own / df);
        let statistic = (0..along.rows()).map(|j| along[(j, j)]).sum();

        let failure = || Error::new(Code::NoSolution, "The factors' residual covariance could not be decomposed.");
        let (ascending, _) = symmetric_eigen(&covariance).ok_or_else(failure)?;
        let weights = Vec::from_iter(ascending.iter().rev().map(|own| own.max(0.0)));
        let p = match self.inference {
            Inference::Mixture => p_of(ln_upper_mixture(statistic, &weights, rank as f64)),
            _ => self.resampled_p(statistic, factors, options, watch)?,
        };

        let (estimator, mut effects) = (self.design.subject_weights(self.weights.row(0)), Table::default());
        for (j, factor) in factors.transposed().each_row().enumerate() {
            let f = along[(j, j)] / rank as f64 / covariance[(j, j)].max(f64::EPSILON);
            effects.rows.push(FactorEffectRow {
                factor: factor_name(j),
                effect: (rank == 1).then(|| dot(&estimator, factor)),
                statistic: along[(j, j)],
                p: options.families.is_none().then(|| p_of(ln_upper_f(f, rank as f64, df))),
            });
        }
        let (name, inference) = (options.tested.clone(), self.inference);
        Ok(Tested { statistic, p, details: FactorTest { name, rank, inference, weights: weights.into(), effects } })
    }

    /// The null model's residuals are permuted, or get a random sign for each subject or family. The factors never saw
    /// the design, so they need no refit.
    fn resampled_p(&self, statistic: f64, factors: &Matrix, options: &Options, watch: &Watch) -> Result<f64> {
        let (Partition { tested, nuisance }, subjects) = (&self.partition, factors.rows());
        let is_wild = self.inference == Inference::Bootstrap;
        // Each scheme gets back the variance that the null fit has taken up.
        let left = |i: usize| 1.0 - nuisance.each_row().map(|own| own[i] * own[i]).sum::<f64>();
        let share = |i: usize| if is_wild { left(i).max(1e-3) } else { permuted_share(subjects, nuisance.rows()) };
        let residuals = mapped(&without(factors, nuisance), |i, _, own| own / share(i).sqrt()).transposed();
        let leaders = first_of_families(options.families.as_deref(), subjects);
        let reaches = |draw: usize| {
            // Parallel analysis has the streams that count up from 0.
            let mut random = quick_stream(options.seed, !(draw as u32));
            let directions = if is_wild {
                let signs = Vec::from_iter((0..subjects).map(|_| if random.random() { 1.0 } else { -1.0 }));
                mapped(tested, |_, i, own| own * signs[leaders[i]])
            } else {
                let mut order = Vec::from_iter(0..subjects);
                order.shuffle(&mut random);
                tested.with_columns(&order)
            };
            let along = row_products(&directions, &residuals);
            dot(along.values(), along.values()) >= statistic * (1.0 - TIE)
        };
        let draws = options.draws as usize;
        let count =
            |first: usize| watch.check().map(|()| (first..draws.min(first + BATCH)).filter(|&k| reaches(k)).count());
        let reached = map_each((0..draws).step_by(BATCH).collect(), count).into_iter().sum::<Result<usize>>()?;
        Ok((1 + reached) as f64 / (1 + draws) as f64)
    }
}

/// A permutation spreads the residuals' n − q dimensions over the n − 1 that are centred.
fn permuted_share(subjects: usize, nuisance: usize) -> f64 {
    (subjects - nuisance) as f64 / (subjects - 1) as f64
}

/// The columns less their parts along the orthonormal rows of `basis`.
fn without(values: &Matrix, basis: &Matrix) -> Matrix {
    mapped(&product(&basis.transposed(), &product(basis, values)), |i, j, fitted| values[(i, j)] - fitted)
}

fn p_of(ln_p: f64) -> f64 {
    libm::exp(ln_p).clamp(f64::MIN_POSITIVE, 1.0)
}
