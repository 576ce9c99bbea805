//! Inputs and brute force for the tests of this folder.

use rand::RngExt;
use rand::seq::IndexedRandom;

use crate::arith::{Integer, Rng};
use crate::testing::{rng, scramble};
use crate::{Form, Matrix, Primitivity};

pub(super) const KINDS: [Primitivity; 3] = [Primitivity::Any, Primitivity::Primitive, Primitivity::Nonprimitive];

/// A nonsingular form in a random basis, made of lines and planes with exponents up to `top`.
pub(super) fn random_local_form(rank: usize, p: &Integer, top: u32, rng: &mut Rng) -> Form {
    let (mut gram, mut i) = (Matrix::zero(rank, rank), 0);
    while i < rank {
        let scale = p.pow(rng.random_range(0..=top));
        if i + 1 < rank && rng.random_ratio(1, 3) {
            (gram[(i, i)], gram[(i + 1, i + 1)]) = (&scale * 2, &scale * rng.random_range(0..3i64) * 2);
            (gram[(i, i + 1)], gram[(i + 1, i)]) = (scale.clone(), scale);
            i += 2;
        } else {
            gram[(i, i)] = scale * *[1i64, 3, 5, 7, -1, 11].choose(rng).unwrap();
            i += 1;
        }
    }
    scramble(&Form::from_gram(gram), 3 * rank, rng)
}

/// Forms, some of them singular, each with a modulus `q` for which `qⁿ` is at most `vectors`.
pub(super) fn small_congruences(how_many: usize, vectors: i64) -> impl Iterator<Item = (Form, i64)> {
    let mut rng = rng(vectors as u64);
    (0..how_many).map(move |round| {
        let moduli: [i64; 22] = [2, 4, 8, 8, 16, 16, 32, 32, 64, 256, 3, 9, 27, 81, 5, 25, 7, 1, 6, 12, 30, 36];
        let q = *moduli.choose(&mut rng).unwrap();
        let rank = rng.random_range(1..=vectors.ilog(q.max(3)) as usize);
        let p = (2..q).find(|p| q % p == 0).unwrap_or(q.max(2));
        let form = random_local_form(rank, &p.into(), round as u32 % 4, &mut rng);
        let mut basis = Matrix::identity(rank);
        basis[(0, 0)] = Integer::from((round % 10 != 0) as i64);
        (form.transformed(&basis).unwrap(), q)
    })
}

pub(super) fn is_primitive(x: &[Integer], q: i64) -> bool {
    crate::matrix::content(x).gcd(&q.into()) == 1
}

/// All of (Z/q)ⁿ.
pub(super) fn vectors_mod(n: usize, q: i64) -> impl Iterator<Item = Vec<Integer>> {
    (0..q.pow(n as u32)).map(move |code| (0..n as u32).map(|i| Integer::from(code / q.pow(i) % q)).collect())
}

/// `u` is reduced and invertible modulo `q`, and `uᵀ·from·u ≡ to`.
pub(super) fn assert_carries(u: &Matrix, from: &Matrix, to: &Matrix, q: &Integer) {
    assert_eq!(from.gram_of_rows(&u.transpose()).modulo(q), to.modulo(q), "{from:?} modulo {q}");
    assert!(*u == u.modulo(q) && u.determinant().gcd(q) == 1);
}
