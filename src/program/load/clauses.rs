//! Adding a term of the source to the program as a clause.

use index_vec::IndexVec;

use super::builder::{Frame, Place};
use super::directives::Declarations;
use super::rule::{Fault, Rule, conjoin};
use super::{dicts, latent, plunit};
use crate::program::{Clause, Expansion, FileId, LOADER_HOOKS, Origin, PredicateId, Program, WarningCode};
use crate::syntax::{Atom, ReadTerm, TermId};

const KNOWN_EXPANSIONS: &str = "plunit record persistency settings";

/// What the clauses read so far have shown.
#[derive(Default)]
pub struct Clauses {
    /// The file whose loading gave each predicate its latest clause.
    defined_by: IndexVec<PredicateId, Option<FileId>>,
    /// Some clause may make a declaration.
    pub may_declare: bool,
}

/// What one look at every part of a clause or query finds.
#[derive(Default)]
pub struct Contents {
    pub has_dicts: bool,
    pub may_declare: bool,
}

impl Contents {
    /// Also notes a mention of the `occurs_check` flag.
    pub fn of(program: &mut Program, term: TermId) -> Contents {
        let mut contents = Contents::default();
        for (name, arguments) in program.terms.subterms(term).filter_map(|part| program.terms.functor(part)) {
            program.sets_occurs_check |= name == Atom::OCCURS_CHECK;
            if let (Atom::SET_FLAG, &[flag, value]) = (name, arguments)
                && program.atom(flag) == Some(Atom::OCCURS_CHECK)
            {
                program.asks_for_occurs_check |=
                    program.atom(value).is_some_and(|value| program.text(value) != "false");
            }
            contents.has_dicts |= dicts::is_evaluated(name, arguments.len());
            contents.may_declare |= matches!(name, Atom::OP | Atom::SET_FLAG | Atom::DYNAMIC | Atom::THREAD_LOCAL);
            contents.may_declare |= matches!(name, Atom::META_PREDICATE | Atom::TRANSPARENT | Atom::TABLE);
        }
        contents
    }
}

/// A term that is a clause, with a grammar rule translated.
pub struct Translated {
    pub rule: Rule,
    /// The one in which the body runs.
    pub module: Atom,
    pub expansion: Expansion,
    pub may_be_absent: bool,
    pub has_uncertain_goal: bool,
    contents: Contents,
    is_function: bool,
    read: ReadTerm,
}

impl Declarations {
    /// `None`, with a warning, if the term is no clause.
    pub fn translate(&mut self, program: &mut Program, place: Place, read: ReadTerm) -> Option<Translated> {
        let (module, term) = program.unqualified(place.module, read.term);
        let contents = Contents::of(program, term);
        let mut rule = Rule::of(program, module, term, read.variable_count);
        let is_function = contents.has_dicts && dicts::define_function(program, &self.properties, &mut rule);
        if let Err(Fault(part, message)) = rule.translate(program) {
            program
                .terms
                .functor(rule.head)
                .into_iter()
                .for_each(|it| self.properties.skip(rule.head_module, it.0, program.terms.names(term)));
            program.unread_names.extend(program.terms.names(term));
            let location = program.locate(part, place.location);
            program.warn(WarningCode::SkippedClause, location, format!("{message}, so this clause is skipped"));
            return None;
        }
        plunit::add_options(program, &mut rule);
        Some(Translated {
            rule,
            module,
            expansion: Expansion::None,
            may_be_absent: false,
            has_uncertain_goal: false,
            contents,
            is_function,
            read,
        })
    }

    pub fn add_clause(&mut self, program: &mut Program, frame: &mut Frame, place: Place, clause: Translated) {
        let Translated {
            mut rule,
            module,
            expansion,
            may_be_absent,
            has_uncertain_goal,
            mut contents,
            is_function,
            read,
        } = clause;
        // Of a library's clauses for other modules we would see only some, so those predicates are left open.
        let is_foreign = rule.head_module != frame.module;
        // A project may have its own copy of a library whose expansion we know.
        let is_known = || {
            KNOWN_EXPANSIONS.split(' ').any(|it| it == program.text(frame.module))
                && program.parts(rule.head).0.ends_with("_expansion")
        };
        if is_foreign && (frame.origin == Origin::Installed || is_known()) {
            program.unread_names.extend(
                rule.body.iter().filter(|_| frame.origin != Origin::Installed).flat_map(|&it| program.terms.names(it)),
            );
            return;
        }
        if let Some(body) = rule.body.filter(|_| expansion != Expansion::None) {
            let Contents { has_dicts, may_declare } = Contents::of(program, body);
            contents = Contents { has_dicts: contents.has_dicts || has_dicts, may_declare };
        }
        self.clauses.may_declare |= contents.may_declare;
        if contents.has_dicts {
            dicts::expand_rule(program, &self.properties, &mut rule);
        }
        let body = conjoin(program.terms_mut().0, rule.guard, rule.body);
        if let Some(body) = body.filter(|_| contents.may_declare) {
            for (module, term) in latent::declarations(program, (module, body), &[latent::OF_PREDICATES], None) {
                self.properties.obey(program, frame, place.latent(module), term);
            }
        }
        let key = program.head_key(rule.head_module, rule.head).expect("the head is callable");
        let (id, is_certain) = frame.define(program, place, key);
        program.predicates[id].hook |= is_function;
        let clause = Clause {
            predicate: id,
            module,
            head: rule.head,
            body,
            single_sided: rule.single_sided,
            has_guard: rule.guard.is_some(),
            is_uncertain: may_be_absent || has_uncertain_goal || !is_certain,
            may_be_absent: may_be_absent || !is_certain,
            expansion,
            variable_count: rule.variable_count,
            added_variables: rule.variable_count - read.variable_count,
            named_variables: read.named_variables.into_boxed_slice(),
            location: place.location,
            ..Clause::default()
        };
        self.clauses.compare_with_earlier(program, frame, &clause);
        program.add_clause(clause);
    }
}

impl Clauses {
    fn compare_with_earlier(&mut self, program: &mut Program, frame: &Frame, clause: &Clause) {
        let (id, is_certain) = (clause.predicate, !clause.is_uncertain);
        self.defined_by.resize(program.predicates.len(), None);
        let other_file = self.defined_by[id].replace(frame.owner).filter(|&file| file != frame.owner);
        let predicate = &mut program.predicates[id];
        let redefines = other_file.filter(|_| !predicate.unordered && !predicate.dynamic && is_certain);
        predicate.unordered |= !is_certain || other_file.is_some();
        let is_hook = LOADER_HOOKS.contains(&program.atoms.text(predicate.name));
        if let Some(file) = redefines.filter(|_| frame.origin == Origin::Program && !is_hook) {
            let (indicator, other) = (program.indicator(id), &program.source(file).name);
            let message = format!("{indicator} is also defined in {other}; the clauses of both count");
            program.warn(WarningCode::Redefined, clause.location, message);
        }
    }
}
