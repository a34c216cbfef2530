//! The declarations that a goal may make when it runs: inside control constructs and meta-calls, as in
//! `forall(member(N, [a, b]), op(200, xfx, N))`, and in the predicates that it calls.

use bit_set::BitSet;
use index_vec::IndexVec;
use indexmap::IndexSet;

use super::scopes::Operator;
use crate::builtins::{self, Role};
use crate::program::grammar::extend;
use crate::program::{ClauseId, PredicateId, Program, is_control};
use crate::syntax::{Arguments, Atom, TermId};

/// What a goal may declare of a predicate at any time.
pub const OF_PREDICATES: &str = "dynamic thread_local table meta_predicate module_transparent";
/// What else counts while the program loads.
pub const OF_LOADING: &str = "op set_prolog_flag export import use_module ensure_loaded reexport consult load_files";

/// A module, and a term that is called in it.
type Goal = (Atom, TermId);

/// How far the clauses read so far have been searched. Each module may search most of a program, so a predicate's
/// clauses are summed up once.
#[derive(Default)]
pub struct Searched {
    digests: IndexVec<PredicateId, Digest>,
    done: BitSet,
}

#[derive(Default)]
struct Digest {
    clause_count: usize,
    /// The clauses that have the name of a declaration, and the names in the others.
    declaring: Vec<ClauseId>,
    names: IndexSet<Atom, ahash::RandomState>,
}

impl Searched {
    /// Has every clause searched again.
    pub fn clear(&mut self) {
        self.done.make_empty();
    }

    /// `None` if the predicate has been searched, and has got no clause since.
    fn take(&mut self, program: &Program, id: PredicateId, declarations: &[Atom]) -> Option<&Digest> {
        self.digests.resize_with(program.predicates.len(), Digest::default);
        let (digest, clauses) = (&mut self.digests[id], &program.predicates[id].clauses);
        let new = &clauses[std::mem::replace(&mut digest.clause_count, clauses.len())..];
        for &clause in new {
            let parts = program.clauses[clause].parts().flat_map(|part| program.terms.subterms(part));
            let before = digest.names.len();
            digest.names.extend(parts.filter_map(|part| Some(program.terms.functor(part)?.0)));
            if digest.names[before..].iter().any(|name| declarations.contains(name)) {
                digest.names.truncate(before);
                digest.declaring.push(clause);
            }
        }
        (self.done.insert(id.index()) || !new.is_empty()).then_some(digest)
    }
}

/// The goals with one of the `names`. With `searched`, also those in the clauses read so far that are not in it.
pub fn declarations(
    program: &mut Program,
    start: Goal,
    names: &[&str],
    mut searched: Option<&mut Searched>,
) -> Vec<Goal> {
    let names: Vec<Atom> =
        names.iter().flat_map(|list| list.split(' ')).filter_map(|it| program.atoms.get(it)).collect();
    if searched.is_none() && !program.terms.names(start.1).any(|name| names.contains(&name)) {
        return Vec::new();
    }
    let (mut found, mut seen) = (Vec::new(), BitSet::new());
    // Each term with the body that it is in, and whether it is in the place of a goal.
    let mut pending = vec![(start, start.1, true)];
    while let Some(((module, term), body, is_goal)) = pending.pop() {
        let (module, term) = program.unqualified(module, term);
        let Some((name, arguments)) = program.terms.functor(term) else { continue };
        let (arguments, mut called) =
            (Arguments::from_slice(arguments), Vec::from_iter(searched.is_some().then_some(name)));
        while let Some(name) = called.pop() {
            for &id in program.predicates_named(name).iter().filter(|id| seen.insert(id.index())) {
                let Some(digest) = searched.as_mut().and_then(|it| it.take(program, id, &names)) else { continue };
                called.extend(&digest.names);
                for clause in digest.declaring.iter().map(|&id| &program.clauses[id]) {
                    pending.extend(clause.parts().map(|part| ((clause.module, part), part, part != clause.head)));
                }
            }
        }
        // A term in data may be called too, but `op(O, A, B)` there is far more likely to be an expression.
        if names.contains(&name) && (is_goal || name == Atom::OP && Operator::written(program, module, term).is_ok()) {
            found.extend(instances(program, module, term, body).into_iter().map(|instance| (module, instance)));
        }
        let roles = builtins::lookup(program.text(name), arguments.len()).map_or(&[][..], |builtin| &builtin.roles);
        for (position, &argument) in arguments.iter().enumerate().rev() {
            let (argument, is_called) = match roles.get(position) {
                // `maplist(dynamic, List)` is as good as `dynamic(List)`.
                Some(Role::Goal(1..) | Role::Closure) => {
                    (extend(program.terms_mut().0, argument, &arguments[position + 1..]).unwrap_or(argument), true)
                }
                Some(Role::Goal(0) | Role::Existential | Role::Lambda) => (argument, true),
                _ => (argument, is_control(name, arguments.len())),
            };
            pending.push(((module, argument), body, is_goal && is_called));
        }
    }
    found
}

/// The term for each answer of a `member/2` or a table of facts in `body` that makes it ground, or else the term itself.
fn instances(program: &mut Program, module: Atom, term: TermId, body: TermId) -> Vec<TermId> {
    let generators = program.terms.subterms(body).filter(|_| !program.terms.is_ground(term)).filter_map(|goal| {
        if let ("member", &[pattern, list]) = program.parts(goal) {
            return Some((pattern, program.terms.list_items(list, |cell| cell)?.to_vec()));
        }
        let table = &program.predicates[*program.names.defined.get(&program.head_key(module, goal)?)?];
        (!table.dynamic).then(|| (goal, table.clauses.iter().map(|&id| program.clauses[id].head).collect()))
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
