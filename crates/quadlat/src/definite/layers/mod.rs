//! A small generating set of a lattice L that its automorphisms permute, up to a reflection group.
//!
//! The set is built layer by layer. With S the primitive sublattice found so far, the next layer is
//! the primitive sublattice of L/S that its shortest vectors span. If some of them are reflective
//! vectors of L, only those are used, and they form a root system. The set then gains
//!
//! - the simple roots, or else all the shortest vectors;
//! - for as long as these do not generate the layer, its shortest vectors outside their span;
//!
//! each lifted to L through the earlier layers, from the last to the first, in every shortest way.
//! In a layer of roots only dominant vectors count. No step lists vectors that are merely shorter
//! than a long one, nor any orbit of a Weyl group but the roots themselves.

mod chamber;
mod quotient;

use std::ops::Range;

use super::diagram::{Component, Diagram};
use super::frame::{Frame, Span, scattered};
use super::kernel::{Closest, Vectors, combination, integers, shortest, shortest_where};
use crate::arith::{Context, Integer};
use crate::error::{Error, Result};
use crate::matrix::{Matrix, dot};
use chamber::Chamber;
use quotient::Quotient;

/// The characteristic set. Its stabiliser is a complement to the Weyl group of `components` in O(L).
pub(crate) struct Characteristic {
    pub(crate) vectors: Vectors,
    /// Where each batch of vectors ends. Automorphisms preserve every batch.
    pub(super) batches: Vec<usize>,
    /// For each layer, the number of vectors and the rank so far.
    pub(super) layers: Vec<(usize, usize)>,
    /// Few vectors that generate L, the simple roots among them.
    pub(super) generating: Vec<usize>,
    /// The nodes are indices of `vectors`.
    pub(crate) components: Vec<Component>,
}

/// A finished layer. Vectors are rows as in [`Quotient`], from the columns of this layer on.
struct Layer {
    /// A basis, triangular in the layer's own columns.
    rows: Matrix,
    kind: Kind,
}

enum Kind {
    /// The columns are the products with the simple coroots.
    Roots(Chamber),
    /// The columns are the coordinates of the projection to the layer, times its determinant.
    Plain(Box<Closest>),
}

impl Layer {
    /// The combinations of the basis that make `x` shortest in this layer.
    fn corrections(&mut self, x: &[Integer], context: &Context) -> Result<Vec<Vec<Integer>>> {
        let target = &x[..self.rows.height()];
        match &mut self.kind {
            Kind::Roots(chamber) => chamber.shortest_dominant(target, |_| true, context),
            Kind::Plain(closest) => {
                let det = &self.rows[(0, 0)];
                let rounded: Vec<Integer> = target.iter().map(|y| -y.div_round(det)).collect();
                let offset: Vec<Integer> = target.iter().zip(&rounded).map(|(y, z)| z * det + y).collect();
                let found = closest.to(&offset, det, context)?;
                chamber::check_ties(found.len())?;
                Ok(found.rows().map(|z| rounded.iter().zip(z).map(|(a, &b)| a + i64::from(b)).collect()).collect())
            }
        }
    }

    /// Adds the combination of the basis that makes `x` orthogonal to this layer, if there is one.
    fn clear(&self, x: &mut [Integer]) -> bool {
        self.rows.rows().enumerate().all(|(i, row)| {
            let factor = -(&x[i] / &row[i]);
            if !factor.is_zero() {
                x.iter_mut().zip(row).for_each(|(x, y)| x.add_mul(&factor, y));
            }
            x[i].is_zero()
        })
    }
}

/// Adds all the shortest lifts of `x` through the layers.
fn lift(layers: &mut [Layer], x: &[Integer], lifts: &mut Vectors, context: &Context) -> Result<()> {
    let Some((layer, earlier)) = layers.split_last_mut() else { return lifts.push_integers(x) };
    for correction in layer.corrections(x, context)? {
        let mut y = combination(&correction, &layer.rows);
        y.iter_mut().zip(x).for_each(|(y, x)| *y += x);
        lift(earlier, &y[correction.len()..], lifts, context)?;
    }
    Ok(())
}

struct Builder<'a> {
    set: Characteristic,
    quotient: Quotient,
    layers: Vec<Layer>,
    context: &'a Context,
}

impl Characteristic {
    /// For a reduced positive definite Gram matrix.
    pub(crate) fn of(gram: &Matrix, context: &Context) -> Result<Self> {
        let n = gram.height();
        let vectors = Vectors::new(n);
        let set = Self { vectors, batches: vec![], layers: vec![], generating: vec![], components: vec![] };
        let mut builder = Builder { set, quotient: Quotient::new(gram), layers: Vec::new(), context };
        loop {
            let (vectors, norm) = shortest(&builder.quotient.gram, context)?;
            let roots: Vec<&[i32]> = vectors.rows().filter(|x| builder.is_reflective(x, &norm)).collect();
            let rank = if roots.is_empty() { builder.add_plain(vectors)? } else { builder.add_roots(roots, &norm)? };
            let left = builder.quotient.rank() - rank;
            builder.set.layers.push((builder.set.vectors.len(), n - left));
            if left == 0 {
                return Ok(builder.set);
            }
            builder.quotient.divide(rank, context)?;
        }
    }

    /// The ranges of the batches.
    pub(crate) fn batches(&self) -> impl Iterator<Item = Range<usize>> {
        self.batches.iter().scan(0, |start, &end| Some(std::mem::replace(start, end)..end))
    }
}

impl Builder<'_> {
    /// The vector of L over `x` that is orthogonal to the earlier layers, if there is one.
    fn orthogonal_lift(&self, x: &[i32]) -> Option<Vec<Integer>> {
        let mut y = combination(&integers(x), &self.quotient.rows);
        for layer in self.layers.iter().rev() {
            layer.clear(&mut y).then(|| drop(y.drain(..layer.rows.height())))?;
        }
        Some(y)
    }

    fn is_reflective(&self, x: &[i32], norm: &Integer) -> bool {
        let in_quotient = || {
            let x = integers(x);
            self.quotient.gram.rows().all(|row| norm.divides(&(dot(row, &x) * 2)))
        };
        (*norm <= 2 || in_quotient()) && (self.layers.is_empty() || self.orthogonal_lift(x).is_some())
    }

    /// Adds the lifts of `x`, given without the columns of the layer being built.
    fn add(&mut self, x: &[Integer], generates: bool) -> Result<()> {
        self.context.check()?;
        if generates {
            self.set.generating.push(self.set.vectors.len());
        }
        lift(&mut self.layers, x, &mut self.set.vectors, self.context)
    }

    fn end_batch(&mut self) {
        self.set.batches.push(self.set.vectors.len());
    }

    /// Adds the layer of a root system, and returns its rank.
    fn add_roots(&mut self, positive: Vec<&[i32]>, norm: &Integer) -> Result<usize> {
        let gram = &self.quotient.gram;
        let coroot = |root: &[i32]| combination(&integers(root), gram).into_iter().map(|x| x * 2 / norm);
        let diagram = Diagram::new(positive.into_iter(), |root| coroot(root).map(|x| x.low_word() as i64).collect());
        let weights = Matrix::from_rows(diagram.roots.iter().map(|root| coroot(root)))?.transpose();
        let (rank, first) = (diagram.roots.len(), self.set.vectors.len());
        let (mut frame, mut span) = (Frame::new(gram.height()), Span::new(rank));
        for root in &diagram.roots {
            let lifted = self.orthogonal_lift(root).ok_or_else(|| Error::internal("a root has no lift"))?;
            self.set.vectors.push_integers(&lifted)?;
            frame.absorb(root);
        }
        self.set.generating.extend(first..first + rank);
        self.set.components.extend(diagram.components.iter().map(|Component { family, nodes }| Component {
            family: *family,
            nodes: first + nodes.start..first + nodes.end,
        }));
        self.end_batch();

        self.quotient.add_columns(&weights);
        self.quotient.change_basis(&frame.basis);
        let rows = self.quotient.leading_rows(rank).hermite();
        let chamber = Chamber::new(rows.block(0..rank, 0..rank), &diagram.components);
        let index: Integer = (0..rank).map(|i| &rows[(i, i)]).product();
        if index != diagram.components.iter().map(|component| Integer::from(component.det())).product::<Integer>() {
            diagram.roots.iter().for_each(|root| _ = span.insert(&combination(&integers(root), &weights)));
            while span.index().abs() != index {
                let outside = |weight: &[Integer]| !span.contains(weight.to_vec());
                for glue in chamber.shortest_dominant(&vec![Integer::ZERO; rank], outside, self.context)? {
                    let x = combination(&glue, &rows);
                    self.add(&x[rank..], span.insert(&x[..rank]))?;
                }
                self.end_batch();
            }
        }
        self.layers.push(Layer { rows, kind: Kind::Roots(chamber) });
        Ok(rank)
    }

    /// Adds the layer that the shortest vectors span, and returns its rank.
    fn add_plain(&mut self, mut vectors: Vectors) -> Result<usize> {
        let (mut frame, whole) = (Frame::new(self.quotient.rank()), self.quotient.rank());
        for x in scattered(vectors.len()).map(|i| vectors.row(i)) {
            if frame.rank < whole && !frame.divisibility(x).is_zero() {
                frame.absorb(x);
            }
        }
        let rank = frame.rank;
        if rank < whole {
            self.quotient.change_basis(&frame.basis);
            self.quotient.reduce_leading(rank, self.context)?;
        }
        let (gram, rows) = (self.quotient.gram.block(0..rank, 0..rank), self.quotient.leading_rows(rank));
        if rank < whole {
            vectors = shortest(&gram, self.context)?.0;
        }
        let (mut span, mut complete) = (Span::new(rank), false);
        loop {
            for x in scattered(vectors.len()).map(|i| integers(vectors.row(i))) {
                let generates = !complete && span.insert(&x);
                complete |= generates && span.index().abs() == 1;
                let mut y = combination(&x, &rows);
                self.add(&y, generates)?;
                y.iter_mut().for_each(|y| *y = -&*y);
                self.add(&y, false)?;
            }
            self.end_batch();
            let unit = |i: usize| (0..rank).map(|j| Integer::from((i == j) as i64)).collect();
            let outside = (0..rank).filter(|&i| !complete && !span.contains(unit(i)));
            let Some(bound) = outside.map(|i| &gram[(i, i)]).min() else { break };
            let is_outside = |x: &[f64]| !span.contains(x.iter().map(|&x| Integer::from_f64(x)).collect());
            vectors = shortest_where(&gram, bound, is_outside, self.context)?;
        }
        if rank < whole {
            let (adjugate, _) = gram.adjugate().ok_or_else(|| Error::internal("a layer is singular"))?;
            self.quotient.add_columns(&self.quotient.gram.block(0..whole, 0..rank).mul(&adjugate));
            let kind = Kind::Plain(Box::new(Closest::new(gram)?));
            self.layers.push(Layer { rows: self.quotient.leading_rows(rank), kind });
        }
        Ok(rank)
    }
}
