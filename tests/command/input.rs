//! Input as people save and type it.

use super::*;

/// Reads `bytes` from standard input and from a file, which must agree.
fn read(name: &str, bytes: &[u8]) -> (String, Ran) {
    let file = scratch(name).join("numbers.txt");
    std::fs::write(&file, bytes).unwrap();
    let (ran, from_file) =
        (piped("-f factor", bytes), finish(command(&["-f", "factor"]).arg(file)));
    assert_eq!((&ran.stdout, ran.status), (&from_file.stdout, from_file.status));
    (numbers(&ran.stdout), ran)
}

fn numbers(stdout: &str) -> String {
    stdout.lines().map(|line| line.split(':').next().unwrap()).collect::<Vec<_>>().join(" ")
}

#[test]
fn ordinary_files_read_like_clean_ones() {
    let cases = [
        ("12\r\n15\r21\n", "12 15 21"),
        ("12;15,,21\t35 \x1a", "12 15 21 35"),
        ("\u{feff}12\n\u{feff}15", "12 15"),
        ("# первый\n12 # note\n", "12"),
        ("+12 07 \"120\" 120.0\nn = 120\nN: 120", "12 7 120 120 120 120"),
        ("0x78 0b1111000 0o170 １２０", "120 120 120 120"),
        (
            "1_359_331 1'359'331 1\u{a0}359\u{a0}331 1\u{2009}359\u{2009}331 \"1,359,331\"",
            &["1359331"; 5].join(" "),
        ),
        ("13\\\n59\\\r\n331\n", "1359331"),
        (
            "2^16+1\n2**64 - 1\n(10^6-1)/9\n20!+1\n31#-1\n1e9+7\n83 × 97",
            "65537 18446744073709551615 111111 2432902008176640001 200560490129 1000000007 8051",
        ),
        ("2^3^2 2+3*4", "512 14"),
    ];
    for (text, expected) in cases {
        let utf16 = |order: fn(u16) -> [u8; 2]| {
            format!("\u{feff}{text}").encode_utf16().flat_map(order).collect::<Vec<u8>>()
        };
        for bytes in [text.as_bytes().to_vec(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)] {
            let (numbers, ran) = read("ordinary", &bytes);
            assert_eq!((&*numbers, ran.status, &*ran.stderr), (expected, 0, ""), "{text:?}");
        }
    }
    assert_eq!(read("ordinary", b"# \xf7\xe8\xf1\xeb\xe0\n12\n").1.ok(), "12: 2 2 3\n");
}

#[test]
fn titles_and_spaced_groups_get_one_note() {
    for (text, expected, note) in [
        ("Numbers for lab 3\nn,answer\n12\n", "12", "title"),
        ("15 221 323\n16 222 324\n", "15 221 323 16 222 324", "15221323"),
    ] {
        let (numbers, ran) = read("notes", text.as_bytes());
        assert_eq!((&*numbers, ran.status, ran.stderr.lines().count()), (expected, 0, 1));
        assert!(ran.stderr.contains(note), "{}", ran.stderr);
    }
    assert_eq!(read("notes", b"Only a title\n").1.status, 1);
}

#[test]
fn a_refusal_names_its_line_and_cause_and_costs_nothing_else() {
    let (deep, endless) =
        (format!("{}2{}", "(".repeat(201), ")".repeat(201)), "7".repeat(3_000_000));
    let cases = [
        ("1,359,331", "1359331 for one number"),
        ("1.359.331", "ambiguous"),
        ("120.000", "ambiguous"),
        ("1.23457E+15", "spreadsheet"),
        ("7/2", "whole number"),
        ("2.5", "whole number"),
        ("1/0", "zero"),
        ("-15", "greater than 1"),
        ("abc", "not a number"),
        ("1\x1b[2", "\\x1b"),
        ("9^9^9", "100,000 digits"),
        (&deep, "200 nested"),
        (&endless, "100,000 digits"),
    ];
    for (entry, cause) in cases {
        let (numbers, ran) = read("refusals", format!("6\n{entry}\n10\n").as_bytes());
        assert_eq!((&*numbers, ran.status, ran.stderr.lines().count()), ("6 10", 1, 1));
        assert!(
            ran.stderr.contains("standard input:2")
                && ran.stderr.contains(cause)
                && ran.stderr.len() < 300,
            "{}",
            ran.stderr
        );
    }
    assert!(rho("-q 1").stderr.contains("must be greater than 1"));
    assert_eq!(read("refusals", b"12 -5").0, "12");
}

#[test]
fn arguments_are_numbers_or_files() {
    let directory = scratch("arguments");
    for (name, text) in [("120", "35"), ("2+4", "77"), ("empty.txt", "")] {
        std::fs::write(directory.join(name), text).unwrap();
    }
    let run = |arguments: &[&str]| {
        finish(command(&["-f", "factor"]).args(arguments).current_dir(&directory).write_stdin("91"))
    };
    assert_eq!(
        numbers(&run(&["120", "./120", "2+4", "-", "2+6", "-n", "2+4"]).ok()),
        "6 120 35 77 91 8"
    );
    assert_eq!(numbers(&run(&["1,359,331", "1 359 331"]).ok()), "1359331 1359331");
    for (argument, cause) in [
        ("input.txt", "cannot read input.txt"),
        ("empty.txt", "holds no number"),
        (".", "cannot read"),
    ] {
        let ran = run(&[argument, "6"]);
        assert!(
            ran.status == 1 && ran.stdout == "6: 2 3\n" && ran.stderr.contains(cause),
            "{}",
            ran.stderr
        );
    }
    assert_eq!(rho("").ok(), "");
}

#[test]
fn a_long_stream_keeps_its_order_on_any_number_of_threads() {
    let entry = |n: u64| {
        if n % 50_000 == 7 {
            (u128::MAX / 3).to_string() + "01"
        } else {
            (n * n * 977 + 2).to_string()
        }
    };
    let line = (0..200_000).map(entry).collect::<Vec<_>>().join(" ");
    let [one, four] =
        ["1", "4"].map(|threads| piped(&format!("-f factor -j {threads}"), &line).ok());
    assert!(numbers(&one) == line && one == four);
}
