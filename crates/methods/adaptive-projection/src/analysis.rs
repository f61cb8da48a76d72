//! The job: one grid of statistics, for a covariate or for a genome.

use std::sync::Arc;

use genetics::{Cohort, Panel, Scan, ScanKeys, Scanned};
use job::schema::Table;
use job::{Result, Room, Warning, Watch, refuse};
use omnibus::{Study, TraitOptions};

use crate::covariate::Covariate;
use crate::grid::Grid;
use crate::options::{Calibration, Options};
use crate::output::{Output, TableSummary};
use crate::scan::{EXTRAS, ProjectionScan};

pub struct Projection {
    /// For the traits' names.
    names: TraitOptions,
    grid: Arc<Grid>,
    subjects: usize,
    covariate: Option<Covariate>,
    null_table: Option<TableSummary>,
    warnings: Vec<Warning>,
}

impl Scanned for Projection {
    type Options = Options;
    type Output = Output;

    fn plan(options: Options, room: Room, watch: &Watch) -> Result<(Self, Option<Scan>)> {
        if let Some(cohort) = options.scan.genotypes.clone() {
            return Self::plan_scan(options, &cohort, room, watch);
        }
        let study = Study::new(&options.study, watch)?;
        let grid = Arc::new(Grid::new(&options, &study.traits, study.df(), watch)?);
        let (subjects, warnings) = (study.subjects(), study.warnings.clone());
        let covariate = Some(Covariate::new(study, options.direction, &grid, room)?);
        Ok((Self { names: options.study, grid, subjects, covariate, null_table: None, warnings }, None))
    }

    fn finish(&self, scan: Option<ScanKeys>, warnings: Vec<Warning>, watch: &Watch) -> Result<Output> {
        let grid = &*self.grid;
        let (test, rows) = self.covariate.as_ref().map(|own| own.test(grid, &self.names, watch)).transpose()?.unzip();
        let mut table = Table::default();
        table.rows = rows.unwrap_or_else(|| (0..grid.cells()).map(|cell| grid.row(cell)).collect());
        Ok(Output {
            test,
            scan,
            null_table: self.null_table,
            grid: table,
            blocks: grid.blocks(&self.names),
            link_threshold: grid.link_threshold,
            traits: grid.traits,
            subjects: self.subjects,
            warnings: [self.warnings.as_slice(), &grid.warnings, &warnings].concat(),
        })
    }
}

impl Projection {
    fn plan_scan(options: Options, cohort: &Cohort, room: Room, watch: &Watch) -> Result<(Self, Option<Scan>)> {
        if options.direction.is_some() {
            refuse!(InvalidOption, [], "`direction` cannot go with `genotypes`. Scan the weighted sum with gwas.");
        }
        if options.study.blocks.is_some() && options.calibration == Calibration::Table {
            refuse!(
                InvalidOption,
                [],
                "The null table is for independent subjects. With `blocks` or `families`, set `calibration` to permutation."
            );
        }
        let (nuisance, subjects) = (cohort.nuisance()?, cohort.subjects());
        let (mut traits, warnings) = options.study.complete_traits()?;
        options.study.standardise(&mut traits, &nuisance)?;
        let grid = Arc::new(Grid::new(&options, &traits, subjects - nuisance.rows(), watch)?);
        let test = ProjectionScan::new(&options, grid.clone(), &traits, &nuisance, room, watch)?;
        let null_table = test.summary(&options);
        let name = if grid.traits == 1 { options.study.name(0) } else { format!("{} traits", grid.traits) };
        let panel = Panel {
            subjects: (0..subjects).collect(),
            nuisance,
            directions: traits,
            traits: vec![0],
            test: Box::new(test),
        };
        let scan = Scan::new(&options.scan, cohort, vec![name], &EXTRAS, vec![panel]);
        Ok((Self { names: options.study, grid, subjects, covariate: None, null_table, warnings }, Some(scan)))
    }
}
