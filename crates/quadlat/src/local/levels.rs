//! The solutions of Q(x) ≡ t modulo p^k, sorted by level.
//!
//! The level of a vector in a block of scale `p^e` is `e + 2·ord(x)`, and that of a whole vector is the least
//! over the blocks, but at most `k`. At level `j`, write each part as `p^shift·y` and divide the congruence
//! by `p^j`. Some block then has scale 1 and a primitive `y`, so by Hensel's lemma the values are spread
//! evenly within their class modulo `p`, or 8 at 2, and only that small congruence has to be counted.

use smallvec::SmallVec;

use super::Primitivity;
use super::blocks::{Block, Shape};
use super::ring::square_precision;
use super::weights::Weight;
use crate::arith::{Context, Integer};
use crate::error::Result;

/// How a block takes part in one level.
#[derive(Clone, Copy)]
pub(super) struct Part {
    /// The block's coordinates are `p^shift·y`. A vector is primitive by a unit `y` with no shift.
    pub(super) shift: u32,
    /// The exponent of the block's scale, on `y`, after the division.
    pub(super) scale: u32,
}

impl Part {
    pub(super) fn new(exponent: u32, level: u32) -> Self {
        let shift = level.saturating_sub(exponent).div_ceil(2);
        Self { shift, scale: exponent + 2 * shift - level }
    }

    /// To be non-primitive is to be shifted at least once everywhere.
    pub(super) fn nonprimitive(self) -> Self {
        if self.shift == 0 { Self { shift: 1, scale: self.scale + 2 } } else { self }
    }
}

/// A congruence whose form is split into blocks, and vanishes on the remaining coordinates.
#[derive(Clone, Debug)]
pub(super) struct Congruence {
    pub(super) p: Integer,
    pub(super) k: u32,
    pub(super) rank: usize,
    pub(super) blocks: Vec<Block<Integer>>,
    /// The last level that has solutions: the exponent of `p` in `t`, but at most `k`.
    top: u32,
    /// `t/p^top`, modulo `p^square_precision`.
    unit: Integer,
}

impl Congruence {
    pub(super) fn new(blocks: Vec<Block<Integer>>, rank: usize, t: &Integer, p: &Integer, k: u32) -> Self {
        let (order, unit) = t.split_power(p);
        let unit = if order < k { unit.modulo(&p.pow(square_precision(p))) } else { Integer::ZERO };
        Self { p: p.clone(), k, rank, blocks, top: order.min(k), unit }
    }

    /// The number of solutions of this kind, divided by `p^(k(n − 1))`.
    pub(super) fn density(&self, kind: Primitivity, context: &Context) -> Result<Weight> {
        Ok(Weight::sum(&self.weights(kind, context)?, &self.p))
    }

    /// The same for each level from 0 on.
    pub(super) fn weights(&self, kind: Primitivity, context: &Context) -> Result<Vec<Weight>> {
        let mut top = self.top;
        if let Some(last) = self.blocks.last().filter(|last| last.end() == self.rank && kind == Primitivity::Primitive)
        {
            top = top.min(last.exponent);
        }
        let weight = |level| match kind {
            Primitivity::Any => self.weight(level, false),
            Primitivity::Nonprimitive => self.weight(level, true),
            Primitivity::Primitive => self.weight(level, false).minus(&self.weight(level, true), &self.p),
        };
        (0..=top).map(|level| context.check().map(|()| weight(level))).collect()
    }

    /// The exponent of the small modulus that decides at this level.
    pub(super) fn digits(&self, level: u32) -> u32 {
        square_precision(&self.p).min(self.k - level)
    }

    /// `t/p^level`, right modulo `p^digits`.
    pub(super) fn target(&self, level: u32) -> Integer {
        let gap = self.top - level;
        if gap < square_precision(&self.p) { &self.unit * self.p.pow(gap) } else { Integer::ZERO }
    }

    fn weight(&self, level: u32, nonprimitive: bool) -> Weight {
        let mut parts = SmallVec::<[(&Shape<Integer>, u32); 16]>::new();
        let mut shifts = (self.rank - self.blocks.last().map_or(0, Block::end)) as i64 * nonprimitive as i64;
        for block in &self.blocks {
            let part = Part::new(block.exponent, level);
            let part = if nonprimitive { part.nonprimitive() } else { part };
            shifts += block.rank() as i64 * part.shift as i64;
            parts.push((&block.shape, part.scale));
        }
        let mut weight = if level == self.k {
            Weight { mantissa: Integer::ONE, exponent: 0 }
        } else if parts.iter().all(|(_, scale)| *scale > 0) {
            return Weight::default();
        } else if self.p == 2 {
            chance_at_two(&parts, self.target(level).low_word(), self.digits(level))
        } else {
            let units = parts.iter().filter(|(_, scale)| *scale == 0).map(|(shape, _)| shape.leading());
            chance_at_odd_prime(units, &self.target(level), &self.p)
        };
        weight.exponent += (level + self.digits(level)) as i64 - shifts;
        weight
    }
}

/// The chance that a vector is not 0 and has this value modulo `p`, under a diagonal form of units.
fn chance_at_odd_prime<'a>(units: impl Iterator<Item = &'a Integer>, target: &Integer, p: &Integer) -> Weight {
    let (rank, det) = units.fold((0, Integer::ONE), |(rank, det), unit| (rank + 1, det.mul_mod(unit, p)));
    let discriminant = if rank / 2 % 2 == 1 { -det } else { det };
    let deviation = match (rank % 2 == 1, target.is_zero()) {
        (true, _) => Integer::from((discriminant * target).kronecker(p) as i64),
        (false, true) => (p - 1) * discriminant.kronecker(p) as i64,
        (false, false) => Integer::from(-discriminant.kronecker(p) as i64),
    };
    let mantissa = p.pow(rank - 1) + deviation * p.pow((rank - 1) / 2) - target.is_zero() as i64;
    Weight { mantissa, exponent: -(rank as i64) }
}

/// The value of a shape modulo 8.
pub(super) fn value_mod_8(shape: &Shape<Integer>, x: u64, y: u64) -> u64 {
    let low = |entry: &Integer| entry.low_word() % 8;
    match shape {
        Shape::Line(u) => low(u) * x * x % 8,
        Shape::Plane { a, b, c } => 2 * (low(a) * x * x + low(b) * x * y + low(c) * y * y) % 8,
    }
}

/// A value of a block, and how many shares of its vectors have it.
type Step = (u64, i64);

/// The chance that a vector is primitive in some block of scale 1, and has this value modulo `2^digits`.
fn chance_at_two(parts: &[(&Shape<Integer>, u32)], target: u64, digits: u32) -> Weight {
    // The ways to reach each value modulo 8: with any vector, and with one that is even in all blocks of scale 1.
    let mut ways: [[Integer; 8]; 2] = Default::default();
    (ways[0][0], ways[1][0]) = (Integer::ONE, Integer::ONE);
    let mut bits = 0;
    for &(shape, scale) in parts {
        // The block's vectors are cut into 2^drawn equal shares.
        let (any, even, drawn): (&[Step], &[Step], _) = match (shape, scale) {
            (Shape::Line(u), 0) => (&[(0, 1), (4, 1), (u.low_word(), 2)], &[(0, 1), (4, 1)], 2),
            (Shape::Line(u), 1 | 2) => (&[(0, 1), (u.low_word() << scale, 1)], &[], 1),
            (Shape::Plane { c, .. }, 0) if c.is_even() => (&[(0, 4), (4, 2), (2, 1), (6, 1)], &[(0, 2)], 3),
            (Shape::Plane { .. }, 0) => (&[(0, 2), (2, 3), (6, 3)], &[(0, 2)], 3),
            (Shape::Plane { c, .. }, 1) if c.is_even() => (&[(0, 3), (4, 1)], &[], 2),
            (Shape::Plane { .. }, 1) => (&[(0, 1), (4, 3)], &[], 2),
            _ => continue,
        };
        ways = [convolve(&ways[0], any), convolve(&ways[1], if scale == 0 { even } else { any })];
        bits += drawn;
    }
    let values = (target as usize % (1 << digits)..8).step_by(1 << digits);
    Weight { mantissa: values.map(|value| &ways[0][value] - &ways[1][value]).sum(), exponent: -bits }
}

fn convolve(ways: &[Integer; 8], steps: &[Step]) -> [Integer; 8] {
    let mut sums: [Integer; 8] = Default::default();
    for (value, count) in ways.iter().enumerate().filter(|(_, count)| !count.is_zero()) {
        for &(step, times) in steps {
            sums[(value + step as usize % 8) % 8].add_mul(count, &times.into());
        }
    }
    sums
}
