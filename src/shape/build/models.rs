//! The models of built-in and library predicates. Each call gets a copy of its own, so that
//! two uses of `append/3` do not mix their lists.

use smallvec::SmallVec;

use super::{Arguments, Builder, Ports};
use crate::domains::VarSet;
use crate::program::{Clause, PredicateId};
use crate::shape::flows::{Class, Level};
use crate::syntax::{Atom, Node, Span, TermId};

/// A model whose clauses are being built, for its recursive calls.
#[derive(Debug)]
pub(super) struct Instance {
    model: PredicateId,
    closures: Arguments,
    ports: Ports,
}

type Values = SmallVec<[Option<TermId>; 16]>;

impl Builder<'_> {
    pub(super) fn call_model(&mut self, id: PredicateId, arguments: &[TermId], module: Atom) {
        let program = self.program;
        let clauses: SmallVec<[&Clause; 4]> =
            program.predicate(id).clauses.iter().map(|&id| program.clause(id)).collect();
        let all: Vec<usize> = (0..arguments.len()).collect();
        if let [only] = clauses[..]
            && let Some(mut values) = self.substitution(only, &all, arguments)
        {
            return self.model_body(only, &mut values, module);
        }
        let (fixed, passed): (Vec<usize>, Vec<usize>) = all.iter().partition(|&&at| self.takes_closure(&clauses, at));
        let pick = |terms: &[TermId], positions: &[usize]| positions.iter().map(|&at| terms[at]).collect::<Arguments>();
        let closures = pick(arguments, &fixed);
        let is_same = |instance: &&Instance| instance.model == id && instance.closures == closures;
        let known = self.expansion.instances.iter().find(is_same).map(|instance| instance.ports.clone());
        let ports = known.clone().unwrap_or_else(|| self.new_ports(passed.len()));
        self.pass(&pick(arguments, &passed), &ports, &VarSet::default());
        if known.is_some() {
            return;
        }
        // One call of the closure may bind its variables for the next.
        for &closure in &closures {
            self.variables(closure).into_iter().for_each(|variable| _ = self.vertex_of(variable));
        }
        self.expansion.instances.push(Instance { model: id, closures, ports: ports.clone() });
        for clause in clauses {
            self.aside(|this| {
                let mut values = this.substitution(clause, &fixed, arguments).expect("a closure has a plain variable");
                let mut head = pick(program.terms.arguments(clause.head), &passed);
                head.iter_mut().for_each(|argument| *argument = this.instantiate(*argument, &mut values));
                this.receive(&head, &ports, &|_| Level::Open, &VarSet::default());
                this.model_body(clause, &mut values, module);
            });
        }
        self.expansion.instances.pop();
    }

    /// Whether every clause has a variable at this position, and one of them calls it.
    fn takes_closure(&self, clauses: &[&Clause], position: usize) -> bool {
        let formal = |clause: &Clause| self.terms.node(self.terms.arguments(clause.head)[position]);
        let calls_it = |clause: &&Clause| {
            clause.body.iter().flat_map(|&body| self.terms.subterms(body)).any(|part| {
                matches!(self.terms.functor(part), Some((Atom::CALL, [closure, ..])) if self.terms.node(*closure) == formal(clause))
            })
        };
        clauses.iter().all(|clause| matches!(formal(clause), Node::Var(_))) && clauses.iter().any(calls_it)
    }

    /// The arguments at `positions` as values of the head's variables, if it has different variables there.
    fn substitution(&self, clause: &Clause, positions: &[usize], arguments: &[TermId]) -> Option<Values> {
        let mut values: Values = smallvec::smallvec![None; clause.variable_count as usize];
        for &position in positions {
            match self.terms.node(self.terms.arguments(clause.head)[position]) {
                Node::Var(variable) if values[variable as usize].replace(arguments[position]).is_none() => {}
                _ => return None,
            }
        }
        Some(values)
    }

    fn model_body(&mut self, clause: &Clause, values: &mut Values, module: Atom) {
        if let Some(body) = clause.body {
            let body = self.instantiate(body, values);
            self.body(body, module, false);
        }
    }

    /// A term of a model, without its spans, so that the goal at hand counts as its origin.
    fn instantiate(&mut self, term: TermId, values: &mut Values) -> TermId {
        let new = match self.terms.node(term) {
            Node::Var(variable) => return *values[variable as usize].get_or_insert_with(|| self.new_variable()),
            Node::Compound { name, .. } => {
                let mut arguments = Arguments::from_slice(self.terms.arguments(term));
                arguments.iter_mut().for_each(|argument| *argument = self.instantiate(*argument, values));
                self.terms.compound(name, &arguments, Span::default())
            }
            constant => self.terms.add(constant, Span::default()),
        };
        self.expansion.from_models.insert(new);
        new
    }

    /// Handles the goal if it is one of those that models are written in, and we know better than to call it unknown.
    pub(super) fn model_primitive(&mut self, name: Atom, arguments: &[TermId]) -> bool {
        match (self.program.atoms.text(name), arguments) {
            ("$atomic", &[term]) => self.bind_to(Class::Atomic, term),
            ("$ground", &[term]) => self.bind_to(Class::Ground, term),
            ("$same" | "$part", &[part, whole]) if self.level(whole) == Level::Ground => {
                self.bind_to(Class::Ground, part)
            }
            ("$same" | "$part" | "$linear" | "$any" | "$delay" | "$escape" | "$recall" | "$recorded", _) => {
                self.bind_to_anything(arguments);
            }
            ("$record" | "$may_share" | "$deferred", _) => {}
            ("$portray", [_]) | ("$message", []) => {
                let callees = self.calls.callees(self.outcome, self.site.owner, self.site.goal);
                for hook in callees.into_iter().filter(|&id| self.program.predicate(id).hook) {
                    self.expose(hook);
                    self.expansion.linked.push(hook);
                }
            }
            ("$copy", &[term, copy]) => {
                let copied = self.copy(term);
                self.unify(copy, copied);
            }
            ("$assert", &[clause]) => self.assert(clause),
            ("$retract", &[clause]) => self.inspect(clause, None),
            ("$clause", &[head, body]) => self.inspect(head, Some(body)),
            _ => return false,
        }
        true
    }
}
