//! Times a program on a workload, from file to file, and has its answers checked.

use std::collections::HashMap;
use std::fs::{self, File};
use std::path::{Path, PathBuf};
use std::time::Instant;

use anyhow::{Context, Result, ensure};

use crate::check::check;
use crate::programs::Program;
use crate::workloads::Workload;

/// A run shorter than this is made three times.
const SHORT_RUN_SECONDS: f64 = 2.0;

#[derive(Clone, Copy)]
pub struct Timing {
    pub seconds: f64,
    /// Numbers left unsplit, by a program that is allowed to.
    pub misses: usize,
}

/// Remembers each timing, so that rows can share it.
pub struct Stopwatch {
    rho: PathBuf,
    seed: u64,
    /// Holds the inputs and outputs. It stays after a failure, as the evidence.
    directory: PathBuf,
    timings: HashMap<(Program, Workload), Timing>,
}

impl Stopwatch {
    pub fn new(rho: PathBuf, seed: u64) -> Result<Stopwatch> {
        let name = format!("peers-{}", std::process::id());
        let directory = Path::new(env!("CARGO_TARGET_TMPDIR")).join(name);
        fs::create_dir_all(&directory)
            .with_context(|| format!("cannot create {}", directory.display()))?;
        Ok(Stopwatch { rho, seed, directory, timings: HashMap::new() })
    }

    pub fn time(&mut self, program: Program, workload: Workload) -> Result<Timing> {
        if let Some(&timing) = self.timings.get(&(program, workload)) {
            return Ok(timing);
        }
        let timing = self.median(program, workload).with_context(|| {
            format!("{} failed; its files are in {}", program.name(), self.directory.display())
        })?;
        self.timings.insert((program, workload), timing);
        Ok(timing)
    }

    pub fn remove_files(self) -> Result<()> {
        Ok(fs::remove_dir_all(self.directory)?)
    }

    fn median(&self, program: Program, workload: Workload) -> Result<Timing> {
        let numbers = workload.numbers(self.seed);
        let input = self.directory.join("input.txt");
        fs::write(&input, &numbers)?;
        let (seconds, first) = self.run(program, workload, &input)?;
        let misses = check(&numbers, &first, program.format())?;
        let mut timings = vec![Timing { seconds, misses }];
        let repeats = if seconds < SHORT_RUN_SECONDS { 2 } else { 0 };
        for _ in 0..repeats {
            let (seconds, output) = self.run(program, workload, &input)?;
            let misses =
                if output == first { misses } else { check(&numbers, &output, program.format())? };
            timings.push(Timing { seconds, misses });
        }
        timings.sort_by(|a, b| a.seconds.total_cmp(&b.seconds));
        Ok(timings[timings.len() / 2])
    }

    /// Returns the wall time of one run, and its output.
    fn run(&self, program: Program, workload: Workload, input: &Path) -> Result<(f64, String)> {
        let output = self.directory.join("output.txt");
        let errors = self.directory.join("errors.txt");
        let mut command = program.command(&self.rho, workload, input)?;
        // With stderr in a file too, no program spends time on a progress display.
        command.stdout(create_anew(&output)?).stderr(create_anew(&errors)?);
        let start = Instant::now();
        let status = command.status().with_context(|| format!("cannot run {command:?}"))?;
        let seconds = start.elapsed().as_secs_f64();
        let message = fs::read_to_string(errors).unwrap_or_default();
        ensure!(program.succeeded(status), "{status}: {}", message.lines().next().unwrap_or(""));
        Ok((seconds, fs::read_to_string(output)?))
    }
}

/// Some file systems flush a truncated file when it is closed, which would be timed.
fn create_anew(path: &Path) -> Result<File> {
    if path.exists() {
        fs::remove_file(path)?;
    }
    Ok(File::create(path)?)
}
