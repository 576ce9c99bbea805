//! One prime at a time: Jordan constituents, symbols, canonical forms, counts, samples and densities.

mod jordan;
mod list;
mod symbol;

pub use symbol::*;
