//! One row of a long multiplication, on the two carry chains of ADX. No compiler emits these.

use std::arch::asm;

use crate::arch::Backend;

/// mulx, adcx and adox.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Adx(());

impl Adx {
    /// The longest row that fits in the registers.
    pub(crate) const ROW: usize = 8;

    pub(crate) fn detect(cap: Backend) -> Option<Adx> {
        let present = is_x86_feature_detected!("adx") && is_x86_feature_detected!("bmi2");
        (cap >= Backend::Avx2 && present).then_some(Adx(()))
    }

    /// Adds `a * b + carry` to `sum`, and returns the limb above it.
    ///
    /// # Panics
    /// If the lengths differ, or exceed [`Adx::ROW`].
    #[inline(always)]
    pub(crate) fn add_product(self, sum: &mut [u64], a: &[u64], b: u64, mut carry: u64) -> u64 {
        assert!(sum.len() == a.len());
        macro_rules! row {
            ($($limb:ident $index:literal),+) => {
                // SAFETY: the token proves the instructions. The code reads one limb of `a` for
                // each limb of `sum`, which is as long, and it writes only to its operands.
                unsafe {
                    asm!(
                        "xor {low:e}, {low:e}",
                        $(
                            concat!("adcx {", stringify!($limb), "}, {carry}"),
                            concat!("mulx {carry}, {low}, [{a} + 8 * ", $index, "]"),
                            concat!("adox {", stringify!($limb), "}, {low}"),
                        )+
                        "mov {low:e}, 0",
                        "adcx {carry}, {low}",
                        "adox {carry}, {low}",
                        $($limb = inout(reg) sum[$index],)+
                        a = in(reg) a.as_ptr(),
                        low = out(reg) _,
                        carry = inout(reg) carry,
                        in("rdx") b,
                        options(pure, readonly, nostack),
                    )
                }
            };
        }
        match sum.len() {
            0 => {}
            1 => row!(s0 0),
            2 => row!(s0 0, s1 1),
            3 => row!(s0 0, s1 1, s2 2),
            4 => row!(s0 0, s1 1, s2 2, s3 3),
            5 => row!(s0 0, s1 1, s2 2, s3 3, s4 4),
            6 => row!(s0 0, s1 1, s2 2, s3 3, s4 4, s5 5),
            7 => row!(s0 0, s1 1, s2 2, s3 3, s4 4, s5 5, s6 6),
            8 => row!(s0 0, s1 1, s2 2, s3 3, s4 4, s5 5, s6 6, s7 7),
            _ => unreachable!("a row has at most 8 limbs"),
        }
        carry
    }
}
