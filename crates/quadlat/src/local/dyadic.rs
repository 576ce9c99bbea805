//! The canonical form at 2: sign walking, oddity fusion and exact blocks.

use std::ops::Range;

use super::blocks::{Shape, Splitting};
use super::ring::Ring;
use crate::error::Result;

/// Four lines of one compartment always represent 1 with a diagonal complement.
const WINDOW: usize = 4;

impl<R: Ring> Splitting<'_, R> {
    /// Needs a precision of three bits above the largest scale.
    pub(super) fn make_canonical_at_two(&mut self) -> Result<()> {
        self.walk_signs()?;
        let mut end = self.blocks.len();
        while end > 0 {
            let piece = self.piece_before(end);
            for first in piece.clone() {
                self.make_least(first..end.min(first + WINDOW))?;
            }
            end = piece.start;
        }
        (0..self.blocks.len()).try_for_each(|i| {
            self.make_exact_at_two(i);
            self.check()
        })
    }

    /// The compartment, or the single plane, that ends just before this block.
    fn piece_before(&self, end: usize) -> Range<usize> {
        let joined = |&i: &usize| {
            let (low, high) = (&self.blocks[i - 1], &self.blocks[i]);
            low.is_line() && high.is_line() && high.exponent - low.exponent <= 1
        };
        end - 1 - (1..end).rev().take_while(joined).count()..end
    }

    /// The determinant of a block's shape, modulo 8.
    fn unit(&self, i: usize) -> u64 {
        match &self.blocks[i].shape {
            Shape::Line(u) => self.ring.integer(u).low_word() % 8,
            Shape::Plane { c, .. } if self.ring.is_unit(c) => 3,
            Shape::Plane { .. } => 7,
        }
    }

    /// Moves each minus sign as far left as it goes, a whole piece at a time.
    fn walk_signs(&mut self) -> Result<()> {
        let mut end = self.blocks.len();
        while end > 0 {
            let piece = self.piece_before(end);
            let negative = piece.clone().filter(|&i| matches!(self.unit(i), 3 | 5)).count() % 2 == 1;
            end = piece.start;
            if !negative || end == 0 {
                continue;
            }
            // Adding the right vector to the left one multiplies both determinants by 5 at exactly these gaps.
            let (low, high) = (&self.blocks[end - 1], &self.blocks[end]);
            if high.exponent - low.exponent == low.is_line() as u32 + high.is_line() as u32 {
                let first = low.rank();
                self.rework(end - 1..end + 1, |work| work.add(first - 1, first))?;
            }
        }
        Ok(())
    }

    /// Gives the first of these lines the least unit that leaves the others diagonal.
    fn make_least(&mut self, window: Range<usize>) -> Result<()> {
        let (first, exponent) = (window.start, self.blocks[window.start].exponent);
        let (mut norms, mut lowest) = ([0; WINDOW], 0);
        for (norm, i) in norms.iter_mut().zip(window.clone()) {
            *norm = self.unit(i) << (self.blocks[i].exponent - exponent);
            lowest += (self.blocks[i].exponent == exponent) as usize;
        }
        // Modulo 8, a norm depends only on whether each coordinate is 0, ±1 or 2 modulo 4.
        let (mut least, mut best) = (norms[0], None);
        for code in 2..3u64.pow(window.len() as u32) {
            if least == 1 {
                break;
            }
            let x = [1, 3, 9, 27].map(|place| code / place % 3);
            let norm = x.iter().zip(norms).map(|(x, norm)| x * x * norm).sum::<u64>() % 8;
            let even_complement = lowest > 1 && x[..lowest].iter().all(|&x| x == 1);
            if norm % 2 == 1 && norm < least && !even_complement {
                (least, best) = (norm, Some(x));
            }
        }
        let Some(x) = best else { return Ok(()) };
        let pivot = x.iter().take_while(|&&x| x != 1).count();
        self.rework(first..window.end, |work| {
            for i in (0..WINDOW).filter(|&i| i != pivot) {
                (0..x[i]).for_each(|_| work.add(pivot, i));
            }
            work.swap(0, pivot);
        })
    }

    /// Makes a line's unit 1, 3, 5 or 7, and a plane `[[2, 1], [1, 2]]` or `[[2, 1], [1, 4]]`.
    fn make_exact_at_two(&mut self, i: usize) {
        let (ring, row, unit) = (self.ring, self.blocks[i].start, self.unit(i) as i64);
        let (zero, one) = (R::Element::default(), ring.small(1));
        self.blocks[i].shape = match &self.blocks[i].shape {
            Shape::Line(u) => {
                // u·(1 + 2z)² = unit
                let unit = ring.small(unit);
                let z = ring.root(u, u, &ring.quotient(ring.sub(u, &unit), 2));
                ring.scale_row(self.basis.row_mut(row), &ring.add(&one, &ring.add(&z, &z)));
                Shape::Line(unit)
            }
            Shape::Plane { a, b, c } => {
                // v = e + y·f has norm 2, and w = f/(b + 2cy) has product 1 with it.
                let y = ring.root(c, b, &ring.sub(a, &one));
                let scale = ring.inverse(&ring.add(b, &ring.mul(&ring.add(c, c), &y)));
                let (c, target) = (ring.mul(c, &ring.mul(&scale, &scale)), ring.small((unit + 1) / 4));
                // w + z·(v − 2w) keeps that product, and has half the norm c + (1 − 4c)(z − z²).
                let slope = ring.sub(&one, &ring.mul(&ring.small(4), &c));
                let z = ring.root(&ring.sub(&zero, &slope), &slope, &ring.sub(&c, &target));
                let (v, w) = self.basis.row_pair(row, row + 1);
                ring.sub_row(v, &ring.sub(&zero, &y), w);
                ring.settle(v);
                let (w, v) = self.basis.row_pair(row + 1, row);
                ring.scale_row(w, &ring.mul(&scale, &ring.sub(&one, &ring.add(&z, &z))));
                ring.sub_row(w, &ring.sub(&zero, &z), v);
                ring.settle(w);
                Shape::Plane { a: one.clone(), b: one, c: target }
            }
        };
    }
}
