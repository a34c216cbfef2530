use super::*;
use crate::program::{LoadError, Origin};

const LIBRARY: &str =
    ":- module(lib, [p/1, q//0, op(700, xfx, ===>)]).\n:- op(200, xfx, own).\np(a ===> b).\nq --> [].\nhidden.";

#[test]
fn a_call_finds_its_own_predicate_then_imports_then_user_then_system() {
    let main = ":- module(m, []).\n:- use_module(lib).\nq(_, _).\nuser:p(1).\nuser:u.\nsystem:u.\nsystem:s.";
    let program = load_files(&[("main.pl", main), ("lib.pl", LIBRARY)]);
    let targets = ["m:q/2", "m:p/1", "m:u/0", "m:s/0", "m:hidden/0", "lib:hidden/0"].map(|name| target(&program, name));
    assert_eq!(targets, ["m:q/2", "lib:p/1", "u/0", "system:s/0", "-", "lib:hidden/0"]);
    assert!(program.complete);
}

#[test]
fn import_lists_select_and_rename() {
    for (list, expected) in [
        ("[p/1]", ["lib:p/1", "-", "-"]),
        ("[p/1 as r, q//0]", ["-", "lib:q/2", "lib:p/1"]),
        ("except([p/1])", ["-", "lib:q/2", "-"]),
        ("except([p/1 as r])", ["-", "lib:q/2", "lib:p/1"]),
    ] {
        let program = load_files(&[("main.pl", &format!(":- use_module(lib, {list}).")), ("lib.pl", LIBRARY)]);
        assert_eq!(["p/1", "q/2", "r/1"].map(|name| target(&program, name)), expected, "{list}");
    }
}

#[test]
fn operators_are_exported_imported_and_otherwise_local() {
    let reads = |main: &str| {
        load_files(&[("main.pl", main), ("lib.pl", LIBRARY), ("re.pl", ":- module(re, []).\n:- reexport(lib).")])
            .complete
    };
    assert!(reads(":- use_module(lib).\nt(a ===> b)."));
    assert!(reads(":- use_module(re).\nt(a ===> b)."));
    assert!(reads(":- use_module(lib, [op(_, _, ===>)]).\nt(a ===> b)."));
    assert!(reads("?- op(200, xfx, [x, y]), op(200, fy, z).\nt(a x b, z a y b)."));
    assert!(!reads(":- use_module(lib, [p/1]).\nt(a ===> b)."));
    assert!(!reads(":- use_module(lib).\nt(a own b)."));
    assert!(!reads(":- op(200, xfx, x).\n:- op(0, xfx, x).\nt(a x b)."));
}

#[test]
fn the_operators_of_user_reach_every_module() {
    let main = ":- module(m, []).\n:- [ops].\n:- use_module(other).\nt(a x b, a y b).";
    let files = [
        ("main.pl", main),
        ("ops.pl", ":- op(200, xfx, user:x), op(200, xfx, y)."),
        ("other.pl", ":- module(o, []).\nt(a x b).\nt(a y b)."),
    ];
    assert_eq!(warnings(&load_files(&files)), ["syntax-error other.pl:3"]);
}

#[test]
fn cyclic_loads_and_reexports_end() {
    let program = load_files(&[
        ("a.pl", ":- module(a, [p/0, nowhere/0]).\n:- reexport(b).\n:- export(late/0).\np.\nlate."),
        ("b.pl", ":- module(b, [q/0]).\n:- reexport(a).\nq."),
    ]);
    let targets = ["b:p/0", "b:late/0", "q/0", "nowhere/0"].map(|name| target(&program, name));
    assert_eq!(targets, ["a:p/0", "a:late/0", "b:q/0", "-"]);
    assert_eq!(entries(&program), ["p", "late", "b:q"]);
}

#[test]
fn every_spelling_loads_a_file_once_and_names_it_from_its_loader() {
    let main = ":- ensure_loaded(sub/a), consult('sub/b.pl').\n:- ['sub/a'].\n:- load_files([\"sub/c\"], [if(true)]).";
    let program = load_files(&[
        ("dir/main.pl", main),
        ("dir/sub/a.pl", ":- [b, '../main'].\na."),
        ("dir/sub/b.pl", "b."),
        ("dir/sub/c.pl", "c."),
    ]);
    let own = program.files.iter().filter(|file| file.origin == Origin::Program);
    let names: Vec<_> = own.map(|file| file.source.name.as_str()).collect();
    assert_eq!(names, ["dir/main.pl", "dir/sub/a.pl", "dir/sub/b.pl", "dir/sub/c.pl"]);
    assert_eq!(entries(&program), ["b", "a", "c"]);
}

#[test]
fn an_included_file_is_part_of_its_includer() {
    let program = load_files(&[
        ("main.pl", ":- module(m, []).\np(1).\n:- include(part).\np(3)."),
        ("part.pl", "p(2).\n:- p(_).\n:- include(main)."),
    ]);
    let p = predicate(&program, "m:p/1");
    assert_eq!((p.clauses.len(), p.unordered), (3, false));
    assert_eq!(entries(&program), ["p(_)"]);
    assert_eq!(warnings(&program), ["missing-file part.pl:3"]);
}

#[test]
fn includes_that_double_at_each_step_meet_a_limit() {
    let mut options = options(&[("f0.pl", "")]);
    options.overlays =
        (0..14).map(|n| (format!("f{n}.pl").into(), format!(":- include(f{0}), include(f{0}).", n + 1))).collect();
    let program = Program::load(&options).unwrap();
    assert!(program.warnings.iter().any(|warning| warning.message.contains("limit")));
    assert!(program.files.len() < 6000);
}

#[test]
fn two_files_that_define_one_predicate_both_count() {
    let program = load_files(&[("main.pl", ":- multifile m/0.\np. m.\n:- [other]."), ("other.pl", "m.\np.\np.")]);
    assert_eq!(warnings(&program), ["redefined other.pl:2"]);
    let (p, m) = (predicate(&program, "p/0"), predicate(&program, "m/0"));
    assert_eq!((p.clauses.len(), p.unordered, m.unordered, m.open, program.complete), (3, true, true, false, true));
}

#[test]
fn a_missing_file_is_a_fault_and_a_missing_library_is_not() {
    let program = load(
        ":- use_module(library(clpfd)), use_module(library(dcg/basics), [blanks//0]).\np(X) :- X #= 1, X in 0..9.",
    );
    let missing: Vec<_> = program.modules[&Atom::USER].missing_imports.iter().map(|import| &import.name).collect();
    assert_eq!(missing, ["clpfd", "dcg/basics"]);
    assert!(program.complete);
    let program = load(":- use_module(nowhere).");
    assert_eq!((warnings(&program), program.complete), (vec!["missing-file main.pl:1".to_owned()], false));
    let error = Program::load(&LoadOptions { files: vec!["nowhere.pl".into()], ..LoadOptions::default() }).unwrap_err();
    assert_eq!(error.to_string(), "cannot read nowhere.pl: no such file or directory");
}

#[test]
fn an_unseen_library_hides_the_predicates_of_user() {
    let main = ":- module(m, []).\n:- use_module(library(lists)), use_module(library(x), [named/0]).\nuser:append(_, _, _).\nuser:named.\nuser:other.";
    let program = load(main);
    let callees = |name, arity| program.callees(program.first_module(), program.atoms.get(name).unwrap(), arity);
    assert!(matches!(callees("append", 3)[..], [Callee::Predicate(_), Callee::Builtin(_)]));
    assert!(matches!(callees("named", 0)[..], [Callee::Undefined]));
    assert!(matches!(callees("other", 0)[..], [Callee::Predicate(_)]));
}

#[test]
fn libraries_are_found_in_the_directories_and_their_subfolders() {
    let directory = tempfile::tempdir().unwrap();
    std::fs::create_dir(directory.path().join("clp")).unwrap();
    std::fs::write(directory.path().join("clp/lib.pl"), format!("{LIBRARY}\n:- hidden.\nsystem:goal_expansion(a, b)."))
        .unwrap();
    let mut options = options(&[("main.pl", ":- use_module(library(lib)).\ntop :- p(_ ===> _).")]);
    options.library_directories.push(directory.path().into());
    let program = Program::load(&options).unwrap();
    assert_eq!((target(&program, "p/1").as_str(), entries(&program)), ("lib:p/1", vec!["top"]));
    assert_eq!(
        (program.files[1].origin, program.entries.directives.len(), program.complete),
        (Origin::Library, 1, true)
    );
    options.library_directories.push(directory.path().join("absent"));
    assert!(matches!(Program::load(&options), Err(LoadError::Unreadable { .. })));
}

#[test]
fn a_sibling_of_a_library_s_name_lends_only_its_operators() {
    let program = load_files(&[("main.pl", ":- use_module(library(lib)).\nt(a ===> b)."), ("lib.pl", LIBRARY)]);
    assert_eq!((program.complete, target(&program, "p/1").as_str()), (true, "-"));
}

#[test]
fn a_ciao_module_takes_its_file_s_name_and_its_packages_operators() {
    let program = load_files(&[(
        "dir/bid.pl",
        ":- module(_, _, [assertions]).\n:- data f/1.\n:- test p(X) : (X = 1) => true # \"t\".\np(_).",
    )]);
    assert_eq!((warnings(&program).len(), entries(&program)), (0, vec!["f(any)", "p(any)"]));
    assert!(predicate(&program, "bid:f/1").dynamic);
    assert_eq!(warnings(&load(":- module(_, _, [fsyntax]).\nf(X) := ~g(X).")), ["term-expansion main.pl:1"]);
}

#[test]
fn a_unit_of_tests_is_a_module_that_sees_the_one_around_it() {
    let program = load(":- module(m, []).\np.\n:- begin_tests(u).\ntest(a) :- p.\n:- end_tests(u).\nq.");
    assert_eq!(["plunit_u:p/0", "m:test/1", "m:q/0"].map(|name| target(&program, name)), ["m:p/0", "-", "m:q/0"]);
    assert_eq!(entries(&program), ["plunit_u:test(any)", "q"]);
}

#[test]
fn an_undecided_choice_of_import_keeps_both_in_play() {
    let main = ":- if(unknown).\n:- use_module(a).\n:- else.\n:- use_module(b).\n:- endif.\n:- p(1).";
    let program = load_files(&[
        ("main.pl", main),
        ("a.pl", ":- module(a, [p/1, q/0]).\np(_). q."),
        ("b.pl", ":- module(b, [p/1]).\np(_)."),
    ]);
    assert_eq!(entries(&program), ["p(1)"]);
    let callees = |name, arity| program.callees(Atom::USER, program.atoms.get(name).unwrap(), arity);
    assert!(matches!(callees("p", 1)[..], [Callee::Predicate(_), Callee::Predicate(_)]));
    assert!(matches!(callees("q", 0)[..], [Callee::Predicate(_)]));
}

#[test]
fn an_xpce_class_is_read_but_not_compiled() {
    let program = load(
        ":- use_module(library(pce)).\n:- pce_begin_class(a, b).\nvariable(n, chain*, both).\n:- pce_end_class.\nt(a*, b).",
    );
    assert_eq!(warnings(&program), ["term-expansion main.pl:2", "syntax-error main.pl:5"]);
}
