//! Rewriting the goals of a body by the `goal_expansion` hooks. What replaces a goal still counts as one goal.

use super::builder::Place;
use super::evaluator::{Meaning, Stuck};
use super::hooks::{self, Outcome};
use super::load_time::LoadTime;
use crate::builtins::{self, Role};
use crate::program::grammar::{extend, new_variable};
use crate::program::{WarningCode, is_control};
use crate::syntax::{Arguments, Atom, TermId, deeper};

/// How often the result of an expansion is expanded again, and how many expansions one body may take in all.
const DEEPEST: usize = 64;
const MOST_EXPANSIONS: u32 = 10_000;

/// The meta-predicates that SWI-Prolog has without loading a library.
const BUILT_IN: &str = "call once ignore not forall findall findnsols bagof setof ^ catch catch_with_backtrace \
    call_cleanup setup_call_cleanup setup_call_catcher_cleanup with_mutex with_output_to thread_create freeze $";

pub struct GoalExpansion<'a, L> {
    loader: &'a mut L,
    place: Place,
    variable_names: &'a [(u32, Atom)],
    pub variable_count: u32,
    /// Some goal may have become anything.
    pub is_uncertain: bool,
    /// The goals that the one at hand has come from. As in SWI-Prolog, such a goal is not expanded again.
    ancestors: Vec<TermId>,
    expansions: u32,
    bindings: Vec<(u32, TermId)>,
}

impl<'a, L: LoadTime> GoalExpansion<'a, L> {
    /// `None` if the program has no such hook.
    pub fn new(loader: &'a mut L, place: Place, names: &'a [(u32, Atom)], variable_count: u32) -> Option<Self> {
        loader.program().atoms.get("goal_expansion")?;
        let (variable_names, is_uncertain, ancestors, expansions) = (names, false, Vec::new(), 0);
        Some(GoalExpansion {
            loader,
            place,
            variable_names,
            variable_count,
            is_uncertain,
            ancestors,
            expansions,
            bindings: Vec::new(),
        })
    }

    pub fn body(&mut self, module: Atom, goal: TermId) -> TermId {
        let program = self.loader.program();
        let Some((name, arguments)) = program.terms.functor(goal) else { return goal };
        if let (Atom::COLON, &[qualifier, _]) = (name, arguments) {
            let module = program.atom(qualifier).unwrap_or(module);
            return self.with_arguments(module, goal, &[Role::Data, Role::Goal(0)]);
        }
        let (arity, is_internal) = (arguments.len(), matches!(name, Atom::SILENT | Atom::SINGLE));
        if !is_internal && let Some(expanded) = self.by_hooks(module, goal) {
            return expanded;
        } else if is_control(name, arity) {
            return self.with_arguments(module, goal, &[Role::Goal(0); 2]);
        }
        let (program, declarations, _) = self.loader.parts();
        let meaning = declarations.imports.meaning(program, (module, name, arity as u32));
        let is_known = meaning != Meaning::System || BUILT_IN.split(' ').any(|listed| listed == program.text(name));
        let roles = match meaning {
            Meaning::Predicate(id) => {
                declarations.properties.roles_of((program.predicates[id].module, name, arity as u32)).to_vec()
            }
            _ => builtins::lookup(program.text(name), arity)
                .filter(|it| it.takes_code())
                .map_or(Vec::new(), |it| it.roles.clone()),
        };
        let expanded = if roles.is_empty() { goal } else { self.with_arguments(module, goal, &roles) };
        if expanded == goal || is_known {
            return expanded;
        }
        // SWI-Prolog expands the arguments of an autoloaded predicate only if something has loaded it already.
        self.is_uncertain = true;
        self.either(expanded, goal)
    }

    fn either(&mut self, first: TermId, goal: TermId) -> TermId {
        let terms = self.loader.program().terms_mut().0;
        let either = terms.compound(Atom::SEMICOLON, &[first, goal], terms.span(goal));
        terms.compound(Atom::SINGLE, &[either], terms.span(goal))
    }

    /// The term with the bindings that hooks have made, which hold for the whole clause.
    pub fn bound(&mut self, term: TermId) -> TermId {
        let terms = self.loader.program().terms_mut().0;
        self.bindings
            .iter()
            .fold(term, |term, &(bound, value)| terms.substituted(term, &|it| (it == bound).then_some(value)))
    }

    fn with_arguments(&mut self, module: Atom, goal: TermId, roles: &[Role]) -> TermId {
        let mut arguments = Arguments::from_slice(self.loader.program().terms.arguments(goal));
        let further = arguments.len().saturating_sub(roles.len()) as u32;
        for (argument, &role) in arguments.iter_mut().zip(roles) {
            let is_quantified = self.loader.program().parts(*argument).0 == "^";
            *argument = deeper(|| match role {
                Role::Existential if is_quantified => self.with_arguments(module, *argument, &[Role::Data, role]),
                Role::Goal(0) | Role::Existential | Role::Lambda => self.body(module, *argument),
                Role::Goal(extra) => self.closure(module, *argument, extra),
                Role::Closure => self.closure(module, *argument, further),
                _ => *argument,
            });
        }
        self.loader.program().terms_mut().0.map_arguments(goal, |_, position, _| arguments[position])
    }

    /// A closure whose goal expands becomes a lambda.
    fn closure(&mut self, module: Atom, closure: TermId, extra: u32) -> TermId {
        let (program, before) = (self.loader.program(), self.variable_count);
        let is_lambda = program.parts(closure).0 == ">>";
        let (span, terms) = (program.terms.span(closure), program.terms_mut().0);
        let parameters: Arguments = (0..extra).map(|_| new_variable(terms, &mut self.variable_count, span)).collect();
        let goal = extend(terms, closure, &parameters).filter(|_| !is_lambda && extra > 0);
        let Some(expanded) = goal.and_then(|goal| self.by_hooks(module, goal)) else {
            self.variable_count = before;
            return if is_lambda { self.body(module, closure) } else { closure };
        };
        let (terms, atoms) = self.loader.program().terms_mut();
        let nil = terms.callable(Atom::NIL, &[], span);
        let list = parameters.iter().rfold(nil, |rest, &first| terms.compound(Atom::CONS, &[first, rest], span));
        let free: Arguments = terms.subterms(closure).filter(|&part| terms.as_variable(part).is_some()).collect();
        let free = terms.callable(Atom::CURLY, &free, span);
        let head = terms.compound(Atom::SLASH, &[free, list], span);
        terms.compound(atoms.intern(">>"), &[head, expanded], span)
    }

    /// `None` if no hook changes the goal.
    fn by_hooks(&mut self, module: Atom, goal: TermId) -> Option<TermId> {
        let goal = self.bound(goal);
        let program = self.loader.program();
        if self.ancestors.iter().any(|&ancestor| program.terms.are_same(ancestor, goal)) {
            return None;
        }
        for home in hooks::modules(program, module, "goal_expansion") {
            let (place, given) = (Place { module, ..self.place }, (goal, self.variable_count));
            let cause = match hooks::call(self.loader, place, (home, "goal_expansion"), given, self.variable_names) {
                Outcome::Fails => continue,
                Outcome::Stuck(_, stuck) => stuck.describe(self.loader.program()),
                Outcome::Gives { result, given, .. } if self.loader.program().terms.are_same(result, given) => continue,
                _ if self.ancestors.len() >= DEEPEST || self.expansions >= MOST_EXPANSIONS => {
                    Stuck::Steps.describe(self.loader.program())
                }
                Outcome::Gives { result, given, variable_count } => {
                    let terms = &self.loader.program().terms;
                    let values = terms.matches(goal, given).into_iter();
                    self.bindings
                        .extend(values.filter(|&(variable, value)| terms.as_variable(value) != Some(variable)));
                    (self.variable_count, self.expansions) = (variable_count, self.expansions + 1);
                    return Some(self.replaced(module, goal, result));
                }
            };
            return Some(self.unknown(goal, &cause));
        }
        None
    }

    fn replaced(&mut self, module: Atom, goal: TermId, result: TermId) -> TermId {
        self.ancestors.push(goal);
        let result = deeper(|| self.body(module, result));
        self.ancestors.pop();
        // A predicate whose calls are all compiled in line is not dead code.
        let program = self.loader.program();
        let kept: Vec<Atom> = program.terms.names(result).collect();
        program.unread_names.extend(program.terms.names(goal).filter(|name| !kept.contains(name)));
        let is_compound = |term| program.terms.functor(term).is_some_and(|(name, parts)| is_control(name, parts.len()));
        let is_wrapped =
            is_compound(result) && !is_compound(goal) && program.parts(result).0 != program.text(Atom::SINGLE);
        let (span, terms) = (program.terms.span(goal), program.terms_mut().0);
        if is_wrapped { terms.compound(Atom::SINGLE, &[result], span) } else { result }
    }

    /// The goal as it stands, or else one that is not known.
    fn unknown(&mut self, goal: TermId, cause: &str) -> TermId {
        self.is_uncertain = true;
        let program = self.loader.program();
        let message = format!("what this becomes is not known, since goal_expansion {cause}");
        program.warn(WarningCode::TermExpansion, program.locate(goal, self.place.location), message);
        let (span, (terms, atoms)) = (program.terms.span(goal), program.terms_mut());
        let anything = terms.compound(atoms.intern("$unknown_goal"), &[goal], span);
        let anything = terms.qualified(Atom::MODELS, anything);
        self.either(anything, goal)
    }
}
