mod clauses;
mod declarations;
mod entries;
mod expansion;
mod modules;
mod revisions;

use crate::builtins::Role;
use crate::program::{Callee, ClauseId, LoadOptions, Predicate, PredicateId, Program};
use crate::syntax::{Arena, Atom, Atoms, Node, TermId};

/// The first file is the one that is asked for.
fn options(files: &[(&str, &str)]) -> LoadOptions {
    let mut options = LoadOptions::for_text(files[0].0, files[0].1);
    options.overlays.extend(files.iter().map(|&(path, text)| (path.into(), text.to_owned())));
    options
}

fn load_files(files: &[(&str, &str)]) -> Program {
    Program::load(&options(files)).unwrap()
}

fn load(text: &str) -> Program {
    load_files(&[("main.pl", text)])
}

/// What `name/arity` or `module:name/arity` resolves to.
fn resolve(program: &Program, indicator: &str) -> Option<PredicateId> {
    let (module, rest) = indicator.split_once(':').unwrap_or(("user", indicator));
    let (name, arity) = rest.split_once('/').unwrap();
    program.resolve(program.atoms.get(module).unwrap(), program.atoms.get(name)?, arity.parse().unwrap())
}

/// The indicator of what a call runs, or `-`.
fn target(program: &Program, indicator: &str) -> String {
    resolve(program, indicator).map_or("-".into(), |id| program.indicator(id))
}

fn predicate<'a>(program: &'a Program, indicator: &str) -> &'a Predicate {
    &program.predicates[resolve(program, indicator).unwrap_or_else(|| panic!("there is no {indicator}"))]
}

/// Each as `code file:line`.
fn warnings(program: &Program) -> Vec<String> {
    let shown = program.warnings.iter().map(|warning| {
        let location = warning.location.unwrap();
        let source = &program.files[location.file].source;
        format!("{} {}:{}", warning.code.as_str(), source.name, source.line(location.span.start))
    });
    shown.collect()
}

fn entries(program: &Program) -> Vec<&str> {
    program.entries().collect()
}

/// The source text of each goal of the last clause.
fn goal_texts(program: &Program) -> Vec<&str> {
    let (id, clause) = program.source_clauses().last().unwrap();
    program
        .points(id)
        .skip(1)
        .map(|goal| program.source(clause.location.file).slice(program.terms.span(goal)))
        .collect()
}

/// The last clause, with its variables lettered in order of first occurrence.
fn last_clause(program: &Program) -> String {
    let (_, clause) = program.source_clauses().last().unwrap();
    let mut seen = Vec::new();
    let parts = clause.parts();
    let shown: Vec<_> = parts.map(|part| show(&program.terms, &program.atoms, part, &mut seen)).collect();
    assert!(seen.iter().all(|&variable| variable < clause.variable_count));
    shown.join(" :- ")
}

fn show(terms: &Arena, atoms: &Atoms, term: TermId, seen: &mut Vec<u32>) -> String {
    let parts: Vec<_> = terms.arguments(term).iter().map(|&part| show(terms, atoms, part, seen)).collect();
    match (terms.node(term), parts.as_slice()) {
        (Node::Var(variable), _) => {
            if !seen.contains(&variable) {
                seen.push(variable);
            }
            char::from(b'A' + seen.iter().position(|&other| other == variable).unwrap() as u8).into()
        }
        (Node::Integer(value), _) => value.to_string(),
        (Node::Atom(name), _) => atoms.text(name).into(),
        (Node::Constant(text) | Node::Text(text, _), _) => format!("<{}>", atoms.text(text)),
        (Node::Compound { name: Atom::COMMA, .. }, [left, right]) => format!("{left}, {right}"),
        (Node::Compound { name: Atom::EQUALS, .. }, [left, right]) => format!("{left}={right}"),
        (Node::Compound { name: Atom::CONS, .. }, [head, tail]) => format!("[{head}|{tail}]"),
        (Node::Compound { name: name @ (Atom::SEMICOLON | Atom::ARROW), .. }, [left, right]) => {
            format!("({left} {} {right})", atoms.text(name))
        }
        (Node::Compound { name, .. }, _) => format!("{}({})", atoms.text(name), parts.join(",")),
    }
}
