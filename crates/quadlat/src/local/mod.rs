//! One prime at a time: Jordan constituents, symbols, canonical forms, counts, samples and densities.

mod blocks;
mod canonical;
mod dyadic;
mod isometry;
mod jordan;
mod list;
mod modulus;
mod ring;
mod symbol;
#[cfg(test)]
mod testing;

pub(crate) use isometry::isometry_mod;
pub use modulus::Modulus;
pub use symbol::*;
