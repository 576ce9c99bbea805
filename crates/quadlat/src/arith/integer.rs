//! Integers that live in a machine word until they outgrow it.

use std::borrow::Cow;
use std::cmp::Ordering;
use std::fmt;
use std::str::FromStr;

use dashu_base::{BitTest, ExtendedGcd, Gcd, RemEuclid, Sign, UnsignedAbs};
use dashu_int::{IBig, UBig};

use crate::error::{Error, Result, excerpt};

/// An integer of any size.
///
/// `/` and `%` truncate towards zero and panic on a zero divisor, as Rust's own integers do.
///
/// ```
/// use quadlat::Integer;
/// let x = Integer::from(2).pow(64) + 1;
/// assert_eq!(x.to_string(), "18446744073709551617");
/// assert_eq!(x % 274177, 0);
/// ```
#[derive(Clone, PartialEq, Eq, Hash)]
pub struct Integer(pub(super) Repr);

/// A value that fits a word is always `Word`, so derived equality and hashing are right.
#[derive(Clone, PartialEq, Eq, Hash)]
pub(super) enum Repr {
    Word(i64),
    Big(IBig),
}
use Repr::{Big, Word};

impl Integer {
    /// The integer 0.
    pub const ZERO: Self = Self(Word(0));
    /// The integer 1.
    pub const ONE: Self = Self(Word(1));

    #[inline]
    pub(super) fn from_big(big: impl Into<IBig>) -> Self {
        let big = big.into();
        match i64::try_from(&big) {
            Ok(word) => Self(Word(word)),
            Err(_) => Self(Big(big)),
        }
    }

    #[inline]
    pub(super) fn big(&self) -> Cow<'_, IBig> {
        match &self.0 {
            Word(x) => Cow::Owned(IBig::from(*x)),
            Big(x) => Cow::Borrowed(x),
        }
    }

    pub(super) fn magnitude(&self) -> UBig {
        self.big().into_owned().unsigned_abs()
    }

    /// The value as a machine word, if it fits.
    #[inline]
    pub fn to_i64(&self) -> Option<i64> {
        match self.0 {
            Word(x) => Some(x),
            Big(_) => None,
        }
    }

    /// The value as an unsigned machine word, if it fits.
    #[inline]
    pub fn to_u64(&self) -> Option<u64> {
        match &self.0 {
            Word(x) => u64::try_from(*x).ok(),
            Big(x) => u64::try_from(x).ok(),
        }
    }

    /// The nearest float, or an infinity.
    #[inline]
    pub fn to_f64(&self) -> f64 {
        match &self.0 {
            Word(x) => *x as f64,
            Big(x) => x.to_f64().value(),
        }
    }

    /// The integer part of a finite float.
    pub(crate) fn from_f64(x: f64) -> Self {
        if x.abs() < 9.0e18 {
            return Self::from(x as i64);
        }
        let (exponent, mantissa) = (x.to_bits() >> 52 & 0x7ff, x.to_bits() & ((1 << 52) - 1));
        let magnitude = Self::from(mantissa | 1 << 52) << (exponent as usize - 1075);
        if x < 0.0 { -magnitude } else { magnitude }
    }

    /// The two's complement bytes, least significant first.
    pub fn to_le_bytes(&self) -> Vec<u8> {
        self.big().to_le_bytes().into_vec()
    }

    /// The inverse of [`to_le_bytes`](Self::to_le_bytes).
    pub fn from_le_bytes(bytes: &[u8]) -> Self {
        Self::from_big(IBig::from_le_bytes(bytes))
    }

    /// Whether this is 0.
    #[inline]
    pub fn is_zero(&self) -> bool {
        matches!(self.0, Word(0))
    }

    /// −1, 0 or 1.
    #[inline]
    pub fn signum(&self) -> i64 {
        match &self.0 {
            Word(x) => x.signum(),
            Big(x) if x.sign() == Sign::Negative => -1,
            Big(_) => 1,
        }
    }

    #[inline]
    pub(crate) fn is_negative(&self) -> bool {
        self.signum() < 0
    }

    #[inline]
    pub(crate) fn is_even(&self) -> bool {
        self.low_word() & 1 == 0
    }

    /// The residue modulo 2^64.
    #[inline]
    pub(crate) fn low_word(&self) -> u64 {
        match &self.0 {
            Word(x) => *x as u64,
            Big(x) => {
                let low = u64::try_from(x & IBig::from(u64::MAX));
                low.unwrap_or_default()
            }
        }
    }

    /// The absolute value.
    #[inline]
    pub fn abs(&self) -> Self {
        if self.is_negative() { -self } else { self.clone() }
    }

    /// The number of binary digits of the absolute value.
    #[inline]
    pub fn bits(&self) -> usize {
        match &self.0 {
            Word(x) => 64 - x.unsigned_abs().leading_zeros() as usize,
            Big(x) => x.bit_len(),
        }
    }

    /// The power with this exponent.
    pub fn pow(&self, exponent: u32) -> Self {
        match self.to_i64().and_then(|x| x.checked_pow(exponent)) {
            Some(power) => Self(Word(power)),
            None => Self::from_big(self.big().pow(exponent as usize)),
        }
    }

    /// The greatest common divisor, which is never negative.
    pub fn gcd(&self, other: &Self) -> Self {
        match (&self.0, &other.0) {
            (Word(0), _) => other.abs(),
            (_, Word(0)) => self.abs(),
            (Word(a), Word(b)) => Self::from(a.unsigned_abs().gcd(b.unsigned_abs())),
            _ => Self::from_big((&*self.big()).gcd(&*other.big())),
        }
    }

    pub(crate) fn lcm(&self, other: &Self) -> Self {
        if self.is_zero() { Self::ZERO } else { (self / self.gcd(other) * other).abs() }
    }

    /// `(g, x, y)` with `g = gcd = x·self + y·other`.
    pub(crate) fn extended_gcd(&self, other: &Self) -> (Self, Self, Self) {
        if other.is_zero() {
            return (self.abs(), Self::from(self.signum()), Self::ZERO);
        }
        let (g, x, y) = (&*self.big()).gcd_ext(&*other.big());
        (Self::from_big(g), Self::from_big(x), Self::from_big(y))
    }

    /// The residue in `0..|modulus|`.
    #[inline]
    pub(crate) fn modulo(&self, modulus: &Self) -> Self {
        match (&self.0, &modulus.0) {
            (Word(a), Word(m)) if *m > 0 => Self(Word(i64::rem_euclid(*a, *m))),
            _ => Self::from_big((&*self.big()).rem_euclid(&*modulus.big())),
        }
    }

    /// The residue modulo a positive word.
    #[inline]
    pub(crate) fn modulo_word(&self, modulus: u64) -> u64 {
        match (&self.0, i64::try_from(modulus)) {
            (Word(a), Ok(m)) => i64::rem_euclid(*a, m) as u64,
            _ => self.modulo(&Self::from(modulus)).low_word(),
        }
    }

    #[inline]
    pub(crate) fn divides(&self, multiple: &Self) -> bool {
        multiple.is_zero() || (!self.is_zero() && (multiple % self).is_zero())
    }

    /// The quotient rounded down.
    #[inline]
    pub(crate) fn div_floor(&self, divisor: &Self) -> Self {
        if divisor.is_negative() {
            return (-self).div_floor(&-divisor);
        }
        match (&self.0, &divisor.0) {
            (Word(a), Word(d)) => Self(Word(a.div_euclid(*d))),
            _ => Self::from_big(dashu_base::DivEuclid::div_euclid(&*self.big(), &*divisor.big())),
        }
    }

    /// The nearest integer to the quotient; a tie goes up.
    #[inline]
    pub(crate) fn div_round(&self, divisor: &Self) -> Self {
        (self + self + divisor).div_floor(&(divisor + divisor))
    }

    /// The `n`th root of the absolute value, rounded down.
    pub(crate) fn root(&self, n: usize) -> Self {
        match self.0 {
            Word(x) if n == 2 => Self::from(x.unsigned_abs().isqrt()),
            _ => Self::from_big(self.magnitude().nth_root(n)),
        }
    }

    /// The square root, if this is a square.
    pub(crate) fn exact_sqrt(&self) -> Option<Self> {
        Some(self.root(2)).filter(|root| root * root == *self)
    }

    /// `(v, u)` with `self = p^v·u` and `u` prime to `p > 1`. Zero gives `(u32::MAX, 0)`.
    pub(crate) fn split_power(&self, p: &Self) -> (u32, Self) {
        match (&self.0, &p.0) {
            (Word(0), _) => (u32::MAX, Self::ZERO),
            (&Word(x), Word(2)) => (x.trailing_zeros(), Self(Word(x >> x.trailing_zeros()))),
            (&Word(mut x), &Word(p)) if p > 2 => {
                let mut v = 0;
                while x % p == 0 {
                    (v, x) = (v + 1, x / p);
                }
                (v, Self(Word(x)))
            }
            _ => {
                let mut rest = self.magnitude();
                let v = rest.remove(&p.magnitude()).unwrap_or(0);
                (v as u32, Self::from_big(rest) * self.signum())
            }
        }
    }

    /// The exponent of `p > 1`, and `u32::MAX` for zero.
    pub(crate) fn valuation(&self, p: &Self) -> u32 {
        self.split_power(p).0
    }

    /// Appends the decimal digits; for a word, far faster than `write!`.
    #[inline]
    pub(crate) fn write_to(&self, text: &mut String) {
        match &self.0 {
            Word(x @ 0..10) => text.push(char::from(b'0' + *x as u8)),
            Word(x) => text.push_str(itoa::Buffer::new().format(*x)),
            Big(x) => text.push_str(&x.to_string()),
        }
    }

    /// `self += a·b`
    #[inline]
    pub(crate) fn add_mul(&mut self, a: &Self, b: &Self) {
        if let (Word(x), Word(a), Word(b)) = (&mut self.0, &a.0, &b.0)
            && let Some(sum) = a.checked_mul(*b).and_then(|product| x.checked_add(product))
        {
            *x = sum;
        } else {
            *self += a * b;
        }
    }

    /// `(a·b − c·d) / divisor`, the step of every fraction-free elimination.
    #[inline]
    pub(crate) fn cross_div(a: &Self, b: &Self, c: &Self, d: &Self, divisor: &Self) -> Self {
        if let (Word(a), Word(b), Word(c), Word(d), Word(e)) = (&a.0, &b.0, &c.0, &d.0, &divisor.0)
            && let Some(top) = (*a as i128 * *b as i128).checked_sub(*c as i128 * *d as i128)
        {
            return match i64::try_from(top) {
                Ok(top) if *e == 1 => Self(Word(top)),
                Ok(top) if top != i64::MIN => Self(Word(top / e)),
                _ => Self::from(top / *e as i128),
            };
        }
        (a * b - c * d) / divisor
    }
}

macro_rules! from_primitive {
    ($($t:ty)*) => {$(
        impl From<$t> for Integer {
            #[inline]
            fn from(x: $t) -> Self {
                match i64::try_from(x).ok() {
                    Some(word) => Self(Word(word)),
                    None => Self(Big(IBig::from(x))),
                }
            }
        }
    )*};
}
from_primitive!(i32 i64 i128 u8 u32 u64 u128 usize);

impl From<&Integer> for Integer {
    fn from(x: &Integer) -> Self {
        x.clone()
    }
}

impl Default for Integer {
    #[inline]
    fn default() -> Self {
        Self::ZERO
    }
}

impl Ord for Integer {
    #[inline]
    fn cmp(&self, other: &Self) -> Ordering {
        match (&self.0, &other.0) {
            (Word(a), Word(b)) => a.cmp(b),
            _ => self.big().cmp(&other.big()),
        }
    }
}

impl PartialOrd for Integer {
    #[inline]
    fn partial_cmp(&self, other: &Self) -> Option<Ordering> {
        Some(self.cmp(other))
    }
}

impl PartialEq<i64> for Integer {
    #[inline]
    fn eq(&self, other: &i64) -> bool {
        self.to_i64() == Some(*other)
    }
}

impl PartialOrd<i64> for Integer {
    #[inline]
    fn partial_cmp(&self, other: &i64) -> Option<Ordering> {
        Some(self.cmp(&Self(Word(*other))))
    }
}

impl fmt::Display for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match &self.0 {
            Word(x) => fmt::Display::fmt(x, f),
            Big(x) => fmt::Display::fmt(x, f),
        }
    }
}

impl fmt::Debug for Integer {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(self, f)
    }
}

impl FromStr for Integer {
    type Err = Error;

    /// Reads decimal digits with an optional sign.
    fn from_str(text: &str) -> Result<Self> {
        if let Ok(word) = text.parse() {
            return Ok(Self(Word(word)));
        }
        let digits = text.strip_prefix(['+', '-']).unwrap_or(text);
        let big = digits.bytes().all(|b| b.is_ascii_digit()).then(|| IBig::from_str(text).ok());
        big.flatten()
            .map(Self::from_big)
            .ok_or_else(|| Error::invalid(format!("'{}' is not an integer", excerpt(text))))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    fn edges() -> Vec<i128> {
        let top = i64::MAX as i128;
        [0, 1, 2, 7, 1 << 31, 1 << 62, top, top + 1, top + 2].into_iter().flat_map(|x| [x, -x]).collect()
    }

    #[test]
    fn agrees_with_wide_arithmetic_across_the_word_boundary() {
        for a in edges() {
            let x = Integer::from(a);
            assert_eq!((-&x, x.bits()), (Integer::from(-a), 128 - a.abs().leading_zeros() as usize));
            assert_eq!((x.low_word(), &x >> 3, &x << 3), (a as u64, Integer::from(a >> 3), Integer::from(a << 3)));
            assert_eq!(Integer::from_le_bytes(&x.to_le_bytes()), x);
            for b in edges() {
                let y = Integer::from(b);
                assert_eq!([&x + &y, &x - &y, &x * &y], [a + b, a - b, a * b].map(Integer::from));
                assert_eq!(x.cmp(&y), a.cmp(&b));
                let (g, u, v) = x.extended_gcd(&y);
                assert_eq!((&g, &g), (&x.gcd(&y), &(u * &x + v * &y)));
                if b != 0 {
                    assert_eq!([&x / &y, &x % &y, x.modulo(&y)], [a / b, a % b, a.rem_euclid(b)].map(Integer::from));
                    assert!(((&x - x.div_round(&y) * &y) * 2).abs() <= y.abs());
                    assert_eq!(Integer::cross_div(&x, &y, &y, &-&x, &y), &x * 2);
                }
            }
        }
    }

    #[test]
    fn splits_powers_and_reads_floats() {
        let x = Integer::from(3).pow(70) * -10;
        assert_eq!(x.split_power(&3.into()), (70, (-10).into()));
        assert_eq!(Integer::from_f64(-3.0 * 2f64.powi(80)), Integer::from(-3) << 80);
        assert!("1_0".parse::<Integer>().is_err() && "".parse::<Integer>().is_err());
    }
}
