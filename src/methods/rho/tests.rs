use num_integer::Integer;

use super::*;
use crate::control::Random;
use crate::integer::samples::{edgy_below, edgy_odd, prime};

/// The textbook loop, with a gcd at each comparison.
fn naive(Walk { n, x0, c, finder }: &Walk) -> (Option<BigUint>, u64) {
    let mut terms = vec![x0.clone()];
    for iteration in 1_usize.. {
        while terms.len() <= 2 * iteration {
            terms.push((terms[terms.len() - 1].pow(2) + c) % n);
        }
        let saved = (1 << iteration.ilog2()) - 1;
        let others = match finder {
            CycleFinder::Floyd => &terms[2 * iteration..=2 * iteration],
            CycleFinder::Brent => &terms[saved..=saved],
            CycleFinder::Pairs => &terms[..iteration],
        };
        let mut gcds = others.iter().map(|other| (&terms[iteration] + n - other).gcd(n));
        if let Some(gcd) = gcds.find(|gcd| gcd.bits() > 1) {
            return (Some(gcd).filter(|gcd| gcd != n), iteration as u64);
        }
    }
    unreachable!()
}

#[test]
fn tuned_loops_match_the_textbook_on_every_ring() {
    let random = &mut Random::from_seed(1);
    for bits in [2, 5, 12, 20, 46, 47, 48, 110, 111, 112, 174, 238, 300, 366, 430, 494, 600] {
        for finder in [CycleFinder::Brent, CycleFinder::Floyd, CycleFinder::Pairs].repeat(3) {
            let small = prime(random, if finder == CycleFinder::Pairs { 10 } else { 18 });
            let n = small * if bits < 30 { edgy_odd(random, bits) } else { prime(random, bits) };
            let walk = Walk { x0: edgy_below(random, &n), c: random.below(&n), n, finder };
            let expected = naive(&walk);
            for (backend, is_tracing) in
                Backend::supported().into_iter().flat_map(|b| [(b, false), (b, true)])
            {
                let control = &mut Control::new(backend, 0);
                control.is_tracing = is_tracing;
                let divisor = take(&walk, u64::MAX, control).unwrap().divisor();
                assert_eq!((divisor, control.work.iterations), expected, "{walk:?}");
            }
        }
    }
}

#[test]
fn a_budget_is_spent_exactly() {
    let n = BigUint::from(4_294_967_291_u64 * 4_294_967_279);
    let (control, mut budget) = (&mut Control::new(Backend::best(), 1), 100);
    assert_eq!(split(&n, CycleFinder::Brent, &Start::default(), &mut budget, control), Ok(None));
    assert_eq!((budget, control.work.iterations), (0, 100));
}
