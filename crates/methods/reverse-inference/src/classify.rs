//! `classifyFoci`: a saved fit applied to new studies.

use job::schema::MaskInput;
use job::{Analysis, Result, Room, Warning, Watch, Whole, on_threads, refuse};
use meta::corpus::{Corpus, CorpusSummary, FociOptions};
use point_process::Window;
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

use crate::impact::{average_impact, study_impact};
use crate::method::Classifier;
use crate::output::StudyType;
use crate::prediction::checked_priors;
use crate::saved::{FociModelInput, Saved};
use crate::verdicts::{Scores, Verdicts};

pub type ClassifyFoci = Whole<Options>;

/// Says which type of study produced new foci, with a saved classifier or point-process fit.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "ClassifyFociOptions")]
#[schemars(extend("required" = ["model", "foci"], "x-common" = ["model", "foci", "priors", "impactOf"]))]
pub struct Options {
    /// A result of `reverseInference`; or of `gammaField`, `clusterProcess`, `lgcp` or `cbmr` with `group`.
    #[serde(skip_serializing)]
    #[schemars(with = "FociModelInput")]
    model: Saved,
    /// The probability of each type before the foci are seen, in the order of the model's `groups`. Default: the model's, or equal.
    priors: Option<Vec<f64>>,
    /// Make impact maps for the average study.
    impact: bool,
    /// Make them for the experiment with this name.
    impact_of: Option<String>,
    /// The seed of what is simulated.
    seed: u32,
    #[serde(flatten)]
    foci: FociOptions,
    /// It can only be the model's, which is the default.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    mask: Option<Grid>,
    /// With `group`: each study's type.
    #[serde(skip_serializing)]
    #[schemars(skip)]
    actual: Option<Vec<usize>>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "ClassifyFociResult")]
pub struct Output {
    #[serde(flatten)]
    verdicts: Verdicts,
    /// The types.
    groups: Vec<StudyType>,
    /// With `group`, which names the known types: how well they were found.
    #[serde(skip_serializing_if = "Option::is_none")]
    scores: Option<Scores>,
    #[serde(flatten)]
    summary: CorpusSummary,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Options {
    fn impact_maps(
        &self,
        classifier: &Classifier,
        corpus: &Corpus,
        priors: &[f64],
        watch: &Watch,
    ) -> Result<Vec<Vec<f64>>> {
        match (classifier, &self.impact_of) {
            (_, None) if !self.impact => Ok(Vec::new()),
            (Classifier::NaiveBayes(_), _) => {
                refuse!(InvalidOption, [], "Naive Bayes has no impact maps. Its own result has the maps givenActive.")
            }
            (Classifier::Process(posterior), None) => average_impact(posterior, priors, self.seed, watch),
            (Classifier::Process(posterior), Some(name)) => {
                let Some(study) = corpus.studies.iter().find(|own| &own.name == name) else {
                    let first = &corpus.studies[0].name;
                    refuse!(InvalidOption, [], "`impactOf` names no experiment. The first is \"{first}\".")
                };
                study_impact(posterior, &study.points, priors, self.seed, watch)
            }
        }
    }

    fn classify(&self, watch: &Watch) -> Result<Output> {
        let (corpus, names) = (Corpus::unseen(&self.foci, self.mask.as_ref())?, &self.model.names);
        if names.len() < 2 {
            refuse!(
                InvalidData,
                ["model"],
                "The model has one type of study, and two are needed. Fit it with `group`."
            );
        }
        let priors = checked_priors(self.priors.as_ref().or(self.model.priors.as_ref()).map(Vec::as_slice), names)?;
        let classifier = self.model.open(Window { brain: corpus.brain.clone() })?;
        let (mut groups, maps) =
            (StudyType::all(names, &priors), self.impact_maps(&classifier, &corpus, &priors, watch)?);
        groups.iter_mut().zip(maps).for_each(|(own, map)| own.impact = Some(corpus.brain.plain(map)));
        let patterns = Vec::from_iter(corpus.studies.iter().map(|own| own.points.as_slice()));
        let predictions = classifier.predict(&patterns, &priors, self.seed, watch)?;
        Ok(Output {
            verdicts: Verdicts::new(&predictions, &corpus.studies, names, self.actual.as_deref()),
            groups,
            scores: self.actual.as_ref().map(|actual| Scores::new(&predictions, actual, names.len())),
            summary: corpus.summary(),
            warnings: corpus.warnings(),
        })
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        on_threads(room, || self.classify(watch))
    }
}
