//! The x86-64 tokens. Holding one proves that the CPU has its instructions.

mod adx;
mod ifma;
mod kernels;

pub(crate) use adx::Adx;
pub(crate) use ifma::{Ifma, Vector};

use super::Backend;

pub(super) fn best_backend() -> Backend {
    if Avx512::detect(Backend::Avx512).is_some() {
        Backend::Avx512
    } else if Avx2::detect(Backend::Avx2).is_some() {
        Backend::Avx2
    } else {
        Backend::Portable
    }
}

/// Defines a token from the lowest back end that may use it and the features that it stands for.
macro_rules! token {
    ($(#[$doc:meta])* $name:ident, $backend:ident, $($feature:tt),+) => {
        $(#[$doc])*
        #[derive(Clone, Copy, Debug)]
        pub(crate) struct $name(());

        impl $name {
            /// The token, if `cap` allows it and the CPU has the instructions.
            #[inline]
            pub(crate) fn detect(cap: $crate::arch::Backend) -> Option<$name> {
                let allowed = cap >= $crate::arch::Backend::$backend;
                (allowed $(&& is_x86_feature_detected!($feature))+).then_some($name(()))
            }

            /// Runs `work` in a function that is compiled for these instructions.
            #[inline(always)]
            pub(crate) fn run<T>(self, work: impl FnOnce() -> T) -> T {
                $(#[target_feature(enable = $feature)])+
                fn enabled<T>(work: impl FnOnce() -> T) -> T {
                    work()
                }
                // SAFETY: `detect` made the token, after it found each of the features.
                unsafe { enabled(work) }
            }
        }
    };
}
use token;

token!(
    /// 256-bit vectors.
    Avx2, Avx2, "avx2", "bmi1", "bmi2", "popcnt"
);
token!(
    /// 512-bit vectors.
    Avx512, Avx512, "avx512f", "avx512bw", "avx512dq", "avx512vl", "bmi1", "bmi2", "popcnt"
);
