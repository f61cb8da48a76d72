//! Coordinate-based meta-regression on splines. The units are the draws of its null simulation.

mod basis;
mod calibration;
mod comparison;
mod count_model;
mod covariates;
mod errors;
mod finish;
mod fit;
mod homogeneity;
mod options;
mod output;
mod tensor;

use std::ops::Range;

use job::{Code, Result, Room, Sharded, Watch, refuse};

use crate::corpus::Corpus;
use basis::Basis;
use calibration::Drawn;
use covariates::Covariates;
pub use fit::spline_intensities;
use fit::{Fit, Sample, Splines};
use options::Options;

struct Fitted {
    sample: Sample,
    poisson: Fit,
    fit: Fit,
}

impl Fitted {
    fn new(options: &Options, splines: &Splines, sample: Sample, watch: &Watch) -> Result<Self> {
        let poisson = Fit::poisson(splines, &sample, options.penalty.or((!options.penalize).then_some(0.0)), watch)?;
        Ok(Self { fit: poisson.under(options.distribution, splines, &sample, watch)?, poisson, sample })
    }
}

pub struct Cbmr {
    options: Options,
    corpus: Corpus,
    splines: Splines,
    covariates: Covariates,
    /// Each with a name, and a weight per group.
    group_contrasts: Vec<(String, Vec<f64>)>,
    /// All studies as one group.
    pooled: Fitted,
    /// Its z, if there are draws to compare with it.
    observed: Vec<f64>,
}

fn sample_of(corpus: &Corpus, covariates: &Covariates, is_grouped: bool) -> Sample {
    let (foci, groups) =
        corpus.studies.iter().map(|study| (study.foci.clone(), if is_grouped { study.group } else { 0 })).unzip();
    Sample::new(foci, groups, &covariates.values, corpus.brain.size())
}

fn group_contrasts(options: &Options, levels: &[String]) -> Result<Vec<(String, Vec<f64>)>> {
    let Some(given) = &options.group_contrasts else {
        let weights =
            |level: usize| (0..levels.len()).map(|own| f64::from(own == level) - f64::from(own == 0)).collect();
        return Ok((1..levels.len())
            .map(|level| (format!("{} − {}", levels[level], levels[0]), weights(level)))
            .collect());
    };
    let rows = given.checked(Code::InvalidContrast, "groupContrasts")?;
    if levels.len() < 2 || rows.columns() != levels.len() || rows.each_row().any(|row| numeric::norm(row) == 0.0) {
        let levels = levels.join(", ");
        refuse!(
            InvalidContrast,
            ["groupContrasts"],
            "Each row of `groupContrasts` needs a weight for each level of `group` ({levels}), not all 0."
        );
    }
    let name = |row: usize| given.row_name(row).unwrap_or_else(|| format!("contrast {}", row + 1));
    Ok(rows.each_row().enumerate().map(|(row, weights)| (name(row), weights.to_vec())).collect())
}

impl Sharded for Cbmr {
    type Options = Options;
    type Partial = Drawn;
    type Scratch = ();
    type Output = output::Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let corpus = Corpus::new(&options.corpus)?;
        let covariates = Covariates::new(&options, &Vec::from_iter(corpus.studies.iter().map(|study| study.group)))?;
        let group_contrasts = group_contrasts(&options, &corpus.levels)?;
        let is_penalised = options.penalty.map_or(options.penalize, |weight| weight > 0.0);
        let room = if options.draws > 0 { room } else { Room { threads: 1, ..room } };
        room.per_thread(200.0 * corpus.levels.len() as f64 * corpus.brain.size() as f64, 0.0)?;
        let splines = Splines::new(Basis::new(&corpus.brain.grid, options.spacing, room)?, is_penalised);
        let pooled = Fitted::new(&options, &splines, sample_of(&corpus, &covariates, false), watch)?;
        let mut own = Self { options, corpus, splines, covariates, group_contrasts, pooled, observed: Vec::new() };
        if own.options.draws > 0 {
            own.observed = own.pooled_z(&own.pooled.sample, &own.pooled.fit, watch)?;
        }
        Ok(own)
    }

    fn units(&self) -> usize {
        self.options.draws as usize
    }

    fn grain(&self) -> usize {
        1
    }

    fn work(&self, draws: Range<usize>, (): &mut (), watch: &Watch) -> Result<Drawn> {
        self.draw(draws, watch)
    }

    fn merge(into: &mut Drawn, other: Drawn) {
        into.merge(other);
    }

    fn finish(&self, drawn: Drawn, watch: &Watch) -> Result<Self::Output> {
        self.report(drawn, watch)
    }
}
