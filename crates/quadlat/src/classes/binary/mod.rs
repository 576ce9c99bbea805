//! Rank 1 and 2 by reduction theory, up to GL₂(Z). The Gram matrix [[a, b], [b, c]] is `[a, b, c]`.

mod cycle;
mod list;
mod roots;
mod split;
#[cfg(test)]
mod tests;

pub(crate) use list::classes;

use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::form::Form;
use crate::matrix::Matrix;

type Triple = [Integer; 3];

fn triple(form: &Form) -> Triple {
    [(0, 0), (0, 1), (1, 1)].map(|place| form.gram()[place].clone())
}

fn to_form([a, b, c]: Triple) -> Form {
    Form::from_gram(two_by_two([[a, b.clone()], [b, c]]))
}

/// b² − ac
fn discriminant([a, b, c]: &Triple) -> Integer {
    b * b - a * c
}

fn two_by_two(entries: [[Integer; 2]; 2]) -> Matrix {
    Matrix::from_fn(2, 2, |i, j| entries[i][j].clone())
}

/// The inverse of a matrix of determinant ±1.
fn inverse(u: &Matrix) -> Matrix {
    let sign = u.determinant();
    two_by_two([[u[(1, 1)].clone(), -&u[(0, 1)]], [-&u[(1, 0)], u[(0, 0)].clone()]]).map(|x| x * &sign)
}

/// A `u` with uᵀ·from·u = to, if there is one, for two indefinite binary forms.
pub(crate) fn isometry(from: &Form, to: &Form, context: &Context) -> Result<Option<Matrix>> {
    let (from, to) = (triple(from), triple(to));
    match discriminant(&from).exact_sqrt() {
        _ if discriminant(&from) != discriminant(&to) => Ok(None),
        Some(root) => Ok(split::isometry(&from, &to, &root)),
        None => cycle::isometry(from, to, context),
    }
}

/// A Gram matrix that two indefinite binary forms share exactly when they are isometric.
pub(crate) fn normal_form(form: &Form, context: &Context) -> Result<Form> {
    let form = triple(form);
    Ok(to_form(match discriminant(&form).exact_sqrt() {
        Some(root) => {
            let [(c, _), (d, _)] = split::normal_forms(&form, &root);
            [Integer::ZERO, root, c.min(d)]
        }
        None => cycle::least(form, context)?,
    }))
}

/// The order of the group of an indefinite binary form, `None` if it is infinite, and generators.
pub(crate) fn automorphisms(form: &Form, context: &Context) -> Result<(Option<Integer>, Vec<Matrix>)> {
    let (form, mut generators) = (triple(form), vec![Matrix::identity(2).map(|x| -x)]);
    let Some(root) = discriminant(&form).exact_sqrt() else {
        generators.extend(cycle::automorphisms(form, context)?);
        return Ok((None, generators));
    };
    generators.extend(split::reflection(&form, &root));
    Ok((Some(Integer::ONE << generators.len()), generators))
}
