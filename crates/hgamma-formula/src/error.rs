//! What is wrong with the text of a formula.

use std::ops::Range;

/// A mistake in the text of a formula.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("{message}")]
#[non_exhaustive]
pub struct Error {
    /// The bytes of the text that are at fault.
    pub span: Range<usize>,
    /// What is wrong.
    pub message: String,
    /// How to put it right.
    pub help: String,
    /// When the span holds an unknown name, the names that could stand there.
    pub candidates: Vec<String>,
}

impl Error {
    pub(crate) fn new(
        span: Range<usize>,
        message: impl Into<String>,
        help: impl Into<String>,
    ) -> Self {
        Self {
            span,
            message: message.into(),
            help: help.into(),
            candidates: Vec::new(),
        }
    }

    pub(crate) fn among<'a>(self, candidates: impl Iterator<Item = &'a str>) -> Self {
        let candidates = candidates.map(str::to_owned).collect();
        Self { candidates, ..self }
    }
}
