//! Isometry classes: binary, indefinite, neighbours, the search and its certificate.

mod binary;
mod equivalence;
mod indefinite;

pub use equivalence::*;
