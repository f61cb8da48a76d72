//! A model's connections, and the order of its parameters: connections, transit times, decay rates, then ε.

use job::{Result, refuse};
use numeric::{Matrix, norm};
use serde::Deserialize;

use crate::options::Convention;

const MOST_REGIONS: usize = 32;
const MOST_CONNECTIONS: usize = 300;

/// An element of A (`from` alone), B (`from` and `input`), C (`input` alone) or D (`from` and `gate`).
#[derive(Clone, Deserialize)]
#[serde(rename_all = "camelCase")]
pub struct Connection {
    pub name: String,
    pub to: usize,
    pub from: Option<usize>,
    pub input: Option<usize>,
    pub gate: Option<usize>,
    pub is_clustered: bool,
}

impl Connection {
    /// Where it comes from, if it is an element of A.
    pub fn fixed_from(&self) -> Option<usize> {
        self.from.filter(|_| self.input.is_none() && self.gate.is_none())
    }
}

#[derive(Deserialize)]
pub struct Network {
    pub name: String,
    pub regions: Vec<String>,
    pub connections: Vec<Connection>,
}

impl Network {
    pub fn check(&self) -> Result<()> {
        let (name, regions, connections) = (&self.name, self.regions.len(), self.connections.len());
        if regions > MOST_REGIONS || connections > MOST_CONNECTIONS {
            refuse!(
                LimitExceeded,
                ["model"],
                "The model \"{name}\" has {regions} regions and {connections} connections. The most are {MOST_REGIONS} and {MOST_CONNECTIONS}."
            );
        }
        Ok(())
    }

    pub fn size(&self) -> usize {
        self.epsilon() + 1
    }

    pub fn transit(&self, region: usize) -> usize {
        self.connections.len() + region
    }

    pub fn decay(&self, region: usize) -> usize {
        self.transit(region) + self.regions.len()
    }

    pub fn epsilon(&self) -> usize {
        self.decay(self.regions.len())
    }

    pub fn names(&self) -> Vec<String> {
        let each = |kind: &'static str| self.regions.iter().map(move |region| format!("{kind}({region})"));
        let connections = self.connections.iter().map(|own| own.name.clone());
        connections.chain(each("transit")).chain(each("decay")).chain(["epsilon".to_owned()]).collect()
    }

    /// Whether activity dies away without input, that is, whether A's eigenvalues all have negative real parts.
    pub fn decays(&self, parameters: &[f64], convention: Convention) -> bool {
        const STEP: f64 = 1e-4;
        let size = self.regions.len();
        let mut flow = Matrix::zeros(size, size);
        for (own, &value) in self.connections.iter().zip(parameters) {
            own.fixed_from().into_iter().for_each(|from| flow[(own.to, from)] = value);
        }
        (0..size).for_each(|i| flow[(i, i)] = convention.self_connection(flow[(i, i)]).0);
        // Thirty squarings follow the flow for a day.
        let step = Matrix::from_fn(size, size, |i, j| f64::from(i == j) + STEP * flow[(i, j)]);
        norm((0..30).fold(step, |power, _| power.times(&power)).values()) < 0.5
    }
}
