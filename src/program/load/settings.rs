//! The operators and flags that a directive's goal may set: inside control constructs, as in
//! `forall(member(N, [a, b]), op(200, xfx, N))`, and in the predicates that it calls.

use ahash::HashSet;

use super::builder::Place;
use super::conditions::Truth;
use super::scopes::Scopes;
use crate::program::Program;
use crate::syntax::{Atom, TermId};

/// With `follows_calls`, the clauses read so far are searched too.
pub fn allow_for(scopes: &mut Scopes, program: &mut Program, place: Place, goal: TermId, follows_calls: bool) {
    let place = Place { truth: Truth::Maybe, ..place };
    let (mut pending, mut seen) = (vec![goal], HashSet::default());
    while let Some(body) = pending.pop() {
        for part in program.terms.subterms(body).collect::<Vec<_>>() {
            let Some((name, arguments)) = program.terms.functor(part) else { continue };
            let term = match (program.text(name), arguments) {
                ("op", [_, _, _]) | ("set_prolog_flag", [_, _]) => part,
                ("maplist", &[closure, names]) if let ("op", &[priority, specifier]) = program.parts(closure) => {
                    let span = program.terms.span(part);
                    program.terms_mut().0.compound(Atom::OP, &[priority, specifier, names], span)
                }
                _ => {
                    let called = program.predicates_named(name).iter().filter(|&&id| follows_calls && seen.insert(id));
                    pending.extend(
                        called
                            .flat_map(|&id| &program.predicates[id].clauses)
                            .filter_map(|&id| program.clauses[id].body),
                    );
                    continue;
                }
            };
            for instance in instances(program, place.module, term, body) {
                scopes.obey_if_possible(program, place, instance);
            }
        }
    }
}

/// The term for each answer of a `member/2` or a table of facts in `body` that makes it ground, or else the term itself.
fn instances(program: &mut Program, module: Atom, term: TermId, body: TermId) -> Vec<TermId> {
    let generators = program.terms.subterms(body).filter(|_| !program.terms.is_ground(term)).filter_map(|goal| {
        if let ("member", &[pattern, list]) = program.parts(goal) {
            return Some((pattern, program.terms.list_items(list, |cell| cell)?.to_vec()));
        }
        let clauses = &program.predicates[*program.names.defined.get(&program.head_key(module, goal)?)?].clauses;
        Some((goal, clauses.iter().map(|&id| program.clauses[id].head).collect()))
    });
    for (pattern, answers) in generators.collect::<Vec<(TermId, Vec<TermId>)>>() {
        let terms = program.terms_mut().0;
        let instance = |answer| {
            let values = terms.matches(pattern, answer);
            let instance =
                terms.substituted(term, &|variable| values.iter().find(|it| it.0 == variable).map(|it| it.1));
            terms.is_ground(instance).then_some(instance)
        };
        if let Some(all @ [_, ..]) = answers.into_iter().map(instance).collect::<Option<Vec<_>>>().as_deref() {
            return all.to_vec();
        }
    }
    vec![term]
}
