//! Boltzmann machines: p(s) ∝ Π ρ(sᵢ) exp(½ s′Js + θ′s).

mod approximate;
mod exact;
mod fit;
mod infer;
mod learn;
mod log_linear;
mod machine;

pub use infer::BoltzmannInfer;
pub use learn::BoltzmannLearn;
