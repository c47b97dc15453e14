//! Pipes and signals.

use std::fs::File;
use std::io::{BufRead, BufReader, Lines, Write};
use std::os::unix::process::ExitStatusExt;
use std::process::{Child, ChildStdout, Stdio};

use super::*;

/// The time limit ends a run that a failed test leaves behind.
fn spawn(arguments: &str) -> (Child, Lines<BufReader<ChildStdout>>) {
    let mut command = std::process::Command::new(RHO);
    command.args(["-t", "60"]).args(arguments.split_whitespace());
    let mut child = command
        .stdin(Stdio::piped())
        .stdout(Stdio::piped())
        .stderr(Stdio::piped())
        .spawn()
        .unwrap();
    let lines = BufReader::new(child.stdout.take().unwrap()).lines();
    (child, lines)
}

#[test]
fn a_coprocess_gets_each_answer_before_it_asks_again() {
    for threads in [1, 2] {
        let (mut child, mut lines) = spawn(&format!("-f factor -j {threads}"));
        for (question, answer) in [("12", "12: 2 2 3"), ("2^3*5", "40: 2 2 2 5"), ("17", "17: 17")]
        {
            writeln!(child.stdin.as_mut().unwrap(), "{question}").unwrap();
            assert_eq!(lines.next().unwrap().unwrap(), answer);
        }
        assert!(child.wait().unwrap().success());
    }
}

#[test]
fn a_signal_prints_the_partial_result() {
    for (signal, status) in [("-INT", 130), ("-TERM", 143)] {
        // The note comes from the work on the second number, so that work has begun.
        let (mut child, mut lines) = spawn(&format!("-q -j 1 6 8*{HARD}^2*(2^127-1) 10"));
        assert_eq!(lines.next().unwrap().unwrap(), "6 = 2 * 3");
        let note = BufReader::new(child.stderr.as_mut().unwrap()).lines().next().unwrap().unwrap();
        assert!(note.contains("number field sieve"), "{note}");
        std::process::Command::new("sh")
            .args(["-c", &format!("kill {signal} {}", child.id())])
            .status()
            .unwrap();
        let rest: Vec<String> = lines.map(Result::unwrap).collect();
        assert!(rest.len() == 1 && rest[0].contains(" = 2^3 * ["), "{rest:?}");
        assert_eq!(child.wait().unwrap().code(), Some(status));
    }
}

#[test]
fn a_closed_pipe_ends_even_long_work_in_silence() {
    let (child, mut lines) = spawn(&format!("-q 6 {HARD}"));
    assert_eq!(lines.next().unwrap().unwrap(), "6 = 2 * 3");
    drop(lines);
    let output = child.wait_with_output().unwrap();
    assert_eq!((output.status.signal(), &*output.stderr), (Some(libc::SIGPIPE), &b""[..]));
}

#[test]
fn runs_that_share_a_pipe_never_tear_a_line() {
    let file = scratch("tearing").join("numbers");
    std::fs::write(&file, "735134400\n".repeat(30_000)).unwrap();
    let (reader, writer) = std::io::pipe().unwrap();
    let start = |_| {
        std::process::Command::new(RHO)
            .args(["-f", "factor"])
            .arg(&file)
            .stdout(writer.try_clone().unwrap())
            .spawn()
            .unwrap()
    };
    let children = [0; 4].map(start);
    drop(writer);
    let is_whole = |line: &String| line == "735134400: 2 2 2 2 2 2 3 3 3 5 5 7 11 13 17";
    assert_eq!(
        BufReader::new(reader).lines().map(Result::unwrap).filter(is_whole).count(),
        120_000
    );
    assert!(children.into_iter().all(|mut child| child.wait().unwrap().success()));
}

#[test]
#[cfg(target_os = "linux")]
fn a_full_disk_gives_one_error() {
    let output = std::process::Command::new(RHO)
        .args(["6", "2^200", "15"])
        .stdout(File::create("/dev/full").unwrap())
        .output()
        .unwrap();
    assert_eq!((output.status.code(), output.stderr.lines().count()), (Some(1), 1));
}
