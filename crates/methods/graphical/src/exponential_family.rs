//! Fits q(x) ∝ exp(Σ θₖ xᵏ) to a density on a line, by either Kullback-Leibler divergence.

use job::schema::{MatrixInput, Table};
use job::{Analysis, Code, Real, Result, Room, Warning, Watch, Whole, refuse};
use libm::{exp, log};
use linear::GivenMatrix;
use numeric::distribution::normalise_logs;
use numeric::{Envelope, dot};
use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

const POINTS: usize = 12_001;
/// The grid is this many times as wide as the part where the target is above e⁻⁶⁰ of its peak, to hold q's tails.
const WIDENING: f64 = 6.0;
const DRAWN: usize = 400;

pub type FitExponentialFamily = Whole<Options>;

#[derive(Clone, Copy, Default, PartialEq, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
enum Divergence {
    #[default]
    Variational,
    Moments,
}

/// Approximates a density on a line by a Gaussian, or by a higher exponential family, under either divergence.
#[derive(Default, Serialize, Deserialize, JsonSchema)]
#[serde(rename_all = "camelCase", default)]
#[schemars(rename = "FitExponentialFamilyOptions", extend("x-common" = ["doubleWell", "energy", "divergence"]))]
pub struct Options {
    /// κ and α, for the target exp(−½ κ (x − α)² (x + α)²).
    double_well: Option<Vec<f64>>,
    /// Or the coefficients of any polynomial E, from the constant up, for the target exp(−E).
    energy: Option<Vec<f64>>,
    /// Or any target on points: a row for each, with x and its weight.
    #[serde(skip_serializing)]
    #[schemars(with = "MatrixInput")]
    density: Option<GivenMatrix>,
    /// Minimise KL(q‖p), as mean field does, or KL(p‖q), which matches moments.
    divergence: Divergence,
    /// The highest power of x in ln q. Default: 2, a Gaussian.
    #[schemars(range(min = 1, max = 8))]
    degree: Option<u32>,
}

/// A local minimum of the divergence.
#[derive(Clone, Serialize, JsonSchema)]
#[serde(rename_all = "camelCase")]
pub struct FamilyFit {
    /// q's mean.
    mean: f64,
    /// The reciprocal of its variance.
    precision: f64,
    /// The coefficients of ln q, from the constant up.
    coefficients: Vec<f64>,
    /// The divergence that is left.
    divergence: f64,
    /// The variance of the weights p / q, if q were used for importance sampling.
    weight_variance: Real,
    /// Whether the search came to rest.
    converged: bool,
}

#[derive(Default, Serialize, JsonSchema)]
struct DensityRow {
    /// A point.
    x: f64,
    /// The target's density there, or for points its probability.
    target: f64,
    /// That of the best fit.
    fitted: f64,
}

#[derive(Serialize, JsonSchema)]
#[schemars(rename = "FitExponentialFamilyResult")]
pub struct Output {
    #[serde(flatten)]
    best: FamilyFit,
    /// All the minima that were found, the best first.
    solutions: Vec<FamilyFit>,
    /// The target and the best fit.
    densities: Table<DensityRow>,
    /// What did not stop the analysis but bears on how to read it.
    warnings: Vec<Warning>,
}

fn polynomial(coefficients: &[f64], x: f64) -> f64 {
    coefficients.iter().rev().fold(0.0, |sum, own| sum * x + own)
}

struct Target {
    xs: Vec<f64>,
    logs: Vec<f64>,
    shares: Vec<f64>,
    /// The powers of (x − centre) / scale, a row each.
    features: Vec<Vec<f64>>,
    centre: f64,
    scale: f64,
    /// The grid's, or 1 for given points.
    step: f64,
}

fn grid_for(energy: &[f64]) -> Result<Vec<f64>> {
    let last = energy[energy.len() - 1];
    if energy.len() < 3 || energy.len().is_multiple_of(2) || last <= 0.0 {
        refuse!(
            InvalidOption,
            [],
            "The target cannot be normalised. Its energy's highest power must be even, with a positive coefficient."
        );
    }
    let even = |[low, high]: [f64; 2]| {
        Vec::from_iter((0..POINTS).map(|i| low + (high - low) * i as f64 / (POINTS - 1) as f64))
    };
    let reach = 2.0 + (60.0 + energy.iter().map(|own| own.abs()).sum::<f64>()) / last;
    let mut ends = [-reach, reach];
    for _ in 0..6 {
        let xs = even(ends);
        let least = xs.iter().map(|&x| polynomial(energy, x)).fold(f64::MAX, f64::min);
        let within = Vec::from_iter(xs.iter().copied().filter(|&x| polynomial(energy, x) <= least + 60.0));
        ends = [within[0] - (xs[1] - xs[0]), within[within.len() - 1] + (xs[1] - xs[0])];
    }
    let (middle, half) = ((ends[0] + ends[1]) / 2.0, WIDENING * (ends[1] - ends[0]) / 2.0);
    Ok(even([middle - half, middle + half]))
}

impl Target {
    fn new(xs: Vec<f64>, mut logs: Vec<f64>, step: f64, degree: usize) -> Self {
        let mut shares = logs.clone();
        let ln_total = normalise_logs(&mut shares);
        logs.iter_mut().for_each(|own| *own -= ln_total);
        let centre = dot(&shares, &xs);
        let scale = shares.iter().zip(&xs).map(|(share, x)| share * (x - centre).powi(2)).sum::<f64>().sqrt();
        let features =
            (1..=degree as i32).map(|power| xs.iter().map(|x| ((x - centre) / scale).powi(power)).collect()).collect();
        Self { xs, logs, shares, features, centre, scale, step }
    }

    /// ln q and q.
    fn member(&self, theta: &[f64]) -> [Vec<f64>; 2] {
        let mut logs = Vec::from_iter(self.features[0].iter().map(|&u| u * polynomial(theta, u)));
        let mut shares = logs.clone();
        let ln_total = normalise_logs(&mut shares);
        logs.iter_mut().for_each(|own| *own -= ln_total);
        [logs, shares]
    }

    fn divergence(&self, [logs, shares]: &[Vec<f64>; 2], kind: Divergence) -> f64 {
        let weight = |at: usize| if kind == Divergence::Moments { -self.shares[at] } else { shares[at] };
        (0..logs.len()).map(|at| weight(at) * (logs[at] - self.logs[at])).sum()
    }

    /// Steps of χ⁻¹ times the gradient, with χ the features' covariance under q. For moments that is Newton's method.
    fn descend(&self, mut theta: Vec<f64>, kind: Divergence, watch: &Watch) -> Result<(Vec<f64>, bool)> {
        for _ in 0..500 {
            watch.check()?;
            let own @ [logs, shares] = &self.member(&theta);
            let centred = Vec::from_iter(self.features.iter().map(|row| {
                let mean = dot(row, shares);
                Vec::from_iter(row.iter().map(|own| own - mean))
            }));
            let pull = |at: usize| {
                if kind == Divergence::Moments { self.shares[at] } else { shares[at] * (self.logs[at] - logs[at]) }
            };
            let gradient =
                Vec::from_iter(centred.iter().map(|row| (0..row.len()).map(|at| row[at] * pull(at)).sum::<f64>()));
            let covariance = Envelope::from_fn(theta.len(), |i, j| {
                (0..shares.len()).map(|at| shares[at] * centred[i][at] * centred[j][at]).sum()
            });
            let (step, value) = (covariance.cholesky().solve(gradient.clone()), self.divergence(own, kind));
            let decrement = dot(&gradient, &step);
            if decrement < 1e-19 {
                return Ok((theta, true));
            }
            let moved = |length: f64| Vec::from_iter(theta.iter().zip(&step).map(|(own, step)| own + length * step));
            // Once values tie in rounding, a short step is taken on trust.
            let is_lower = |&length: &f64| {
                if decrement < 1e-11 {
                    length < 0.3
                } else {
                    self.divergence(&self.member(&moved(length)), kind) <= value - 0.3 * length * decrement
                }
            };
            let Some(length) = (0..50).map(|halvings| 0.5f64.powi(halvings)).find(is_lower) else { break };
            theta = moved(length);
        }
        Ok((theta, false))
    }

    /// The Gaussian with the target's moments and, for the variational fit, a narrow one on each mode.
    fn starts(&self, kind: Divergence) -> Vec<Vec<f64>> {
        let is_mode = |&at: &usize| {
            self.shares[at] > 1e-12
                && [at.saturating_sub(1), (at + 1).min(self.xs.len() - 1)]
                    .iter()
                    .all(|&other| self.logs[other] <= self.logs[at])
        };
        let mut modes =
            Vec::from_iter((0..self.xs.len()).rev().filter(is_mode).filter(|_| kind == Divergence::Variational));
        modes.sort_by(|&a, &b| self.logs[b].total_cmp(&self.logs[a]));
        let gaussians = modes.iter().take(20).map(|&at| [100.0 * self.features[0][at], -50.0]).chain([[0.0, -0.5]]);
        let higher = |power: usize| if power + 1 == self.features.len() && power % 2 == 1 { -1e-3 } else { 0.0 };
        gaussians
            .map(|own| {
                (0..self.features.len()).map(|power| own.get(power).copied().unwrap_or_else(|| higher(power))).collect()
            })
            .collect()
    }

    fn fit(&self, theta: &[f64], converged: bool, kind: Divergence) -> FamilyFit {
        let own @ [logs, shares] = &self.member(theta);
        let mean = dot(shares, &self.xs);
        let variance: f64 = shares.iter().zip(&self.xs).map(|(share, x)| share * (x - mean).powi(2)).sum();
        // Horner's rule, on polynomials in x.
        let times_u = |all: &[f64]| {
            Vec::from_iter((0..=all.len()).map(|k| {
                (k.checked_sub(1).map_or(0.0, |k| all[k]) - self.centre * all.get(k).unwrap_or(&0.0)) / self.scale
            }))
        };
        let mut coefficients = theta.iter().rev().fold(vec![0.0], |mut all, own| {
            all[0] += own;
            times_u(&all)
        });
        let peak = crate::query::first_largest(shares);
        coefficients[0] += logs[peak] - log(self.step) - polynomial(&coefficients, self.xs[peak]);
        let weight_variance = Real(logs.iter().zip(&self.logs).map(|(q, p)| exp(2.0 * p - q)).sum::<f64>() - 1.0);
        FamilyFit {
            mean,
            precision: variance.recip(),
            coefficients,
            divergence: self.divergence(own, kind).max(0.0),
            weight_variance,
            converged,
        }
    }
}

impl Options {
    fn target(&self) -> Result<Target> {
        let degree = self.degree.unwrap_or(2) as usize;
        let mut energy = match (self.double_well.as_deref(), &self.energy, &self.density) {
            (Some(&[kappa, alpha]), None, None) => {
                vec![0.5 * kappa * alpha.powi(4), 0.0, -kappa * alpha * alpha, 0.0, 0.5 * kappa]
            }
            (None, Some(energy), None) if !energy.is_empty() => energy.clone(),
            (None, None, Some(given)) => {
                let rows = given.checked(Code::InvalidData, "density")?;
                let is_rising = (1..rows.rows()).all(|row| rows[(row, 0)] > rows[(row - 1, 0)]);
                if rows.columns() != 2
                    || rows.rows() <= degree
                    || !is_rising
                    || rows.each_row().any(|row| row[1] <= 0.0)
                {
                    refuse!(
                        InvalidData,
                        ["density"],
                        "`density` needs over {degree} rows, each with an x above the last and a weight above 0. Leave out empty bins."
                    );
                }
                let (xs, logs) = rows.each_row().map(|row| (row[0], log(row[1]))).unzip();
                return Ok(Target::new(xs, logs, 1.0, degree));
            }
            _ => refuse!(InvalidOption, [], "Give one target: `doubleWell` as two numbers, `energy`, or `density`."),
        };
        energy.truncate(energy.iter().rposition(|&own| own != 0.0).map_or(1, |last| last + 1));
        if degree % 2 == 1 {
            refuse!(InvalidOption, [], "On the whole line, `degree` must be even.");
        }
        let xs = grid_for(&energy)?;
        let (logs, step) = (xs.iter().map(|&x| -polynomial(&energy, x)).collect(), xs[1] - xs[0]);
        Ok(Target::new(xs, logs, step, degree))
    }
}

impl Analysis for Options {
    type Output = Output;

    fn run(&self, _: Room, watch: &Watch) -> Result<Output> {
        let (target, mut found) = (self.target()?, Vec::<(FamilyFit, Vec<f64>)>::new());
        for start in target.starts(self.divergence) {
            let (theta, converged) = target.descend(start, self.divergence, watch)?;
            let mut own = target.fit(&theta, converged, self.divergence);
            let [logs, _] = target.member(&theta);
            // On the whole line, p² / q must fall at both ends.
            let rises =
                |end: usize, next: usize| 2.0 * target.logs[end] - logs[end] >= 2.0 * target.logs[next] - logs[next];
            if self.density.is_none() && (rises(0, 1) || rises(POINTS - 1, POINTS - 2)) {
                own.weight_variance = Real(f64::INFINITY);
            }
            let is_same = |other: &FamilyFit| {
                (other.mean - own.mean).abs() < 1e-3 * target.scale
                    && (other.precision / own.precision - 1.0).abs() < 1e-3
            };
            if !found.iter().any(|other| is_same(&other.0)) {
                found.push((own, logs));
            }
        }
        found.sort_by(|a, b| {
            (a.0.divergence * 1e10)
                .round()
                .total_cmp(&(b.0.divergence * 1e10).round())
                .then(b.0.mean.total_cmp(&a.0.mean))
        });
        let ((best, logs), mut densities) = (found[0].clone(), Table::default());
        let least = target.logs.iter().copied().fold(f64::MIN, f64::max) - 12.0;
        let is_shown = |at: usize| logs[at].max(target.logs[at]) > least;
        let shown = (0..logs.len()).position(is_shown).unwrap_or(0)
            ..(0..logs.len()).rposition(is_shown).map_or(0, |last| last + 1);
        let row = |at: usize| DensityRow {
            x: target.xs[at],
            target: target.shares[at] / target.step,
            fitted: exp(logs[at]) / target.step,
        };
        densities.rows.extend(shown.clone().step_by(shown.len().div_ceil(DRAWN).max(1)).map(row));
        let heavy = "q is too narrow for importance sampling: its weights have a variance above 100, so such estimates would look precise and be wrong.";
        let warnings = [
            (best.weight_variance.0 > 100.0).then(|| Warning::new("HEAVY_WEIGHTS", heavy)),
            (!best.converged).then(|| Warning::new("NOT_CONVERGED", "The search did not come to rest.")),
        ];
        Ok(Output {
            best,
            solutions: found.into_iter().map(|own| own.0).collect(),
            densities,
            warnings: warnings.into_iter().flatten().collect(),
        })
    }
}
