//! A loaded program with an edit applied, made without loading again: only the clauses that the edit touches are read.
//!
//! The new text becomes a further file, which has just those clauses. So no place in the rest of the program moves.

use std::fmt;
use std::ops::Range;
use std::sync::Arc;

use ahash::HashSet;

use super::builder::{Frame, Place};
use super::clauses::Translated;
use super::conditions::{Branch, Conditions, Truth};
use super::directives::Declarations;
use super::properties::Properties;
use super::scopes::Scopes;
use super::{compile, hooks, models, readings};
use crate::program::{FileId, Key, Location, Origin, PredicateId, Program, Visibility, Written};
use crate::syntax::{Arena, Atom, Node, Reader, Source, Span, TermId, skim_clause};

/// What loading knew in the end, as far as reading a clause needs it.
pub struct Context {
    scopes: Scopes,
    properties: Properties,
    /// The modules whose clauses a library rewrites.
    rewritten: HashSet<Atom>,
}

impl Context {
    pub(super) fn of(declarations: &Declarations) -> Context {
        let (scopes, properties) = (declarations.scopes.clone(), declarations.properties.only_roles());
        Context { scopes, properties, rewritten: &declarations.using_chr | &declarations.using_macros }
    }
}

impl fmt::Debug for Context {
    fn fmt(&self, formatter: &mut fmt::Formatter<'_>) -> fmt::Result {
        formatter.debug_struct("Context").finish_non_exhaustive()
    }
}

pub struct Revision {
    /// It has the entries that it had. Only the new file is shown.
    pub program: Program,
    /// The file as it was, and the part of it that has been replaced.
    pub old: Location,
    /// The file as it is, and the part of it that has been read.
    pub new: Location,
    /// Those that have a clause there.
    pub predicates: Vec<PredicateId>,
}

impl Revision {
    /// `None` if the edit may change more than its own clauses, as one of a directive does, or if a hook may replace them.
    pub fn of(loaded: &Program, file: FileId, source: Source) -> Option<Revision> {
        let (context, before) = (loaded.context.as_deref()?, &loaded.files[file]);
        let is_plain = before.origin == Origin::Program && !before.may_be_misread && !before.ends_early;
        let (old, new) = touched(&before.items, before.source.content(), source.content()).filter(|_| is_plain)?;
        let (old, has_clauses) = (Location { file, span: old }, skim_clause(source.slice(new), 0).is_some());
        let module = if has_clauses { module_at(loaded, old)? } else { before.module };
        if context.rewritten.contains(&module) || !is_replaceable(loaded, old) {
            return None;
        }
        let mut program = Program { terms: Arc::new(Arena::on_top_of(loaded.terms.clone())), ..loaded.clone() };
        program.files.iter_mut().for_each(|file| file.visibility = Visibility::Setting);
        let new = Location { file: program.add_file(source, before.module, Origin::Program), span: new };
        (program.files[new.file].path, program.files[new.file].loaded_at) = (before.path.clone(), Some(old));
        let mut revision = Revision { program, old, new, predicates: Vec::new() };
        revision.read(context, module)?;
        revision.replace_clauses(loaded);
        models::load(&mut revision.program, &[]);
        Some(revision)
    }

    /// Where a place of the loaded program is now. `None` if it has been replaced.
    pub fn moved(&self, Location { file, span }: Location) -> Option<Location> {
        let (old, new) = (self.old.span, self.new.span);
        let shifted = |offset| offset - old.end + new.end;
        Some(match span {
            _ if file != self.old.file => Location { file, span },
            _ if span.end <= old.start => Location { span, ..self.new },
            Span { start, end } if start >= old.end => {
                Location { span: Span { start: shifted(start), end: shifted(end) }, ..self.new }
            }
            _ => return None,
        })
    }

    fn read(&mut self, context: &Context, module: Atom) -> Option<()> {
        // Of the other comments, only one that silences the whole file can bear on these clauses.
        let before = &self.program.files[self.old.file];
        let others = before.comments.iter().filter(|&&span| before.source.slice(span).contains("allow-file"));
        let others = Vec::from_iter(others.filter_map(|&span| Some(self.moved(Location { span, ..self.old })?.span)));
        let (program, Location { file, span }) = (&mut self.program, self.new);
        let mut declarations =
            Declarations { properties: context.properties.only_roles(), ..Declarations::new(program) };
        let (path, conditions) = (program.files[file].path.clone(), Conditions::within(Branch::default()));
        let (origin, is_loaded, pending) = (Origin::Program, Truth::Yes, Vec::new());
        let mut frame = Frame { file, owner: file, path, module, origin, first: false, conditions, is_loaded, pending };
        let source = program.files[file].source.clone();
        let mut reader = Reader::new(&source.text[..span.end as usize]);
        reader.seek(reader.position().max(span.start as usize));
        while let Some(read) = readings::next_term(&mut reader, &context.scopes, module, program) {
            match read {
                // A quote that is not closed takes the clauses after it too.
                Err(error) if error.clause.end == span.end && (span.end as usize) < source.content().len() => {
                    return None;
                }
                Err(error) => compile::skip_unreadable(program, &mut declarations, &frame, error),
                Ok(read) if !is_plain_clause(program, module, read.term) => return None,
                Ok(read) => {
                    let place = Place {
                        module,
                        location: Location { file, span: read.span },
                        truth: Truth::Yes,
                        is_latent: false,
                    };
                    program.files[file].items.push(Written { term: read.term, span: read.span });
                    let is_rewritten = has_expanded_goal(program, module, read.term);
                    match declarations.translate(program, place, read) {
                        Some(Translated { rule, .. }) if is_rewritten => {
                            declarations.properties.skip(rule.head_module, program.terms.functor(rule.head)?.0, [])
                        }
                        Some(clause) => declarations.add_clause(program, &mut frame, place, clause),
                        None => {}
                    }
                }
            }
        }
        program.files[file].comments = [reader.into_comments(), others].concat();
        declarations.properties.apply(program);
        Some(())
    }

    /// Puts the clauses that have been read in the place of the old ones.
    fn replace_clauses(&mut self, loaded: &Program) {
        let (program, Location { file, span }) = (&mut self.program, self.old);
        let mut clauses = std::mem::take(&mut program.clauses).raw;
        let new = clauses.split_off(loaded.clauses.len());
        self.predicates = new.iter().map(|clause| clause.predicate).collect();
        self.predicates.sort_unstable();
        self.predicates.dedup();
        clauses.retain(|clause| !is_within(clause.location, self.old));
        let next = clauses.iter().position(|it| it.location.file == file && it.location.span.start >= span.end);
        let place = next
            .or(clauses.iter().rposition(|it| it.location.file == file).map(|last| last + 1))
            .unwrap_or(clauses.len());
        clauses.splice(place..place, new);
        program.set_clauses(clauses);
        // A name that gains or loses its definition means something else in every body.
        let is_defined =
            |program: &Program, id| program.predicates.get::<PredicateId>(id).is_some_and(|it| it.is_defined());
        if program.predicates.indices().any(|id| is_defined(program, id) != is_defined(loaded, id)) {
            program.clauses.iter_mut().for_each(|clause| _ = clause.lowered.take());
        }
    }
}

/// The part of each text, from the end of one item to the start of another, outside which the two are the same.
fn touched(items: &[Written], old: &str, new: &str) -> Option<(Span, Span)> {
    let same_start = old.bytes().zip(new.bytes()).take_while(|it| it.0 == it.1).count();
    let ends = old.as_bytes()[same_start..].iter().rev().zip(new.as_bytes()[same_start..].iter().rev());
    let same_end = ends.take_while(|it| it.0 == it.1).count();
    let earlier = &items[..items.partition_point(|item| (item.span.end as usize) < same_start)];
    let start = earlier.last().map_or(0, |item| item.span.end as usize);
    let is_in_step = |&at: &usize| {
        let rest = new.len() - at;
        rest <= same_end && items.binary_search_by_key(&(old.len() - rest), |item| item.span.start as usize).is_ok()
    };
    let end = clauses_in(new, start..new.len()).map(|clause| clause.start).find(is_in_step).unwrap_or(new.len());
    let old_end = old.len() - (new.len() - end);
    let has_directive = clauses_in(old, start..old_end).any(|it| old[it].starts_with([':', '?']));
    let span = |end: usize| Span { start: start as u32, end: end as u32 };
    (!has_directive).then_some((span(old_end), span(end)))
}

fn clauses_in(text: &str, part: Range<usize>) -> impl Iterator<Item = Range<usize>> {
    let clauses = std::iter::successors(skim_clause(text, part.start), move |&(_, end)| skim_clause(text, end));
    clauses.take_while(move |it| it.0 < part.end).map(|(start, end)| start..end)
}

fn is_within(part: Location, whole: Location) -> bool {
    part.file == whole.file && whole.span.start <= part.span.start && part.span.end <= whole.span.end
}

/// That of a clause in or beside the place, since `begin_tests/1` changes the module in mid-file.
fn module_at(program: &Program, Location { file, span }: Location) -> Option<Atom> {
    let touches = |at: Location| at.file == file && at.span.start <= span.end && span.start <= at.span.end;
    let clause = program.clauses.iter().find(|it| touches(it.location) && it.is_in_source())?;
    (!clause.may_be_absent).then_some(clause.module)
}

/// Whether what stood there was read as it is written, with the operators and flags that the file ends with.
fn is_replaceable(program: &Program, place: Location) -> bool {
    let later = Location { span: Span { start: place.span.end, end: u32::MAX }, ..place };
    let mut declarations = program.declarations.iter().filter(|it| is_within(it.location, later));
    program.summaries.is_empty()
        && program.files.iter().filter(|file| file.path == program.files[place.file].path).count() == 1
        && !declarations.any(|it| matches!(program.parts(it.term).0, "op" | "set_prolog_flag"))
        && program.clauses.iter().all(|it| it.is_in_source() || !is_within(it.location, place))
}

fn hooks_named(program: &Program, module: Atom, name: &str) -> impl Iterator<Item = Key> {
    let homes = program
        .atoms
        .get(name)
        .into_iter()
        .flat_map(move |it| hooks::modules(program, module, name).into_iter().zip(std::iter::repeat(it)));
    homes.flat_map(|(home, name)| [(home, name, 2), (home, name, 4)])
}

/// Whether it is no directive, no hook, and nothing that `term_expansion` may rewrite.
fn is_plain_clause(program: &Program, module: Atom, term: TermId) -> bool {
    !matches!(program.terms.functor(term), Some((Atom::NECK | Atom::QUERY, [_])))
        && program.terms.node(term) != Node::Atom(Atom::END_OF_FILE)
        && !program
            .head_of(module, term)
            .is_some_and(|head| matches!(program.text(head.1), "term_expansion" | "goal_expansion"))
        && hooks_named(program, module, "term_expansion")
            .all(|hook| hooks::matching_heads(program, hook, term).is_none())
}

/// Whether `goal_expansion` may rewrite a part of it. Only its text can be checked then.
fn has_expanded_goal(program: &Program, module: Atom, term: TermId) -> bool {
    let hooks = hooks_named(program, module, "goal_expansion").filter_map(|key| program.names.defined.get(&key));
    let mut heads = hooks.flat_map(|&id| &program.predicates[id].clauses).map(|&id| program.clauses[id].head);
    // Only the name counts, since a closure is expanded too.
    heads.any(|head| {
        program
            .terms
            .functor(program.terms.arguments(head)[0])
            .is_none_or(|(name, _)| program.terms.names(term).any(|it| it == name))
    })
}
