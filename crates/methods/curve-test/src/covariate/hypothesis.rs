//! The one contrast that a covariate's test takes.

use curves::Curves;
use dense::mapped;
use job::{Code, Result, Warning, refuse};
use linear::{Design, Stated};
use numeric::{Matrix, dot};

use crate::options::{Options, per_node};

pub struct Contrast {
    pub name: String,
    pub design: Matrix,
    /// C, as one row.
    pub weights: Matrix,
    /// The tested regressor as one row, free of the nuisance and of unit length.
    pub tested: Matrix,
    pub nuisance: Matrix,
    /// √(C(X'X)⁻¹C'), which turns a product with `tested` into an effect.
    pub unit_error: f64,
    /// b₀ at each given node.
    pub null_value: Vec<f64>,
}

impl Contrast {
    pub fn new(options: &Options, curves: &Curves, warnings: &mut Vec<Warning>) -> Result<Self> {
        let given = match (&options.contrasts, options.term_tests.as_slice()) {
            (Some(given), _) => given,
            (None, [only]) => &only.contrast,
            (None, all) => {
                let names = Vec::from_iter(all.iter().map(|own| own.name.as_str())).join("; ");
                refuse!(
                    InvalidOption,
                    [],
                    "Say what to test with `test`, `group` or `contrasts`. The model has {names}."
                )
            }
        };
        let stated = Stated::new(false, options.design.as_ref(), Some(given), curves.subjects())?;
        let weights = given.checked(Code::InvalidContrast, "contrasts")?;
        let name = options.term_tests.first().map_or_else(|| stated.t_contrasts()[0].0.clone(), |own| own.name.clone());
        if weights.rows() > 1 {
            refuse!(
                InvalidContrast,
                [],
                "This test takes a contrast of rank 1, but the hypothesis has {} rows. Pick two groups with `levels`, \
                 or use varyingCoefficients, whose tests take any rank.",
                weights.rows()
            );
        }
        let design = Design::new(stated.design)?;
        if design.rank() < design.matrix.columns() {
            refuse!(
                InvalidDesign,
                ["design", "covariates"],
                "The design's {} columns have rank {}, so some follow from the others. Leave those out.",
                design.matrix.columns(),
                design.rank()
            );
        }
        warnings.extend(design.warnings(false));
        let partition = design.partition(&weights, &name)?;
        let null_value = match &options.null_value {
            Some(given) => per_node(given, "nullValue", curves.nodes())?,
            None => vec![0.0; curves.nodes()],
        };
        Ok(Self {
            unit_error: dot(partition.tested.row(0), &design.subject_weights(weights.row(0))),
            name,
            design: design.matrix,
            weights,
            tested: partition.tested,
            nuisance: partition.nuisance,
            null_value,
        })
    }

    /// Curves at the given `nodes`, with `times` b₀ added to their effect.
    pub fn shifted(&self, values: &Matrix, nodes: &[usize], times: f64) -> Matrix {
        let factor = times / self.unit_error;
        mapped(values, |i, m, own| own + factor * self.tested[(0, i)] * self.null_value[nodes[m]])
    }
}
