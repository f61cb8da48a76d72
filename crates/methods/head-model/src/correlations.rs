//! Tissue correlation matrices: the published ones, the checks on a user's, and the interactions that they give.

use job::{Code, Result, refuse};
use numeric::Matrix;

use crate::local::LocalField;
use crate::neighbours::Interaction;
use crate::options::{Options, Preset, Tcm};

/// The pairs of GM, WM, CSF, bone, soft tissue and air that may touch.
const TOUCHING: [(usize, usize); 8] = [(0, 1), (0, 2), (1, 2), (2, 3), (2, 4), (3, 4), (3, 5), (4, 5)];

#[derive(Clone)]
pub struct Correlations {
    /// Symmetric, with columns that sum to 1.
    pub border: Matrix,
    pub interior: Matrix,
    pub beta: f64,
}

/// Sets an entry and its mirror image; the diagonal takes the remainder.
pub fn set_pair(matrix: &mut Matrix, (a, b): (usize, usize), value: f64) {
    let rise = value - matrix[(a, b)];
    (matrix[(a, b)], matrix[(b, a)]) = (value, value);
    matrix[(a, a)] -= rise;
    matrix[(b, b)] -= rise;
}

fn published(preset: Preset) -> Matrix {
    let entries = match preset {
        Preset::Simulated => [0.31, 0.27, 0.21, 0.16, 0.02, 0.26, 0.17, 0.24],
        Preset::Real => [0.40, 0.20, 0.21, 0.10, 0.001, 0.29, 0.05, 0.30],
    };
    let mut matrix = Matrix::identity(6);
    TOUCHING.into_iter().zip(entries).for_each(|(pair, value)| set_pair(&mut matrix, pair, value));
    matrix
}

fn check(matrix: &Matrix, name: &str) -> Result<()> {
    for (a, row) in matrix.each_row().enumerate() {
        for (b, &value) in row.iter().enumerate() {
            let (mirrored, place) = (matrix[(b, a)], format!("row {}, column {}", a + 1, b + 1));
            if value < 0.0 {
                refuse!(InvalidOption, ["matrix"], "{name} has a negative entry, {value}, in {place}.");
            }
            if mirrored >= 0.0 && ((value - mirrored).abs() > 1e-5 || (value == 0.0) != (mirrored == 0.0)) {
                refuse!(
                    InvalidOption,
                    ["matrix"],
                    "{name} must be symmetric, but {place} has {value} and its mirror image {mirrored}."
                );
            }
        }
    }
    for (a, row) in matrix.each_row().enumerate() {
        let sum: f64 = row.iter().sum();
        if (sum - 1.0).abs() > 1e-3 {
            refuse!(
                InvalidOption,
                ["matrix"],
                "{name} must have columns that sum to 1, but column {} sums to {sum:.4}.",
                a + 1
            );
        }
    }
    Ok(())
}

impl Correlations {
    pub fn new(options: &Options, tissues: usize) -> Result<Self> {
        let (tcm, mut interior) = (options.tcm(), Matrix::identity(tissues));
        let border = match &options.matrix {
            Some(_) if tcm == Tcm::Potts => refuse!(InvalidOption, ["matrix"], "The Potts model takes no `matrix`."),
            Some(given) => {
                let all = given.checked(Code::InvalidOption, "matrix")?;
                let (rows, columns) = (all.rows(), all.columns());
                if columns != tissues || !(rows == tissues || (rows == 2 * tissues && tcm == Tcm::Regional)) {
                    refuse!(
                        SizeMismatch,
                        ["matrix"],
                        "The atlas has {tissues} tissues, so `matrix` must be {tissues} × {tissues}, not {rows} × {columns}. A regional `tcm` also takes two, one above the other."
                    );
                }
                let part = |first: usize| Matrix::from_rows(tissues, all.each_row().skip(first).take(tissues));
                check(&part(0), "`matrix`")?;
                if rows > tissues {
                    interior = part(tissues);
                    check(&interior, "The lower half of `matrix`")?;
                }
                part(0)
            }
            None if tissues == 6 && tcm != Tcm::Potts => published(options.preset),
            None if matches!(tcm, Tcm::Potts | Tcm::Local) => {
                Matrix::from_fn(tissues, tissues, |_, _| 1.0 / tissues as f64)
            }
            None => refuse!(
                SizeMismatch,
                ["atlas"],
                "The published matrices are for 6 tissues, and the atlas has {tissues}. Give a {tissues} × {tissues} `matrix`, or set `tcm` to potts."
            ),
        };
        Ok(Self { border, interior, beta: options.beta.unwrap_or(if tcm == Tcm::Local { 0.1 } else { 1.0 }) })
    }

    pub fn interaction<'a>(&self, options: &Options, floor: f64, local: Option<&'a LocalField>) -> Interaction<'a> {
        let [border, interior] = [&self.border, &self.interior].map(|own| logarithm(own, floor));
        match (local, options.tcm()) {
            (Some(local), _) => Interaction::Local(local),
            (_, Tcm::Potts) => Interaction::Global(Matrix::identity(border.rows())),
            (_, Tcm::Regional) => Interaction::Regional { border, interior, is_symmetric: options.symmetric },
            _ => Interaction::Global(border),
        }
    }

    /// Pairs are forbidden where the matrix is 0. The Potts model forbids none, but a head is still judged as a head.
    pub fn anatomy(&self, options: &Options) -> Matrix {
        let is_head = options.tcm() == Tcm::Potts && self.border.rows() == 6;
        if is_head { published(options.preset) } else { self.border.clone() }
    }
}

pub fn logarithm(matrix: &Matrix, floor: f64) -> Matrix {
    Matrix::from_fn(matrix.rows(), matrix.columns(), |a, b| libm::log(matrix[(a, b)] + floor))
}
