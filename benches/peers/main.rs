//! Races `rho` against the installed peers, checks every answer, and prints a Markdown table.
//!
//! Run it as `cargo bench --bench peers -- [ROW]...`; `--help` has the options.

mod check;
mod measure;
mod primes;
mod programs;
mod rows;
mod workloads;

use std::io::{self, Write};
use std::path::PathBuf;

use anyhow::{Context, Result};
use clap::Parser;
use clap::builder::PossibleValuesParser;

use measure::Stopwatch;
use programs::Program;
use rows::{ROWS, Row};
use workloads::Workload;

/// Time rho beside GNU factor, PARI/GP and GMP-ECM, and check every answer.
///
/// A time is the wall time for a whole workload: one run, or the median of three if the first
/// takes under 2 s. The ratio is the peer's time over rho's, so above 1 rho is the faster.
#[derive(Parser)]
#[command(bin_name = "cargo bench --bench peers --")]
struct Arguments {
    /// The rows to run [default: all, which takes a quarter of an hour]
    #[arg(value_name = "ROW", value_parser = PossibleValuesParser::new(ROWS.iter().map(|row| row.name)))]
    rows: Vec<String>,
    /// Decides the numbers of each workload
    #[arg(long, value_name = "S", default_value_t = 1)]
    seed: u64,
    /// List the rows and run nothing
    #[arg(long)]
    list: bool,
    /// Time rho alone
    #[arg(long)]
    no_peers: bool,
    /// Print the numbers of a workload and run nothing
    #[arg(long, value_name = "WORKLOAD")]
    print: Option<Workload>,
    /// Time another build of rho
    #[arg(long, value_name = "FILE", default_value = env!("CARGO_BIN_EXE_rho"), hide_default_value = true)]
    rho: PathBuf,
}

fn main() -> Result<()> {
    // Only `cargo bench` passes this flag: `cargo test --all-targets` must not start the race.
    let (flags, words): (Vec<_>, Vec<_>) = std::env::args_os().partition(|word| word == "--bench");
    if flags.is_empty() {
        eprintln!("This is a benchmark: run `cargo bench --bench peers`.");
        return Ok(());
    }
    let arguments = Arguments::parse_from(words);
    let out = &mut io::stdout();
    let result = match arguments.print {
        Some(workload) => {
            out.write_all(workload.numbers(arguments.seed).as_bytes()).map_err(Into::into)
        }
        None if arguments.list => list(out),
        None => race(&arguments, out),
    };
    result.or_else(|error| match error.downcast_ref().map(io::Error::kind) {
        Some(io::ErrorKind::BrokenPipe) => Ok(()),
        _ => Err(error),
    })
}

fn list(out: &mut impl Write) -> Result<()> {
    for row in ROWS {
        let peer = row.peer.map_or("no peer", Program::name);
        let (about, options) = (row.workload.about(), row.rho.describe());
        writeln!(out, "{:16} {about:45} {peer:16} {options}", row.name)?;
    }
    Ok(())
}

fn race(arguments: &Arguments, out: &mut impl Write) -> Result<()> {
    let rho = std::path::absolute(&arguments.rho)?;
    let version = programs::rho_version(&rho)?;
    let mut stopwatch = Stopwatch::new(rho, arguments.seed)?;
    writeln!(out, "{}; {version}; seed {}\n", cpu_model(), arguments.seed)?;
    writeln!(
        out,
        "| Workload | What it is | Options of `rho` | `rho` | Peer | Peer's time | Ratio |"
    )?;
    writeln!(out, "|---|---|---|--:|---|--:|--:|")?;
    let rows: Vec<&Row> = match &arguments.rows[..] {
        [] => ROWS.iter().collect(),
        names => names.iter().filter_map(|name| ROWS.iter().find(|row| row.name == name)).collect(),
    };
    for row in rows {
        let line = run_row(row, arguments.no_peers, &mut stopwatch);
        writeln!(out, "{}", line.with_context(|| format!("row {}", row.name))?)?;
    }
    stopwatch.remove_files()
}

/// Returns the row's line of the table.
fn run_row(row: &Row, no_peers: bool, stopwatch: &mut Stopwatch) -> Result<String> {
    let ours = stopwatch.time(Program::Rho(row.rho), row.workload)?.seconds;
    let peer = row.peer.filter(|peer| !no_peers || matches!(peer, Program::Rho(_)));
    let peer_cells = match peer.and_then(|peer| Some((peer, peer.label_if_installed()?))) {
        Some((peer, label)) => {
            let theirs = stopwatch.time(peer, row.workload)?;
            let misses = match theirs.misses {
                0 => String::new(),
                misses => format!(" (missed {misses})"),
            };
            let (time, ratio) = (three_digits(theirs.seconds), three_digits(theirs.seconds / ours));
            format!("{label}{misses} | {time} s | {ratio}")
        }
        None => "| |".to_owned(),
    };
    Ok(format!(
        "| `{}` | {} | `{}` | {} s | {peer_cells} |",
        row.workload.name(),
        row.workload.about(),
        row.rho.describe(),
        three_digits(ours),
    ))
}

fn three_digits(value: f64) -> String {
    let decimals = (2.0 - value.log10().floor()).clamp(0.0, 6.0) as usize;
    format!("{value:.decimals$}")
}

/// The CPU's name where Linux gives it, and otherwise its architecture.
fn cpu_model() -> String {
    let info = std::fs::read_to_string("/proc/cpuinfo").unwrap_or_default();
    let model = info.lines().find_map(|line| line.strip_prefix("model name")?.split_once(':'));
    model.map_or(std::env::consts::ARCH, |(_, name)| name.trim()).to_owned()
}
