//! The library in short: `cargo run --release --example factor`.

use std::time::Duration;

use rho::{Batch, BigUint, Error, Factorizer, Method};

fn main() -> Result<(), Error> {
    println!("360 = {}", rho::factorize(360_u32)?);

    let floyd = Factorizer::new().method(Method::Floyd).x0(2_u32).constant(1_u32);
    let result = floyd.factor(&8051_u32.into())?;
    println!("8051 = {result}, after {} iterations", result.work.iterations);

    let fermat = BigUint::from(2_u32).pow(256) + 1_u32;
    let result = Factorizer::new().threads(2).timeout(Duration::from_secs(10)).factor(&fermat)?;
    for split in &result.splits {
        println!("{:?} found {} in 2^256 + 1", split.technique, split.divisor);
    }

    let (numbers, mut batch) = ([u64::MAX.into(), u128::MAX], Batch::default());
    Factorizer::new().factor_batch(&numbers, &mut batch)?;
    for (n, primes) in numbers.iter().zip(batch.iter()) {
        println!("{n}: {primes:?}");
    }
    Ok(())
}
