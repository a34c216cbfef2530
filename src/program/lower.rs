//! From the term of a body to its [`Body`]: the one place that knows the control constructs.

use std::sync::{Arc, LazyLock};

use smallvec::SmallVec;

use super::{Body, Callee, ClauseId, Control, ControlId, Goal, GoalKind, Program};
use crate::builtins::{Primitive, Role};
use crate::syntax::{Arena, Atom, Node, TermId, deeper};

/// Whether a body with this principal functor is made of other bodies.
pub fn is_control(name: Atom, arity: usize) -> bool {
    arity == 2 && matches!(name, Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW)
        || arity == 1 && matches!(name, Atom::NOT | Atom::SILENT | Atom::SINGLE)
}

impl Program {
    /// A clause is lowered when something first asks for it, which is after all names are known.
    pub(crate) fn body(&self, id: ClauseId) -> &Body {
        static FACT: LazyLock<Body> = LazyLock::new(Body::default);
        let clause = &self.clauses[id];
        let Some(term) = clause.body else { return &FACT };
        clause.lowered.get_or_init(|| {
            let (mut lowering, context) = (Lowering::new(&self.terms, Some(self)), Context::of(clause.module));
            let root = match *self.terms.arguments(term) {
                [guard, rest] if clause.has_guard => {
                    let guarded = Control::Guarded(lowering.control(guard, context), lowering.control(rest, context));
                    lowering.add(guarded)
                }
                _ => lowering.control(term, context),
            };
            // Most bodies are short, and a vector has room for four at least.
            lowering.body.goals.shrink_to_fit();
            lowering.body.controls.shrink_to_fit();
            Arc::new(Body { root: Some(root), ..lowering.body })
        })
    }

    /// What each program point comes after: the head, then the numbered goals.
    pub(crate) fn points(&self, id: ClauseId) -> impl Iterator<Item = TermId> {
        [self.clauses[id].head].into_iter().chain(self.body(id).numbered().map(|goal| goal.written))
    }

    /// The goals of a query, or of an argument that is used in this role.
    pub(crate) fn lower(&self, term: TermId, module: Atom, role: Role) -> Body {
        let mut lowering = Lowering::new(&self.terms, Some(self));
        let root = lowering.argument(term, role, Context::of(module));
        Body { root, ..lowering.body }
    }
}

impl Body {
    /// Just the control structure, for a term that is not the program's. Each goal's callee is unknown.
    pub fn unresolved(terms: &Arena, term: TermId) -> Body {
        let mut lowering = Lowering::new(terms, None);
        let root = lowering.control(term, Context::of(Atom::OPAQUE));
        Body { root: Some(root), ..lowering.body }
    }
}

/// What the goals of a part inherit from the place where it stands.
#[derive(Clone, Copy)]
struct Context {
    module: Atom,
    kind: GoalKind,
    extra: u32,
    is_grammar: bool,
    cuts_clause: bool,
}

impl Context {
    fn of(module: Atom) -> Context {
        Context { module, kind: GoalKind::Numbered, extra: 0, is_grammar: false, cuts_clause: true }
    }

    /// A closure that is given more arguments is a plain term, even if it looks like a control construct.
    fn has_control(self) -> bool {
        self.extra == 0 || self.is_grammar
    }
}

struct Lowering<'a> {
    terms: &'a Arena,
    program: Option<&'a Program>,
    body: Body,
    point: u32,
}

impl<'a> Lowering<'a> {
    fn new(terms: &'a Arena, program: Option<&'a Program>) -> Self {
        Lowering { terms, program, body: Body::default(), point: 0 }
    }

    fn add(&mut self, control: Control) -> ControlId {
        self.body.controls.push(control)
    }

    fn control(&mut self, mut term: TermId, context: Context) -> ControlId {
        let mut before = SmallVec::<[ControlId; 8]>::new();
        while let Some((Atom::COMMA, &[first, rest])) = self.terms.functor(term).filter(|_| context.has_control()) {
            before.push(deeper(|| self.control(first, context)));
            term = rest;
        }
        let last = deeper(|| self.construct(term, context));
        before.into_iter().rfold(last, |rest, first| self.add(Control::And(first, rest)))
    }

    /// Any part but a conjunction.
    fn construct(&mut self, term: TermId, context: Context) -> ControlId {
        let (terms, test) = (self.terms, Context { cuts_clause: false, ..context });
        let conditional = |this: &mut Self, term, otherwise: Option<TermId>| match terms.functor(term) {
            Some((arrow @ (Atom::ARROW | Atom::SOFT_ARROW), &[condition, then])) => Some(Control::If {
                condition: this.control(condition, test),
                then: this.control(then, context),
                otherwise: otherwise.map(|otherwise| this.control(otherwise, context)),
                commits: arrow == Atom::ARROW,
            }),
            _ => None,
        };
        let control = match terms.functor(term) {
            _ if !context.has_control() => self.goal(term, context),
            Some((Atom::SEMICOLON | Atom::BAR, &[left, right])) => conditional(self, left, Some(right))
                .unwrap_or_else(|| Control::Or(self.control(left, context), self.control(right, context))),
            Some((Atom::NOT, &[goal])) => Control::Not(self.control(goal, test)),
            Some((Atom::SILENT, &[goal])) if context.kind == GoalKind::Nested => return self.control(goal, context),
            Some((Atom::SILENT, &[goal])) => return self.control(goal, Context { kind: GoalKind::Added, ..context }),
            Some((Atom::SINGLE, &[goal])) => self.goal(goal, context),
            Some((Atom::CURLY, &[goal])) if context.is_grammar => {
                return self.control(goal, Context { extra: 0, is_grammar: false, ..context });
            }
            Some((Atom::NIL | Atom::CUT, []) | (Atom::CONS, [_, _])) if context.is_grammar => Control::Terminals,
            None if context.is_grammar && matches!(terms.node(term), Node::Text(..)) => Control::Terminals,
            _ => conditional(self, term, None).unwrap_or_else(|| self.goal(term, context)),
        };
        self.add(control)
    }

    fn goal(&mut self, written: TermId, context: Context) -> Control {
        let (terms, Context { mut module, kind, extra, is_grammar, .. }) = (self.terms, context);
        let mut term = written;
        while let Some((Atom::COLON, &[qualifier, inner])) = terms.functor(term).filter(|_| self.program.is_some()) {
            (module, term) = (if let Node::Atom(name) = terms.node(qualifier) { name } else { Atom::OPAQUE }, inner);
        }
        let (name, arguments) = terms.functor(term).unwrap_or((Atom::OPAQUE, &[]));
        let callee = match self.program {
            _ if context.has_control() && is_control(name, arguments.len()) => Callee::Block,
            Some(program) if name != Atom::OPAQUE => program.callee(module, name, arguments.len() as u32 + extra),
            _ => Callee::Unknown,
        };
        self.point += u32::from(kind == GoalKind::Numbered);
        // SWI-Prolog's `$` is a cut that also checks the rest of the clause for determinism.
        let is_cut = matches!(callee, Callee::Builtin(it) if it.primitive == Some(Primitive::Cut) || it.name == "$" && it.arity() == 0);
        let (point, cuts_clause) = (self.point, is_cut && context.cuts_clause);
        let goal =
            Goal { written, term, module, callee, kind, point, extra, is_grammar, cuts_clause, ..Goal::default() };
        let id = self.body.goals.push(goal);
        let inner = Context { module, kind: GoalKind::Nested, ..context };
        let roles = match (callee, self.program) {
            (Callee::Block, _) => {
                self.body.goals[id].nested = Box::new([(0, self.control(term, inner))]);
                &[][..]
            }
            (Callee::Builtin(builtin), _) if builtin.takes_code() => &builtin.descriptor.roles,
            (Callee::Predicate(id), Some(program)) => &program.predicates[id].roles,
            _ => &[],
        };
        if !roles.is_empty() {
            let further = (arguments.len() as u32 + extra).saturating_sub(roles.len() as u32);
            let lower = |(position, (&argument, &role))| {
                let role = self.with_further_arguments(role, arguments, further)?;
                Some((position, self.argument(argument, role, Context { cuts_clause: false, ..inner })?))
            };
            self.body.goals[id].nested = arguments.iter().zip(roles).enumerate().filter_map(lower).collect();
        }
        self.body.goals[id].end = self.body.goals.next_idx();
        Control::Goal(id)
    }

    /// The role of an argument of a variadic predicate, in a call that has `further` arguments for it.
    fn with_further_arguments(&self, role: Role, arguments: &[TermId], further: u32) -> Option<Role> {
        Some(match role {
            Role::Closure => Role::Goal(further),
            Role::Lambda => {
                let list = if let Some((Atom::SLASH, &[_, list])) = self.terms.functor(arguments[0]) {
                    list
                } else {
                    arguments[0]
                };
                Role::Goal(further.saturating_sub(self.terms.list_items(list, |cell| cell)?.len() as u32))
            }
            other => other,
        })
    }

    /// `None` if the text does not show how the argument is run.
    fn argument(&mut self, mut term: TermId, role: Role, context: Context) -> Option<ControlId> {
        while let (Role::Existential, Some((Atom::CARET, &[_, goal]))) = (role, self.terms.functor(term)) {
            term = goal;
        }
        let (extra, is_grammar) = match role {
            Role::Goal(extra) => (extra, false),
            Role::Existential => (0, false),
            Role::Grammar => (2, true),
            _ => return None,
        };
        Some(self.control(term, Context { extra, is_grammar, ..context }))
    }
}
