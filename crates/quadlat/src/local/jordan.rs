//! The Jordan constituents of a Gram matrix, without a transform.

use super::symbol::{Constituent, Constituents, LocalSymbol, insert};
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::form::Summands;
use crate::matrix::Matrix;

/// The symbol at `p` of a nonsingular form.
///
/// Takes O(n³) operations modulo a power of `p` a little above the largest scale.
pub(crate) fn local_symbol(form: &Summands, p: &Integer, context: &Context) -> Result<LocalSymbol> {
    let mut found = Constituents::new();
    for (gram, det, count) in &form.blocks {
        for mut c in constituents(gram, det, p, context)? {
            let copies = *count as u32;
            (c.rank, c.sign, c.oddity) = (c.rank * copies, c.sign.pow(copies % 2), c.oddity * (copies % 8) as u8 % 8);
            insert(&mut found, c);
        }
    }
    Ok(LocalSymbol::canonical(p.clone(), found))
}

fn constituents(gram: &Matrix, det: &Integer, p: &Integer, context: &Context) -> Result<Constituents> {
    let (n, (valuation, unit)) = (gram.height(), det.split_power(p));
    if n == 1 {
        return Ok(Constituents::from_slice(&[Constituent::line(p, valuation, &unit)]));
    }
    if valuation == 0 && (*p != 2 || (0..n).all(|i| gram[(i, i)].is_even())) {
        return Ok(Constituents::from_slice(&[Constituent::new(0, n, unit.kronecker(p), None)]));
    }
    // The largest scale is unknown, and mostly far below the determinant: try a word first.
    let (least, enough) = (valuation / n as u32 + digits_for_a_unit(p), valuation + digits_for_a_unit(p));
    let mut precision = (31 / p.bits() as u32).clamp(least, enough);
    loop {
        if let Some(found) = eliminate(gram, p, precision, context)? {
            return Ok(found);
        }
        precision *= 2;
    }
}

fn digits_for_a_unit(p: &Integer) -> u32 {
    if *p == 2 { 3 } else { 1 }
}

/// `None` if the precision runs out. Only the lower triangle of the first `n` rows is alive.
fn eliminate(gram: &Matrix, p: &Integer, precision: u32, context: &Context) -> Result<Option<Constituents>> {
    let (mut n, mut exponent, mut modulus) = (gram.height(), 0, p.pow(precision));
    let (mut a, mut found) = (gram.modulo(&modulus), Constituents::new());
    while n > 0 {
        context.check()?;
        if exponent + digits_for_a_unit(p) > precision {
            return Ok(None);
        }
        let is_unit = |i: usize, j: usize| !p.divides(&a[(i, j)]);
        if let Some(i) = (0..n).rev().find(|&i| is_unit(i, i)) {
            n -= 1;
            move_to(&mut a, i, n, n + 1);
            insert(&mut found, Constituent::line(p, exponent, &a[(n, n)]));
            let inverse = -a[(n, n)].inverse_mod(&modulus).unwrap_or_default();
            for i in 0..n {
                let factor = a[(n, i)].mul_mod(&inverse, &modulus);
                add_multiple(&mut a, i, n, &factor, &modulus);
            }
        } else if let Some((i, j)) = (0..n).rev().find_map(|i| Some((i, (0..i).rfind(|&j| is_unit(i, j))?))) {
            // For an odd prime too, where the plane is then two lines.
            move_to(&mut a, i, n - 1, n);
            move_to(&mut a, j, n - 2, n);
            n -= 2;
            let (x, y, z) = (a[(n, n)].clone(), a[(n + 1, n)].clone(), a[(n + 1, n + 1)].clone());
            let det = &x * &z - &y * &y;
            insert(&mut found, Constituent::new(exponent, 2, det.kronecker(p), None));
            let inverse = det.inverse_mod(&modulus).unwrap_or_default();
            for i in 0..n {
                let (u, v) = (&a[(n, i)], &a[(n + 1, i)]);
                let factors = [&y * v - &z * u, &y * u - &x * v].map(|f| f.mul_mod(&inverse, &modulus));
                add_multiple(&mut a, i, n, &factors[0], &modulus);
                add_multiple(&mut a, i, n + 1, &factors[1], &modulus);
            }
        } else {
            let alive = (0..n).flat_map(|i| &a.row(i)[..=i]);
            let step = alive.map(|x| x.valuation(p)).min().unwrap_or(0).min(precision - exponent);
            let divisor = p.pow(step);
            (0..n).for_each(|i| a.row_mut(i)[..=i].iter_mut().for_each(|x| *x /= &divisor));
            (exponent, modulus) = (exponent + step, modulus / &divisor);
        }
    }
    Ok(Some(found))
}

fn add_multiple(a: &mut Matrix, target: usize, pivot: usize, factor: &Integer, modulus: &Integer) {
    if !factor.is_zero() {
        let (row, pivots) = a.row_pair(target, pivot);
        for (x, y) in row[..=target].iter_mut().zip(pivots).filter(|(_, y)| !y.is_zero()) {
            x.add_mul(factor, y);
            *x = x.modulo(modulus);
        }
    }
}

/// Exchanges vectors `low <= high` of a form of rank `n` that is stored as a lower triangle.
fn move_to(a: &mut Matrix, low: usize, high: usize, n: usize) {
    if low != high {
        for k in [low, high] {
            (0..n).for_each(|i| a[(i.min(k), i.max(k))] = a[(i.max(k), i.min(k))].clone());
        }
        a.swap_symmetric(low, high);
    }
}
