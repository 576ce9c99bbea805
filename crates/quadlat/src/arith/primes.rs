//! Primality, and the small primes in order.

use dashu_int::monty::MontgomeryRepr;
use num_prime::nt_funcs::is_prime64;

use super::Integer;
use crate::error::{Error, Result, excerpt};

/// The largest prime that is accepted as input, in bits: testing it takes a fraction of a second.
pub(crate) const MAX_PRIME_BITS: usize = 8192;

/// 2, 3, 5, 7, …
pub(crate) fn small_primes() -> impl Iterator<Item = u64> + Clone {
    std::iter::once(2).chain((3..u64::MAX).step_by(2).filter(|&n| is_prime64(n)))
}

/// Refuses anything but a prime within the limit of size.
pub(crate) fn require_prime(p: &Integer) -> Result<()> {
    if p.bits() > MAX_PRIME_BITS {
        return Err(Error::limit(format!("a prime of {} bits is past the limit of {MAX_PRIME_BITS} bits", p.bits())));
    }
    if p.is_prime() { Ok(()) } else { Err(Error::invalid(format!("{} is not a prime", excerpt(p)))) }
}

impl Integer {
    /// Proved below 2^64; above, the Baillie–PSW test, which no known composite passes.
    pub(crate) fn is_prime(&self) -> bool {
        if let Some(n) = self.to_u64() {
            return is_prime64(n);
        }
        const ODD_PRIMORIAL_53: u64 = 16_294_579_238_595_022_365;
        !self.is_negative()
            && !self.is_even()
            && Self::from(self.modulo_word(ODD_PRIMORIAL_53)).gcd(&ODD_PRIMORIAL_53.into()) == 1
            && self.is_strong_probable_prime()
            && self.is_lucas_probable_prime()
    }

    fn is_strong_probable_prime(&self) -> bool {
        let minus_one = self - 1;
        let (twos, odd) = minus_one.split_power(&2.into());
        let first = Self::from(2).pow_mod(&odd, self);
        first == 1
            || std::iter::successors(Some(first), |x| Some(x.mul_mod(x, self)))
                .take(twos as usize)
                .any(|x| x == minus_one)
    }

    /// The strong test with Selfridge's parameters.
    fn is_lucas_probable_prime(&self) -> bool {
        if self.exact_sqrt().is_some() {
            return false;
        }
        let mut discriminants = (5..i32::MAX).step_by(2).map(|d| if d % 4 == 1 { d } else { -d });
        let Some(d) = discriminants.find(|&d| Self::from(d).kronecker(self) == -1) else { return false };
        let (twos, odd) = (self + 1).split_power(&2.into());
        let ring = MontgomeryRepr::new(self.magnitude());
        let (u, mut v, mut q) = ring.lucas_uv(1, (1 - d) / 4, &odd.magnitude());
        for _ in 0..twos {
            if u.is_zero() || v.is_zero() {
                return true;
            }
            (v, q) = (v.sqr() - q.clone().dbl(), q.sqr());
        }
        false
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn finds_exactly_the_mersenne_primes() {
        // Every composite 2^p − 1 passes the test to base 2, so this exercises the Lucas half.
        let exponents: Vec<u64> =
            small_primes().take(112).filter(|&p| ((Integer::ONE << p as usize) - 1).is_prime()).collect();
        assert_eq!(exponents, [2, 3, 5, 7, 13, 17, 19, 31, 61, 89, 107, 127, 521, 607]);
        let after_2_64: Vec<i64> = (0..100).filter(|&k| ((Integer::ONE << 64) + k).is_prime()).collect();
        assert_eq!(after_2_64, [13, 37, 51, 81, 93]);
        assert!(require_prime(&(-7).into()).is_err() && require_prime(&1.into()).is_err());
    }
}
