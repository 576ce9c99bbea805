//! Supersingular curves, their points and torsion, and isogenies by Vélu's formulas.

mod cost;
mod dual;
mod endomorphism;
mod isogeny;
mod model;
mod multiply;
mod pairing;
mod point;
mod torsion;
mod velu;

pub(super) use cost::{Prices, Smoothness};
pub use endomorphism::Endomorphism;
pub use isogeny::Isogeny;
pub use model::Curve;
pub(super) use pairing::Basis;
pub use point::Point;
pub(super) use torsion::{Torsion, part_dividing};
pub(super) use velu::{MAX_STEP, Step};

#[cfg(test)]
mod tests;
