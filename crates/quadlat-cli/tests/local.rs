//! The commands padic, count, sample, density, represents and average.

use std::process::Output;

use serde_json::{Value, json};

const THREE_SQUARES: &str = "[[1,0,0],[0,1,0],[0,0,1]]";

fn run(line: &str) -> Output {
    assert_cmd::cargo::cargo_bin_cmd!("quadlat").args(line.split(' ')).arg("--json").output().unwrap()
}

fn records(line: &str) -> Vec<Value> {
    let output = run(line);
    assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
    serde_json::Deserializer::from_slice(&output.stdout).into_iter().map(Result::unwrap).collect()
}

fn assert_refused(line: &str, code: i32, cause: &str) {
    let output = run(line);
    let message = String::from_utf8_lossy(&output.stderr);
    assert!(output.status.code() == Some(code) && output.stdout.is_empty(), "{line}: {message}");
    assert!(message.contains(cause) && message.len() < 400, "{line}: {message}");
}

#[test]
fn padic_names_the_least_precision_and_uses_it_by_default() {
    assert_refused("padic [[5,0],[0,20]] --prime 2 --precision 4", 2, "the least that works is 5");
    assert_refused("padic [[5,0],[0,20]] --prime 2 --precision 0", 2, "the least that works is 5");
    let found = records("padic [[5,0],[0,20]] --prime 2");
    assert_eq!(found, records("padic [[5,0],[0,20]] --prime 2 --precision 5"));
    assert_eq!((&found[0]["canonical"], &found[0]["precision"]), (&json!([[1, 0], [0, 4]]), &json!(5)));
}

#[test]
fn counts_multiply_over_the_primes() {
    // 9 solutions modulo 5, of which 8 are primitive, and 2 modulo 2, of which 1 is.
    let expected = [json!({"total": 18, "primitive": 8, "nonprimitive": 10})];
    assert_eq!(records("count [[1,0],[0,1]] --value -10 --modulus 10"), expected);
    assert_eq!(records("count [[1,0],[0,1]] --value 0 --modulus 2^1*5"), expected);
}

#[test]
fn samples_depend_on_the_seed_and_not_on_the_threads() {
    let draw =
        |options: &str| records(&format!("sample {THREE_SQUARES} --value 3 --modulus 2^9*5 --samples 600 {options}"));
    let drawn = draw("--seed 4 --threads 1");
    assert!(drawn.len() == 600 && drawn == draw("--seed 4 --threads 3") && drawn != draw("--seed 5"));
    for record in drawn {
        let squares = record["x"].as_array().unwrap().iter().map(|x| x.as_u64().unwrap().pow(2));
        assert_eq!(squares.sum::<u64>() % 2560, 3);
    }
}

#[test]
fn what_does_not_exist_is_exit_1_with_the_obstruction() {
    assert_refused(&format!("sample {THREE_SQUARES} --value 7 --modulus 24"), 1, "no solution modulo 2^3");
    assert_refused(&format!("sample {THREE_SQUARES} --value 4 --modulus 24 --primitive"), 1, "no primitive solution");
    assert_refused(&format!("sample {THREE_SQUARES} --value 1 --modulus 24 --nonprimitive"), 1, "is primitive");
    assert_refused("density [[1,0],[0,-1]] --value 0 --prime 3", 1, "grows without bound");
}

#[test]
fn sums_of_three_squares() {
    let one = |command: &str, options: &str| records(&format!("{command} {THREE_SQUARES} {options}")).remove(0);
    assert_eq!(one("density", "--value 3 --prime 2"), json!({"density": "1"}));
    assert_eq!(one("represents", "--value 12"), json!({"represents": true}));
    assert_eq!(one("represents", "--value 12 --primitive"), json!({"represents": false, "obstruction": 2}));
    assert_eq!(one("represents", "--value -1"), json!({"represents": false, "obstruction": "real"}));
    assert_eq!(one("average", "--value 9"), json!({"average": "30"}));
    assert_eq!(one("average", "--value 9 --primitive"), json!({"average": "24"}));
}

#[test]
fn bad_input_is_exit_2_with_the_cause() {
    for (line, cause) in [
        ("count [[1]] --value 1 --modulus 0", "positive"),
        ("count [[1]] --value 1 --modulus 2+3", "product such as"),
        ("sample [[1]] --value 1 --modulus 2^99999999999", "limit"),
        ("padic [[1]] --prime 3 --precision 4000000000", "limit"),
        ("padic [[1]] --prime 9 --precision 4", "9 is not a prime"),
        ("padic [[1,1],[1,1]] --prime 3 --precision 4", "singular"),
        ("density [[1]] --value 1 --prime 15", "15 is not a prime"),
        ("average [[1,0],[0,-1]] --value 1", "indefinite"),
        ("average [[1,0,0],[0,1,0],[0,0,1]] --value 1000000000061", "conductor"),
    ] {
        assert_refused(line, 2, cause);
    }
}

#[test]
fn a_modulus_that_cannot_be_factored_needs_its_primes() {
    let [p, q] = [521, 607].map(|k| (quadlat::Integer::ONE << k) - 1);
    let line = format!("count [[1]] --value 1 --modulus {}", &p * &q);
    assert_refused(&line, 2, "could not factor");
    assert_eq!(records(&format!("{line} --primes {p}"))[0]["total"], 4);
    assert_eq!(records(&format!("count [[1]] --value 1 --modulus {p}*{q}"))[0]["total"], 4);
}
