//! Arithmetic modulo an integer: products, inverses, powers, quadratic residues, Chinese remainders.

use dashu_int::fast_div::ConstDivisor;
use dashu_int::monty::MontgomeryRepr;
use num_modular::ModularSymbols;

use super::Integer;

/// The Jacobi symbol (a/n) for odd `n`.
fn jacobi_word(a: u64, n: u64) -> i8 {
    let (mut a, mut n, mut flips) = (a % n, n, 0);
    while a != 0 {
        let twos = a.trailing_zeros();
        a >>= twos;
        flips ^= (twos as u64 & (n >> 1 ^ n >> 2)) ^ (a & n) >> 1;
        (a, n) = (n % a, a);
    }
    if n == 1 { 1 - 2 * (flips & 1) as i8 } else { 0 }
}

/// The residue modulo `m·n` that is `a` modulo `m` and `b` modulo `n`; `None` unless they are coprime.
pub(crate) fn crt(a: &Integer, m: &Integer, b: &Integer, n: &Integer) -> Option<Integer> {
    let a = a.modulo(m);
    Some((b - &a).mul_mod(&m.inverse_mod(n)?, n) * m + a)
}

/// Each method takes a positive modulus and returns a residue in `0..modulus`.
impl Integer {
    #[inline]
    pub(crate) fn mul_mod(&self, other: &Self, modulus: &Self) -> Self {
        match (self.to_i64(), other.to_i64(), modulus.to_i64()) {
            (Some(a), Some(b), Some(m)) => match a.checked_mul(b) {
                Some(product) => Self::from(product.rem_euclid(m)),
                None => Self::from((a as i128 * b as i128).rem_euclid(m as i128)),
            },
            _ => (self * other).modulo(modulus),
        }
    }

    /// The residue of least absolute value, in `-modulus/2 < r <= modulus/2`.
    pub(crate) fn centred_mod(&self, modulus: &Self) -> Self {
        let residue = self.modulo(modulus);
        if &residue + &residue > *modulus { residue - modulus } else { residue }
    }

    pub(crate) fn inverse_mod(&self, modulus: &Self) -> Option<Self> {
        if let Some(m) = modulus.to_i64() {
            let (mut a, mut b, mut x, mut y) = (self.modulo_word(m as u64) as i64, m, 1i64, 0i64);
            while a > 1 {
                let quotient = b / a;
                (a, b, x, y) = (b - quotient * a, a, y - quotient * x, x);
            }
            return (a == 1 || m == 1).then(|| Self::from(x.rem_euclid(m)));
        }
        let (gcd, x, _) = self.modulo(modulus).extended_gcd(modulus);
        (gcd == 1).then(|| x.modulo(modulus))
    }

    /// The power with the exponent `|exponent|`.
    pub(crate) fn pow_mod(&self, exponent: &Self, modulus: &Self) -> Self {
        if *modulus == 1 {
            return Self::ZERO;
        }
        let (base, exponent) = (self.modulo(modulus).magnitude(), exponent.magnitude());
        Self::from_big(if modulus.is_even() {
            ConstDivisor::new(modulus.magnitude()).reduce(base).pow(&exponent).residue()
        } else {
            MontgomeryRepr::new(modulus.magnitude()).reduce(base).pow(&exponent).residue()
        })
    }

    /// The Kronecker symbol (self/n) for `n > 0`: Legendre's for an odd prime, and ±1 by the
    /// residue modulo 8 at 2.
    pub(crate) fn kronecker(&self, n: &Self) -> i8 {
        if n.is_even() {
            let (twos, odd) = n.split_power(&Self::from(2));
            let at_two: i8 = [0, 1, 0, -1, 0, -1, 0, 1][self.low_word() as usize % 8];
            return if n.is_zero() { 0 } else { at_two.pow(2 - twos % 2) * self.kronecker(&odd) };
        }
        match n.to_u64() {
            Some(n) => jacobi_word(self.modulo_word(n), n),
            None => self.modulo(n).magnitude().checked_jacobi(&n.magnitude()).unwrap_or(0),
        }
    }

    /// The least positive non-residue modulo this odd prime.
    pub(crate) fn least_non_residue(&self) -> Self {
        (2..i64::MAX).map(Self::from).find(|a| a.kronecker(self) != 1).unwrap_or_default()
    }

    /// The smaller square root modulo a prime, if there is one.
    pub(crate) fn sqrt_mod(&self, p: &Self) -> Option<Self> {
        let a = self.modulo(p);
        if a <= 1 {
            return Some(a);
        }
        if let Some(p) = p.to_u64().filter(|&p| p < 64) {
            // Below this size the set-up of a ring costs more than the search.
            return (2..=p / 2).find(|x| x * x % p == a.low_word()).map(Self::from);
        }
        let ring = MontgomeryRepr::new(p.magnitude());
        ring.reduce(a.magnitude()).sqrt().map(|root| Self::from_big(root.residue()))
    }

    /// A square root of a unit modulo `p^k`, by Newton's iteration; `None` for a non-square or a non-unit.
    pub(crate) fn unit_sqrt_mod(&self, p: &Self, k: u32) -> Option<Self> {
        let modulus = p.pow(k);
        let a = self.modulo(&modulus);
        let (mut root, mut known, lost) = match *p == 2 {
            true => ((a.low_word() % 8 == 1).then_some(Self::ONE)?, 3, 2),
            false => (a.sqrt_mod(p).filter(|root| !root.is_zero())?, 1, 0),
        };
        while known < k {
            known = (2 * known - lost).min(k);
            let modulus = p.pow(known);
            let error = &root * &root - &a;
            let half = if error.is_even() { error >> 1 } else { (error + &modulus) >> 1 };
            root = (&root - half.mul_mod(&root.inverse_mod(&modulus)?, &modulus)).modulo(&modulus);
        }
        Some(root)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn residues_agree_with_brute_force() {
        for (p, k) in [(2, 1), (2, 2), (2, 3), (2, 9), (3, 5), (17, 2), (73, 1), (97, 2)] {
            let m = i64::pow(p, k);
            let (prime, modulus) = (Integer::from(p), Integer::from(m));
            let squares: std::collections::HashSet<i64> = (0..m).map(|x| x * x % m).collect();
            for a in (1..m).filter(|a| a % p != 0) {
                let x = Integer::from(a - 3 * m);
                let root = x.unit_sqrt_mod(&prime, k);
                assert_eq!(root.map(|r| r.mul_mod(&r, &modulus)), squares.contains(&a).then(|| a.into()));
                assert_eq!(x.inverse_mod(&modulus).unwrap().mul_mod(&x, &modulus), 1);
                assert!(p == 2 || (x.kronecker(&prime) == 1) == squares.contains(&a));
            }
            assert_eq!(prime.inverse_mod(&modulus), None);
        }
    }

    #[test]
    fn big_symbols_follow_eulers_criterion() {
        let p = (Integer::ONE << 255) - 19;
        for a in (-20..20).map(Integer::from) {
            assert_eq!(a.pow_mod(&(&p >> 1), &p).centred_mod(&p), a.kronecker(&p) as i64);
        }
        assert_eq!(crt(&2.into(), &3.into(), &(-1).into(), &7.into()), Some(20.into()));
    }
}
