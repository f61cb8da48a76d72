//! Discrete Bonferroni: sums each variable's own chance of reaching a value, and so needs no joint distribution.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Watch};
use numeric::simd::LANES;
use resampling::{Ladder, Ties};

use super::tally::Tally;
use crate::statistic::{Cells, Marginal, UNTESTED, Weights, variables_in};

enum Source {
    Exact(Marginal),
    Resampled,
    /// Untested, or declared continuous.
    None,
}

pub struct Discrete {
    cells: Arc<dyn Cells>,
    sources: Vec<Source>,
    pub weights: Weights,
    /// Whether variables are compared by their own permutation p-values.
    by_rank: bool,
    continuous: Vec<bool>,
    /// Each variable's own p, as far as it is known.
    pub raw: Vec<f64>,
    ladder: Option<Ladder>,
}

/// The points of a distribution from the top down, with ties joined, as (value, mass, mass at or above).
fn tails(mut points: Vec<[f64; 2]>) -> Vec<[f64; 3]> {
    points.sort_unstable_by(|a, b| b[0].total_cmp(&a[0]));
    let mut above = 0.0;
    let join = |tied: &[[f64; 2]]| {
        let mass: f64 = tied.iter().map(|point| point[1]).sum();
        above += mass;
        [tied[0][0], mass, above]
    };
    points.chunk_by(|a, b| b[0] >= Ties::Double.floor(a[0])).map(join).collect()
}

/// Amounts added to spans of rungs. As a tree, because a running sum of differences would lose the small ones.
struct Spans(Vec<f64>);

impl Spans {
    fn add(&mut self, span: Range<u32>, amount: f64) {
        let [mut low, mut high] = [span.start, span.end].map(|rung| rung as usize + self.0.len() / 2);
        while low < high {
            self.0[low] += if low % 2 == 1 { amount } else { 0.0 };
            self.0[high - 1] += if high % 2 == 1 { amount } else { 0.0 };
            (low, high) = (low.div_ceil(2), high / 2);
        }
    }

    fn sums(mut self) -> Vec<f64> {
        (2..self.0.len()).for_each(|node| self.0[node] += self.0[node / 2]);
        self.0.split_off(self.0.len() / 2)
    }
}

impl Discrete {
    pub fn new(
        cells: Arc<dyn Cells>,
        observed: &[f64],
        by_rank: bool,
        continuous: &[bool],
        watch: &Watch,
    ) -> Result<Self> {
        let (mut sources, mut raw) = (Vec::new(), Vec::new());
        for (law, &value) in cells.marginals(watch)?.into_iter().zip(observed) {
            let reaching = |law: &Marginal| {
                law.iter().filter(|point| point[0] >= Ties::Double.floor(value)).map(|point| point[1]).sum()
            };
            raw.push(law.as_ref().map_or(1.0, reaching).clamp(f64::MIN_POSITIVE, 1.0));
            sources.push(law.map_or(if value == UNTESTED { Source::None } else { Source::Resampled }, Source::Exact));
        }
        let continuous = (0..raw.len()).map(|i| continuous.get(i) == Some(&true) && observed[i] != UNTESTED).collect();
        Ok(Self { cells, sources, weights: Weights::default(), by_rank, continuous, raw, ladder: None })
    }

    pub fn is_resampled(&self, variable: usize) -> bool {
        matches!(self.sources[variable], Source::Resampled)
    }

    pub fn resampled(&self) -> usize {
        (0..self.raw.len()).filter(|&variable| self.is_resampled(variable)).count()
    }

    /// Orders the variables, once the resampled ones have their p.
    pub fn order(&mut self, observed: &[f64], resampled_p: &[f64]) {
        for (variable, &p) in resampled_p.iter().enumerate() {
            self.raw[variable] = if self.is_resampled(variable) { p } else { self.raw[variable] };
        }
        let value = |(&own, p): (&f64, &f64)| if self.by_rank && own != UNTESTED { -libm::log(*p) } else { own };
        let values: Vec<f64> = observed.iter().zip(&self.raw).map(value).collect();
        self.ladder = Some(Ladder::new(&self.weights.apply_to_all(&values), Ties::Double));
    }

    fn ladder(&self) -> &Ladder {
        self.ladder.as_ref().expect("the first round orders the variables")
    }

    fn empty_spans(&self) -> [Spans; 2] {
        [(); 2].map(|()| Spans(vec![0.0; 2 * self.raw.len()]))
    }

    /// `total` is the sum of the masses.
    fn add(&self, variable: usize, points: Vec<[f64; 2]>, total: f64, spans: &mut [Spans; 2]) {
        for [value, mass, above] in tails(points) {
            let value = if self.by_rank { -libm::log(above / total) } else { value };
            let end = self.ladder().reached(self.weights.apply(variable, value));
            spans[0].add(self.ladder().rungs[variable]..end, mass);
            spans[1].add(0..end, mass);
        }
    }

    /// Counts the cells of the resampled variables in some tiles.
    pub fn count(&self, draws: usize, tiles: Range<usize>, watch: &Watch) -> Result<Tally> {
        let (kernel, mut spans) =
            (&mut self.cells.kernel(0..if tiles.is_empty() { 1 } else { draws }), self.empty_spans());
        for tile in tiles {
            kernel.load(tile);
            for variable in
                variables_in(tile, self.raw.len()).filter(|&own| self.is_resampled(own) && !self.continuous[own])
            {
                watch.check()?;
                let points = (0..draws).map(|draw| [kernel.exact(draw, variable % LANES), 1.0]).collect();
                self.add(variable, points, draws as f64, &mut spans);
            }
        }
        let cells = spans.map(|own| resampling::Counts(own.sums().iter().map(|&count| count as u32).collect()));
        Ok(Tally { cells, ..Tally::default() })
    }

    /// The step-down and the single-step p of each variable.
    pub fn adjusted(&self, tally: &Tally, draws: usize, watch: &Watch) -> Result<[Vec<f64>; 2]> {
        let (ladder, mut spans) = (self.ladder(), self.empty_spans());
        for (variable, source) in self.sources.iter().enumerate().filter(|&(variable, _)| !self.continuous[variable]) {
            watch.check()?;
            if let Source::Exact(law) = source {
                self.add(variable, law.to_vec(), 1.0, &mut spans);
            }
        }
        let mut sums = spans.map(Spans::sums);
        // A continuous variable reaches a weighted p with just that chance, times its weight.
        let weight = |&variable: &u32| {
            f64::from(self.continuous[variable as usize]) * libm::exp(self.weights.apply(variable as usize, 0.0))
        };
        let (all, mut so_far) = (ladder.order.iter().map(weight).sum::<f64>(), 0.0);
        for (rung, variable) in ladder.order.iter().enumerate() {
            so_far += weight(variable);
            let own = self.raw[*variable as usize];
            let level = own / libm::exp(self.weights.apply(*variable as usize, 0.0));
            for ((sums, cells), weights) in sums.iter_mut().zip(&tally.cells).zip([so_far, all]) {
                let resampled = cells.0.get(rung).map_or(0.0, |&count| f64::from(count) / draws as f64);
                sums[rung] = (sums[rung] + resampled + weights * level).max(own);
            }
        }
        Ok(sums.map(|own| ladder.adjusted(&own)))
    }
}
