//! Variables that take different statistics, on a scale that they share.

use std::ops::Range;

use job::{Result, Watch};
use numeric::simd::{LANES, Lanes};

use super::{CHUNK, Cells, Kernel, Marginal, Relative, variables_in};

pub struct Blend {
    pub parts: Vec<Box<dyn Cells>>,
    /// Each variable's part.
    pub owners: Vec<usize>,
}

impl Cells for Blend {
    fn variables(&self) -> usize {
        self.owners.len()
    }

    fn scale(&self) -> Relative {
        Relative(self.parts.iter().map(|part| part.scale().0).fold(0.0, f32::max))
    }

    fn kernel<'a>(&'a self, draws: Range<usize>) -> Box<dyn Kernel + 'a> {
        let parts = self.parts.iter().map(|part| part.kernel(draws.clone())).collect();
        Box::new(Blending { parts, all_owners: &self.owners, owners: &[], buffer: [Lanes::all(0.0); CHUNK] })
    }

    fn bytes_per_draw(&self) -> usize {
        self.parts.iter().map(|part| part.bytes_per_draw()).sum()
    }

    fn marginals(&self, watch: &Watch) -> Result<Vec<Option<Marginal>>> {
        let all = self.parts.iter().map(|part| part.marginals(watch)).collect::<Result<Vec<_>>>()?;
        Ok(self.owners.iter().enumerate().map(|(variable, &owner)| all[owner][variable].clone()).collect())
    }
}

struct Blending<'a> {
    parts: Vec<Box<dyn Kernel + 'a>>,
    all_owners: &'a [usize],
    owners: &'a [usize],
    buffer: [Lanes<f32>; CHUNK],
}

impl Kernel for Blending<'_> {
    fn load(&mut self, tile: usize) {
        self.owners = &self.all_owners[variables_in(tile, self.all_owners.len())];
        self.parts.iter_mut().for_each(|part| part.load(tile));
    }

    fn rough(&mut self, draws: Range<usize>, out: &mut [Lanes<f32>; CHUNK]) {
        for (index, part) in self.parts.iter_mut().enumerate().filter(|(index, _)| self.owners.contains(index)) {
            part.rough(draws.clone(), &mut self.buffer);
            for lane in (0..LANES).filter(|&lane| self.owners.get(lane) == Some(&index)) {
                out.iter_mut().zip(&self.buffer).for_each(|(out, own)| out[lane] = own[lane]);
            }
        }
    }

    fn exact(&self, draw: usize, lane: usize) -> f64 {
        self.parts[self.owners[lane]].exact(draw, lane)
    }

    fn describe(&self, lane: usize) -> [f64; 2] {
        self.parts[self.owners[lane]].describe(lane)
    }
}
