//! Tunes the quadratic sieve, and prints rows for the table in `src/methods/siqs/parameters.rs`.
//!
//! Run it as `cargo bench --bench tune -- BITS...` on an idle machine. From the table's values it
//! moves one knob at a time for as long as that helps. Small numbers are factored to the end. For
//! large ones a short sample is sieved, and the sieve's own forecast gives the whole time.

// The knobs are no part of the public API, so the library's private modules are compiled in.
#[allow(unused)]
#[path = "../src"]
mod library {
    pub mod arch;
    pub mod control;
    pub mod integer;
    pub mod methods;
    pub mod modular;
    pub mod primality;
}

use std::collections::HashSet;
use std::ops::ControlFlow::{self, Break, Continue};
use std::time::Instant;

use clap::Parser;
use num_bigint::BigUint;

use arch::Backend;
use control::{Control, Random, Stop};
use library::{arch, control, integer, methods, modular, primality};
use methods::siqs::{Ledger, Parameters, Plain, Sieve, Tuning};

/// Up to this size a whole run is shorter than a sample.
const WHOLE_RUN_BITS: u64 = 170;
/// Block Lanczos takes this many seconds times the square of the rows.
const MATRIX_SECONDS: f64 = 3e-9;

#[derive(Parser)]
#[command(bin_name = "cargo bench --bench tune --")]
struct Arguments {
    /// The sizes to tune
    bits: Vec<u64>,
    /// Seconds for each trial
    #[arg(long, default_value_t = 1.0)]
    seconds: f64,
    /// Passes over the knobs; with 0, only the start is timed
    #[arg(long, default_value_t = 2)]
    passes: u32,
    /// Start from these six knobs, with commas between them, and not from the table
    #[arg(long, value_delimiter = ',')]
    start: Vec<f64>,
    #[arg(long, hide = true)]
    bench: bool,
}

fn main() {
    // Only `cargo bench` passes this flag: `cargo test --all-targets` must not start the tuning.
    if !std::env::args().any(|word| word == "--bench") {
        return;
    }
    let arguments = Arguments::parse();
    for &bits in &arguments.bits {
        let Tuning { primes, interval, large_bits, double_bits, first_sieved, slack } =
            Tuning::for_bits(bits);
        let table = [primes, interval, large_bits, double_bits, first_sieved, slack];
        let (knobs, seconds) =
            descend(arguments.start.clone().try_into().unwrap_or(table), bits, &arguments);
        println!("({bits}.0, {knobs:.1?}), // {seconds:.6} s");
    }
}

fn descend(mut knobs: [f64; 6], bits: u64, arguments: &Arguments) -> ([f64; 6], f64) {
    let random = &mut Random::from_seed(bits);
    let count = if bits <= WHOLE_RUN_BITS { 4 << ((WHOLE_RUN_BITS - bits) / 16) } else { 2 };
    let numbers: Vec<BigUint> =
        (0..count).map(|_| prime(random, bits / 2) * prime(random, bits - bits / 2)).collect();
    let time = |knobs| seconds_each(&numbers, &Tuning::from_fields(knobs), arguments.seconds);
    // The machine's speed drifts, so the knobs in hand are timed again around each rival.
    let mut latest = time(knobs);
    for knob in (0..arguments.passes).flat_map(|_| [5, 0, 1, 3, 2, 4]) {
        for direction in [1.0, -1.0] {
            let start = knobs;
            while let Some(moved) = step(knobs, knob, direction) {
                let (before, rival) = (latest, time(moved));
                latest = time(knobs);
                eprintln!("  {moved:.1?}: {rival:.6} s, between {before:.6} and {latest:.6}");
                if rival > 0.995 * before.min(latest) {
                    break;
                }
                (knobs, latest) = (moved, rival);
            }
            if knobs != start {
                break;
            }
        }
    }
    (knobs, latest)
}

fn step(mut knobs: [f64; 6], knob: usize, direction: f64) -> Option<[f64; 6]> {
    let value = knobs[knob];
    knobs[knob] = match knob {
        0 => ((value * 1.25_f64.powf(direction) / 32.0 + 0.4 * direction).round() * 32.0).max(32.0),
        1 if value + direction < 32.0 => (value * direction.exp2()).clamp(1.0, 32.0),
        1 => value + direction * 32.0 * (value / 96.0).ceil(),
        // One large prime and two are tuned apart, with `--start`.
        3 if value == 0.0 => return None,
        4 => value * 1.5_f64.powf(direction),
        5 => value + 2.0 * direction,
        _ => value + direction,
    };
    (knobs[knob] > 0.0 && knobs[knob] != value).then_some(knobs)
}

fn prime(random: &mut Random, bits: u64) -> BigUint {
    let quarter = BigUint::from(1_u32) << (bits - 2);
    let mut candidates = std::iter::repeat_with(|| &quarter * 3_u32 + random.below(&quarter));
    candidates.find(primality::baillie_psw).expect("the candidates never end")
}

/// The mean time for a number. Whole runs are repeated for `seconds`, and the fastest counts.
fn seconds_each(numbers: &[BigUint], tuning: &Tuning, seconds: f64) -> f64 {
    let (start, count, mut best) = (Instant::now(), numbers.len() as f64, f64::INFINITY);
    while start.elapsed().as_secs_f64() < seconds {
        best = best.min(
            numbers.iter().map(|n| seconds_for(n, tuning, seconds / count)).sum::<f64>() / count,
        );
    }
    best
}

fn seconds_for(n: &BigUint, tuning: &Tuning, sample_seconds: f64) -> f64 {
    let (start, control) = (Instant::now(), &mut Control::new(Backend::best(), 0));
    let Ok(Ok(mut sieve)) = Sieve::new(n, Parameters::new(n, tuning), tuning, control) else {
        return f64::INFINITY;
    };
    if n.bits() <= WHOLE_RUN_BITS {
        let has_failed = !matches!(sieve.run(None, control), Ok(Some(_)));
        // A failure costs a second attempt.
        return start.elapsed().as_secs_f64() * if has_failed { 3.0 } else { 1.0 };
    }
    let (mut sample, goal) =
        (Sample { start: Instant::now(), seconds: sample_seconds, ends: vec![0.0] }, sieve.goal());
    sieve.collect(goal, Some(&mut sample), control).expect("nothing stops the sieve");
    sample.quiet_seconds() / sieve.graph.census.share_done(goal)
        + MATRIX_SECONDS * (goal as f64).powi(2)
}

/// A ledger that keeps nothing, and breaks off some seconds after its start.
struct Sample {
    start: Instant,
    seconds: f64,
    /// When each family ended.
    ends: Vec<f64>,
}

impl Sample {
    /// Families are alike, so the faster ones show the time without other load on the machine.
    fn quiet_seconds(&self) -> f64 {
        let mut times: Vec<f64> = self.ends.windows(2).map(|ends| ends[1] - ends[0]).collect();
        times.sort_by(f64::total_cmp);
        times[times.len() / 5] * times.len() as f64
    }
}

impl Ledger for Sample {
    fn parameters(&mut self, proposed: Parameters) -> Parameters {
        proposed
    }

    fn replay(
        &mut self,
        _: &mut dyn FnMut(&Plain) -> bool,
        _: &mut Control<'_>,
    ) -> Result<HashSet<u32>, Stop> {
        Ok(HashSet::new())
    }

    fn record(
        &mut self,
        _: u32,
        _: &mut dyn Iterator<Item = Plain>,
        _: &mut Control<'_>,
    ) -> ControlFlow<()> {
        let now = self.start.elapsed().as_secs_f64();
        self.ends.push(now);
        if now < self.seconds { Continue(()) } else { Break(()) }
    }

    fn share(&self) -> Option<(u32, u32)> {
        None
    }
}
