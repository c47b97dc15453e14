//! The first form of rho: each new term meets all earlier ones. It sees the very first repeat,
//! but k iterations take k^2 / 2 products and keep k terms.

use super::Walker;
use crate::control::Stop;
use crate::modular::{Gcd, Scalar, first_common};

const BATCH: usize = 1024;

impl Walker<'_, '_> {
    pub(super) fn pairs<R: Scalar>(
        mut self,
        ring: &R,
        x0: R::Residue,
        c: &R::Residue,
    ) -> Result<Gcd, Stop> {
        let (mut terms, mut products) = (vec![x0], Vec::new());
        for iteration in 1..=self.budget {
            let previous = terms.len() - 1;
            let term = ring.sqr_add(&terms[previous], c);
            let (mut met, mut gcd) = (previous, Gcd::One);
            self.control.work.iterations += 1;
            self.control.set_done(self.control.work.iterations);
            for (batch, earlier) in terms.chunks(BATCH).enumerate() {
                self.control.poll()?;
                let mut product = ring.raw(|_| 1);
                products.clear();
                products.extend(earlier.iter().map(|earlier| {
                    product = ring.mul(&product, &ring.sub(&term, earlier));
                    product.clone()
                }));
                if let Some((index, common)) = first_common(ring, &products, 0) {
                    (met, gcd) = (batch * BATCH + index, common);
                    break;
                }
            }
            if self.control.is_tracing {
                self.trace_step(ring, iteration, [&term, &terms[met]], &gcd)?;
            }
            if gcd != Gcd::One {
                return Ok(gcd);
            }
            terms.push(term);
        }
        Ok(Gcd::One)
    }
}
