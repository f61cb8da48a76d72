//! The precision of γ given the data, I + A′WA, as products, solutions and draws.
//!
//! The means take up whatever is constant in a field, so W acts on each field less its weighted average.

use mcmc::Random;
use mcmc::draw::normal;

use crate::model::{Model, Work};
use crate::torus::Scratch;
use crate::vectors::{add, dot, fill_normal, largest, multiply, update};

const MOST_ITERATIONS: usize = 200;

pub struct Curvature<'a> {
    model: &'a Model,
    /// W: for each pair of fields, by `pair`, its value in each cell.
    pub weights: Vec<Vec<f32>>,
    /// A: σ × root, like `Point::modes`.
    amplitudes: Vec<f32>,
    fields: Vec<Vec<f32>>,
    pulls: Vec<Vec<f32>>,
    ones: Vec<f32>,
    coefficients: Vec<f32>,
    scratch: Scratch,
}

fn pair(i: usize, j: usize) -> usize {
    i.max(j) * (i.max(j) + 1) / 2 + i.min(j)
}

impl<'a> Curvature<'a> {
    pub fn new(model: &'a Model) -> Self {
        Self {
            model,
            weights: model.maps(pair(model.fields, 0)),
            amplitudes: model.origin().modes,
            fields: model.maps(model.fields),
            pulls: model.maps(model.fields),
            ones: vec![1.0; model.basis.lattice.cells()],
            coefficients: vec![0.0; model.basis.torus.modes],
            scratch: Scratch::default(),
        }
    }

    /// It leaves these scalars' roots in `work`.
    pub fn scale(&mut self, scalars: &[f64], work: &mut Work) {
        self.model.find_roots(scalars, work);
        self.amplitudes.fill(0.0);
        for k in 0..self.model.fields {
            let own = self.model.modes_of(k);
            add(&mut self.amplitudes[own.clone()], scalars[self.model.sigma_at(k)], &work.roots[own]);
        }
    }

    /// Moves W by this share towards its value at the point that was last differentiated.
    pub fn blend(&mut self, work: &Work, share: f64) {
        let (rows, mut maps) = (&self.model.rows.values, self.model.maps(self.weights.len()));
        let pairs = Vec::from_iter((0..self.model.fields).flat_map(|i| (0..=i).map(move |j| (i, j))));
        // An interpolated row may have a small negative weight.
        let weight = |row: usize, at: usize| {
            work.row_weights[row].max(0.0) * rows[(row, pairs[at].0)] * rows[(row, pairs[at].1)]
        };
        self.model.basis.lattice.mix(&work.fields, rows, weight, &mut maps);
        let share = share as f32;
        for (own, new) in self.weights.iter_mut().zip(&maps) {
            update(own, new, new, move |old, new, _| old + share * (new - old));
        }
    }

    fn synthesise(&mut self, modes: &[f32]) {
        for (k, field) in self.fields.iter_mut().enumerate() {
            let (own, weights) = (self.model.modes_of(k), &self.weights[pair(k, k)]);
            multiply(&mut self.coefficients, &self.amplitudes[own.clone()], &modes[own]);
            self.model.basis.lattice.sites.synthesise(&self.coefficients, field, &mut self.scratch);
            let average = dot(field, weights) / dot(&self.ones, weights);
            add(field, -average, &self.ones);
        }
    }

    /// Adds the transpose of `synthesise`, applied to the pulls.
    fn add_analysed(&mut self, into: &mut [f32]) {
        for (k, pull) in self.pulls.iter_mut().enumerate() {
            let (own, weights) = (self.model.modes_of(k), &self.weights[pair(k, k)]);
            let total = dot(pull, &self.ones) / dot(&self.ones, weights);
            add(pull, -total, weights);
            self.model.basis.lattice.sites.analyse(pull, &mut self.coefficients, &mut self.scratch);
            update(&mut into[own.clone()], &self.amplitudes[own], &self.coefficients, |sum, a, b| sum + a * b);
        }
    }

    fn apply(&mut self, modes: &[f32], into: &mut [f32]) {
        self.synthesise(modes);
        for (k, pull) in self.pulls.iter_mut().enumerate() {
            pull.fill(0.0);
            for (other, field) in self.fields.iter().enumerate() {
                update(pull, &self.weights[pair(k, other)], field, |sum, a, b| sum + a * b);
            }
        }
        into.copy_from_slice(modes);
        self.add_analysed(into);
    }

    /// For each field, the largest change that these modes make.
    pub fn reach(&mut self, modes: &[f32]) -> Vec<f64> {
        self.synthesise(modes);
        self.fields.iter().map(|own| largest(own).into()).collect()
    }

    /// Conjugate gradients, until the first residual has shrunk by `tolerance`. Nearly all eigenvalues are 1, and a
    /// preconditioner would only spread them.
    pub fn solve(&mut self, wanted: &[f32], start: Option<Vec<f32>>, tolerance: f64) -> Vec<f32> {
        let (mut residual, mut image) = (wanted.to_vec(), vec![0.0; wanted.len()]);
        if let Some(start) = &start {
            self.apply(start, &mut image);
            add(&mut residual, -1.0, &image);
        }
        let (mut solution, mut direction) = (start.unwrap_or_else(|| image.clone()), residual.clone());
        let mut squares = dot(&residual, &residual);
        let enough = (tolerance * tolerance * squares).max(1e-6);
        for _ in 0..MOST_ITERATIONS {
            if squares <= enough || squares.is_nan() {
                break;
            }
            self.apply(&direction, &mut image);
            let (length, before) = (squares / dot(&direction, &image), squares);
            add(&mut solution, length, &direction);
            add(&mut residual, -length, &image);
            squares = dot(&residual, &residual);
            let memory = (squares / before) as f32;
            update(&mut direction, &residual, &residual, move |old, new, _| new + memory * old);
        }
        solution
    }

    /// Noise with this precision: the solution for ξ + A′W^½η, with ξ and η white.
    pub fn draw(&mut self, random: &mut Random) -> Vec<f32> {
        let fields = self.model.fields;
        let (mut root, mut noise) = (vec![0.0; self.weights.len()], vec![0.0; fields]);
        for cell in 0..self.ones.len() {
            for i in 0..fields {
                for j in 0..=i {
                    let whole = f64::from(self.weights[pair(i, j)][cell]);
                    let rest = whole - numeric::dot(&root[pair(i, 0)..][..j], &root[pair(j, 0)..]);
                    root[pair(i, j)] = match i == j {
                        true if rest > 1e-5 * whole => rest.sqrt(),
                        false if root[pair(j, j)] > 0.0 => rest / root[pair(j, j)],
                        _ => 0.0,
                    };
                }
                noise[i] = normal(random);
                self.pulls[i][cell] = numeric::dot(&root[pair(i, 0)..][..=i], &noise) as f32;
            }
        }
        let mut white = vec![0.0; self.amplitudes.len()];
        fill_normal(&mut white, random);
        let mut wanted = white.clone();
        self.add_analysed(&mut wanted);
        self.solve(&wanted, Some(white), 0.03)
    }
}
