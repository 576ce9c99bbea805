//! The lazy list of the genera in a range.

use super::symbol::excess_of;
use super::{Genus, GenusRange};
use crate::arith::{Context, Integer, factor};
use crate::error::Result;
use crate::local::{LocalSymbol, LocalSymbols};

/// One signature and one determinant.
pub(super) struct Cell<'a> {
    pub(super) signature: (usize, usize),
    pub(super) det: Integer,
    /// 2, and the odd primes of the determinant.
    pub(super) primes: &'a [Integer],
}

/// Steps through the cells of a range.
#[derive(Clone, Debug)]
pub(super) struct Cells {
    range: GenusRange,
    rank: usize,
    det: Integer,
    negative: usize,
    /// Empty until the determinant is factored.
    primes: Vec<Integer>,
    done: u64,
}

impl Cells {
    pub(super) fn new(range: &GenusRange) -> Self {
        let (rank, det, negative) = (*range.ranks.start(), range.dets.start().clone(), *range.negatives.start());
        Self { range: range.clone(), rank, det, negative, primes: Vec::new(), done: 0 }
    }

    pub(super) fn next(&mut self, context: &Context) -> Result<Option<Cell<'_>>> {
        if self.negative > self.rank.min(*self.range.negatives.end()) {
            (self.negative, self.done) = (*self.range.negatives.start(), self.done + 1);
            self.primes.clear();
            self.det += 1;
            if self.det > *self.range.dets.end() {
                (self.rank, self.det) = (self.rank + 1, self.range.dets.start().clone());
            }
            context.report("listing genera", self.done, Some(self.share()))?;
        }
        if self.rank > *self.range.ranks.end() || self.range.negatives.is_empty() {
            return Ok(None);
        }
        if self.primes.is_empty() {
            let odd = factor(&self.det, context)?.into_iter().map(|(p, _)| p).filter(|p| *p != 2);
            self.primes.extend(std::iter::once(2.into()).chain(odd));
        }
        let signature = (self.rank - self.negative, self.negative);
        self.negative += 1;
        let det = if signature.1 % 2 == 1 { -&self.det } else { self.det.clone() };
        Ok(Some(Cell { signature, det, primes: &self.primes }))
    }

    /// The share of the pairs of a rank and a determinant that are done.
    fn share(&self) -> f64 {
        let dets = (self.range.dets.end() - self.range.dets.start() + 1).to_f64();
        (self.done as f64 / dets / self.range.ranks.clone().count() as f64).min(1.0)
    }
}

/// The iterator of [`GenusRange::genera`].
#[derive(Clone, Debug)]
pub struct Genera {
    /// `None` after the end or an error.
    cells: Option<Cells>,
    context: Context,
    signature: (usize, usize),
    det: Integer,
    /// One list for each prime, turning like the wheels of a counter; the last turns fastest.
    wheels: Vec<LocalSymbols>,
    /// The symbols on which the first few wheels stand.
    chosen: Vec<LocalSymbol>,
}

impl Genera {
    pub(super) fn new(range: &GenusRange, context: &Context) -> Self {
        let (cells, context) = (Some(Cells::new(range)), context.clone());
        Self { cells, context, signature: (0, 0), det: Integer::ZERO, wheels: Vec::new(), chosen: Vec::new() }
    }

    fn next_in_cell(&mut self) -> Option<Genus> {
        loop {
            let depth = self.chosen.len();
            let Some(symbol) = self.wheels.get_mut(depth)?.next() else {
                self.chosen.pop()?;
                self.wheels[depth].restart();
                continue;
            };
            if depth + 1 < self.wheels.len() {
                self.chosen.push(symbol);
                continue;
            }
            // With the determinant right at each prime, the oddity formula is a single bit.
            let excess = self.chosen.iter().fold(symbol.excess(), |sum, other| (sum + other.excess()) % 8);
            if excess == excess_of(self.signature) {
                let mut symbols = Vec::with_capacity(depth + 1);
                symbols.extend_from_slice(&self.chosen);
                symbols.push(symbol);
                return Some(Genus::from_parts(self.signature, self.det.clone(), symbols));
            }
        }
    }

    fn advance(&mut self) -> Result<Option<Genus>> {
        loop {
            self.context.check()?;
            if let Some(genus) = self.next_in_cell() {
                return Ok(Some(genus));
            }
            let Some(cells) = &mut self.cells else { return Ok(None) };
            let even = cells.range.even;
            let Some(Cell { signature, det, primes }) = cells.next(&self.context)? else { return Ok(None) };
            let rank = signature.0 + signature.1;
            self.wheels.clear();
            self.wheels.extend(primes.iter().map(|p| LocalSymbols::new(p, rank, &det, even.filter(|_| *p == 2))));
            (self.signature, self.det) = (signature, det);
        }
    }
}

impl Iterator for Genera {
    type Item = Result<Genus>;

    fn next(&mut self) -> Option<Result<Genus>> {
        self.cells.as_ref()?;
        let next = self.advance().transpose();
        if !matches!(next, Some(Ok(_))) {
            self.cells = None;
        }
        next
    }
}

impl std::iter::FusedIterator for Genera {}
