//! Montgomery arithmetic on slices of limbs, for fixed and run-time widths alike.
//!
//! With w limbs R is 2^(64 w). Residues are fully reduced, and the modulus may fill its top limb.

use super::unrolled;
use crate::arch::Backend;
use crate::arch::carry::{add_with_carry, opaque_mask, sub_with_borrow};
#[cfg(target_arch = "x86_64")]
use crate::arch::x86::Adx;

/// The inner loop of every product.
trait Row: Copy {
    /// Adds `a * b` to `sum`, which is as long as `a`, and returns the limb above it.
    fn add_row(self, sum: &mut [u64], a: &[u64], b: u64) -> u64;
}

#[derive(Clone, Copy)]
struct Portable;

impl Row for Portable {
    #[inline(always)]
    fn add_row(self, sum: &mut [u64], a: &[u64], b: u64) -> u64 {
        let mut carry = 0;
        for (sum, a) in sum.iter_mut().zip(a) {
            (*sum, carry) = a.carrying_mul_add(b, *sum, carry);
        }
        carry
    }
}

#[cfg(target_arch = "x86_64")]
impl Row for Adx {
    #[inline(always)]
    fn add_row(self, sum: &mut [u64], a: &[u64], b: u64) -> u64 {
        let (sums, sum_rest) = sum.as_chunks_mut::<{ Adx::ROW }>();
        let (pieces, rest) = a.as_chunks::<{ Adx::ROW }>();
        let mut carry = 0;
        for (sum, piece) in sums.iter_mut().zip(pieces) {
            carry = self.add_product(sum, piece, b, carry);
        }
        self.add_product(sum_rest, rest, b, carry)
    }
}

/// What a product needs besides the modulus.
#[derive(Clone, Copy)]
pub(super) struct Multiplier {
    /// -1 / n modulo 2^64.
    inverse: u64,
    #[cfg(target_arch = "x86_64")]
    adx: Option<Adx>,
}

impl Multiplier {
    #[cfg_attr(not(target_arch = "x86_64"), expect(unused_variables))]
    pub(super) fn new(n: &[u64], backend: Backend) -> Multiplier {
        Multiplier {
            inverse: crate::integer::word_inverse(n[0]).wrapping_neg(),
            #[cfg(target_arch = "x86_64")]
            adx: Adx::detect(backend),
        }
    }

    /// Sets `out` to a * b / R, or to a^2 / R without `b`. `wide` is twice as long, and zero.
    /// `FIXED` says that the lengths are constants.
    #[inline(always)]
    pub(super) fn multiply<const FIXED: bool>(
        self,
        out: &mut [u64],
        wide: &mut [u64],
        n: &[u64],
        a: &[u64],
        b: Option<&[u64]>,
    ) {
        #[cfg(target_arch = "x86_64")]
        if let Some(adx) = self.adx {
            product::<FIXED>(adx, wide, a, b);
            return reduce::<FIXED>(adx, out, wide, n, self.inverse);
        }
        product::<FIXED>(Portable, wide, a, b);
        reduce::<FIXED>(Portable, out, wide, n, self.inverse);
    }
}

#[inline(always)]
fn product<const FIXED: bool>(row: impl Row, wide: &mut [u64], a: &[u64], b: Option<&[u64]>) {
    let width = a.len();
    if let Some(b) = b {
        return unrolled::<FIXED>(
            width,
            #[inline(always)]
            |i| {
                wide[i + width] = row.add_row(&mut wide[i..i + width], a, b[i]);
            },
        );
    }
    // A square needs each cross product once, then doubled, and then the diagonal.
    unrolled::<FIXED>(
        width - 1,
        #[inline(always)]
        |i| {
            wide[i + width] = row.add_row(&mut wide[2 * i + 1..i + width], &a[i + 1..], a[i]);
        },
    );
    let mut carry = false;
    for limb in &mut wide[1..2 * width] {
        (*limb, carry) = add_with_carry(*limb, *limb, carry);
    }
    let mut carry = false;
    unrolled::<FIXED>(
        width,
        #[inline(always)]
        |i| {
            let high;
            (wide[2 * i], high) = a[i].carrying_mul_add(a[i], wide[2 * i], carry.into());
            (wide[2 * i + 1], carry) = wide[2 * i + 1].overflowing_add(high);
        },
    );
}

#[inline(always)]
fn reduce<const FIXED: bool>(
    row: impl Row,
    out: &mut [u64],
    wide: &mut [u64],
    n: &[u64],
    inverse: u64,
) {
    let width = n.len();
    // Each row clears a limb, which then keeps the row's carry until all are added at once.
    unrolled::<FIXED>(
        width,
        #[inline(always)]
        |i| {
            let multiple = wide[i].wrapping_mul(inverse);
            wide[i] = row.add_row(&mut wide[i..i + width], n, multiple);
        },
    );
    let (carries, high) = wide.split_at(width);
    add(out, n, high, carries);
}

/// Sets `out` to a + b modulo n, given that the sum is below 2n.
#[inline(always)]
pub(super) fn add(out: &mut [u64], n: &[u64], a: &[u64], b: &[u64]) {
    let (mut carry, mut borrow) = (false, false);
    for i in 0..n.len() {
        (out[i], carry) = add_with_carry(a[i], b[i], carry);
    }
    for i in 0..n.len() {
        (out[i], borrow) = sub_with_borrow(out[i], n[i], borrow);
    }
    add_back(out, n, borrow & !carry);
}

/// Sets `out` to a - b modulo n.
#[inline(always)]
pub(super) fn sub(out: &mut [u64], n: &[u64], a: &[u64], b: &[u64]) {
    let mut borrow = false;
    for i in 0..n.len() {
        (out[i], borrow) = sub_with_borrow(a[i], b[i], borrow);
    }
    add_back(out, n, borrow);
}

#[inline(always)]
fn add_back(out: &mut [u64], n: &[u64], is_negative: bool) {
    let (mask, mut carry) = (opaque_mask(is_negative), false);
    for i in 0..n.len() {
        (out[i], carry) = add_with_carry(out[i], n[i] & mask, carry);
    }
}
