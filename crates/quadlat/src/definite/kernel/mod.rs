//! The floating-point kernels: LLL, and the enumeration of lattice points in an ellipsoid.

mod ellipsoid;
mod least;
mod list;
mod lll;
mod rows;
mod simd;
mod walk;

pub(super) use ellipsoid::{Ellipsoid, MAX_NODES, estimate_nodes};
pub(super) use least::Candidates;
pub(crate) use list::Vectors;
pub(super) use list::{combination, integers};
pub(super) use lll::{reduce, reduce_words};
#[cfg(test)]
pub(crate) use simd::on_each_instruction_set;
pub(crate) use simd::vectorised;
pub(super) use walk::Walk;
