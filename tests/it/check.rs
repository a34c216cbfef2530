//! `check` as a command. What it finds is tested in src/check.

use std::process::Command;

use serde_json::Value;

const FAULTS: [&str; 3] = ["tests/check/faults.pl", "--entry", "top"];

/// The exit status and standard output.
fn check(arguments: &[&[&str]]) -> (i32, String) {
    let mut command = crate::cli::command(".", &[]);
    let output =
        command.current_dir(env!("CARGO_MANIFEST_DIR")).arg("check").args(arguments.concat()).output().unwrap();
    (output.status.code().unwrap(), String::from_utf8(output.stdout).unwrap())
}

#[test]
fn the_status_says_whether_anything_was_found() {
    assert_eq!(check(&[&["benchmarks-pl/nreverse.pl"]]), (0, String::new()));
    let (status, text) = check(&[&FAULTS]);
    assert!(status == 1 && text.starts_with("error[instantiation-error]"), "{text}");
    assert_eq!(check(&[&["no/such/file.pl"]]).0, 2);
    assert_eq!(check(&[&FAULTS, &["--allow", "no-such-code"]]).0, 2);
}

#[test]
fn json_has_the_findings_that_are_not_allowed() {
    let (_, text) =
        check(&[&FAULTS, &["--format", "json", "--allow", "unreachable,always-fails", "-A", "occurs-check"]]);
    let report: Value = serde_json::from_str(&text).unwrap();
    let brief = |f: &Value| format!("{} {} {} {}:{}", f["code"], f["severity"], f["file"], f["line"], f["column"]);
    assert_eq!(
        report["findings"].as_array().unwrap().iter().map(brief).collect::<Vec<_>>(),
        [
            r#""instantiation-error" "error" "tests/check/faults.pl" 5:5"#,
            r#""mode-violation" "error" "tests/check/faults.pl" 12:5"#,
            r#""undefined-predicate" "error" "tests/check/faults.pl" 22:5"#,
        ]
    );
    assert_eq!(report["findings"][0]["chain"][1]["name"], "price/2");
}

#[test]
#[ignore = "needs Python's jsonschema, and the path of the SARIF 2.1.0 schema in SARIF_SCHEMA"]
fn sarif_is_valid() {
    const VALIDATE: &str = "import json, jsonschema, sys
log, schema = (json.load(open(path, encoding='utf-8')) for path in sys.argv[1:])
jsonschema.validate(log, schema, format_checker=jsonschema.FormatChecker())";
    let schema = std::env::var_os("SARIF_SCHEMA").expect("SARIF_SCHEMA is set");
    let folder = tempfile::tempdir().unwrap();
    let (log, broken) = (folder.path().join("log.sarif"), folder.path().join("not read.pl"));
    std::fs::write(&broken, "top :- X = f(X), unknown(X).\nbroken(.\n").unwrap();
    for file in [FAULTS[0], "tests/check/mode-violation.pl", broken.to_str().unwrap()] {
        std::fs::write(&log, check(&[&[file, "--entry", "top", "--possible", "--format", "sarif"]]).1).unwrap();
        let status = Command::new("python3").args(["-c", VALIDATE]).arg(&log).arg(&schema).status().unwrap();
        assert!(status.success(), "{file}");
    }
}
