//! The known answers in `tests/cases/`.

use super::*;

/// The numbers of a table, one a line, and what the `plain` format prints for them.
fn cases(table: &str, most_digits: usize) -> (String, String) {
    let rows = table
        .lines()
        .filter(|line| !line.starts_with('#'))
        .map(|line| line.split('\t').collect::<Vec<_>>());
    rows.filter(|row| row[0].len() <= most_digits)
        .map(|row| (format!("{}\n", row[0]), format!("{} = {}\n", row[0], row[1])))
        .collect()
}

const WORKED: &str = include_str!("../cases/worked-examples.tsv");
const HARD_INPUTS: &str = include_str!("../cases/hard-inputs.tsv");
const TRACES: &str = include_str!("../cases/traces.md");

#[test]
fn worked_examples_under_every_method() {
    for method in ["auto", "brent", "floyd", "pairs", "trial", "pm1", "ecm", "siqs"] {
        let (numbers, expected) =
            cases(WORKED, if matches!(method, "auto" | "ecm") { usize::MAX } else { 20 });
        assert_eq!(piped(&format!("-q --seed 1 -m {method}"), numbers).ok(), expected, "{method}");
    }
}

#[test]
fn hard_inputs_under_auto() {
    let (numbers, expected) = cases(HARD_INPUTS, usize::MAX);
    assert_eq!(piped("-q --seed 1", &numbers).ok(), expected);
    // A format with counts takes another route.
    let csv = piped("-f csv --seed 1", numbers).ok();
    let as_plain = |row: Vec<&str>| format!("{} = {}\n", row[0], row[4]);
    assert_eq!(
        csv.lines().skip(1).map(|line| as_plain(line.split(',').collect())).collect::<String>(),
        expected
    );
}

#[test]
fn hard_inputs_under_the_sieve_on_every_back_end() {
    let (numbers, expected) = cases(HARD_INPUTS, 60);
    for backend in backends() {
        let ran = finish(
            command(&["-q", "-m", "siqs"]).env("RHO_BACKEND", backend).write_stdin(&*numbers),
        );
        assert_eq!(ran.ok(), expected, "{backend}");
    }
}

/// The cells of each row of numbers in a section.
fn rows(section: &str) -> impl Iterator<Item = Vec<&str>> {
    let rows = section.lines().map(|line| {
        line.split('|').map(str::trim).filter(|cell| !cell.is_empty()).collect::<Vec<_>>()
    });
    rows.filter(|cells| cells.len() > 1 && cells[0].parse::<u64>().is_ok())
}

#[test]
fn traces_match_the_textbook() {
    let walks: Vec<&str> =
        TRACES.split("## ").filter(|section| section.contains(": n = ")).collect();
    assert_eq!(walks.len(), 3);
    for section in walks {
        let (method, values) = section.lines().next().unwrap().split_once(": ").unwrap();
        let [n, x0, c] =
            values.split(", ").map(|value| value.split(" = ").last().unwrap()).collect::<Vec<_>>()
                [..]
        else {
            panic!("{values}")
        };
        let trace =
            rho(&format!("-m {} --x0 {x0} -c {c} --trace {n}", method.to_lowercase())).stderr;
        assert!(trace.contains(&format!("Walk: {values}")), "{trace}");
        let steps = trace.lines().map(|line| line.split_whitespace().collect::<Vec<_>>());
        assert!(steps.filter(|cells| cells[0].parse::<u64>().is_ok()).eq(rows(section)), "{trace}");
        assert_eq!((trace.matches("Split: ").count(), trace.matches("Prime: ").count()), (1, 2));
    }
}

#[test]
fn divisors_and_counts_match_the_textbook() {
    let table: Vec<_> = rows(TRACES.split("## Divisor").nth(1).unwrap()).collect();
    assert_eq!(table.len(), 8);
    for row in table {
        for (method, expected) in [("floyd", row[3]), ("brent", row[4])] {
            let arguments = format!("-f json -m {method} --x0 {} -c {} {}", row[1], row[2], row[0]);
            let traced = rho(&format!("{arguments} --trace"));
            let (divisor, count) = expected.split_once(" after ").unwrap();
            if divisor == "fails" {
                assert!(
                    traced.stderr.lines().nth(4).unwrap().starts_with("Restart"),
                    "{}",
                    traced.stderr
                );
                assert!(traced.json()[0]["iterations"].as_u64() > Some(1));
                continue;
            }
            assert!(traced.stderr.contains(&format!("Split: {} = {divisor} * ", row[0])));
            for ran in [traced, rho(&arguments)] {
                assert_eq!(ran.json()[0]["iterations"].to_string(), count, "{arguments}");
            }
        }
    }
}

#[test]
fn huge_but_easy_numbers() {
    let results = rho("-f json 2^100000 10000! 38861#*197#^2").json();
    let primes = |index: usize| results[index]["factors"].as_array().unwrap();
    assert_eq!(primes(0)[0]["exponent"], 100_000);
    assert_eq!((primes(1).len(), &primes(1)[2]["exponent"]), (1229, &2499.into()));
    assert_eq!(primes(2).last().unwrap()["prime"], "38861");
}
