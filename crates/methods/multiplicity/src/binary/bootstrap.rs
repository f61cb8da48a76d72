//! Binary outcomes in subjects that are drawn with replacement.

use std::ops::Range;
use std::sync::{Arc, OnceLock};

use job::quick_stream;
use linear::Responses;
use numeric::simd::{LANES, Lanes, vectorised};
use rand::RngExt;

use super::logistic::{Count, Logistic};
use super::model::Model;
use crate::statistic::{CHUNK, Cells, Kernel, Relative, UNTESTED, hypergeometric, ln_fisher_p, variables_in};
use crate::study::Study;

pub enum Refit {
    /// Whole subjects are drawn, and z is centred on the observed effect. Each variable has its observed coefficients,
    /// or none if its groups are separated.
    Wald(Vec<Option<Vec<f64>>>),
    /// Outcomes are drawn without their groups. Fisher's −ln p by total and second group's events, made when needed.
    Fisher(Vec<OnceLock<Vec<f64>>>),
}

pub struct Bootstrap {
    pub data: Responses,
    pub study: Arc<Study>,
    pub model: Model,
    pub refit: Refit,
    pub observed: Vec<f64>,
    pub seed: u32,
}

impl Cells for Bootstrap {
    fn variables(&self) -> usize {
        self.data.locations
    }

    fn scale(&self) -> Relative {
        Relative::ROUNDED
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        let (subjects, study) = (self.data.subjects as u32, &self.study);
        let mut drawn = Vec::with_capacity(draws.len() * subjects as usize);
        for draw in draws.clone() {
            let mut stream = quick_stream(self.seed, draw as u32);
            drawn.extend((0..subjects).map(|place| {
                let subject = stream.random_range(0..subjects);
                let owner = if let Refit::Wald(_) = self.refit { subject } else { place } as usize;
                [subject, 2 * study.strata[owner] + study.labels[owner]]
            }));
        }
        Box::new(Refitting {
            of: self,
            first: draws.start,
            drawn,
            tile: 0,
            rows: vec![Lanes::all(0.0); subjects as usize],
            events: vec![Lanes::all(0.0); self.model.design.rows()],
            fit: Logistic::new(&self.model.design),
            values: vec![Lanes::all(0.0); CHUNK],
        })
    }

    fn bytes_per_draw(&self) -> usize {
        8 * self.data.subjects
    }
}

struct Refitting<'a> {
    of: &'a Bootstrap,
    first: usize,
    /// For each draw, its subjects and their cells.
    drawn: Vec<[u32; 2]>,
    tile: usize,
    rows: Vec<Lanes<f64>>,
    events: Vec<Lanes<f64>>,
    fit: Logistic<'a>,
    /// Of the latest chunk, which is the only one that exact values are asked of.
    values: Vec<Lanes<f64>>,
}

impl Refitting<'_> {
    fn value(&mut self, variable: usize, sizes: &[f64]) -> f64 {
        let (model, lane) = (&self.of.model, variable % LANES);
        match &self.of.refit {
            Refit::Wald(observed) => {
                let Some(start) = &observed[variable] else { return model.value_of(None) };
                for (count, (events, &size)) in self.fit.counts.iter_mut().zip(self.events.iter().zip(sizes)) {
                    *count = Count { events: events[lane], size };
                }
                self.fit.coefficients.copy_from_slice(start);
                model.value_of(self.fit.effect().map(|[effect, error]| (effect - start[start.len() - 1]) / error))
            }
            Refit::Fisher(tables) => {
                let [first, second] = [0, 1].map(|group| self.events[group][lane] as usize);
                let table = tables[first + second].get_or_init(|| {
                    let law = hypergeometric(model.sizes[0], first + second);
                    (0..law.len()).map(|events| -ln_fisher_p(&law, events, model.tail)).collect()
                });
                table[second]
            }
        }
    }
}

impl Kernel for Refitting<'_> {
    fn load(&mut self, tile: usize) {
        self.tile = tile;
        self.of.data.read(tile, &mut self.rows);
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        let (subjects, mut sizes) = (self.rows.len(), vec![0.0; self.events.len()]);
        for (draw, out) in draws.zip(out) {
            self.events.fill(Lanes::all(0.0));
            sizes.fill(0.0);
            vectorised(
                #[inline(always)]
                || {
                    for &[subject, cell] in &self.drawn[draw * subjects..][..subjects] {
                        let (row, events) = (self.rows[subject as usize], &mut self.events[cell as usize]);
                        (0..LANES).for_each(|lane| events[lane] += row[lane]);
                        sizes[cell as usize] += 1.0;
                    }
                },
            );
            for variable in variables_in(self.tile, self.of.variables()) {
                let observed = self.of.observed[variable];
                let value = if self.first + draw == 0 || observed == UNTESTED {
                    observed
                } else {
                    self.value(variable, &sizes)
                };
                (self.values[draw % CHUNK][variable % LANES], out[variable % LANES]) = (value, value as f32);
            }
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        self.values[draw % CHUNK][lane]
    }
}
