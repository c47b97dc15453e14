//! Integer factorization.
