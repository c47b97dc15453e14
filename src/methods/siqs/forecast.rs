//! How many cycles more sieving would bring. They grow faster than the relations do, so a time
//! estimate, a shard's share and the tuning all need a model of the graph.
//!
//! The model is a random graph in which primes of a size are alike. If an edge between two large
//! primes leads on to the root with chance t, a prime with s edges to the root and d others on
//! average is connected with chance 1 - exp(-s - d t). That fixes t, and the cycles are the edges
//! of the root's component less its vertices.

use super::relations::NO_PRIME;

/// Sizes of large primes are told apart in thirds of a bit.
const BINS_PER_BIT: f64 = 3.0;
const BINS: usize = 97;

pub(crate) struct Census {
    full: f64,
    /// By size, the primes of relations with one large prime, and of those with two.
    ends: [[f64; 2]; BINS],
    smallest: u32,
    largest: u32,
}

impl Default for Census {
    fn default() -> Census {
        Census { full: 0.0, ends: [[0.0; 2]; BINS], smallest: u32::MAX, largest: 0 }
    }
}

impl Census {
    pub(super) fn count(&mut self, large: [u32; 2]) {
        self.full += f64::from(large == [NO_PRIME; 2]);
        for prime in large.into_iter().filter(|&prime| prime != NO_PRIME) {
            let bin = (f64::from((prime as f32).log2()) * BINS_PER_BIT) as usize;
            self.ends[bin][usize::from(!large.contains(&NO_PRIME))] += 1.0;
            (self.smallest, self.largest) = (self.smallest.min(prime), self.largest.max(prime));
        }
    }

    /// The cycles to expect from `scale` times as many relations.
    pub(super) fn cycles(&self, scale: f64) -> f64 {
        let bin = |(bin, &[single, double]): (usize, &[f64; 2])| {
            let edge = |bin: usize| {
                (bin as f64 / BINS_PER_BIT).exp2().clamp(self.smallest.into(), self.largest.into())
            };
            // Half of all primes can divide a value.
            let primes = ((edge(bin + 1) - edge(bin)) / (2.0 * edge(bin).ln())).max(1.0);
            (primes, scale * single, scale * double)
        };
        let bins: Vec<(f64, f64, f64)> =
            self.ends.iter().enumerate().filter(|(_, ends)| **ends != [0.0; 2]).map(bin).collect();
        let connected = |&(primes, single, double): &(f64, f64, f64), t: f64| {
            -(-(single + double * t) / primes).exp_m1()
        };
        let (singles, double_ends) =
            bins.iter().fold((0.0, 0.0), |sums, bin| (sums.0 + bin.1, sums.1 + bin.2));
        let t = (0..40).fold(0.0, |t, _| {
            bins.iter().map(|bin| bin.2 * connected(bin, t)).sum::<f64>()
                / f64::max(double_ends, 1.0)
        });
        let vertices: f64 = bins.iter().map(|bin| bin.0 * connected(bin, t)).sum();
        scale * self.full + singles + double_ends / 2.0 * t * (2.0 - t) - vertices
    }

    /// The share of the sieving for `goal` cycles that is done.
    pub(crate) fn share_done(&self, goal: usize) -> f64 {
        let halve = |(low, high): (f64, f64), _| {
            let middle = (low * high).sqrt();
            if self.cycles(1.0 / middle) < goal as f64 { (low, middle) } else { (middle, high) }
        };
        (0..14).fold((1e-7, 1.0), halve).1
    }
}
