//! `check` as a command. What it finds is tested in src/check.

use std::process::Command;

use serde_json::Value;

use crate::cli::folder_of;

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
            r#""mode-violation" "warning" "tests/check/faults.pl" 12:5"#,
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

/// The exit status, standard output and standard error of `check` in the folder.
fn check_in(folder: &std::path::Path, arguments: &[&str]) -> (i32, String, String) {
    let output = crate::cli::command(".", &[]).current_dir(folder).arg("check").args(arguments).output().unwrap();
    let [out, err] = [output.stdout, output.stderr].map(|bytes| String::from_utf8(bytes).unwrap());
    (output.status.code().unwrap(), out, err)
}

#[test]
fn a_baseline_hides_the_old_findings_wherever_they_move() {
    let old = "main :- show(X).\nshow(_).\n";
    let folder = folder_of(&[("src/a.pl", old)]);
    let (root, write) =
        (folder.path(), |name: &str, text: &str| std::fs::write(folder.path().join(name), text).unwrap());
    assert_eq!(check_in(root, &[]).0, 1);
    assert_eq!(check_in(root, &["--write-baseline", "known.json"]).0, 0);
    write("src/a.pl", &format!("\n\n{old}"));
    let (status, out, err) = check_in(&root.join("src"), &["--baseline", "../known.json"]);
    assert!((status, &*out) == (0, "") && err.contains("the baseline hides 1 finding"), "{out}{err}");

    // The same slip once more is new.
    write("src/a.pl", &format!("main :- show(X).\n{old}"));
    write("ground-share.toml", "baseline = \"known.json\"\n");
    let (status, out, _) = check_in(root, &[]);
    assert_eq!((status, out.matches("warning[singleton]").count()), (1, 1), "{out}");
}

#[test]
fn a_baseline_of_the_first_format_opens() {
    let known = r#"{"baseline": 1, "findings": [{"file":"a.pl","code":"singleton","within":"main/0","text":"X"}]}"#;
    let folder = folder_of(&[("a.pl", "main :- print(X).\n"), ("known.json", known)]);
    assert_eq!(check_in(folder.path(), &["--baseline", "known.json"]).0, 0);
}

#[test]
fn what_is_no_baseline_is_refused_and_never_overwritten() {
    let folder = folder_of(&[("a.pl", "main.\n"), ("later.json", r#"{"baseline": 2}"#)]);
    for (arguments, message) in [
        (["--write-baseline", "a.pl"], "a.pl:1:1: this is no baseline"),
        (["--baseline", "absent.json"], "cannot read the baseline absent.json"),
        (["--baseline", "later.json"], "needs a later release"),
    ] {
        let (status, _, err) = check_in(folder.path(), &arguments);
        assert!(status == 2 && err.contains(message), "{err}");
    }
    assert_eq!(std::fs::read_to_string(folder.path().join("a.pl")).unwrap(), "main.\n");
}

#[test]
fn a_code_is_explained_without_a_program() {
    let (status, text, _) = check_in(folder_of(&[]).path(), &["--explain", "singleton"]);
    assert!(status == 0 && text.contains("Why it is bad: ") && text.contains("What to write: "), "{text}");
    assert_eq!(check(&[&["--explain", "no-such-code"]]).0, 2);
}

/// The file and the code of each finding in the folder of these files.
fn findings_in(files: &[(&str, &str)]) -> Vec<String> {
    let report: Value = serde_json::from_str(&check_in(folder_of(files).path(), &["--format", "json"]).1).unwrap();
    let brief = |it: &Value| ["file", "severity", "code"].map(|key| it[key].as_str().unwrap()).join(" ");
    report["findings"].as_array().unwrap().iter().map(brief).collect()
}

#[test]
fn a_file_starts_with_the_style_of_its_loader() {
    let main = ":- style_check(-singleton).\n:- consult(made).\n:- style_check(+singleton).\n:- consult(written).\n";
    let found = findings_in(&[("main.pl", main), ("made.pl", "a(X).\n"), ("written.pl", "b(X).\n")]);
    assert_eq!(found, ["written.pl warning singleton"]);
}

#[test]
fn a_missing_library_excuses_only_what_may_be_its_own() {
    let main = ":- use_module(library(absent)).\n:- use_module(part).\nmain :- from_there, work.\n";
    let part = ":- module(part, [work/0]).\nwork :- absent_open(_), plainly_wrong.\n";
    assert_eq!(findings_in(&[("main.pl", main), ("part.pl", part)]), ["part.pl warning undefined-predicate"]);
}

#[test]
fn a_closure_runs_in_the_module_that_calls_it_unless_that_declares_it() {
    let main = ":- module(main, [go/0]).\n:- use_module(runner).\ngo :- run(step), declared(step).\nstep.\n";
    let runner =
        ":- module(runner, [run/1, declared/1]).\n:- meta_predicate declared(0).\nrun(G) :- G.\ndeclared(G) :- G.\n";
    assert_eq!(findings_in(&[("main.pl", main), ("runner.pl", runner)]), ["main.pl warning undefined-predicate"]);
}

#[test]
fn an_answer_set_program_is_checked_only_for_singletons() {
    let birds = "flies(X) :- bird(X), not -flies(X).\n-flies(X) :- penguin(Y).\n?- flies(a).\n";
    assert_eq!(findings_in(&[("birds.pl", birds)]), ["birds.pl warning singleton"; 2]);
}

#[test]
fn code_that_is_loaded_at_run_time_does_not_hide_the_dead_code_of_other_modules() {
    let main = ":- module(main, [go/1]).\n:- use_module(part).\ngo(File) :- consult(File), work.\nfor_the_file.\n";
    let part = ":- module(part, [work/0]).\nwork.\ndead.\n";
    assert_eq!(findings_in(&[("main.pl", main), ("part.pl", part)]), ["part.pl warning unreachable"]);
}

#[test]
fn the_line_formats_give_each_finding_and_each_syntax_error_one_line() {
    let folder = folder_of(&[(".git/HEAD", ""), ("src/a,b.pl", "p :- '50%\\n::x'(\n1).\nq(a b).\n")]);
    let lines = |format| check_in(&folder.path().join("src"), &["./a,b.pl", "--format", format]);
    let (status, concise, errors) = lines("concise");
    let [unread, undefined] = concise.lines().collect::<Vec<_>>()[..] else { panic!("{concise}") };
    assert!(status == 2 && unread.starts_with("./a,b.pl:3:5: error[syntax-error]: "), "{unread}");
    assert!(undefined.starts_with("./a,b.pl:1:6: error[undefined-predicate]: '50%\\n::x'/1 "), "{undefined}");
    assert!(errors.ends_with("1 finding; 1 thing not understood\n") && !errors.contains("syntax-error"), "{errors}");
    let github = lines("github").1;
    let [unread, undefined] = github.lines().collect::<Vec<_>>()[..] else { panic!("{github}") };
    let start = "::error title=ground-share (syntax-error),file=src/a%2Cb.pl,line=3,endLine=3,col=5,endColumn=6::";
    assert!(unread.starts_with(start), "{unread}");
    assert!(
        undefined.contains(",line=1,endLine=2::") && undefined.contains("'50%25\\n::x'/1 is not defined%0A"),
        "{undefined}"
    );
}

#[test]
fn sarif_names_a_finding_alike_from_any_folder_and_after_lines_have_moved() {
    let text = "p(X).\np(X).\nq(X).\n";
    let folder = folder_of(&[(".git/HEAD", ""), ("src/a.pl", text), ("b.pl", "r.\n")]);
    let names = |from: &str, path: &str| {
        let log = check_in(&folder.path().join(from), &[path, "--format", "sarif"]).1;
        let run = &serde_json::from_str::<Value>(&log).unwrap()["runs"][0];
        assert!(run["tool"]["driver"]["rules"][0]["fullDescription"]["text"].is_string());
        let name = |result: &Value| {
            let artifact = &result["locations"][0]["physicalLocation"]["artifactLocation"];
            assert_eq!(artifact, &serde_json::json!({ "uri": "src/a.pl", "uriBaseId": "%SRCROOT%" }));
            result["partialFingerprints"]["groundShare/v1"].as_str().unwrap().to_owned()
        };
        run["results"].as_array().unwrap().iter().map(name).collect::<Vec<_>>()
    };
    // Services store these, so they are pinned.
    let known = ["04c20874ceb4199f:1", "04c20874ceb4199f:2", "4ec836c244724449:1"];
    assert_eq!(names("", "."), known);
    std::fs::write(folder.path().join("src/a.pl"), format!("% Moved.\n\n{text}")).unwrap();
    assert_eq!(names("src", "../src/./a.pl"), known);
    assert_eq!(names("", folder.path().join("src/a.pl").to_str().unwrap()), known);
}
