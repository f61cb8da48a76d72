//! Selected inversion: Takahashi's recursion, a front at a time from the root.

use std::sync::{Mutex, PoisonError};

use faer::Mat;
use job::map_each;

use super::factor::{FULL, Factor, LOWER, Panel, UPPER, add_product};

impl Factor<'_> {
    /// The inverse's blocks on the pattern, laid out as the matrix's values were.
    pub fn selected_inverse(&self) -> Vec<f64> {
        let values = Mutex::new(vec![0.0; self.pattern.entries * self.block * self.block]);
        self.invert(&self.root, &Mat::zeros(0, 0), &values);
        values.into_inner().unwrap_or_else(PoisonError::into_inner)
    }

    /// Σ₂₁ = −Σ₂₂ U and Σ₁₁ = L₁₁⁻ᵀ L₁₁⁻¹ − Uᵀ Σ₂₁, with U = L₂₁ L₁₁⁻¹.
    fn invert(&self, panel: &Panel, parent: &Mat<f64>, values: &Mutex<Vec<f64>>) {
        let (front, block) = (&self.pattern.fronts[panel.front], self.block);
        let (size, own, rows) = (front.nodes.len() * block, front.own * block, front.rows_in_parent(block));
        let mut dense = Mat::<f64>::zeros(size, size);
        for (j, &column) in rows.iter().enumerate() {
            let from = parent.col_as_slice(column);
            dense.col_as_slice_mut(own + j)[own..].iter_mut().zip(&rows).for_each(|(value, &i)| *value = from[i]);
        }
        if own > 0 {
            let (mut corner, mut top, mut side, rest) = dense.as_mut().split_at_mut(own, own);
            let (inverse, below) = (panel.inverse.as_ref(), panel.below.as_ref());
            add_product((side.as_mut(), FULL), -1.0, (rest.as_ref(), FULL), (below, FULL));
            add_product((corner.as_mut(), LOWER), 1.0, (inverse.transpose(), UPPER), (inverse, LOWER));
            add_product((corner.as_mut(), LOWER), -1.0, (below.transpose(), FULL), (side.as_ref(), FULL));
            top.copy_from(side.as_ref().transpose());
            (0..own).for_each(|j| (0..j).for_each(|i| corner[(i, j)] = corner[(j, i)]));
        }
        {
            let mut values = values.lock().unwrap_or_else(PoisonError::into_inner);
            for &[entry, row, column] in &front.entries {
                for (i, value) in values[entry as usize * block * block..][..block * block].iter_mut().enumerate() {
                    *value = dense[(row as usize * block + i / block, column as usize * block + i % block)];
                }
            }
        }
        map_each(panel.children.iter().collect(), |child| self.invert(child, &dense, values));
    }
}
