//! F_p², its polynomials and its extensions.

mod element;
mod kernel;
mod polynomial;
mod prime;
mod public;
mod quotient;
mod tower;

pub(super) use element::Element;
pub(super) use polynomial::Polynomial;
pub use public::{FieldElement, FiniteField};
pub(super) use quotient::Field;
pub(super) use tower::{MAX_DEGREE, Tower};

/// Coefficients in F_p² one after the other, each a real and an imaginary part in Montgomery form.
type Limbs = smallvec::SmallVec<[u64; 4]>;
