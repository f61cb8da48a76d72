//! The data as the SDK passes them: responses, and where their locations lie.

use job::Result;
use linear::Responses;
use serde::Deserialize;
use space::Grid;

#[derive(Deserialize)]
pub struct Dataset {
    pub responses: Responses,
    pub grid: Option<Grid>,
}

impl Dataset {
    pub fn check(&self) -> Result<()> {
        self.responses.check("data")?;
        self.grid.as_ref().map_or(Ok(()), |grid| grid.check(self.responses.locations))
    }
}
