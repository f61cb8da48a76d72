//! One pass over the cells, which feeds every count that a procedure needs.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};
use resampling::{Exceedances, Ladder, Observed, Tail};

use super::closure::Closure;
use super::leaders::{Depth, Leaders};
use super::reach::{Reach, Reaching};
use super::tally::{Entries, Tally};
use crate::statistic::{CHUNK, Cells, chunks};

pub struct Sweep {
    cells: Arc<dyn Cells>,
    pub observed: Observed,
    /// For Korn's procedures.
    pub depth: Option<Depth>,
    pub closure: Option<Closure>,
    pub reaches: Vec<Reach>,
}

impl Sweep {
    /// Without `steps_down` it counts only for the raw and single-step p-values.
    pub fn new(cells: Arc<dyn Cells>, values: &[f64], steps_down: bool) -> Self {
        let observed = Observed::new(values, Tail::Upper, &cells.scale());
        let observed = if steps_down { observed.stepping_down(&cells.scale()) } else { observed };
        Self { cells, observed, depth: None, closure: None, reaches: Vec::new() }
    }

    pub fn ladder(&self) -> &Ladder {
        self.observed.ladder.as_ref().expect("only a sweep that steps down is asked for its ladder")
    }

    pub fn tiles(&self) -> usize {
        self.cells.variables().div_ceil(LANES)
    }

    /// All the tiles for some draws.
    pub fn run_draws(&self, draws: Range<usize>, watch: &Watch) -> Result<Tally> {
        let is_plain = self.depth.is_none() && self.closure.is_none() && self.reaches.is_empty();
        if let Some(ladder) =
            self.observed.ladder.as_ref().filter(|_| is_plain && self.tiles() == 1 && self.cells.is_tabled())
        {
            return Ok(self.climb(ladder, draws));
        }
        let mut tally = self.run(draws, 0..self.tiles(), watch)?;
        tally.covered = std::mem::take(&mut tally.coverage).counts(self.cells.variables());
        Ok(tally)
    }

    /// Among a few discrete variables, ties and new maxima are too common for rough values to dismiss any cell. So
    /// this takes the variables in order, with no branch.
    fn climb(&self, ladder: &Ladder, draws: Range<usize>) -> Tally {
        let (mut kernel, mut tally) = (self.cells.kernel(draws.clone()), Tally::default());
        let (mut values, mut maxima) = (vec![0.0; draws.len()], vec![f64::NEG_INFINITY; draws.len()]);
        kernel.load(0);
        tally.raw.0.resize(ladder.order.len(), 0);
        for (&variable, &floor) in ladder.order.iter().zip(&ladder.floors) {
            kernel.all_exact(variable as usize, &mut values);
            maxima.iter_mut().zip(&values).for_each(|(top, &own)| *top = if own > *top { own } else { *top });
            let [raw, covered] = [&values, &maxima].map(|all| all.iter().filter(|&&own| own >= floor).count() as u32);
            tally.raw.0[variable as usize] = raw;
            tally.covered.0.push(covered);
        }
        Tally { maxima: Entries::of_draws(draws, maxima), ..tally }
    }

    /// Leaves the step-down counts in `coverage`.
    pub fn run(&self, draws: Range<usize>, tiles: Range<usize>, watch: &Watch) -> Result<Tally> {
        let (mut tally, scale, count) = (Tally::default(), self.cells.scale(), draws.len());
        if tiles.is_empty() {
            return Ok(tally);
        }
        let (mut kernel, mut rough) = (self.cells.kernel(draws.clone()), [Lanes::all(0.0); CHUNK]);
        let mut exceedances = Exceedances::new(&self.observed, count);
        let mut leaders = self.depth.map(|depth| Leaders::new(depth, self.ladder(), scale, count));
        let mut reaching: Vec<_> = self.reaches.iter().map(|reach| Reaching::new(reach, count)).collect();
        for tile in tiles {
            kernel.load(tile);
            for chunk in chunks(count) {
                watch.check()?;
                kernel.rough(chunk.clone(), &mut rough);
                let (rows, exact) = (&rough[..chunk.len()], |draw, lane| kernel.exact(draw, lane));
                exceedances.add(tile, chunk.start, rows, &scale, exact);
                leaders.iter_mut().for_each(|own| own.add(tile, chunk.start, rows, exact));
                reaching.iter_mut().for_each(|own| own.add(tile, chunk.start, rows, exact));
                self.closure.iter().for_each(|own| own.add(chunk.clone(), exact, &mut tally.subsets));
            }
        }
        tally.coverage = exceedances.take_coverage();
        let (raw, maxima) = exceedances.finish();
        (tally.raw, tally.maxima) = (raw, Entries::of_draws(draws.clone(), maxima));
        tally.leaders = leaders.map(|own| own.finish(draws.start)).unwrap_or_default();
        tally.reaches.0 = reaching.iter().map(Reaching::count).collect();
        Ok(tally)
    }
}
