//! The classes found so far in a positive definite genus, indexed by their invariant.

use std::collections::HashMap;

use smallvec::SmallVec;

use super::Class;
use super::search::in_parallel;
use crate::arith::{Context, Rational};
use crate::definite::{Lattice, Symmetry};
use crate::error::Result;
use crate::matrix::Matrix;

/// Every class is held by its canonical form, which tells apart those that share an invariant.
#[derive(Default)]
pub(super) struct Catalogue {
    classes: Vec<Class>,
    by_invariant: HashMap<u64, SmallVec<[u32; 2]>>,
    mass: Rational,
}

/// A lattice that has been looked up.
pub(super) enum Sighting {
    /// It has the invariant of this class. Unless the test was exact, it may still be another.
    Known(usize),
    /// No class has its invariant.
    Unseen(u64, Class),
    /// The exact test found it new, though its invariant is not. The class is canonical.
    Twin(u64, Class),
}

impl Catalogue {
    pub(super) fn classes(&self) -> &[Class] {
        &self.classes
    }

    /// The sum of 1/|Aut|.
    pub(super) fn mass(&self) -> &Rational {
        &self.mass
    }

    /// Looks up a Gram matrix in any basis. The test is exact if that is asked for, and also where
    /// the invariant has already failed to separate.
    pub(super) fn look_up(&self, gram: Matrix, exact: bool, context: &Context) -> Result<Sighting> {
        let (lattice, invariant) = reduce(gram, context)?;
        Ok(match self.by_invariant.get(&invariant).map(|places| &places[..]) {
            None => Sighting::Unseen(invariant, Class::new(lattice.to_form().gram(), None)),
            Some(&[only]) if !exact => Sighting::Known(only as usize),
            Some(_) => {
                let class = canonical_class(lattice.to_form().gram(), context)?;
                self.place(invariant, &class).map_or(Sighting::Twin(invariant, class), Sighting::Known)
            }
        })
    }

    /// Adds the classes of Gram matrices in any bases.
    pub(super) fn extend<T: Sync>(
        &mut self,
        items: &[T],
        gram: impl Fn(&T) -> Matrix + Sync,
        context: &Context,
    ) -> Result<()> {
        let identify = |item: &T| {
            let (lattice, invariant) = reduce(gram(item), context)?;
            Ok((invariant, canonical_class(lattice.to_form().gram(), context)?))
        };
        in_parallel(items, identify)?.into_iter().for_each(|(invariant, class)| self.insert(invariant, class));
        Ok(())
    }

    fn place(&self, invariant: u64, class: &Class) -> Option<usize> {
        self.by_invariant.get(&invariant)?.iter().map(|&i| i as usize).find(|&i| self.classes[i] == *class)
    }

    /// Adds a canonical class unless it is there.
    pub(super) fn insert(&mut self, invariant: u64, class: Class) {
        if self.place(invariant, &class).is_none() {
            self.by_invariant.entry(invariant).or_default().push(self.classes.len() as u32);
            self.mass = &self.mass + class.weight();
            self.classes.push(class);
        }
    }
}

/// The canonical form and the group order of a positive definite Gram matrix.
pub(super) fn canonical_class(gram: &Matrix, context: &Context) -> Result<Class> {
    let symmetry = Symmetry::of(gram, context)?;
    Ok(Class::new(&symmetry.canonical().0, Some(symmetry.order())))
}

/// The reduced lattice and its invariant.
fn reduce(gram: Matrix, context: &Context) -> Result<(Lattice, u64)> {
    let lattice = Lattice::of(gram, context)?;
    let invariant = lattice.invariant(context)?;
    #[cfg(test)]
    let invariant = invariant & INVARIANT_MASK.get();
    Ok((lattice, invariant))
}

#[cfg(test)]
thread_local!(pub(super) static INVARIANT_MASK: std::cell::Cell<u64> = const { std::cell::Cell::new(!0) });
