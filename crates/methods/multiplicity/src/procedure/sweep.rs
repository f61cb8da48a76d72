//! One pass over the cells, which feeds every count that a procedure needs.

use std::ops::Range;
use std::sync::Arc;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};
use resampling::{Exceedances, Ladder, Observed, Tail};

use super::closure::Closure;
use super::leaders::{Depth, Leaders};
use super::reach::{Reach, Reaching};
use super::tally::{Entries, Entry, Tally};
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
        let entry = |(draw, value)| Entry { draw: draw as u32, rank: 0, value };
        (tally.raw, tally.maxima) = (raw, Entries(draws.clone().zip(maxima).map(entry).collect()));
        tally.leaders = leaders.map(|own| own.finish(draws.start)).unwrap_or_default();
        tally.reaches.0 = reaching.iter().map(Reaching::count).collect();
        Ok(tally)
    }
}
