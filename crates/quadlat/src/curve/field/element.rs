//! Elements of F_p² and its extensions. An element of F_p² may be combined with one of any extension.

use std::fmt;
use std::ops::{Add, Mul, Neg, Sub};

use super::{Field, Limbs, Polynomial};
use crate::arith::{Context, Integer};
use crate::error::Result;

#[derive(Clone)]
pub(crate) struct Element {
    pub(super) field: Field,
    pub(super) limbs: Limbs,
}

impl Element {
    pub(crate) fn field(&self) -> &Field {
        &self.field
    }

    /// Words that are equal exactly for equal elements of one field.
    pub(crate) fn words(&self) -> &[u64] {
        &self.limbs
    }

    /// The coefficients of 1, t, t², …
    pub(crate) fn coefficients(&self) -> Vec<[Integer; 2]> {
        let prime = self.field.prime();
        self.limbs.chunks_exact(prime.width).map(|coefficient| prime.decode(coefficient)).collect()
    }

    /// The coefficient of 1, in F_p².
    pub(crate) fn constant(&self) -> Self {
        self.field.base().reduce(Limbs::from_slice(&self.limbs[..self.field.prime().width]))
    }

    /// `[x, y]` for the element x + ys of F_p².
    pub(crate) fn pair(&self) -> [Integer; 2] {
        self.field.prime().decode(&self.constant().limbs)
    }

    pub(crate) fn is_zero(&self) -> bool {
        self.limbs.iter().all(|&limb| limb == 0)
    }

    pub(crate) fn is_one(&self) -> bool {
        *self == self.field.one()
    }

    /// Whether this lies in F_p.
    pub(crate) fn is_real(&self) -> bool {
        self.limbs[self.field.prime().width / 2..].iter().all(|&limb| limb == 0)
    }

    pub(crate) fn square(&self) -> Self {
        self.field.reduce(self.field.prime().square(&self.limbs))
    }

    /// The multiple by a small positive number.
    pub(crate) fn times(&self, n: u64) -> Self {
        let (kernel, mut sum) = (&self.field.prime().kernel, self.clone());
        for bit in (0..n.ilog2()).rev() {
            let half = Limbs::from_slice(&sum.limbs);
            kernel.add(&mut sum.limbs, &half);
            if n >> bit & 1 == 1 {
                kernel.add(&mut sum.limbs, &self.limbs);
            }
        }
        sum
    }

    /// The power with an exponent that is not negative.
    pub(crate) fn pow(&self, exponent: &Integer) -> Self {
        self.partial_powers(exponent).last().unwrap_or_else(|| self.field.one())
    }

    /// `pow`, for an exponent so long that it must be possible to cancel.
    fn pow_under(&self, exponent: &Integer, context: &Context) -> Result<Self> {
        self.partial_powers(exponent).try_fold(self.field.one(), |_, power| context.check().map(|()| power))
    }

    /// The powers with ever more leading bits of the exponent.
    fn partial_powers(&self, exponent: &Integer) -> impl Iterator<Item = Self> {
        let bytes = exponent.to_le_bytes();
        (0..exponent.bits()).rev().scan(self.field.one(), move |power, bit| {
            *power = if bytes[bit / 8] >> (bit % 8) & 1 == 1 { power.square() * self } else { power.square() };
            Some(power.clone())
        })
    }

    /// The inverse, and 0 for 0.
    pub(crate) fn inverse(&self) -> Self {
        if self.field.degree() == 1 {
            return self.field.reduce(self.field.prime().inverse(&self.limbs));
        }
        let (remainder, cofactor) = self.field.modulus().euclid(&self.polynomial(), 1);
        self.field.reduce(cofactor.scaled(&remainder.coefficient(0).inverse()).limbs)
    }

    pub(super) fn polynomial(&self) -> Polynomial {
        Polynomial::new(self.field.base(), self.limbs.clone())
    }

    /// The p-th power.
    pub(crate) fn frobenius(&self) -> Self {
        self.field.frobenius(self)
    }

    /// The p²-th power.
    pub(crate) fn conjugate(&self) -> Self {
        self.field.conjugate(self)
    }

    /// By the Legendre symbol of the norm to F_p. Zero counts as a square.
    pub(crate) fn is_square(&self) -> bool {
        let norm = (1..self.field.degree()).fold(self.clone(), |norm, _| norm.conjugate() * self).constant();
        (norm.frobenius() * norm).pair()[0].kronecker(self.field.p()) >= 0
    }

    /// The square root with the smaller coefficients.
    pub(crate) fn sqrt(&self) -> Option<Self> {
        self.sqrt_under(&Context::new()).ok().flatten()
    }

    /// By Tonelli and Shanks, in O(degree·log p) products.
    pub(crate) fn sqrt_under(&self, context: &Context) -> Result<Option<Self>> {
        if self.is_zero() || !self.is_square() {
            return Ok(self.is_zero().then(|| self.clone()));
        }
        let units = self.field.p().pow(2 * self.field.degree() as u32) - 1;
        let (mut twos, odd) = units.split_power(&2.into());
        let mut generator = self.field.non_square().pow_under(&odd, context)?;
        let partial = self.pow_under(&(odd >> 1), context)?;
        let mut root = &partial * self;
        let mut error = partial * &root;
        while !error.is_one() {
            context.check()?;
            let order =
                std::iter::successors(Some(error.clone()), |x| Some(x.square())).take_while(|x| !x.is_one()).count();
            let correction = (order as u32 + 1..twos).fold(generator, |x, _| x.square());
            (generator, twos) = (correction.square(), order as u32);
            (root, error) = (root * correction, error * &generator);
        }
        Ok([-&root, root].into_iter().min_by_key(Self::coefficients))
    }

    /// The minimal polynomial over F_p², given its degree: the recurrence of one coordinate of the powers.
    pub(crate) fn minimal_polynomial(&self, degree: usize) -> Polynomial {
        let (base, w) = (self.field.base(), self.field.prime().width);
        let one = Polynomial::constant(&base.one());
        if degree == 1 {
            return one.shifted(1).minus(&self.polynomial());
        }
        let (mut sequence, mut power) = (self.field.prime().zeros(2 * degree), self.field.one());
        for term in sequence.chunks_exact_mut(w).rev() {
            term.copy_from_slice(&power.limbs[..w]);
            power = power * self;
        }
        one.shifted(2 * degree).euclid(&Polynomial::new(base, sequence), degree).1.monic()
    }

    /// The field that holds both.
    fn wider<'a>(&'a self, other: &'a Self) -> &'a Field {
        if self.limbs.len() < other.limbs.len() { &other.field } else { &self.field }
    }

    fn widened(self, other: &Self) -> Self {
        if self.limbs.len() < other.limbs.len() { other.field.reduce(self.limbs) } else { self }
    }

    fn plus(self, other: &Self) -> Self {
        let mut sum = self.widened(other);
        other.field.prime().kernel.add(&mut sum.limbs, &other.limbs);
        sum
    }

    fn minus(self, other: &Self) -> Self {
        let mut difference = self.widened(other);
        other.field.prime().kernel.subtract(&mut difference.limbs, &other.limbs);
        difference
    }

    fn product(&self, other: &Self) -> Self {
        self.wider(other).reduce(self.field.prime().product(&self.limbs, &other.limbs))
    }
}

macro_rules! operator {
    ($Op:ident $op:ident $method:ident $($clone:ident)?) => {
        impl<T: std::borrow::Borrow<Element>> $Op<T> for Element {
            type Output = Element;
            fn $op(self, other: T) -> Element {
                self.$method(other.borrow())
            }
        }
        impl<T: std::borrow::Borrow<Element>> $Op<T> for &Element {
            type Output = Element;
            fn $op(self, other: T) -> Element {
                self$(.$clone())?.$method(other.borrow())
            }
        }
    };
}
operator!(Add add plus clone);
operator!(Sub sub minus clone);
operator!(Mul mul product);

impl Neg for &Element {
    type Output = Element;
    fn neg(self) -> Element {
        self.field.zero() - self
    }
}

impl PartialEq for Element {
    fn eq(&self, other: &Self) -> bool {
        self.limbs == other.limbs && self.field == other.field
    }
}

impl Eq for Element {}

/// As Sage reads it, with the generators `s` of F_p² and `t` of the extension.
impl fmt::Display for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut terms = Vec::new();
        for (exponent, [x, y]) in self.coefficients().into_iter().enumerate() {
            let power = match exponent {
                0 => String::new(),
                1 => "*t".into(),
                _ => format!("*t^{exponent}"),
            };
            terms.extend((!x.is_zero()).then(|| format!("{x}{power}")));
            terms.extend((!y.is_zero()).then(|| format!("{y}*s{power}")));
        }
        f.write_str(&if terms.is_empty() { "0".into() } else { terms.join(" + ") })
    }
}

impl fmt::Debug for Element {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}
