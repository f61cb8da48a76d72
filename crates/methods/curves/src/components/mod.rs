//! Functional PCA as an analysis: smooth each subject's curve, decompose, and choose how many components to keep.

mod options;
mod output;

use job::schema::Numbers;
use job::{Analysis, Result, Room, Warning, Watch, on_threads, refuse};
use numeric::Matrix;

use crate::input::design_or_mean;
use crate::{
    ComponentRule, Curves, ParallelAnalysis, Pca, Pointwise, Retained, Shuffling, SubjectCurves, fitted_nodes,
    subject_smoother,
};
use dense::{mapped, zero_filled};
use options::{Options, Selection};
pub use output::ParallelSummary;
use output::{CurveComponents, Output};

pub type FunctionalPca = job::Whole<Options>;

impl Analysis for Options {
    type Output = Output;

    fn run(&self, room: Room, watch: &Watch) -> Result<Output> {
        let largest = self.curves.bytes(0.0, 1.0);
        room.per_thread(self.curves.bytes(3.0, 8.0), if self.select == Selection::Parallel { largest } else { 0.0 })?;
        let sets = self.curves.sets()?;
        let (subjects, mut warnings) = (sets[0].subjects(), Vec::new());
        let design = design_or_mean(self.design.as_ref(), subjects)?;
        if self.select == Selection::Parallel && self.alpha * f64::from(self.shuffles + 1) < 1.0 {
            let message = format!("With {} `shuffles`, no p can reach {}. Use more.", self.shuffles, self.alpha);
            warnings.push(Warning::new("FEW_SHUFFLES", message));
        }
        let are_traits = self.are_traits.iter().copied().chain(std::iter::repeat(false));
        let each = sets.iter().zip(are_traits).map(|(given, are_traits)| {
            let curves = given.with_nodes(&fitted_nodes(given, &design, &mut warnings)?)?;
            self.decompose(&curves, &design, are_traits, watch)
        });
        let responses = on_threads(room, || each.collect())?;
        Ok(Output { subjects, responses, scores: None, nodes: None, spectrum: None, warnings })
    }
}

impl Options {
    fn decompose(&self, curves: &Curves, design: &Matrix, are_traits: bool, watch: &Watch) -> Result<CurveComponents> {
        let Curves { name, grid, values } = curves;
        let residuals = self.residuals(curves, design)?;
        // A trait's neighbours say nothing of it, so a missing one takes the mean.
        let is_unsmoothed = are_traits && self.bandwidth.is_none();
        let (given, residuals) =
            if is_unsmoothed { (Some(0.0), zero_filled(&residuals)) } else { (self.bandwidth, residuals) };
        let (smoother, bandwidth) = subject_smoother(grid, self.order as usize, given, &residuals, watch)?;
        let parts = SubjectCurves::new(&residuals, &smoother);
        let pca = Pca::new(&parts.smooth, &grid.weights)?;

        let rule = match self.select {
            Selection::Share => Some(ComponentRule::Share(self.share)),
            Selection::Aic => Some(ComponentRule::Aic),
            Selection::Bic => Some(ComponentRule::Bic),
            Selection::Cv => Some(ComponentRule::CrossValidation),
            Selection::Parallel => None,
        };
        let counted = rule.map(|rule| pca.count(rule, &parts.smooth, &residuals, watch)).transpose()?;
        let parallel = rule.is_none().then(|| self.parallel_analysis(curves, &residuals, watch)).transpose()?;
        let found = counted.as_ref().map(|own| own.count).or(parallel.as_ref().map(|own| own.factors)).unwrap_or(0);
        let rank = pca.eigenvalues.len();
        let count = self.components.map_or(found.min(rank), |own| own as usize);
        if count > rank {
            refuse!(InvalidOption, ["data"], "`components` asks for {count}, but \"{name}\" has only {rank}.");
        }
        let numbers = |matrix: &Matrix| Numbers::new(matrix.columns(), matrix.values());
        Ok(CurveComponents {
            name: name.clone(),
            grid: grid.positions.clone().into(),
            labels: None,
            mean: node_means(values).into(),
            bandwidth,
            components: count,
            eigenvalues: pca.eigenvalues.clone().into(),
            shares: pca.shares().into(),
            eigenfunctions: pca.functions.each_row().take(count).map(|own| own.to_vec().into()).collect(),
            scores: numbers(&pca.scores(&parts.smooth, count)),
            factors: numbers(&pca.factors(&parts.smooth, count)),
            subject_curves: numbers(&parts.smooth),
            noise_variance: parts.noise_variance(grid, &smoother, smoother.bandwidth).into(),
            criterion: counted.map(|own| own.criterion).unwrap_or_default().into(),
            parallel: parallel.map(Into::into),
        })
    }

    fn residuals(&self, curves: &Curves, design: &Matrix) -> Result<Matrix> {
        let Curves { name, grid, values } = curves;
        let fit = Pointwise::new(design, curves)?;
        let residuals = fit.residuals(values, &fit.coefficients(values));
        let [variances, sizes] = [&residuals, values].map(|own| node_means(&mapped(own, |_, _, own| own * own)));
        let constant: Vec<usize> = (0..grid.nodes()).filter(|&m| variances[m] <= 1e-26 * sizes[m]).collect();
        if constant.len() == grid.nodes() {
            refuse!(InvalidData, ["data"], "`formula` fits \"{name}\" exactly, so nothing is left to decompose.");
        }
        if !self.standardize {
            return Ok(residuals);
        }
        if let Some(&node) = constant.first() {
            let (number, position) = (node + 1, grid.positions[node]);
            refuse!(
                InvalidData,
                ["data"],
                "Node {number} of \"{name}\", at {position}, is constant, so `standardize` cannot scale it. Leave it out."
            );
        }
        Ok(mapped(&residuals, |_, m, own| own / variances[m].sqrt()))
    }

    /// On the unsmoothed curves, since smoothing would itself correlate the nodes.
    fn parallel_analysis(&self, curves: &Curves, residuals: &Matrix, watch: &Watch) -> Result<Retained> {
        let roots: Vec<f64> = curves.grid.weights.iter().map(|own| own.sqrt()).collect();
        let weighted = mapped(&zero_filled(residuals), |_, m, own| own * roots[m]);
        let shuffling = Shuffling {
            shuffles: self.shuffles as usize,
            alpha: self.alpha,
            seed: self.seed,
            stops_early: !self.all_shuffles,
        };
        ParallelAnalysis::new(&weighted, &vec![1; curves.nodes()], self.families.as_deref()).run(shuffling, watch)
    }
}

/// Over the subjects who have each node.
fn node_means(values: &Matrix) -> Vec<f64> {
    let mut sums = vec![(0.0, 0.0); values.columns()];
    for row in values.each_row() {
        for (sum, own) in sums.iter_mut().zip(row).filter(|(_, own)| !own.is_nan()) {
            *sum = (sum.0 + own, sum.1 + 1.0);
        }
    }
    sums.into_iter().map(|(sum, count)| sum / count).collect()
}
