//! Usage errors, the picture, and the command's account of itself.

use super::*;

#[test]
fn contradictions_and_bad_values_are_usage_errors() {
    let cases = [
        "--x0 2 -m siqs",
        "-c 1 -m trial",
        "--shard 1/2",
        "--state s --shard 3/2",
        "-q -f json",
        "--rounds 0",
        "--rounds 5 --primality bpsw",
        "-t soon",
        "-j 0",
        "-m gnfs",
    ];
    for arguments in cases {
        let ran = rho(&format!("{arguments} 15"));
        assert_eq!((ran.status, &*ran.stdout), (2, ""), "{arguments}");
    }
    assert_eq!(finish(command(&["15"]).env("RHO_BACKEND", "neon")).status, 2);
}

#[test]
fn each_primality_test_is_honoured() {
    for (test, name) in [
        ("solovay-strassen", "Solovay-Strassen"),
        ("miller-rabin", "Miller-Rabin"),
        ("bpsw", "Baillie-PSW"),
        ("trial", "trial division"),
    ] {
        let report = rho(&format!("--primality {test} 561 104729")).ok();
        assert!(
            report.contains(&format!("composite ({name})"))
                && report.contains(&format!(" prime ({name}")),
            "{report}"
        );
    }
}

#[test]
fn the_reported_seed_repeats_a_run() {
    let first = &rho("-f json 13090697986362792343").json()[0];
    let again = &rho(&format!(
        "-f json -j 3 --seed {} 15 13090697986362792343",
        first["seed"].as_str().unwrap()
    ))
    .json()[1];
    assert_eq!(first["iterations"], again["iterations"]);
}

#[test]
fn version_help_manual_and_completions() {
    for backend in backends() {
        assert!(finish(command(&["--version"]).env("RHO_BACKEND", backend)).ok().contains(backend));
    }
    let help = rho("--help").ok();
    assert!(help.contains("Examples:") && help.lines().count() < 60);
    assert!(rho("--man").ok().contains("\\-\\-shard"));
    assert!(rho("--completions bash").ok().contains("miller-rabin"));
}

#[test]
fn a_picture_needs_a_walk() {
    let file = scratch("plot").join("walk.svg");
    let plot =
        |n: &str| finish(command(&["-m", "floyd", "--x0", "2", "-c", "1", n, "--plot"]).arg(&file));
    for n in ["104729", "1024"] {
        let ran = plot(n);
        assert!(ran.status == 0 && ran.stderr.contains("no picture") && !file.exists());
    }
    plot("8051").ok();
    assert!(
        std::fs::read_to_string(&file)
            .unwrap()
            .contains("Modulo 97, the tail has length 1 and the cycle has length 3")
    );
    plot("13090697986362792343").ok();
    assert!(file.metadata().unwrap().len() < 50_000);
}
