//! The results table of SPM or FSL, for subjects' images or a statistic map.

use job::{Analysis, Map, Result, Room, Warning, Watch, refuse};
use resampling::{Law, Tail, benjamini_hochberg};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

use super::complex::{Complex, VoxelDomain};
use super::fields::{FieldOptions, Fields, Support};
use super::region::{Cut, SmallVolume};
use super::smoothness::{Smoothness, SmoothnessMethod, Summary};
use super::tables::{Scored, TableOptions, Tables};
use super::theory::{Height, RftConvention, Search, Theory, TheoryOptions};
use crate::expected::Field;
use crate::statistic_map::{FieldDistribution, describe, labelled, map_of};

#[derive(Clone, Copy, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Conjunction {
    All,
    Any,
}

/// Corrects a smooth statistic map by classic random field theory, and gives the results table of SPM or FSL.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "RftOptions")]
#[schemars(extend("x-common" = ["data", "mask", "oneSample", "covariates", "formula", "test", "convention", "clusterP"]))]
pub struct Options {
    #[serde(flatten)]
    fields: FieldOptions,
    #[serde(flatten)]
    theory: TheoryOptions,
    #[serde(flatten)]
    table: TableOptions,
    /// Test the minimum of several `contrasts` or `statistic` maps: for evidence of `all` the effects (the conjunction
    /// null), or of `any` (the global null, for independent maps).
    #[schemars(extend("x-group" = "Conjunction"))]
    conjunction: Option<Conjunction>,
    #[serde(flatten)]
    small: SmallVolume,
}

#[derive(Serialize, JsonSchema)]
#[serde(untagged)]
#[schemars(inline)]
pub enum Df {
    One(f64),
    Two([f64; 2]),
}

impl Df {
    pub fn of(law: Law) -> Option<Self> {
        match describe(law).1[..] {
            [df] => Some(Self::One(df)),
            [tested, df] => Some(Self::Two([tested, df])),
            _ => None,
        }
    }
}

#[derive(Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
#[schemars(rename = "RftResult")]
pub struct Output {
    /// The statistic map; for a conjunction, the least extreme of the maps.
    statistic: Map,
    /// Its null distribution.
    distribution: FieldDistribution,
    /// Its degrees of freedom: two for F, and null for z.
    df: Option<Df>,
    /// With `data`: the name of each contrast that was tested.
    contrasts: Vec<String>,
    /// The effects that were looked for.
    tail: Tail,
    /// The number of voxels that were searched.
    locations: usize,
    /// 1 at those voxels.
    mask: Map,
    #[serde(flatten)]
    smoothness: Summary,
    /// With `data` or `residuals`: the resels per voxel. NaN where a voxel lacks a neighbour along some axis.
    #[serde(skip_serializing_if = "Option::is_none")]
    rpv: Option<Map>,
    /// What the statistic, turned by the tail, must reach for a corrected p of `alpha`.
    threshold: f64,
    /// The number of voxels that reach it.
    significant: usize,
    /// The statistic at those voxels, and 0 elsewhere.
    thresholded: Map,
    /// The statistic as a normal deviate.
    z: Map,
    /// Each voxel's uncorrected p.
    p: Map,
    /// Its p corrected for the family-wise error rate.
    p_fwe: Map,
    /// Its p adjusted for the false discovery rate among voxels.
    p_fdr: Map,
    #[serde(flatten)]
    tables: Tables,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

const OUTSIDE: Height = Height { on_field: f64::NEG_INFINITY, p: 1.0, z: 0.0, p_fwe: 1.0 };

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let (mut fields, convention) = (Fields::new(&self.fields, room, watch)?, self.theory.convention);
        let law = fields.law.map_or_else(|| self.fields.map.law.law(), Ok)?;
        let (field, tail) = (Field { law, minimum_of: self.minimum_of(&fields)? }, fields.tail);
        let Some(smoothness) = fields.smoothness(&self.fields, convention.method())? else {
            refuse!(
                InvalidOption,
                [],
                "Give the map's smoothness: `residuals`, `rpv`, `fwhm`, `resels` or `smoothness`."
            )
        };
        let mut statistic = least_extreme(&fields);
        let Fields { mut support, names: contrasts, .. } = fields;
        support.warnings.extend(self.doubt(&statistic, law)?);
        let (inside, searched, search) = self.search(&mut support, &smoothness)?;
        let theory = Theory::new(field, tail, convention, &search)?;
        let of_fsl = self.fields.stated.dlh().filter(|_| searched.axes == smoothness.axes);
        let clusters = theory.clusters(theory.forming(&self.theory)?, searched.dlh(), of_fsl)?;

        let side = |&own: &f64| if tail == Tail::Lower || (tail == Tail::Both && own < 0.0) { -1.0 } else { 1.0 };
        let (signs, mut heights) = (Vec::from_iter(statistic.iter().map(side)), Vec::with_capacity(inside.len()));
        for (at, &is_inside) in inside.iter().enumerate() {
            watch.check()?;
            heights.push(if is_inside { theory.of_height(signs[at] * statistic[at]) } else { OUTSIDE });
            statistic[at] = if is_inside { statistic[at] } else { 0.0 };
        }
        let voxel_volume = searched.axes.iter().map(|&axis| support.grid.spacing(axis)).product();
        let (grid, resel_size) = (&support.grid, searched.resel_size());
        let scored = Scored { grid, statistic: &statistic, signs: &signs, heights: &heights, voxel_volume, resel_size };
        let tables = scored.tables(&theory, &clusters, &self.table, &self.theory)?;

        let map = |value: &dyn Fn(usize) -> f64| Vec::from_iter((0..inside.len()).map(value));
        let passes = |at: usize| heights[at].p_fwe <= self.theory.alpha;
        let named = |values: Vec<f64>| if field.minimum_of > 1 { Map::plain(values) } else { labelled(values, law) };
        let rpv = |(gradients, df): &(_, f64)| Map::plain(SmoothnessMethod::Spm.resels_per_voxel(gradients, *df));
        Ok(Output {
            distribution: describe(law).0,
            df: Df::of(law),
            contrasts,
            tail,
            locations: inside.iter().filter(|&&is_inside| is_inside).count(),
            mask: Map::labels(&Vec::from_iter(inside.iter().map(|&is_inside| u32::from(is_inside)))),
            smoothness: smoothness.summary(support.spacing(), search.resels),
            rpv: support.gradients.as_ref().map(rpv),
            threshold: theory.threshold(self.theory.alpha),
            significant: (0..inside.len()).filter(|&at| passes(at)).count(),
            thresholded: named(map(&|at| if passes(at) { statistic[at] } else { 0.0 })),
            z: labelled(map(&|at| signs[at] * heights[at].z), Law::Normal),
            p: Map::p(map(&|at| heights[at].p)),
            p_fwe: Map::p(map(&|at| heights[at].p_fwe)),
            p_fdr: Map::p(among_voxels(&heights, &inside)),
            statistic: named(statistic),
            tables,
            warnings: support.warnings.into_iter().chain(smoothness.warning()).chain(clusters.warning()).collect(),
        })
    }
}

impl Options {
    /// How many independent null fields the statistic is the minimum of. Under the conjunction null, only one is null.
    fn minimum_of(&self, fields: &Fields) -> Result<u32> {
        let (maps, blamed) = (fields.maps.subjects, if fields.names.is_empty() { "statistic" } else { "contrasts" });
        match (self.conjunction, self.theory.minimum_of) {
            (None, stated) if maps == 1 && (stated.is_none() || fields.names.is_empty()) => Ok(stated.unwrap_or(1)),
            (_, Some(_)) => {
                refuse!(InvalidOption, [], "`minimumOf` is for one `statistic` map that is a minimum already.")
            }
            (None, _) if fields.names.is_empty() => {
                refuse!(InvalidOption, [blamed], "`statistic` has {maps} maps. Give one, or set `conjunction`.")
            }
            (None, _) => {
                refuse!(
                    InvalidOption,
                    [blamed],
                    "There are {maps} contrasts. Pick one with `contrast`, or set `conjunction`."
                )
            }
            _ if !(2..=100).contains(&maps) => {
                refuse!(InvalidOption, [blamed], "A `conjunction` needs 2 to 100 contrasts or maps, not {maps}.")
            }
            (Some(Conjunction::All), _) => Ok(1),
            (Some(Conjunction::Any), _) => {
                let all = Vec::from_iter((0..maps).map(|map| map_of(&fields.maps, map)));
                if fields.names.is_empty() && (1..maps).any(|map| all[..map].contains(&all[map])) {
                    refuse!(
                        InvalidData,
                        [blamed],
                        "The global null needs independent maps, and two of these are equal."
                    );
                }
                let rows = &fields.tested;
                let overlaps = |a: usize| (0..a).any(|b| numeric::dot(rows.row(a), rows.row(b)).abs() > 1e-6);
                if (0..rows.rows()).any(overlaps) {
                    refuse!(
                        InvalidContrast,
                        [blamed],
                        "The global null needs contrasts whose estimates are uncorrelated, and these are not. \
                         Orthogonalise them, or set `conjunction` to all."
                    );
                }
                Ok(maps as u32)
            }
        }
    }

    /// Signs that a given map is not what the options say.
    fn doubt(&self, statistic: &[f64], law: Law) -> Result<Option<Warning>> {
        let negative = statistic.iter().filter(|&&own| own < 0.0).count();
        if negative > 0 && !law.is_signed() {
            refuse!(
                InvalidData,
                ["statistic"],
                "The map has {negative} negative values, so it is not F or χ². Check `df`."
            );
        }
        let message = "The map has no negative value. If it was thresholded, the search region is too small and so are \
                       the p-values: give the whole map, or the `mask` that was searched.";
        let is_cut = self.fields.map.statistic.is_some() && law.is_signed() && statistic.iter().all(|&own| own > 0.0);
        Ok(is_cut.then(|| Warning::new("MAP_THRESHOLDED", message)))
    }

    /// The searched locations, the smoothness along the axes that they span, and their resel counts.
    fn search(&self, support: &mut Support, whole: &Smoothness) -> Result<(Vec<bool>, Smoothness, Search)> {
        let (spacing, stated) = (support.spacing(), &self.fields.stated);
        let cut = self.small.cut(&support.grid, &support.usable, &whole.axes)?;
        let small = cut.as_ref().map(|cut| Complex::new(&support.grid, &cut.inside)).transpose()?;
        let (complex, shape) = (small.as_ref().unwrap_or(&support.complex), cut.as_ref().and_then(|cut| cut.shape));
        let axes = if shape.is_some() { &whole.axes } else { &complex.axes };
        let (own, mut voxels) = (Smoothness { axes: axes.clone(), ..whole.clone() }, complex.points as f64);

        let is_fsl = self.theory.convention == RftConvention::Fsl;
        if let Some(volume) = stated.smoothness.map(|file| file.volume).filter(|&own| cut.is_none() && own != voxels) {
            let message = format!(
                "The `smoothness` file counts {volume} voxels, but {voxels} were analysed. {}",
                if is_fsl { "The larger number was used." } else { "Give the `mask` that the file was made with." }
            );
            support.warnings.push(Warning::new("VOLUME_DIFFERS", message));
            voxels = if is_fsl { voxels.max(volume) } else { voxels };
        }
        let resels = match (shape, stated.resels()?.filter(|_| cut.is_none())) {
            _ if is_fsl => std::array::from_fn(|d| if d == axes.len() { voxels / own.resel_size() } else { 0.0 }),
            (Some(shape), _) => shape.resels(std::array::from_fn(|axis| own.fwhm[axis] * spacing[axis]), axes),
            (None, given) => given.unwrap_or_else(|| complex.resels(VoxelDomain::Centres, own.fwhm)),
        };
        let search = Search { resels, dimension: axes.len(), voxels: Some(voxels) };
        Ok((cut.map_or_else(|| support.usable.clone(), |Cut { inside, .. }| inside), own, search))
    }
}

/// With both tails, maps that differ in sign give 0.
fn least_extreme(Fields { maps, tail, .. }: &Fields) -> Vec<f64> {
    let lesser = |(a, b): (f64, f64)| match tail {
        Tail::Both if a * b <= 0.0 => 0.0,
        _ if tail.orient(a) < tail.orient(b) => a,
        _ => b,
    };
    (1..maps.subjects)
        .fold(map_of(maps, 0), |least, map| least.into_iter().zip(map_of(maps, map)).map(lesser).collect())
}

fn among_voxels(heights: &[Height], inside: &[bool]) -> Vec<f64> {
    let p: Vec<f64> = heights.iter().zip(inside).filter(|(_, is_inside)| **is_inside).map(|(own, _)| own.p).collect();
    let mut adjusted = benjamini_hochberg(&p).into_iter();
    inside.iter().map(|&is_inside| if is_inside { adjusted.next().unwrap_or(1.0) } else { 1.0 }).collect()
}
