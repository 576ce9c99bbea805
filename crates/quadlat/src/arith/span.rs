//! Vectors over the field of two elements, and subspaces that remember how they were spanned.

use smallvec::SmallVec;

/// A vector over F₂, with zeros beyond its end.
#[derive(Clone, Debug, Default)]
pub(crate) struct Bits(SmallVec<[u64; 2]>);

impl Bits {
    pub(crate) fn get(&self, i: usize) -> bool {
        self.0.get(i / 64).is_some_and(|word| word >> (i % 64) & 1 == 1)
    }

    pub(crate) fn flip(&mut self, i: usize) {
        self.widen(i / 64 + 1);
        self.0[i / 64] ^= 1 << (i % 64);
    }

    pub(crate) fn add(&mut self, other: &Self) {
        self.widen(other.0.len());
        self.0.iter_mut().zip(&other.0).for_each(|(x, y)| *x ^= y);
    }

    /// The position of the first 1.
    pub(crate) fn leading(&self) -> Option<usize> {
        self.0.iter().position(|&word| word != 0).map(|k| 64 * k + self.0[k].trailing_zeros() as usize)
    }

    fn widen(&mut self, words: usize) {
        while self.0.len() < words {
            self.0.push(0);
        }
    }
}

impl FromIterator<bool> for Bits {
    fn from_iter<I: IntoIterator<Item = bool>>(entries: I) -> Self {
        let mut bits = Self::default();
        entries.into_iter().enumerate().filter(|entry| entry.1).for_each(|(i, _)| bits.flip(i));
        bits
    }
}

/// The span of the vectors inserted so far.
#[derive(Clone, Debug, Default)]
pub(crate) struct Span {
    /// An echelon basis: each pivot, vector, and the set of inserted vectors whose sum it is.
    rows: Vec<(usize, Bits, Bits)>,
}

impl Span {
    pub(crate) fn dimension(&self) -> usize {
        self.rows.len()
    }

    /// Whether the span grew. The vectors that made it grow are numbered from 0.
    pub(crate) fn insert(&mut self, vector: Bits) -> bool {
        let (rest, mut sum) = self.reduce(vector);
        sum.flip(self.rows.len());
        rest.leading().map(|pivot| self.rows.push((pivot, rest, sum))).is_some()
    }

    /// The numbers of inserted vectors that add up to `target`, if it lies in the span.
    pub(crate) fn solve(&self, target: &Bits) -> Option<Bits> {
        let (rest, sum) = self.reduce(target.clone());
        rest.leading().is_none().then_some(sum)
    }

    fn reduce(&self, mut vector: Bits) -> (Bits, Bits) {
        let mut used = Bits::default();
        for (pivot, row, sum) in &self.rows {
            if vector.get(*pivot) {
                vector.add(row);
                used.add(sum);
            }
        }
        (vector, used)
    }
}

/// Finds generators whose vectors add up to one of the targets, taking as few from the list as it can.
///
/// Returns the index of that target and the generators, or `None` if the list runs out.
pub(crate) fn combine<T>(targets: &[Bits], generators: impl IntoIterator<Item = (T, Bits)>) -> Option<(usize, Vec<T>)> {
    let (mut span, mut kept, mut generators) = (Span::default(), Vec::new(), generators.into_iter());
    loop {
        if let Some((index, sum)) = targets.iter().enumerate().find_map(|(i, target)| Some((i, span.solve(target)?))) {
            return Some((index, kept.into_iter().enumerate().filter(|(k, _)| sum.get(*k)).map(|(_, g)| g).collect()));
        }
        kept.push(generators.find_map(|(generator, vector)| span.insert(vector).then_some(generator))?);
    }
}
