//! `:- mode`, and Ciao's `:- pred` and `:- calls`.

use super::{Demand, Demands, Notation, Usage};
use crate::program::{Declaration, PredicateId, Program, assertion_fields};
use crate::syntax::{Atom, Node, TermId};

/// Ciao's properties that only ground terms have.
const GROUND: &str = "ground gnd int integer nnegint num number flt float atm atom atomic constant character_code";

pub fn read(program: &Program, add: &mut impl FnMut(PredicateId, Notation, Usage)) {
    for declaration in &program.declarations {
        let reader = Reader { program, declaration };
        let term = match reader.shape(declaration.term) {
            ("check" | "checked" | "trust" | "true", &[inner]) => inner,
            _ => declaration.term,
        };
        match reader.shape(term) {
            ("mode", &[heads]) => {
                let usages = reader.items(heads).into_iter().filter_map(|head| reader.mode(head));
                usages.for_each(|(predicate, usage)| add(predicate, Notation::Mode, usage));
            }
            ("pred" | "calls", &[body] | &[_, body]) => {
                reader.assertion(body).into_iter().for_each(|(id, usage)| add(id, Notation::Assertion, usage));
            }
            _ => {}
        }
    }
}

struct Reader<'p> {
    program: &'p Program,
    declaration: &'p Declaration,
}

impl<'p> Reader<'p> {
    fn shape(&self, term: TermId) -> (&'p str, &'p [TermId]) {
        let functor = self.program.terms.functor(term);
        functor.map_or(("", &[]), |(name, arguments)| (self.program.atoms.text(name), arguments))
    }

    /// The parts of a conjunction or list.
    fn items(&self, term: TermId) -> Vec<TermId> {
        let (mut items, mut pending) = (Vec::new(), vec![term]);
        while let Some(term) = pending.pop() {
            match self.program.terms.functor(term) {
                Some((Atom::COMMA | Atom::CONS | Atom::CURLY, parts)) => pending.extend(parts.iter().rev()),
                Some((Atom::NIL, _)) => {}
                _ => items.push(term),
            }
        }
        items
    }

    fn usage(&self, name: Atom, arity: usize, demands: Demands) -> Option<(PredicateId, Usage)> {
        let predicate = self.program.resolve(self.declaration.module, name, arity.try_into().ok()?)?;
        Some((predicate, Usage { location: self.declaration.location, demands }))
    }

    fn mode(&self, head: TermId) -> Option<(PredicateId, Usage)> {
        let (name, arguments) = self.program.terms.functor(head)?;
        let demands = (0..).zip(arguments).filter_map(|(position, &argument)| Some((position, self.sign(argument)?)));
        self.usage(name, arguments.len(), demands.collect())
    }

    fn sign(&self, argument: TermId) -> Option<Demand> {
        match self.shape(argument) {
            ("+", [] | [_]) => Some(Demand::Bound),
            ("++", [] | [_]) => Some(Demand::Ground),
            ("-" | "--", [] | [_]) => Some(Demand::Unbound),
            _ => None,
        }
    }

    fn assertion(&self, body: TermId) -> Option<(PredicateId, Usage)> {
        let terms = &self.program.terms;
        let fields = assertion_fields(terms, &self.program.atoms, body);
        let (name, arguments) = terms.functor(fields.first()?.1)?;
        let arity = match fields.get(1).map(|&(connective, term)| (connective, terms.node(term))) {
            Some(("/", Node::Integer(arity))) => usize::try_from(arity).ok()?,
            _ => arguments.len(),
        };
        let mut demands = Vec::new();
        for (position, &argument) in arguments.iter().enumerate().take(arity) {
            let typed = match self.shape(argument) {
                ("+", &[kind]) => self.property(kind, 0).filter(|&demand| demand == Demand::Ground),
                _ => None,
            };
            demands.extend(typed.or(self.sign(argument)).map(|demand| (position, demand)));
        }
        let mut rest = fields.iter().skip_while(|field| field.0 != ":");
        let product: Vec<_> = rest.next().into_iter().chain(rest.take_while(|field| field.0 == "*")).collect();
        let position_of = |subject| {
            let Node::Var(variable) = terms.node(subject) else { return None };
            arguments.iter().take(arity).position(|&argument| terms.variables(argument).eq([variable]))
        };
        for (index, &&(_, factor)) in product.iter().enumerate() {
            for property in self.items(factor) {
                let subjects = self.shape(property).1.iter().flat_map(|&subject| self.items(subject));
                let named: Vec<usize> = subjects.filter_map(position_of).collect();
                let (positions, demand) = match named.is_empty() {
                    true if product.len() == arity => (vec![index], self.property(property, 0)),
                    _ => (named, self.property(property, 1)),
                };
                demands.extend(positions.into_iter().filter_map(|position| Some((position, demand?))));
            }
        }
        self.usage(name, arity, demands)
    }

    /// What a property asks, of whose arguments `subjects` name what it speaks of.
    fn property(&self, property: TermId, subjects: usize) -> Option<Demand> {
        let (name, arguments) = self.shape(property);
        match (name, arguments.len().checked_sub(subjects)?) {
            ("var", 0) => Some(Demand::Unbound),
            ("nonvar" | "struct" | "callable", 0) | ("list", 0 | 1) => Some(Demand::Bound),
            (name, 0) if GROUND.split(' ').any(|ground| ground == name) => Some(Demand::Ground),
            _ => None,
        }
    }
}
