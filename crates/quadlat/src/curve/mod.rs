//! Supersingular curves: finite fields, isogenies, the Deuring correspondence and orientations.
//!
//! This is research code. Nothing in it runs in constant time.

mod field;

mod elliptic;

pub use elliptic::{Curve, Endomorphism, Isogeny, Point};
pub use field::{FieldElement, FiniteField};
