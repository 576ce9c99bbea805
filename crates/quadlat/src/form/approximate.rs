//! A floating-point pass that does most of LLL's work on an exact Gram matrix.
//!
//! Floats only choose the steps, and the exact pass always follows, so giving up early is harmless.

use super::lll::Basis;
use crate::arith::{Context, Integer};
use crate::error::Result;
use crate::matrix::Matrix;

/// Longer entries would overflow a float once they are multiplied by a Gram–Schmidt coefficient.
const MAX_BITS: usize = 960;

impl Basis {
    /// Nguyen and Stehlé's lazy size reduction, on the vectors from `start` on.
    pub(super) fn approximate_lll(&mut self, start: usize, context: &Context) -> Result<()> {
        let (n, bits) = (self.gram.height() - start, self.gram.bits());
        if bits > MAX_BITS {
            return Ok(());
        }
        let (mut mu, mut norm, mut products) = (Matrix::<f64>::zero(n, n), vec![0.0; n], vec![0.0; n]);
        // Far more steps than exact LLL takes in practice: past this, rounding errors are steering.
        let mut steps = 20 * n * n * (bits + n);
        let (mut k, mut passes) = (0, 0);
        while k < n && steps > 0 && passes < 20 + bits / 8 {
            steps -= 1;
            context.check()?;
            let exact = &self.gram.row(start + k)[start..];
            for j in 0..k {
                products[j] = exact[j].to_f64() - float_dot(&mu.row(j)[..j], &products);
                mu[(k, j)] = products[j] / norm[j];
            }
            if !mu.row(k)[..k].iter().all(|x| x.is_finite()) {
                break;
            }
            if mu.row(k)[..k].iter().any(|x| x.abs() > 0.51) {
                for j in (0..k).rev() {
                    let (row, earlier) = mu.row_pair(k, j);
                    let factor = row[j].round();
                    if row[j].abs() > 0.505 && factor.is_finite() {
                        (0..j).for_each(|i| row[i] -= factor * earlier[i]);
                        self.add(start + k, start + j, &Integer::from_f64(-factor));
                    }
                }
                passes += 1;
                continue;
            }
            passes = 0;
            norm[k] = exact[k].to_f64() - float_dot(&mu.row(k)[..k], &products);
            if k > 0 && (norm[k] + mu[(k, k - 1)] * products[k - 1]).abs() < 0.99 * norm[k - 1].abs() {
                self.swap(start + k - 1, start + k);
                k -= 1;
            } else if norm[k].abs() <= 1e-9 * exact[k].to_f64().abs().max(1e-3) {
                // Most likely a zero of an indefinite form, which only the exact pass can use.
                break;
            } else {
                k += 1;
            }
        }
        Ok(())
    }
}

fn float_dot(x: &[f64], y: &[f64]) -> f64 {
    x.iter().zip(y).map(|(a, b)| a * b).sum()
}
