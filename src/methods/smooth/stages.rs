//! Stage 1 and stage 2, without any inversion, so that lanes can have different moduli.

use std::mem;

use super::{Group, Plan, Trail};
use crate::control::{Poll, Stop};
use crate::modular::Ring;

/// Giant steps that share a denominator. More would outgrow the cache, and fewer would rescale the
/// baby steps too often.
const GIANTS_PER_BLOCK: usize = 128;

/// The buffers of a run, which the next run reuses.
pub(crate) struct Stages<T> {
    pub(crate) trail: Trail<T>,
    babies: Fractions<T>,
    giants: Fractions<T>,
    /// The baby steps over the denominator of the block in hand.
    scaled: Vec<T>,
}

impl<T: Clone> Stages<T> {
    pub(crate) fn new(plan: &Plan) -> Stages<T> {
        let fractions = || Fractions { numerators: Vec::new(), denominators: Vec::new() };
        Stages {
            trail: Trail::whole(plan.steps),
            babies: fractions(),
            giants: fractions(),
            scaled: Vec::new(),
        }
    }

    /// Leaves what it caught on the trail.
    pub(crate) fn run<R: Ring<Residue = T>, G: Group<R>>(
        &mut self,
        ring: &R,
        group: &G,
        start: &G::Element,
        plan: &Plan,
        poll: Poll<'_>,
    ) -> Result<(), Stop> {
        self.trail.restart();
        let element = ring.fused(
            #[inline(always)]
            || self.first(ring, group, start, plan, poll),
        )?;
        if self.trail.is_complete() {
            return Ok(());
        }
        ring.fused(
            #[inline(always)]
            || self.second(ring, group, element, plan, poll),
        )
    }

    #[inline(always)]
    fn first<R: Ring<Residue = T>, G: Group<R>>(
        &mut self,
        ring: &R,
        group: &G,
        start: &G::Element,
        plan: &Plan,
        poll: Poll<'_>,
    ) -> Result<G::Element, Stop> {
        let mut element = start.clone();
        for step in 0..plan.doublings as usize + plan.chains.len() {
            element = match step.checked_sub(plan.doublings as usize) {
                None => group.double(ring, &element),
                Some(index) => plan.chains[index].apply(ring, group, &element),
            };
            if self.trail.is_due() {
                self.trail.record(group.witness(ring, &element));
            }
            if step % 16 == 15 {
                poll()?;
            }
        }
        Ok(element)
    }

    #[inline(always)]
    fn second<R: Ring<Residue = T>, G: Group<R>>(
        &mut self,
        ring: &R,
        group: &G,
        element: G::Element,
        plan: &Plan,
        poll: Poll<'_>,
    ) -> Result<(), Stop> {
        let mut product = group.witness(ring, &element);
        let stride = self.baby_steps(ring, group, element, plan, poll)?;
        let baby_denominator = self.babies.unite(ring, None);
        let (mut giant, mut next) = (stride.clone(), group.double(ring, &stride));
        for block in plan.pairs.chunks(GIANTS_PER_BLOCK * plan.words_per_giant) {
            self.giants.clear();
            for _ in 0..block.len() / plan.words_per_giant {
                let after = group.add(ring, &next, &stride, &giant);
                self.giants
                    .push(G::coordinate(mem::replace(&mut giant, mem::replace(&mut next, after))));
            }
            self.scaled.clear();
            if let Some(denominator) = self.giants.unite(ring, baby_denominator.as_ref()) {
                for baby in &self.babies.numerators {
                    self.scaled.push(ring.mul(baby, &denominator));
                }
            }
            let babies =
                if self.scaled.is_empty() { &self.babies.numerators } else { &self.scaled };
            for (row, giant) in block.chunks(plan.words_per_giant).zip(&self.giants.numerators) {
                for (&word, babies) in row.iter().zip(babies.chunks(64)) {
                    let mut word = word;
                    while word != 0 {
                        product = ring.mul(
                            &product,
                            &ring.lazy_sub(giant, &babies[word.trailing_zeros() as usize]),
                        );
                        word &= word - 1;
                        if self.trail.is_due() {
                            self.trail.record(product.clone());
                        }
                    }
                }
                if plan.words_per_giant > 1 {
                    poll()?;
                }
            }
            poll()?;
        }
        Ok(())
    }

    /// Walks the multiples 6k - 1 and 6k + 1 up to half the stride, and returns the giant step.
    #[inline(always)]
    fn baby_steps<R: Ring<Residue = T>, G: Group<R>>(
        &mut self,
        ring: &R,
        group: &G,
        one: G::Element,
        plan: &Plan,
        poll: Poll<'_>,
    ) -> Result<G::Element, Stop> {
        let two = group.double(ring, &one);
        let three = group.add(ring, &two, &one, &one);
        let (five, six) = (group.add(ring, &three, &two, &one), group.double(ring, &three));
        // The last four terms, oldest first. -5 and -1 are the same as 5 and 1.
        let mut terms = [five.clone(), one.clone(), one, five];
        let mut wanted = plan.babies.iter().peekable();
        self.babies.clear();
        for index in 0..plan.stride as usize / 6 {
            let (current, oldest) = ((index + 2) % 4, index % 4);
            if wanted.next_if_eq(&&((3 * index as u64 + 1) | 1)).is_some() {
                self.babies.push(G::coordinate(terms[current].clone()));
            }
            if index + 1 < plan.stride as usize / 6 {
                terms[oldest] = group.add(ring, &terms[current], &six, &terms[oldest]);
            }
            if index % 64 == 63 {
                poll()?;
            }
        }
        let last = plan.stride as usize / 6 + 1;
        Ok(group.add(ring, &terms[(last + 1) % 4], &terms[last % 4], &two))
    }
}

/// Coordinates of elements. A group without denominators leaves those empty.
struct Fractions<T> {
    numerators: Vec<T>,
    denominators: Vec<T>,
}

impl<T: Clone> Fractions<T> {
    fn clear(&mut self) {
        self.numerators.clear();
        self.denominators.clear();
    }

    #[inline(always)]
    fn push(&mut self, (numerator, denominator): (T, Option<T>)) {
        self.numerators.push(numerator);
        self.denominators.extend(denominator);
    }

    /// Brings all to a common denominator and returns it. The numerators are also multiplied by
    /// `scale`. Each is multiplied by the denominators before it, and then by those after it.
    #[inline(always)]
    fn unite<R: Ring<Residue = T>>(&mut self, ring: &R, scale: Option<&T>) -> Option<T> {
        let (last, others) = self.denominators.split_last()?;
        let mut before = scale.cloned();
        for (numerator, denominator) in self.numerators.iter_mut().zip(&self.denominators) {
            before = Some(match before {
                Some(before) => {
                    *numerator = ring.mul(numerator, &before);
                    ring.mul(&before, denominator)
                }
                None => denominator.clone(),
            });
        }
        let mut after = last.clone();
        for (numerator, denominator) in self.numerators.iter_mut().zip(others).rev() {
            *numerator = ring.mul(numerator, &after);
            after = ring.mul(&after, denominator);
        }
        Some(after)
    }
}
