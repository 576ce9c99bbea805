//! Trial division in bulk, for searches that can afford to pass over a number.

use std::sync::LazyLock;

use crate::arith::{Context, Factors, Integer, MAX_PRIME_BITS, factor, small_primes};
use crate::error::Result;

/// The odd primes below a bound, in groups whose product is a word: one long division serves a group.
pub(super) struct Sieve(Vec<(u64, Vec<u64>)>);

impl Sieve {
    pub(super) fn new(bound: u64) -> Self {
        let mut groups: Vec<(u64, Vec<u64>)> = Vec::new();
        for p in small_primes().skip(1).take_while(|&p| p < bound) {
            match groups.last_mut() {
                Some((product, primes)) if *product <= u64::MAX / p => {
                    *product *= p;
                    primes.push(p);
                }
                _ => groups.push((p, vec![p])),
            }
        }
        Self(groups)
    }

    /// Those of the primes that divide n, lazily and in rising order.
    pub(super) fn divisors(&self, n: &Integer) -> impl Iterator<Item = u64> {
        self.0.iter().flat_map(|(product, primes)| {
            let residue = n.modulo_word(*product);
            primes.iter().copied().filter(move |&p| residue.is_multiple_of(p))
        })
    }
}

/// The factors of a positive number that cost little, in no order, and the composite cofactor or 1.
///
/// They are the context's primes, the small ones, and a rest that is a word or a prime.
pub(crate) fn partial_factors(n: &Integer, context: &Context) -> Result<(Factors, Integer)> {
    static SIEVE: LazyLock<Sieve> = LazyLock::new(|| Sieve::new(1 << 12));
    let (mut factors, mut rest) = (Factors::new(), n.clone());
    if n.to_u64().is_none() {
        let small = std::iter::once(2).chain(SIEVE.divisors(n)).map(Integer::from);
        for p in context.known_primes().iter().cloned().chain(small) {
            if let (exponent @ 1.., cofactor) = rest.split_power(&p) {
                factors.push((p, exponent));
                rest = cofactor;
            }
        }
    }
    if rest.to_u64().is_some() {
        factors.extend(factor(&std::mem::replace(&mut rest, Integer::ONE), context)?);
    } else if rest.bits() <= MAX_PRIME_BITS && rest.is_prime() {
        factors.push((std::mem::replace(&mut rest, Integer::ONE), 1));
    }
    Ok((factors, rest))
}
