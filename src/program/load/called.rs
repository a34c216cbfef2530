//! The clauses of the installed library. They are read when a predicate is called, and only those that are called are kept.

use std::collections::VecDeque;

use ahash::{HashMap, HashSet};

use super::evaluator::Meaning;
use crate::builtins::{self, Role};
use crate::program::lookup::Key;
use crate::program::{Origin, PredicateId, Program, is_control};
use crate::syntax::{Arguments, Atom, TermId};

/// The calls nearest to the program are followed first. Past so many clauses, the others stay unknown predicates.
const MOST_CLAUSES: usize = 1500;

/// What following calls asks of the loader.
pub trait Supplier {
    fn program(&mut self) -> &mut Program;

    /// What the call means once the library that defines it has been read. [`Meaning::System`] if it is described.
    fn supply(&mut self, key: Key) -> Meaning;

    fn declared_roles(&self, key: Key) -> &[Role];
}

/// A term in the place of a goal: its module, and how it is called.
type Call = (Atom, TermId, Role);

/// Reads what the goals call in the library, and takes out the library's clauses that nothing calls.
pub fn read_called(loader: &mut impl Supplier, goals: impl Iterator<Item = (Atom, TermId)>) {
    let mut pending: VecDeque<Call> = goals.map(|(module, term)| (module, term, Role::Goal(0))).collect();
    let (mut roles, mut kept) = (HashMap::<Key, Vec<Role>>::default(), Kept::default());
    while let Some((module, term, role)) = pending.pop_front() {
        let program = loader.program();
        let (module, term) = program.unqualified(module, term);
        let Some((name, arguments)) = program.terms.functor(term) else { continue };
        let arguments = Arguments::from_slice(arguments);
        let extra = match role {
            _ if is_control(name, arguments.len()) || role == Role::Existential && name == Atom::CARET => {
                arguments.iter().for_each(|&part| pending.push_front((module, part, role)));
                continue;
            }
            Role::Grammar if name == Atom::CURLY => {
                arguments.iter().for_each(|&goal| pending.push_front((module, goal, Role::Goal(0))));
                continue;
            }
            Role::Goal(extra) => extra,
            Role::Grammar => 2,
            Role::Existential | Role::Lambda => 0,
            _ => continue,
        };
        let key @ (_, _, arity) = (module, name, arguments.len() as u32 + extra);
        let roles = roles.entry(key).or_insert_with(|| match loader.supply(key) {
            Meaning::Predicate(id) => {
                kept.add(loader.program(), id, &mut pending);
                let predicate = &loader.program().predicates[id];
                let home = (predicate.module, predicate.name, arity);
                loader.declared_roles(home).to_vec()
            }
            _ => {
                builtins::lookup(loader.program().text(name), arity as usize).map_or(Vec::new(), |it| it.roles.clone())
            }
        });
        let further = arity.saturating_sub(roles.len() as u32);
        for (&argument, &role) in arguments.iter().zip(&*roles).filter(|(_, role)| **role != Role::Data) {
            pending.push_front((module, argument, if role == Role::Closure { Role::Goal(further) } else { role }));
        }
    }
    kept.drop_others(loader.program());
}

#[derive(Default)]
struct Kept {
    predicates: HashSet<PredicateId>,
    clause_count: usize,
}

impl Kept {
    fn add(&mut self, program: &Program, id: PredicateId, pending: &mut VecDeque<Call>) {
        let predicate = &program.predicates[id];
        // Left out, it would be taken for the built-in of its name.
        let is_needed = || builtins::lookup(program.text(predicate.name), predicate.arity as usize).is_some();
        if !program.is_installed(id) || self.clause_count > MOST_CLAUSES && !is_needed() || !self.predicates.insert(id)
        {
            return;
        }
        // The system calls this for the attributes that the module puts on variables.
        let hook = program
            .atoms
            .get("attr_unify_hook")
            .and_then(|name| program.names.defined.get(&(predicate.module, name, 2)));
        hook.into_iter().for_each(|&hook| self.add(program, hook, pending));
        for clause in predicate.clauses.iter().map(|&id| &program.clauses[id]) {
            self.clause_count += usize::from(clause.body.is_some());
            pending.extend(clause.body.map(|body| (clause.module, body, Role::Goal(0))));
        }
    }

    fn drop_others(&self, program: &mut Program) {
        if program.files.iter().all(|file| file.origin != Origin::Installed) {
            return;
        }
        let is_kept = |program: &Program, id, file| self.predicates.contains(&id) || !program.is_installed_file(file);
        program.retain_clauses(|program, clause| is_kept(program, clause.predicate, clause.location.file));
        for id in program.predicates.indices().filter(|id| !self.predicates.contains(id)).collect::<Vec<_>>() {
            if program.is_installed(id) && program.predicates[id].clauses.is_empty() {
                program.predicates[id].dynamic = false;
                program.names.by_name[program.predicates[id].name.index()].retain(|other| *other != id);
            }
        }
        let declarations = std::mem::take(&mut program.declarations).into_iter();
        program.declarations = declarations.filter(|it| !program.is_installed_file(it.location.file)).collect();
    }
}
