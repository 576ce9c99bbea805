//! Shortest dominant vectors in the cosets of a lattice that lies between roots and weights.
//!
//! Modulo the roots, every weight has one shortest dominant representative: in each component, zero
//! or a minuscule fundamental weight. So the search runs over these and not over lattice points.

use crate::arith::{Context, Integer};
use crate::definite::Component;
use crate::error::{Error, Result};
use crate::matrix::Matrix;

const MAX_TIES: usize = 1 << 18;

pub(super) fn check_ties(count: usize) -> Result<()> {
    if count > MAX_TIES {
        return Err(Error::limit(format!("a coset has more than {MAX_TIES} shortest vectors, which is the limit")));
    }
    Ok(())
}

pub(super) struct Chamber {
    /// The Hermite basis of the lattice, in terms of the fundamental weights.
    basis: Matrix,
    nodes: Vec<Node>,
}

struct Node {
    starts_component: bool,
    /// Over a common denominator; `None` unless the weight is minuscule.
    norm: Option<u128>,
}

impl Chamber {
    pub(super) fn new(basis: Matrix, components: &[Component]) -> Self {
        // Landau's function keeps this under 2^100 up to the largest rank.
        let widen = |multiple: u128, det: usize| (1..).map(|k| k * multiple).find(|m| m % det as u128 == 0);
        let denominator = components.iter().map(Component::det).try_fold(1, widen).unwrap_or(1);
        let mut nodes = Vec::with_capacity(basis.height());
        for component in components {
            let unit = denominator / component.det() as u128;
            nodes.extend((0..component.rank()).map(|place| Node {
                starts_component: place == 0,
                norm: component.minuscule_norm(place).map(|norm| norm as u128 * unit),
            }));
        }
        Self { basis, nodes }
    }

    /// The combinations of the basis that take the weight `target` to the shortest of those
    /// representatives that pass `test`.
    pub(super) fn shortest_dominant(
        &self,
        target: &[Integer],
        test: impl Fn(&[Integer]) -> bool,
        context: &Context,
    ) -> Result<Vec<Vec<Integer>>> {
        let (weight, combination) = (target.to_vec(), vec![Integer::ZERO; target.len()]);
        let mut search = Search { chamber: self, test, context, weight, combination, least: u128::MAX, found: vec![] };
        search.descend(0, false, 0)?;
        Ok(search.found)
    }
}

struct Search<'a, Test> {
    chamber: &'a Chamber,
    test: Test,
    context: &'a Context,
    /// The target plus the combination.
    weight: Vec<Integer>,
    combination: Vec<Integer>,
    least: u128,
    found: Vec<Vec<Integer>>,
}

impl<Test: Fn(&[Integer]) -> bool> Search<'_, Test> {
    /// The weight is settled before node `j`; `taken` tells whether the last component has a 1 there.
    fn descend(&mut self, j: usize, taken: bool, norm: u128) -> Result<()> {
        let Some(node) = self.chamber.nodes.get(j) else { return self.record(norm) };
        self.context.check()?;
        let (taken, row) = (taken && !node.starts_component, &self.chamber.basis.row(j)[j..]);
        for (value, extra) in [(0, Some(0)), (1, node.norm.filter(|_| !taken))] {
            let Some(norm) = extra.map(|extra| norm + extra).filter(|&norm| norm <= self.least) else { continue };
            let gap = Integer::from(value) - &self.weight[j];
            if !gap.is_zero() {
                if row[0] != 1 && !row[0].divides(&gap) {
                    continue;
                }
                // Any combination is a valid start for the next choice, so nothing has to be undone.
                let step = if row[0] == 1 { gap } else { gap / &row[0] };
                self.weight[j..].iter_mut().zip(row).for_each(|(w, x)| w.add_mul(&step, x));
                self.combination[j] += step;
            }
            self.descend(j + 1, taken || value == 1, norm)?;
        }
        Ok(())
    }

    fn record(&mut self, norm: u128) -> Result<()> {
        if (self.test)(&self.weight) {
            if norm < self.least {
                self.least = norm;
                self.found.clear();
            }
            self.found.push(self.combination.clone());
        }
        check_ties(self.found.len())
    }
}
