//! Block diagonalisation over Z/p^k, with its transform.

use std::ops::Range;

use super::ring::{Ring, square_precision, with_ring};
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::form::Form;
use crate::matrix::Matrix;

/// A unimodular form that does not split further.
#[derive(Clone, Debug, PartialEq)]
pub(super) enum Shape<E> {
    /// `u·x²` for a unit `u`.
    Line(E),
    /// `2(a·x² + b·xy + c·y²)` with `a` and `b` odd, at 2 only.
    Plane { a: E, b: E, c: E },
}

impl<E> Shape<E> {
    /// The coefficient of `x²`, which is a unit.
    pub(super) fn leading(&self) -> &E {
        let (Self::Line(a) | Self::Plane { a, .. }) = self;
        a
    }
}

/// `p^exponent` times a shape, on the basis vectors from `start` on.
#[derive(Clone, Debug, PartialEq)]
pub(super) struct Block<E> {
    pub(super) start: usize,
    pub(super) exponent: u32,
    pub(super) shape: Shape<E>,
}

impl<E> Block<E> {
    pub(super) fn is_line(&self) -> bool {
        matches!(self.shape, Shape::Line(_))
    }

    pub(super) fn rank(&self) -> usize {
        if self.is_line() { 1 } else { 2 }
    }

    pub(super) fn end(&self) -> usize {
        self.start + self.rank()
    }

    pub(super) fn map<F>(&self, convert: impl Fn(&E) -> F) -> Block<F> {
        let shape = match &self.shape {
            Shape::Line(u) => Shape::Line(convert(u)),
            Shape::Plane { a, b, c } => Shape::Plane { a: convert(a), b: convert(b), c: convert(c) },
        };
        Block { start: self.start, exponent: self.exponent, shape }
    }
}

/// A cutoff whose precision fits a word, if `p` does.
fn word_reach(p: &Integer) -> u32 {
    if *p == 2 { 62 } else { (64 / p.bits() as u32).max(1) }
}

/// All blocks over Z_p. Their ranks add up to that of the Gram matrix.
pub(super) fn all_blocks(form: &Form, p: &Integer, context: &Context) -> Result<Vec<Block<Integer>>> {
    let blocks = blocks_below(form.gram(), p, word_reach(p), form.rank(), context)?;
    if blocks.last().is_some_and(|last| last.end() == form.rank()) {
        return Ok(blocks);
    }
    // No precision tells a very high scale from a radical; exact elimination does, at a far higher cost.
    let inertia = form.inertia(context)?;
    blocks_below(form.gram(), p, u32::MAX, inertia.positive + inertia.negative, context)
}

/// The blocks with exponents below `cutoff`, their shapes known modulo `p`, or 8 at 2.
///
/// The precision starts at a word, and doubles only while the blocks have less than this `rank`.
pub(super) fn blocks_below(
    gram: &Matrix,
    p: &Integer,
    cutoff: u32,
    rank: usize,
    context: &Context,
) -> Result<Vec<Block<Integer>>> {
    let (spare, residue) = (square_precision(p) - 1, p.pow(square_precision(p)));
    let mut reach = word_reach(p);
    loop {
        reach = reach.min(cutoff);
        with_ring!(p, reach + spare, |ring| {
            let splitting = Splitting::new(ring, gram, reach, false, context)?;
            if reach == cutoff || splitting.rank() == rank {
                return Ok(splitting
                    .blocks
                    .iter()
                    .map(|block| block.map(|x| ring.integer(x).modulo(&residue)))
                    .collect());
            }
        });
        reach *= 2;
    }
}

/// A form as an orthogonal sum of blocks by rising scale; no scale has both lines and planes.
#[derive(Clone)]
pub(super) struct Splitting<'a, R: Ring> {
    pub(super) ring: &'a R,
    pub(super) blocks: Vec<Block<R::Element>>,
    /// One row for each basis vector, of length 0 if the transform is not wanted. The form vanishes
    /// modulo `p^cutoff` on the rows after the blocks.
    pub(super) basis: Matrix<R::Element>,
    context: &'a Context,
}

impl<'a, R: Ring> Splitting<'a, R> {
    /// Splits off every block with an exponent below `cutoff`, which is at most the ring's precision.
    ///
    /// Takes O(n³) ring operations. See Conway and Sloane, chapter 15, §4.4.
    pub(super) fn new(ring: &'a R, gram: &Matrix, cutoff: u32, transform: bool, context: &'a Context) -> Result<Self> {
        let (n, one) = (gram.height(), ring.small(1));
        let zero = R::Element::default;
        let mut basis = Matrix::from_fn(n, n * transform as usize, |i, j| if i == j { one.clone() } else { zero() });
        let gram = Matrix::from_fn(n, n, |i, j| if i <= j { ring.element(&gram[(i, j)]) } else { zero() });
        let blocks = Elimination { ring, gram, basis: &mut basis, offset: 0, done: 0 }.run(0..cutoff, context)?;
        Ok(Self { ring, blocks, basis, context })
    }

    /// The same blocks with no transform to keep up.
    pub(super) fn without_transform(&self) -> Self {
        Self { blocks: self.blocks.clone(), basis: Matrix::zero(self.basis.height(), 0), ..*self }
    }

    /// Fails once the computation is cancelled.
    pub(super) fn check(&self) -> Result<()> {
        self.context.check()
    }

    /// The number of basis vectors in the blocks.
    pub(super) fn rank(&self) -> usize {
        self.blocks.last().map_or(0, Block::end)
    }

    /// Changes the basis of some consecutive blocks and splits them again, in the new order where that is possible.
    pub(super) fn rework(&mut self, window: Range<usize>, change: impl FnOnce(&mut Elimination<R>)) -> Result<()> {
        let (first, last) = (&self.blocks[window.start], &self.blocks[window.end - 1]);
        let (offset, exponents) = (first.start, first.exponent..last.exponent + 1);
        let gram = gram_of(self.ring, &self.blocks[window.clone()], exponents.start, last.end() - offset);
        let mut work = Elimination { ring: self.ring, gram, basis: &mut self.basis, offset, done: 0 };
        change(&mut work);
        let blocks = work.run(exponents, self.context)?;
        debug_assert_eq!(blocks.len(), window.len());
        self.blocks.splice(window, blocks);
        Ok(())
    }

    /// The block diagonal Gram matrix, with entries in `0..modulus`.
    pub(super) fn gram(&self, modulus: &Integer) -> Matrix {
        residues(self.ring, &gram_of(self.ring, &self.blocks, 0, self.basis.height()), modulus)
    }

    /// The basis as columns, with entries in `0..modulus`.
    pub(super) fn transform(&self, modulus: &Integer) -> Matrix {
        residues(self.ring, &self.basis.transpose(), modulus)
    }
}

/// Every entry in `0..modulus`, for a modulus that divides the ring's.
pub(super) fn residues<R: Ring>(ring: &R, matrix: &Matrix<R::Element>, modulus: &Integer) -> Matrix {
    let (zero, mask) = (R::Element::default(), (modulus - 1).to_u64().filter(|_| ring.is_dyadic()));
    matrix.map(|x| match mask {
        _ if *x == zero => Integer::ZERO,
        Some(mask) => Integer::from(ring.integer(x).low_word() & mask),
        None => ring.integer(x).modulo(modulus),
    })
}

/// Consecutive blocks divided by `p^exponent`, padded with zeros to rank `n`.
fn gram_of<R: Ring>(ring: &R, blocks: &[Block<R::Element>], exponent: u32, n: usize) -> Matrix<R::Element> {
    let mut gram = Matrix::zero(n, n);
    for block in blocks {
        let (i, scale) = (block.start - blocks[0].start, ring.element(&ring.prime().pow(block.exponent - exponent)));
        match &block.shape {
            Shape::Line(u) => gram[(i, i)] = ring.mul(u, &scale),
            Shape::Plane { a, b, c } => {
                let twice = ring.add(&scale, &scale);
                (gram[(i, i)], gram[(i + 1, i + 1)]) = (ring.mul(a, &twice), ring.mul(c, &twice));
                (gram[(i, i + 1)], gram[(i + 1, i)]) = (ring.mul(b, &scale), ring.mul(b, &scale));
            }
        }
    }
    gram
}

/// Symmetric elimination on the rows of `basis` from `offset` on.
pub(super) struct Elimination<'a, R: Ring> {
    ring: &'a R,
    /// Only the upper triangle from row `done` on is kept up, and it is divided by the current scale.
    gram: Matrix<R::Element>,
    basis: &'a mut Matrix<R::Element>,
    offset: usize,
    done: usize,
}

impl<R: Ring> Elimination<'_, R> {
    fn entry(&mut self, i: usize, j: usize) -> &mut R::Element {
        &mut self.gram[(i.min(j), i.max(j))]
    }

    pub(super) fn norm(&self, i: usize) -> &R::Element {
        &self.gram[(i, i)]
    }

    pub(super) fn swap(&mut self, i: usize, j: usize) {
        if i == j {
            return;
        }
        let others = (self.done..self.gram.height()).filter(|&l| l != i && l != j);
        for (first, second) in others.map(|l| ((i, l), (j, l))).chain([((i, i), (j, j))]) {
            let moved = std::mem::take(self.entry(first.0, first.1));
            *self.entry(first.0, first.1) = std::mem::replace(self.entry(second.0, second.1), moved);
        }
        self.basis.swap_rows(self.offset + i, self.offset + j);
    }

    /// Adds one basis vector to another.
    pub(super) fn add(&mut self, target: usize, source: usize) {
        let (ring, before) = (self.ring, self.entry(target, source).clone());
        for l in (self.done..self.gram.height()).filter(|&l| l != target) {
            let term = self.entry(source, l).clone();
            *self.entry(target, l) = ring.add(self.entry(target, l), &term);
        }
        let growth = ring.add(&before, self.entry(target, source));
        *self.entry(target, target) = ring.add(self.norm(target), &growth);
        let (target, source) = self.basis.row_pair(self.offset + target, self.offset + source);
        target.iter_mut().zip(source).for_each(|(x, y)| *x = ring.add(x, y));
    }

    /// The blocks with these exponents, where the matrix has been divided by the first scale.
    fn run(mut self, exponents: Range<u32>, context: &Context) -> Result<Vec<Block<R::Element>>> {
        let (ring, n, mut exponent) = (self.ring, self.gram.height(), exponents.start);
        let mut blocks: Vec<Block<R::Element>> = Vec::with_capacity(n);
        while self.done < n {
            let k = self.done;
            let mut upper = (k..n).flat_map(|i| (i..n).map(move |j| (i, j)));
            let shape = if let Some(i) = (k..n).find(|&i| ring.is_unit(self.norm(i))) {
                self.swap(k, i);
                self.split_line(context)?
            } else if let Some((i, j)) = upper.clone().find(|&at| ring.is_unit(&self.gram[at])) {
                if !ring.is_dyadic() {
                    self.add(i, j);
                    continue;
                }
                if blocks.pop_if(|last| last.exponent == exponent && last.is_line()).is_some() {
                    // A line and a plane of one scale are three lines: go back, and tilt the line into the plane.
                    self.done -= 1;
                    self.gram.row_mut(k - 1)[k..].fill(R::Element::default());
                    self.add(k - 1, i);
                    continue;
                }
                self.swap(k, i);
                self.swap(k + 1, j);
                self.split_plane(context)?
            } else {
                let least = upper.try_fold(u32::MAX, |least, at| {
                    Some(least.min(ring.valuation(&self.gram[at]))).filter(|&least| least > 1)
                });
                let step = least.unwrap_or(1);
                if step >= exponents.end - exponent {
                    break;
                }
                exponent += step;
                (k..n).for_each(|i| ring.divide(&mut self.gram.row_mut(i)[i..], step));
                continue;
            };
            let block = Block { start: self.offset + k, exponent, shape };
            self.done += block.rank();
            blocks.push(block);
        }
        (self.done..n).for_each(|i| self.settle(i));
        Ok(blocks)
    }

    fn settle(&mut self, i: usize) {
        self.ring.settle(&mut self.gram.row_mut(i)[i..]);
        self.ring.settle(self.basis.row_mut(self.offset + i));
    }

    /// One of the steps that together make vector `i` orthogonal to the pivot block.
    fn subtract(&mut self, i: usize, factor: &R::Element, pivot: usize) {
        if *factor != R::Element::default() {
            let (target, source) = self.gram.row_pair(i, pivot);
            self.ring.sub_row(&mut target[i..], factor, &source[i..]);
            let (target, source) = self.basis.row_pair(self.offset + i, self.offset + pivot);
            self.ring.sub_row(target, factor, source);
        }
    }

    fn split_line(&mut self, context: &Context) -> Result<Shape<R::Element>> {
        let (ring, k, mut inverse) = (self.ring, self.done, None);
        self.settle(k);
        for i in k + 1..self.gram.height() {
            if self.gram[(k, i)] != R::Element::default() {
                context.check()?;
                let inverse = inverse.get_or_insert_with(|| ring.inverse(self.norm(k)));
                self.subtract(i, &ring.mul(&self.gram[(k, i)], inverse), k);
            }
        }
        Ok(Shape::Line(self.norm(k).clone()))
    }

    fn split_plane(&mut self, context: &Context) -> Result<Shape<R::Element>> {
        let (ring, k) = (self.ring, self.done);
        if ring.valuation(self.norm(k)) > 1 {
            if ring.valuation(self.norm(k + 1)) > 1 { self.add(k, k + 1) } else { self.swap(k, k + 1) }
        }
        self.settle(k);
        self.settle(k + 1);
        let [first, b, second] = [(k, k), (k, k + 1), (k + 1, k + 1)].map(|at| self.gram[at].clone());
        let cross = |w, x: &_, y, z: &_| ring.sub(&ring.mul(w, x), &ring.mul(y, z));
        let inverse = ring.inverse(&cross(&first, &second, &b, &b));
        for i in k + 2..self.gram.height() {
            context.check()?;
            let (x, y) = (&self.gram[(k, i)], &self.gram[(k + 1, i)]);
            let factors = [cross(&second, x, &b, y), cross(&first, y, &b, x)].map(|f| ring.mul(&f, &inverse));
            self.subtract(i, &factors[0], k);
            self.subtract(i, &factors[1], k + 1);
        }
        Ok(Shape::Plane { a: ring.quotient(first, 1), b, c: ring.quotient(second, 1) })
    }
}
