//! The ways to split an odd composite that is no perfect power. Each finds a divisor within a
//! budget, and adds its effort to the control's count.

pub(crate) mod ecm;
pub(crate) mod fermat;
pub(crate) mod pm1;
pub(crate) mod rho;
pub(crate) mod siqs;
mod smooth;
pub(crate) mod words;
