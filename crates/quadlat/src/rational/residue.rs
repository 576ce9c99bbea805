//! Totally isotropic subspaces modulo a prime.

use crate::arith::Integer;
use crate::matrix::Matrix;

/// Rows that span a largest subspace on which all products vanish modulo p. It contains the radical.
///
/// Takes O(n³) operations modulo p, and n/2 square roots.
pub(super) fn totally_isotropic(gram: &Matrix, p: &Integer) -> Matrix {
    let (mut zeros, mut anisotropic) = orthogonalise(gram, p);
    while let (Some(first), Some(second)) = (anisotropic.pop(), anisotropic.pop()) {
        let ((a, u), (b, v)) = (&first, &second);
        let Some(inverse) = a.inverse_mod(p) else { break };
        let root = |value: Integer| {
            let square = value.mul_mod(&inverse, p);
            (*p == 2 || square.kronecker(p) >= 0).then(|| square.sqrt_mod(p)).flatten()
        };
        if let Some(x) = root(-b) {
            zeros.push(combine(&x, u, &Integer::ONE, v, p));
            continue;
        }
        // An anisotropic plane takes every nonzero value, so with a third vector it has a zero.
        let Some((c, w)) = anisotropic.pop() else { break };
        let Some((x, y)) = (0..i64::MAX).find_map(|y| Some((root(-(b * y * y + &c))?, Integer::from(y)))) else {
            break;
        };
        zeros.push(combine(&Integer::ONE, &combine(&x, u, &y, v, p), &Integer::ONE, &w, p));
        let left = combine(&(b * y), u, &-(a * x), v, p);
        anisotropic.push(((-a * b).mul_mod(&c, p), left));
    }
    Matrix::from_fn(zeros.len(), gram.height(), |i, j| zeros[i][j].clone())
}

type Vector = Vec<Integer>;

/// Pairwise orthogonal vectors modulo p: the radical with one zero from each hyperbolic plane that is met,
/// and the others with their nonzero norms.
fn orthogonalise(gram: &Matrix, p: &Integer) -> (Vec<Vector>, Vec<(Integer, Vector)>) {
    let (mut a, mut rows) = (gram.modulo(p), Matrix::identity(gram.height()));
    let (mut left, mut zeros, mut anisotropic): (Vec<usize>, _, _) = ((0..a.height()).collect(), vec![], vec![]);
    while let Some(k) = left.pop() {
        let pivot = std::iter::once(&k).chain(&left).find_map(|&j| Some((j, a[(k, j)].inverse_mod(p)?)));
        if let Some((pivot, inverse)) = pivot {
            left.retain(|&j| j != pivot);
            for &i in &left {
                let factor = (-&a[(k, i)]).mul_mod(&inverse, p);
                if !factor.is_zero() {
                    a.add_symmetric(i, pivot, &factor);
                    rows.add_row(i, pivot, &factor);
                }
            }
            (a, rows) = (a.modulo(p), rows.modulo(p));
        }
        match a[(k, k)].is_zero() {
            true => zeros.push(rows.row(k).to_vec()),
            false => anisotropic.push((a[(k, k)].clone(), rows.row(k).to_vec())),
        }
    }
    (zeros, anisotropic)
}

fn combine(x: &Integer, u: &[Integer], y: &Integer, v: &[Integer], p: &Integer) -> Vector {
    u.iter().zip(v).map(|(u, v)| (x * u + y * v).modulo(p)).collect()
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::testing::{random_form, rng};

    #[test]
    fn the_subspace_is_isotropic_and_no_vector_extends_it() {
        let mut rng = rng(2);
        for round in 0..400 {
            let (n, prime) = (1 + round % 5, [2, 3, 5][round % 3]);
            let (form, p) = (random_form(n, 3, &mut rng), Integer::from(prime));
            let subspace = totally_isotropic(form.gram(), &p);
            assert_eq!(subspace.echelon_mod(&p).1.len(), subspace.height());
            assert!(form.gram().gram_of_rows(&subspace).entries().iter().all(|x| p.divides(x)));
            let vectors = (0..i64::pow(prime, n as u32))
                .map(|code| (0..n as u32).map(|k| Integer::from(code / prime.pow(k) % prime)).collect::<Vec<_>>());
            let fits = |x: &Vector| subspace.rows().chain([&x[..]]).all(|y| p.divides(&form.product(x, y)));
            assert_eq!(vectors.filter(fits).count() as i64, prime.pow(subspace.height() as u32));
        }
    }
}
