//! Every ring against `num-bigint`, on every back end.

use num_integer::Integer;

use super::dispatch::*;
use super::*;
use crate::arch::Backend;
use crate::control::{CancelToken, Random, Stop, Watch};
use crate::integer::samples::{edgy_below, edgy_odd};

/// Lengths on both sides of each limb boundary, of 64 and of 52 bits.
fn lengths() -> impl Iterator<Item = u64> {
    let scalar = [1, 2, 3, 4, 5, 6, 7, 8, 9, 15, 16, 17, 50].map(|limbs| 64 * limbs);
    let lanes = [2, 3, 4, 5, 6, 7, 8, 10, 13, 16, 20, 26, 32, 40].map(|limbs| 52 * limbs - 4);
    scalar.into_iter().chain(lanes).chain([3, 32, 52]).flat_map(|bits| [bits - 1, bits, bits + 1])
}

struct Arithmetic<'a>(&'a BigUint, &'a mut Random);

impl ScalarJob for Arithmetic<'_> {
    type Output = ();

    fn run<R: Scalar>(self, ring: &R) -> Result<(), Stop> {
        let Arithmetic(n, random) = self;
        assert_eq!(ring.integer(&ring.one()), 1_u32.into());
        // Edge values are wanted in the limbs too, which hold x * R.
        let from_limbs = ring.integer(&ring.raw(|_| 1));
        for round in 0..12 {
            let mut sample = || {
                edgy_below(random, n)
                    * if round % 2 == 0 { from_limbs.clone() } else { 1_u32.into() }
                    % n
            };
            let (x, y) = (sample(), sample());
            let (a, b) = (ring.residue(&x), ring.residue(&y));
            let check = |result: R::Residue, expected: BigUint| {
                assert_eq!(
                    ring.equal(&result, &ring.residue(&(expected % n))),
                    1,
                    "{x}, {y} modulo {n}"
                );
            };
            assert_eq!(ring.integer(&a), x);
            check(ring.add(&a, &b), &x + &y);
            check(ring.sub(&a, &b), &x + n - &y);
            check(ring.mul(&a, &b), &x * &y);
            check(ring.sqr(&a), &x * &x);
            check(ring.sqr_add(&a, &b), &x * &x + &y);
            assert_eq!(ring.gcd(&a, 0), Gcd::classify(x.gcd(n), n));
        }
        Ok(())
    }
}

#[test]
fn scalar_rings_match_num_bigint() {
    let random = &mut Random::from_seed(1);
    for backend in Backend::supported() {
        for bits in lengths().flat_map(|bits| [bits; 4]) {
            let n = edgy_odd(random, bits);
            on_scalar(&n, backend, Watch::default(), Arithmetic(&n, random)).unwrap();
        }
    }
}

/// The residue of `value(lane)`, by doubling and adding `one`.
fn build<R: Ring>(ring: &R, value: impl Fn(usize) -> BigUint) -> R::Residue {
    let values: Vec<BigUint> = (0..R::LANES).map(value).collect();
    let bits = values.iter().map(BigUint::bits).max().unwrap();
    (0..bits).rev().fold(ring.raw(|_| 0), |high, bit| {
        ring.add(&ring.add(&high, &high), &ring.raw(|lane| values[lane].bit(bit).into()))
    })
}

/// Lanes have no way out but the gcd, so each result is compared by a difference that must be 0.
fn check_lanes<R: Ring>(ring: &R, moduli: &[BigUint], random: &mut Random) {
    let [x, y] = [0; 2].map(|_| moduli.iter().map(|n| edgy_below(random, n)).collect::<Vec<_>>());
    let (a, b) = (build(ring, |lane| x[lane].clone()), build(ring, |lane| y[lane].clone()));
    let check = |product: R::Residue,
                 expected: &dyn Fn(&BigUint, &BigUint, &BigUint) -> BigUint| {
        let expected =
            build(ring, |lane| expected(&x[lane], &y[lane], &moduli[lane]) % &moduli[lane]);
        let difference = ring.sub(&product, &ring.mul(&expected, &ring.raw(|_| 1)));
        assert!(
            (0..R::LANES).all(|lane| ring.gcd(&difference, lane) == Gcd::Modulus),
            "{x:?}, {y:?} modulo {moduli:?}"
        );
    };
    check(ring.mul(&a, &b), &|x, y, _| x * y);
    check(ring.sqr(&ring.lazy_add(&a, &b)), &|x, y, _| (x + y).pow(2));
    check(ring.mul(&ring.lazy_add(&a, &a), &ring.lazy_sub(&a, &b)), &|x, y, n| {
        (x + x) * (x + n - y)
    });
    check(ring.mul(&ring.sub(&b, &a), &ring.add(&b, &b)), &|x, y, n| (y + n - x) * (y + y));
    for (lane, n) in moduli.iter().enumerate() {
        assert_eq!(ring.gcd(&a, lane), Gcd::classify(x[lane].gcd(n), n));
    }
}

impl LaneJob for Arithmetic<'_> {
    type Output = ();

    fn run<R: Ring>(self, ring: &R) -> Result<(), Stop> {
        check_lanes(ring, &vec![self.0.clone(); R::LANES], self.1);
        Ok(())
    }
}

#[test]
fn lanes_of_one_modulus_match_num_bigint() {
    let random = &mut Random::from_seed(2);
    for backend in Backend::supported() {
        for bits in lengths() {
            let n = edgy_odd(random, bits);
            on_lanes(&n, backend, Watch::default(), Arithmetic(&n, random)).unwrap();
        }
    }
}

struct Words<'a>(u64, &'a mut Random);

impl WordJob for Words<'_> {
    type Output = ();

    fn run<R: Exact>(self, ring_of: impl Fn(&[u128]) -> R) {
        let Words(bits, random) = self;
        let moduli: Vec<BigUint> = (0..R::LANES).map(|_| edgy_odd(random, bits)).collect();
        let ring = ring_of(&moduli.iter().map(|n| n.try_into().unwrap()).collect::<Vec<_>>());
        check_lanes(&ring, &moduli, random);
        let a = ring.raw(|lane| lane as u32 + 1);
        assert_eq!(ring.equal(&ring.mul(&a, &ring.one()), &a), R::ALL);
        assert_eq!(ring.bits(), bits);
        for bit in 0..=bits {
            let mask = ring.modulus_bit(bit);
            assert!(
                moduli.iter().enumerate().all(|(lane, n)| n.bit(bit) == (mask >> lane & 1 == 1))
            );
            assert_eq!(
                ring.equal(&ring.select(mask, &ring.one(), &ring.raw(|_| 0)), &ring.one()),
                mask
            );
        }
    }
}

#[test]
fn lanes_of_different_moduli_match_num_bigint() {
    let random = &mut Random::from_seed(3);
    for backend in Backend::supported() {
        for bits in (2..=128).chain(WORD_WIDTHS.repeat(20)) {
            on_words(bits, backend, Words(bits.into(), random));
        }
    }
}

#[test]
fn a_stopped_wide_ring_gives_no_result() {
    struct Square;
    impl ScalarJob for Square {
        type Output = BigUint;

        fn run<R: Scalar>(self, ring: &R) -> Result<BigUint, Stop> {
            Ok(ring.integer(&ring.sqr(&ring.one())))
        }
    }
    let token = CancelToken::new();
    let (n, watch) =
        (edgy_odd(&mut Random::from_seed(4), 9000), Watch { token: Some(&token), deadline: None });
    assert_eq!(on_scalar(&n, Backend::best(), watch, Square), Ok(1_u32.into()));
    token.cancel();
    assert_eq!(on_scalar(&n, Backend::best(), watch, Square), Err(Stop::Cancelled));
}
