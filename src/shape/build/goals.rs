//! One goal: finding what it calls.

use ahash::HashSet;

use super::models::Instance;
use super::{Arguments, Builder, Site, deeper};
use crate::builtins;
use crate::program::{Control, PredicateId, translate_grammar_body};
use crate::syntax::{Atom, Node, Span, TermId};

/// How many goals one source goal may expand to through closures and models, and how deeply.
const MOST_GOALS: u32 = 2000;
const DEEPEST_NESTING: u32 = 100;

/// How far the source goal at hand has been unfolded.
#[derive(Debug, Default)]
pub(super) struct Expansion {
    goals: u32,
    pub nesting: u32,
    /// The terms that come from a model, whose names mean built-ins.
    pub from_models: HashSet<TermId>,
    pub instances: Vec<Instance>,
    pub linked: Vec<PredicateId>,
    pub has_open_call: bool,
}

impl Expansion {
    pub fn restart(&mut self) {
        *self = Expansion::default();
    }

    pub fn inherit(&mut self, old: TermId, new: TermId) {
        if self.from_models.contains(&old) {
            self.from_models.insert(new);
        }
    }
}

impl Builder<'_> {
    pub(super) fn whole_goal(&mut self, goal: TermId, module: Atom) {
        self.expansion.restart();
        let before = self.scope.clone();
        self.call(goal, &[], module);
        // The analysis knows more ways to call a predicate than are followed here: hooks, for one.
        let callees = self.calls.callees(self.outcome, self.site.owner, self.site.goal);
        let is_followed = |id| self.expansion.linked.contains(id) || self.expansion.has_open_call;
        if !callees.iter().all(is_followed) {
            let after = std::mem::replace(&mut self.scope, before);
            self.either(|this| this.scope = after, |this| this.unknown_goal(&[goal]));
        }
    }

    /// `call(Closure, Extra...)` in `module`.
    pub(super) fn call(&mut self, closure: TermId, extra: &[TermId], module: Atom) {
        if self.scope.has_failed {
            return;
        }
        self.expansion.goals += 1;
        self.expansion.nesting += 1;
        if self.expansion.goals > MOST_GOALS || self.expansion.nesting > DEEPEST_NESTING {
            self.unknown_goal(&[&[closure], extra].concat());
        } else {
            deeper(|| self.call_term(closure, extra, module));
        }
        self.expansion.nesting -= 1;
    }

    fn call_term(&mut self, closure: TermId, extra: &[TermId], module: Atom) {
        let (name, arguments) = match (self.terms.node(closure), self.terms.arguments(closure)) {
            (Node::Var(_), _) => return self.open_call(closure, extra),
            (Node::Compound { name: Atom::COLON, .. }, &[qualifier, inner]) => match self.terms.node(qualifier) {
                Node::Atom(module) => return self.call(inner, extra, module),
                _ => return self.unknown_goal(&[&[closure], extra].concat()),
            },
            (Node::Atom(name) | Node::Compound { name, .. }, own) if name != Atom::OPAQUE => {
                (name, own.iter().chain(extra).copied().collect::<Arguments>())
            }
            _ => return self.unknown_goal(&[&[closure], extra].concat()),
        };
        let whole = if extra.is_empty() { closure } else { self.terms.compound(name, &arguments, Span::default()) };
        if !matches!(Control::of(&self.terms, whole), Control::Goal(same) if same == whole) {
            return self.body(whole, module, false);
        }
        let (program, arity) = (self.program, arguments.len() as u32);
        let is_fixed =
            matches!((name, arity), (Atom::EQUALS, 2) | (Atom::CUT | Atom::TRUE | Atom::FAIL, 0) | (Atom::CALL, 1));
        let in_model = self.expansion.from_models.contains(&closure);
        if !is_fixed && !in_model {
            let defined = |id: Option<PredicateId>| id.filter(|&id| self.is_defined(id));
            match defined(program.resolve(module, name, arity)) {
                Some(id) if program.predicate(id).conditional && self.is_built_in(name, arity) => {
                    return self.unknown_goal(&arguments);
                }
                Some(id) => return self.call_predicate(id, &arguments),
                None if defined(program.resolve_without_libraries(module, name, arity)).is_some() => {
                    return self.unknown_goal(&arguments);
                }
                None => {}
            }
        }
        if self.control(name, &arguments, module) || in_model && self.model_primitive(name, &arguments) {
            return;
        }
        if self.is_built_in(name, arity) {
            self.store.built_ins.insert((name, arity));
            self.built_in(name, &arguments, module);
        } else if in_model {
            self.unknown_goal(&arguments);
        } else {
            self.call_undefined(name, &arguments);
        }
    }

    pub(super) fn is_defined(&self, id: PredicateId) -> bool {
        let predicate = self.program.predicate(id);
        !predicate.clauses.is_empty() || predicate.dynamic || !predicate.trusted.is_empty()
    }

    pub(super) fn is_built_in(&self, name: Atom, arity: u32) -> bool {
        let program = self.program;
        program.model(name, arity).is_some() || builtins::lookup(program.atoms.text(name), arity as usize).is_some()
    }

    /// Handles the goal if it is one that the table and the models leave to their reader.
    fn control(&mut self, name: Atom, arguments: &[TermId], module: Atom) -> bool {
        match (self.program.atoms.text(name), arguments) {
            ("!", []) => {}
            ("=", &[left, right]) => self.unify(left, right),
            ("call", [closure, extra @ ..]) => self.call(*closure, extra, module),
            ("phrase", &[body, _] | &[body, _, _]) if self.terms.functor(body).is_some() => {
                let rest = arguments.get(2).copied();
                let rest = rest.unwrap_or_else(|| self.terms.add(Node::Atom(Atom::NIL), Span::default()));
                let (atoms, count) = (&self.program.atoms, &mut self.variable_count);
                let goal = translate_grammar_body(&mut self.terms, atoms, body, arguments[1], rest, count);
                self.call(goal, &[], module);
            }
            (">>", [parameters, body, extra @ ..]) => self.lambda(*parameters, *body, extra, module),
            ("$bind", [_]) => self.bind_to_anything(arguments),
            ("phrase", [_, _] | [_, _, _]) | ("\\", [_, ..]) | ("^", [_, _, _, ..]) | ("[|]", [_, _]) => {
                self.unknown_goal(arguments);
            }
            _ => return false,
        }
        true
    }

    /// `Free/[X1,...]>>Body`, called with `arguments`.
    fn lambda(&mut self, parameters: TermId, body: TermId, arguments: &[TermId], module: Atom) {
        let (free, list) = match self.terms.functor(parameters) {
            Some((Atom::SLASH, &[free, list])) => (free, list),
            _ => (self.terms.add(Node::Atom(Atom::NIL), Span::default()), parameters),
        };
        if self.list_items(list).is_none() || self.program.compiles_lambdas {
            return self.unknown_goal(&[&[parameters, body], arguments].concat());
        }
        let lambda = self.terms.compound(Atom::CURLY, &[free, list, body], Span::default());
        let copy = self.copy(lambda);
        let &[copied_free, list, body] = self.terms.arguments(copy) else { unreachable!("a copy keeps its shape") };
        self.unify(copied_free, free);
        let parameters = self.list_items(list).unwrap_or_default();
        parameters.iter().zip(arguments).for_each(|(&parameter, &argument)| self.unify(parameter, argument));
        self.call(body, arguments.get(parameters.len()..).unwrap_or_default(), module);
    }

    /// Code that we cannot follow is given these terms.
    pub(super) fn unknown_goal(&mut self, terms: &[TermId]) {
        self.bind_to_anything(terms);
        self.expansion.has_open_call = true;
        self.unknown_code(self.site);
    }

    /// What unknown code at a goal does besides binding: it calls what the analysis says, and may assert.
    pub(super) fn unknown_code(&mut self, site: Site) {
        let outer = std::mem::replace(&mut self.site, site);
        self.calls.callees(self.outcome, site.owner, site.goal).into_iter().for_each(|id| self.expose(id));
        self.store_anything();
        self.site = outer;
    }
}
