//! The arithmetic of integral quadratic forms and lattices.

#![allow(dead_code, unused_imports)]

// Each layer uses only those above it.
mod error;

mod arith;

mod matrix;

mod form;

mod local;

mod definite;

mod rational;

mod genus;

mod classes;

mod quaternion;

mod curve;

mod notation;

#[cfg(feature = "table")]
mod table;

#[cfg(test)]
mod testing;

pub use arith::{Context, Integer, Progress, Rational};
pub use classes::*;
pub use curve::*;
pub use definite::*;
pub use error::{Error, ErrorKind, Result};
pub use form::Form;
pub use genus::*;
pub use local::*;
pub use matrix::Matrix;
pub use notation::*;
pub use quaternion::*;
pub use rational::*;
#[cfg(feature = "table")]
pub use table::*;
