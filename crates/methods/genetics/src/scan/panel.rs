//! What a method gives the scan, and what it gets of each variant.

use job::{Result, Watch};
use numeric::{Matrix, dot};

use crate::genotypes::{Calls, Directions, Mask, Tally, hardy_weinberg_p};
use crate::options::{Cohort, MissingCalls, ScanOptions};

/// A variant that keeps less of its sum of squares beside the covariates is theirs.
const COLLINEAR: f64 = 1e-10;

/// Traits that are tested on the same subjects.
pub struct Panel {
    /// Rows of the cohort. The two matrices have a column for each.
    pub subjects: Vec<usize>,
    /// The covariates, as orthonormal rows.
    pub nuisance: Matrix,
    /// The rows whose products with each variant the test needs.
    pub directions: Matrix,
    /// Which of the scan's traits its outcomes belong to.
    pub traits: Vec<usize>,
    pub test: Box<dyn VariantTest>,
}

pub trait VariantTest: Send + Sync {
    /// Pushes an outcome for each variant and, within it, each of the panel's traits. An outcome must depend on its
    /// own variant alone; seed any draws by `Variant::index`.
    fn test(&self, variants: &[Variant], outcomes: &mut Vec<Outcome>, watch: &Watch) -> Result<()>;
}

/// A variant that passed the filters.
pub struct Variant<'a> {
    /// Its place among all variants of the files.
    pub index: u32,
    pub minor_frequency: f64,
    /// Of its dosages with the panel's directions.
    pub products: &'a [f64],
    /// The length of what the covariates leave of its dosages. Products over this are those of a unit vector.
    pub length: f64,
    calls: Calls<'a>,
    place: usize,
    samples: &'a [u32],
    fill: f64,
}

impl Variant<'_> {
    /// The copies of the counted allele in the panel's subjects, with missing calls filled.
    pub fn dosages(&self, out: &mut Vec<f64>) {
        self.calls.read(self.place, self.samples, self.fill, out);
    }
}

/// NaN is written as missing.
#[derive(Clone, Copy)]
pub struct Outcome {
    pub beta: f64,
    pub standard_error: f64,
    pub statistic: f64,
    pub ln_p: f64,
    /// How p was obtained.
    pub method: &'static str,
    pub extras: [f64; 3],
}

impl Outcome {
    /// Of a test that has no single effect.
    pub fn omnibus(statistic: f64, ln_p: f64, method: &'static str) -> Self {
        Self { beta: f64::NAN, standard_error: f64::NAN, statistic, ln_p, method, extras: [f64::NAN; 3] }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Status {
    Tested,
    AllMissing,
    LowCallRate,
    Monomorphic,
    LowMaf,
    HardyWeinberg,
    Collinear,
}

/// In the order of `Status`.
pub const STATUSES: [&str; 7] =
    ["OK", "ALL_MISSING", "LOW_CALL_RATE", "MONOMORPHIC", "LOW_MAF", "HARDY_WEINBERG", "COLLINEAR"];

pub struct Filters {
    call_rate: f64,
    maf: f64,
    hardy_weinberg: f64,
    needs_hardy_weinberg: bool,
    fill: MissingCalls,
}

impl Filters {
    pub fn new(options: &ScanOptions) -> Self {
        Self {
            call_rate: options.min_call_rate,
            maf: options.min_maf,
            hardy_weinberg: options.min_hardy_weinberg_p,
            needs_hardy_weinberg: options.counts || options.min_hardy_weinberg_p > 0.0,
            fill: options.missing_calls,
        }
    }

    fn status(&self, tally: &Tally, hardy_weinberg_p: f64) -> Status {
        // A frequency that equals its limit passes, whichever allele is counted.
        const ROUNDING: f64 = 1e-12;
        match () {
            () if tally.called() == 0 => Status::AllMissing,
            () if tally.call_rate() < self.call_rate - ROUNDING => Status::LowCallRate,
            () if tally.minor_frequency() == 0.0 => Status::Monomorphic,
            () if tally.minor_frequency() < self.maf - ROUNDING => Status::LowMaf,
            () if hardy_weinberg_p < self.hardy_weinberg => Status::HardyWeinberg,
            () => Status::Tested,
        }
    }
}

/// A variant in one panel's subjects.
pub struct State {
    pub tally: Tally,
    pub hardy_weinberg_p: f64,
    pub status: Status,
    first_outcome: usize,
}

/// A block of variants in one panel.
#[derive(Default)]
pub struct Tested {
    states: Vec<State>,
    pub outcomes: Vec<Outcome>,
}

impl Tested {
    pub fn at(&self, variant: usize, place: usize) -> (&State, Option<&Outcome>) {
        let state = &self.states[variant];
        (state, self.outcomes.get(state.first_outcome + place).filter(|_| state.status == Status::Tested))
    }
}

/// A panel laid over the samples of the genotypes.
pub struct Prepared {
    pub mask: Mask,
    unrelated: Mask,
    /// The nuisance, then the panel's own.
    pub directions: Directions,
    own: std::ops::Range<usize>,
    traits: usize,
    pub test: Box<dyn VariantTest>,
}

impl Prepared {
    pub fn new(Panel { subjects, nuisance, directions, traits, test }: Panel, cohort: &Cohort) -> Self {
        let mask = Mask::new(subjects.iter().map(|&i| cohort.rows[i]).collect(), cohort.samples);
        let unrelated = subjects.iter().filter(|&&i| cohort.unrelated[i] != 0).map(|&i| cohort.rows[i]);
        Self {
            unrelated: Mask::new(unrelated.collect(), cohort.samples),
            own: nuisance.rows()..nuisance.rows() + directions.rows(),
            directions: Directions::new(&nuisance.stacked(&directions), &mask.samples, cohort.samples),
            mask,
            traits: traits.len(),
            test,
        }
    }

    /// Gives each of the `chosen` variants its state, completes its products, and returns those to test.
    pub fn screen<'a>(
        &'a self,
        calls: Calls<'a>,
        first: u32,
        chosen: &[usize],
        filters: &Filters,
        products: &'a mut [f64],
        tested: &mut Tested,
    ) -> Vec<Variant<'a>> {
        let mut variants = Vec::with_capacity(chosen.len());
        tested.states.clear();
        tested.outcomes.clear();
        for (&place, products) in chosen.iter().zip(products.chunks_mut(self.directions.width())) {
            let (tally, first_outcome) = (calls.tally(place, &self.mask), variants.len() * self.traits);
            let exact = || hardy_weinberg_p(calls.tally(place, &self.unrelated).copies);
            let hardy_weinberg_p = if filters.needs_hardy_weinberg { exact() } else { f64::NAN };
            let mut status = filters.status(&tally, hardy_weinberg_p);
            if status == Status::Tested {
                let fill = if filters.fill == MissingCalls::Mean { 2.0 * tally.frequency() } else { tally.mode() };
                if tally.missing > 0 {
                    self.directions.fill_missing(calls, place, fill, products);
                }
                let (squares, nuisance) =
                    (tally.squares + f64::from(tally.missing) * fill * fill, &products[..self.own.start]);
                let left = squares - dot(nuisance, nuisance);
                if left > COLLINEAR * squares {
                    variants.push(Variant {
                        index: first + place as u32,
                        minor_frequency: tally.minor_frequency(),
                        products: &products[self.own.clone()],
                        length: left.sqrt(),
                        calls,
                        place,
                        samples: &self.mask.samples,
                        fill,
                    });
                } else {
                    status = Status::Collinear;
                }
            }
            tested.states.push(State { tally, hardy_weinberg_p, status, first_outcome });
        }
        variants
    }
}
