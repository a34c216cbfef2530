//! Linking summaries: their abstract clauses, and what is done where a program breaks their assumptions.

use std::sync::Arc;

use ahash::HashSet;

use super::disk::Disk;
use super::entries::Starts;
use super::options::LoadError;
use super::rule::plain_clause;
use super::stand_ins::{StandIns, SummaryFile};
use crate::builtins::{self, Flag};
use crate::program::summary::{ALL_CALLS, Linked, PRIMITIVES};
use crate::program::{Clause, FileId, Location, Origin, PredicateId, Program, WarningCode};
use crate::syntax::{Arena, Atom, Atoms, Dialect, Reader, Source, Span, Syntax, TermId, quote_atom};

type Given<'a> = Vec<(Linked, &'a SummaryFile)>;

/// Makes the reduced predicates known by name, as their clauses would have.
pub fn declare<'a>(program: &mut Program, stand_ins: &'a StandIns, disk: &Disk<'_>) -> Result<Given<'a>, LoadError> {
    let declare = |(given, file): (&'a SummaryFile, FileId)| {
        given.check(disk, program.dialect)?;
        let (module, summary) = (program.files[file].module, given.summary.clone());
        program.modules.get(&module).and_then(|it| it.file).ok_or_else(|| given.error("it declares no module"))?;
        let keys: Vec<_> =
            summary.reduced.iter().map(|it| (module, program.atoms.intern(&it.name), it.arity)).collect();
        let predicates = keys.into_iter().map(|key| program.define(key)).collect();
        Ok((Linked { summary, file, predicates, holds: true }, given))
    };
    stand_ins.taken().map(declare).collect()
}

/// `goals` are those of `--goal`.
pub fn link(
    program: &mut Program,
    mut summaries: Given<'_>,
    starts: &Starts,
    goals: &[TermId],
) -> Result<(), LoadError> {
    if summaries.is_empty() {
        return Ok(());
    }
    let mutator = mutator(program, starts, goals);
    for (linked, _) in summaries.iter_mut().filter(|(linked, _)| !linked.predicates.is_empty()) {
        if let Some(cause) = broken_assumption(program, linked, mutator) {
            linked.holds = false;
            let module = quote_atom(&linked.summary.module);
            let message = format!("{cause}, so the summary of {module} proves nothing; link its source instead");
            program.warn(WarningCode::Summary, Location { file: linked.file, span: Span::default() }, message);
        }
    }
    for (linked, given) in &summaries {
        add_abstract_clauses(program, linked).map_err(|cause| given.error(format!("it is damaged: {cause}")))?;
    }
    program.summaries = summaries.into_iter().map(|(linked, _)| linked).collect();
    // What `clause/2` finds is not what the abstract clauses say.
    if code(program, starts, goals).flat_map(|it| program.terms.names(it)).any(|it| program.text(it) == "clause") {
        let arguments =
            code(program, starts, goals).flat_map(|it| program.leaves(it)).flat_map(|it| program.terms.arguments(it));
        let data: HashSet<Atom> = arguments.flat_map(|&argument| program.terms.names(argument)).collect();
        for &id in program.summaries.iter().flat_map(|linked| &linked.predicates) {
            program.predicates[id].open |= data.contains(&program.predicates[id].name);
        }
    }
    Ok(())
}

/// The heads, bodies and queries.
fn code(program: &Program, starts: &Starts, goals: &[TermId]) -> impl Iterator<Item = TermId> {
    program.source_clauses().flat_map(|(_, clause)| clause.parts()).chain(starts.goals()).chain(goals.iter().copied())
}

/// A built-in that changes terms, if the program has its name anywhere.
pub fn mutator(program: &Program, starts: &Starts, goals: &[TermId]) -> Option<Atom> {
    let mutates = |&name: &Atom| builtins::named(program.text(name)).any(|it| it.has(Flag::Mutates));
    code(program, starts, goals).flat_map(|term| program.terms.names(term)).find(mutates)
}

fn broken_assumption(program: &Program, linked: &Linked, mutator: Option<Atom>) -> Option<String> {
    if let Some(name) = mutator {
        return Some(format!("the program may change terms in place with {}", program.text(name)));
    }
    if let Some(&id) =
        linked.predicates.iter().find(|&&id| program.predicates[id].is_defined() || program.predicates[id].multifile)
    {
        return Some(format!("{} has other clauses", program.indicator(id)));
    }
    let module = program.files[linked.file].module;
    let mut built_ins = linked.summary.built_ins.iter();
    let id = built_ins.find_map(|(name, arity)| program.resolve(module, program.atoms.get(name)?, *arity))?;
    Some(format!("the module may call {} where it was taken to call the built-in", program.indicator(id)))
}

fn add_abstract_clauses(program: &mut Program, linked: &Linked) -> Result<(), String> {
    let (module, name) = (program.files[linked.file].module, format!("{} (summary)", program.source(linked.file).name));
    let mut text = linked.summary.abstract_clauses.clone();
    let stubs_start = text.len() as u32;
    // Nothing in the summary calls a predicate that has vanished, but a qualified or unknown goal may.
    for reduced in linked.summary.reduced.iter().filter(|reduced| reduced.vanished || !linked.holds) {
        let variables = (1..=reduced.arity).map(|index| format!("A{index}")).collect::<Vec<_>>().join(",");
        let name = quote_atom(&reduced.name);
        let head = if variables.is_empty() { format!("({name})") } else { format!("{name}({variables})") };
        text += &format!("{head} :- '$bind'([{variables}]), '{ALL_CALLS}'.\n");
    }
    let file = program.add_file(Source::new(name, text), module, Origin::Summary);
    program.files[file].is_loaded_by_another = true;
    let replaced: HashSet<PredicateId> = linked.predicates.iter().copied().filter(|_| !linked.holds).collect();
    let syntax = Syntax { character_escapes: Some(true), ..Syntax::new(Dialect::Auto, &mut program.atoms) };
    let source = Arc::clone(&program.files[file].source);
    let mut reader = Reader::new(&source.text);
    while let (terms, atoms) = program.terms_mut()
        && let Some(read) = reader.next_term(&syntax, terms, atoms)
    {
        let read = read.map_err(|error| error.message)?;
        let clause =
            plain_clause(program, module, &read, Location { file, span: read.span }).ok_or("a clause has no head")?;
        if !replaced.contains(&clause.predicate) || read.span.start >= stubs_start {
            let (terms, atoms) = program.terms_mut();
            let body = clause.body.map(|body| with_primitives(terms, atoms, body));
            program.predicates[clause.predicate].unordered |= !linked.holds;
            program.add_clause(Clause { body, ..clause });
        }
    }
    Ok(())
}

/// The body with each primitive sent to the models' module, where it has its meaning.
fn with_primitives(terms: &mut Arena, atoms: &Atoms, term: TermId) -> TermId {
    match terms.functor(term) {
        Some((name, [_, ..])) if PRIMITIVES.contains(&atoms.text(name)) => terms.qualified(Atom::MODELS, term),
        _ => terms.map_arguments(term, |terms, _, argument| with_primitives(terms, atoms, argument)),
    }
}
