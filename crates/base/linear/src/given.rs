//! A matrix as the SDK passes it.

use job::{Array, Code, Error, Result};
use numeric::Matrix;
use serde::Deserialize;

#[derive(Clone, Deserialize)]
pub struct GivenMatrix {
    pub columns: usize,
    /// Row-major.
    pub values: Array<f64>,
    #[serde(default, rename = "rowNames")]
    pub row_names: Vec<Option<String>>,
}

impl GivenMatrix {
    /// Refuses an empty matrix or one with a value that is not finite, blaming `option` with `code`.
    pub fn checked(&self, code: Code, option: &'static str) -> Result<Matrix> {
        let refusal = |cause: String| Err(Error::new(code, format!("The `{option}` matrix {cause}.")).about(option));
        if self.columns == 0 || self.values.is_empty() || !self.values.len().is_multiple_of(self.columns) {
            return refusal("is empty, or its rows differ in length".into());
        }
        if let Some(at) = self.values.iter().position(|value| !value.is_finite()) {
            let (row, column) = (at / self.columns + 1, at % self.columns + 1);
            return refusal(format!("has a missing or infinite value in row {row}, column {column}"));
        }
        Ok(Matrix::from_rows(self.columns, self.values.chunks(self.columns)))
    }

    pub fn row_name(&self, row: usize) -> Option<String> {
        self.row_names.get(row).cloned().flatten().filter(|name| !name.is_empty())
    }
}
