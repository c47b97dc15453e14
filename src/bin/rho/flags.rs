//! The command line. Help, completions and the manual page all come from this definition.

use std::ffi::OsString;
use std::fmt::Display;
use std::path::PathBuf;
use std::time::Duration;

use clap::error::ErrorKind;
use clap::{CommandFactory, Parser, ValueEnum, ValueHint, value_parser};
use num_bigint::BigInt;
use rho::{Backend, Method, PrimalityTest, Shard};

use crate::output::Format;

const AFTER_HELP: &str = "\
Examples:
  rho input.txt                        factor every number in a file
  rho -q 120 '2^64+1'                  one line a number
  seq 2 1000000 | rho -f factor        as GNU factor prints it
  rho -m floyd --x0 2 -c 1 --trace 8051
                                       follow a walk step by step
  rho -t 30s -f json '10^71-1'         give up after 30 seconds

Exit status: 0 done, 1 bad entry or I/O error, 2 usage error, 3 time ran out.
RHO_BACKEND=portable|avx2|avx512 caps the instruction set; NO_COLOR turns colour off.";

/// Factor integers: Pollard's rho first, then p-1, ECM and the quadratic sieve
#[derive(Debug, Parser)]
#[command(name = "rho", version, after_help = AFTER_HELP)]
#[command(disable_version_flag = true, args_override_self = true)]
pub struct Flags {
    /// A file, - for standard input, or a number or expression [default: -]
    #[arg(value_name = "INPUT", allow_negative_numbers = true, value_hint = ValueHint::FilePath)]
    pub inputs: Vec<OsString>,

    /// One number or expression; may be repeated
    #[arg(short, long = "number", value_name = "N", allow_negative_numbers = true)]
    pub numbers: Vec<OsString>,

    /// auto, brent, floyd, pairs, trial, pm1, ecm or siqs
    #[arg(short, long, value_name = "M", default_value = "auto", hide_possible_values = true)]
    pub method: MethodName,

    /// solovay-strassen (the default), miller-rabin, bpsw or trial
    #[arg(long, value_name = "T", hide_possible_values = true)]
    pub primality: Option<TestName>,

    /// Random bases for the two randomised tests [default: 50]
    #[arg(long, value_name = "K", value_parser = value_parser!(u32).range(1..))]
    pub rounds: Option<u32>,

    /// Start the first walk at X [default: random]
    #[arg(long, value_name = "X", allow_negative_numbers = true, value_parser = integer)]
    pub x0: Option<BigInt>,

    /// Use f(x) = x^2 + C in the first walk [default: random]
    #[arg(short, long, value_name = "C", allow_negative_numbers = true, value_parser = integer)]
    pub constant: Option<BigInt>,

    /// Make the run repeatable [default: random, and reported]
    #[arg(long, value_name = "S")]
    pub seed: Option<u64>,

    /// Show every rho step, restart and split on standard error
    #[arg(long)]
    pub trace: bool,

    /// Draw the walk that found the first divisor
    #[arg(long, value_name = "FILE.svg", value_hint = ValueHint::FilePath)]
    pub plot: Option<PathBuf>,

    /// report (the default), plain, factor, json, csv or table
    #[arg(short, long, value_name = "F", hide_possible_values = true)]
    pub format: Option<Format>,

    /// The plain format, without progress
    #[arg(short, long)]
    pub quiet: bool,

    /// Write 2^3 3 5 instead of 2 2 2 3 5 in the factor format
    #[arg(long)]
    pub exponents: bool,

    /// Time limit for each number: 500ms, 30, 30s, 5m, 2h
    #[arg(short, long, value_name = "D", value_parser = duration)]
    pub timeout: Option<Duration>,

    /// Worker threads [default: all cores]
    #[arg(short = 'j', long, value_name = "N", value_parser = value_parser!(u16).range(1..))]
    pub threads: Option<u16>,

    /// Keep long work in DIR, and resume from it
    #[arg(long, value_name = "DIR", value_hint = ValueHint::DirPath)]
    pub state: Option<PathBuf>,

    /// Do share K of N of the long work; needs --state
    #[arg(long, value_name = "K/N", requires = "state", value_parser = shard)]
    pub shard: Option<Shard>,

    /// Print completions for bash, elvish, fish, powershell or zsh
    #[arg(long, value_name = "SHELL", hide_possible_values = true, exclusive = true)]
    completions: Option<clap_complete::Shell>,

    /// Print the manual page
    #[arg(long, exclusive = true)]
    man: bool,

    /// Print the version and the back end in use
    #[arg(short = 'V', long)]
    version: bool,
}

impl Flags {
    /// The format that `--format` and `--quiet` ask for.
    pub fn format(&self) -> Format {
        self.format.unwrap_or(if self.quiet { Format::Plain } else { Format::Report })
    }

    /// The answer to `--version`, `--completions` or `--man`, if one of them was given.
    pub fn self_description(&self, backend: Backend) -> Option<Vec<u8>> {
        let mut text = Vec::new();
        if self.version {
            let version = env!("CARGO_PKG_VERSION");
            text = format!("rho {version} (back end: {})\n", backend.name()).into_bytes();
        } else if let Some(shell) = self.completions {
            // The help lists the values in prose, to stay short. Shells need them as data.
            let mut command =
                Flags::command().mut_args(|arg| match arg.is_hide_possible_values_set() {
                    true => arg.hide_possible_values(false),
                    false => arg,
                });
            clap_complete::generate(shell, &mut command, "rho", &mut text);
        } else if self.man {
            // A manual page refills its lines, except those that start with a space.
            let command = Flags::command().after_help(AFTER_HELP.replace("\nRHO_", "\n\nRHO_"));
            clap_mangen::Man::new(command).render(&mut text).expect("a vector takes any write");
        }
        (!text.is_empty()).then_some(text)
    }

    /// Refuses options that contradict each other.
    pub fn check(&self) -> Result<(), clap::Error> {
        use MethodName::{Auto, Brent, Ecm, Floyd, Pairs, Siqs};
        let walks = matches!(self.method, Auto | Brent | Floyd | Pairs);
        let shares = matches!(self.method, Auto | Ecm | Siqs);
        let no_walk = "which takes no rho walk";
        for (option, clashes, why) in [
            ("--x0", self.x0.is_some() && !walks, no_walk),
            ("--constant", self.constant.is_some() && !walks, no_walk),
            ("--plot", self.plot.is_some() && !walks, no_walk),
            ("--shard", self.shard.is_some() && !shares, "whose work cannot be shared out"),
        ] {
            if clashes {
                return Err(conflict(option, "--method", &self.method, why));
            }
        }
        if let (Some(_), Some(test @ (TestName::Bpsw | TestName::Trial))) =
            (self.rounds, self.primality)
        {
            return Err(conflict("--rounds", "--primality", &test, "which draws no random bases"));
        }
        if self.quiet && self.format() != Format::Plain {
            return Err(conflict(
                "--quiet",
                "--format",
                &self.format(),
                "since it means --format plain",
            ));
        }
        Ok(())
    }
}

/// An error that exits with status 2.
pub fn usage_error(message: impl Display) -> clap::Error {
    Flags::command().error(ErrorKind::ArgumentConflict, message)
}

fn conflict(option: &str, other: &str, value: &impl ValueEnum, why: &str) -> clap::Error {
    usage_error(format!("{option} cannot be used with {other} {}, {why}", spelling(value)))
}

/// A value as it is typed on the command line.
pub fn spelling(value: &impl ValueEnum) -> String {
    value.to_possible_value().map(|value| value.get_name().to_owned()).unwrap_or_default()
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum MethodName {
    Auto,
    Brent,
    Floyd,
    Pairs,
    Trial,
    Pm1,
    Ecm,
    Siqs,
}

impl From<MethodName> for Method {
    fn from(name: MethodName) -> Method {
        match name {
            MethodName::Auto => Method::Auto,
            MethodName::Brent => Method::Brent,
            MethodName::Floyd => Method::Floyd,
            MethodName::Pairs => Method::Pairs,
            MethodName::Trial => Method::Trial,
            MethodName::Pm1 => Method::Pm1,
            MethodName::Ecm => Method::Ecm,
            MethodName::Siqs => Method::Siqs,
        }
    }
}

#[derive(Clone, Copy, Debug, PartialEq, Eq, ValueEnum)]
pub enum TestName {
    SolovayStrassen,
    MillerRabin,
    Bpsw,
    Trial,
}

impl From<TestName> for PrimalityTest {
    fn from(name: TestName) -> PrimalityTest {
        match name {
            TestName::SolovayStrassen => PrimalityTest::SolovayStrassen,
            TestName::MillerRabin => PrimalityTest::MillerRabin,
            TestName::Bpsw => PrimalityTest::Bpsw,
            TestName::Trial => PrimalityTest::Trial,
        }
    }
}

fn integer(text: &str) -> Result<BigInt, &'static str> {
    text.parse().map_err(|_| "expected a decimal integer, such as 2 or -1")
}

fn duration(text: &str) -> Result<Duration, &'static str> {
    let limit = match text.parse::<f64>() {
        Ok(seconds) => Duration::try_from_secs_f64(seconds).ok(),
        Err(_) => humantime::parse_duration(text).ok(),
    };
    limit
        .filter(|limit| !limit.is_zero())
        .ok_or("expected a time above zero, such as 500ms, 30, 30s, 5m or 2h")
}

fn shard(text: &str) -> Result<Shard, &'static str> {
    text.split_once('/')
        .and_then(|(k, n)| Shard::new(k.parse().ok()?, n.parse().ok()?))
        .ok_or("expected K/N with K from 1 to N, such as 2/8")
}
