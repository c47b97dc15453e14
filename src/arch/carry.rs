//! Addition and subtraction with a carry. The x86-64 intrinsics keep a whole chain in the carry
//! flag, which the compiler often fails to do for the portable forms.

#[inline(always)]
pub(crate) fn add_with_carry(a: u64, b: u64, carry: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut sum = 0;
        let carry = std::arch::x86_64::_addcarry_u64(carry.into(), a, b, &mut sum);
        (sum, carry != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.carrying_add(b, carry)
}

#[inline(always)]
pub(crate) fn sub_with_borrow(a: u64, b: u64, borrow: bool) -> (u64, bool) {
    #[cfg(target_arch = "x86_64")]
    {
        let mut difference = 0;
        let borrow = std::arch::x86_64::_subborrow_u64(borrow.into(), a, b, &mut difference);
        (difference, borrow != 0)
    }
    #[cfg(not(target_arch = "x86_64"))]
    a.borrowing_sub(b, borrow)
}

/// All ones or all zeros. The compiler cannot tell which, so it makes no branch of a masking.
#[inline(always)]
pub(crate) fn opaque_mask(is_set: bool) -> u64 {
    let mask = u64::from(is_set).wrapping_neg();
    #[cfg(target_arch = "x86_64")]
    {
        let mut mask = mask;
        // SAFETY: the code is empty.
        unsafe {
            std::arch::asm!("/* {} */", inout(reg) mask, options(pure, nomem, nostack, preserves_flags))
        };
        mask
    }
    #[cfg(not(target_arch = "x86_64"))]
    mask
}
