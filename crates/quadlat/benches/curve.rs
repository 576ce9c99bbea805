//! From an order to its curve, and back through Vectorization: `cargo bench --bench curve`.

use divan::Bencher;
use quadlat::{BinaryForm, ClassGroup, Context, EndomorphismRing, Integer, MeetInTheMiddle, OrientedRing};

fn main() {
    divan::main();
}

/// The primes of this many bits from a point of no special shape on.
fn primes(bits: usize) -> impl Iterator<Item = Integer> {
    let start = Integer::from(7).pow(100) % (Integer::ONE << (bits - 2)) + (Integer::ONE << (bits - 1));
    std::iter::successors(Some(start), |n| Some(n + 1)).filter(|n| Context::new().with_primes([n.clone()]).is_ok())
}

/// A random order for another prime each time, with its ε-basis ready to be evaluated.
#[divan::bench(args = [31, 64, 100, 128], sample_count = 8, sample_size = 1)]
fn order_to_curve(bencher: Bencher, bits: usize) {
    let (mut primes, context) = (primes(bits), Context::new());
    bencher.with_inputs(|| primes.next().unwrap()).bench_local_values(|p| {
        let ring = EndomorphismRing::random(&p, &context).unwrap();
        ring.basis()[1].evaluate(&ring.curve().zero(), &context).unwrap()
    });
}

/// A curve a random class away from the solver's own, for a 64-bit p and a discriminant of this many bits.
#[divan::bench(args = [24, 32, 40, 48], sample_count = 4, sample_size = 1)]
fn vectorization(bencher: Bencher, bits: usize) {
    let (p, context) = (primes(64).next().unwrap(), Context::new());
    let mut instances = primes(bits).filter_map(|n| {
        let oriented = OrientedRing::new(&p, &-&n, &Integer::ONE, &context.clone().with_seed(1)).ok()?;
        let ideal = (2..100).find_map(|prime| BinaryForm::prime(&-&n, &prime.into()).ok()?)?;
        Some(oriented.act(&ideal.pow(&n), &context).unwrap().oriented_curve())
    });
    bencher
        .with_inputs(|| instances.next().unwrap())
        .bench_local_values(|instance| instance.endomorphism_ring(&MeetInTheMiddle, &context).unwrap());
}

#[divan::bench(args = [32, 48], sample_count = 4, sample_size = 1)]
fn class_group(bencher: Bencher, bits: usize) {
    let mut primes = primes(bits - 2);
    bencher
        .with_inputs(|| primes.next().unwrap() * -4)
        .bench_local_values(|d| ClassGroup::new(&d, &Context::new()).unwrap());
}
