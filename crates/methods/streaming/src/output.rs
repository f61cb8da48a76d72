//! The result of `streamingGlm`, from the sums.

use std::f64::consts::LN_2;

use job::schema::{AddedMeshes, AddedTable};
use job::{Analysis, Map, Result, Room, Warning, Watch, map_each, on_threads, refuse};
use numeric::distribution::{ln_complement, ln_upper_f, z_of_ln_p};
use resampling::{Tail, benjamini_hochberg};
use schemars::JsonSchema;
use serde::Serialize;

use crate::fit::{COEFFICIENTS, Fitter, MEAN, Outcome, RESIDUAL_SD, SD, row_length};
use crate::options::Options;
use crate::plan::{Plan, Test};
use crate::saved::Saved;

/// Locations that a thread takes at a time.
const RUN: usize = 4096;

job::added! {
    AddedState "StreamingState";
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "StreamingGlmContrast")]
pub struct Contrast {
    /// What was tested.
    name: String,
    /// Which effects a t contrast looks for.
    #[serde(skip_serializing_if = "Option::is_none")]
    tail: Option<Tail>,
    /// An F test's rank.
    #[serde(skip_serializing_if = "Option::is_none")]
    numerator_df: Option<u32>,
    /// A t contrast's estimate.
    #[serde(skip_serializing_if = "Option::is_none")]
    effect: Option<Map>,
    /// Its standard error.
    #[serde(skip_serializing_if = "Option::is_none")]
    standard_error: Option<Map>,
    /// t or F.
    statistic: Map,
    /// The share that the contrast explains of what the rest of the model leaves: mF / (mF + df).
    partial_r2: Map,
    /// The normal value with the statistic's upper tail.
    z: Map,
    /// Uncorrected.
    p: Map,
    /// Adjusted for the false discovery rate.
    p_fdr: Map,
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "StreamingGlmResult")]
pub struct Output {
    /// How many were added in all.
    subjects: u32,
    /// How many locations were fitted.
    locations: u32,
    /// The fewest subjects that a location needed.
    min_count: u32,
    /// 1 where the model was fitted. Elsewhere p is 1, and every other map but `count` is 0.
    mask: Map,
    /// The subjects that have data at each location.
    count: Map,
    /// Their mean.
    mean: Map,
    /// Their standard deviation, with divisor count − 1.
    sd: Map,
    /// Cohen's d: `mean` over `sd`, with no small-sample factor.
    cohens_d: Map,
    /// The residual degrees of freedom: `count` less the design's rank.
    df: Map,
    /// The standard deviation of the residuals.
    residual_sd: Map,
    /// A map for each column of the design.
    coefficients: Vec<Map>,
    /// The t contrasts, then the F tests.
    contrasts: Vec<Contrast>,
    /// The design that a formula gave, for all subjects.
    #[serde(skip_serializing_if = "Option::is_none")]
    design: Option<AddedTable>,
    /// For a table of data: a row for each contrast and variable.
    #[serde(skip_serializing_if = "Option::is_none")]
    variables: Option<AddedTable>,
    /// The surfaces that were given.
    #[serde(skip_serializing_if = "Option::is_none")]
    meshes: Option<AddedMeshes>,
    /// What `extend` carries on from. Its contents are not part of the interface.
    #[schemars(with = "AddedState")]
    state: (),
    warnings: Vec<Warning>,
}

/// Every location's outcome and row of results.
struct Fits<'a> {
    counts: &'a [u32],
    rank: usize,
    outcomes: Vec<Outcome>,
    rows: Vec<f64>,
    length: usize,
}

impl<'a> Fits<'a> {
    fn none(sums: &'a Saved) -> Self {
        let outcomes = vec![Outcome::TooFew; sums.counts.len()];
        Self { counts: &sums.counts, rank: 0, outcomes, rows: Vec::new(), length: 0 }
    }

    fn new(plan: &Plan, sums: &'a Saved, watch: &Watch) -> Result<Self> {
        let (length, locations) = (row_length(plan), Vec::from_iter(sums.each()));
        let rows = vec![0.0; locations.len() * length];
        let mut fits = Self { rank: plan.directions.rows(), rows, length, ..Self::none(sums) };
        let runs = locations.chunks(RUN).zip(fits.rows.chunks_mut(RUN * length)).zip(fits.outcomes.chunks_mut(RUN));
        let done = map_each(runs.collect(), |((locations, rows), outcomes)| {
            let mut fitter = Fitter::new(plan, &sums.gram);
            for (i, &(count, record, correction)) in locations.iter().enumerate() {
                watch.check()?;
                outcomes[i] = fitter.fit(count, record, correction, &mut rows[i * length..][..length]);
            }
            Ok(())
        });
        done.into_iter().collect::<Result<()>>().map(|()| fits)
    }

    fn count(&self, outcome: Outcome) -> usize {
        self.outcomes.iter().filter(|&&own| own == outcome).count()
    }

    /// A value for each fitted location, from its row and its degrees of freedom.
    fn each<T: Send>(&self, value: impl Fn(&[f64], f64) -> T + Sync) -> Vec<T> {
        let runs = map_each(Vec::from_iter((0..self.counts.len()).step_by(RUN)), |start| {
            let run = (start..self.counts.len().min(start + RUN)).filter(|&at| self.outcomes[at] == Outcome::Fitted);
            let own = |at: usize| value(&self.rows[at * self.length..], f64::from(self.counts[at]) - self.rank as f64);
            Vec::from_iter(run.map(own))
        });
        runs.into_iter().flatten().collect()
    }

    fn spread(&self, values: impl IntoIterator<Item = f64>, elsewhere: f64) -> Vec<f64> {
        let mut values = values.into_iter();
        let next = |&outcome| if outcome == Outcome::Fitted { values.next() } else { None }.unwrap_or(elsewhere);
        self.outcomes.iter().map(next).collect()
    }

    fn map(&self, value: impl Fn(&[f64], f64) -> f64 + Sync) -> Map {
        Map::plain(self.spread(self.each(value), 0.0))
    }

    /// The test's two numbers lie at `place` of each row.
    fn contrast(&self, test: &Test, place: usize) -> Contrast {
        let (rank, is_t) = (test.estimators.rows() as f64, test.tail.is_some());
        let statistic = |row: &[f64]| if is_t { row[place] / row[place + 1] } else { row[place] };
        let f = |row: &[f64]| if is_t { statistic(row).powi(2) } else { statistic(row) };
        let (z, p): (Vec<f64>, Vec<f64>) =
            self.each(|row, df| z_and_p(statistic(row), ln_upper_f(f(row), rank, df), test.tail)).into_iter().unzip();
        // A file's header can state degrees of freedom only if all locations have the same.
        let dfs = self.each(|_, df| df);
        let (intent, df) = match (dfs.iter().all(|&df| df == dfs[0]), is_t) {
            (true, true) => ("t", vec![dfs[0]]),
            (true, false) => ("F", vec![rank, dfs[0]]),
            (false, _) => ("none", Vec::new()),
        };
        Contrast {
            name: test.name.clone(),
            tail: test.tail,
            numerator_df: (!is_t).then_some(rank as u32),
            effect: is_t.then(|| self.map(|row, _| row[place])),
            standard_error: is_t.then(|| self.map(|row, _| row[place + 1])),
            statistic: Map::statistic(self.spread(self.each(|row, _| statistic(row)), 0.0), intent, &df),
            partial_r2: self.map(|row, df| rank * f(row) / (rank * f(row) + df)),
            z: Map::statistic(self.spread(z, 0.0), "z", &[]),
            p_fdr: Map::p(self.spread(benjamini_hochberg(&p), 1.0)),
            p: Map::p(self.spread(p, 1.0)),
        }
    }

    /// Accounts for the locations that have data but no fit, and refuses if that is all of them.
    fn dropped(&self, plan: &Plan) -> Result<Option<Warning>> {
        let least = (plan.min_count as usize).max(self.rank + 1);
        let causes = [
            (Outcome::TooFew, format!("have fewer than {least} subjects (see `minCount` and `zeros`)")),
            (Outcome::RankDeficient, "lack the subjects that some column of the design needs".to_owned()),
            (Outcome::Constant, "have no residual variance".to_owned()),
        ];
        let met = causes.iter().filter(|(outcome, _)| self.count(*outcome) > 0);
        let account = Vec::from_iter(met.map(|(outcome, cause)| format!("{} {cause}", self.count(*outcome))));
        let (all, left, account) = (self.counts.len(), self.count(Outcome::Fitted), account.join(", and "));
        if all == 0 {
            refuse!(
                InvalidData,
                ["data"],
                "No subject has data anywhere: every value is masked, NaN or 0 (see `zeros`)."
            );
        }
        if left == 0 {
            refuse!(InvalidData, ["data"], "Nothing is left to fit: of the {all} locations with data, {account}.");
        }
        let message = format!("Of the {all} locations with data, {account}. The other {left} were analysed.");
        Ok((left < all).then(|| Warning::new("LOCATIONS_DROPPED", message)))
    }

    /// All but the linear model.
    fn summary(&self, subjects: u32) -> Output {
        Output {
            subjects,
            locations: self.count(Outcome::Fitted) as u32,
            min_count: 0,
            mask: self.map(|_, _| 1.0),
            count: Map::plain(Vec::from_iter(self.counts.iter().map(|&count| f64::from(count)))),
            mean: self.map(|row, _| row[MEAN]),
            sd: self.map(|row, _| row[SD]),
            cohens_d: self.map(|row, _| row[MEAN] / row[SD]),
            df: self.map(|_, df| df),
            residual_sd: self.map(|row, _| row[RESIDUAL_SD]),
            coefficients: Vec::new(),
            contrasts: Vec::new(),
            design: None,
            variables: None,
            meshes: None,
            state: (),
            warnings: Vec::new(),
        }
    }
}

/// `ln_beyond` is ln P(F ≥ f), which for t is both tails.
fn z_and_p(statistic: f64, ln_beyond: f64, tail: Option<Tail>) -> (f64, f64) {
    let half = ln_beyond - LN_2;
    let ln_p = match tail {
        None | Some(Tail::Both) => ln_beyond,
        Some(tail) if tail.orient(statistic) >= 0.0 => half,
        Some(_) => ln_complement(half),
    };
    let z = if tail.is_some() { z_of_ln_p(half).copysign(statistic) } else { z_of_ln_p(ln_beyond) };
    (z, libm::exp(ln_p).max(f64::MIN_POSITIVE))
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let Some(sums) = &self.sums else { refuse!(InvalidOption, [], "Give `data`.") };
        sums.check()?;
        if self.sums_only {
            return Ok(Fits::none(sums).summary(sums.subjects));
        }
        let plan = Plan::new(self)?;
        plan.check(sums)?;
        // The rows, and the maps both here and in the host.
        let numbers = 3 * row_length(&plan) + 10 * plan.tests.len() + 12;
        room.per_thread(8.0 * numbers as f64 * sums.counts.len() as f64, 0.0)?;
        on_threads(room, || {
            let fits = Fits::new(&plan, sums, watch)?;
            let dropped = fits.dropped(&plan)?;
            let first_test = COEFFICIENTS + plan.coefficients.rows();
            let contrast = |(i, test)| watch.check().map(|()| fits.contrast(test, first_test + 2 * i));
            Ok(Output {
                min_count: plan.min_count,
                coefficients: (COEFFICIENTS..first_test).map(|place| fits.map(|row, _| row[place])).collect(),
                contrasts: plan.tests.iter().enumerate().map(contrast).collect::<Result<_>>()?,
                warnings: plan.warnings.iter().cloned().chain(dropped).collect(),
                ..fits.summary(sums.subjects)
            })
        })
    }
}
