//! Linear algebra modulo a prime.

use super::Matrix;
use crate::arith::Integer;

impl Matrix {
    /// Every entry in `0..modulus`.
    pub(crate) fn modulo(&self, modulus: &Integer) -> Self {
        self.map(|x| x.modulo(modulus))
    }

    /// The reduced row echelon form modulo a prime, without zero rows, and its pivot columns.
    pub(crate) fn echelon_mod(&self, p: &Integer) -> (Self, Vec<usize>) {
        let (mut a, mut pivots) = (self.modulo(p), Vec::new());
        for column in 0..a.width() {
            let rank = pivots.len();
            let Some((found, inverse)) = (rank..a.height()).find_map(|i| Some((i, a[(i, column)].inverse_mod(p)?)))
            else {
                continue;
            };
            a.swap_rows(rank, found);
            a.row_mut(rank).iter_mut().for_each(|x| *x = x.mul_mod(&inverse, p));
            for i in (0..a.height()).filter(|&i| i != rank) {
                let (row, pivot) = a.row_pair(i, rank);
                let factor = row[column].clone();
                if !factor.is_zero() {
                    (column..row.len()).for_each(|j| row[j] = (&row[j] - &factor * &pivot[j]).modulo(p));
                }
            }
            pivots.push(column);
        }
        (a.block(0..pivots.len(), 0..a.width()), pivots)
    }

    /// Rows that are a basis of all `x` with `self·x ≡ 0` modulo a prime.
    ///
    /// The last nonzero entry of each row is 1, and the other rows are 0 in that column.
    pub(crate) fn kernel_mod(&self, p: &Integer) -> Self {
        let (echelon, pivots) = self.echelon_mod(p);
        let free: Vec<usize> = (0..self.width()).filter(|j| pivots.binary_search(j).is_err()).collect();
        Self::from_fn(free.len(), self.width(), |k, j| match pivots.binary_search(&j) {
            Ok(row) => (-&echelon[(row, free[k])]).modulo(p),
            Err(_) => Integer::from((j == free[k]) as i64),
        })
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_matrix, rng};

    #[test]
    fn the_kernel_has_as_many_vectors_as_brute_force_finds() {
        let (mut rng, p) = (rng(3), Integer::from(3));
        for round in 0..60 {
            let a = random_matrix(1 + round % 4, 4, 1, &mut rng);
            let solves = |x: &[Integer]| a.apply(x).iter().all(|y| p.divides(y));
            let count = (0..81).filter(|k| solves(&[1, 3, 9, 27].map(|d| Integer::from(k / d % 3)))).count();
            let kernel = a.kernel_mod(&p);
            assert!(kernel.rows().all(solves) && count == 3usize.pow(kernel.height() as u32));
        }
    }
}
