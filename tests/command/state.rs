//! `--state` and `--shard`.

use std::collections::HashSet;
use std::fs;
use std::path::Path;

use super::*;

/// The number of `tests/cases/state-v1`, which holds the first of two shares of its sieve.
const N: &str = "1198528981044337307280190876781";
const ANSWER: [&str; 2] = ["76979163954401", "15569524524250381"];
/// The fixture also has a divisor of this one, whose own search would take hours.
const SOLVED: &str = HARD;

fn with_state(directory: &Path, arguments: &str) -> Ran {
    finish(command(&["-f", "json", "--state"]).arg(directory).args(arguments.split_whitespace()))
}

fn files(directory: &Path) -> Vec<PathBuf> {
    fs::read_dir(directory).unwrap().map(|entry| entry.unwrap().path()).collect()
}

fn copy(from: &Path, to: &Path) {
    for file in files(from) {
        fs::copy(&file, to.join(file.file_name().unwrap())).unwrap();
    }
}

fn fixture(name: &str) -> (PathBuf, PathBuf) {
    let directory = scratch(name);
    copy(&Path::new(env!("CARGO_MANIFEST_DIR")).join("tests/cases/state-v1"), &directory);
    let work = files(&directory)
        .into_iter()
        .find(|file| file.to_string_lossy().contains(".1of2-"))
        .unwrap();
    (directory, work)
}

/// Checks the answer for `N`, and returns the polynomials that it took.
fn polynomials(ran: &Ran) -> u64 {
    let result = &ran.json()[0];
    assert_eq!([0, 1].map(|index| result["factors"][index]["prime"].as_str().unwrap()), ANSWER);
    result["work"]["polynomials"].as_u64().unwrap_or(0)
}

fn sealed(text: &str) -> String {
    format!("{text} {:08x}\n", crc32fast::hash(text.as_bytes()))
}

#[test]
fn version_1_opens_whole_on_every_back_end() {
    let whole = polynomials(&rho(&format!("-f json -m siqs {N}")));
    for backend in backends() {
        let (directory, work) = fixture("version-1");
        let before = fs::read(&work).unwrap();
        let ran = finish(
            command(&["-f", "json", "-m", "siqs", N, "--state"])
                .arg(&directory)
                .env("RHO_BACKEND", backend),
        );
        assert!(polynomials(&ran) < whole * 3 / 4 && ran.stderr.is_empty(), "{}", ran.stderr);
        assert_eq!(fs::read(&work).unwrap(), before);
        let solved = with_state(&directory, &format!("-t 60 {SOLVED}"));
        assert_eq!(
            (solved.status, &solved.json()[0]["work"]["splits"][0]["method"]),
            (0, &"saved".into())
        );
    }
}

#[test]
fn saved_curves_are_not_tried_again() {
    let directory = scratch("curves");
    for shard in ["1/2", "2/2", "1/2"] {
        assert_eq!(
            with_state(&directory, &format!("-m ecm -t 400ms --shard {shard} {HARD}")).status,
            3
        );
    }
    let mut seen = HashSet::new();
    for file in files(&directory) {
        for line in
            fs::read_to_string(file).unwrap().lines().filter(|line| line.starts_with("curves"))
        {
            let words: Vec<&str> = line.split(' ').collect();
            assert!(
                words[3..words.len() - 1]
                    .iter()
                    .all(|curve| seen.insert(format!("{} {curve}", words[2]))),
                "{line}"
            );
        }
    }
    assert!(seen.contains("100 0") && seen.contains("100 1"));
}

#[test]
fn shards_merge_by_copying_and_a_missing_one_is_made_up() {
    let shards = ["1/3", "2/3", "3/3"].map(|shard| {
        let directory = scratch(&format!("shard-{}", &shard[..1]));
        let ran = with_state(&directory, &format!("-m siqs --shard {shard} {N}"));
        assert_eq!((ran.status, &ran.json()[0]["complete"]), (0, &false.into()));
        (directory, ran.json()[0]["work"]["polynomials"].as_u64().unwrap())
    });
    let [all, two] = [3, 2].map(|count| {
        let merged = scratch("merged");
        shards[..count].iter().for_each(|(directory, _)| copy(directory, &merged));
        polynomials(&with_state(&merged, &format!("-m siqs {N}")))
    });
    let share = shards[0].1;
    assert!(all < share / 2 && (share / 2..2 * share).contains(&two), "{all}, {two}, {share}");
}

#[test]
fn damage_and_lies_are_dropped_with_a_note() {
    let whole = polynomials(&rho(&format!("-f json -m siqs {N}")));
    let (directory, work) = fixture("damaged");
    let mut bytes = fs::read(&work).unwrap();
    bytes.extend(sealed("relation 0 123456789 2 3 5").bytes().chain(*b"relation 7 1234"));
    let middle = bytes.len() / 2;
    bytes[middle] = 0xff;
    fs::write(&work, bytes).unwrap();
    let lies = sealed(&format!("rho-state 1 {N}")) + &sealed("divisor 7") + &sealed("divisor 0");
    fs::write(work.with_extension("found"), lies).unwrap();
    let ran = with_state(&directory, &format!("-m siqs {N}"));
    assert!(polynomials(&ran) < whole * 3 / 4);
    assert_eq!((ran.status, ran.stderr.matches("dropped").count()), (0, 2), "{}", ran.stderr);
}

#[test]
fn a_newer_format_or_an_unusable_directory_stops_the_run_before_it_starts() {
    let (directory, work) = fixture("newer");
    fs::write(&work, "rho-state 2 anything\n").unwrap();
    let before = files(&directory);
    for (path, message) in [(&directory, "version 2"), (&work, "cannot use")] {
        let ran = with_state(path, "15");
        assert!(
            ran.status == 1 && ran.stdout.is_empty() && ran.stderr.contains(message),
            "{}",
            ran.stderr
        );
    }
    assert_eq!(
        (files(&directory), fs::read(&work).unwrap()),
        (before, b"rho-state 2 anything\n".to_vec())
    );
}

#[test]
#[cfg(unix)]
fn a_disk_that_fills_gives_one_warning() {
    let directory = scratch("full");
    let script =
        format!("trap '' XFSZ; ulimit -f 1; exec \"$0\" -f json -m ecm -t 1 --state \"$1\" {HARD}");
    let ran = finish(Command::new("sh").args(["-c", &script, RHO]).arg(directory));
    assert_eq!((ran.status, ran.stderr.matches("in memory").count()), (3, 1), "{}", ran.stderr);
}
