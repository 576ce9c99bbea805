//! Genera: symbols, lists, mass, spinor genera, overlattices and representatives.

mod recursive;
mod representation;

pub use representation::*;
