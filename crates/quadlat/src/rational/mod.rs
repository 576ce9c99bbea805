//! Forms over Q: Hilbert symbols, isotropic vectors and rational equivalence.

mod hilbert;

pub use hilbert::Place;
pub(crate) use hilbert::hilbert_symbol;
