//! The built-ins that have at most one solution. The others are in prelude.pl.

use std::cmp::Ordering;

use super::heap::Value::{self, Atom, Compound, Int, Var};
use super::{CELL_LIMIT, Flow, Machine};
use crate::oracle::ast::{CONS, NIL, Name, intern};

type Answer = Result<bool, Flow>;

impl Machine<'_> {
    pub(super) fn error(&mut self, kind: Name, details: &[Value]) -> Flow {
        let (formal, context) = (self.heap.apply(kind, details), self.heap.variable());
        let context = self.heap.apply("context", &[Atom("builtin"), context]);
        let ball = self.heap.apply("error", &[formal, context]);
        Flow::Throw(self.heap.store(ball, true))
    }

    pub(super) fn instantiation_error(&mut self) -> Flow {
        self.error("instantiation_error", &[])
    }

    /// Or an instantiation error, if the culprit is unbound.
    pub(super) fn type_error(&mut self, expected: Name, culprit: Value) -> Flow {
        match self.heap.resolve(culprit) {
            Var(_) => self.instantiation_error(),
            _ => self.error("type_error", &[Atom(expected), culprit]),
        }
    }

    /// The arguments are resolved.
    pub(super) fn builtin(&mut self, name: Name, arguments: &[Value]) -> Answer {
        Ok(match (name, arguments) {
            ("=", &[left, right]) => self.heap.unify(left, right),
            ("fail" | "false", []) => false,
            ("==", &[left, right]) => self.heap.difference(left, right).is_none(),
            ("\\==", &[left, right]) => self.heap.difference(left, right).is_some(),
            ("var", [term]) => matches!(term, Var(_)),
            ("nonvar", [term]) => !matches!(term, Var(_)),
            ("atom", [term]) => matches!(term, Atom(name) if *name != NIL),
            ("integer" | "number", [term]) => matches!(term, Int(_)),
            ("atomic", [term]) => matches!(term, Atom(_) | Int(_)),
            ("compound", [term]) => matches!(term, Compound(_)),
            ("callable", [term]) => matches!(term, Atom(_) | Compound(_)) && *term != Atom(NIL),
            ("is_list", &[term]) => self.heap.elements(term).1 == Atom(NIL),
            ("ground", &[term]) => self.heap.variables(term).is_empty(),
            ("is", &[result, expression]) => {
                let value = self.evaluate(expression)?;
                self.heap.unify(result, Int(value))
            }
            ("<", &[left, right]) => self.evaluate(left)? < self.evaluate(right)?,
            (">", &[left, right]) => self.evaluate(left)? > self.evaluate(right)?,
            ("=<", &[left, right]) => self.evaluate(left)? <= self.evaluate(right)?,
            (">=", &[left, right]) => self.evaluate(left)? >= self.evaluate(right)?,
            ("=:=", &[left, right]) => self.evaluate(left)? == self.evaluate(right)?,
            ("=\\=", &[left, right]) => self.evaluate(left)? != self.evaluate(right)?,
            ("@<", &[left, right]) => self.heap.compare(left, right).is_lt(),
            ("functor", &[term, name, arity]) => self.functor(term, name, arity)?,
            ("$arg", &[Int(position), Compound(address), argument]) => {
                (1..=self.heap.functor(address).1 as i64).contains(&position)
                    && self.heap.unify(argument, self.heap.argument(address, position as usize))
            }
            ("=..", &[term, list]) => self.univ(term, list)?,
            ("copy_term" | "copy_term_nat", &[term, copy]) => {
                let stored = self.heap.store(term, name == "copy_term");
                let instance = self.heap.fetch(&stored);
                self.heap.unify(copy, instance)
            }
            ("term_variables", &[term, list]) => {
                let variables = self.heap.list(&self.heap.variables(term));
                self.check_partial_list(list)?;
                self.heap.unify(list, variables)
            }
            ("$skip_list", &[length, list, tail]) => {
                let (items, rest) = self.heap.elements(list);
                self.heap.unify(length, Int(items.len() as i64)) && self.heap.unify(tail, rest)
            }
            ("sort" | "msort" | "keysort", &[list, sorted]) => self.sort(name, list, sorted)?,
            ("atom_concat", &[Atom(left), Atom(right), whole @ (Var(_) | Atom(_))]) => {
                self.heap.unify(whole, Atom(intern(&format!("{left}{right}"))))
            }
            ("$unportable", []) => {
                self.heap.unportable = true;
                true
            }
            ("throw", [Var(_)]) => return Err(self.instantiation_error()),
            ("throw", &[ball]) => return Err(Flow::Throw(self.heap.store(ball, true))),
            ("$type_error", &[Atom(expected), culprit]) => return Err(self.type_error(expected, culprit)),
            ("assert" | "assertz" | "asserta", &[clause]) => self.assert(clause, name != "asserta")?,
            ("$freeze", &[Var(variable), goal]) => {
                self.heap.freeze(variable, goal);
                true
            }
            ("$refreeze", &[Var(variable), goal]) => {
                self.heap.refreeze(variable, goal);
                true
            }
            ("$frozen", &[term, goal]) => self.heap.frozen(term).is_some_and(|found| self.heap.unify(goal, found)),
            ("b_setval", &[key @ Atom(_), value]) => {
                let chain = self.heap.apply("global", &[key, value, self.heap.argument(self.globals, 1)]);
                self.heap.set_argument(self.globals, 1, chain);
                true
            }
            ("b_getval", &[key @ Atom(_), value]) => {
                let current = self.global(key)?;
                self.heap.unify(value, current)
            }
            ("setarg", &[Int(position @ 1..), Compound(address), value]) => {
                // Which other terms see the change depends on how a system lays them out.
                self.heap.unportable = true;
                let exists = position as usize <= self.heap.functor(address).1;
                if exists {
                    self.heap.set_argument(address, position as usize, value);
                }
                exists
            }
            ("setarg", &[Int(_), term @ (Var(_) | Atom(_) | Int(_)), _]) => {
                return Err(self.type_error("compound", term));
            }
            // To fail or to throw here could be to show a run that no Prolog has.
            _ => return Err(Flow::Stop),
        })
    }

    fn evaluate(&mut self, expression: Value) -> Result<i64, Flow> {
        let (name, operands) = match (expression, self.heap.parts(expression)) {
            (Int(value), _) => return Ok(value),
            (_, Some(parts)) => parts,
            (_, None) => return Err(self.instantiation_error()),
        };
        self.step()?;
        let operation: fn(i64, i64) -> Option<i64> = match (name, operands.len()) {
            ("+", 2) => i64::checked_add,
            ("-", 2) => i64::checked_sub,
            ("*", 2) => i64::checked_mul,
            ("min", 2) => |a, b| Some(a.min(b)),
            ("max", 2) => |a, b| Some(a.max(b)),
            // Some systems evaluate these; only the generator's plain data surely raises.
            (CONS | "-", _) => return Err(Flow::Stop),
            _ if self.heap.is_cyclic(expression) => return Err(Flow::Stop),
            _ => return Err(self.type_error("evaluable", Atom(name))),
        };
        operation(self.evaluate(operands[0])?, self.evaluate(operands[1])?).ok_or(Flow::Stop)
    }

    fn functor(&mut self, term: Value, name: Value, arity: Value) -> Answer {
        let (its_name, its_arity) = match term {
            Compound(address) => (Atom(self.heap.functor(address).0), self.heap.functor(address).1),
            Atom(_) | Int(_) => (term, 0),
            Var(_) => {
                let skeleton = match (name, arity) {
                    (Var(_) | Compound(_), _) => return Err(self.type_error("atomic", name)),
                    (_, Int(0)) => name,
                    (_, Int(count)) if !(0..CELL_LIMIT as i64).contains(&count) => return Err(Flow::Stop),
                    (Atom(name), Int(count)) => {
                        let arguments: Vec<_> = (0..count).map(|_| self.heap.variable()).collect();
                        self.heap.apply(name, &arguments)
                    }
                    (_, Int(_)) => return Err(self.type_error("callable", name)),
                    _ => return Err(self.type_error("integer", arity)),
                };
                return Ok(self.heap.unify(term, skeleton));
            }
        };
        Ok(self.heap.unify(name, its_name) && self.heap.unify(arity, Int(its_arity as i64)))
    }

    fn univ(&mut self, term: Value, list: Value) -> Answer {
        if let Var(_) = term {
            let built = match self.proper_list(list)?[..] {
                [only @ (Atom(_) | Int(_))] => only,
                [Atom(name), ref arguments @ ..] => self.heap.apply(name, arguments),
                [culprit, ..] => return Err(self.type_error("atom", culprit)),
                [] => return Err(self.type_error("non_empty_list", list)),
            };
            return Ok(self.heap.unify(term, built));
        }
        let items = match self.heap.parts(term) {
            Some((name, arguments)) => [vec![Atom(name)], arguments].concat(),
            None => vec![term],
        };
        self.check_partial_list(list)?;
        let (items, open) = (self.heap.list(&items), self.heap.elements(list).1);
        let unified = self.heap.unify(list, items);
        // SWI-Prolog raises instead if the first elements have bound the open tail to no list.
        self.heap.unportable |= !unified && open != self.heap.resolve(open);
        Ok(unified)
    }

    fn proper_list(&mut self, list: Value) -> Result<Vec<Value>, Flow> {
        match self.heap.elements(list) {
            (items, Atom(NIL)) => Ok(items),
            (_, Var(_)) => Err(self.instantiation_error()),
            // SWI-Prolog sorts a cyclic list.
            _ if self.heap.is_cyclic(list) => Err(Flow::Stop),
            _ => Err(self.type_error("list", list)),
        }
    }

    /// An output that cannot be a list raises in some systems and fails in others.
    fn check_partial_list(&self, list: Value) -> Result<(), Flow> {
        if matches!(self.heap.elements(list).1, Var(_) | Atom(NIL)) { Ok(()) } else { Err(Flow::Stop) }
    }

    fn sort(&mut self, kind: Name, list: Value, sorted: Value) -> Answer {
        let mut keyed: Vec<(Value, Value)> = Vec::new();
        for item in self.proper_list(list)? {
            let key = match self.heap.parts(item) {
                _ if kind != "keysort" => item,
                Some(("-", parts)) if parts.len() == 2 => parts[0],
                _ => return Err(self.type_error("pair", item)),
            };
            // By insertion, since cyclic terms have no total order.
            let orders: Vec<_> = keyed.iter().map(|&(other, _)| self.heap.compare(other, key)).collect();
            if kind != "sort" || !orders.contains(&Ordering::Equal) {
                keyed.insert(orders.iter().take_while(|order| order.is_le()).count(), (key, item));
            }
            self.step()?;
        }
        let items = self.heap.list(&keyed.iter().map(|&(_, item)| item).collect::<Vec<_>>());
        Ok(self.heap.unify(sorted, items))
    }

    fn global(&mut self, key: Value) -> Result<Value, Flow> {
        let mut chain = self.heap.argument(self.globals, 1);
        while let Compound(link) = chain {
            if self.heap.argument(link, 1) == key {
                return Ok(self.heap.argument(link, 2));
            }
            chain = self.heap.argument(link, 3);
        }
        Err(self.error("existence_error", &[Atom("variable"), key]))
    }
}
