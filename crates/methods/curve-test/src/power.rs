//! `curveGlobalPower`: the power of the test in its limit for many subjects.

use curves::normals;
use dense::mapped;
use job::schema::Table;
use job::{Analysis, Result, Room, Warning, Watch, map_each, on_threads, refuse, stream};
use numeric::Matrix;
use numeric::distribution::{ln_upper_normal, z_of_ln_p};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use crate::limit::sums;
use crate::options::LambdaRule;
use crate::ridge::{Ridge, checked_lambdas};
use crate::sphere::{Integrated, Sphere, Tabling};
use crate::wild::batches;

/// A sample so large that its coordinates, times its root, are independent normals.
const MANY: usize = 10_000_000;
/// They put the level within a few per cent of itself, which moves the power less than its own error.
const TABLE_DRAWS: usize = 1 << 16;
const MOST_SUBJECTS: u32 = 100_000_000;
const MOST_COMPONENTS: usize = 5000;
/// The simulated studies take the streams from here on.
const FIRST_STREAM: u64 = 3 << 40;

/// Gives the power of the global test of curves, or the subjects that it needs.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "CurveGlobalPowerOptions", extend("required" = ["eigenvalues", "componentEffects"]))]
#[schemars(extend("x-common" = ["eigenvalues", "componentEffects", "regressorSd", "subjects", "power", "alpha"]))]
pub struct Options {
    /// The variance of each principal component of the residual curves.
    #[schemars(extend("x-group" = "Study"))]
    eigenvalues: Vec<f64>,
    /// The effect of one unit of the regressor on each component. Those that are left out are 0.
    component_effects: Vec<f64>,
    /// The regressor's standard deviation beside the others: 0.5 for equal groups, √(2f(1 − f)) for an allele.
    #[schemars(extend("exclusiveMinimum" = 0))]
    regressor_sd: f64,
    /// The size of the study. Default: the fewest that reach `power`.
    #[schemars(range(min = 4, max = 100_000_000))]
    subjects: Option<u32>,
    /// The power that is wanted. Default: 0.8.
    #[schemars(extend("exclusiveMinimum" = 0, "exclusiveMaximum" = 1))]
    power: Option<f64>,
    /// The level of the test.
    #[schemars(range(min = 1e-9, max = 0.5), extend("x-group" = "Test"))]
    alpha: f64,
    /// The ridge penalty, or several to choose from. Default: 21 from 0.01 to 1, evenly spaced in their logarithm.
    lambda: Option<Vec<f64>>,
    /// Choose the penalty with the least p, or with the most estimated signal to noise.
    lambda_rule: LambdaRule,
    /// The number of simulated studies.
    #[schemars(range(min = 100, max = 1_000_000))]
    draws: u32,
    /// Seed of the draws.
    seed: u32,
}

impl Default for Options {
    fn default() -> Self {
        Self {
            eigenvalues: Vec::new(),
            component_effects: Vec::new(),
            regressor_sd: 1.0,
            subjects: None,
            power: None,
            alpha: 0.05,
            lambda: None,
            lambda_rule: LambdaRule::MinimumP,
            draws: 10_000,
            seed: job::DEFAULT_SEED,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveGlobalPowerResult")]
pub struct Output {
    /// The fewest subjects that reach the wanted power, or those that were given.
    subjects: u32,
    /// The simulated power with that many, λ being chosen in each study.
    power: f64,
    /// That of the test which integrates the squared effect.
    integrated_power: f64,
    /// A row for each λ, had it been fixed.
    lambdas: Table<Row>,
    /// Things to know before using the result.
    warnings: Vec<Warning>,
}

#[derive(Default, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "CurveGlobalPowerRow")]
struct Row {
    /// The ridge penalty.
    lambda: f64,
    /// The simulated power.
    power: f64,
    /// The power by the two normal limits, which is only a guide.
    normal_power: f64,
    /// The mean of the statistic's normal limit with no effect.
    null_mean: f64,
    /// Its standard deviation.
    null_sd: f64,
    /// The mean with the effect.
    mean: f64,
    /// Its standard deviation.
    sd: f64,
}

struct Planned<'a> {
    options: &'a Options,
    ridge: Ridge,
    sphere: Sphere,
    watch: &'a Watch,
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        self.check()?;
        let ridge = Ridge::new(&self.eigenvalues, MANY, &checked_lambdas(self.lambda.as_deref())?, self.lambda_rule);
        on_threads(room, || {
            let planned = Planned { options: self, sphere: Sphere::new(&ridge, self.tabling(), watch)?, ridge, watch };
            planned.output(self.subjects.map_or_else(|| planned.fewest_subjects(), Ok)?)
        })
    }
}

impl Options {
    fn check(&self) -> Result<()> {
        let (components, effects) = (self.eigenvalues.len(), self.component_effects.len());
        if !(1..=MOST_COMPONENTS).contains(&components)
            || self.eigenvalues.iter().any(|own| !(1e-30..=1e30).contains(own))
        {
            refuse!(InvalidOption, [], "`eigenvalues` takes 1 to {MOST_COMPONENTS} numbers from 1e-30 to 1e30.");
        }
        if effects > components {
            refuse!(SizeMismatch, [], "There are {effects} `componentEffects`, but only {components} `eigenvalues`.");
        }
        if self.shifts(1).iter().any(|own| !own.is_finite() || own.abs() > 1e30) {
            refuse!(InvalidOption, [], "`componentEffects` times `regressorSd` are too large for `eigenvalues`.");
        }
        if self.subjects.is_some() && self.power.is_some() {
            refuse!(InvalidOption, [], "Give `subjects` or `power`, and the other is worked out.");
        }
        Ok(())
    }

    fn tabling(&self) -> Tabling {
        Tabling { df: MANY, draws: TABLE_DRAWS, seed: self.seed }
    }

    /// Each component's effect, in its standard errors.
    fn shifts(&self, subjects: u32) -> Vec<f64> {
        let effects = self.component_effects.iter().chain(std::iter::repeat(&0.0));
        let shift = |(own, effect): (&f64, &f64)| effect * self.regressor_sd * (f64::from(subjects) / own).sqrt();
        self.eigenvalues.iter().zip(effects).map(shift).collect()
    }
}

impl Planned<'_> {
    /// The share of simulated studies in which each of some tests rejects. `ln_p` gives those tests' ln p for each
    /// study of a batch. Every size of study has the same random numbers.
    fn rejected(&self, subjects: u32, ln_p: &(dyn Fn(&Matrix) -> Vec<Vec<f64>> + Sync)) -> Result<Vec<f64>> {
        let Options { draws, seed, alpha, .. } = *self.options;
        let (shifts, level) = (self.options.shifts(subjects), libm::log(alpha));
        let counts = map_each(batches(0..draws as usize, shifts.len()), |batch| {
            self.watch.check()?;
            let (mut noise, mut random) =
                (Matrix::zeros(batch.len(), shifts.len()), stream(seed, FIRST_STREAM + batch.start as u64));
            (0..batch.len()).for_each(|row| normals(noise.row_mut(row), &mut random));
            let length = (MANY as f64 + numeric::dot(&shifts, &shifts)).sqrt();
            let studies = ln_p(&mapped(&noise, |_, l, own| (own + shifts[l]) / length));
            Ok(Vec::from_iter((0..studies[0].len()).map(|k| studies.iter().filter(|own| own[k] <= level).count())))
        });
        let counts = counts.into_iter().collect::<Result<Vec<_>>>()?;
        let share = |k: usize| counts.iter().map(|own| own[k]).sum::<usize>() as f64 / f64::from(draws);
        Ok((0..counts[0].len()).map(share).collect())
    }

    fn fewest_subjects(&self) -> Result<u32> {
        let wanted = self.options.power.unwrap_or(0.8);
        let ln_p = |coordinates: &Matrix| {
            let scored = self.ridge.score(coordinates);
            (0..scored.rows()).map(|row| vec![self.sphere.test(&scored, row).1]).collect()
        };
        let is_enough = |subjects: u32| self.rejected(subjects, &ln_p).map(|power| power[0] >= wanted);
        let (mut too_few, mut enough) = (3, 64);
        while !is_enough(enough)? {
            if enough == MOST_SUBJECTS {
                refuse!(
                    NoSolution,
                    [],
                    "Not even {MOST_SUBJECTS} subjects reach a power of {wanted} with this effect."
                );
            }
            (too_few, enough) = (enough, MOST_SUBJECTS.min(8 * enough));
        }
        while enough - too_few > 1 {
            let middle = too_few.midpoint(enough);
            if is_enough(middle)? { enough = middle } else { too_few = middle }
        }
        Ok(enough)
    }

    fn output(&self, subjects: u32) -> Result<Output> {
        let Options { eigenvalues, alpha, .. } = self.options;
        let integrated = Integrated::new(eigenvalues, self.options.tabling(), self.watch)?;
        let powers = self.rejected(subjects, &|coordinates| {
            let scored = self.ridge.score(coordinates);
            let study = |row: usize| {
                let verdict = self.sphere.verdict(&scored, row);
                let each = verdict.each.into_iter().map(libm::log);
                [verdict.ln_p, integrated.ln_p(coordinates.row(row))].into_iter().chain(each).collect()
            };
            (0..scored.rows()).map(study).collect()
        })?;
        let (shifts, critical, mut lambdas) =
            (self.options.shifts(subjects), z_of_ln_p(libm::log(*alpha)), Table::default());
        for ((&lambda, limit), &power) in self.ridge.lambdas.iter().zip(&self.ridge.limits).zip(&powers[2..]) {
            let signal = sums(eigenvalues.iter().zip(&shifts).map(|(&own, shift)| (own, shift * shift)), lambda);
            let (null, own) = (limit.null, limit.alternative(signal));
            lambdas.rows.push(Row {
                lambda,
                power,
                normal_power: libm::exp(ln_upper_normal(
                    (null.mean + critical * null.deviation - own.mean) / own.deviation,
                )),
                null_mean: null.mean,
                null_sd: null.deviation,
                mean: own.mean,
                sd: own.deviation,
            });
        }
        let effective = self.ridge.limits[0].null.mean;
        let warning = (f64::from(subjects) < 5.0 * effective).then(|| {
            let message = format!(
                "{subjects} subjects are not many beside the {effective:.0} components that the test weighs, so its \
                 true power is lower."
            );
            Warning::new("FEW_SUBJECTS", message)
        });
        Ok(Output {
            subjects,
            power: powers[0],
            integrated_power: powers[1],
            lambdas,
            warnings: Vec::from_iter(warning),
        })
    }
}
