//! The Deuring correspondence between maximal orders and supersingular curves, and between ideals and isogenies.

mod action;
mod frame;
mod hilbert;
mod ideals;
mod klpt;
mod ring;
mod route;
mod smooth;
mod start;

pub(super) use action::{TorsionAction, solutions};
pub use ring::EndomorphismRing;

#[cfg(test)]
mod tests;
