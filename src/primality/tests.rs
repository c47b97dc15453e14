use super::*;
use crate::control::Random;
use crate::integer::Primes;
use crate::integer::samples::prime;

fn verdicts(n: &BigUint) -> [bool; 3] {
    [solovay_strassen(n, 50, 1), miller_rabin(n, 50, 1), baillie_psw(n)]
}

#[test]
fn all_tests_agree_with_a_sieve() {
    let mut primes = Primes::default().peekable();
    for n in 0..30_000 {
        let expected = primes.next_if_eq(&n).is_some();
        assert_eq!(verdicts(&n.into()), [expected; 3], "{n}");
        assert_eq!(trial_division(&n.into()), Some(expected), "{n}");
    }
}

#[test]
fn pseudoprimes_of_each_kind_are_composite() {
    let carmichael = [561, 1105, 1729, 41041, 825_265, 321_197_185, 9_746_347_772_161];
    let euler = [1905, 2047, 2465, 15841, 46657, 75361];
    let strong = [
        3_215_031_751,
        3_825_123_056_546_413_051,
        318_665_857_834_031_151_167_461,
        3_317_044_064_679_887_385_961_981,
    ];
    let lucas = [323, 377, 989, 3239, 5459, 5777, 10877, 16109];
    // These squares pass the test to base 2, and no Lucas parameter exists for them.
    let squares = [1093 * 1093, 3511 * 3511_u128];
    for n in [&carmichael[..], &euler, &strong, &lucas, &squares].concat() {
        assert_eq!(verdicts(&n.into()), [false; 3], "{n}");
    }
}

#[test]
fn primes_pass_and_their_products_fail_at_each_width() {
    let random = &mut Random::from_seed(1);
    for bits in [31, 32, 33, 63, 64, 65, 127, 128, 129, 192, 256, 257, 512, 513] {
        let p = prime(random, bits);
        assert_eq!(verdicts(&p), [true; 3], "{p}");
        assert_eq!(verdicts(&(&p * prime(random, 40))), [false; 3], "{p}");
    }
    // All of their bits are set, and each passes the test to base 2.
    for (exponent, expected) in
        [(61, true), (67, false), (127, true), (257, false), (521, true), (1279, true)]
    {
        assert_eq!(baillie_psw(&((BigUint::from(1_u32) << exponent) - 1_u32)), expected);
    }
}

#[test]
fn one_round_is_fooled_as_often_as_theory_says() {
    // Modulo 1729, 648 of the bases are Euler liars and 162 are strong liars.
    let fooled = |test: fn(&BigUint, u32, u64) -> bool| {
        (0..2000).filter(|&seed| test(&1729_u32.into(), 1, seed)).count()
    };
    assert!((650..850).contains(&fooled(solovay_strassen)));
    assert!((130..250).contains(&fooled(miller_rabin)));
}
