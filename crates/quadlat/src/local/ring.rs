//! Z/p^k on a machine word where it fits, and on big integers where it does not.

use num_modular::{Montgomery, Reducer};

use crate::arith::Integer;

/// A unit is a square if it is one modulo `p` to this power.
pub(crate) fn square_precision(p: &Integer) -> u32 {
    if *p == 2 { 3 } else { 1 }
}

/// Arithmetic modulo some power of a prime. The default element is 0.
pub(super) trait Ring {
    type Element: Clone + Default + PartialEq;

    fn prime(&self) -> &Integer;
    fn element(&self, x: &Integer) -> Self::Element;
    /// The least residue that is not negative.
    fn integer(&self, x: &Self::Element) -> Integer;
    fn add(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn sub(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn mul(&self, x: &Self::Element, y: &Self::Element) -> Self::Element;
    fn is_unit(&self, x: &Self::Element) -> bool;
    fn inverse(&self, unit: &Self::Element) -> Self::Element;
    /// At least the precision for 0.
    fn valuation(&self, x: &Self::Element) -> u32;
    /// Replaces each entry, a multiple of `p^exponent`, by one of its quotients.
    fn divide(&self, row: &mut [Self::Element], exponent: u32);

    /// `target −= factor·source`. The results may need `settle` before they are compared or multiplied often.
    fn sub_row(&self, target: &mut [Self::Element], factor: &Self::Element, source: &[Self::Element]) {
        target.iter_mut().zip(source).for_each(|(x, y)| *x = self.sub(x, &self.mul(factor, y)));
    }

    /// Reduces what `sub_row` left unreduced.
    fn settle(&self, _row: &mut [Self::Element]) {}

    fn small(&self, x: i64) -> Self::Element {
        self.element(&x.into())
    }

    fn is_dyadic(&self) -> bool {
        *self.prime() == 2
    }

    fn scale_row(&self, row: &mut [Self::Element], factor: &Self::Element) {
        row.iter_mut().for_each(|x| *x = self.mul(x, factor));
    }

    fn quotient(&self, mut x: Self::Element, exponent: u32) -> Self::Element {
        self.divide(std::slice::from_mut(&mut x), exponent);
        x
    }

    /// The root of `a·z² + b·z + c` that `p` divides, for a unit `b` and a non-unit `c`, by Newton's iteration.
    fn root(&self, a: &Self::Element, b: &Self::Element, c: &Self::Element) -> Self::Element {
        let zero = Self::Element::default();
        if *c == zero {
            return zero;
        }
        debug_assert!(self.is_unit(b) && !self.is_unit(c));
        let (mut z, mut error, mut reciprocal, two) = (zero.clone(), c.clone(), self.inverse(b), self.small(2));
        while error != zero {
            z = self.sub(&z, &self.mul(&error, &reciprocal));
            let az = self.mul(a, &z);
            let linear = self.add(&az, b);
            error = self.add(&self.mul(&linear, &z), c);
            // The reciprocal of the slope is refined along with the root, which spares an inversion a step.
            reciprocal = self.mul(&reciprocal, &self.sub(&two, &self.mul(&self.add(&linear, &az), &reciprocal)));
        }
        z
    }
}

/// Evaluates the body with the quickest ring that has at least the precision `p^k`.
macro_rules! with_ring {
    ($p:expr, $k:expr, |$ring:ident| $body:expr) => {{
        use $crate::local::ring::{Big, Word, Wrapping};
        if let Some($ring) = &Wrapping::new($p, $k) {
            $body
        } else if let Some($ring) = &Word::new($p, $k) {
            $body
        } else {
            let $ring = &Big::new($p, $k);
            $body
        }
    }};
}
pub(super) use with_ring;

/// Z/2^64.
pub(super) struct Wrapping<'a>(&'a Integer);

impl<'a> Wrapping<'a> {
    pub(super) fn new(p: &'a Integer, k: u32) -> Option<Self> {
        (*p == 2 && k <= u64::BITS).then_some(Self(p))
    }
}

impl Ring for Wrapping<'_> {
    type Element = u64;

    fn prime(&self) -> &Integer {
        self.0
    }
    fn element(&self, x: &Integer) -> u64 {
        x.low_word()
    }
    fn integer(&self, x: &u64) -> Integer {
        Integer::from(*x)
    }
    fn add(&self, x: &u64, y: &u64) -> u64 {
        x.wrapping_add(*y)
    }
    fn sub(&self, x: &u64, y: &u64) -> u64 {
        x.wrapping_sub(*y)
    }
    fn mul(&self, x: &u64, y: &u64) -> u64 {
        x.wrapping_mul(*y)
    }
    fn is_unit(&self, x: &u64) -> bool {
        x & 1 == 1
    }
    fn inverse(&self, unit: &u64) -> u64 {
        // 3u xor 2 is right to five bits, and each step doubles them.
        (0..4).fold(unit.wrapping_mul(3) ^ 2, |x, _| x.wrapping_mul(2u64.wrapping_sub(x.wrapping_mul(*unit))))
    }
    fn valuation(&self, x: &u64) -> u32 {
        x.trailing_zeros()
    }
    fn divide(&self, row: &mut [u64], exponent: u32) {
        row.iter_mut().for_each(|x| *x >>= exponent);
    }
}

/// An odd modulus below 2^64, in Montgomery's representation, which keeps valuations and exact quotients.
pub(super) struct Word<'a> {
    prime: &'a Integer,
    p: u64,
    residues: Montgomery<u64>,
}

impl<'a> Word<'a> {
    pub(super) fn new(prime: &'a Integer, k: u32) -> Option<Self> {
        let p = prime.to_u64().filter(|&p| p != 2)?;
        Some(Self { prime, p, residues: Reducer::new(&p.checked_pow(k)?) })
    }
}

impl Ring for Word<'_> {
    type Element = u64;

    fn prime(&self) -> &Integer {
        self.prime
    }
    fn element(&self, x: &Integer) -> u64 {
        if x.is_zero() { 0 } else { self.residues.transform(x.modulo_word(self.residues.modulus())) }
    }
    fn integer(&self, x: &u64) -> Integer {
        self.residues.residue(*x).into()
    }
    fn add(&self, x: &u64, y: &u64) -> u64 {
        self.residues.add(x, y)
    }
    fn sub(&self, x: &u64, y: &u64) -> u64 {
        self.residues.sub(x, y)
    }
    fn mul(&self, x: &u64, y: &u64) -> u64 {
        self.residues.mul(x, y)
    }
    fn is_unit(&self, x: &u64) -> bool {
        !x.is_multiple_of(self.p)
    }
    fn inverse(&self, unit: &u64) -> u64 {
        self.residues.inv(*unit).unwrap_or_default()
    }
    fn valuation(&self, x: &u64) -> u32 {
        Integer::from(*x).valuation(self.prime)
    }
    fn divide(&self, row: &mut [u64], exponent: u32) {
        let power = self.p.pow(exponent);
        row.iter_mut().for_each(|x| *x /= power);
    }
}

/// Any modulus. A row is reduced only when it becomes the pivot, which spares nearly all divisions.
#[derive(Clone, Debug)]
pub(super) struct Big {
    prime: Integer,
    pub(super) precision: u32,
    pub(super) modulus: Integer,
}

impl Big {
    pub(super) fn new(p: &Integer, k: u32) -> Self {
        Self { prime: p.clone(), precision: k, modulus: p.pow(k) }
    }
}

impl Ring for Big {
    type Element = Integer;

    fn prime(&self) -> &Integer {
        &self.prime
    }
    fn element(&self, x: &Integer) -> Integer {
        if x.is_zero() || !self.is_dyadic() || self.precision < 128 {
            return x.modulo(&self.modulus);
        }
        x - ((x >> self.precision as usize) << self.precision as usize)
    }
    fn integer(&self, x: &Integer) -> Integer {
        self.element(x)
    }
    fn add(&self, x: &Integer, y: &Integer) -> Integer {
        self.element(&(x + y))
    }
    fn sub(&self, x: &Integer, y: &Integer) -> Integer {
        self.element(&(x - y))
    }
    fn mul(&self, x: &Integer, y: &Integer) -> Integer {
        self.element(&(x * y))
    }
    fn is_unit(&self, x: &Integer) -> bool {
        if self.is_dyadic() { !x.is_even() } else { !self.prime.divides(x) }
    }
    fn inverse(&self, unit: &Integer) -> Integer {
        unit.inverse_mod(&self.modulus).unwrap_or_default()
    }
    fn valuation(&self, x: &Integer) -> u32 {
        x.valuation(&self.prime)
    }
    fn divide(&self, row: &mut [Integer], exponent: u32) {
        let power = self.prime.pow(exponent);
        row.iter_mut().for_each(|x| *x /= &power);
    }
    fn sub_row(&self, target: &mut [Integer], factor: &Integer, source: &[Integer]) {
        let factor = -factor;
        target.iter_mut().zip(source).filter(|(_, y)| !y.is_zero()).for_each(|(x, y)| x.add_mul(&factor, y));
    }
    fn settle(&self, row: &mut [Integer]) {
        row.iter_mut().filter(|x| !x.is_zero()).for_each(|x| *x = self.element(x));
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::rng;

    fn agrees_with_integers<R: Ring>(ring: &R, modulus: &Integer) {
        let (mut rng, p) = (rng(1), ring.prime());
        let same = |x: &R::Element, y: Integer| assert_eq!(ring.integer(x).modulo(modulus), y.modulo(modulus));
        for _ in 0..50 {
            let [a, b, c] = [(); 3].map(|()| Integer::random_below(modulus, &mut rng) - modulus / 2);
            let (b, c) = (b * p + 1, c * p);
            let [x, y, z] = [&a, &b, &c].map(|x| ring.element(x));
            same(&ring.sub(&ring.mul(&x, &y), &ring.add(&y, &z)), &a * &b - &b - &c);
            same(&ring.mul(&ring.inverse(&y), &y), Integer::ONE);
            same(&ring.mul(&ring.quotient(z.clone(), 1), &ring.element(p)), c.clone());
            let root = ring.integer(&ring.root(&x, &y, &z));
            assert!(modulus.divides(&((&a * &root + &b) * &root + &c)) && p.divides(&root));
        }
    }

    #[test]
    fn every_ring_agrees_with_integers_on_both_sides_of_the_word() {
        for (p, k) in [(2, 3), (2, 64), (2, 65), (2, 200), (3, 1), (3, 40), (3, 41), (u64::MAX - 58, 1), (65537, 9)] {
            let p = Integer::from(p);
            with_ring!(&p, k, |ring| agrees_with_integers(ring, &p.pow(k)));
        }
    }
}
