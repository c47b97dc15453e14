//! How rho's work grows with the smallest prime p of n, and that the size of n plays no part.
//!
//! `cargo run --release --example study -- [CHART.svg]` prints a Markdown table and draws it.

mod chart;

use rand_xoshiro::SplitMix64;
use rand_xoshiro::rand_core::{Rng, SeedableRng};
use rho::{BigUint, Factorizer, Method};

/// One walk can be five times as long as the next, so each figure is a mean.
const SAMPLES: u32 = 100;
const DIGITS_OF_P: std::ops::RangeInclusive<u32> = 3..=11;
/// The other prime is this many digits longer than p.
const EXTRA_DIGITS: [u32; 2] = [3, 60];

/// Each method, and its mean iterations over sqrt(p) if the walk is like a random map.
const METHODS: [(Method, &str, f64); 2] =
    [(Method::Floyd, "Floyd", 1.03), (Method::Brent, "Brent", 1.98)];

/// The means for one size of p.
struct Row {
    digits: u32,
    root_of_p: f64,
    /// By method, and then by the size of n.
    iterations: [[f64; 2]; 2],
}

fn main() -> anyhow::Result<()> {
    let path = std::env::args().nth(1).unwrap_or("study.svg".to_owned());
    let random = &mut SplitMix64::seed_from_u64(1);
    println!(
        "| Digits of p | √p | Digits of n | Floyd | ÷ √p | Brent | ÷ √p |\n|--:|--:|--:|--:|--:|--:|--:|"
    );
    let mut rows = Vec::new();
    for digits in DIGITS_OF_P {
        let row = measure(digits, random)?;
        for (size, extra) in EXTRA_DIGITS.into_iter().enumerate() {
            print!("| {} | {:.0} | {} |", row.digits, row.root_of_p, 2 * digits + extra);
            for mean in row.iterations.map(|by_size| by_size[size]) {
                print!(" {mean:.0} | {:.2} |", mean / row.root_of_p);
            }
            println!();
        }
        rows.push(row);
    }
    std::fs::write(&path, chart::draw(&rows))?;
    eprintln!("The chart is in {path}.");
    Ok(())
}

fn measure(digits: u32, random: &mut SplitMix64) -> anyhow::Result<Row> {
    let mut row = Row { digits, root_of_p: 0.0, iterations: [[0.0; 2]; 2] };
    for _ in 0..SAMPLES {
        let p = prime(digits, random);
        row.root_of_p += (u64::try_from(&p)? as f64).sqrt() / f64::from(SAMPLES);
        for (size, extra) in EXTRA_DIGITS.into_iter().enumerate() {
            let n = &p * prime(digits + extra, random);
            for (means, (method, ..)) in row.iterations.iter_mut().zip(METHODS) {
                let result = Factorizer::new().method(method).seed(random.next_u64()).factor(&n)?;
                means[size] += result.work.iterations as f64 / f64::from(SAMPLES);
            }
        }
    }
    Ok(row)
}

/// A prime that starts with 4 or 5, so that the digits of two add up in their product.
fn prime(digits: u32, random: &mut SplitMix64) -> BigUint {
    loop {
        let first = BigUint::from(4 + random.next_u32() % 2);
        let n = (1..digits).fold(first, |n, _| n * 10_u32 + random.next_u32() % 10);
        if rho::baillie_psw(&n) {
            return n;
        }
    }
}
