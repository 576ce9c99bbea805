//! Inputs for the benchmarks of forms at one prime.

use quadlat::{Form, Integer, Matrix};
use rand::{RngExt, SeedableRng};

/// A dense form with the scales 1, `step` and `step²`.
pub fn dense_form(rank: usize, step: &Integer) -> Form {
    let mut rng = rand_chacha::ChaCha8Rng::seed_from_u64(1);
    let diagonal = Form::diagonal((0..rank).map(|i| step.pow(i as u32 % 3) * [1, 3, 5, 7][rng.random_range(0..4)]));
    let mut entry = |i: usize, j: usize| Integer::from(if i < j { rng.random_range(-1..=1) } else { (i == j) as i64 });
    let [upper, other] = [(); 2].map(|()| Matrix::from_fn(rank, rank, &mut entry));
    diagonal.and_then(|form| form.transformed(&upper)?.transformed(&other.transpose())).unwrap()
}
