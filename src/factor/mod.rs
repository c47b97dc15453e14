//! From a number to its checked factorization: the recursion, the ladder of methods, batches and
//! saved state.

mod batch;
mod factorizer;
mod ladder;
mod recursion;
mod result;
mod state;
mod verdict;

pub use batch::Batch;
pub use factorizer::{Factorizer, Method, factorize};
pub use result::{Error, Factorization, Power, Split, Verdict};
pub use state::{Shard, State};
