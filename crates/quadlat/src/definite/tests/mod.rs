//! Checks against brute force and published numbers.

mod enumeration;
mod groups;

use rand::RngExt;

use crate::arith::Rng;
use crate::testing::random_matrix;
use crate::{Context, Form, Integer, Matrix};

fn cx() -> Context {
    Context::new()
}

fn root_lattice(family: char, rank: usize) -> Form {
    Form::root_lattice(family, rank).unwrap()
}

fn sum(forms: &[Form]) -> Form {
    Form::from_gram(Matrix::block_diagonal(forms.iter().map(Form::gram)))
}

fn scaled(form: &Form, factor: impl Into<Integer>) -> Form {
    form.scaled(&factor.into()).unwrap()
}

fn dual(form: &Form) -> Form {
    Form::from_gram(form.gram().adjugate().unwrap().0)
}

/// The sublattice of x with Σ aᵢxᵢ ≡ 0 modulo a prime.
fn kernel(form: &Form, a: &[i64], p: i64) -> Form {
    let congruence: Matrix = Matrix::from_rows([a.iter().copied()]).unwrap();
    let generators = congruence.kernel_mod(&p.into()).stack(&Matrix::diagonal(&vec![p.into(); a.len()]));
    Form::from_gram(form.gram().gram_of_rows(&generators.hermite()))
}

/// A lattice with little symmetry.
fn generic(rank: usize, size: i64, rng: &mut Rng) -> Form {
    let a = random_matrix(rank, rank + 1, size, rng);
    let gram = a.mul(&a.transpose());
    if gram.determinant().is_zero() { generic(rank, size, rng) } else { Form::from_gram(gram) }
}

/// Scaled root lattices, glued by passing to sublattices and duals: many layers, much glue, large groups.
fn structured(rank: usize, rng: &mut Rng) -> Form {
    let (mut parts, mut left) = (Vec::new(), rank);
    while left > 0 {
        let size = rng.random_range(1..=left).min(rng.random_range(1..=8));
        let family = ['A', 'D', 'E'][rng.random_range(0..1 + (size > 3) as usize + (size > 5) as usize)];
        let copies = rng.random_range(1..=left / size);
        parts.extend(vec![scaled(&root_lattice(family, size), rng.random_range(1..=3)); copies]);
        left -= copies * size;
    }
    let mut form = sum(&parts);
    for _ in 0..rng.random_range(0..=3) {
        let p = [2, 2, 3, 5][rng.random_range(0..4)];
        form = kernel(&form, &(0..rank).map(|_| rng.random_range(0..p)).collect::<Vec<_>>(), p);
    }
    if rng.random() { dual(&form) } else { form }
}
