//! What is gathered from an E-step: moments, slopes for the bias field, and values by tissue.

use numeric::elementary::ln_f32;
use numeric::simd::vectorised;

use crate::Mixture;
use crate::gaussian::{Moments, applied, square};
use crate::mixture::{LEAST_COUNT, Recipe};
use crate::tile::{Densities, LANES, Row, Tile, Voxels, add, row};

#[derive(Clone, Default)]
pub(crate) struct Sums {
    pub ln_likelihood: f64,
    /// For each Gaussian: Σγ; then for each channel Σγz, and Σγzz′ with those up to it. z is the whitened residual.
    pub moments: Vec<f64>,
    /// For each tissue, Σγ over the voxels with no signal.
    pub blanks: Vec<f64>,
    /// For each tissue, the sum of its weighted and normalised prior.
    pub expected: Vec<f64>,
}

fn totals(rows: &[Row]) -> Vec<f64> {
    rows.iter().map(|own| own.iter().map(|&lane| f64::from(lane)).sum()).collect()
}

fn width(channels: usize) -> usize {
    (channels + 1) * (channels + 2) / 2
}

impl Sums {
    pub fn of(densities: &Densities, voxels: &Voxels) -> Self {
        let (channels, mut tile) = (densities.channels, Tile::new(densities));
        let mut moments = vec![[0.0; LANES]; densities.each.len() * width(channels)];
        let (mut expected, mut logs) = (vec![[0.0; LANES]; densities.weights.len()], [0.0; LANES]);
        vectorised(
            #[inline(always)]
            || {
                for at in 0..voxels.rows() {
                    tile.fill(densities, voxels, at);
                    let left = (voxels.count - at * LANES).min(LANES) as i32;
                    let live = row(
                        #[inline(always)]
                        |i| f32::from((i as i32) < left),
                    );
                    let per_prior = row(
                        #[inline(always)]
                        |i| live[i] / tile.prior_total[i],
                    );
                    let per_joint = row(
                        #[inline(always)]
                        |i| live[i] / tile.joint_total[i],
                    );
                    let own = row(
                        #[inline(always)]
                        |i| live[i] * (tile.ln_largest[i] + ln_f32(tile.joint_total[i] / tile.prior_total[i])),
                    );
                    for i in 0..LANES {
                        logs[i] += f64::from(own[i]);
                    }
                    for (sum, prior) in expected.iter_mut().zip(&tile.priors) {
                        add(
                            sum,
                            #[inline(always)]
                            |i| prior[i] * per_prior[i],
                        );
                    }
                    for (k, sums) in moments.chunks_exact_mut(width(channels)).enumerate() {
                        let (share, mut next) = (tile.responsibility(k, densities.each[k].tissue, &per_joint), 1);
                        let whitened = &tile.whitened[k * channels..][..channels];
                        add(
                            &mut sums[0],
                            #[inline(always)]
                            |i| share[i],
                        );
                        for (d, own) in whitened.iter().enumerate() {
                            let first = row(
                                #[inline(always)]
                                |i| share[i] * own[i],
                            );
                            add(
                                &mut sums[next],
                                #[inline(always)]
                                |i| first[i],
                            );
                            for (e, other) in whitened[..=d].iter().enumerate() {
                                add(
                                    &mut sums[next + 1 + e],
                                    #[inline(always)]
                                    |i| first[i] * other[i],
                                );
                            }
                            next += d + 2;
                        }
                    }
                }
            },
        );
        let sums = Self { ln_likelihood: logs.iter().sum(), expected: totals(&expected), ..Self::default() };
        if channels == 0 {
            Self { blanks: totals(&moments), ..sums }
        } else {
            Self { moments: totals(&moments), ..sums }
        }
    }

    pub fn plus(mut self, other: Self) -> Self {
        self.ln_likelihood += other.ln_likelihood;
        let pairs = [
            (&mut self.moments, other.moments),
            (&mut self.blanks, other.blanks),
            (&mut self.expected, other.expected),
        ];
        for (sum, term) in pairs {
            sum.resize(sum.len().max(term.len()), 0.0);
            sum.iter_mut().zip(term).for_each(|(sum, term)| *sum += term);
        }
        self
    }

    /// The next mixture, from the one that gave these sums.
    pub fn recipe(&self, mixture: &Mixture) -> Option<Recipe> {
        let (mut recipe, size) = (mixture.recipe.clone(), mixture.channels());
        recipe.blanks.iter_mut().zip(&self.blanks).for_each(|(own, sum)| *own = sum.max(LEAST_COUNT));
        let mut counts = recipe.blanks.clone();
        let all = recipe.members.iter_mut().zip(&mixture.components).zip(self.moments.chunks_exact(width(size)));
        for ((member, component), sums) in all {
            let (count, root) = (sums[0].max(LEAST_COUNT), &component.factors.root);
            let first = Vec::from_iter((0..size).map(|d| sums[width(d)] / count));
            let second = square(size, |i, j| sums[width(i.max(j)) + 1 + i.min(j)] / count - first[i] * first[j]);
            let mean =
                applied(root, &first).into_iter().zip(&component.mean).map(|(by, &old)| f64::from(old as f32) + by);
            member.moments =
                Moments { count, mean: mean.collect(), covariance: root.times(&second).times(&root.transposed()) };
            counts[member.tissue] += count;
        }
        // One fixed-point step, which cannot lower the bound.
        let (imagined, tissues) = (recipe.weight_prior, counts.len() as f64);
        for (t, weight) in recipe.weights.iter_mut().enumerate() {
            *weight = (counts[t] + imagined) / (self.expected[t] / mixture.weights[t] + imagined * tissues);
        }
        if recipe.fits_scale {
            recipe.fit_scale()?;
        }
        Some(recipe)
    }
}

/// For each voxel, the gradient of the bound by the logarithm of a channel's correction, and its curvature.
pub(crate) fn bias_slopes(densities: &Densities, voxels: &Voxels, channel: usize) -> [Vec<Row>; 2] {
    let (channels, rows, mut tile) = (densities.channels, voxels.rows(), Tile::new(densities));
    let (mut gradients, mut curvatures) = (vec![[0.0; LANES]; rows], vec![[0.0; LANES]; rows]);
    vectorised(
        #[inline(always)]
        || {
            for at in 0..rows {
                tile.fill(densities, voxels, at);
                let per_joint = row(
                    #[inline(always)]
                    |i| 1.0 / tile.joint_total[i],
                );
                let (values, mut gradient, mut curvature) =
                    (&voxels.values[channel * rows + at], [1.0; LANES], [1.0; LANES]);
                for (k, density) in densities.each.iter().enumerate() {
                    let share = tile.responsibility(k, density.tissue, &per_joint);
                    for d in 0..channels {
                        let (factor, whitened) = (density.whitener[d][channel], &tile.whitened[k * channels + d]);
                        add(
                            &mut gradient,
                            #[inline(always)]
                            |i| -factor * values[i] * share[i] * whitened[i],
                        );
                        add(
                            &mut curvature,
                            #[inline(always)]
                            |i| factor * values[i] * share[i] * (factor * values[i]),
                        );
                    }
                }
                (gradients[at], curvatures[at]) = (gradient, curvature);
            }
        },
    );
    [gradients, curvatures]
}

/// In planes: the tissues' posteriors, or else their likelihoods up to a factor.
pub(crate) fn by_tissue<const POSTERIOR: bool>(densities: &Densities, voxels: &Voxels) -> Vec<Row> {
    let (rows, mut tile) = (voxels.rows(), Tile::new(densities));
    let mut planes = vec![[0.0; LANES]; rows * densities.weights.len()];
    vectorised(
        #[inline(always)]
        || {
            for at in 0..rows {
                tile.fill(densities, voxels, at);
                let per_joint = row(
                    #[inline(always)]
                    |i| 1.0 / tile.joint_total[i],
                );
                for (k, density) in densities.each.iter().enumerate() {
                    let own = if POSTERIOR {
                        tile.responsibility(k, density.tissue, &per_joint)
                    } else {
                        tile.likelihoods[k]
                    };
                    add(
                        &mut planes[density.tissue * rows + at],
                        #[inline(always)]
                        |i| own[i],
                    );
                }
            }
        },
    );
    planes
}
