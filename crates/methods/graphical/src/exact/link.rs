//! Products and sums between a block of a clique's table and a table over some of its variables.
//!
//! Adjacent axes are merged, so that the block falls into runs. Along a run the small table either moves with it or
//! stands still. An entry holds L cases at once.

use std::array::from_fn;
use std::ops::Range;

pub type Cell<const L: usize> = [f64; L];

/// An axis of the clique: its length, and its stride in the small table, which is 0 if that lacks it.
pub type Axis = (usize, usize);

#[derive(Clone, Default)]
pub struct Link {
    run: usize,
    moves: bool,
    /// In the tree's list of offsets: those of the runs within a block, and those of the blocks.
    runs: Range<usize>,
    blocks: usize,
}

/// The offset of every combination of the axes, of which the first runs fastest.
fn list(axes: &[Axis], offsets: &mut Vec<u32>) -> Range<usize> {
    let start = offsets.len();
    offsets.push(0);
    for &(length, stride) in axes {
        let end = offsets.len();
        for step in 1..length {
            offsets.extend_from_within(start..end);
            let added = offsets.len() - (end - start);
            offsets[added..].iter_mut().for_each(|own| *own += (step * stride) as u32);
        }
    }
    start..offsets.len()
}

impl Link {
    /// The first `inner` axes make a block.
    pub fn new(axes: &[Axis], inner: usize, offsets: &mut Vec<u32>) -> Self {
        let (moves, mut run, mut merged) = (axes[0].1 > 0, 1, 0);
        while merged < inner && axes[merged].1 == if moves { run } else { 0 } {
            (run, merged) = (run * axes[merged].0, merged + 1);
        }
        Self { run, moves, runs: list(&axes[merged..inner], offsets), blocks: list(&axes[inner..], offsets).start }
    }

    /// Where the small table starts for a block, and the runs' offsets from there.
    #[inline(always)]
    pub fn at<'a>(&self, block: usize, offsets: &'a [u32]) -> Placed<'a> {
        Placed {
            run: self.run,
            moves: self.moves,
            start: offsets[self.blocks + block] as usize,
            runs: &offsets[self.runs.clone()],
        }
    }
}

#[derive(Clone, Copy)]
pub struct Placed<'a> {
    run: usize,
    moves: bool,
    start: usize,
    runs: &'a [u32],
}

/// Short runs get loops of their own, with the length known.
macro_rules! by_run {
    ($run:expr, $body:ident) => {
        match $run {
            1 => $body(1),
            2 => $body(2),
            3 => $body(3),
            4 => $body(4),
            any => $body(any),
        }
    };
}

#[inline(always)]
pub fn each<const L: usize>(a: Cell<L>, b: Cell<L>, operation: impl Fn(f64, f64) -> f64) -> Cell<L> {
    from_fn(|lane| operation(a[lane], b[lane]))
}

impl Placed<'_> {
    /// block = `operation`(block, small).
    #[inline(never)]
    pub fn spread<const L: usize>(
        self,
        block: &mut [Cell<L>],
        small: &[Cell<L>],
        operation: impl Fn(f64, f64) -> f64 + Copy,
    ) {
        let small = &small[self.start..];
        let mut walk = inlined(
            #[inline(always)]
            |run: usize| {
                let runs = block.chunks_exact_mut(run).zip(self.runs);
                if self.moves {
                    runs.for_each(|(own, &at)| {
                        own.iter_mut()
                            .zip(&small[at as usize..][..run])
                            .for_each(|(own, other)| *own = each(*own, *other, operation))
                    });
                } else {
                    runs.for_each(|(own, &at)| {
                        let other = small[at as usize];
                        own.iter_mut().for_each(|own| *own = each(*own, other, operation));
                    });
                }
            },
        );
        by_run!(self.run, walk);
    }

    /// small = `operation`(small, block), which must be a sum or a maximum.
    #[inline(never)]
    pub fn gather<const L: usize>(
        self,
        block: &[Cell<L>],
        small: &mut [Cell<L>],
        operation: impl Fn(f64, f64) -> f64 + Copy,
    ) {
        let small = &mut small[self.start..];
        let mut walk = inlined(
            #[inline(always)]
            |run: usize| {
                let runs = block.chunks_exact(run).zip(self.runs);
                if self.moves {
                    runs.for_each(|(own, &at)| {
                        small[at as usize..][..run]
                            .iter_mut()
                            .zip(own)
                            .for_each(|(other, own)| *other = each(*other, *own, operation))
                    });
                } else {
                    runs.for_each(|(own, &at)| {
                        small[at as usize] = each(small[at as usize], reduce(own, operation), operation)
                    });
                }
            },
        );
        by_run!(self.run, walk);
    }
}

/// Only an argument can carry an attribute on a closure.
#[inline(always)]
fn inlined<F: FnMut(usize)>(closure: F) -> F {
    closure
}

/// The sum or maximum of values that are not negative.
#[inline(always)]
pub fn reduce<const L: usize>(values: &[Cell<L>], operation: impl Fn(f64, f64) -> f64 + Copy) -> Cell<L> {
    if L > 1 || values.len() < 16 {
        return values[1..].iter().fold(values[0], |all, own| each(all, *own, operation));
    }
    let ((whole, rest), mut parts) = (values.as_chunks::<8>(), [[0.0; L]; 8]);
    whole.iter().for_each(|own| (0..8).for_each(|i| parts[i] = each(parts[i], own[i], operation)));
    parts.iter().chain(rest).fold([0.0; L], |all, own| each(all, *own, operation))
}
