//! The six formats.

use serde_json::json;

use super::*;

const WALK: &str = "--x0 1 -c 1 --seed 7";

#[test]
fn report() {
    let report = rho(&format!("{WALK} 1359331 17 2^89-1")).ok();
    let blocks: Vec<&str> = report.split("\n\n").collect();
    let (lines, time) = blocks[0].split_once("Time:           ").unwrap();
    assert_eq!(
        lines,
        "Number:         1359331 (7 digits)\n\
         Primality:      composite (Solovay-Strassen)\n\
         Factorization:  1359331 = 1151 * 1181\n\
         Method:         Pollard's rho (Brent), seed 7\n\
         Iterations:     31\n"
    );
    assert!(time.ends_with('s'));
    assert!(blocks[1].contains("Primality:      prime (Solovay-Strassen"));
    assert!(blocks[2].contains("Primality:      probable prime"));
}

#[test]
fn the_report_says_when_a_test_was_fooled_or_rho_took_over() {
    let report = |seed| rho(&format!("--rounds 1 --seed {seed} 1729")).ok();
    let fooled = (0..40).map(report).find(|report| report.contains("fooled")).unwrap();
    assert!(fooled.contains("1729 = 7 * 13 * 19"));
    assert!(rho("-m siqs 749737").ok().contains("rho took over"));
}

#[test]
fn other_work_stands_beside_the_count() {
    let n = "1198528981044337307280190876781";
    assert!(rho(&format!("-m siqs {n}")).ok().contains("by quadratic sieve, after"));
    let result = &rho(&format!("-f json -m siqs {n}")).json()[0];
    assert_eq!(
        (&result["iterations"], &result["work"]["splits"][0]["method"]),
        (&json!(0), &json!("siqs"))
    );
    assert!(result["work"]["relations"].as_u64() > Some(0));
}

#[test]
fn plain_and_factor() {
    assert_eq!(
        rho("-q 120 17 2^130*9").ok(),
        "120 = 2^3 * 3 * 5\n17 = 17\n12250165209153784684681485867543655612416 = 2^130 * 3^2\n"
    );
    for method in ["auto", "brent"] {
        assert_eq!(
            rho(&format!("-m {method} -f factor 0 1 +120 017")).ok(),
            "0:\n1:\n120: 2 2 2 3 5\n17: 17\n"
        );
        assert_eq!(rho(&format!("-m {method} -f factor --exponents 120")).ok(), "120: 2^3 3 5\n");
    }
    assert_eq!(rho("-f factor 2^127").ok(), format!("{}:{}\n", 1_u128 << 127, " 2".repeat(127)));
}

#[test]
fn json() {
    let ran = rho("-f json --seed 7 -n 120 -n 7/2");
    let mut results = ran.json();
    assert!(results[0]["seconds"].take().is_f64() && results[0]["iterations"].take().is_u64());
    let factors = json!([{"prime": "2", "exponent": 3}, {"prime": "3", "exponent": 1}, {"prime": "5", "exponent": 1}]);
    let expected = json!({"number": "120", "is_prime": false, "complete": true, "factors": factors, "unfactored": [],
        "method": "auto", "seed": "7", "iterations": null, "seconds": null, "work": {}});
    assert_eq!(results[0], expected);
    assert!(results[1]["input"] == "7/2" && results[1]["error"].is_string() && ran.status == 1);
}

#[test]
fn csv_and_table() {
    let csv = rho(&format!("-f csv {WALK} 1359331 17")).ok();
    assert!(csv.starts_with("number,digits,is_prime,complete,factorization,iterations,seconds\n1359331,7,false,true,1151 * 1181,31,"));
    assert!(csv.contains("\n17,2,true,true,17,0,"));
    let table = rho(&format!("-f table {WALK} 1359331")).ok();
    assert!(table.lines().nth(2).unwrap().starts_with("| 7 | 1359331 | 1151 * 1181 | 31 | "));
}

#[test]
fn an_unfinished_part_is_marked_in_each_format() {
    for format in ["report", "plain", "factor", "csv", "table"] {
        let ran = rho(&format!("-f {format} -t 200ms 8*{HARD} 35"));
        assert!(
            ran.status == 3
                && ran.stdout.contains(&format!("[{HARD}]"))
                && ran.stdout.contains("35"),
            "{}",
            ran.stdout
        );
    }
    let results = rho(&format!("-f json -t 200ms 8*{HARD} 2^86243-1")).json();
    assert_eq!(
        (&results[0]["complete"], &results[0]["unfactored"]),
        (&json!(false), &json!([{"value": HARD, "exponent": 1}]))
    );
    assert!(results[1]["is_prime"].is_null());
    assert_eq!(rho(&format!("-t 50ms -n x {HARD}")).status, 1);
}
