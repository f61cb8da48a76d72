//! The studies of a meta-analysis, with their foci on the mask's voxels.

use job::schema::Table;
use job::schema::{FociInput, MaskInput, TableInput};
use job::{Array, Result, Warning, refuse};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};
use space::Grid;

use crate::brain::Brain;

#[derive(Clone, Copy, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Space {
    Mni,
    Talairach,
}

#[derive(Clone, Copy, Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Transform {
    #[default]
    Lancaster,
    LancasterSpm,
    Brett,
}

/// The SDK reads the files, selects the studies and converts their foci.
#[derive(Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct GivenFoci {
    names: Vec<String>,
    /// The number of foci of each study.
    lengths: Array<u32>,
    /// x, y and z in MNI mm.
    points: Array<f64>,
    /// NaN where it is unknown.
    subjects: Array<f64>,
    fixed_effects: Array<u32>,
    /// Each study's position in `levels`.
    groups: Array<u32>,
    levels: Vec<String>,
    converted: usize,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct FociOptions {
    /// The reported peaks: Sleuth text, NiMARE or NIMADS JSON, Neurosynth's files, or a table with the columns x, y and
    /// z. Several files are merged.
    #[serde(skip_serializing)]
    #[schemars(with = "FociInput", extend("x-group" = "Foci"))]
    foci: Option<GivenFoci>,
    /// The column of a table that identifies an experiment. Default: "study", "experiment", "contrast" or "id".
    study: Option<String>,
    /// A table with a row per experiment, joined by that column or by name.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    covariates: IgnoredAny,
    /// The sample size of experiments that state none.
    #[schemars(range(min = 1))]
    subjects: Option<f64>,
    /// The space of foci that state none, or an unknown one. A table with no column "space" is taken to be in MNI.
    space: Option<Space>,
    /// How Talairach and MNI coordinates are converted.
    transform: Transform,
    /// A column that sorts the experiments into groups. "file" is the name of each one's file.
    group: Option<String>,
    /// Keep only the experiments in these levels of `group`.
    levels: Option<Vec<String>>,
    /// Select the experiments with this Neurosynth term, NiMARE label or NIMADS note.
    term: Option<String>,
    /// The weight that `term` must exceed. Default: 0.001.
    term_threshold: Option<f64>,
}

#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct CorpusOptions {
    #[serde(flatten)]
    foci: FociOptions,
    /// The brain, in MNI space. Foci outside it are dropped and listed. Default: the ICBM152 brain at 2 mm.
    #[serde(skip_serializing)]
    #[schemars(with = "MaskInput")]
    mask: Option<Grid>,
    /// Cut voxel indices in place of rounding them, as older versions of NiMARE did. Not for point-process models.
    truncate: bool,
}

/// What became of the foci.
#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct FociCounts {
    /// The experiments, with any that have no foci left.
    pub studies: usize,
    /// The foci that were analysed.
    pub foci: usize,
    /// Those outside the mask.
    pub dropped: usize,
    /// Those on a voxel that their experiment had already.
    pub merged: usize,
    /// Those that were converted from Talairach space.
    pub converted: usize,
}

#[derive(Clone, Default, Serialize, JsonSchema)]
pub struct DroppedFocusRow {
    /// The experiment's position, from 0.
    study: usize,
    /// Its name.
    name: String,
    /// The focus in MNI mm, left to right.
    x: f64,
    /// Back to front.
    y: f64,
    /// Bottom to top.
    z: f64,
}

/// What every result says of its input.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct CorpusSummary {
    /// What became of the foci.
    counts: FociCounts,
    /// The foci outside the mask.
    dropped_foci: Table<DroppedFocusRow>,
    /// The number of voxels in the mask.
    locations: usize,
    /// 1 at those voxels.
    mask: job::Map,
}

pub struct Study {
    pub name: String,
    /// Locations, ascending and distinct.
    pub foci: Vec<u32>,
    /// Every focus in the mask as it was reported, in mm.
    pub points: Vec<[f64; 3]>,
    pub subjects: f64,
    pub is_fixed_effects: bool,
    pub group: usize,
}

pub struct Corpus {
    pub brain: Brain,
    pub studies: Vec<Study>,
    /// The names of the groups. There is at least one.
    pub levels: Vec<String>,
    pub counts: FociCounts,
    dropped: Table<DroppedFocusRow>,
}

impl Corpus {
    pub fn new(options: &CorpusOptions) -> Result<Self> {
        let own = Self::placed(&options.foci, options.mask.as_ref(), options.truncate)?;
        if own.counts.foci == 0 {
            refuse!(
                InvalidData,
                ["foci", "mask"],
                "None of the {} foci lies in the mask. Both must be in MNI mm.",
                own.counts.dropped
            );
        }
        let has_foci = |group: usize| own.studies.iter().any(|study| study.group == group && !study.foci.is_empty());
        if let Some(empty) = (0..own.levels.len()).find(|&group| !has_foci(group)) {
            refuse!(InvalidData, ["foci"], "The group \"{}\" has no foci in the mask.", own.levels[empty]);
        }
        Ok(own)
    }

    fn placed(options: &FociOptions, mask: Option<&Grid>, truncate: bool) -> Result<Self> {
        let (Some(given), Some(mask)) = (&options.foci, mask) else {
            refuse!(InvalidOption, [], "`foci` is required.")
        };
        let (brain, mut points) = (Brain::new(mask)?, given.points.as_chunks::<3>().0.iter());
        let (mut studies, mut dropped, total) = (Vec::new(), Table::default(), points.len());
        for (study, name) in given.names.iter().enumerate() {
            let (mut foci, mut inside) = (Vec::new(), Vec::new());
            for &[x, y, z] in points.by_ref().take(given.lengths[study] as usize) {
                match brain.locate([x, y, z], truncate) {
                    Some(location) => {
                        foci.push(location);
                        inside.push([x, y, z]);
                    }
                    None => dropped.rows.push(DroppedFocusRow { study, name: name.clone(), x, y, z }),
                }
            }
            foci.sort_unstable();
            foci.dedup();
            let (subjects, group) = (given.subjects[study], given.groups[study] as usize);
            studies.push(Study {
                name: name.clone(),
                foci,
                points: inside,
                subjects,
                is_fixed_effects: given.fixed_effects[study] > 0,
                group,
            });
        }
        let foci: usize = studies.iter().map(|study| study.foci.len()).sum();
        let outside = dropped.rows.len();
        let counts = FociCounts {
            studies: studies.len(),
            foci,
            dropped: outside,
            merged: total - foci - outside,
            converted: given.converted,
        };
        Ok(Self { brain, studies, levels: given.levels.clone(), counts, dropped })
    }

    /// For methods that use the studies' `points`, and so merge none.
    pub fn unmerged(options: &CorpusOptions) -> Result<Self> {
        if options.truncate {
            refuse!(InvalidOption, [], "This model uses the exact coordinates, so leave out `truncate`.");
        }
        Self::new(options).map(Self::with_repeats)
    }

    /// New studies for a fitted model. They may have no foci at all.
    pub fn unseen(options: &FociOptions, mask: Option<&Grid>) -> Result<Self> {
        Self::placed(options, mask, false).map(Self::with_repeats)
    }

    fn with_repeats(mut self) -> Self {
        self.counts.foci += std::mem::take(&mut self.counts.merged);
        self
    }

    /// The positions of a group's studies, or of all.
    pub fn members(&self, group: Option<usize>) -> Vec<usize> {
        (0..self.studies.len()).filter(|&study| group.is_none_or(|own| own == self.studies[study].group)).collect()
    }

    pub fn summary(&self) -> CorpusSummary {
        let (locations, mask) = (self.brain.size(), self.brain.mask());
        CorpusSummary { counts: self.counts.clone(), dropped_foci: self.dropped.clone(), locations, mask }
    }

    pub fn warnings(&self) -> Vec<Warning> {
        let FociCounts { foci, dropped, merged, .. } = self.counts;
        let all = foci + dropped + merged;
        let advice = if 5 * dropped > all { " If that is unexpected, check their space and units." } else { "" };
        let message =
            format!("Foci outside the mask were dropped: {dropped} of {all}. droppedFoci lists them.{advice}");
        Vec::from_iter((dropped > 0).then(|| Warning::new("FOCI_DROPPED", message)))
    }
}

#[cfg(test)]
impl Corpus {
    /// Studies with 1, 2, 3, … foci.
    pub fn sample(grid: &Grid, count: usize) -> Self {
        let study = |i: usize| Study {
            name: String::new(),
            foci: (0..=i as u32).collect(),
            points: Vec::new(),
            subjects: 4.0 + i as f64,
            is_fixed_effects: false,
            group: 0,
        };
        let counts = FociCounts { foci: count * (count + 1) / 2, ..Default::default() };
        let (brain, studies) = (Brain::new(grid).unwrap(), (0..count).map(study).collect());
        Self { brain, studies, levels: Vec::new(), counts, dropped: Table::default() }
    }
}
