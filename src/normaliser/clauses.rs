//! The clauses of each kind of procedure.

use indexmap::IndexMap;

use super::caller::Caller;
use super::code::{Address, Cells, ClauseCode, Definition, Note, Op, Reflection, Slice};
use super::dispatch::{self, Plan};
use super::expander::Expander;
use super::flows::{Guess, Reached, Site, Spelling, Unit};
use super::guards::{self, Guard, MOST_GUARDS};
use super::marks::Mark;
use super::procedures::{Dispatch, Owner, Subject, Variant};
use super::rewriting::View;
use super::writer::{Place, Writer};
use super::{closures, database, guesses, reflection, unknown};
use crate::builtins::{Flag, Primitive, Role};
use crate::domains::{Cell, Property, VarSet};
use crate::program::{
    Callee, Clause, ClauseId, EntryKind, Goal, GoalKind, Mode, Predicate, PredicateId, Program, Tabling,
};
use crate::syntax::{Arguments, Atom, Node, TermId};

/// A table with more ground facts than this is not told apart by their functors.
const MOST_DISTINCT_FACTS: usize = 16;

pub fn write(out: &mut Expander<'_>, subject: Subject) {
    match subject {
        Subject::Predicate(id, _) if !out.program.is_followed(id) => write_made_up(out, &[], &|out, arguments| {
            let Predicate { name, arity, .. } = out.program.predicates[id];
            out.note(Note::UnknownPredicate(name, arity));
            out.bind_all(arguments);
        }),
        Subject::Predicate(id, variant) => write_predicate(out, id, &variant.unwrap_or_default()),
        Subject::Root(index) => write_root(out, index),
        Subject::Dispatch(dispatch) => write_dispatch(out, dispatch),
        Subject::Reached(reflection, reached) => {
            out.place.caller = Some(Site::GUESSED);
            write_reached(out, reflection, reached)
        }
        Subject::Guess(guess) => write_guess(out, guess),
        // A program that is followed in part has an entry for what the rest may store.
        Subject::Anything(_) if out.program.followed.is_some() => {}
        Subject::Anything(reach) => {
            for id in guesses::possible_callees(out, reach) {
                write_made_up(out, &[], &|out, _| out.without_bindings(|out| unknown::call_with_anything(out, id)));
            }
        }
        Subject::SourceOf(predicate) => write_source_of(out, predicate),
    }
}

fn begin(out: &mut Expander<'_>, variables: u32, variant: Option<&Variant>) -> Address {
    out.terms.clear();
    out.reset(variables, variant);
    let start = out.emit(Op::Nothing);
    if out.may_wake_goals() {
        out.mark(Mark::Watched);
    }
    start
}

/// `exit` holds the arguments as the clause knows them best.
fn finish(out: &mut Writer<'_>, start: Address, exit: &[TermId], names: &[(u32, Atom)], sources: &[ClauseId]) {
    let mut exit = Arguments::from_slice(exit);
    if out.assumptions.mutates() {
        for position in out.changing_arguments() {
            exit[position as usize] = out.argument(position);
        }
        out.havoc();
    }
    let exit = out.cells(&exit);
    out.emit(Op::Exit(exit));
    let named =
        Cells::pushed(&mut out.code.cells, names.iter().map(|&(variable, _)| Cell::Var(out.variables.slot(variable))));
    let named_slots: VarSet = out.code.terms(named).variables().collect();
    out.code.trim(start, out.arity, &named_slots);
    let instructions = Slice::new(start as usize, out.code.instructions.len());
    let sources = Slice::pushed(&mut out.code.sources, sources.iter().copied());
    let holders = Slice::pushed(&mut out.code.holders, out.variables.slots().filter(|_| out.settings.is_for_flows));
    out.code.clauses.push(ClauseCode { instructions, sources, named, holders, goal_count: out.goal });
}

/// A clause whose head has just variables, which `body` is given.
fn write_made_up<'p>(out: &mut Expander<'p>, sources: &[ClauseId], body: &dyn Fn(&mut Expander<'p>, &[TermId])) {
    let start = begin(out, 0, None);
    let arguments: Arguments = (0..out.arity).map(|position| out.argument(position)).collect();
    body(out, &arguments);
    finish(out, start, &arguments, &[], sources);
}

fn write_predicate(out: &mut Expander<'_>, id: PredicateId, variant: &Variant) {
    let (program, predicate, settings) = (out.program, &out.program.predicates[id], out.settings);
    let is_dynamic = predicate.dynamic || out.is_asserted(predicate.name, predicate.arity as usize);
    let has_order = !is_dynamic && !predicate.unordered && !program.is_model(id) && predicate.tabling == Tabling::None;
    let facts = predicate.clauses.iter().filter(|&&clause| program.clauses[clause].is_ground_fact()).count();
    let is_table = !settings.keeps_terms && facts > if settings.reads_functors { MOST_DISTINCT_FACTS } else { 1 };
    let mut guards = Vec::new();
    out.place = Place { unit: None, predicate: Some(id), caller: variant.site };
    let mut alike = IndexMap::<smallvec::SmallVec<[Cell; 4]>, Vec<ClauseId>, ahash::RandomState>::default();
    for (index, &id) in predicate.clauses.iter().enumerate() {
        out.place.unit = Some(Unit::Clause(id));
        if settings.is_for_flows && program.clauses[id].is_ground_fact() {
            // The flow analysis reads these as they stand.
            continue;
        } else if is_table && program.clauses[id].is_ground_fact() {
            let kind = |&argument: &TermId| match program.terms.node(argument) {
                Node::Atom(_) | Node::Integer(_) | Node::Constant(_) if settings.reads_functors => Cell::Atomic,
                _ => Cell::Ground,
            };
            let kinds = program.terms.arguments(program.clauses[id].head).iter().map(kind);
            alike.entry(kinds.collect()).or_default().push(id);
            continue;
        }
        write_clause(out, id, variant, &guards);
        if has_order && out.trusts_control() && index + 1 < predicate.clauses.len() && guards.len() < MOST_GUARDS {
            guards.extend(guards::of_clause(out, id));
        }
    }
    out.place.unit = Some(Unit::Unseen(id));
    for (cells, sources) in alike {
        write_made_up(out, &sources, &|out, arguments| {
            out.mark(Mark::Facts);
            arguments.iter().zip(&cells).for_each(|(&argument, &cell)| out.unify_with_cell(argument, cell));
            out.emit(Op::After);
        });
    }
    write_unseen_clauses(out, id, is_dynamic, variant);
}

fn write_clause(out: &mut Expander<'_>, id: ClauseId, variant: &Variant, guards: &[Guard]) {
    let (clause, body) = (&out.program.clauses[id], out.program.body(id));
    let is_model = out.program.is_model(clause.predicate);
    let start = begin(out, clause.variable_count, Some(variant));
    let own: Arguments = (0..clause.variable_count).filter(|_| is_model).map(|it| out.terms.variable(it)).collect();
    // A model's closures are its caller's. So are those of a transparent predicate, whose own goals are not.
    let view = if is_model {
        View::model(body, &own, variant.context.unwrap_or(Atom::OPAQUE))
    } else {
        let context = if out.program.predicates[clause.predicate].transparent { Atom::OPAQUE } else { clause.module };
        View::source(body, Some(Owner::Clause(id)), clause.module, context)
    };
    let (_, mut arguments) = view.functor(out, clause.head);
    guards::refute_earlier(out, guards, &arguments);
    out.unify_head(&arguments);
    // Naming them keeps them in the state, so that a change reaches them.
    for position in out.changing_arguments() {
        out.argument(position);
    }
    closures::receive(out, variant, &arguments);
    let failed = Vec::from_iter(guards.iter().filter_map(|it| it.comparison).filter(|_| !variant.walks.is_empty()));
    let windows = out.counters.receive(&mut out.writer, variant, &arguments, &failed);
    out.havoc();
    out.emit(Op::After);
    if clause.single_sided && !clause.has_guard {
        out.mark(Mark::Cut);
    }
    out.body(view);
    let count = arguments.len() as u32;
    arguments.extend((count..count + variant.holes).map(|position| out.argument(position)).chain(windows));
    finish(out, start, &arguments, &clause.named_variables, if is_model { &[] } else { std::slice::from_ref(&id) });
}

/// What a predicate does besides running the clauses of the source.
fn write_unseen_clauses(out: &mut Expander<'_>, id: PredicateId, is_dynamic: bool, variant: &Variant) {
    let (program, predicate) = (out.program, &out.program.predicates[id]);
    let own = ..predicate.arity as usize;
    if is_dynamic {
        write_made_up(out, &[], &|out, arguments| {
            let mut wanted = Arguments::from_slice(&arguments[own]);
            if let Some((position, key)) = variant.key {
                wanted[position] = out.atom(key);
                out.unify(arguments[position], wanted[position]);
            }
            database::stored_answer(out, predicate.name, &wanted)
        });
        if let Some(system) = program.builtin(predicate.name, predicate.arity).filter(|it| it.has(Flag::Shared)) {
            write_made_up(out, &[], &|out, arguments| out.builtin(system, &arguments[own], Atom::USER));
        }
    }
    if !predicate.trusted.is_empty() && predicate.clauses.is_empty() {
        write_made_up(out, &[], &|out, arguments| unknown::trusted(out, &predicate.trusted, &arguments[own]));
    } else if predicate.open {
        // A library's own clauses for one of its hooks only answer.
        let role = if (predicate.multifile || predicate.dynamic) && predicate.skipped_names.is_none() {
            Role::Data
        } else {
            Role::Other
        };
        let roles =
            if predicate.roles.is_empty() { vec![role; predicate.arity as usize] } else { predicate.roles.to_vec() };
        let named = predicate.skipped_names.iter().flatten().flat_map(|&name| program.predicates_named(name));
        let is_called = |&id: &PredicateId| {
            let Predicate { name, arity, .. } = program.predicates[id];
            !program.is_installed(id) && program.callees(predicate.module, name, arity).contains(&Callee::Predicate(id))
        };
        let called: Vec<_> = named.copied().filter(is_called).collect();
        write_made_up(out, &[], &|out, arguments| {
            unknown::unseen_clauses(out, predicate.name, &arguments[own], &roles, predicate.module);
            out.without_bindings(|out| out.any_of(&called, &unknown::call_with_anything));
        });
    }
    if predicate.delays {
        write_made_up(out, &[], &|out, arguments| {
            let all = out.opaque(arguments);
            unknown::delay(out, all);
            out.note(Note::Deferred);
            out.without_bindings(|out| out.call_predicate(id, &arguments[own], predicate.module));
        });
    }
    if let Tabling::Aggregating(combiners) = &predicate.tabling {
        let called: Vec<_> =
            combiners.iter().flat_map(|&(name, arity)| program.definitions(name, arity)).chain([id]).collect();
        write_made_up(out, &[], &|out, arguments| {
            out.note(Note::Tabling);
            out.without_bindings(|out| out.any_of(&called, &unknown::call_with_anything));
            out.bind_all(arguments);
        });
    }
}

fn write_root(out: &mut Expander<'_>, index: usize) {
    out.place.unit = Some(Unit::Root(index));
    match &out.entries[index].kind {
        EntryKind::Query(query) => {
            let start = begin(out, query.variable_count, None);
            out.body(View::source(&query.body, Some(Owner::Root(index)), query.module, query.module));
            finish(out, start, &[], &[], &[]);
        }
        EntryKind::Pattern { predicate, modes, exported } => write_made_up(out, &[], &|out, _| {
            let mut arbitrary =
                unknown::arbitrary_terms(out, modes.iter().filter(|&&mode| mode == Mode::Any).count()).into_iter();
            let argument = |mode: &Mode| match mode {
                Mode::Ground => out.opaque(&[]),
                Mode::Free => out.new_variable(),
                Mode::Any => arbitrary.next().expect("there is one for each"),
            };
            let arguments: Arguments = modes.iter().map(argument).collect();
            if out.program.predicates[*predicate].is_defined() {
                // The closures of a module's users are their own.
                let is_outside = *exported && out.settings.is_for_flows;
                out.call_predicate(*predicate, &arguments, if is_outside { Atom::USER } else { Atom::OPAQUE });
            }
        }),
    }
}

fn write_dispatch(out: &mut Expander<'_>, dispatch: Dispatch) {
    let reflection = dispatch.reflection;
    out.place.caller = dispatch.site;
    if dispatch.site.zip(out.flows()).is_some_and(|(site, flows)| flows.unconfirmed.contains(&site)) {
        // The analysis will start again. Going on from here lets it find the other such sites first.
        write_made_up(out, &[], &|out, arguments| {
            out.note(Note::Unconfirmed);
            dispatch::write(out, reflection, Reached::Other, arguments[0], &arguments[1..]);
        });
    }
    match dispatch::plan(out, dispatch) {
        Plan::Exact(name, arity, modules) => write_made_up(out, &[], &|out, arguments| {
            let term = dispatch::skeleton(out, arguments[0], name, arity);
            out.unify(arguments[0], term);
            out.any_of(&modules, &|out, module| reflection::reflect(out, reflection, term, &arguments[1..], module));
        }),
        Plan::OneOf(all) => all.into_iter().for_each(|reached| write_reached(out, reflection, reached)),
        Plan::Unknown => {
            write_made_up(out, &[], &|out, arguments| unknown::code(out, reflection, arguments[0], &arguments[1..]))
        }
    }
}

fn write_guess(out: &mut Expander<'_>, guess: Guess) {
    out.place.caller = Some(Site::GUESSED);
    for (name, arity) in guesses::functors(out, guess) {
        let callee = Subject::Reached(guess.reflection, Reached::Functor(guess.module, name, arity));
        write_made_up(out, &[], &|out, arguments| {
            if guess.reflection == Reflection::AssertRule {
                // The body has been called where the rule is asserted, which is where a declaration may speak of it.
                let head = dispatch::matched(out, arguments[0], name, arity);
                reflection::call_helper(out, "$store_called_rule", &[head, arguments[1]], guess.module);
            } else {
                out.call_subject(callee.clone(), arguments);
            }
            out.fail();
        });
    }
    if guesses::may_nest_goals(out, guess) {
        write_made_up(out, &[], &|out, arguments| {
            let has_lists = guesses::may_nest_rules(out, guess);
            let lists = unknown::arbitrary_terms(out, usize::from(has_lists));
            let around = out.opaque(&[&arguments[1..], &lists].concat());
            let spelling = if matches!(guess.spelling, Spelling::Affixed(..)) { Spelling::Any } else { guess.spelling };
            let nested = Guess { reflection: Reflection::Apply, arity: None, spelling, ..guess };
            out.call_subject(Subject::Guess(nested), &[arguments[0], around]);
            out.fail();
        });
    }
}

fn write_reached(out: &mut Expander<'_>, reflection: Reflection, reached: Reached) {
    write_made_up(out, &[], &|out, arguments| dispatch::write(out, reflection, reached, arguments[0], &arguments[1..]));
}

fn write_source_of(out: &mut Expander<'_>, id: PredicateId) {
    let (program, keeps_terms, mut ground_facts) = (out.program, out.settings.keeps_terms, 0);
    for &id in &program.predicates[id].clauses {
        let clause = &program.clauses[id];
        let is_blurred = clause.is_ground_fact() && !keeps_terms;
        ground_facts += usize::from(is_blurred);
        if is_blurred && ground_facts > 1 {
            continue;
        }
        let start = begin(out, clause.variable_count, None);
        let mut arguments = Arguments::from_slice(program.terms.arguments(clause.head));
        if is_blurred {
            arguments.fill(out.opaque(&[]));
        }
        let moved = moved_unifications(program, id, clause);
        // Systems hand a body back in forms of their own.
        let body = match clause.body {
            None => out.atom(Atom::TRUE),
            Some(body) if out.settings.is_for_flows => body,
            Some(body) if moved.is_empty() => out.opaque(&[body]),
            Some(_) => out.new_variable(),
        };
        arguments.push(body);
        out.unify_head(&arguments);
        out.emit(Op::After);
        out.bind_all(&moved);
        if let Some(written) = clause.body.filter(|_| !moved.is_empty() && !out.settings.is_for_flows) {
            let twice = out.opaque(&[written, written]);
            let whole = out.slot_holding(twice);
            out.unify_with_new(body, Definition::PartOf(whole));
            out.test(body, Property::Bound);
        }
        finish(out, start, &arguments, &[], if keeps_terms { std::slice::from_ref(&id) } else { &[] });
    }
    if program.predicates[id].open {
        write_made_up(out, &[], &|out, arguments| out.bind_all(arguments));
    }
}

/// The unifications that a compiler may have made already: SWI-Prolog stores `p(X) :- X = f(Y), q(Y)` as
/// `p(f(Y)) :- q(Y)`, and each system has its own translation of grammar rules.
fn moved_unifications(program: &Program, id: ClauseId, clause: &Clause) -> Arguments {
    let (goals, is_translated) = (program.body(id).goals.iter(), clause.added_variables > 0);
    let is_leading = |goal: &&Goal| {
        is_translated || goal.is(Primitive::True) || goal.is(Primitive::Unify) && goal.kind == GoalKind::Numbered
    };
    goals.take_while(is_leading).filter(|goal| goal.is(Primitive::Unify)).map(|goal| goal.term).collect()
}
