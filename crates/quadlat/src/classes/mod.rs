//! Isometry classes: binary, indefinite, neighbours, the search and its certificate.

mod binary;
mod equivalence;
mod indefinite;
mod lines;
mod neighbour;

pub use equivalence::*;
