//! One statistic of one data set under its shuffles, with its observed map.

use std::sync::Arc;

use job::{Result, Watch, refuse};
use resampling::{Shuffler, Ties};
use space::Smoother;

use super::contrasts::{Contrast, Hypotheses};
use super::dataset::Dataset;
use super::options::{Options, StatisticChoice};
use super::output::StatisticType;
use super::scale::Conversion;
use super::supplied::Supplied;
use crate::statistic::{
    Batch, Combination, Combined, Law, LeastSquares, Model, Partial, Pseudo, PseudoScratch, Statistic, Voxelwise, Welch,
};

/// Where each shuffle's values come from.
pub enum Source {
    /// Any tile can be computed on its own, in f32 or f64.
    Tiled(Arc<dyn Statistic>),
    /// These two give only whole maps, in f32.
    Pseudo(Box<Pseudo>),
    Supplied(Supplied),
}

pub struct Test {
    pub source: Source,
    pub input: usize,
    pub shuffler: Arc<Shuffler>,
    pub kind: StatisticType,
    /// Of the statistic, with the model's residual degrees of freedom.
    pub law: Law,
    /// The source's values for the unshuffled data.
    pub observed: Vec<f64>,
    /// For v and G: each location's statistic and degrees of freedom. `observed` may be their z.
    pub own_df: Vec<[f64; 2]>,
    /// From the source's values to the scale of thresholds and maxima.
    pub conversion: Conversion,
}

/// What all tests of one analysis share.
#[derive(Clone, Copy)]
pub struct Setting<'a> {
    pub options: &'a Options,
    pub hypotheses: &'a Hypotheses,
    pub groups: Option<&'a [u32]>,
    pub watch: &'a Watch,
}

impl Test {
    pub fn new(
        input: usize,
        data: &Dataset,
        contrast: &Contrast,
        shuffler: Arc<Shuffler>,
        setting: Setting,
    ) -> Result<Self> {
        use StatisticType::*;
        let (options, is_f) = (setting.options, contrast.is_f);
        let model = Model::new(options.scheme, &contrast.split, &shuffler);
        let law = Law::of_test(is_f, model.tested, model.residual_df);
        let (source, kinds) = if options.custom_statistic {
            (Source::Supplied(Supplied::new(contrast, options.scheme, data.responses.locations)), [Custom; 2])
        } else if let Some(groups) = setting.groups {
            let welch = Welch::new(data.responses.clone(), model, is_f, groups, &shuffler)?;
            (Source::Tiled(Arc::new(if options.uses_z() { welch.into_z() } else { welch })), [V, G])
        } else {
            let Hypotheses { design, voxelwise_columns: columns, .. } = setting.hypotheses;
            let voxelwise = (!columns.is_empty())
                .then(|| Voxelwise::new(&options.voxelwise, columns, design, &contrast.weights, &shuffler));
            let plain = LeastSquares::new(data.responses.clone(), model, voxelwise.transpose()?, is_f);
            match (options.variance_fwhm, data.parts.grid()) {
                (None, _) => (
                    Source::Tiled(Arc::new(plain)),
                    if options.statistic == StatisticChoice::R { [R, R2] } else { [T, F] },
                ),
                (Some(fwhm), Some(grid)) => {
                    let pseudo = Pseudo::new(plain, Smoother::new(grid, fwhm, options.variance_kernel), setting.watch)?;
                    (Source::Pseudo(Box::new(pseudo)), [PseudoT, PseudoF])
                }
                (Some(_), None) => {
                    refuse!(InvalidOption, ["data"], "`varianceFwhm` smooths volumes, and these data are not one.")
                }
            }
        };
        let conversion = match &source {
            Source::Tiled(statistic) if options.uses_z() => Conversion::Z(statistic.law()),
            _ if options.statistic == StatisticChoice::R => Conversion::Correlation(law),
            _ => Conversion::None,
        };
        let (observed, own_df) = source.observe(setting.watch)?;
        Ok(Self { source, input, shuffler, kind: kinds[usize::from(is_f)], law, observed, own_df, conversion })
    }

    /// The partials share `first`'s shuffles and locations.
    pub fn combining(combination: Combination, partials: Vec<Partial>, first: &Self, watch: &Watch) -> Result<Self> {
        let combined = Combined::new(combination, partials);
        let (law, source) = (combined.law(), Source::Tiled(Arc::new(combined)));
        let (observed, own_df) = source.observe(watch)?;
        let (kind, shuffler) = (combination.into(), Arc::clone(&first.shuffler));
        Ok(Self { source, input: first.input, shuffler, kind, law, observed, own_df, conversion: Conversion::Z(law) })
    }

    pub fn tiled(&self) -> Option<&Arc<dyn Statistic>> {
        match &self.source {
            Source::Tiled(statistic) => Some(statistic),
            _ => None,
        }
    }

    /// Whether it is F, or a statistic in F's place.
    pub fn is_f(&self) -> bool {
        matches!(self.law, Law::F(..))
    }

    pub fn ties(&self) -> Ties {
        if self.tiled().is_some() { Ties::Double } else { Ties::Single }
    }

    /// The observed t, F or their like at a location, and its distribution there.
    pub fn at(&self, location: usize) -> (f64, Law) {
        match self.own_df.get(location) {
            Some(&[statistic, df]) => (statistic, self.law.with_df(df)),
            None => (self.observed[location], self.law),
        }
    }

    pub fn observed_map(&self) -> Vec<f32> {
        self.observed.iter().map(|&value| value as f32).collect()
    }
}

impl Source {
    fn observe(&self, watch: &Watch) -> Result<(Vec<f64>, Vec<[f64; 2]>)> {
        let (mut observed, mut own_df) = (Vec::new(), Vec::new());
        match self {
            Self::Tiled(statistic) => {
                let (data, mut kernel) = (statistic.data(), statistic.kernel(Batch::Observed));
                observed.reserve_exact(data.locations);
                for tile in 0..data.tiles() {
                    watch.check()?;
                    kernel.load(tile);
                    observed.extend(&kernel.all_exact(0)[..data.width(tile)]);
                    own_df.extend((0..data.width(tile)).map_while(|lane| kernel.with_df(0, lane)));
                }
            }
            Self::Pseudo(pseudo) => {
                let mut maps = [Vec::new()];
                pseudo.maps(Batch::Observed, &mut maps, &mut PseudoScratch::default(), watch)?;
                observed.extend(maps[0].iter().map(|&value| f64::from(value)));
            }
            // The host gives it before any work.
            Self::Supplied(supplied) => observed.resize(supplied.locations, 0.0),
        }
        Ok((observed, own_df))
    }
}
