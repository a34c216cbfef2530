//! Which names the program could put into a term. Made only for programs that need to know.

use ahash::AHashSet;

use super::goal::Callee;
use super::primitives::Primitive;
use super::*;
use crate::domains::VarSet;
use crate::program::{Control, Entry, EntryKind, Mode, PredicateId};
use crate::syntax::{Atom, Node, TermId};

#[derive(Default)]
pub(super) struct Survey {
    /// By `Atom::index`, the names written in data.
    mentioned: VarSet,
    /// Names are made from text, or come in through an entry.
    makes_names: bool,
    /// The heads that are written in an assert.
    pub asserted: AHashSet<(Atom, u32)>,
    /// Those may make names too.
    pub calls_unknown_predicates: bool,
    pub runs_lambda_while_loading: bool,
    /// Some text has `~@`.
    pub formats_goals: bool,
    models_seen: AHashSet<PredicateId>,
}

impl Survey {
    pub fn mentions(&self, name: Atom) -> bool {
        self.mentioned.contains(name.index() as u32)
    }

    pub fn may_spell(&self, name: Atom) -> bool {
        self.makes_names || self.mentions(name)
    }
}

impl Normaliser<'_> {
    pub(super) fn survey(&self) -> &Survey {
        self.survey.get_or_init(|| {
            let program = self.program;
            let has_directive = |index| program.atoms.text(Atom::from_index(index)).contains("~@");
            let mut survey =
                Survey { formats_goals: (0..program.atoms.count()).any(has_directive), ..Survey::default() };
            for clause in program.clauses.iter().filter(|clause| !program.is_model(clause.predicate)) {
                program
                    .terms
                    .arguments(clause.head)
                    .iter()
                    .for_each(|&argument| self.survey_data(argument, &mut survey));
                if let Some(body) = clause.body {
                    self.survey_goals(body, clause.module, &mut survey);
                    // retract/1 can hand it out.
                    if program.predicate(clause.predicate).dynamic {
                        self.survey_data(body, &mut survey);
                    }
                }
            }
            for entry in program.entries.iter().chain(&program.directives) {
                match &entry.kind {
                    EntryKind::Goal { goal, .. } => {
                        survey.runs_lambda_while_loading |= self.may_load_yall(entry, *goal);
                        self.survey_goals(*goal, entry.module, &mut survey);
                    }
                    // A module's users are taken to call only what it exports, which is called already.
                    EntryKind::Pattern { exported: true, .. } => {}
                    EntryKind::Pattern { modes, .. } => {
                        survey.makes_names |= modes.iter().any(|&mode| mode != Mode::Free)
                    }
                }
            }
            survey
        })
    }

    /// Whether a directive that has clauses after it has a lambda, or calls the program, which may run one.
    fn may_load_yall(&self, directive: &Entry, goal: TermId) -> bool {
        let (program, terms) = (self.program, &self.program.terms);
        let Some((at, last)) = directive.location.zip(program.clauses.last()) else { return false };
        let may_run_one =
            |(name, _): (Atom, _)| program.atoms.text(name) == ">>" || !program.predicates_named(name).is_empty();
        (last.location.file != at.file || last.location.span.start > at.span.start)
            && !program.file(at.file).source.slice(at.span).contains("initialization")
            && terms.subterms(goal).filter_map(|part| terms.functor(part)).any(may_run_one)
    }

    fn survey_goals(&self, body: TermId, module: Atom, survey: &mut Survey) {
        let terms = &self.program.terms;
        let mut pending = vec![body];
        while let Some(part) = pending.pop() {
            let goal = match Control::of(terms, part) {
                Control::Goal(goal) if goal == part => goal,
                _ => {
                    pending.extend(terms.arguments(part));
                    continue;
                }
            };
            let Some((name, arguments)) = terms.functor(goal) else { continue };
            let callee = self.callee(module, name, arguments.len());
            self.survey_callee(callee, survey);
            survey.calls_unknown_predicates |=
                matches!(callee, Callee::Undefined) && !arguments.is_empty() && name != Atom::COLON;
            let is_builtin = !matches!(callee, Callee::Predicate(_));
            match (self.program.atoms.text(name), arguments) {
                (":" | "^", &[left, inner]) if is_builtin => {
                    self.survey_data(left, survey);
                    pending.push(inner);
                }
                (use_of_clause @ ("assert" | "asserta" | "assertz" | "retract" | "retractall"), &[clause, ..])
                    if is_builtin =>
                {
                    self.survey_clause(clause, use_of_clause.starts_with('a'), survey);
                }
                ("findall" | "bagof" | "setof", &[template, inner, list]) if is_builtin => {
                    [template, list].into_iter().for_each(|data| self.survey_data(data, survey));
                    pending.push(inner);
                }
                ("call" | "once" | "ignore" | "not", [_]) | ("forall", [_, _]) if is_builtin => {
                    pending.extend(arguments)
                }
                _ => arguments.iter().for_each(|&argument| self.survey_data(argument, survey)),
            }
        }
    }

    fn survey_clause(&self, mut clause: TermId, is_asserted: bool, survey: &mut Survey) {
        let terms = &self.program.terms;
        while let Some((name, arguments)) = terms.functor(clause) {
            let data = match (name, arguments) {
                (Atom::COLON, &[data, inner]) | (Atom::NECK, &[inner, data]) => {
                    clause = inner;
                    data
                }
                _ => {
                    survey.asserted.extend(is_asserted.then_some((name, arguments.len() as u32)));
                    return arguments.iter().for_each(|&argument| self.survey_data(argument, survey));
                }
            };
            self.survey_data(data, survey);
        }
    }

    fn survey_data(&self, term: TermId, survey: &mut Survey) {
        let terms = &self.program.terms;
        for part in terms.subterms(term) {
            if let Node::Atom(name) | Node::Compound { name, .. } | Node::Text(name, _) = terms.node(part)
                && survey.mentioned.insert(name.index() as u32)
                && !survey.makes_names
            {
                (0..=5).for_each(|arity| self.survey_callee(self.callee(Atom::MODELS, name, arity), survey));
            }
        }
    }

    fn survey_callee(&self, callee: Callee, survey: &mut Survey) {
        match callee {
            Callee::Builtin(row, model) => {
                survey.makes_names |= row.is_some_and(|row| row.makes_names);
                let Some(model) = model.filter(|&model| !survey.makes_names && survey.models_seen.insert(model)) else {
                    return;
                };
                let terms = &self.program.terms;
                let bodies =
                    self.program.predicate(model).clauses.iter().filter_map(|&id| self.program.clause(id).body);
                for (name, arguments) in
                    bodies.flat_map(|body| terms.subterms(body)).filter_map(|part| terms.functor(part))
                {
                    self.survey_callee(self.callee(Atom::MODELS, name, arguments.len()), survey);
                }
            }
            // The bodies of clauses become data.
            Callee::Primitive(Primitive::Reflect(Reflection::Clause)) => survey.makes_names = true,
            _ => {}
        }
    }
}
