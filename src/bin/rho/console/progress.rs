//! The words of the progress line.

use std::time::Duration;

use rho::{Progress, Unit};

use crate::output::names;

/// For example `[1m 05s] 70 digits, quadratic sieve: 5,120 of 9,000 relations, about 49s left`.
pub fn describe(progress: &Progress, elapsed: Duration) -> String {
    let method = progress.technique.map_or("primality test", names::technique);
    let done = grouped(progress.done);
    let amount = match progress.goal {
        Some(goal) => format!("{done} of {}", grouped(goal)),
        None => done.clone(),
    };
    let work = match progress.unit {
        Unit::Iterations => format!("{amount} iterations"),
        Unit::Divisions => format!("{amount} divisions"),
        Unit::Curves { b1 } => format!("{amount} curves at B1 = {}", grouped(b1)),
        Unit::Bound => format!("bound {amount}"),
        Unit::Relations => format!("{amount} relations"),
        Unit::MatrixPercent => format!("{done}% of the matrix"),
        Unit::Rounds => format!("{amount} rounds"),
        _ => amount,
    };
    let left = progress.remaining.map(|time| format!(", about {} left", clock(time)));
    let digits = grouped(progress.digits);
    format!("[{}] {digits} digits, {method}: {work}{}", clock(elapsed), left.unwrap_or_default())
}

/// For example `[3s] numbers done: 1,204,224`.
pub fn count(numbers: u64, elapsed: Duration) -> String {
    format!("[{}] numbers done: {}", clock(elapsed), grouped(numbers))
}

fn grouped(n: u64) -> String {
    match n {
        0..1000 => n.to_string(),
        _ => format!("{},{:03}", grouped(n / 1000), n % 1000),
    }
}

fn clock(time: Duration) -> String {
    match time.as_secs_f64().round() as u64 {
        seconds @ 0..60 => format!("{seconds}s"),
        seconds @ 60..3600 => format!("{}m {:02}s", seconds / 60, seconds % 60),
        seconds @ 3600..172_800 => format!("{}h {:02}m", seconds / 3600, seconds / 60 % 60),
        seconds => format!("{} days", grouped(seconds / 86_400)),
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn counts_and_times_read_well() {
        assert_eq!(
            count(1_004_020, Duration::from_millis(59_600)),
            "[1m 00s] numbers done: 1,004,020"
        );
        assert_eq!(count(999, Duration::from_secs(3_900)), "[1h 05m] numbers done: 999");
        assert_eq!(clock(Duration::from_secs(86_400 * 3)), "3 days");
    }
}
