//! Statistics that are functions of group sums, and so come from one matrix product for all draws.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Watch, refuse};
use linear::Responses;
use numeric::Matrix;
use numeric::basis::spanning;
use numeric::sheet::Formula;
use numeric::simd::{LANES, Lanes};
use resampling::{Law, Tail};

use super::coding::{coding, constant_and_law};
use super::formula::{Form, Sums};
use super::p_scale::{PTable, TABLE_ERROR, WelchTable};
use super::product::Product;
use super::survey::Survey;
use super::{Cells, Kernel, Marginal, Relative, Statistic, variables_in};
use crate::relabel::Relabellings;

const MAX_CATEGORIES: usize = 64;

#[derive(Clone, Copy)]
pub struct Request<'a> {
    pub data: &'a Responses,
    pub relabellings: &'a Arc<Relabellings>,
    pub statistic: Statistic,
    pub tail: Tail,
    /// The variables that take this statistic, or nothing for all.
    pub chosen: &'a [bool],
    pub max_missing: f64,
}

/// What the formula and the tables need of a variable that is tested.
#[derive(Clone, Copy)]
pub(super) struct Variable {
    pub constant: f64,
    pub available: usize,
    pub law: usize,
}

pub struct Linear {
    pub(super) data: Responses,
    /// Whether `data` holds scores, which are already paired.
    pub(super) is_scored: bool,
    pub(super) relabellings: Arc<Relabellings>,
    pub(super) statistic: Statistic,
    pub(super) sums: Sums,
    pub(super) variables: Vec<Option<Variable>>,
    /// Orthonormal rows that span every variable, if they are fewer than the subjects.
    pub(super) subspace: Option<Matrix>,
    /// For each row of the product, its entry for a subject of each stratum and group.
    pub(super) codes: Matrix,
    laws: Vec<Law>,
    pub(super) tail: Tail,
    pub(super) p_scale: Option<(Vec<PTable>, Option<WelchTable>)>,
}

impl Linear {
    pub fn new(request: Request, watch: &Watch) -> Result<Self> {
        let Request { statistic, relabellings, chosen, .. } = request;
        let study = &relabellings.study;
        let scored = statistic.scored(request.data, study, watch)?;
        let (is_scored, data) = (scored.is_some(), scored.unwrap_or_else(|| request.data.clone()));
        let (mut surveys, mut rows, mut working) = (Vec::new(), vec![Lanes::all(0.0); data.subjects], Vec::new());
        let least_group = if statistic == Statistic::Welch { 2 } else { 1 };
        for tile in 0..data.tiles() {
            watch.check()?;
            data.read(tile, &mut rows);
            let rows = if is_scored { &mut rows } else { study.pair_up(&mut rows) };
            for variable in variables_in(tile, data.locations) {
                let survey = Survey::new(study, |subject| rows[subject][variable % LANES], &mut working);
                let is_chosen = chosen.get(variable).is_none_or(|&is_chosen| is_chosen);
                surveys.push(
                    Some(survey).filter(|own| is_chosen && own.is_testable(study, least_group, request.max_missing)),
                );
            }
        }

        let categories = surveys.iter().flatten().map(|own| own.largest as usize + 1).max().unwrap_or(1);
        if statistic == Statistic::ChiSquare && categories > MAX_CATEGORIES {
            refuse!(
                InvalidData,
                ["data"],
                "A variable has {categories} distinct values, and chiSquare takes at most {MAX_CATEGORIES} categories."
            );
        }
        let has_gaps = surveys.iter().flatten().any(|own| own.available < study.subjects());
        let is_counted = has_gaps && !study.flips && statistic != Statistic::Trend;
        let (form, codes, tested) = coding(statistic, study, is_counted);
        let planes = match statistic {
            Statistic::Welch => 2,
            Statistic::ChiSquare => categories,
            _ => 1,
        };
        let mut laws = Vec::new();
        let describe = |survey: &Option<Survey>| {
            let (constant, law) = constant_and_law(statistic, study, tested, survey.as_ref()?)?;
            let law = laws.iter().position(|&other| other == law).unwrap_or_else(|| {
                laws.push(law);
                laws.len() - 1
            });
            Some(Variable { constant, available: survey.as_ref()?.available, law })
        };
        Ok(Self {
            variables: surveys.iter().map(describe).collect(),
            sums: Sums { form, rows: codes.rows(), planes, is_counted, wants_df: true, draws: 1 },
            tail: if statistic.is_signed(study.groups) { request.tail } else { Tail::Upper },
            relabellings: Arc::clone(relabellings),
            subspace: None,
            p_scale: None,
            data,
            is_scored,
            statistic,
            codes,
            laws,
        })
    }

    /// The distribution that all variables share, if there is one. Welch's is only nominal.
    pub fn common_law(&self) -> Option<Law> {
        if let [law] = self.laws[..] { Some(law) } else { None }
    }

    /// Gives −ln of the analytic p in place of the statistic.
    #[must_use]
    pub fn on_p_scale(self) -> Self {
        let tables = match self.sums.form {
            Form::Welch { .. } => (Vec::new(), Some(WelchTable::new(self.relabellings.study.subjects(), self.tail))),
            Form::Share { .. } => (self.laws.iter().map(|&law| PTable::new(law, self.tail)).collect(), None),
        };
        Self { p_scale: Some(tables), ..self }
    }

    /// For variables that are all combinations of the columns of `factors`: shuffles those, and then combines them.
    #[must_use]
    pub fn within(self, factors: &Responses) -> Self {
        let (study, mut rows) = (&self.relabellings.study, vec![Lanes::all(0.0); factors.subjects]);
        let mut centred = Matrix::zeros(0, study.subjects());
        for tile in 0..factors.tiles() {
            factors.read(tile, &mut rows);
            let rows = study.pair_up(&mut rows);
            study.centre(rows);
            (0..factors.width(tile))
                .for_each(|lane| centred.push_row(&Vec::from_iter(rows.iter().map(|row| row[lane]))));
        }
        let is_linear = !self.is_scored && self.sums.all_planes() == 1 && 2 * factors.locations < study.subjects();
        Self { subspace: is_linear.then(|| spanning(&centred)).filter(|basis| basis.rows() > 0), ..self }
    }

    /// The statistic and the logarithm of its p, once `cells` holds one draw's products.
    pub(super) fn evaluate(&self, variable: Variable, cells: &mut [f64], wants_p: bool) -> [f64; 2] {
        cells[self.sums.constant()] = variable.constant;
        self.sums.evaluate(cells);
        let (statistic, mut law) = (cells[self.sums.statistic(0)], self.laws[variable.law]);
        if self.statistic == Statistic::Welch {
            law = law.with_df(cells[self.sums.df(0)].max(1.0));
        }
        [statistic, if wants_p { law.ln_p(statistic, self.tail) } else { 0.0 }]
    }

    pub(super) fn value(&self, variable: Variable, cells: &mut [f64]) -> f64 {
        let [statistic, ln_p] = self.evaluate(variable, cells, self.p_scale.is_some());
        if self.p_scale.is_some() { -ln_p } else { self.tail.orient(statistic) }
    }
}

impl Cells for Linear {
    fn variables(&self) -> usize {
        self.variables.len()
    }

    /// A product is off by under 2e-7 √n, which a t magnifies by at most 2 √n + 12 |t| before the formula gives up.
    fn scale(&self) -> Relative {
        let root = (self.relabellings.study.subjects() as f32).sqrt();
        let error = 2e-7 * root * (2.0 * root + 12.0) * (self.sums.rows as f32).sqrt();
        Relative(if self.p_scale.is_some() { 3.0 * error + TABLE_ERROR } else { error })
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        Box::new(Product::new(self, draws))
    }

    fn bytes_per_draw(&self) -> usize {
        12 * self.sums.rows * self.relabellings.study.subjects()
    }

    fn marginals(&self, watch: &Watch) -> Result<Vec<Option<Marginal>>> {
        self.integer_laws(watch)
    }
}
