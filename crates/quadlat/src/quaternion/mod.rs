//! Definite quaternion algebras over Q: lattices, orders, ideals and embeddings of quadratic orders.

mod algebra;
mod binary;
mod element;
mod gross;
mod ideals;
mod lattice;
mod maximal;
mod order;
mod short;

pub use algebra::QuaternionAlgebra;
pub use binary::BinaryForm;
pub(crate) use binary::require_discriminant;
pub use element::Quaternion;
pub(crate) use gross::GrossLattice;
pub use lattice::QuaternionLattice;
pub use order::QuaternionOrder;
