//! Solves and Gaussian draws, for several vectors at once.

use faer::MatMut;

use super::factor::{FULL, Factor, LOWER, Panel, UPPER, add_product};

impl Factor<'_> {
    /// Multiplies `width` vectors, side by side, by the matrix's inverse.
    pub fn solve(&self, vectors: &mut [f64], width: usize) {
        let mut scratch = Vec::new();
        self.forward(&self.root, vectors, width, &mut scratch);
        self.backward(&self.root, vectors, width, &mut scratch);
    }

    /// Turns independent standard normal values into draws whose precision is the matrix.
    pub fn correlate(&self, vectors: &mut [f64], width: usize) {
        self.backward(&self.root, vectors, width, &mut Vec::new());
    }

    /// Fills `scratch` with zeros for the front's own nodes, then the rows of all its nodes.
    fn gather(&self, panel: &Panel, vectors: &[f64], width: usize, scratch: &mut Vec<f64>) {
        let (front, run) = (&self.pattern.fronts[panel.front], self.block * width);
        scratch.clear();
        scratch.resize(front.own * run, 0.0);
        front.nodes.iter().for_each(|&node| scratch.extend_from_slice(&vectors[node as usize * run..][..run]));
    }

    fn forward(&self, panel: &Panel, vectors: &mut [f64], width: usize, scratch: &mut Vec<f64>) {
        panel.children.iter().for_each(|child| self.forward(child, vectors, width, scratch));
        self.gather(panel, vectors, width, scratch);
        let (solved, own, later) = thirds(scratch, width, panel.inverse.nrows());
        add_product((solved, FULL), 1.0, (own.as_ref(), FULL), (panel.inverse.transpose(), UPPER));
        add_product((later, FULL), -1.0, (own.as_ref(), FULL), (panel.below.transpose(), FULL));
        let (front, run) = (&self.pattern.fronts[panel.front], self.block * width);
        scatter(&front.nodes[..front.own], scratch, run, vectors);
        scatter(&front.nodes[front.own..], &scratch[2 * front.own * run..], run, vectors);
    }

    fn backward(&self, panel: &Panel, vectors: &mut [f64], width: usize, scratch: &mut Vec<f64>) {
        self.gather(panel, vectors, width, scratch);
        let (mut solved, own, later) = thirds(scratch, width, panel.inverse.nrows());
        add_product((solved.as_mut(), FULL), 1.0, (own.as_ref(), FULL), (panel.inverse.as_ref(), LOWER));
        add_product((solved, FULL), -1.0, (later.as_ref(), FULL), (panel.below.as_ref(), FULL));
        let front = &self.pattern.fronts[panel.front];
        scatter(&front.nodes[..front.own], scratch, self.block * width, vectors);
        panel.children.iter().for_each(|child| self.backward(child, vectors, width, scratch));
    }
}

/// What `gather` laid out, with a row per vector.
fn thirds(scratch: &mut [f64], width: usize, own: usize) -> (MatMut<'_, f64>, MatMut<'_, f64>, MatMut<'_, f64>) {
    let columns = scratch.len() / width;
    let (solved, rest) = MatMut::from_column_major_slice_mut(scratch, width, columns).split_at_col_mut(own);
    let (own, later) = rest.split_at_col_mut(own);
    (solved, own, later)
}

fn scatter(nodes: &[u32], rows: &[f64], run: usize, vectors: &mut [f64]) {
    for (&node, row) in nodes.iter().zip(rows.chunks(run)) {
        vectors[node as usize * run..][..run].copy_from_slice(row);
    }
}
