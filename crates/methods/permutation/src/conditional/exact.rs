//! Counts and draws tables exactly, by a recursion over the cells.
//!
//! With w a cell's weights and x its regressors, N_c(u) = Σ_k w_c(k) N_{c+1}(u − k x_c) is the weight of the ways in
//! which the cells from c onward can supply the sums u. Each N_c is a dense array over the box of sums that the
//! earlier cells can leave and the later ones supply, so that a term of the recursion is one scaled copy.

use std::ops::Range;

use job::{QuickStream, Result, Watch};
use numeric::simd::vectorised;
use rand::RngExt;

use super::tables::Tables;

pub struct Recursion<'a> {
    tables: &'a Tables,
    /// One before each cell, and one after the last.
    layers: Vec<Layer>,
    /// ln of the chance that the fitted model gives the observed sums.
    pub ln_chance: f64,
}

struct Layer {
    /// One per sum. That of a sum which is complete, or not yet begun, has one value.
    axes: Vec<Axis>,
    /// Up to a factor.
    values: Vec<f64>,
}

#[derive(Clone, Copy)]
struct Axis {
    low: i64,
    high: i64,
    stride: usize,
}

/// The range of each sum in each layer.
fn boxes(tables: &Tables) -> Vec<Vec<[i64; 2]>> {
    let mut boxes = vec![Vec::new(); tables.cells.len() + 1];
    for column in &tables.lattice.columns {
        let most = || column.iter().zip(&tables.cells).map(|(value, cell)| value * i64::from(cell.size()));
        let observed: i64 =
            column.iter().zip(&tables.cells).map(|(value, cell)| value * i64::from(cell.labelled)).sum();
        let (whole, mut before) = (most().sum::<i64>(), 0);
        for (ranges, own) in boxes.iter_mut().zip(most().chain([0])) {
            ranges.push([(observed - before).max(0), observed.min(whole - before)]);
            before += own;
        }
    }
    boxes
}

/// How many numbers the recursion would hold.
pub fn states(tables: &Tables) -> f64 {
    boxes(tables).iter().map(|ranges| ranges.iter().map(|[low, high]| (high - low + 1) as f64).product::<f64>()).sum()
}

impl Layer {
    fn new(ranges: Vec<[i64; 2]>) -> Self {
        let (mut axes, mut stride) = (Vec::new(), 1);
        for [low, high] in ranges.into_iter().rev() {
            axes.push(Axis { low, high, stride });
            stride *= (high - low + 1) as usize;
        }
        axes.reverse();
        Self { axes, values: vec![0.0; stride] }
    }
}

/// Scales values to a largest of 1, and gives ln of the factor taken out.
fn normalise(values: &mut [f64]) -> f64 {
    let largest = values.iter().fold(f64::MIN_POSITIVE, |most, &value| if value > most { value } else { most });
    let factor = 1.0 / largest;
    // Subnormal numbers are slow, and far beyond the reach of any draw.
    values.iter_mut().for_each(|value| *value = if *value > 1e-200 * largest { *value * factor } else { 0.0 });
    libm::log(largest)
}

/// Visits the stretches of two layers' values that pair up when the sums fall by `shift`.
#[inline(always)]
fn each_run(
    [here, next]: [&[Axis]; 2],
    shift: impl Fn(usize) -> i64,
    mut visit: impl FnMut(Range<usize>, Range<usize>),
) {
    let (mut starts, mut run, mut outer) = ([0, 0], 1, Vec::new());
    for (sum, (here, next)) in here.iter().zip(next).enumerate().rev() {
        let (low, high) = (here.low.max(next.low + shift(sum)), here.high.min(next.high + shift(sum)));
        if low > high {
            return;
        }
        starts[0] += (low - here.low) as usize * here.stride;
        starts[1] += (low - shift(sum) - next.low) as usize * next.stride;
        match (high - low + 1) as usize {
            1 => {}
            length if here.stride == run && next.stride == run => run *= length,
            length => outer.push((0, length, [here.stride, next.stride])),
        }
    }
    'runs: loop {
        visit(starts[0]..starts[0] + run, starts[1]..starts[1] + run);
        for (at, length, strides) in &mut outer {
            *at += 1;
            starts = [0, 1].map(|i| starts[i] + strides[i]);
            if at < length {
                continue 'runs;
            }
            starts = [0, 1].map(|i| starts[i] - *length * strides[i]);
            *at = 0;
        }
        return;
    }
}

impl<'a> Recursion<'a> {
    pub fn new(tables: &'a Tables, watch: &Watch) -> Result<Self> {
        let mut layers: Vec<Layer> = boxes(tables).into_iter().map(Layer::new).collect();
        let mut ln_chance = 0.0;
        layers[tables.cells.len()].values[0] = 1.0;
        for (cell, weights) in tables.weights.iter().enumerate().rev() {
            let [here, next] = &mut layers[cell..cell + 2] else { continue };
            for (count, &weight) in (0..).zip(weights).filter(|&(_, &weight)| weight > 1e-100) {
                watch.check()?;
                let (shift, to, from) =
                    (|sum: usize| count * tables.lattice.columns[sum][cell], &mut here.values, &next.values);
                vectorised(
                    #[inline(always)]
                    || {
                        each_run(
                            [&here.axes, &next.axes],
                            shift,
                            #[inline(always)]
                            |own, later| {
                                to[own].iter_mut().zip(&from[later]).for_each(|(to, from)| *to += weight * from)
                            },
                        )
                    },
                );
            }
            ln_chance += normalise(&mut here.values);
        }
        Ok(Self { tables, layers, ln_chance })
    }

    fn observed_sums(&self) -> Vec<i64> {
        self.layers[0].axes.iter().map(|axis| axis.low).collect()
    }

    /// The counts of a cell that keep the remaining `sums` in the next layer, each with its term of the recursion.
    fn choices(&self, cell: usize, sums: &[i64]) -> impl Iterator<Item = (u32, f64)> + Clone + use<'_, 'a> {
        let (next, weights) = (&self.layers[cell + 1], &self.tables.weights[cell]);
        let (mut least, mut most, mut start, mut step) = (0, weights.len() as i64 - 1, 0, 0);
        for ((axis, &sum), column) in next.axes.iter().zip(sums).zip(&self.tables.lattice.columns) {
            start += (sum - axis.low) * axis.stride as i64;
            if let value @ 1.. = column[cell] {
                least = least.max(-(axis.high - sum).div_euclid(value));
                most = most.min((sum - axis.low).div_euclid(value));
                step += value * axis.stride as i64;
            }
        }
        (least..most + 1).map(move |k| (k as u32, weights[k as usize] * next.values[(start - k * step) as usize]))
    }

    fn take(&self, cell: usize, count: i64, sums: &mut [i64]) {
        sums.iter_mut().zip(&self.tables.lattice.columns).for_each(|(sum, column)| *sum -= count * column[cell]);
    }

    /// Appends an independent table.
    pub fn draw(&self, random: &mut QuickStream, drawn: &mut Vec<u32>) {
        let mut sums = self.observed_sums();
        for cell in 0..self.tables.cells.len() {
            let count = pick(self.choices(cell, &sums), random).unwrap_or(0);
            self.take(cell, count.into(), &mut sums);
            drawn.push(count);
        }
    }

    /// Every table, one after another, the observed one first.
    pub fn all(&self, watch: &Watch) -> Result<Vec<u32>> {
        let (observed, mut sums) = (self.tables.observed(), self.observed_sums());
        let (mut all, mut table, mut least) = (observed.clone(), Vec::new(), 0);
        loop {
            watch.check()?;
            let cell = table.len();
            if cell == observed.len() {
                all.extend(if table == observed { &[][..] } else { &table });
            } else if let Some((count, _)) =
                self.choices(cell, &sums).find(|&(count, term)| count >= least && term > 0.0)
            {
                self.take(cell, count.into(), &mut sums);
                table.push(count);
                least = 0;
                continue;
            }
            let Some(count) = table.pop() else { return Ok(all) };
            self.take(table.len(), -i64::from(count), &mut sums);
            least = count + 1;
        }
    }

    /// For each cell, whether any table gives it another count than the observed one.
    pub fn varying(&self, watch: &Watch) -> Result<Vec<bool>> {
        let (mut reached, mut varies) = (vec![true], Vec::new());
        for (cell, (pair, own)) in self.layers.windows(2).zip(&self.tables.cells).enumerate() {
            let (mut further, mut differs) = (vec![false; pair[1].values.len()], false);
            for count in 0..=own.size() {
                watch.check()?;
                let shift = |sum: usize| i64::from(count) * self.tables.lattice.columns[sum][cell];
                each_run([&pair[0].axes, &pair[1].axes], shift, |here, next| {
                    for ((to, &from), &value) in
                        further[next.clone()].iter_mut().zip(&reached[here]).zip(&pair[1].values[next])
                    {
                        let is_on_a_table = from & (value > 0.0);
                        *to |= is_on_a_table;
                        differs |= is_on_a_table & (count != own.labelled);
                    }
                });
            }
            varies.push(differs);
            reached = further;
        }
        Ok(varies)
    }
}

/// One of the choices, in proportion to its weight. None if no weight is positive.
#[inline]
pub fn pick<T>(choices: impl Iterator<Item = (T, f64)> + Clone, random: &mut QuickStream) -> Option<T> {
    let (mut rest, mut picked) =
        (random.random::<f64>() * choices.clone().map(|(_, weight)| weight).sum::<f64>(), None);
    for (choice, weight) in choices.filter(|(_, weight)| *weight > 0.0) {
        (picked, rest) = (Some(choice), rest - weight);
        if rest < 0.0 {
            break;
        }
    }
    picked
}
