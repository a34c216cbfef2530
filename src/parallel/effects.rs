//! Which goals may have a side effect, however deep in their calls.
//!
//! This reads the text and not the states. A goal that starts early runs even where the goal before it would
//! have failed, so it may get to code that the analysis rightly calls unreachable.

use std::collections::BTreeSet;

use super::survey::{Survey, is_arithmetic, is_impure_function};
use crate::builtins;
use crate::program::{Clause, PredicateId, Program, Tabling};
use crate::syntax::{Atom, Node, TermId};

/// A recursion may add arguments to its closure without end.
const MOST_EXTRA_ARGUMENTS: usize = 16;

/// A term that is called.
#[derive(Clone, Copy)]
struct Call {
    closure: TermId,
    module: Atom,
    extra: usize,
    /// The closure is a grammar body, whose two lists are `extra`.
    is_grammar: bool,
}

/// An argument that a predicate calls.
#[derive(Clone, Copy, PartialEq, Eq, PartialOrd, Ord)]
struct CalledArgument {
    position: usize,
    /// `None` for the caller's.
    module: Option<Atom>,
    extra: usize,
    is_grammar: bool,
}

#[derive(Clone, Default, PartialEq, Eq)]
struct Summary {
    has_effect: bool,
    called: BTreeSet<CalledArgument>,
}

/// What following some goals has met.
#[derive(Default)]
struct Trail {
    pending: Vec<Call>,
    has_effect: bool,
    called_variables: Vec<(u32, Call)>,
    predicates: Vec<PredicateId>,
}

pub struct Effects<'a> {
    program: &'a Program,
    survey: &'a Survey,
    /// By predicate.
    summaries: Vec<Summary>,
}

impl<'a> Effects<'a> {
    pub fn of(program: &'a Program, survey: &'a Survey) -> Self {
        let mut effects = Effects { program, survey, summaries: vec![Summary::default(); program.predicates.len()] };
        let mut callers = vec![BTreeSet::new(); program.predicates.len()];
        let mut pending: BTreeSet<PredicateId> = program.predicate_ids().collect();
        while let Some(id) = pending.pop_last() {
            let mut callees = Vec::new();
            let summary = effects.summarise(id, &mut callees);
            callees.iter().for_each(|callee| callers[callee.0 as usize].extend([id]));
            if summary != effects.summaries[id.0 as usize] {
                effects.summaries[id.0 as usize] = summary;
                pending.extend(callers[id.0 as usize].iter().filter(|id| !effects.summaries[id.0 as usize].has_effect));
            }
        }
        effects
    }

    pub fn has_effect(&self, goal: TermId, module: Atom) -> bool {
        let trail = self.follow(goal, module);
        trail.has_effect || !trail.called_variables.is_empty()
    }

    /// Whether the goal may be worth a thread: it runs clauses, and is not just a built-in.
    pub fn is_call(&self, goal: TermId, module: Atom) -> bool {
        let program = self.program;
        let runs_clauses = |&id: &PredicateId| !program.is_model(id);
        self.follow(goal, module).predicates.iter().any(runs_clauses)
    }

    fn summarise(&self, id: PredicateId, callees: &mut Vec<PredicateId>) -> Summary {
        let predicate = self.program.predicate(id);
        let mut summary = self.summaries[id.0 as usize].clone();
        summary.has_effect |= predicate.dynamic || predicate.open || predicate.delays || predicate.conditional;
        summary.has_effect |= predicate.tabling != Tabling::None;
        for clause in predicate.clauses.iter().map(|&clause| self.program.clause(clause)) {
            let Some(body) = clause.body.filter(|_| !summary.has_effect) else { continue };
            let trail = self.follow(body, clause.module);
            summary.has_effect |= trail.has_effect;
            callees.extend(trail.predicates);
            for (variable, call) in trail.called_variables {
                match self.called_argument(clause, variable, call) {
                    Some(argument) => summary.called.extend([argument]),
                    None => summary.has_effect = true,
                }
            }
        }
        summary
    }

    fn called_argument(&self, clause: &Clause, variable: u32, call: Call) -> Option<CalledArgument> {
        let (terms, predicate) = (&self.program.terms, self.program.predicate(clause.predicate));
        let position = terms.arguments(clause.head).iter().position(|&it| terms.node(it) == Node::Var(variable))?;
        let is_callers = call.module == Atom::MODELS || predicate.meta_arguments.contains(&(position as u32));
        let module = (!is_callers).then_some(call.module);
        (call.extra <= MOST_EXTRA_ARGUMENTS && (is_callers || !predicate.transparent)).then_some(CalledArgument {
            position,
            module,
            extra: call.extra,
            is_grammar: call.is_grammar,
        })
    }

    fn follow(&self, goal: TermId, module: Atom) -> Trail {
        let mut trail = Trail::default();
        trail.pending.push(Call { closure: goal, module, extra: 0, is_grammar: false });
        // A closure that is called in several ways at each level of nesting would take exponential time.
        let mut seen = ahash::AHashSet::new();
        while let Some(call) = trail.pending.pop().filter(|_| !trail.has_effect) {
            if !seen.insert((call.closure, call.module, call.extra, call.is_grammar)) {
                continue;
            }
            match (self.program.terms.node(call.closure), self.program.terms.functor(call.closure)) {
                (Node::Var(variable), _) => trail.called_variables.push((variable, call)),
                (_, Some((name, arguments))) => self.step(call, name, arguments, &mut trail),
                (Node::Text(..), _) if call.is_grammar => {}
                _ => trail.has_effect = true,
            }
        }
        trail
    }

    fn step(&self, call: Call, name: Atom, arguments: &[TermId], trail: &mut Trail) {
        let (program, arity) = (self.program, arguments.len() + call.extra);
        if self.control(call, name, arguments, trail) {
            return;
        }
        trail.has_effect |= self.survey.asserted.contains(&(name, arity));
        let is_defined = |&id: &PredicateId| {
            let predicate = program.predicate(id);
            !program.is_model(id) && (!predicate.clauses.is_empty() || predicate.dynamic || predicate.open)
        };
        if let Some(own) = program.resolve(call.module, name, arity as u32).filter(is_defined) {
            return self.enter(own, call, arguments, trail);
        }
        if let Some(other) = program.resolve_without_libraries(call.module, name, arity as u32).filter(is_defined) {
            self.enter(other, call, arguments, trail);
        }
        self.built_in(call, name, arguments, trail);
    }

    /// Follows a control construct, if the call is one.
    fn control(&self, call: Call, name: Atom, arguments: &[TermId], trail: &mut Trail) -> bool {
        let is_body = call.extra == 0 || call.is_grammar;
        match (name, arguments) {
            (Atom::COLON, &[module, closure]) => match self.program.terms.node(module) {
                Node::Atom(module) => trail.pending.push(Call { closure, module, ..call }),
                _ => trail.has_effect = true,
            },
            (Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, [_, _])
            | (Atom::NOT | Atom::SILENT | Atom::SINGLE, [_])
            | (Atom::CUT, [])
                if is_body =>
            {
                trail.pending.extend(arguments.iter().map(|&closure| Call { closure, ..call }));
            }
            (Atom::CURLY, &[closure]) if call.is_grammar => {
                trail.pending.push(Call { closure, extra: 0, is_grammar: false, ..call });
            }
            (Atom::NIL, []) | (Atom::CONS, [_, _]) if call.is_grammar => {}
            _ => return false,
        }
        true
    }

    fn built_in(&self, call: Call, name: Atom, arguments: &[TermId], trail: &mut Trail) {
        let (program, text, arity) = (self.program, self.program.atoms.text(name), arguments.len() + call.extra);
        let mut calls = |position: usize, extra: usize, is_grammar: bool| match arguments.get(position) {
            Some(&closure) => trail.pending.push(Call { closure, extra, is_grammar, ..call }),
            None => trail.has_effect = true,
        };
        match (text, arity) {
            ("call", 1..) => calls(0, arity - 1, false),
            ("phrase", 2 | 3) => calls(0, 2, true),
            ("findall", 3 | 4) | ("bagof" | "setof", 3) => calls(1, 0, false),
            ("\\", 1..) => calls(0, arity - 1, false),
            ("^", 2..) => calls(1, arity.saturating_sub(3), false),
            (">>", 2..) => match arguments.first().and_then(|&parameters| self.parameter_count(parameters)) {
                Some(count) => calls(1, (arity - 2).saturating_sub(count), false),
                None => trail.has_effect = true,
            },
            // What the models are written in, as far as it only binds.
            ("$ground" | "$atomic" | "$linear" | "$any" | "$bind" | "$same" | "$part" | "$copy" | "$may_share", _)
                if call.module == Atom::MODELS => {}
            _ if is_arithmetic(text, arity) => {
                let mut parts = arguments.iter().flat_map(|&argument| program.terms.subterms(argument));
                trail.has_effect |=
                    self.survey.passes_impure_functions || parts.any(|part| is_impure_function(program, part));
            }
            _ => {
                let (row, model) = (builtins::lookup(text, arity), program.model(name, arity as u32));
                trail.has_effect |= row.map_or(model.is_none(), |row| row.side_effect);
                model.into_iter().for_each(|model| self.enter(model, call, arguments, trail));
            }
        }
    }

    /// Of `[X, Y]` or `Free/[X, Y]`, in a lambda.
    fn parameter_count(&self, mut parameters: TermId) -> Option<usize> {
        let mut count = 0;
        loop {
            match self.program.terms.functor(parameters)? {
                (Atom::NIL, []) => return Some(count),
                (Atom::CONS, &[_, rest]) => (parameters, count) = (rest, count + 1),
                (Atom::SLASH, &[_, list]) => parameters = list,
                _ => return None,
            }
        }
    }

    fn enter(&self, id: PredicateId, call: Call, arguments: &[TermId], trail: &mut Trail) {
        let summary = &self.summaries[id.0 as usize];
        trail.predicates.push(id);
        trail.has_effect |= summary.has_effect;
        for &CalledArgument { position, module, extra, is_grammar } in &summary.called {
            match arguments.get(position) {
                Some(&closure) => {
                    trail.pending.push(Call { closure, module: module.unwrap_or(call.module), extra, is_grammar });
                }
                None => trail.has_effect = true,
            }
        }
    }
}
