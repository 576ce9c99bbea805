//! The rings F_p²[t]/(f), which are the fields F_p^2k when f is irreducible.

use std::sync::{Arc, OnceLock};

use super::prime::Prime;
use super::{Element, Limbs, Polynomial};
use crate::arith::{Context, Integer, Rng};

/// F_p²[t]/(t^k − tail). Only the searches for roots and for a modulus use one that is no field.
#[derive(Clone)]
pub(crate) struct Field(Arc<Quotient>);

struct Quotient {
    prime: Arc<Prime>,
    degree: usize,
    tail: Limbs,
    /// F_p², unless this is it.
    base: Option<Field>,
    /// The powers of t^p and of t^p².
    images: [OnceLock<Powers>; 2],
}

/// The powers 1, x, …, x^(n−1) of an element, laid out to evaluate polynomials at x.
pub(super) struct Powers {
    /// One row for each coordinate, from the highest power down.
    rows: Vec<u64>,
    row_length: usize,
}

impl Powers {
    /// Also returns x^n.
    pub(super) fn of(x: &Element, n: usize) -> (Self, Element) {
        let w = x.field.prime().width;
        let mut rows = vec![0; n * x.limbs.len()];
        let mut power = x.field.one();
        for exponent in 0..n {
            for (row, coordinate) in rows.chunks_exact_mut(n * w).zip(power.limbs.chunks_exact(w)) {
                row[(n - 1 - exponent) * w..][..w].copy_from_slice(coordinate);
            }
            power = if exponent == 0 { x.clone() } else { power * x };
        }
        (Self { rows, row_length: n * w }, power)
    }

    /// The value of a polynomial with at most n coefficients.
    pub(super) fn evaluate(&self, field: &Field, coefficients: &[u64]) -> Element {
        let (prime, mut value) = (field.prime(), field.zero());
        for (out, row) in value.limbs.chunks_exact_mut(prime.width).zip(self.rows.chunks_exact(self.row_length)) {
            prime.kernel.convolve(out, coefficients, &row[self.row_length - coefficients.len()..]);
        }
        value
    }
}

impl Field {
    /// F_p² itself.
    pub(super) fn quadratic(p: &Integer) -> Self {
        let prime = Arc::new(Prime::new(p));
        Self(Arc::new(Quotient { prime, degree: 1, tail: Limbs::new(), base: None, images: Default::default() }))
    }

    /// The ring in which t^degree equals a polynomial of lower degree.
    pub(super) fn quotient(degree: usize, tail: Polynomial) -> Self {
        let Polynomial { field, limbs: tail } = tail;
        let prime = field.0.prime.clone();
        Self(Arc::new(Quotient { prime, degree, tail, base: Some(field), images: Default::default() }))
    }

    pub(super) fn prime(&self) -> &Prime {
        &self.0.prime
    }

    pub(crate) fn p(&self) -> &Integer {
        &self.0.prime.p
    }

    /// The square of the generator s of F_p².
    pub(crate) fn non_residue(&self) -> Integer {
        -Integer::from(self.prime().nu)
    }

    /// The degree over F_p².
    pub(crate) fn degree(&self) -> usize {
        self.0.degree
    }

    pub(crate) fn base(&self) -> &Self {
        self.0.base.as_ref().unwrap_or(self)
    }

    pub(crate) fn modulus(&self) -> Polynomial {
        let base = self.base();
        Polynomial::constant(&base.one()).shifted(self.degree()).minus(&Polynomial::new(base, self.0.tail.clone()))
    }

    /// The class of the polynomial with these coefficients.
    pub(super) fn reduce(&self, mut limbs: Limbs) -> Element {
        let prime = self.prime();
        let length = self.degree() * prime.width;
        while limbs.len() > length {
            let folded = prime.product(&limbs[length..], &self.0.tail);
            limbs.truncate(length);
            limbs.resize(length.max(folded.len()), 0);
            prime.kernel.add(&mut limbs, &folded);
        }
        limbs.resize(length, 0);
        Element { field: self.clone(), limbs }
    }

    /// The p-th power of an element.
    pub(super) fn frobenius(&self, x: &Element) -> Element {
        let conjugate = self.prime().conjugate(&x.limbs);
        if self.degree() == 1 {
            return self.reduce(conjugate);
        }
        self.substitute(0, || self.generator().pow(self.p()), &conjugate)
    }

    /// The p²-th power of an element.
    pub(super) fn conjugate(&self, x: &Element) -> Element {
        if self.degree() == 1 {
            x.clone()
        } else {
            self.substitute(1, || self.generator().frobenius().frobenius(), &x.limbs)
        }
    }

    /// The value of a polynomial at an image of t, whose powers are kept in a slot.
    fn substitute(&self, slot: usize, image: impl FnOnce() -> Element, coefficients: &[u64]) -> Element {
        self.0.images[slot].get_or_init(|| Powers::of(&image(), self.degree()).0).evaluate(self, coefficients)
    }

    pub(crate) fn zero(&self) -> Element {
        Element { field: self.clone(), limbs: self.prime().zeros(self.degree()) }
    }

    pub(crate) fn one(&self) -> Element {
        self.reduce(self.prime().one.clone())
    }

    /// The class of t.
    pub(super) fn generator(&self) -> Element {
        self.reduce(Polynomial::constant(&self.base().one()).shifted(1).limbs)
    }

    pub(crate) fn integer(&self, n: impl Into<Integer>) -> Element {
        self.element(&[[n.into(), Integer::ZERO]])
    }

    /// Σ (xᵢ + yᵢs)·tⁱ
    pub(crate) fn element(&self, coefficients: &[[Integer; 2]]) -> Element {
        self.reduce(self.prime().encode(coefficients.as_flattened()))
    }

    pub(crate) fn random(&self, rng: &mut Rng) -> Element {
        let residues: Vec<Integer> = (0..2 * self.degree()).map(|_| Integer::random_below(self.p(), rng)).collect();
        self.reduce(self.prime().encode(&residues))
    }

    /// The same one every time.
    pub(crate) fn non_square(&self) -> Element {
        let rng = &mut Context::new().rng(0);
        std::iter::repeat_with(|| self.random(rng)).find(|x| !x.is_square()).unwrap_or_else(|| self.zero())
    }

    /// An element of F_p² as an element of this field.
    pub(crate) fn embed(&self, x: &Element) -> Element {
        self.reduce(x.limbs.clone())
    }
}

/// There is one field of each order, since the choice of modulus is not random.
impl PartialEq for Field {
    fn eq(&self, other: &Self) -> bool {
        self.degree() == other.degree() && self.p() == other.p()
    }
}
