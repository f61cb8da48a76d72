//! The warp's penalty, on the cosine coefficients of the displacements u in mm.
//!
//! Its density is ½ [(membrane + μ) |∇u|² + bending |Δu|² + (μ + λ) (div u)²]. Only the divergence's cross terms are not
//! diagonal in this basis.

use std::array::from_fn;
use std::f64::consts::PI;

use numeric::tensor::{AxisMatrix, transform_into};

use crate::Sampling;

const MEMBRANE: f64 = 0.001;
const BENDING: f64 = 0.5;
/// Lamé's μ and λ.
const SHEAR: f64 = 0.05;
const DILATION: f64 = 0.2;

/// A box of values for each axis of the scan.
pub type Vectors = [Vec<f32>; 3];

pub fn inner(a: &Vectors, b: &Vectors) -> f64 {
    a.iter().flatten().zip(b.iter().flatten()).map(|(&a, &b)| f64::from(a) * f64::from(b)).sum()
}

pub struct Stiffness {
    pub terms: [usize; 3],
    pub diagonal: Vectors,
    /// For each axis: the derivative's coefficients from the function's, its transpose, and the identity.
    derivatives: [[AxisMatrix; 3]; 3],
    compression: f32,
}

impl Stiffness {
    /// `strength` multiplies the whole, and `rigidity` the bending.
    pub fn new(sampling: &Sampling, terms: [usize; 3], strength: f64, rigidity: f64) -> Self {
        let lengths: [f64; 3] = from_fn(|axis| sampling.spacing()[axis] * sampling.shape[axis] as f64);
        let weight = strength * sampling.dependence() * sampling.spacing().iter().product::<f64>();
        let entry = |component: usize, at: usize| {
            let term = [at % terms[0], at / terms[0] % terms[1], at / terms[0] / terms[1]];
            let squares: [f64; 3] = from_fn(|axis| (PI * term[axis] as f64 / lengths[axis]).powi(2));
            let all: f64 = squares.iter().sum();
            weight * ((MEMBRANE + SHEAR + rigidity * BENDING * all) * all + (SHEAR + DILATION) * squares[component])
        };
        // ∫ φⱼ φₖ′ for the orthonormal cosines φ.
        let derivative = |axis: usize| {
            let own = AxisMatrix::from_fn(terms[axis], terms[axis], |j, k| {
                let (norms, [a, b]) = (if j == 0 { 2f64.sqrt() } else { 2.0 }, [j, k].map(|own| (own * own) as f64));
                if (j + k) % 2 == 1 { -2.0 * norms * b / (b - a) / lengths[axis] } else { 0.0 }
            });
            [own.clone(), own.transposed(), AxisMatrix::identity(terms[axis])]
        };
        Self {
            terms,
            diagonal: from_fn(|component| (0..terms.iter().product()).map(|at| entry(component, at) as f32).collect()),
            derivatives: from_fn(derivative),
            compression: (weight * (SHEAR + DILATION)) as f32,
        }
    }

    /// The penalty's gradient. Half of its product with the coefficients is the penalty.
    pub fn times(&self, coefficients: &Vectors) -> Vectors {
        let along = |axis: usize, which: usize, from: &[f32]| {
            let (matrices, mut into) =
                (from_fn(|own| &self.derivatives[own][if own == axis { which } else { 2 }]), Vec::new());
            transform_into(matrices, from, &mut into, &mut Vec::new());
            into
        };
        let strains: Vectors = from_fn(|axis| along(axis, 0, &coefficients[axis]));
        from_fn(|axis| {
            let others =
                Vec::from_iter(strains[(axis + 1) % 3].iter().zip(&strains[(axis + 2) % 3]).map(|(a, b)| a + b));
            let mut force = along(axis, 1, &others);
            for ((force, own), diagonal) in force.iter_mut().zip(&coefficients[axis]).zip(&self.diagonal[axis]) {
                *force = self.compression * *force + diagonal * own;
            }
            force
        })
    }

    pub fn penalty(&self, coefficients: &Vectors) -> f64 {
        0.5 * inner(coefficients, &self.times(coefficients))
    }
}
