//! Errors and warnings, each with a stable code.

use schemars::JsonSchema;
use serde::{Deserialize, Serialize};

/// The stable part of an error: programs branch on it, so a code never changes its meaning.
#[derive(Debug, Clone, Copy, PartialEq, Eq, Serialize)]
#[serde(rename_all = "SCREAMING_SNAKE_CASE")]
pub enum Code {
    InvalidOption,
    InvalidData,
    InvalidDesign,
    InvalidContrast,
    InvalidBlocks,
    InvalidShuffles,
    ImpossibleEvidence,
    NoSolution,
    SizeMismatch,
    FileUnreadable,
    LimitExceeded,
    OutOfMemory,
    Cancelled,
    Internal,
}

#[derive(Debug, Clone, thiserror::Error, Serialize)]
#[error("{message}")]
pub struct Error {
    pub code: Code,
    pub message: String,
    /// The options at fault. The SDK adds the names of the files that they were read from.
    pub options: Vec<&'static str>,
}

pub type Result<T> = std::result::Result<T, Error>;

impl Error {
    pub fn new(code: Code, message: impl Into<String>) -> Self {
        Self { code, message: message.into(), options: Vec::new() }
    }

    #[must_use]
    pub fn about(mut self, option: &'static str) -> Self {
        self.options.push(option);
        self
    }
}

/// Returns an error from the enclosing function: `refuse!(InvalidDesign, ["design"], "… {rows} …")`.
#[macro_export]
macro_rules! refuse {
    ($code:ident, [$($option:expr),*], $($message:tt)+) => {
        return Err($crate::Error::new($crate::Code::$code, format!($($message)+))$(.about($option))*)
    };
}

/// Something that did not stop the analysis but bears on how to read it.
#[derive(Debug, Clone, PartialEq, Eq, Serialize, Deserialize, JsonSchema)]
pub struct Warning {
    /// Stable identifier, such as `FEW_SHUFFLES`.
    pub code: String,
    /// What happened, and what to do about it.
    pub message: String,
}

impl Warning {
    pub fn new(code: &str, message: impl Into<String>) -> Self {
        Self { code: code.to_owned(), message: message.into() }
    }
}
