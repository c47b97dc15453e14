//! The multiplier k, and the factor base: the odd primes modulo which kN is a square.

use std::sync::LazyLock;

use num_bigint::BigUint;

use super::aligned::Aligned;
use crate::control::{Poll, Stop};
use crate::integer::{
    Primes, SMALL_PRIMES, jacobi_word, remainder, small_power, to_limbs, word_inverse,
};

/// The factor base is a whole number of these, the most primes that a vector step takes.
pub(super) const GROUP: usize = 32;

/// A relation's rows in the matrix: the sign, 2, and then the factor base.
pub(super) const SIGN_ROW: u32 = 0;
pub(super) const TWO_ROW: u32 = 1;
pub(super) const FIRST_ODD_ROW: u32 = 2;

const MULTIPLIERS: usize = 128;

/// For each of the first odd primes, the Legendre symbol of each multiplier.
static SYMBOLS: LazyLock<Vec<[i8; MULTIPLIERS]>> = LazyLock::new(|| {
    let symbols = |&p: &u16| {
        let (p, mut symbols) = (usize::from(p), [-1; MULTIPLIERS]);
        for square in (0..=p / 2).map(|x| x * x % p) {
            symbols
                .iter_mut()
                .skip(square)
                .step_by(p)
                .for_each(|symbol| *symbol = i8::from(square != 0));
        }
        symbols
    };
    SMALL_PRIMES[1..128].iter().map(symbols).collect()
});

/// Knuth and Schroeppel's choice: the k whose small primes take most out of the average value,
/// less what k adds to its size.
pub(super) fn choose_multiplier(n: &BigUint) -> u32 {
    let low = to_limbs::<1>(n)[0] as usize % 8;
    // Unless kN is 1 modulo 4 the discriminant is 4kN, which costs one bit.
    let twos = |k: usize| [-0.5, 2.0, -0.5, -0.5, -0.5, 0.0, -0.5, -0.5][k * low % 8];
    let mut scores: [f32; MULTIPLIERS] = std::array::from_fn(|k| twos(k) - 0.5 * (k as f32).log2());
    for (&p, symbols) in SMALL_PRIMES[1..].iter().zip(&*SYMBOLS).take(n.bits() as usize * 2 / 3) {
        let of_n = jacobi_word(remainder(n, p.into()), p.into()) as i8;
        let (p, bits) = (f32::from(p), f32::from(p).log2());
        let (two_roots, one_root) = (2.0 * bits / (p - 1.0), bits / p);
        for (score, &symbol) in scores.iter_mut().zip(symbols) {
            *score += if symbol == 0 {
                one_root
            } else if symbol == of_n {
                two_roots
            } else {
                0.0
            };
        }
    }
    let is_squarefree =
        |k: &usize| [4, 9, 25, 49, 121].iter().all(|&square| !k.is_multiple_of(square));
    (1..MULTIPLIERS)
        .filter(is_squarefree)
        .max_by(|&a, &b| scores[a].total_cmp(&scores[b]))
        .unwrap_or(1) as u32
}

pub(super) struct Base {
    /// kN if that is 1 modulo 4, and else 4kN.
    pub(super) discriminant: BigUint,
    pub(super) primes: Aligned,
    /// A square root of the discriminant modulo each prime; 0 for those of k.
    pub(super) roots: Vec<u32>,
    /// Each prime's inverse modulo 2^64.
    pub(super) inverses: Vec<u64>,
}

impl Base {
    /// The inner error is a prime of `n` that turned up.
    pub(super) fn new(
        n: &BigUint,
        multiplier: u32,
        size: usize,
        poll: Poll<'_>,
    ) -> Result<Result<Base, u64>, Stop> {
        let scale = if remainder(&(n * multiplier), 4) == 1 { multiplier } else { 4 * multiplier };
        let (mut primes, mut roots) = (Aligned::zeros(size), Vec::with_capacity(size));
        for (count, p) in Primes::default().enumerate().skip(1) {
            let rest = remainder(n, p);
            if rest == 0 {
                return Ok(Err(p));
            }
            if let Some(root) = square_root(rest * u64::from(scale) % p, p) {
                primes[roots.len()] = p as u32;
                roots.push(root as u32);
                if roots.len() == size {
                    break;
                }
            }
            if count % 4096 == 0 {
                poll()?;
            }
        }
        let inverses = primes.iter().map(|&p| word_inverse(p.into())).collect();
        Ok(Ok(Base { discriminant: n * scale, primes, roots, inverses }))
    }

    pub(super) fn largest(&self) -> u64 {
        self.primes[self.primes.len() - 1].into()
    }

    pub(super) fn rows(&self) -> usize {
        FIRST_ODD_ROW as usize + self.primes.len()
    }

    /// The prime of a row, or 1 for the sign.
    pub(super) fn prime_of(&self, row: u32) -> u32 {
        row.checked_sub(FIRST_ODD_ROW).map_or(row + 1, |index| self.primes[index as usize])
    }

    pub(super) fn row_of(&self, prime: u32) -> Option<u32> {
        match prime {
            2 => Some(TWO_ROW),
            _ => self.primes.binary_search(&prime).ok().map(|index| FIRST_ODD_ROW + index as u32),
        }
    }
}

/// A square root of `a` modulo the odd prime `p`, by Tonelli and Shanks.
fn square_root(a: u64, p: u64) -> Option<u64> {
    match jacobi_word(a, p) {
        0 => return Some(0),
        -1 => return None,
        _ => {}
    }
    let twos = (p - 1).trailing_zeros();
    let half = small_power(a, p >> (twos + 1), p);
    // root^2 = a * error throughout, and the order of the error falls to 1.
    let mut root = half * a % p;
    let mut error = half * root % p;
    if error != 1 {
        let non_square = (2..p).find(|&z| jacobi_word(z, p) == -1)?;
        let mut fix = small_power(non_square, p >> twos, p);
        for order in (0..twos - 1).rev() {
            let square = fix * fix % p;
            if (0..order).fold(error, |x, _| x * x % p) != 1 {
                (root, error) = (root * fix % p, error * square % p);
            }
            fix = square;
        }
    }
    Some(root)
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn exactly_the_squares_have_roots() {
        for p in [3, 5, 7, 13, 17, 97, 257, 7681, 65_537] {
            let roots: Vec<_> = (0..p).filter_map(|a| Some((a, square_root(a, p)?))).collect();
            assert_eq!(roots.len() as u64, p / 2 + 1);
            assert!(roots.iter().all(|&(a, root)| root * root % p == a));
        }
    }
}
