//! From the tracts to their factors, and then to a test or a scan.

use curves::{CurveTestRow, Curves, SeparateTests};
use dense::with_rows;
use genetics::{Cohort, LinearScan, Scan, ScanKeys, Scanned, ScannedTwinsRow};
use job::schema::{Numbers, Table};
use job::{Result, Room, Warning, Watch, map_each, refuse};
use numeric::dot;

use crate::contrast::{Contrast, Tested};
use crate::factors::{Factors, parts};
use crate::model::{FORMAT, Model};
use crate::options::Options;
use crate::output::{FactoredTract, Output, factor_name};
use crate::tract::{Tract, equalise_components};

pub struct Fitted {
    options: Options,
    tracts: Vec<Tract>,
    factors: Factors,
    contrast: Option<Contrast>,
    variances: Option<Table<ScannedTwinsRow>>,
}

impl Scanned for Fitted {
    type Options = Options;
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<(Self, Option<Scan>)> {
        let copies = if options.single_tracts && options.contrasts.is_some() { 5.0 } else { 3.0 };
        room.per_thread(options.curves.bytes(copies, 0.0), options.curves.bytes(0.0, 10.0))?;
        let sets = checked_sets(&options)?;
        let contrast = Contrast::new(&options, sets[0].subjects())?;

        let each = map_each(sets, |curves| Tract::new(&curves, &options, watch));
        let mut tracts = each.into_iter().collect::<Result<Vec<_>>>()?;
        if !options.per_tract {
            equalise_components(&mut tracts);
        }
        let factors = Factors::new(&tracts, &options, watch)?;

        let cohort = options.scan.genotypes.as_ref().filter(|_| factors.count() > 0);
        let linear = cohort.map(|cohort| scan_of(&factors, cohort, &options)).transpose()?;
        let (scan, variances) = linear.map_or((None, None), |own| (Some(own.scan), own.variances));
        Ok((Self { options, tracts, factors, contrast, variances }, scan))
    }

    fn finish(&self, scan: Option<ScanKeys>, mut warnings: Vec<Warning>, watch: &Watch) -> Result<Output> {
        let Self { options, tracts, factors, .. } = self;
        warnings.extend(self.warnings());
        let contrast = self.contrast.as_ref().filter(|_| factors.count() > 0);
        let tested = contrast.map(|own| own.test(&factors.values, options, watch)).transpose()?;
        let total: f64 = factors.eigenvalues.iter().sum();
        Ok(Output {
            subjects: factors.values.rows(),
            factor_count: factors.count(),
            statistic: tested.as_ref().map(|own| own.statistic),
            p: tested.as_ref().map(|own| own.p),
            test: tested.map(|Tested { details, .. }| details),
            single_tracts: self.single_tracts(&mut warnings, watch)?,
            scan,
            variances: self.variances.clone(),
            factors: Numbers::new(factors.count(), factors.values.values()),
            scores: Numbers::new(factors.scores.columns(), factors.scores.values()),
            eigenvalues: factors.eigenvalues.clone().into(),
            shares: factors.eigenvalues.iter().map(|own| own / total).collect(),
            parallel: factors.parallel.clone().map(Into::into),
            converged: factors.converged,
            tracts: self.factored_tracts(),
            explained: None,
            loadings: None,
            model: Model {
                format: FORMAT,
                order: options.order,
                tracts: tracts.iter().map(Tract::stored).collect(),
                basis: factors.basis.clone(),
            },
            warnings,
        })
    }
}

fn checked_sets(options: &Options) -> Result<Vec<Curves>> {
    let sets = options.curves.sets()?;
    if let [only] = &sets[..] {
        refuse!(
            InvalidData,
            ["data"],
            "Common factors need at least two tracts, and there is only \"{}\". For one, use varyingCoefficients.",
            only.name
        );
    }
    Ok(sets)
}

fn scan_of(factors: &Factors, cohort: &Cohort, options: &Options) -> Result<LinearScan> {
    let count = factors.count();
    let wanted = options.scan_factors.as_deref().unwrap_or_default();
    if let Some(odd) = wanted.iter().find(|&&number| number == 0 || number as usize > count) {
        refuse!(InvalidOption, [], "`scanFactors` names {odd}, but the factors run from 1 to {count}.");
    }
    let chosen = Vec::from_iter((0..count).filter(|&j| wanted.is_empty() || wanted.contains(&(j as u32 + 1))));
    let traits = with_rows(&factors.values.transposed(), &chosen);
    LinearScan::new(&options.scan, cohort, &options.twins, &traits, chosen.into_iter().map(factor_name).collect())
}

impl Fitted {
    fn single_tracts(&self, warnings: &mut Vec<Warning>, watch: &Watch) -> Result<Option<Table<CurveTestRow>>> {
        let Options { single_tracts, tested, draws, seed, families, curves, .. } = &self.options;
        let Some(contrast) = self.contrast.as_ref().filter(|_| *single_tracts) else { return Ok(None) };
        let tests = SeparateTests {
            design: &contrast.design.matrix,
            name: tested,
            contrast: &contrast.weights,
            families: families.as_deref(),
            draws: *draws as usize,
            seed: *seed,
        };
        tests.run(curves.sets()?, warnings, watch).map(Some)
    }

    fn factored_tracts(&self) -> Vec<FactoredTract> {
        let Factors { scores, basis, .. } = &self.factors;
        let (columns, subjects) = (scores.transposed(), scores.rows() as f64);
        let mut variances =
            columns.each_row().zip(basis.centre.iter()).map(|(own, mean)| dot(own, own) / subjects - mean * mean);
        let factored = |(tract, part): (&Tract, _)| {
            FactoredTract::new(tract, &part, &basis.eigenvalues, variances.by_ref().take(tract.components).sum())
        };
        parts(&basis.directions(), &self.tracts).map(factored).collect()
    }

    fn warnings(&self) -> Vec<Warning> {
        let Options { alpha, shuffles, draws, single_tracts, .. } = self.options;
        let mut warnings = Vec::new();
        if self.factors.parallel.is_some() && alpha * f64::from(shuffles + 1) < 1.0 {
            let message = format!("With {shuffles} `shuffles`, no factor's p can reach {alpha}. Use more.");
            warnings.push(Warning::new("FEW_SHUFFLES", message));
        }
        if self.factors.count() == 0 {
            let message = "The tracts share no more than shuffled ones do, so there is no common factor to test or \
                           scan. Analyse them one by one, or set `factors`.";
            warnings.push(Warning::new("NO_FACTORS", message));
        }
        if self.factors.converged == Some(false) {
            let message = "The imputation of missing tracts did not converge. Leave out the tracts that few have.";
            warnings.push(Warning::new("NOT_CONVERGED", message));
        }
        let tests = if single_tracts { self.tracts.len() } else { 1 };
        let is_drawn = self.contrast.as_ref().is_some_and(|own| single_tracts || own.is_resampled());
        if is_drawn && alpha * f64::from(draws + 1) < tests as f64 {
            let what = if single_tracts { "single tract's corrected p" } else { "p" };
            warnings.push(Warning::new(
                "FEW_DRAWS",
                format!("With {draws} `draws`, no {what} can reach {alpha}. Use more."),
            ));
        }
        warnings
    }
}
