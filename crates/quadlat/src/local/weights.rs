//! Exact weights `m·p^e`: their sums, and a choice in proportion to them.

use crate::arith::{Integer, Rational, Rng};

/// `mantissa·p^exponent`, for a prime that the caller knows. The power is kept apart because it is long.
#[derive(Clone, Debug, Default)]
pub(super) struct Weight {
    pub(super) mantissa: Integer,
    pub(super) exponent: i64,
}

impl Weight {
    pub(super) fn is_zero(&self) -> bool {
        self.mantissa.is_zero()
    }

    /// The weight in units of `p^exponent`, which must give an integer.
    pub(super) fn in_units(&self, p: &Integer, exponent: i64) -> Integer {
        let gap = self.exponent.abs_diff(exponent) as u32;
        match (self.exponent >= exponent, *p == 2) {
            _ if self.is_zero() => Integer::ZERO,
            (true, true) => &self.mantissa << gap as usize,
            (true, false) => p.pow(gap) * &self.mantissa,
            (false, _) => &self.mantissa / p.pow(gap),
        }
    }

    pub(super) fn plus(&self, other: &Self, p: &Integer) -> Self {
        if self.is_zero() || other.is_zero() {
            return if self.is_zero() { other.clone() } else { self.clone() };
        }
        let exponent = self.exponent.min(other.exponent);
        Self { mantissa: self.in_units(p, exponent) + other.in_units(p, exponent), exponent }
    }

    pub(super) fn minus(&self, other: &Self, p: &Integer) -> Self {
        self.plus(&Self { mantissa: -&other.mantissa, exponent: other.exponent }, p)
    }

    /// By halves, so that few of the partial sums are long.
    pub(super) fn sum(terms: &[Self], p: &Integer) -> Self {
        if terms.len() <= 1 {
            return terms.first().cloned().unwrap_or_default();
        }
        let (left, right) = terms.split_at(terms.len() / 2);
        Self::sum(left, p).plus(&Self::sum(right, p), p)
    }

    pub(super) fn to_rational(&self, p: &Integer) -> Rational {
        let exponent = self.exponent.min(0);
        Rational::ratio(self.in_units(p, exponent), p.pow(exponent.unsigned_abs() as u32))
    }
}

/// Draws an index with a chance that is exactly proportional to its weight.
#[derive(Clone, Debug)]
pub(super) enum Lottery {
    Index(usize),
    /// The first half wins on `first` of `total` tickets.
    Halves {
        first: Integer,
        total: Integer,
        halves: Box<[Lottery; 2]>,
    },
}

impl Lottery {
    /// The lottery among the indices from `start` on, and the sum of their weights; `None` if that is 0.
    pub(super) fn new(weights: &[Weight], start: usize, p: &Integer) -> Option<(Self, Weight)> {
        if weights.len() <= 1 {
            return weights
                .first()
                .filter(|weight| !weight.is_zero())
                .map(|weight| (Self::Index(start), weight.clone()));
        }
        let (left, right) = weights.split_at(weights.len() / 2);
        match (Self::new(left, start, p), Self::new(right, start + left.len(), p)) {
            (Some((left, a)), Some((right, b))) => {
                let sum = a.plus(&b, p);
                let (first, total) = (a.in_units(p, sum.exponent), sum.mantissa.clone());
                Some((Self::Halves { first, total, halves: Box::new([left, right]) }, sum))
            }
            (left, right) => left.or(right),
        }
    }

    pub(super) fn draw(&self, rng: &mut Rng) -> usize {
        match self {
            Self::Index(index) => *index,
            Self::Halves { first, total, halves } => {
                halves[(Integer::random_below(total, rng) >= *first) as usize].draw(rng)
            }
        }
    }
}
