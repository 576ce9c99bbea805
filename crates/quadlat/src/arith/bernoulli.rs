//! Bernoulli numbers, plain and twisted by a quadratic character: the exact values of ζ and L.

use std::ops::AddAssign;

use super::{Context, Integer, Rational};
use crate::error::{Error, Result, excerpt};

/// Bounds the index times the conductor, which is twice the number of additions.
const MAX_EFFORT: u64 = 100_000_000;

/// B₀, …, Bₙ with B₁ = −1/2, from the tangent numbers. Takes O(n²) operations.
pub(crate) fn bernoulli_numbers(n: usize) -> Vec<Rational> {
    let half = n / 2;
    let mut tangent = vec![Integer::ONE; half + 1];
    (2..=half).for_each(|k| tangent[k] = &tangent[k - 1] * (k as i64 - 1));
    for k in 2..=half {
        (k..=half).for_each(|j| tangent[j] = &tangent[j - 1] * (j - k) as i64 + &tangent[j] * (j - k + 2) as i64);
    }
    let number = |k: usize| match k {
        0 => Rational::ONE,
        1 => Rational::ratio(-1, 2),
        _ if k % 2 == 1 => Rational::ZERO,
        _ => Rational::ratio(&tangent[k / 2] * k as i64 * (k as i64 % 4 - 1), ((Integer::ONE << k) - 1) << k),
    };
    (0..=n).map(number).collect()
}

/// The discriminant of Q(√d), given every prime that divides `d ≠ 0`; 1 for a square.
pub(crate) fn fundamental_discriminant<'a>(d: &Integer, primes: impl IntoIterator<Item = &'a Integer>) -> Integer {
    let core = primes.into_iter().filter(|p| d.valuation(p) % 2 == 1).product::<Integer>() * d.signum();
    if core.low_word() % 4 == 1 { core } else { core * 4 }
}

/// B_{s,χ} = −s·L(1 − s, χ) for the character χ of a fundamental discriminant of sign (−1)^s, `s ≥ 1`.
///
/// Takes s·|discriminant|/2 additions, and refuses a conductor that makes this too many.
pub(crate) fn twisted_bernoulli(s: usize, discriminant: &Integer, context: &Context) -> Result<Rational> {
    let most = MAX_EFFORT / s as u64;
    let Some(conductor) = discriminant.abs().to_u64().filter(|&f| f <= most) else {
        return Err(Error::limit(format!(
            "the conductor {} of the L-function is past the limit of {most} for this rank",
            excerpt(discriminant.abs())
        )));
    };
    let numbers = bernoulli_numbers(s);
    if conductor == 1 {
        return Ok(numbers[s].clone());
    }
    let character = Character::new(conductor, discriminant.is_negative());
    let sums = if (s + 1) * (conductor.ilog2() as usize + 1) < 127 {
        character.binomial_sums::<i128>(s, context)?.into_iter().map(Integer::from).collect()
    } else {
        character.binomial_sums::<Integer>(s, context)?
    };

    // The polynomial f^s·B_s(a/f), with its denominators cleared, is summed through its differences at 0.
    let denominator = numbers.iter().fold(Integer::ONE, |lcm, b| lcm.lcm(b.denominator()));
    let (mut coefficients, mut factor) = (Vec::new(), Integer::ONE);
    for (k, b) in numbers.iter().enumerate() {
        coefficients.push(&denominator / b.denominator() * b.numerator() * &factor);
        factor = factor * (conductor * (s - k) as u64) as i64 / (k as i64 + 1);
    }
    let value = |a: usize| coefficients.iter().fold(Integer::ZERO, |sum, c| sum * a as i64 + c);
    let (mut differences, mut total): (Vec<Integer>, _) = ((0..=s).map(value).collect(), Integer::ZERO);
    for sum in &sums {
        total.add_mul(sum, &differences[0]);
        differences = differences.windows(2).map(|pair| &pair[1] - &pair[0]).collect();
    }
    Ok(Rational::ratio(total * 2, denominator * conductor as i64))
}

/// A primitive quadratic character, as its factors at the primes of the conductor.
struct Character {
    conductor: u64,
    /// For each factor, its prime and one bit for each residue where it is 1; at 2, modulo 8.
    factors: Vec<(u64, Vec<u64>)>,
}

impl Character {
    fn new(conductor: u64, negative: bool) -> Self {
        let odd = conductor >> conductor.trailing_zeros();
        let mut factors = Vec::new();
        for p in num_prime::nt_funcs::factorize64(odd).into_keys() {
            let (mut squares, mut square) = (vec![0u64; p as usize / 64 + 1], 0);
            for step in (1..p).step_by(2) {
                square = if square + step >= p { square + step - p } else { square + step };
                squares[square as usize / 64] |= 1 << (square % 64);
            }
            factors.push((p, squares));
        }
        match (conductor / odd, negative != (odd % 4 == 3)) {
            (4, _) => factors.push((2, vec![0b0010_0010])),
            (8, true) => factors.push((2, vec![0b0000_1010])),
            (8, false) => factors.push((2, vec![0b1000_0010])),
            _ => {}
        }
        Self { conductor, factors }
    }

    fn value(&self, a: u64) -> i64 {
        let factor = |(p, ones): &(u64, Vec<u64>)| {
            let residue = a as u32 % if *p == 2 { 8 } else { *p as u32 };
            let word = ones[residue as usize / 64];
            let coprime = if *p == 2 { residue % 2 == 1 } else { residue != 0 };
            coprime as i64 * (2 * (word >> (residue % 64) & 1) as i64 - 1)
        };
        self.factors.iter().map(factor).product()
    }

    /// Σ χ(a)·C(a, j) over `a` below half the conductor, for `j` from 0 to `s`.
    fn binomial_sums<T>(&self, s: usize, context: &Context) -> Result<Vec<T>>
    where
        T: Clone + From<i64> + for<'a> AddAssign<&'a T>,
    {
        let mut sums = vec![T::from(0); s + 1];
        for a in (0..=self.conductor / 2).rev() {
            context.check()?;
            for j in (1..=s).rev() {
                let (lower, upper) = sums.split_at_mut(j);
                upper[0] += &lower[j - 1];
            }
            sums[0] += &T::from(self.value(a));
        }
        Ok(sums)
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn published_values() {
        assert_eq!(bernoulli_numbers(12)[12], Rational::ratio(-691, 2730));
        let twisted = |s, d: i64| twisted_bernoulli(s, &d.into(), &Context::new()).unwrap().to_string();
        // B_{1,χ} is minus the class number; B_{2,χ} is 24·ζ_K(−1); B_{s,χ} at −4 is −s·E_{s−1}/2.
        assert_eq!(
            [-3, -4, -8, -23, -24, -40, -163, -5460].map(|d| twisted(1, d)),
            ["-1/3", "-1/2", "-1", "-3", "-2", "-2", "-1", "-16"]
        );
        assert_eq!([5, 8, 12, 13, 24].map(|d| twisted(2, d)), ["4/5", "2", "4", "4", "12"]);
        assert_eq!(twisted(11, -4), "555731/2");
        assert!(twisted_bernoulli(2, &1_000_000_009.into(), &Context::new()).is_err());
    }
}
