//! CPU detection and the kernels that need it. All of the library's `unsafe` is in this folder.
//!
//! A kernel is a method of a token that only detection can make, so calling it is safe.

pub(crate) mod carry;
pub(crate) mod kernels;
#[cfg(target_arch = "x86_64")]
pub(crate) mod x86;

/// The instruction set that the arithmetic and the sieve may use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[non_exhaustive]
pub enum Backend {
    /// Plain Rust, for any CPU.
    Portable,
    /// AVX2, with mulx and ADX where the CPU has them.
    Avx2,
    /// AVX-512, with IFMA lanes where the CPU has them.
    Avx512,
}

impl Backend {
    const ALL: [Backend; 3] = [Backend::Portable, Backend::Avx2, Backend::Avx512];

    /// The fastest back end of this CPU.
    pub fn best() -> Backend {
        #[cfg(target_arch = "x86_64")]
        return x86::best_backend();
        #[cfg(not(target_arch = "x86_64"))]
        Backend::Portable
    }

    /// Whether this CPU can run it.
    pub fn is_supported(self) -> bool {
        self <= Backend::best()
    }

    /// `portable`, `avx2` or `avx512`.
    pub fn name(self) -> &'static str {
        match self {
            Backend::Portable => "portable",
            Backend::Avx2 => "avx2",
            Backend::Avx512 => "avx512",
        }
    }

    /// The back end with this [name](Backend::name).
    pub fn from_name(name: &str) -> Option<Backend> {
        Backend::ALL.into_iter().find(|backend| backend.name() == name)
    }

    /// Every back end that this CPU has. It names those that it lacks.
    #[cfg(test)]
    pub(crate) fn supported() -> Vec<Backend> {
        let (present, missing): (Vec<_>, Vec<_>) =
            Backend::ALL.into_iter().partition(|backend| backend.is_supported());
        for backend in missing {
            eprintln!("not tested: this CPU lacks {}", backend.name());
        }
        present
    }
}
