//! The options of every genome scan, and the cohort as the SDK passes it.

use job::schema::TableInput;
use job::{Array, Code, Result, refuse};
use linear::GivenMatrix;
use numeric::Matrix;
use numeric::basis::{orthonormalise, project_out, share_outside};
use schemars::JsonSchema;
use serde::de::IgnoredAny;
use serde::{Deserialize, Serialize};

use crate::genotypes::Chromosomes;

job::inputs! {
    GenotypesInput "files";
    RowSink "function";
}

/// Text files round their numbers, so a sum of other covariates is never exactly in their span.
const COLLINEAR: f64 = 1e-6;

#[derive(Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
pub struct ScanOptions {
    /// PLINK's `.bed`, with its `.bim` and `.fam` beside it; one set, or one per chromosome. Or dosages in memory.
    #[serde(skip_serializing)]
    #[schemars(with = "GenotypesInput", extend("x-group" = "Genome scan"))]
    pub genotypes: Option<Cohort>,
    /// The chromosomes to scan. Default: all but X, Y, XY and MT.
    pub chromosomes: Option<Vec<String>>,
    /// How many autosomes the species has. The next four numbers stand for X, Y, XY and MT.
    #[schemars(range(min = 1, max = 1000))]
    pub autosomes: u32,
    /// Scan only from the first of these two variants to the second, counted from 0 across the files.
    pub variant_range: Option<Vec<u32>>,
    /// In a scan's tables −9 is a missing value, as in PLINK.
    pub minus_nine: bool,
    /// A missing call becomes the variant's mean, or its most common call.
    pub missing_calls: MissingCalls,
    /// Add so many genetic principal components to the covariates: those of `eigenvec`, or else computed. Default: all
    /// of `eigenvec`, or none.
    #[schemars(range(max = 100))]
    pub principal_components: Option<u32>,
    /// A table of principal components by ID, such as PLINK's `.eigenvec`.
    #[serde(skip_serializing)]
    #[schemars(with = "TableInput")]
    pub eigenvec: IgnoredAny,

    /// First drop the subjects with a smaller share of calls.
    #[schemars(range(min = 0, max = 1), extend("x-group" = "Filters of a scan"))]
    pub min_sample_call_rate: f64,
    /// Do not test a variant with a smaller share of calls among the analysed subjects.
    #[schemars(range(min = 0, max = 1))]
    pub min_call_rate: f64,
    /// Do not test a variant whose minor allele is rarer among them.
    #[schemars(range(min = 0, max = 0.5))]
    pub min_maf: f64,
    /// Do not test a variant whose exact Hardy-Weinberg p is smaller, in one member of each family.
    #[schemars(range(min = 0, max = 1))]
    pub min_hardy_weinberg_p: f64,

    /// The p at which a variant is significant.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 1, "x-group" = "Output of a scan"))]
    pub significance: f64,
    /// Use 0.05 over the number of tests in place of `significance`.
    pub bonferroni: bool,
    /// The p at which a variant is listed among the loci.
    #[schemars(extend("exclusiveMinimum" = 0, "maximum" = 1))]
    pub suggestive: f64,
    /// A locus takes in the variants within so many base pairs of its best one.
    pub locus_window: u32,
    /// The columns of `variants`: those of GWAS-SSF, or of PLINK 2.
    pub format: Format,
    /// Add each variant's genotype counts, call rate and Hardy-Weinberg p.
    pub counts: bool,
    /// The significant digits of the numbers in `variants`.
    #[schemars(range(min = 3, max = 12))]
    pub digits: u32,
    /// Compress the file of `variants`.
    pub gzip: bool,
    /// Takes the rows of `variants` in order, a table at a time, and may return a promise. They are then not kept.
    #[serde(skip_serializing)]
    #[schemars(with = "RowSink")]
    pub sink: IgnoredAny,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum MissingCalls {
    Mean,
    Mode,
}

#[derive(Clone, Copy, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub enum Format {
    Ssf,
    Plink2,
}

impl Default for ScanOptions {
    fn default() -> Self {
        Self {
            genotypes: None,
            chromosomes: None,
            autosomes: 22,
            variant_range: None,
            minus_nine: true,
            missing_calls: MissingCalls::Mean,
            principal_components: None,
            eigenvec: IgnoredAny,
            min_sample_call_rate: 0.0,
            min_call_rate: 0.0,
            min_maf: 0.0,
            min_hardy_weinberg_p: 0.0,
            significance: 5e-8,
            bonferroni: false,
            suggestive: 5e-6,
            locus_window: 500_000,
            format: Format::Ssf,
            counts: false,
            digits: 8,
            gzip: false,
            sink: IgnoredAny,
        }
    }
}

impl ScanOptions {
    pub(crate) fn chosen(&self) -> Chromosomes {
        Chromosomes::new(self.chromosomes.as_deref(), self.autosomes)
    }
}

/// The analysed subjects, in the order of the method's own data.
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Cohort {
    /// How many samples the genotypes have.
    pub(crate) samples: usize,
    /// The blocks of variants that the host will send.
    pub(crate) units: usize,
    /// Each subject's sample.
    pub(crate) rows: Array<u32>,
    /// 1 for one member of each family.
    pub(crate) unrelated: Array<u8>,
    /// The null model, with the principal components.
    design: GivenMatrix,
    regressors: Vec<String>,
}

impl Cohort {
    pub fn subjects(&self) -> usize {
        self.rows.len()
    }

    /// The covariates as orthonormal rows. Refuses one that the others determine.
    pub fn nuisance(&self) -> Result<Matrix> {
        let columns = self.design.checked(Code::InvalidDesign, "covariates")?.transposed();
        if self.subjects() < columns.rows() + 2 {
            refuse!(
                InvalidDesign,
                ["data"],
                "{} subjects are too few for {} covariates and a variant.",
                self.subjects(),
                columns.rows()
            );
        }
        let mut basis = Matrix::zeros(0, self.subjects());
        for (k, column) in columns.each_row().enumerate() {
            let mut direction = column.to_vec();
            if is_determined(column, &basis) || !orthonormalise(&mut direction, &basis) {
                refuse!(
                    InvalidDesign,
                    ["covariates"],
                    "The covariate \"{}\" is constant, or collinear with {}. Drop it.",
                    self.regressors[k],
                    if k == 0 { "nothing".into() } else { self.regressors[..k].join(", ") }
                );
            }
            basis.push_row(&direction);
        }
        Ok(basis)
    }
}

/// Judged by the column's spread, so that a large mean does not count against it.
fn is_determined(column: &[f64], basis: &Matrix) -> bool {
    if basis.rows() < 2 {
        return false;
    }
    let mut spread = column.to_vec();
    project_out(&mut spread, &Matrix::from_rows(basis.columns(), [basis.row(0)]));
    share_outside(&spread, basis) < COLLINEAR
}
