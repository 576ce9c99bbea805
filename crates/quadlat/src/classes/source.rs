//! The roots and automorphisms of the classes that neighbours are drawn from.

use std::collections::HashMap;
use std::sync::{Arc, Mutex, PoisonError};

use super::field::{Row, Space};
use crate::arith::{Context, Integer};
use crate::definite::Symmetry;
use crate::error::Result;
use crate::matrix::{Matrix, dot};

/// The most matrix entries that are kept: 16 MB.
const MAX_ENTRIES: usize = 1 << 21;

/// The group of a lattice as W ⋊ Stab(ρ).
pub(super) struct Source {
    /// The simple roots, as rows. Their reflections generate W.
    pub(super) roots: Matrix<i64>,
    /// Generators of Stab(ρ), on columns.
    pub(super) outer: Vec<Matrix<i64>>,
}

impl Source {
    pub(super) fn of(gram: &Matrix, context: &Context) -> Result<Self> {
        let symmetry = Symmetry::of(gram, context)?;
        // A subgroup serves as well, so what does not fit a word can be left out.
        let words = |matrix: &Matrix| matrix.try_map(Integer::to_i64);
        let roots = words(&symmetry.simple_roots()).unwrap_or_else(|| Matrix::zero(0, 0));
        Ok(Self { roots, outer: symmetry.outer_generators(context)?.iter().filter_map(words).collect() })
    }

    /// Generators modulo p of Stab(ρ), or with `reflections` of the whole group.
    pub(super) fn generators(&self, space: Space, gram: &Matrix, reflections: bool) -> Vec<Vec<Row>> {
        let reflection = |root: &[i64]| {
            let exact: Vec<Integer> = root.iter().map(|&x| x.into()).collect();
            let (root, products) = (space.row(root.iter().copied()), gram.apply(&exact));
            let norm = dot(&exact, &products);
            let image = |j: usize| {
                let factor = (&products[j] * -2 / &norm).modulo_word(space.p.into()) as u32;
                space.reduce(std::array::from_fn(|i| u32::from(i == j) + factor * root[i]))
            };
            (0..space.n).map(image).collect()
        };
        let roots = self.roots.rows().filter(|_| reflections);
        self.outer.iter().map(|g| space.columns(g)).chain(roots.map(reflection)).collect()
    }
}

/// The sources of recent tasks. It saves time, and changes no result.
#[derive(Default)]
pub(super) struct Sources(Mutex<(HashMap<usize, Arc<Source>>, usize)>);

impl Sources {
    /// For the class with this number and Gram matrix.
    pub(super) fn get(&self, class: usize, gram: &Matrix, context: &Context) -> Result<Arc<Source>> {
        let lock = || self.0.lock().unwrap_or_else(PoisonError::into_inner);
        if let Some(source) = lock().0.get(&class) {
            return Ok(source.clone());
        }
        let source = Arc::new(Source::of(gram, context)?);
        let size = 64 + (source.outer.len() + 1) * gram.entries().len();
        let (kept, entries) = &mut *lock();
        if *entries + size > MAX_ENTRIES {
            (*kept, *entries) = Default::default();
        }
        *entries += size;
        kept.insert(class, source.clone());
        Ok(source)
    }
}
