//! Genetic principal components: a randomised block Krylov SVD of (g − 2f) / √(2f(1 − f)), with missing calls at 0.

use job::{Result, Watch, map_each, refuse};
use numeric::basis::orthonormalise;
use numeric::decompose::symmetric_eigen;
use numeric::{Matrix, dot, norm};
use rand::RngExt;

use crate::genotypes::{Calls, Directions, Mask, Multiplier};

const MOST_BLOCKS: usize = 25;
/// The iteration ends when each component's residual is under this share of its eigenvalue.
const SETTLED: f64 = 1e-4;
const ROWS_AT_ONCE: usize = 1024;

/// Calls that are held in memory.
pub struct Thinned {
    bytes: Vec<u8>,
    dosages: Vec<f64>,
    samples: usize,
}

impl Thinned {
    pub fn new(samples: usize) -> Self {
        Self { bytes: Vec::new(), dosages: Vec::new(), samples }
    }

    pub fn push(&mut self, calls: Calls, variant: usize) {
        self.bytes.extend_from_slice(calls.bytes(variant));
        self.dosages.extend_from_slice(calls.dosages(variant));
    }

    fn calls(&self) -> Calls<'_> {
        let Self { bytes, dosages, samples } = self;
        if dosages.is_empty() {
            Calls::Packed { bytes, samples: *samples }
        } else {
            Calls::Dosages { values: dosages, samples: *samples }
        }
    }

    /// A row for each of `samples`, in which `variants` take the place of the samples.
    fn transposed(&self, variants: &[usize], samples: &[u32]) -> Self {
        let (calls, mut turned) = (self.calls(), Self::new(variants.len()));
        for &sample in samples {
            let sample = sample as usize;
            if self.dosages.is_empty() {
                let call = |&variant: &usize| {
                    self.bytes[variant * self.samples.div_ceil(4) + sample / 4] >> (2 * (sample % 4)) & 3
                };
                turned.bytes.extend(
                    variants.chunks(4).map(|four| four.iter().rev().fold(0, |byte, own| byte << 2 | call(own))),
                );
            } else {
                turned.dosages.extend(variants.iter().map(|&variant| calls.dosages(variant)[sample]));
            }
        }
        turned
    }
}

/// For each of `rows`, its products with `called`, plus those of its missing calls, as `fill(row)`, with `missing`.
fn products(
    calls: Calls,
    rows: &[usize],
    [called, missing]: [&Directions; 2],
    fill: &(dyn Fn(usize) -> f64 + Sync),
) -> Vec<f64> {
    let part = |(chunk, rows): (usize, &[usize])| {
        let (mut multiplier, mut products) = (Multiplier::default(), Vec::new());
        multiplier.prepare(calls, rows);
        multiplier.multiply(calls, rows, called, &mut products);
        for (k, (&row, own)) in rows.iter().zip(products.chunks_mut(called.width())).enumerate() {
            missing.fill_missing(calls, row, fill(chunk * ROWS_AT_ONCE + k), own);
        }
        products
    };
    map_each(rows.chunks(ROWS_AT_ONCE).enumerate().collect(), part).concat()
}

/// The genetic relationship matrix of some samples, never formed.
struct Relationship<'a> {
    calls: Calls<'a>,
    by_sample: Thinned,
    samples: &'a [u32],
    /// The variants that vary, and their mean dosages.
    variants: Vec<usize>,
    means: Vec<f64>,
}

impl<'a> Relationship<'a> {
    fn new(thinned: &'a Thinned, samples: &'a [u32]) -> Self {
        let (calls, mask) = (thinned.calls(), Mask::new(samples.to_vec(), thinned.samples));
        let all = (0..calls.variants()).map(|variant| (variant, 2.0 * calls.tally(variant, &mask).frequency()));
        let (variants, means): (Vec<usize>, Vec<f64>) = all.filter(|&(_, mean)| mean > 0.0 && mean < 2.0).unzip();
        Self { calls, by_sample: thinned.transposed(&variants, samples), samples, variants, means }
    }

    /// Applies it to each row.
    fn times(&self, vectors: &Matrix) -> Matrix {
        let (count, means, directions) =
            (self.variants.len(), &self.means, Directions::new(vectors, self.samples, self.calls.samples()));
        let (width, totals) =
            (directions.width(), Vec::from_iter(vectors.each_row().map(|row| row.iter().sum::<f64>())));
        let raw = products(self.calls, &self.variants, [&directions; 2], &|k| means[k]);
        let variance = |k: usize| means[k] * (1.0 - means[k] / 2.0) * count as f64;
        let loadings =
            Matrix::from_fn(vectors.rows(), count, |c, k| (raw[k * width + c] - means[k] * totals[c]) / variance(k));

        let at_means = Matrix::from_fn(vectors.rows(), count, |c, k| loadings[(c, k)] * means[k]);
        let (all, rows) = (Vec::from_iter(0..count as u32), Vec::from_iter(0..self.samples.len()));
        let both = [&loadings, &at_means].map(|own| Directions::new(own, &all, count));
        let (raw, offsets) = (products(self.by_sample.calls(), &rows, both.each_ref(), &|_| 1.0), at_means.each_row());
        let offsets = Vec::from_iter(offsets.map(|row| row.iter().sum::<f64>()));
        Matrix::from_fn(vectors.rows(), rows.len(), |c, i| raw[i * width + c] - offsets[c])
    }
}

pub struct Components {
    pub eigenvalues: Vec<f64>,
    /// Rows of unit length, whose largest entry is positive.
    pub vectors: Matrix,
    pub converged: bool,
}

pub fn leading_components(thinned: &Thinned, samples: &[u32], count: usize, watch: &Watch) -> Result<Components> {
    let size = samples.len();
    let mut found = Components { eigenvalues: Vec::new(), vectors: Matrix::zeros(0, size), converged: true };
    if count == 0 {
        return Ok(found);
    }
    let (relationship, mut stream) = (Relationship::new(thinned, samples), job::stream(job::DEFAULT_SEED, 0));
    if count >= size || count > relationship.variants.len() {
        let variants = relationship.variants.len();
        refuse!(
            InvalidOption,
            ["genotypes"],
            "{size} samples and {variants} varying autosomal variants cannot give {count} `principalComponents`."
        );
    }
    let mut block = Matrix::from_fn((count + 3).next_multiple_of(8), size, |_, _| stream.random_range(-1.0..1.0));
    // The basis, its products with the matrix, and the lower triangle of the matrix in that basis.
    let (mut basis, mut images, mut projected) =
        (Matrix::zeros(0, size), Matrix::zeros(0, size), Vec::<Vec<f64>>::new());
    for _ in 0..MOST_BLOCKS {
        watch.check()?;
        for mut direction in block.to_rows() {
            if orthonormalise(&mut direction, &basis) {
                basis.push_row(&direction);
            }
        }
        if basis.rows() == images.rows() {
            break;
        }
        block = relationship.times(&Matrix::from_rows(size, basis.each_row().skip(images.rows())));
        for image in block.each_row() {
            images.push_row(image);
            projected.push(basis.each_row().take(images.rows()).map(|own| dot(own, image)).collect());
        }
        found = ritz_pairs(&basis, &images, &projected, count)?;
        if found.converged {
            break;
        }
    }
    Ok(found)
}

fn ritz_pairs(basis: &Matrix, images: &Matrix, projected: &[Vec<f64>], count: usize) -> Result<Components> {
    let Some((values, turns)) =
        symmetric_eigen(&Matrix::from_fn(basis.rows(), basis.rows(), |i, j| projected[i.max(j)][i.min(j)]))
    else {
        refuse!(NoSolution, ["genotypes"], "The principal components could not be found. Give them as `eigenvec`.")
    };
    let (eigenvalues, turns) =
        (Vec::from_iter(values.into_iter().rev().take(count)), turns.each_row().rev().take(count));
    let turns = Matrix::from_rows(basis.rows(), turns);
    let (mut vectors, images, mut converged) = (turns.times(basis), turns.times(images), true);
    for (k, value) in eigenvalues.iter().enumerate() {
        let residual = Vec::from_iter(images.row(k).iter().zip(vectors.row(k)).map(|(image, own)| image - value * own));
        converged &= norm(&residual) <= SETTLED * value;
        let largest = vectors.row(k).iter().copied().max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap_or(1.0);
        vectors.row_mut(k).iter_mut().for_each(|own| *own *= largest.signum());
    }
    Ok(Components { eigenvalues, vectors, converged })
}
