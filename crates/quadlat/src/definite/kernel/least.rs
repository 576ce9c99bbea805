//! Shortest and closest vectors, all of them.
//!
//! Floats leave the candidates within the margin of the least norm. Unless the margin is so small
//! that their norms must be equal, exact arithmetic chooses among them.

use super::{Ellipsoid, Vectors, Walk, combination, integers};
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::matrix::{Matrix, dot};

struct Candidates {
    vectors: Vectors,
    norms: Vec<f64>,
    /// No vector with a larger computed norm can be the least.
    radius: f64,
}

impl Candidates {
    fn new(rank: usize, radius: f64) -> Self {
        Self { vectors: Vectors::new(rank), norms: Vec::new(), radius }
    }

    fn shrink(&mut self, radius: f64) {
        self.radius = self.radius.min(radius);
        self.vectors.retain(|i| self.norms[i] <= self.radius);
        self.norms.retain(|&norm| norm <= self.radius);
    }

    fn add(&mut self, x: impl Iterator<Item = i32>, norm: f64, margin: f64) -> Result<()> {
        if norm * (1.0 + 8.0 * margin) < self.radius {
            self.shrink(norm * (1.0 + 4.0 * margin));
        }
        self.norms.push(norm);
        self.vectors.push(x)
    }

    fn merge(mut self, other: Self) -> Result<Self> {
        self.vectors.append(&other.vectors)?;
        self.norms.extend(other.norms);
        self.shrink(other.radius);
        Ok(self)
    }

    /// The true norms must differ by integers.
    fn least(mut self, ellipsoid: &Ellipsoid, exact: impl Fn(&[i32]) -> Integer) -> Vectors {
        if self.norms.len() > 1 && !ellipsoid.is_sharp(self.radius) {
            let norms: Vec<Integer> = self.vectors.rows().map(exact).collect();
            let least = norms.iter().min();
            self.vectors.retain(|i| Some(&norms[i]) == least);
        }
        self.vectors
    }
}

fn norm(gram: &Matrix, x: &[Integer]) -> Integer {
    dot(x, &combination(x, gram))
}

/// One of each pair of shortest vectors of a reduced lattice, in the order of the walk, and their norm.
pub(in crate::definite) fn shortest(gram: &Matrix, context: &Context) -> Result<(Vectors, Integer)> {
    let n = gram.height();
    let bound = (0..n).map(|i| &gram[(i, i)]).min().unwrap_or(&gram[(0, 0)]);
    let mut found = Vectors::new(n);
    match n {
        1 => found.push([1])?,
        _ => found = shortest_where(gram, bound, |_| true, context)?,
    }
    let minimum = norm(gram, &integers(found.row(0)));
    Ok((found, minimum))
}

/// The shortest of the pairs ±x that pass a test, given the norm `bound` of one that does.
pub(in crate::definite) fn shortest_where(
    gram: &Matrix,
    bound: &Integer,
    test: impl Fn(&[f64]) -> bool + Sync,
    context: &Context,
) -> Result<Vectors> {
    let (n, ellipsoid) = (gram.height(), Ellipsoid::new(gram, bound)?);
    let (rank, radius) = (ellipsoid.rank(), ellipsoid.radius(bound));
    let visit = |found: &mut Candidates, x: &[f64], norm: f64, radius: &mut f64| {
        if norm <= found.radius && test(&x[..rank]) {
            let coordinates = x[..rank].iter().map(|&x| x as i32).chain(std::iter::repeat_n(0, n - rank));
            found.add(coordinates, norm, ellipsoid.margin)?;
            *radius = radius.min(found.radius);
        }
        Ok(())
    };
    let found = ellipsoid.fold(radius, || Candidates::new(n, radius), visit, Candidates::merge, context)?;
    Ok(found.least(&ellipsoid, |x| norm(gram, &integers(x))))
}

/// Finds the points of a reduced lattice that are closest to points of its dual.
pub(in crate::definite) struct Closest {
    gram: Matrix,
    ellipsoid: Ellipsoid,
    walk: Walk,
}

impl Closest {
    /// For a lattice whose shortest vectors span its space, so that no basis vector is far longer than another.
    pub(in crate::definite) fn new(gram: Matrix) -> Result<Self> {
        let ellipsoid = Ellipsoid::new(&gram, &gram[(0, 0)])?;
        Ok(Self { walk: Walk::new(&ellipsoid, 0.0, 0), gram, ellipsoid })
    }

    /// All x for which x + offset/denominator is shortest. The fractions must lie in [−½, ½].
    pub(in crate::definite) fn to(
        &mut self,
        offset: &[Integer],
        denominator: &Integer,
        context: &Context,
    ) -> Result<Vectors> {
        let (n, shift) = (offset.len(), denominator.bits().saturating_sub(500));
        let floats: Vec<f64> = offset.iter().map(|x| (x >> shift).to_f64() / (denominator >> shift).to_f64()).collect();
        self.walk.restart_near(&self.ellipsoid, &floats);
        let mut found = Candidates::new(n, self.walk.radius);
        while self.walk.advance(&self.ellipsoid) {
            context.check()?;
            for (x, norm) in self.walk.points() {
                if norm <= found.radius {
                    found.add(x[..n].iter().map(|&x| x as i32), norm, self.ellipsoid.margin)?;
                }
            }
            self.walk.radius = found.radius;
        }
        let scaled = |x: &[i32]| offset.iter().zip(x).map(|(y, &x)| denominator * i64::from(x) + y).collect::<Vec<_>>();
        Ok(found.least(&self.ellipsoid, |x| norm(&self.gram, &scaled(x))))
    }
}
