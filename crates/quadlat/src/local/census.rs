//! How many symbols there are at one prime, by determinant and excess, without listing them.
//!
//! The scales are visited from the top down. Each train has one free sign, and each compartment one
//! free octane, so a partial symbol is summed up by its last constituent, its sign and its excess.

use std::collections::BTreeMap;

use super::Constituent;
use super::trains::octanes;
use crate::arith::{Context, Integer};
use crate::error::{Error, Result};

const MAX_VALUATION: u32 = 256;

/// Numbers of symbols, indexed by whether the product of the signs is −1, and by the excess.
pub(crate) type Tally = [[Integer; 8]; 2];

/// What stands at the scale just above.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
enum Above {
    Nothing,
    TypeII,
    /// An empty scale below a Type I constituent.
    Gap,
    /// A compartment whose octane is still to be chosen, among the `octanes` of this rank.
    Compartment(u32),
}

/// The tallies of the even and of the odd symbols; at an odd prime, all count as even.
///
/// The prime matters modulo 8 only. Takes O(valuation³) additions.
pub(crate) fn census(p: u64, rank: u32, valuation: u32, context: &Context) -> Result<[Tally; 2]> {
    if valuation > MAX_VALUATION {
        return Err(Error::limit(format!(
            "a prime divides the determinant {valuation} times, past the limit of {MAX_VALUATION} for counting genera"
        )));
    }
    // Keyed by the rank and the valuation that are left.
    let mut states = BTreeMap::from([((rank, valuation, Above::Nothing), Tally::default())]);
    states.values_mut().for_each(|tally| tally[0][0] = Integer::ONE);
    for exponent in (0..=valuation).rev() {
        let mut next = BTreeMap::new();
        for (&(rank, valuation, above), tally) in &states {
            context.check()?;
            // What is left afterwards has to fit on the lower scales.
            let least = if exponent == 0 { rank } else { valuation.saturating_sub(rank * (exponent - 1)) };
            for taken in least..=valuation.checked_div(exponent).map_or(rank, |most| most.min(rank)) {
                for odd in [false, true] {
                    if if odd { p == 2 && taken > 0 } else { p != 2 || taken % 2 == 0 } {
                        let c = Constituent { exponent, rank: taken, sign: 1, odd, oddity: 0 };
                        let key = (rank - taken, valuation - taken * exponent, below(above, &c));
                        extend(next.entry(key).or_default(), tally, above, c, p);
                    }
                }
            }
        }
        states = next;
    }
    let mut by_parity = <[Tally; 2]>::default();
    for (&(_, _, above), tally) in &states {
        let odd = matches!(above, Above::Compartment(_));
        extend(&mut by_parity[odd as usize], tally, above, Constituent::new(0, 0, 1, None), p);
    }
    Ok(by_parity)
}

fn below(above: Above, c: &Constituent) -> Above {
    match (above, c.odd) {
        (Above::Compartment(rank), true) => Above::Compartment(4 - (rank + c.rank) % 2),
        (_, true) => Above::Compartment(c.rank.min(4 - c.rank % 2)),
        _ if c.rank > 0 => Above::TypeII,
        (Above::Compartment(_), _) => Above::Gap,
        _ => Above::Nothing,
    }
}

/// Adds to `sum` every way to put `c` below the symbols of `tally`.
fn extend(sum: &mut Tally, tally: &Tally, above: Above, mut c: Constituent, p: u64) {
    let (in_train, closed) = match above {
        Above::Compartment(rank) => (true, octanes(if c.odd { 0 } else { rank })),
        other => (c.odd && other != Above::Nothing, octanes(0)),
    };
    for minus in 0..=(c.rank > 0 && !in_train) as usize {
        c.sign = 1 - 2 * minus as i8;
        if c.odd {
            c.set_octane(0);
        }
        for octane in closed {
            let shift = (8 + c.excess(p) - octane) as usize;
            for (sign, row) in tally.iter().enumerate() {
                for (excess, count) in row.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
                    sum[sign ^ minus][(excess + shift) % 8] += count;
                }
            }
        }
    }
}
