use num_integer::Integer;

use super::samples::{edgy, edgy_below, edgy_odd, prime};
use super::*;
use crate::control::Random;

#[test]
fn gcds_match_num_bigint() {
    let random = &mut Random::from_seed(1);
    for _ in 0..3000 {
        let [common, a, n] = [200, 500, 500].map(|most| 1 + random.word_below(most));
        let common = edgy_odd(random, common);
        let (a, n) = (edgy(random, a) * &common, edgy_odd(random, n) * &common);
        assert_eq!(gcd(&a, &n), a.gcd(&n));
        assert_eq!(gcd(&BigUint::ZERO, &n), n);
    }
}

#[test]
fn the_jacobi_symbol_is_the_product_of_eulers_criteria() {
    let random = &mut Random::from_seed(2);
    for _ in 0..300 {
        let primes = [0; 2].map(|_| {
            let bits = 2 + random.word_below(90);
            prime(random, bits)
        });
        let n = &primes[0] * &primes[1];
        let a = edgy_below(random, &n);
        let euler = |p: &BigUint| {
            i32::try_from(a.modpow(&(p >> 1), p)).ok().filter(|&x| x < 2).unwrap_or(-1)
        };
        assert_eq!(
            jacobi(&a, &n, &mut || Ok(())),
            Ok(primes.iter().map(euler).product()),
            "({a}/{n})"
        );
    }
}

#[test]
fn primes_match_known_counts() {
    let below = |limit| Primes::default().take_while(|&p| p < limit).count();
    assert_eq!([100, 10_000, 1_000_000, 100_000_000].map(below), [25, 1229, 78_498, 5_761_455]);
}

#[test]
fn powers_are_found_and_their_neighbours_are_not() {
    let random = &mut Random::from_seed(3);
    for bits in (2..70).chain([100, 200]) {
        for exponent in [2, 3, 5, 7, 31] {
            let root = prime(random, bits);
            let n = root.pow(exponent);
            assert_eq!(perfect_power(&n, &mut || Ok(())), Ok(Some((root.clone(), exponent))));
            assert_eq!(perfect_power(&(&n + 6_u32), &mut || Ok(())), Ok(None), "{n} + 6");
            if let (13.., Ok(n)) = (bits, u128::try_from(&n)) {
                assert_eq!(word_power(n), Some((u128::try_from(&root).unwrap(), exponent)));
                assert_eq!(word_power(n - 2), None);
            }
        }
    }
}

#[test]
fn word_inverses_invert() {
    let random = &mut Random::from_seed(4);
    for n in (0..100).map(|_| random.word() | 1).chain([1, u64::MAX]) {
        assert_eq!(n.wrapping_mul(word_inverse(n)), 1);
    }
}
