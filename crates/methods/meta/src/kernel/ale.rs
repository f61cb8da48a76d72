//! Activation likelihood estimation, as a sharded analysis whose units are draws.

use std::ops::Range;

use job::{Result, Room, Sharded, Warning, Watch};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::convergence::{Convergence, Inference, Maxima, Scratch, Test};
use super::density::Maps;
use super::stamp::Kernel;
use crate::corpus::{Corpus, CorpusOptions, CorpusSummary};

/// Finds where the reported peaks of many experiments converge, by activation likelihood estimation.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "AleOptions", extend("required" = ["foci"], "x-common" = ["foci", "mask", "draws"]))]
pub struct Options {
    #[serde(flatten)]
    pub(super) corpus: CorpusOptions,
    /// One FWHM in mm for all experiments. Default: each one's follows from its sample size.
    #[schemars(extend("exclusiveMinimum" = 0, "x-group" = "Kernel"))]
    pub(super) fwhm: Option<f64>,
    #[serde(flatten)]
    pub(super) inference: Inference,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "AleResult")]
pub struct Output {
    #[serde(flatten)]
    convergence: Convergence,
    #[serde(flatten)]
    summary: CorpusSummary,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

pub struct Ale {
    options: Inference,
    maps: Maps,
    test: Test,
}

impl Sharded for Ale {
    type Options = Options;
    type Partial = Maxima;
    type Scratch = Scratch;
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<Self> {
        let maps = Maps::new(Corpus::new(&options.corpus)?, Kernel::Gaussian { fwhm: options.fwhm })?;
        maps.check_room(room)?;
        Ok(Self { test: Test::new(&maps, None, &options.inference, watch)?, maps, options: options.inference })
    }

    fn units(&self) -> usize {
        self.options.draws as usize
    }

    fn grain(&self) -> usize {
        self.maps.draws_at_once()
    }

    fn work(&self, draws: Range<usize>, scratch: &mut Scratch, watch: &Watch) -> Result<Maxima> {
        self.test.draw(&self.maps, draws, self.options.seed, scratch, watch)
    }

    fn merge(into: &mut Maxima, other: Maxima) {
        into.merge(other);
    }

    fn finish(&self, maxima: Maxima, watch: &Watch) -> Result<Output> {
        let (corpus, convergence) =
            (&self.maps.corpus, self.test.infer(&self.maps, &maxima, self.options.alpha, watch)?);
        let warnings = corpus.warnings().into_iter().chain(self.test.warnings(&self.options)).collect();
        Ok(Output { convergence, summary: corpus.summary(), warnings })
    }
}
