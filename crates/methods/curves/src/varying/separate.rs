//! The global test of one contrast in each of several sets of curves, for methods that compare themselves with it.

use std::collections::BTreeMap;

use job::schema::Table;
use job::{QuickStream, Result, Warning, Watch, map_each, quick_stream};
use linear::GivenMatrix;
use numeric::Matrix;

use super::batch_size;
use super::options::{Multiplied, Options, TermTest};
use super::output::CurveTestRow;
use super::response::Response;
use crate::{Curves, normals};
use dense::mapped;

/// With no `families`, the rows are those that `VaryingCoefficients` gives with its default smoothing.
pub struct SeparateTests<'a> {
    pub design: &'a Matrix,
    pub name: &'a str,
    pub contrast: &'a Matrix,
    /// A label per subject. The whole residual curves of a family then share one multiplier.
    pub families: Option<&'a [u32]>,
    pub draws: usize,
    pub seed: u32,
}

impl SeparateTests<'_> {
    /// Uses the threads of `job::on_threads`, if it is called there.
    pub fn run(&self, sets: Vec<Curves>, warnings: &mut Vec<Warning>, watch: &Watch) -> Result<Table<CurveTestRow>> {
        self.run_smoothed(sets, None, warnings, watch)
    }

    /// `smoothing` fixes the polynomials' degree, and the bandwidths of the coefficients and of the subjects' curves.
    pub fn run_smoothed(
        &self,
        sets: Vec<Curves>,
        smoothing: Option<(u32, [f64; 2])>,
        warnings: &mut Vec<Warning>,
        watch: &Watch,
    ) -> Result<Table<CurveTestRow>> {
        let values = self.contrast.values().to_vec().into();
        let contrast = GivenMatrix { columns: self.contrast.columns(), values, row_names: Vec::new() };
        let options = Options {
            multipliers: if self.families.is_some() { Multiplied::Whole } else { Multiplied::Split },
            term_tests: vec![TermTest { name: self.name.to_owned(), contrast, is_constant: false }],
            order: smoothing.map_or(Options::default().order, |own| own.0),
            bandwidth: smoothing.map(|own| own.1[0]),
            subject_bandwidth: smoothing.map(|own| own.1[1]),
            ..Options::default()
        };
        let fitted = |curves: Curves| {
            let mut own = Vec::new();
            Response::new(&curves, self.design, &options, &mut own, watch).map(|response| (response, own))
        };
        let (responses, notes): (Vec<_>, Vec<_>) = map_each(sets, fitted).into_iter().collect::<Result<_>>()?;
        warnings.extend(notes.into_iter().flatten());

        let size = batch_size(self.design.columns(), self.design.rows());
        let batch = |first: usize| self.reached(&responses, first..self.draws.min(first + size), watch);
        let counts =
            map_each((0..self.draws).step_by(size).collect(), batch).into_iter().collect::<Result<Vec<_>>>()?;
        let mut table = Table::default();
        for (k, Response { name, tests, .. }) in responses.iter().enumerate() {
            let p = (1 + counts.iter().map(|own| own[k]).sum::<usize>()) as f64 / (1 + self.draws) as f64;
            let functional_f = tests[0].functional_f.as_ref().filter(|_| self.families.is_none());
            table.rows.push(CurveTestRow {
                response: name.clone(),
                test: self.name.to_owned(),
                rank: self.contrast.rows(),
                statistic: tests[0].observed.global,
                p,
                p_bonferroni: (p * responses.len() as f64).min(1.0),
                f: functional_f.map(|own| own.statistic),
                p_f: functional_f.map(|own| own.p),
            });
        }
        Ok(table)
    }

    /// For each set, how many of these draws reach its statistic.
    fn reached(&self, responses: &[Response], draws: std::ops::Range<usize>, watch: &Watch) -> Result<Vec<usize>> {
        let mut streams: Vec<QuickStream> = draws.map(|draw| quick_stream(self.seed, draw as u32)).collect();
        let mut drawn = Matrix::zeros(streams.len(), self.design.rows());
        streams.iter_mut().enumerate().for_each(|(k, random)| normals(drawn.row_mut(k), random));
        let leaders = first_of_families(self.families, self.design.rows());
        let multipliers = mapped(&drawn, |k, i, _| drawn[(k, leaders[i])]);
        let count = |Response { tests, grid, smoother, .. }: &Response| {
            watch.check()?;
            let departures = tests[0].around_null.draws(&multipliers, &mut streams.clone(), smoother);
            let each = departures.values().chunks(self.contrast.rows() * grid.nodes());
            Ok(each.filter(|own| tests[0].local.statistics(own).global >= tests[0].observed.global).count())
        };
        responses.iter().map(count).collect()
    }
}

/// For each subject, the first subject with its label. With no labels, itself.
pub fn first_of_families(families: Option<&[u32]>, subjects: usize) -> Vec<usize> {
    let mut firsts = BTreeMap::new();
    (0..subjects).map(|i| families.map_or(i, |labels| *firsts.entry(labels[i]).or_insert(i))).collect()
}
