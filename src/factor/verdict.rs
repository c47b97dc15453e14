//! Decides whether a part is prime: by the chosen test, confirmed by Baillie-PSW.

use num_bigint::BigUint;

use super::{Factorizer, Method, Verdict};
use crate::control::{Control, Stop};
use crate::integer::{Divider, SMALL_PRIMES};
use crate::primality::{PrimalityTest, TRIAL_LIMIT, passes};

/// Up to this length a primality test takes milliseconds. Above it, a small prime is sought first.
pub(super) const QUICK_TEST_BITS: u64 = 1024;

/// Dividing by the primes up to this costs about as much as one modular power.
pub(super) fn small_prime_bound(bits: u64) -> u64 {
    (bits * bits / 8).clamp(1 << 12, 1 << 22)
}

/// The verdict on the input, or on one of its factors.
pub(super) fn judge(
    n: &BigUint,
    is_input: bool,
    settings: &Factorizer,
    remarks: &mut Vec<String>,
    control: &mut Control<'_>,
) -> Result<Verdict, Stop> {
    let Factorizer { method, primality, rounds, fastest_route, .. } = *settings;
    // Under `auto` the small primes are gone already.
    if n.bits() > QUICK_TEST_BITS
        && method != Method::Auto
        && !Divider::new().next_primes(n, small_prime_bound(n.bits()), control)?.is_empty()
    {
        return Ok(Verdict::HasDivisor);
    }
    if !is_input && u16::try_from(n).is_ok_and(|small| SMALL_PRIMES.binary_search(&small).is_ok()) {
        return Ok(Verdict::Prime(PrimalityTest::Trial));
    }
    // No other test can add to Baillie-PSW on a word, and only the input's verdict is shown.
    let adds_nothing = !is_input && (n.bits() <= 64 || primality == PrimalityTest::Trial);
    let mut test = if fastest_route || adds_nothing { PrimalityTest::Bpsw } else { primality };
    if !passes(n, test, rounds, control)? {
        return Ok(Verdict::Composite(test));
    }
    let is_confirmed = test == PrimalityTest::Bpsw || passes(n, PrimalityTest::Bpsw, 0, control)?;
    if test == PrimalityTest::Trial && n.bits() > 64 {
        remarks.push(format!(
            "trial division found nothing up to {TRIAL_LIMIT}, so Baillie-PSW decided"
        ));
        test = PrimalityTest::Bpsw;
    }
    Ok(match (is_confirmed, test) {
        (true, _) => Verdict::Prime(test),
        (false, PrimalityTest::Bpsw) => Verdict::Composite(test),
        (false, _) => {
            remarks
                .extend((!is_input).then(|| {
                    format!("the factor {n} fooled the chosen test, but not Baillie-PSW")
                }));
            Verdict::Fooled(test)
        }
    })
}
