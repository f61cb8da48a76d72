//! `simulateFoci`: new studies from a saved fit.

use job::schema::Table;
use job::{Analysis, DEFAULT_SEED, Result, Room, Warning, Watch, Whole, map_each, on_threads, quick_stream, refuse};
use meta::brain::Brain;
use point_process::{Point, Posterior, Window, evenly_spaced};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};
use space::Grid;

use crate::method::Classifier;
use crate::saved::{FociModelInput, Saved};

/// Each takes a rendering of the intensity.
const MOST_DRAWS: usize = 100;
const MOST_STUDIES: usize = 50_000;

pub type SimulateFoci = Whole<Options>;

/// Draws the foci of new studies from a point-process fit.
#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "SimulateFociOptions", extend("required" = ["model"], "x-common" = ["model", "count"]))]
pub struct Options {
    /// A result of `gammaField`, `clusterProcess`, `lgcp`, `cbmr` or `reverseInference`.
    #[serde(skip_serializing)]
    #[schemars(with = "FociModelInput")]
    model: Saved,
    /// The number of studies of each group.
    #[schemars(range(min = 1))]
    count: usize,
    /// The seed of the random numbers.
    seed: u32,
    #[serde(skip_serializing)]
    #[schemars(skip)]
    mask: Option<Grid>,
}

impl Default for Options {
    fn default() -> Self {
        Self { model: Saved::default(), count: 100, seed: DEFAULT_SEED, mask: None }
    }
}

#[derive(Default, Serialize, JsonSchema)]
pub struct SimulatedFocusRow {
    /// The study's name.
    study: String,
    /// Its group.
    group: String,
    /// The focus in MNI mm, left to right. Null in the only row of a study with no foci.
    x: Option<f64>,
    /// Back to front.
    y: Option<f64>,
    /// Bottom to top.
    z: Option<f64>,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "SimulateFociResult")]
pub struct Output {
    /// A row per focus, which every meta-analysis reads.
    foci: Table<SimulatedFocusRow>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

impl Options {
    fn studies_of(&self, posterior: &dyn Posterior, group: usize, watch: &Watch) -> Result<Vec<Vec<Point>>> {
        let draws = evenly_spaced(posterior.draws(), self.count.min(MOST_DRAWS));
        let (mut map, mut studies) = (vec![0.0; posterior.window().brain.size()], Vec::new());
        let mut random = quick_stream(self.seed, group as u32);
        for (done, &draw) in (1..).zip(&draws) {
            watch.check()?;
            posterior.render(group, draw, &mut map);
            let more = done * self.count / draws.len() - studies.len();
            studies.extend(posterior.simulate(group, draw, &map, more, &mut random));
        }
        Ok(studies)
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let (Some(mask), names) = (&self.mask, &self.model.names) else {
            refuse!(InvalidOption, [], "Give a `model`.")
        };
        if self.count.saturating_mul(names.len()) > MOST_STUDIES {
            refuse!(LimitExceeded, [], "`count` asks for over {MOST_STUDIES} studies in all.");
        }
        let Classifier::Process(posterior) = self.model.open(Window { brain: Brain::new(mask)? })? else {
            refuse!(
                InvalidOption,
                ["model"],
                "Naive Bayes is no model of foci. Fit the classifier with another `method`."
            )
        };
        let of_group = |group| self.studies_of(&posterior, group, watch);
        let (all, mut foci) =
            (on_threads(room, || Ok(map_each((0..names.len()).collect(), of_group)))?, Table::default());
        for (group, studies) in names.iter().zip(all) {
            for (number, points) in (1..).zip(studies?) {
                let places = points.iter().map(|own| own.map(Some)).chain(points.is_empty().then_some([None; 3]));
                let row = |[x, y, z]: [Option<f64>; 3]| SimulatedFocusRow {
                    study: format!("{group} {number}"),
                    group: group.clone(),
                    x,
                    y,
                    z,
                };
                foci.rows.extend(places.map(row));
            }
        }
        Ok(Output { foci, warnings: Vec::new() })
    }
}
