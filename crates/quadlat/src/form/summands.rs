//! A Gram matrix as the orthogonal sum of its visible blocks, so that sparse forms cost little.

use super::{Form, Inertia, components};
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::matrix::Matrix;

pub(crate) struct Summands {
    /// Each different block, with its determinant and the number of times that it occurs in a row.
    pub(crate) blocks: Vec<(Matrix, Integer, usize)>,
    /// Of the whole form.
    pub(crate) inertia: Inertia,
}

impl Summands {
    /// Fails only when cancelled.
    pub(crate) fn of(form: &Form, context: &Context) -> Result<Self> {
        let gram = form.gram();
        let mut sum = Self { blocks: Vec::new(), inertia: Inertia::EMPTY };
        let mut last = Inertia::EMPTY;
        for part in components(gram).iter() {
            let repeats = |block: &Matrix| {
                let same_row = |(row, &i): (&[Integer], &usize)| row.iter().eq(part.iter().map(|&j| &gram[(i, j)]));
                block.height() == part.len() && block.rows().zip(part).all(same_row)
            };
            match sum.blocks.last_mut() {
                Some((block, _, count)) if repeats(block) => *count += 1,
                _ => {
                    let block = gram.select(part, part);
                    last = Inertia::of(&block, context)?;
                    sum.blocks.push((block, last.det.clone(), 1));
                }
            }
            sum.inertia.positive += last.positive;
            sum.inertia.negative += last.negative;
            sum.inertia.det *= &last.det;
        }
        Ok(sum)
    }

    pub(crate) fn dets(&self) -> impl Iterator<Item = &Integer> {
        self.blocks.iter().map(|block| &block.1)
    }
}
