//! Exact linear algebra over Z and Z/p.

mod dense;
mod elimination;
mod hermite;
mod modular;

pub use dense::Matrix;
pub(crate) use dense::{content, dot};
