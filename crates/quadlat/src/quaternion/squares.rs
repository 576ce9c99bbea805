//! The arguments at which a quadratic polynomial is a square, by a sieve that takes 64 at a time.

use crate::arith::{Context, Integer};
use crate::error::Result;

/// Pairwise coprime, and at most 64. Each rules out about half of all arguments, or more.
const MODULI: [u64; 16] = [64, 63, 55, 13, 17, 19, 23, 29, 31, 37, 41, 43, 47, 53, 59, 61];

/// For each modulus, its squares as a set of bits.
const SQUARES: [u64; 16] = {
    let (mut sets, mut step) = ([0; 16], 0);
    while step < 16 * 64 {
        let (k, x) = (step / 64, step as u64 % 64);
        sets[k] |= 1 << (x * x % MODULI[k]);
        step += 1;
    }
    sets
};

/// Each t in `0..count` at which c₀ + c₁t + c₂t² is a square, with the root.
pub(super) fn square_values(c: &[Integer; 3], count: u64, context: &Context) -> Result<Vec<(u64, Integer)>> {
    let patterns: [u128; 16] = std::array::from_fn(|k| pattern(c, k, count));
    let (mut phases, mut found) = ([0; 16], Vec::new());
    for start in (0..count).step_by(64) {
        context.check()?;
        let mut candidates = u64::MAX >> (start + 64).saturating_sub(count);
        for (k, phase) in phases.iter_mut().enumerate() {
            candidates &= (patterns[k] >> *phase) as u64;
            *phase += 64 % MODULI[k];
            *phase -= if *phase >= MODULI[k] { MODULI[k] } else { 0 };
        }
        while candidates != 0 {
            let t = start + u64::from(candidates.trailing_zeros());
            let value = (&c[2] * Integer::from(t) + &c[1]) * Integer::from(t) + &c[0];
            found.extend(value.exact_sqrt().map(|root| (t, root)));
            candidates &= candidates - 1;
        }
    }
    Ok(found)
}

/// Bit t says whether the value at t is a square modulo modulus `k`, for t below `count` and 128.
fn pattern(c: &[Integer; 3], k: usize, count: u64) -> u128 {
    let m = MODULI[k];
    let add = |x: u64, y: u64| if x + y >= m { x + y - m } else { x + y };
    let [mut value, linear, leading] = c.each_ref().map(|x| x.modulo_word(m));
    let (mut difference, mut period) = (add(linear, leading), 0);
    for t in 0..m.min(count) {
        period |= (SQUARES[k] >> value & 1) << t;
        (value, difference) = (add(value, difference), add(difference, add(leading, leading)));
    }
    (0..128).step_by(m as usize).fold(0, |pattern, shift| pattern | u128::from(period) << shift)
}

#[cfg(test)]
mod tests {
    use rand::RngExt;

    use super::*;
    use crate::testing::rng;

    #[test]
    fn the_sieve_loses_no_square() {
        let mut rng = rng(7);
        for count in (0..300).chain([5000]) {
            let c = [100, 30, 3].map(|size| Integer::from(rng.random_range(-size / 3..=size)));
            let root = |t: u64| Some((t, (&c[0] + &c[1] * t as i64 + &c[2] * (t * t) as i64).exact_sqrt()?));
            assert_eq!(
                square_values(&c, count, &Context::new()).unwrap(),
                (0..count).filter_map(root).collect::<Vec<_>>()
            );
        }
    }
}
