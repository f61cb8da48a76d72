//! A fixed orthonormal basis of all that is orthogonal to some directions, held as Householder reflections.

use crate::basis::{orthonormalise, project_out};
use crate::{Matrix, dot, norm};

pub struct Reflections {
    /// Unit normals. The k-th reflection takes the k-th direction to the k-th axis.
    normals: Matrix,
}

impl Reflections {
    /// `directions` are orthonormal rows. The basis depends only on their span.
    pub fn new(directions: &Matrix) -> Self {
        let mut reflections = Self { normals: Matrix::zeros(0, directions.columns()) };
        for (axis, direction) in canonical(directions).each_row().enumerate() {
            let mut normal = direction.to_vec();
            reflections.normals.each_row().for_each(|earlier| reflect(&mut normal, earlier));
            normal[..axis].fill(0.0);
            // Rounding must not choose the basis, so a tiny negative pivot counts as positive.
            normal[axis] += if normal[axis] > -1e-9 { 1.0 } else { -1.0 };
            let length = norm(&normal);
            normal.iter_mut().for_each(|value| *value /= length);
            reflections.normals.push_row(&normal);
        }
        reflections
    }

    /// Q'v.
    pub fn coordinates(&self, vector: &[f64]) -> Vec<f64> {
        let mut turned = vector.to_vec();
        self.normals.each_row().for_each(|normal| reflect(&mut turned, normal));
        turned.split_off(self.normals.rows())
    }

    /// Q c.
    pub fn vector(&self, coordinates: &[f64]) -> Vec<f64> {
        let mut vector = [&vec![0.0; self.normals.rows()], coordinates].concat();
        (0..self.normals.rows()).rev().for_each(|k| reflect(&mut vector, self.normals.row(k)));
        vector
    }
}

/// The basis that Gram-Schmidt makes of the coordinate axes, in order, projected onto the span.
fn canonical(directions: &Matrix) -> Matrix {
    let mut turn = Matrix::zeros(0, directions.rows());
    for projection in directions.transposed().each_row() {
        let mut rest = projection.to_vec();
        project_out(&mut rest, &turn);
        if norm(&rest) > 1e-4 && orthonormalise(&mut rest, &turn) {
            turn.push_row(&rest);
        }
    }
    turn.times(directions)
}

fn reflect(vector: &mut [f64], normal: &[f64]) {
    let twice = 2.0 * dot(vector, normal);
    vector.iter_mut().zip(normal).for_each(|(value, normal)| *value -= twice * normal);
}
