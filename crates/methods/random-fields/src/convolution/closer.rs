//! A closer look at a few places: the statistic on a finer grid, and the residual fields one by one.

use std::ops::Range;

use job::{Result, Watch};
use space::convolution::{BLOCK, FineRow, Jet};
use space::{FineGrid, Lattice, Point};

use super::curvatures::LEAST_SHARE;
use super::fields::{Fields, Scratch};
use super::survey::add_products;

impl Fields {
    /// Visits the t statistic at the points of `fine` in `part`, which must have the same box as the fields' lattice.
    pub fn each_within(
        &self,
        (part, fine): (&Lattice, &FineGrid),
        plane: usize,
        Scratch { brick, sums }: &mut Scratch,
        watch: &Watch,
        mut visit: impl FnMut(usize, f64),
    ) -> Result<()> {
        let (planes, area): (Range<usize>, _) = (fine.planes(plane..plane + 1), fine.size[0] * fine.size[1]);
        let region = self.kernel.region(fine.point(planes.start * area), fine.point(planes.end * area - 1));
        let last = self.residuals.chunks().last();
        sums.clear();
        for subjects in self.residuals.chunks() {
            watch.check()?;
            self.residuals.load(brick, &self.lattice, region.clone(), subjects.clone());
            let (layout, is_last, mut done) =
                ([self.residuals.effect_blocks(&subjects), brick.depth], last == Some(subjects), 0);
            brick.sweep(part, fine, &self.kernel, planes.clone(), &mut |FineRow { points, values }| {
                sums.resize(sums.len().max(done + points.len()), [0.0; 11]);
                add_products(values, layout, true, &mut sums[done..done + points.len()]);
                for (&(index, _), &[squares, .., effect]) in points.iter().zip(&sums[done..]).filter(|_| is_last) {
                    let squares = squares.max(LEAST_SHARE * effect * effect).max(f64::MIN_POSITIVE);
                    visit(index, effect / (squares / self.df).sqrt());
                }
                done += points.len();
            });
        }
        Ok(())
    }

    /// Each subject's residual field at a point, on an arbitrary common scale.
    pub fn residuals_at(&self, point: Point, Scratch { brick, .. }: &mut Scratch) -> Vec<Jet> {
        let (kernel, mut jets) = (self.kernel.precise(), Vec::new());
        for subjects in self.residuals.chunks() {
            self.residuals.load(brick, &self.lattice, kernel.region(point, point), subjects.clone());
            let (blocks, first) = (brick.at(&kernel, point), self.residuals.effect_blocks(&subjects));
            jets.extend((0..subjects.len()).map(|i| Jet::of_lane(&blocks[first + i / BLOCK], i % BLOCK)));
        }
        jets
    }
}
