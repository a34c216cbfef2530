use fastrand::Rng;

use crate::program::{FileId, Location, Revision};
use crate::syntax::Source;
use crate::{LoadOptions, Program};

fn loaded(text: &str) -> Program {
    Program::load(&LoadOptions { is_revisable: true, ..LoadOptions::for_text("a.pl", text) }).unwrap()
}

fn revised(old: &str, new: &str) -> Option<Revision> {
    Revision::of(&loaded(old), FileId::new(0), Source::new("a.pl", new))
}

/// Each clause in order, with its place and what its goals call, and then the places of the warnings.
fn outline(program: &Program, place: impl Fn(Location) -> Option<Location>) -> Vec<String> {
    let clauses = program.source_clauses().map(|(id, clause)| {
        let callees = program.body(id).goals.iter().map(|goal| match goal.predicate() {
            Some(id) => program.indicator(id),
            None => goal.builtin().map_or("?".into(), |it| format!("{} {}", it.name, it.model.is_some())),
        });
        format!(
            "{} {:?} {:?}",
            program.indicator(clause.predicate),
            place(clause.location).unwrap().span,
            Vec::from_iter(callees)
        )
    });
    let mut warnings = Vec::from_iter(program.warnings.iter().filter_map(|it| Some(place(it.location?)?.span)));
    warnings.sort_unstable();
    clauses.chain([format!("{warnings:?}")]).collect()
}

#[test]
fn a_revision_has_the_clauses_that_loading_the_new_text_gives() {
    const PIECES: [&str; 14] = [
        "",
        "x",
        ".",
        ".\n",
        "%",
        "/*",
        "'",
        ", g(X)",
        "\nnew(a).\n",
        "é",
        ", forall(p, q)",
        ")",
        "\ns --> t.\n",
        "\n",
    ];
    let (mut rng, mut count) = (Rng::with_seed(1), 0);
    let old = ":- dynamic d/1.\np :- q, d(_). % One.\nq :- r('é'), new(_).\nbad bad.\nr(a).\nr(b) :- \\+ q.\n:- p.\ns --> [a], s.\ng(_).\n";
    let program = loaded(old);
    for _ in 0..1000 {
        let start = old.floor_char_boundary(rng.usize(..=old.len()));
        let end = old.floor_char_boundary(start + rng.choice([0, 0, 1, 3, 20]).unwrap());
        let new = [&old[..start], rng.choice(PIECES).unwrap(), &old[end..]].concat();
        if let Some(revision) = Revision::of(&program, FileId::new(0), Source::new("a.pl", &new)) {
            assert_eq!(outline(&revision.program, |at| revision.moved(at)), outline(&loaded(&new), Some), "{new}");
            count += 1;
        }
    }
    assert!(count > 500, "{count}");
}

#[test]
fn an_edit_that_may_change_other_clauses_gives_no_revision() {
    let cases = [
        ("a.\n:- dynamic b/0.\nc.", "a.\n:- dynamic b/1.\nc."),
        ("a.\n:- if(fail).\nb.\n:- endif.\nc.", "a.\n:- if(fail).\nbb.\n:- endif.\nc."),
        ("a.\n:- if(fail).\nb.\n:- endif.\nc.", "a.\nb.\nc."),
        ("a.\nb.", "a.\nend_of_file.\nb."),
        ("a.\nb.", "a.\nterm_expansion(b, c).\nb."),
        ("term_expansion(x, y).\na.", "term_expansion(x, y).\nx."),
        ("term_expansion(x, y).\nx.", "term_expansion(x, y).\na."),
        ("a(1).\n:- op(200, xfy, -).", "a(1-2-3).\n:- op(200, xfy, -)."),
    ];
    for (old, new) in cases {
        assert!(revised(old, new).is_none(), "{new}");
    }
}

#[test]
fn a_revised_clause_is_read_as_its_neighbours_are() {
    let old =
        ":- module(m, [op(700, xfx, ~>)]).\ngoal_expansion(g, true).\na.\n:- begin_tests(u).\nb.\n:- end_tests(u).\n";
    let names = |new: String| {
        let Revision { program, predicates, .. } = revised(old, &new).unwrap();
        Vec::from_iter(predicates.iter().map(|&id| program.indicator(id)))
    };
    assert_eq!(names(old.replace("\na.", "\nx ~> y.")), ["m:~>/2"]);
    assert_eq!(names(old.replace("\nb.", "\nc.")), ["plunit_u:c/0"]);
    assert_eq!(names(old.replace("\na.", "\na :- g.")), [""; 0]);
}
