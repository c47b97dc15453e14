//! The public API, against a sieve and against numbers built from known primes.

use std::time::Duration;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rho::{
    Backend, Batch, BigUint, CancelToken, CycleFinder, Error, Event, Factorization, Factorizer,
    Method, Stop, Technique, Verdict,
};

const METHODS: [Method; 8] = [
    Method::Auto,
    Method::Brent,
    Method::Floyd,
    Method::Pairs,
    Method::Trial,
    Method::Pm1,
    Method::Ecm,
    Method::Siqs,
];

fn backends() -> impl Iterator<Item = Backend> {
    [Backend::Portable, Backend::Avx2, Backend::Avx512].into_iter().filter(|backend| {
        if !backend.is_supported() {
            eprintln!("not tested: this CPU lacks {}", backend.name());
        }
        backend.is_supported()
    })
}

fn flat(result: &Factorization) -> Vec<BigUint> {
    assert!(result.is_complete());
    result
        .primes
        .iter()
        .flat_map(|power| vec![power.base.clone(); power.exponent as usize])
        .collect()
}

/// The primes of each number up to `limit`.
fn sieve(limit: usize) -> Vec<Vec<u128>> {
    let mut primes = vec![Vec::new(); limit + 1];
    for p in 2..=limit {
        if primes[p].is_empty() {
            for power in std::iter::successors(Some(p), |power| {
                power.checked_mul(p).filter(|&next| next <= limit)
            }) {
                primes[power..].iter_mut().step_by(power).for_each(|list| list.push(p as u128));
            }
        }
    }
    primes
}

fn two_to(exponent: u32) -> BigUint {
    BigUint::from(1_u32) << exponent
}

fn prime_from(n: BigUint) -> BigUint {
    (0_u32..).map(|step| &n + step).find(rho::baillie_psw).unwrap()
}

fn prime_below(n: BigUint) -> BigUint {
    (1_u32..).map(|step| &n - step).find(rho::baillie_psw).unwrap()
}

fn random_prime(random: &mut SplitMix64, bits: u32) -> BigUint {
    let words = (0..bits.div_ceil(32)).map(|_| random.next_u32()).collect();
    prime_below((BigUint::new(words) % two_to(bits - 1)) + two_to(bits - 1) + 1_u32)
}

fn assert_factors(factorizer: &Factorizer, mut primes: Vec<BigUint>) -> Factorization {
    let result = factorizer.factor(&primes.iter().product()).unwrap();
    primes.sort();
    assert_eq!(flat(&result), primes, "{factorizer:?}");
    result
}

#[test]
fn every_method_matches_a_sieve_up_to_100_000() {
    let expected = sieve(100_000);
    std::thread::scope(|scope| {
        for method in METHODS {
            let (factorizer, expected) = (Factorizer::new().method(method).seed(1), &expected);
            scope.spawn(move || {
                for primes in &expected[2..] {
                    let result =
                        assert_factors(&factorizer, primes.iter().map(|&p| p.into()).collect());
                    assert_eq!(result.verdict.is_prime(), Some(primes.len() == 1));
                }
            });
        }
    });
}

#[test]
fn batches_match_a_sieve_with_and_without_the_table() {
    let expected = sieve(300_000);
    for backend in backends() {
        let (numbers, mut batch): (Vec<u128>, _) = ((0..=300_000).collect(), Batch::default());
        Factorizer::new().backend(backend).factor_batch(&numbers, &mut batch).unwrap();
        assert!(batch.iter().eq(&expected));
    }
}

#[test]
fn batches_are_right_at_every_width() {
    let random = &mut SplitMix64::seed_from_u64(1);
    let mut numbers: Vec<u128> = (0..25_000).map(|_| u128::from(random.next_u64() >> 40)).collect();
    for bits in [24, 26, 32, 52, 64, 100, 104, 127] {
        numbers.extend((1 << bits) - 40..(1 << bits) + 40);
    }
    numbers.extend(u128::MAX - 20..=u128::MAX);
    for bits in 14..=64 {
        let [p, q] = [0; 2].map(|_| u128::try_from(random_prime(random, bits)).unwrap());
        let shapes =
            [[1, 1], [2, 0], [2, 1], [3, 0], [2, 2], [5, 0], [6, 0], [7, 0], [4, 3], [9, 0]];
        numbers.extend(
            shapes.iter().filter_map(|&[a, b]| p.checked_pow(a)?.checked_mul(q.checked_pow(b)?)),
        );
        numbers.extend((0..100).map(|_| u128::from(random.next_u64() >> (64 - bits))));
    }
    // Neighbouring primes just past trial division are the hardest for a curve to separate.
    let rough: Vec<u128> = (8100..8600).filter(|&n| rho::is_prime(n)).collect();
    numbers.extend(
        (2..10)
            .flat_map(|count| rough.windows(count).map(|primes| primes.iter().product::<u128>())),
    );
    for backend in backends() {
        let mut batch = Batch::default();
        Factorizer::new().backend(backend).factor_batch(&numbers, &mut batch).unwrap();
        assert_eq!(batch.len(), numbers.len());
        for (&n, primes) in numbers.iter().zip(batch.iter()) {
            assert!(
                primes.is_sorted() && primes.iter().all(|&p| rho::is_prime(p)),
                "{n}: {primes:?}"
            );
            assert_eq!(primes.iter().product::<u128>(), n.max(1));
        }
    }
}

#[test]
fn both_sides_of_each_word_and_limb_boundary() {
    for bits in [32, 52, 63, 64, 100, 104, 127, 128, 192, 256, 320, 384, 448, 512, 576] {
        let small = BigUint::from(40_009_u32);
        let bound = two_to(bits) / &small;
        let primes = [prime_below(two_to(bits)), prime_from(two_to(bits))];
        let cofactors = [prime_below(bound.clone()), prime_from(bound + 1_u32)];
        for backend in backends() {
            for method in [
                Method::Auto,
                Method::Brent,
                Method::Floyd,
                Method::Pairs,
                Method::Trial,
                Method::Pm1,
                Method::Ecm,
            ] {
                let factorizer =
                    Factorizer::new().method(method).backend(backend).rounds(3).seed(2);
                for (prime, cofactor) in primes.iter().zip(&cofactors) {
                    assert_factors(&factorizer, vec![prime.clone()]);
                    assert_factors(&factorizer, vec![small.clone(), cofactor.clone()]);
                }
            }
        }
    }
}

#[test]
fn prime_powers_need_no_search() {
    let random = &mut SplitMix64::seed_from_u64(3);
    for (bits, exponent) in [(16, 2), (32, 2), (21, 3), (64, 2), (100, 3), (200, 6), (300, 2)] {
        let p = random_prime(random, bits);
        for method in METHODS {
            let result =
                assert_factors(&Factorizer::new().method(method), vec![p.clone(); exponent]);
            assert_eq!((result.work.iterations, result.work.curves), (0, 0));
        }
    }
}

#[test]
fn a_long_product_of_middling_primes() {
    let random = &mut SplitMix64::seed_from_u64(10);
    assert_factors(
        &Factorizer::new().seed(1),
        (0..250).map(|_| random_prime(random, 24)).chain([3_u32.into()]).collect(),
    );
}

#[test]
fn the_ladder_names_the_method_of_each_split() {
    let random = &mut SplitMix64::seed_from_u64(4);
    let large = random_prime(random, 400);
    let smooth = (1_u32..)
        .map(|k| {
            (2..60_u32).product::<BigUint>()
                / two_to(45)
                / 3_u32.pow(20)
                / 5_u32.pow(9)
                / 7_u32.pow(6)
                / (11_u32 * 13).pow(2)
                / (17_u32 * 19)
                * k
                + 1_u32
        })
        .find(rho::baillie_psw)
        .unwrap();
    let cases = [
        (4001_u32.into(), large.clone(), Technique::Trial),
        (random_prime(random, 24), large.clone(), Technique::Rho(CycleFinder::Brent)),
        (prime_from(&large + two_to(204)), large.clone(), Technique::Fermat),
        (smooth, large.clone(), Technique::Pm1),
        (random_prime(random, 50), large, Technique::Ecm),
        (random_prime(random, 75), random_prime(random, 80), Technique::Siqs),
    ];
    for (p, q, technique) in cases {
        let result = assert_factors(&Factorizer::new().seed(5).rounds(2), vec![p, q]);
        assert_eq!(
            result.splits.iter().map(|split| split.technique).collect::<Vec<_>>(),
            [technique]
        );
    }
}

#[test]
fn threads_change_neither_the_answer_nor_the_work() {
    let random = &mut SplitMix64::seed_from_u64(6);
    let primes = [45, 78, 82].map(|bits| random_prime(random, bits)).to_vec();
    let [one, three] = [1, 3]
        .map(|threads| assert_factors(&Factorizer::new().seed(7).threads(threads), primes.clone()));
    assert!(one.work.polynomials > 0);
    assert_eq!(one.splits, three.splits);
}

#[test]
fn a_stop_in_any_method_keeps_the_primes_found() {
    let random = &mut SplitMix64::seed_from_u64(8);
    let hard = random_prime(random, 150) * random_prime(random, 160);
    for method in METHODS {
        let token = CancelToken::new();
        let factorizer =
            Factorizer::new().method(method).cancel_token(token.clone()).threads(2).seed(9);
        let cancel_hard_part = &mut |event: Event<'_>| {
            if matches!(event, Event::Progress(progress) if progress.technique.is_some()) {
                token.cancel();
            }
        };
        let result = factorizer.factor_observed(&(&hard * 4_u32), cancel_hard_part).unwrap();
        assert_eq!(
            (result.to_string(), result.stop),
            (format!("2^2 * [{hard}]"), Some(Stop::Cancelled))
        );
    }
}

#[test]
fn a_test_that_runs_out_of_time_gives_no_verdict() {
    let result = Factorizer::new()
        .timeout(Duration::from_millis(30))
        .factor(&(two_to(86_243) - 1_u32))
        .unwrap();
    assert_eq!((result.verdict, result.stop), (Verdict::Unknown, Some(Stop::TimedOut)));
}

#[test]
fn a_cancelled_batch_has_only_whole_answers() {
    let (token, mut batch) = (CancelToken::new(), Batch::default());
    token.cancel();
    Factorizer::new()
        .cancel_token(token)
        .factor_batch(&[12, 13_090_697_986_362_792_343, 15], &mut batch)
        .unwrap();
    assert_eq!(batch.iter().collect::<Vec<_>>(), [[2, 2, 3]]);
}

#[test]
fn zero_is_an_error_and_one_has_no_primes() {
    assert!(matches!(rho::factorize(0_u32), Err(Error::Zero)));
    let one = rho::factorize(1_u32).unwrap();
    assert_eq!((one.verdict, one.primes), (Verdict::One, Vec::new()));
}
