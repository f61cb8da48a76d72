//! How long the chains run.

use job::{Result, refuse};

const MOST_SWEEPS: f64 = 2e9;

#[derive(Clone, Copy)]
pub struct Schedule {
    pub chains: usize,
    /// Kept from each chain.
    pub draws: usize,
    pub warmup: usize,
    /// Sweeps from one draw to the next.
    pub thin: usize,
    pub seed: u32,
}

impl Schedule {
    pub fn checked(self) -> Result<Self> {
        if self.warmup as f64 + self.draws as f64 * self.thin as f64 > MOST_SWEEPS {
            refuse!(LimitExceeded, [], "`warmup`, `draws` and `thin` ask for over {MOST_SWEEPS:e} sweeps of a chain.");
        }
        Ok(self)
    }

    pub fn sweeps(&self) -> usize {
        self.warmup + self.draws * self.thin
    }

    /// The draws of all chains.
    pub fn total(&self) -> usize {
        self.chains * self.draws
    }
}

/// Declares a sampler's options, to be flattened into its analysis's, with its own defaults.
#[macro_export]
macro_rules! chain_options {
    ($name:ident { chains: $chains:expr, draws: $draws:expr, warmup: $warmup:expr, thin: $thin:expr }) => {
        #[derive(Clone, serde::Serialize, serde::Deserialize, schemars::JsonSchema)]
        #[serde(default)]
        pub struct $name {
            /// The number of chains. They run in parallel.
            #[schemars(range(min = 1, max = 1000), extend("x-group" = "Chains"))]
            pub chains: usize,
            /// The draws that are kept from each chain.
            #[schemars(range(min = 4, max = 10_000_000))]
            pub draws: usize,
            /// The sweeps of each chain before its first draw.
            #[schemars(range(max = 1_000_000_000))]
            pub warmup: usize,
            /// The sweeps from one draw to the next.
            #[schemars(range(min = 1, max = 1_000_000))]
            pub thin: usize,
            /// The seed of the random numbers.
            pub seed: u32,
        }

        impl Default for $name {
            fn default() -> Self {
                Self { chains: $chains, draws: $draws, warmup: $warmup, thin: $thin, seed: job::DEFAULT_SEED }
            }
        }

        impl $name {
            pub fn schedule(&self) -> job::Result<$crate::Schedule> {
                let Self { chains, draws, warmup, thin, seed } = *self;
                $crate::Schedule { chains, draws, warmup, thin, seed }.checked()
            }
        }
    };
}
