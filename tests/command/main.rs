//! The real binary, as users and their scripts see it.

mod answers;
mod formats;
mod input;
mod options;
mod readme;
#[cfg(unix)]
mod shell;
mod state;

use std::path::PathBuf;
use std::time::Duration;

use assert_cmd::Command;
use serde_json::Value;

const RHO: &str = env!("CARGO_BIN_EXE_rho");
/// RSA-100, which no test waits for.
const HARD: &str = "1522605027922533360535618378132637429718068114961380688657908494580122963258952897654000350692006139";

struct Ran {
    status: i32,
    stdout: String,
    stderr: String,
}

impl Ran {
    #[track_caller]
    fn ok(self) -> String {
        assert_eq!(self.status, 0, "{}", self.stderr);
        self.stdout
    }

    fn json(&self) -> Vec<Value> {
        self.stdout.lines().map(|line| serde_json::from_str(line).unwrap()).collect()
    }
}

fn command(arguments: &[&str]) -> Command {
    let mut command = Command::new(RHO);
    // The limit turns a hang into a failure.
    command.args(arguments).timeout(Duration::from_secs(300));
    command
}

fn finish(command: &mut Command) -> Ran {
    let output = command.output().unwrap();
    let [stdout, stderr] =
        [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    Ran { status: output.status.code().expect("it was killed"), stdout, stderr }
}

/// Runs `rho` with arguments that have no spaces in them.
fn rho(arguments: &str) -> Ran {
    piped(arguments, "")
}

fn piped(arguments: &str, stdin: impl AsRef<[u8]>) -> Ran {
    finish(command(&arguments.split_whitespace().collect::<Vec<_>>()).write_stdin(stdin.as_ref()))
}

/// An empty directory for one test.
fn scratch(name: &str) -> PathBuf {
    let path = PathBuf::from(env!("CARGO_TARGET_TMPDIR")).join(name);
    let _ = std::fs::remove_dir_all(&path);
    std::fs::create_dir_all(&path).unwrap();
    path
}

fn backends() -> impl Iterator<Item = &'static str> {
    let is_supported =
        |name: &&str| rho::Backend::from_name(name).is_some_and(rho::Backend::is_supported);
    ["portable", "avx2", "avx512"].into_iter().filter(is_supported)
}
