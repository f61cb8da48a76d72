//! The test of one covariate.

mod full_model;
mod hypothesis;
mod output;

use curves::{Curves, Multipliers, Smoother, SubjectCurves};
use full_model::FullModel;
use hypothesis::Contrast;
use job::{Result, Warning, Watch, map_each, quick_stream, refuse};
pub use output::CovariateKeys;

use crate::null_model::{NOTHING_LEFT, NullModel, freed_of, integrated_squares};
use crate::options::{Method, Options};
use crate::ridge::{Ridge, Scored};
use crate::sphere::Sphere;
use crate::verdict::Verdict;
use crate::wild::{batches, flipped};

struct Study {
    contrast: Contrast,
    /// Of the curves less the effect that the null hypothesis states.
    model: NullModel,
    of_subjects: Smoother,
    full: FullModel,
}

pub fn test(
    options: &Options,
    method: Method,
    lambdas: &[f64],
    warnings: &mut Vec<Warning>,
    watch: &Watch,
) -> Result<(CovariateKeys, NullModel)> {
    let study = Study::new(options, warnings, watch)?;
    let (model, draws) = (&study.model, options.draws as usize);
    let ridge = Ridge::new(&model.pca.eigenvalues, model.subjects(), lambdas, options.lambda_rule);
    let observed = match method {
        Method::Refit => study.full.score(&ridge, &model.curves.grid),
        _ => ridge.score(&model.coordinates(&study.contrast.tested)),
    };
    let pooled = |drawn: Vec<Scored>| Verdict::pooled(&Scored::joined(&[vec![observed.clone()], drawn].concat()));
    let verdict = match method {
        Method::Wild => pooled(study.wild(&ridge, draws, options.seed, watch)?),
        Method::Refit => pooled(study.refitted(&ridge, draws, options.seed, watch)?),
        _ => Sphere::new(&ridge, options.tabling(model.df()), watch)?.verdict(&observed, 0),
    };
    if method != Method::Sphere && draws < 19 {
        warnings.push(Warning::new("FEW_DRAWS", format!("With {draws} `draws`, no p can reach 0.05. Use more.")));
    }
    if method == Method::Sphere && verdict.ln_p < libm::log(omnibus::NullTable::END) {
        let message = "p is below 1e-9, where the table of the sphere law ends, and was extrapolated.";
        warnings.push(Warning::new("P_EXTRAPOLATED", message));
    }
    let keys = CovariateKeys::new(&study, options, (lambdas, observed.statistics.row(0)), &verdict, watch)?;
    Ok((keys, study.model))
}

impl Study {
    fn new(options: &Options, warnings: &mut Vec<Warning>, watch: &Watch) -> Result<Self> {
        let given = options.only_set()?;
        let contrast = Contrast::new(options, &given, warnings)?;
        let values = contrast.shifted(&given.values, &Vec::from_iter(0..given.nodes()), -1.0);
        let model = NullModel::new(&Curves { values, ..given }, contrast.nuisance.clone(), options, warnings, watch)?;
        let Curves { name, grid, values } = &model.curves;
        let left = integrated_squares(&freed_of(&contrast.tested, &model.residuals), grid);
        if left <= NOTHING_LEFT * integrated_squares(values, grid) {
            refuse!(InvalidData, ["data"], "The model fits \"{name}\" exactly, so there is no error to test against.");
        }
        let of_subjects = match options.subject_bandwidth {
            Some(bandwidth) => Smoother::new(grid, options.order as usize, bandwidth / grid.length),
            None => model.smoother.clone(),
        };
        let full = FullModel::new(&model, &model.residuals, &contrast.tested, &of_subjects)?;
        Ok(Self { contrast, model, of_subjects, full })
    }

    fn wild(&self, ridge: &Ridge, draws: usize, seed: u32, watch: &Watch) -> Result<Vec<Scored>> {
        let batch = |own| watch.check().map(|()| flipped(&self.model, ridge, self.contrast.tested.row(0), seed, own));
        map_each(batches(0..draws, self.model.subjects()), batch).into_iter().collect()
    }

    /// Each draw is v_i η_i(s) + v_is ε_i(s), with normal v, and has its own covariance.
    fn refitted(&self, ridge: &Ridge, draws: usize, seed: u32, watch: &Watch) -> Result<Vec<Scored>> {
        let Self { model, contrast, of_subjects, .. } = self;
        let (parts, grid) = (SubjectCurves::new(&model.residuals, of_subjects), &model.curves.grid);
        let refit = |draw: usize| {
            watch.check()?;
            let multipliers = Multipliers::draw(model.subjects(), grid.nodes(), &mut quick_stream(seed, draw as u32));
            let residuals = freed_of(&model.nuisance, &parts.perturbation(&multipliers));
            Ok(FullModel::new(model, &residuals, &contrast.tested, of_subjects)?.score(ridge, grid))
        };
        map_each((0..draws).collect(), refit).into_iter().collect()
    }
}
