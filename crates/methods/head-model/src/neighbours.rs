//! What a run's six neighbours say about its tissues: Σ_j w_j J_ij q_j.

use numeric::Matrix;

use crate::board::{Layout, Sheet};
use crate::local::LocalField;
use crate::run::{Bits, Run, WIDTH, ZEROS, add, add_product, lanes, spread};

/// The interactions J, before β.
#[derive(Clone)]
pub enum Interaction<'a> {
    None,
    Global(Matrix),
    /// `interior` holds where the atlas is sure. If symmetric, an edge has the mean of its two voxels' matrices.
    Regional {
        border: Matrix,
        interior: Matrix,
        is_symmetric: bool,
    },
    Local(&'a LocalField),
}

/// The other colour, as one sheet sees it.
pub struct Around<'a> {
    layout: Layout,
    sheets: &'a [Sheet],
    colour: usize,
    z: usize,
    /// ½β over the spacing, by axis.
    weights: [f32; 3],
    interaction: &'a Interaction<'a>,
    /// The border's matrix and the interior's.
    matrices: [Vec<f32>; 2],
    outside: Vec<Run>,
    /// The neighbours along x that lie a lane away.
    shifted: Vec<Run>,
    sums: [Vec<Run>; 2],
}

impl<'a> Around<'a> {
    /// `colour` is the one being updated, and `sheets` are the other's.
    pub fn new(
        layout: Layout,
        sheets: &'a [Sheet],
        colour: usize,
        z: usize,
        interaction: &'a Interaction,
        beta: f64,
    ) -> Self {
        let single = |matrix: &Matrix| matrix.values().iter().map(|&own| own as f32).collect();
        let matrices = match interaction {
            Interaction::Global(matrix) => [single(matrix), Vec::new()],
            Interaction::Regional { border, interior, .. } => [border, interior].map(single),
            _ => Default::default(),
        };
        let (weights, zeros) = (layout.spacing.map(|size| (0.5 * beta / size) as f32), vec![ZEROS; layout.tissues]);
        let (outside, shifted, sums) = (zeros.clone(), zeros.clone(), [zeros.clone(), zeros]);
        Self { layout, sheets, colour, z, weights, interaction, matrices, outside, shifted, sums }
    }

    #[inline(always)]
    pub fn field(&mut self, y: usize, run: usize, interior: Bits, field: &mut [Run]) {
        field.fill(ZEROS);
        if matches!(self.interaction, Interaction::None) {
            return;
        }
        let (tissues, runs, z, sheets) = (self.layout.tissues, self.layout.runs(), self.z, self.sheets);
        let (outside, ny) = (&self.outside[..], self.layout.shape[1]);
        let at = |run: usize, y: usize, z: usize| match sheets.get(z) {
            Some(sheet) if run < runs && y < ny => {
                (&sheet.posteriors[(y * runs + run) * tissues..][..tissues], sheet.flags[y * runs + run].interior)
            }
            _ => (outside, 0),
        };
        let (level, first_x) = (at(run, y, z), (self.colour + y + z) % 2);
        let beside = at(if first_x == 0 { run.wrapping_sub(1) } else { run + 1 }, y, z);
        for ((own, level), beside) in self.shifted.iter_mut().zip(level.0).zip(beside.0) {
            if first_x == 0 {
                own[1..].copy_from_slice(&level[..WIDTH - 1]);
                own[0] = beside[WIDTH - 1];
            } else {
                own[..WIDTH - 1].copy_from_slice(&level[1..]);
                own[WIDTH - 1] = beside[0];
            }
        }
        let [left, right] = if first_x == 0 {
            [(&self.shifted[..], level.1 << 1 | beside.1 >> (WIDTH - 1)), level]
        } else {
            [level, (&self.shifted[..], level.1 >> 1 | beside.1 << (WIDTH - 1))]
        };
        let six = [
            left,
            right,
            at(run, y.wrapping_sub(1), z),
            at(run, y + 1, z),
            at(run, y, z.wrapping_sub(1)),
            at(run, y, z + 1),
        ];
        let (interior, is_symmetric) = match self.interaction {
            Interaction::Local(local) => {
                return local.add(
                    [2 * WIDTH * run + first_x, y, z],
                    self.layout.first_slice,
                    six.map(|own| own.0),
                    self.weights,
                    field,
                );
            }
            Interaction::Regional { is_symmetric, .. } => (interior, *is_symmetric),
            _ => (0, false),
        };
        let is_mixed =
            (interior != 0 && interior != Bits::MAX) || (is_symmetric && six.iter().any(|own| own.1 != interior));
        let [border_sums, interior_sums] = &mut self.sums;
        if !is_mixed {
            for (t, sum) in border_sums.iter_mut().enumerate() {
                let mut own = ZEROS;
                for side in 0..6 {
                    add(&mut own, self.weights[side / 2], &six[side].0[t]);
                }
                *sum = own;
            }
            return add_times(field, &self.matrices[usize::from(interior != 0)], border_sums);
        }
        border_sums.fill(ZEROS);
        interior_sums.fill(ZEROS);
        for (side, &(posteriors, theirs)) in six.iter().enumerate() {
            let (ours, theirs) = (spread(interior), spread(if is_symmetric { theirs } else { interior }));
            let weight = self.weights[side / 2];
            let inner = lanes!(i => 0.5 * weight * (ours[i] + theirs[i]));
            let outer = lanes!(i => weight - inner[i]);
            for t in 0..tissues {
                add_product(&mut border_sums[t], &outer, &posteriors[t]);
                add_product(&mut interior_sums[t], &inner, &posteriors[t]);
            }
        }
        add_times(field, &self.matrices[0], border_sums);
        add_times(field, &self.matrices[1], interior_sums);
    }
}

#[inline(always)]
fn add_times(field: &mut [Run], matrix: &[f32], sums: &[Run]) {
    for (t, own) in field.iter_mut().enumerate() {
        let mut product = *own;
        for (&entry, sum) in matrix[t * sums.len()..].iter().zip(sums) {
            add(&mut product, entry, sum);
        }
        *own = product;
    }
}
