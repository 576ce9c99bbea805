//! The discriminant group L*/L, its form, and the level.

use super::Genus;
use crate::arith::{Integer, Rational};
use crate::matrix::Matrix;

/// The finite form on L*/L, on generators of prime power order.
#[derive(Clone, Debug, PartialEq, Eq, Hash)]
pub struct DiscriminantForm {
    orders: Vec<Integer>,
    gram: Matrix<Rational>,
}

impl DiscriminantForm {
    /// The orders of the generators; the group is the direct sum of their cyclic groups.
    pub fn orders(&self) -> &[Integer] {
        &self.orders
    }

    /// The products of the generators, modulo 1. For an even genus the diagonal holds the values of
    /// the quadratic form, modulo 2.
    pub fn gram(&self) -> &Matrix<Rational> {
        &self.gram
    }
}

impl Genus {
    /// The least positive N for which N·G⁻¹ is an even integral matrix, as in the LMFDB.
    pub fn level(&self) -> Integer {
        let top_is_odd = self.local_symbols()[0].constituents().last().is_some_and(|c| c.odd);
        self.exponent() << top_is_odd as usize
    }

    /// The invariant factors above 1 of the discriminant group, each dividing the next.
    pub fn discriminant_group(&self) -> Vec<Integer> {
        let mut factors = vec![Integer::ONE; self.rank()];
        for symbol in self.local_symbols() {
            let mut rest = factors.iter_mut();
            for c in symbol.constituents() {
                let scale = symbol.prime().pow(c.exponent);
                rest.by_ref().take(c.rank()).for_each(|factor| *factor *= &scale);
            }
        }
        factors.retain(|factor| *factor != 1);
        factors
    }

    /// The discriminant form, as an orthogonal sum of blocks of size 1 and 2.
    pub fn discriminant_form(&self) -> DiscriminantForm {
        let (mut orders, mut blocks) = (Vec::new(), Vec::new());
        for symbol in self.local_symbols() {
            for c in symbol.constituents().iter().filter(|c| c.exponent > 0) {
                let (p, units) = (symbol.prime(), c.unit_gram(symbol.prime()));
                let order = p.pow(c.exponent);
                // A unimodular form is isometric to its dual, so the block is the unit part over the scale.
                blocks.push(units.map(|unit| {
                    let numerator = match self.is_even() {
                        true if *p != 2 && !unit.is_even() => unit + &order,
                        true => unit.modulo(&(&order * 2)),
                        false => unit.modulo(&order),
                    };
                    Rational::ratio(numerator, &order)
                }));
                orders.extend(std::iter::repeat_n(order, c.rank()));
            }
        }
        DiscriminantForm { orders, gram: Matrix::block_diagonal(&blocks) }
    }
}
