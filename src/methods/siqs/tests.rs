use super::*;
use crate::arch::Backend;
use crate::control::Random;
use crate::integer::samples::prime;

/// A sieve that has enough cycles, with buckets and two large primes however small n is.
fn sieved(n: &BigUint, interval: f64, backend: Backend) -> Sieve<'_> {
    let tuning = Tuning {
        primes: 12_000.0,
        interval,
        large_bits: 5.0,
        double_bits: 5.0,
        first_sieved: 100.0,
        slack: 4.0,
    };
    let control = &mut Control::new(backend, 0);
    let mut sieve = Sieve::new(n, Parameters::new(n, &tuning), &tuning, control).unwrap().unwrap();
    assert!(sieve.collect(3000, None, control) == Ok(Ending::Enough));
    sieve
}

#[test]
fn all_back_ends_find_the_same_true_relations() {
    let random = &mut Random::from_seed(1);
    for interval in [32.0, 96.0] {
        let n = prime(random, 80) * prime(random, 85);
        let count = |backend| {
            let (sieve, mut rows) = (sieved(&n, interval, backend), Vec::new());
            let relations = &sieve.graph.relations;
            assert!(relations.iter().all(|relation| {
                Plain::of(relation, &sieve.base).verify(&sieve.base, &mut rows).is_some()
            }));
            assert!(relations.iter().any(|relation| relation.large[0] > 1));
            assert!(relations.iter().any(|relation| relation.rows.iter().any(|&row| row > 11_900)));
            assert_eq!(sieve.graph.find_cycles(&mut || Ok(())).unwrap().len(), sieve.graph.cycles);
            let forecast = sieve.graph.census.cycles(1.0) / sieve.graph.cycles as f64;
            assert!((0.95..1.05).contains(&forecast), "{forecast}");
            relations.len()
        };
        let counts: Vec<usize> = Backend::supported().into_iter().map(count).collect();
        assert!(counts.iter().all(|&count| count == counts[0]), "{counts:?}");
    }
}

#[test]
fn every_size_and_shape_is_split() {
    let random = &mut Random::from_seed(2);
    for bits in (*SIZES.start() + 2..150).step_by(3) {
        let [half, third] = [bits / 2, bits / 3].map(|bits| prime(random, bits));
        let shapes = [
            &half * prime(random, bits - bits / 2),
            &third * &third * prime(random, bits / 3 + 3),
            prime(random, 14) * prime(random, bits - 13),
        ];
        for (n, backend) in shapes.iter().zip(Backend::supported().into_iter().cycle()) {
            let divisors = split(n, None, &mut Control::new(backend, 0)).unwrap();
            assert!(!divisors.is_empty(), "{n}");
            assert!(
                divisors.iter().all(|d| d.bits() > 1 && d < n && n % d == BigUint::ZERO),
                "{n}"
            );
        }
    }
}
