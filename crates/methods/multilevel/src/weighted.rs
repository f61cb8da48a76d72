//! Weighted least squares for one variance group, at one location or a pack of them.

use libm::log;

use crate::pack::{Number, Pack, combination, dot};

/// An input with no data has an effect of 0 and an infinite variance, and so no weight.
#[derive(Default)]
pub struct Sample<T> {
    pub effects: Vec<T>,
    pub variances: Vec<T>,
    /// One column after another.
    pub design: Vec<T>,
    pub columns: usize,
}

impl<T> Sample<T> {
    #[inline(always)]
    pub fn column(&self, column: usize) -> &[T] {
        &self.design[column * self.effects.len()..][..self.effects.len()]
    }
}

impl Sample<f64> {
    pub fn take_lane(&mut self, pack: &Sample<Pack>, lane: usize) {
        self.columns = pack.columns;
        let pairs = [
            (&mut self.effects, &pack.effects),
            (&mut self.variances, &pack.variances),
            (&mut self.design, &pack.design),
        ];
        for (own, all) in pairs {
            own.clear();
            own.extend(all.iter().map(|values| values.0[lane]));
        }
    }

    /// The variances of the inputs that have data.
    pub fn present(&self) -> impl Iterator<Item = f64> {
        self.variances.iter().copied().filter(|own| own.is_finite())
    }

    pub fn median_variance(&self) -> f64 {
        median(self.present().collect())
    }
}

pub fn median(mut values: Vec<f64>) -> f64 {
    values.sort_by(f64::total_cmp);
    (values[(values.len() - 1) / 2] + values[values.len() / 2]) / 2.0
}

/// The inverse of a symmetric matrix as M′ D M, with M unit lower triangular and D diagonal.
#[derive(Default)]
pub struct Inverse<T> {
    size: usize,
    rows: Vec<T>,
    pub diagonal: Vec<T>,
    /// The least share of a diagonal element that the earlier columns leave unexplained.
    pub least_pivot: T,
}

impl<T: Number> Inverse<T> {
    /// Reads the lower triangle of a square matrix, stored by rows.
    #[inline(always)]
    pub fn invert(&mut self, matrix: &[T], size: usize) {
        self.size = size;
        self.rows.resize(size * size, T::default());
        self.diagonal.resize(size, T::default());
        self.least_pivot = T::all(1.0);
        for i in 0..size {
            let (earlier, own) = self.rows.split_at_mut(i * size);
            let given = &matrix[i * size..][..=i];
            let mut pivot = given[i];
            own[..i].fill(T::all(0.0));
            own[i] = T::all(1.0);
            for j in 0..i {
                let other = &earlier[j * size..][..=j];
                let overlap = dot(other, given);
                let share = overlap * self.diagonal[j];
                pivot = pivot - share * overlap;
                for (own, &other) in own.iter_mut().zip(other) {
                    *own = *own - share * other;
                }
            }
            self.least_pivot = self.least_pivot.at_most((pivot / given[i]).at_least(T::all(0.0)));
            self.diagonal[i] = T::all(1.0) / pivot.at_least(given[i] * T::all(1e-16));
        }
    }

    #[inline(always)]
    pub fn row(&self, row: usize) -> &[T] {
        &self.rows[row * self.size..][..=row]
    }

    #[inline(always)]
    pub fn between(&self, left: &[f64], right: &[f64]) -> T {
        let mut sum = T::all(0.0);
        for i in 0..self.size {
            sum = sum + self.diagonal[i] * combination(self.row(i), left) * combination(self.row(i), right);
        }
        sum
    }

    #[inline(always)]
    pub fn quadratic(&self, vector: &[T]) -> T {
        let mut sum = T::all(0.0);
        for i in 0..self.size {
            let along = dot(self.row(i), vector);
            sum = sum + self.diagonal[i] * along * along;
        }
        sum
    }
}

#[derive(Default)]
pub struct Fit<T> {
    pub weights: Vec<T>,
    pub coefficients: Vec<T>,
    pub residuals: Vec<T>,
    /// (X′WX)⁻¹.
    pub covariance: Inverse<T>,
    /// Σ w r².
    pub misfit: T,
    weighted_design: Vec<T>,
    products: Vec<T>,
    /// X′W²X.
    squared_products: Vec<T>,
    moments: Vec<T>,
}

impl<T: Number> Fit<T> {
    /// The fit at a given between-input variance.
    #[inline(always)]
    pub fn at(&mut self, sample: &Sample<T>, between: T) {
        self.weights.resize(sample.variances.len(), T::default());
        for (weight, &within) in self.weights.iter_mut().zip(&sample.variances) {
            *weight = T::all(1.0) / (within + between);
        }
        self.solve(sample);
    }

    #[inline(always)]
    pub fn unweighted(&mut self, sample: &Sample<T>) {
        self.weights.resize(sample.variances.len(), T::default());
        for (weight, &within) in self.weights.iter_mut().zip(&sample.variances) {
            *weight = within.zip(within, |own, _| if own < f64::INFINITY { 1.0 } else { 0.0 });
        }
        self.solve(sample);
    }

    /// The fit with the present `weights`.
    #[inline(always)]
    pub fn solve(&mut self, sample: &Sample<T>) {
        let (inputs, columns, zero) = (sample.effects.len(), sample.columns, T::all(0.0));
        self.weighted_design.resize(inputs * columns, zero);
        self.products.resize(columns * columns, zero);
        self.squared_products.resize(columns * columns, zero);
        self.moments.resize(columns, zero);
        self.coefficients.resize(columns, zero);
        self.residuals.resize(inputs, zero);
        for i in 0..columns {
            let (own, mut moment) = (&mut self.weighted_design[i * inputs..][..inputs], zero);
            for (((into, &x), &weight), &y) in
                own.iter_mut().zip(sample.column(i)).zip(&self.weights).zip(&sample.effects)
            {
                let weighted = weight * x;
                (*into, moment) = (weighted, moment + weighted * y);
            }
            self.moments[i] = moment;
            for j in 0..=i {
                let (own, other) = (&self.weighted_design[i * inputs..][..inputs], &self.weighted_design[j * inputs..]);
                let (mut once, mut twice) = (zero, zero);
                for ((&own, &plain), &other) in own.iter().zip(sample.column(j)).zip(other) {
                    (once, twice) = (once + own * plain, twice + own * other);
                }
                self.products[i * columns + j] = once;
                (self.squared_products[i * columns + j], self.squared_products[j * columns + i]) = (twice, twice);
            }
        }
        self.covariance.invert(&self.products, columns);
        self.coefficients.fill(zero);
        for i in 0..columns {
            let row = self.covariance.row(i);
            let along = self.covariance.diagonal[i] * dot(row, &self.moments);
            for (coefficient, &own) in self.coefficients.iter_mut().zip(row) {
                *coefficient = *coefficient + along * own;
            }
        }
        let mut misfit = zero;
        for k in 0..inputs {
            let mut residual = sample.effects[k];
            for (i, &coefficient) in self.coefficients.iter().enumerate() {
                residual = residual - coefficient * sample.design[i * inputs + k];
            }
            (self.residuals[k], misfit) = (residual, misfit + self.weights[k] * residual * residual);
        }
        self.misfit = misfit;
    }

    /// y′P²y and tr P, for P = W − WX(X′WX)⁻¹X′W. The restricted likelihood's slope is half their difference.
    #[inline(always)]
    pub fn slope_terms(&self) -> (T, T) {
        let (columns, mut observed, mut total) = (self.coefficients.len(), T::all(0.0), T::all(0.0));
        for (&weight, &residual) in self.weights.iter().zip(&self.residuals) {
            let weighted = weight * residual;
            (observed, total) = (observed + weighted * weighted, total + weight);
        }
        let mut expected = total;
        for i in 0..columns {
            let (row, mut form) = (self.covariance.row(i), T::all(0.0));
            for (j, &own) in row.iter().enumerate() {
                form = form + own * dot(row, &self.squared_products[j * columns..]);
            }
            expected = expected - self.covariance.diagonal[i] * form;
        }
        (observed, expected.at_least(total * T::all(1e-15)))
    }

    /// The restricted log likelihood, ½ [Σ ln w − ln |X′WX| − Σ w r²], of the location that `pick` reads.
    pub fn ln_likelihood(&self, pick: impl Fn(&T) -> f64) -> f64 {
        let (mut logs, mut product) = (0.0, 1.0);
        for factor in self.weights.iter().chain(&self.covariance.diagonal).map(&pick).filter(|&own| own > 0.0) {
            product *= factor;
            if !(1e-100..1e100).contains(&product) {
                (logs, product) = (logs + log(product), 1.0);
            }
        }
        0.5 * (logs + log(product) - pick(&self.misfit))
    }
}

/// No stationary point of the restricted likelihood has σ² + min s above this. `mean_square` is that of the unweighted
/// residuals and `spread` is max s − min s. It follows from y′P²y ≤ RSS · max w² and tr P ≥ (N − P) · min w.
pub fn variance_bound(mean_square: f64, spread: f64) -> f64 {
    (mean_square + (mean_square * (mean_square + 4.0 * spread)).sqrt()) / 2.0
}
