//! The projection of a lattice L away from a primitive sublattice S.

use crate::arith::{Context, Integer};
use crate::definite::kernel::reduce;
use crate::error::Result;
use crate::matrix::{Matrix, content};

/// A basis of L/S.
pub(super) struct Quotient {
    /// Of the projections, scaled to be integral.
    pub(super) gram: Matrix,
    /// A vector of L for each: linear functions that place it in every layer of S, the last layer
    /// first, and then its coordinates.
    pub(super) rows: Matrix,
}

impl Quotient {
    pub(super) fn new(gram: &Matrix) -> Self {
        Self { gram: gram.clone(), rows: Matrix::identity(gram.height()) }
    }

    pub(super) fn rank(&self) -> usize {
        self.gram.height()
    }

    pub(super) fn leading_rows(&self, count: usize) -> Matrix {
        self.rows.block(0..count, 0..self.rows.width())
    }

    /// Puts the columns of a new layer in front.
    pub(super) fn add_columns(&mut self, columns: &Matrix) {
        let (k, old) = (columns.width(), &self.rows);
        let entry = |i, j| if j < k { columns[(i, j)].clone() } else { old[(i, j - k)].clone() };
        self.rows = Matrix::from_fn(old.height(), k + old.width(), entry);
    }

    pub(super) fn change_basis(&mut self, basis: &Matrix) {
        (self.gram, self.rows) = (self.gram.gram_of_rows(basis), basis.mul(&self.rows));
    }

    /// Reduces the first `count` basis vectors among themselves.
    pub(super) fn reduce_leading(&mut self, count: usize, context: &Context) -> Result<()> {
        if count > 1
            && let (_, Some(basis)) = reduce(&self.gram.block(0..count, 0..count), context)?
        {
            self.change_basis(&Matrix::block_diagonal([&basis, &Matrix::identity(self.rank() - count)]));
        }
        Ok(())
    }

    /// Adds the first `count` basis vectors to S, and reduces the rest.
    pub(super) fn divide(&mut self, count: usize, context: &Context) -> Result<()> {
        let (n, gram, mut minor) = (self.rank(), &mut self.gram, Integer::ONE);
        for k in 0..count {
            context.check()?;
            for i in k + 1..n {
                let (row, pivots) = gram.row_pair(i, k);
                (i..n).for_each(|j| row[j] = Integer::cross_div(&row[j], &pivots[k], &pivots[i], &pivots[j], &minor));
            }
            minor = gram[(k, k)].clone();
        }
        let rest = Matrix::from_fn(n - count, n - count, |i, j| gram[(count + i.min(j), count + i.max(j))].clone());
        let scale = content(rest.entries());
        (self.gram, self.rows) = (rest.map(|x| x / &scale), self.rows.block(count..n, 0..self.rows.width()));
        if n - count > 1
            && let (gram, Some(basis)) = reduce(&self.gram, context)?
        {
            (self.gram, self.rows) = (gram, basis.mul(&self.rows));
        }
        Ok(())
    }
}
