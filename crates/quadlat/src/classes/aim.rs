//! Isotropic lines that are aimed at symmetric classes.
//!
//! A random neighbour lands in a class with probability proportional to 1/|Aut|. But an automorphism
//! that fixes the line is one of the neighbour as well, and among the lattices that inherit a large
//! group the symmetric classes are common. So the line is drawn from the common eigenspace of some
//! reflections, which keeps their roots, and of random automorphisms of prime order.

use rand::RngExt;
use rand::seq::{IndexedRandom, SliceRandom};

use super::field::{Row, Space};
use super::orbits::random_element;
use super::source::Source;
use crate::arith::{Integer, Rng};
use crate::definite::vectorised;
use crate::matrix::Matrix;

/// The chance that a line is to keep one more automorphism.
const ANOTHER_AUTOMORPHISM: f64 = 0.4;

/// The chance that a line is to give up one more simple root.
const ANOTHER_ROOT: f64 = 0.6;

/// What a line is to keep of its lattice.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Keep {
    Nothing,
    /// Most of the root system.
    Roots,
    /// Automorphisms that fix a Weyl chamber, and part of the root system.
    Diagram,
    /// Any automorphisms, and part of the root system.
    Automorphisms,
}

/// One lattice modulo one prime, ready to draw lines from.
pub(super) struct Aim {
    space: Space,
    /// Modulo 4 at p = 2.
    values: (Space, Vec<Row>),
    /// The products with each simple root.
    roots: Vec<Row>,
    generators: Vec<Vec<Row>>,
    /// The place of a random walk through the group.
    element: Vec<Row>,
}

impl Aim {
    /// Lines that keep nothing.
    pub(super) fn new(gram: &Matrix, p: u32) -> Self {
        let (space, modulus) = (Space::new(p, gram.height()), Space::new(if p == 2 { 4 } else { p }, gram.height()));
        let gram = modulus.columns(&gram.map(|x| x.modulo_word(modulus.p.into()) as i64));
        Self { space, values: (modulus, gram), roots: Vec::new(), generators: Vec::new(), element: Vec::new() }
    }

    pub(super) fn keep(&mut self, keep: Keep, gram: &Matrix, source: &Source, rng: &mut Rng) {
        let space = self.space;
        let roots = source.roots.rows().map(|root| space.row(root.iter().copied()));
        self.roots = roots.map(|root| space.apply(&self.values.1, &root)).collect();
        if keep != Keep::Roots {
            self.generators = source.generators(space, gram, keep == Keep::Automorphisms);
            self.element = random_element(space, &self.generators, rng);
        }
    }

    /// An isotropic vector, or `None` if a few random subspaces seem to hold none.
    pub(super) fn line(&mut self, rng: &mut Rng) -> Option<Vec<Integer>> {
        let x = vectorised(
            #[inline(always)]
            || {
                for _ in 0..8 {
                    let basis = self.subspace(rng);
                    for _ in 0..3 * self.values.0.p {
                        let (x, (modulus, gram)) = (self.space.random_in(&basis, rng), &self.values);
                        if modulus.dot(&x, &modulus.apply(gram, &x)) == 0 && x.iter().any(|&entry| entry != 0) {
                            return Some(x);
                        }
                    }
                }
                None
            },
        );
        x.map(|x| self.space.lift(&x))
    }

    #[inline(always)]
    fn subspace(&mut self, rng: &mut Rng) -> Vec<Row> {
        let space = self.space;
        let mut basis = space.identity();
        let mut dropped = 0;
        if !self.generators.is_empty() {
            loop {
                let mut smaller = basis.clone();
                for functional in self.eigenspace(rng) {
                    space.restrict(&mut smaller, &functional);
                }
                if !smaller.is_empty() {
                    basis = smaller;
                }
                if !rng.random_bool(ANOTHER_AUTOMORPHISM) {
                    break;
                }
            }
            dropped = rng.random_range(0..=self.roots.len());
        }
        while rng.random_bool(ANOTHER_ROOT) {
            dropped += 1;
        }
        // One dimension would hardly ever hold an isotropic line; three always do.
        let mut least = 2;
        while rng.random_bool(ANOTHER_ROOT) {
            least += 1;
        }
        self.roots.shuffle(rng);
        for root in self.roots.iter().skip(dropped) {
            if basis.len() > least {
                space.restrict(&mut basis, root);
            }
        }
        basis
    }

    /// The equations of an eigenspace of a random automorphism of prime order.
    fn eigenspace(&mut self, rng: &mut Rng) -> Vec<Row> {
        let space = self.space;
        vectorised(
            #[inline(always)]
            || {
                for _ in 0..2 + self.generators.len() / 4 {
                    self.element =
                        space.mul(&self.element, &self.generators[rng.random_range(0..self.generators.len())]);
                }
                let element = &self.element;
                // The order on a random vector is nearly always the order.
                let start = space.random_in(&space.identity(), rng);
                let (mut x, mut order) = (space.apply(element, &start), 1u32);
                while x != start {
                    (x, order) = (space.apply(element, &x), order + 1);
                }
                let primes: Vec<u32> =
                    (2..=order.min(31)).filter(|&q| order % q == 0 && (2..q).all(|d| q % d != 0)).collect();
                let q = *primes.choose(rng).unwrap_or(&1);
                let mut power = element.clone();
                for bit in (0..(order / q).ilog2()).rev() {
                    power = space.mul(&power, &power);
                    if (order / q) >> bit & 1 == 1 {
                        power = space.mul(&power, element);
                    }
                }
                let has_roots_of_unity = (space.p - 1).is_multiple_of(q);
                let eigenvalue =
                    if has_roots_of_unity { space.power(rng.random_range(1..space.p), (space.p - 1) / q) } else { 1 };
                let entry =
                    |i: usize, j: usize| i64::from(power[j][i]) - i64::from(if i == j { eigenvalue } else { 0 });
                (0..space.n).map(|i| space.row((0..space.n).map(|j| entry(i, j)))).collect()
            },
        )
    }
}
