//! Positive definite lattices in machine words.

use super::kernel::{Ellipsoid, Vectors, reduce, reduce_words};
use crate::arith::{Context, Integer};
use crate::error::{Error, Result};
use crate::form::{Form, singular};
use crate::matrix::Matrix;

/// The Gram matrix of a definite form, negated if need be, and the sign of the form. Refuses any other form.
pub(crate) fn positive_gram(form: &Form, context: &Context) -> Result<(Matrix, i64)> {
    let inertia = form.nonsingular(context)?;
    match (inertia.positive, inertia.negative) {
        (_, 0) => Ok((form.gram().clone(), 1)),
        (0, _) => Ok((form.gram().map(|x| -x), -1)),
        (p, q) => Err(Error::invalid(format!("the form must be definite, but its signature is ({p}, {q})"))),
    }
}

/// A positive definite lattice with an LLL-reduced Gram matrix in machine words.
#[derive(Clone, Debug, PartialEq, Eq, Hash, PartialOrd, Ord)]
pub(crate) struct Lattice {
    gram: Matrix<i64>,
}

impl Lattice {
    /// Reduces a positive definite Gram matrix.
    pub(crate) fn reduce(gram: &Matrix<i64>, context: &Context) -> Result<Self> {
        Ok(Self::reduce_for(gram, false, context)?.0)
    }

    /// The reduced lattice, and the rows of its basis in the given one.
    pub(crate) fn reduce_with_basis(gram: &Matrix<i64>, context: &Context) -> Result<(Self, Matrix<i64>)> {
        let (lattice, basis) = Self::reduce_for(gram, true, context)?;
        Ok((lattice, basis.unwrap_or_else(|| Matrix::diagonal(&vec![1; gram.height()]))))
    }

    fn reduce_for(gram: &Matrix<i64>, with_basis: bool, context: &Context) -> Result<(Self, Option<Matrix<i64>>)> {
        if let Some((gram, basis)) = reduce_words(gram, with_basis) {
            return Ok((Self { gram }, basis));
        }
        let words = |matrix: Matrix| {
            matrix.try_map(Integer::to_i64).ok_or_else(|| Error::limit("a reduced basis does not fit 64-bit integers"))
        };
        let (gram, basis) = reduce(&gram.map(|&x| x.into()), context)?;
        Ok((Self { gram: words(gram)? }, basis.filter(|_| with_basis).map(words).transpose()?))
    }

    pub(crate) fn gram(&self) -> &Matrix<i64> {
        &self.gram
    }

    pub(crate) fn rank(&self) -> usize {
        self.gram.height()
    }

    pub(crate) fn to_form(&self) -> Form {
        Form::from_gram(self.gram.map(|&x| x.into()))
    }

    /// One of each pair ±x with 0 < Q(x) ≤ `bound`, and the norms.
    ///
    /// The last nonzero coordinate is positive, and the order is lexicographic from the last coordinate.
    pub(crate) fn short_vectors(&self, bound: i64, context: &Context) -> Result<(Vectors, Vec<i64>)> {
        let (n, ellipsoid) = (self.rank(), Ellipsoid::of_words(&self.gram)?);
        let radius = ellipsoid.radius(&bound.max(0).into());
        let form = (!ellipsoid.is_sharp(radius)).then(|| self.to_form());
        let visit = |(vectors, norms): &mut (Vectors, Vec<i64>), x: &[f64], norm: f64, _: &mut f64| {
            let norm = match &form {
                None => Some((norm + 0.5) as i64),
                Some(form) => form.value(&x[..n].iter().map(|&x| Integer::from_f64(x)).collect::<Vec<_>>())?.to_i64(),
            };
            let Some(norm) = norm.filter(|&norm| norm <= bound) else { return Ok(()) };
            norms.push(norm);
            vectors.push(x[..n].iter().map(|&x| x as i32))
        };
        let merge = |(mut vectors, mut norms): (Vectors, Vec<i64>), (more, their_norms): (Vectors, Vec<i64>)| {
            norms.extend(their_norms);
            vectors.append(&more).map(|()| (vectors, norms))
        };
        ellipsoid.fold(radius, || (Vectors::new(n), Vec::new()), visit, merge, context)
    }
}
