//! What each piece of torsion costs for one p, to choose the degrees of isogenies by.
//!
//! The unit is one product in F_p². The figures only guide: any choice gives the right answer.

use super::torsion::place;
use super::{MAX_STEP, Torsion};
use crate::arith::{Integer, small_primes};
use crate::error::{Error, Result};

/// One more factor ℓ in the degree of an isogeny.
#[derive(Clone, Copy)]
struct Offer {
    prime: u64,
    /// The degree and twist of the field of the power of ℓ that this reaches.
    place: (usize, bool),
    /// Without the cost of the field.
    cost: f64,
}

/// The torsion that is within reach and prime to a given number.
pub(crate) struct Prices {
    p: Integer,
    /// For each prime, its first, second, … factor.
    ladders: Vec<Vec<Offer>>,
}

/// One product in an extension.
fn product(degree: usize) -> f64 {
    (degree * degree + 9 * degree) as f64
}

impl Prices {
    pub(crate) fn new(p: &Integer, avoid: &Integer) -> Self {
        let bits = p.bits();
        let usable = |&prime: &u64| avoid.modulo_word(prime) != 0 && *p != prime as i64;
        let primes = small_primes().take_while(|&prime| prime <= MAX_STEP.min(1024 + (bits * bits) as u64));
        // The points that are carried along: their number and their fields grow with p.
        let carried = 2 + bits / 8;
        let ladder = |prime: u64| {
            let powers = (1..).map(|exponent| Integer::from(prime).pow(exponent));
            let offer = |place: (usize, bool)| {
                let (k, d) = (place.0, (prime / 2) as f64);
                let kernel = (d / k as f64).max(1.0) * (2 * k + 60) as f64 * product(k) + 1.5 * d * d;
                let carrying = 4.0 * d * carried as f64 + (4.0 * d.sqrt() + 35.0) * product(carried);
                Offer { prime, place, cost: kernel + carried as f64 * carrying / 2.0 }
            };
            powers.map_while(|power| place(p, &power)).map(offer).collect::<Vec<_>>()
        };
        Self { p: p.clone(), ladders: primes.filter(usable).map(ladder).filter(|ladder| !ladder.is_empty()).collect() }
    }

    /// Building the field, finding a point over it, and carrying that along.
    fn field_cost(&self, (degree, _): (usize, bool)) -> f64 {
        (self.p.bits() * (3 * degree + 25)) as f64 * product(degree)
    }

    /// Each prime's torsion, from the cheapest up.
    pub(crate) fn primes(&self) -> Vec<Torsion> {
        let mut firsts: Vec<Offer> = self.ladders.iter().map(|ladder| ladder[0]).collect();
        let price =
            |offer: &Offer| (offer.prime as f64 + 60.0) * product(offer.place.0) + (offer.prime.pow(2) / 8) as f64;
        firsts.sort_by(|x, y| price(x).total_cmp(&price(y)));
        firsts.iter().filter_map(|offer| Torsion::new(&self.p, vec![(offer.prime, 1)]).ok()).collect()
    }

    /// The cheapest prime's torsion. Refuses if every prime within reach is to be avoided.
    pub(crate) fn cheapest(&self) -> Result<Torsion> {
        self.primes()
            .into_iter()
            .next()
            .ok_or_else(|| Error::limit("the denominators leave no torsion within the limits"))
    }

    /// Primes with repetition, each with the cost so far, so that every beginning is cheap for its size.
    pub(crate) fn schedule(&self) -> Vec<(u64, f64)> {
        let per_bit = |offer: &Offer| offer.cost / (offer.prime as f64).log2();
        let mut offers = self.ladders.concat();
        offers.sort_by(|x, y| x.place.cmp(&y.place).then(per_bit(x).total_cmp(&per_bit(y))));
        let mut rated = Vec::new();
        for field in offers.chunk_by(|x, y| x.place == y.place) {
            // A field is opened at the best rate that its first offers reach together.
            let (mut cost, mut bits, mut opening) = (self.field_cost(field[0].place), 0.0, f64::INFINITY);
            for offer in field {
                (cost, bits) = (cost + offer.cost, bits + (offer.prime as f64).log2());
                opening = opening.min(cost / bits);
            }
            rated.extend(field.iter().map(|offer| (per_bit(offer).max(opening), offer.prime)));
        }
        rated.sort_by(|x, y| x.0.total_cmp(&y.0));
        let mut total = 0.0;
        let accumulate = |(rate, prime): (f64, u64)| {
            total += rate * (prime as f64).log2();
            (prime, total)
        };
        rated.into_iter().map(accumulate).collect()
    }
}

/// A quick test of whether a word is a degree that costs less than a budget.
pub(crate) struct Smoothness<'a> {
    prices: &'a Prices,
    /// For each prime still affordable: its inverse modulo 2^64, the largest cofactor in a word, its ladder.
    divisors: Vec<(u64, u64, &'a [Offer])>,
    budget: f64,
}

impl<'a> Smoothness<'a> {
    pub(crate) fn new(prices: &'a Prices, budget: f64) -> Self {
        let divisor = |ladder: &'a Vec<Offer>| {
            let prime = ladder[0].prime;
            let inverse = Integer::from(prime).inverse_mod(&(Integer::ONE << 64));
            // Multiplying by 2^63 leaves 0 exactly for an even word.
            inverse.map_or((1 << 63, 0, &ladder[..]), |inverse| (inverse.low_word(), u64::MAX / prime, &ladder[..]))
        };
        let mut smoothness = Self { prices, divisors: prices.ladders.iter().map(divisor).collect(), budget };
        smoothness.lower(budget);
        smoothness
    }

    /// Whether a search has cost more than it could save, after this many tests.
    pub(crate) fn is_spent(&self, tests: u64) -> bool {
        tests as f64 * (20.0 + self.divisors.len() as f64 / 4.0) * 4.0 > self.budget
    }

    fn lower(&mut self, budget: f64) {
        self.divisors.retain(|(_, _, ladder)| ladder[0].cost + self.prices.field_cost(ladder[0].place) < budget);
        self.budget = budget;
    }

    /// The factors of a positive n if it is cheaper than the budget, which then falls to its cost.
    pub(crate) fn improve(&mut self, mut n: u64) -> Option<Vec<(u64, u32)>> {
        let mut used: smallvec::SmallVec<[&[Offer]; 16]> = smallvec::SmallVec::new();
        for &(inverse, limit, ladder) in &self.divisors {
            let mut exponent = 0;
            while n.wrapping_mul(inverse) <= limit {
                (n, exponent) = (n / ladder[0].prime, exponent + 1);
            }
            if exponent > 0 {
                used.push(ladder.get(..exponent)?);
            }
        }
        if n != 1 {
            return None;
        }
        let tops = || used.iter().map(|offers| (offers[offers.len() - 1], offers.len() as u32));
        let places: std::collections::BTreeSet<_> = tops().map(|(top, _)| top.place).collect();
        let cost = tops().map(|(top, exponent)| top.cost * exponent as f64).sum::<f64>()
            + places.into_iter().map(|place| self.prices.field_cost(place)).sum::<f64>();
        (cost < self.budget).then(|| {
            self.lower(cost);
            tops().map(|(top, exponent)| (top.prime, exponent)).collect()
        })
    }
}
