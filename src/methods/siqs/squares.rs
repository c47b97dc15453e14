//! From cycles to divisors: each dependency gives X^2 = Y^2 modulo n, and so gcd(X - Y, n).

use num_bigint::BigUint;

use super::base::Base;
use super::graph::Graph;
use super::linalg::{Matrix, dependencies};
use super::relations::NO_PRIME;
use crate::control::{Control, Stop, Technique, Unit};
use crate::integer::{from_limbs, gcd};
use crate::primality::{PrimalityTest, passes};

/// Each dependency separates two given primes half the time. After the first divisor, this many
/// more are tried for the parts that are still composite.
const FURTHER_TRIES: u32 = 12;

/// Proper divisors of `n`, or none if every dependency was trivial.
pub(super) fn divisors(
    n: &BigUint,
    base: &Base,
    graph: &Graph,
    control: &mut Control<'_>,
) -> Result<Vec<BigUint>, Stop> {
    control.begin(n, Some(Technique::Siqs), Unit::MatrixPercent, Some(100));
    let cycles = graph.find_cycles(&mut || control.poll())?;
    let (mut matrix, mut rows) = (Matrix::new(base.rows()), Vec::new());
    for (count, cycle) in cycles.iter().enumerate() {
        rows.clear();
        cycle.iter().for_each(|&relation| {
            rows.extend_from_slice(graph.relations.get(relation as usize).rows)
        });
        matrix.push_column(&rows);
        if count % 1024 == 1023 {
            control.poll()?;
        }
    }
    let sets = dependencies(&matrix, cycles.len() as u64, &mut |fraction| {
        control.set_done((100.0 * fraction) as u64);
        control.poll()
    })?;
    // A relation that is in a set twice adds a square on both sides, and is left out.
    let mut members = vec![0_u64; graph.relations.len()];
    for (cycle, sets) in cycles.iter().zip(&sets) {
        cycle.iter().for_each(|&relation| members[relation as usize] ^= sets);
    }
    let (mut composites, mut divisors, mut further) = (vec![n.clone()], Vec::new(), 0);
    for set in 0..u64::BITS {
        let difference = difference_of_roots(
            n,
            base,
            graph,
            |relation| members[relation] >> set & 1 == 1,
            control,
        )?;
        for part in std::mem::take(&mut composites) {
            let divisor = gcd(&difference, &part);
            if divisor.bits() == 1 || divisor == part {
                composites.push(part);
                continue;
            }
            for piece in [&part / &divisor, divisor.clone()] {
                // Other methods split a piece of one word faster.
                if piece.bits() > 64 && !passes(&piece, PrimalityTest::Bpsw, 0, control)? {
                    composites.push(piece);
                }
            }
            divisors.push(divisor);
        }
        further += u32::from(!divisors.is_empty());
        if composites.is_empty() || further > FURTHER_TRIES {
            break;
        }
    }
    Ok(divisors)
}

fn difference_of_roots(
    n: &BigUint,
    base: &Base,
    graph: &Graph,
    is_member: impl Fn(usize) -> bool,
    control: &mut Control<'_>,
) -> Result<BigUint, Stop> {
    let (mut x, mut y) = (BigUint::from(1_u32), BigUint::from(1_u32));
    let (mut is_odd, mut large, mut word) = (vec![false; base.rows()], Vec::new(), 1_u64);
    // Primes gather in a word, and words in y, which is reduced only now and then.
    let mut multiply = |prime: u32| {
        word = word.checked_mul(prime.into()).unwrap_or_else(|| {
            y *= word;
            if y.bits() > 1024 {
                y %= n;
            }
            prime.into()
        });
    };
    for (count, relation) in
        (0..graph.relations.len()).filter(|&index| is_member(index)).enumerate()
    {
        let relation = graph.relations.get(relation);
        x *= from_limbs(&relation.y.0);
        if x.bits() > 1024 {
            x %= n;
        }
        // Every second occurrence of a prime goes into the root.
        for &row in relation.rows {
            is_odd[row as usize] ^= true;
            multiply(if is_odd[row as usize] { 1 } else { base.prime_of(row) });
        }
        large.extend(relation.large.into_iter().filter(|&prime| prime != NO_PRIME));
        if count % 4096 == 4095 {
            control.poll()?;
        }
    }
    large.sort_unstable();
    large.into_iter().step_by(2).for_each(&mut multiply);
    Ok((x + n - y * word % n) % n)
}
