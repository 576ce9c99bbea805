//! Hashed inner products of a set of vectors.

use crate::arith::Integer;
use crate::definite::kernel::{Vectors, vectorised};
use crate::matrix::Matrix;

const LANES: usize = 32;
/// Large products are seen modulo this prime, which is near no power of 2 or 10.
const MODULUS: i64 = 1_425_089_352_415_399_837;

type Lanes = [i16; LANES];

/// A product is seen as its residue of least absolute value, folded to 32 bits. That leaves a small
/// product as it is, so both representations give the same hashes.
pub(super) struct Products<'a> {
    vectors: &'a Vectors,
    rank: usize,
    pub(super) norms: Vec<u32>,
    kind: Kind,
}

enum Kind {
    /// Every product fits 16 bits, so arithmetic may wrap around. `columns` holds coordinate after
    /// coordinate of 32 vectors, then of the next 32.
    Small {
        gram: Vec<Lanes>,
        columns: Vec<Lanes>,
    },
    Large {
        gram: Matrix<i64>,
    },
}

/// Scrambles a product, differently for each salt.
#[inline(always)]
fn scramble(product: u32, salt: u32) -> u32 {
    let x = product.wrapping_add(salt).wrapping_mul(0x9e37_79b1);
    let x = (x ^ x >> 15).wrapping_mul(0x85eb_ca6b);
    x ^ x >> 13
}

#[inline(always)]
fn add_multiple(mut sum: Lanes, factor: i16, x: Lanes) -> Lanes {
    for lane in 0..LANES {
        sum[lane] = sum[lane].wrapping_add(factor.wrapping_mul(x[lane]));
    }
    sum
}

fn residue(x: &[i32], y: &[i64]) -> i64 {
    let sum = x.iter().zip(y).map(|(&a, &b)| i128::from(a) * i128::from(b)).sum::<i128>();
    let half = i128::from(MODULUS / 2);
    if sum.abs() <= half { sum as i64 } else { ((sum + half).rem_euclid(MODULUS.into()) - half) as i64 }
}

fn fold(residue: i64) -> u32 {
    (residue as u32).wrapping_add((((residue + (1 << 31)) >> 32) as u32).wrapping_mul(0xc2b2_ae35))
}

/// The norms, if all fit 16 bits.
fn small_norms(gram: &Matrix, vectors: &Vectors) -> Option<Vec<u32>> {
    let gram = gram.try_map(|x| i16::try_from(x.to_i64()?).ok().map(i32::from))?;
    vectorised(
        #[inline(always)]
        || {
            let (mut norms, mut image) = (Vec::with_capacity(vectors.len()), vec![0; gram.height()]);
            for x in vectors.rows() {
                // This bound keeps the image within 31 bits.
                if x.iter().map(|&x| i64::from(x).abs()).sum::<i64>() >= 1 << 16 {
                    return None;
                }
                for (entry, row) in image.iter_mut().zip(gram.rows()) {
                    *entry = row.iter().zip(x).map(|(a, b)| a * b).sum::<i32>();
                }
                let norm: i64 = image.iter().zip(x).map(|(&a, &b)| i64::from(a) * i64::from(b)).sum();
                norms.push(i16::try_from(norm).ok()? as u32);
            }
            Some(norms)
        },
    )
}

impl<'a> Products<'a> {
    pub(super) fn new(gram: &Matrix, vectors: &'a Vectors) -> Self {
        let rank = gram.height();
        let Some(norms) = small_norms(gram, vectors) else { return Self::large(gram, vectors) };
        let mut columns = vec![[0; LANES]; vectors.len().div_ceil(LANES) * rank];
        for (i, x) in vectors.rows().enumerate() {
            columns[i / LANES * rank..].iter_mut().zip(x).for_each(|(lanes, &x)| lanes[i % LANES] = x as i16);
        }
        let mut rows = vec![[0; LANES]; rank.div_ceil(LANES) * rank];
        for (i, row) in gram.rows().enumerate() {
            rows[i / LANES * rank..].iter_mut().zip(row).for_each(|(lanes, x)| lanes[i % LANES] = x.low_word() as i16);
        }
        Self { vectors, rank, norms, kind: Kind::Small { gram: rows, columns } }
    }

    fn large(gram: &Matrix, vectors: &'a Vectors) -> Self {
        let modulus = Integer::from(MODULUS);
        let gram = gram.map(|x| x.centred_mod(&modulus).low_word() as i64);
        let norms = vectors.rows().map(|x| fold(residue(x, &large_image(&gram, x)))).collect();
        Self { vectors, rank: gram.height(), norms, kind: Kind::Large { gram } }
    }

    /// For every vector x, the sum over the pairs (w, salt) of a hash of (x, w) and the salt.
    pub(super) fn keys(&self, splitters: &[(u32, u32)]) -> Vec<u32> {
        let mut keys = vec![0u32; self.vectors.len().next_multiple_of(LANES)];
        match &self.kind {
            Kind::Small { gram, columns } => vectorised(
                #[inline(always)]
                || self.small_keys(gram, columns, splitters, &mut keys),
            ),
            Kind::Large { gram } => {
                for &(w, salt) in splitters {
                    let image = large_image(gram, self.vectors.row(w as usize));
                    for (key, x) in keys.iter_mut().zip(self.vectors.rows()) {
                        *key = key.wrapping_add(scramble(fold(residue(x, &image)), salt));
                    }
                }
            }
        }
        keys
    }

    #[inline(always)]
    fn small_keys(&self, gram: &[Lanes], columns: &[Lanes], splitters: &[(u32, u32)], keys: &mut [u32]) {
        let width = self.rank.div_ceil(LANES);
        let mut images = Vec::with_capacity(splitters.len() * width);
        for &(w, _) in splitters {
            for rows in gram.chunks_exact(self.rank) {
                let mut sum = [0; LANES];
                for (&x, &row) in self.vectors.row(w as usize).iter().zip(rows) {
                    sum = add_multiple(sum, x as i16, row);
                }
                images.push(sum);
            }
        }
        for (keys, block) in keys.as_chunks_mut::<LANES>().0.iter_mut().zip(columns.chunks_exact(self.rank)) {
            let mut sums = [0u32; LANES];
            for (image, &(_, salt)) in images.chunks_exact(width).zip(splitters) {
                let mut products = [0; LANES];
                for (&factor, &column) in image.as_flattened().iter().zip(block) {
                    products = add_multiple(products, factor, column);
                }
                for lane in 0..LANES {
                    sums[lane] = sums[lane].wrapping_add(scramble(products[lane] as u32, salt));
                }
            }
            *keys = sums;
        }
    }
}

fn large_image(gram: &Matrix<i64>, x: &[i32]) -> Vec<i64> {
    gram.rows().map(|row| residue(x, row)).collect()
}
