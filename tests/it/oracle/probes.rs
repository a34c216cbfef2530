//! Numbers the places at which a report makes claims, and puts a probe goal at those inside clauses.

use std::fmt::{self, Display, Formatter};

use super::ast::{CONS, Indicator, NIL, Name, Program, Term, intern};

/// The goal is `'$probe'(at(Site, Variable, ...))`.
pub const PROBE: Name = "$probe";

/// Clauses count from 0 within their predicate.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Port {
    Call,
    Success,
    Point { clause: usize, point: usize },
    Exit { clause: usize },
}

#[derive(Clone, Debug)]
pub struct Site {
    pub predicate: Indicator,
    pub port: Port,
    /// The named variables of the clause, or the argument positions.
    pub variables: Vec<Name>,
}

impl Display for Site {
    fn fmt(&self, f: &mut Formatter) -> fmt::Result {
        write!(f, "{}/{} ", self.predicate.0, self.predicate.1)?;
        match self.port {
            Port::Call => write!(f, "call"),
            Port::Success => write!(f, "success"),
            Port::Point { clause, point } => write!(f, "clause {} point {point}", clause + 1),
            Port::Exit { clause } => write!(f, "clause {} exit", clause + 1),
        }
    }
}

pub struct ProbedClause {
    pub head: Term,
    pub body: Term,
    pub probed_body: Term,
}

pub struct ProbedPredicate {
    pub indicator: Indicator,
    pub dynamic: bool,
    /// The site of its success is the next one.
    pub call_site: usize,
    pub clauses: Vec<ProbedClause>,
}

#[derive(Default)]
pub struct Probed {
    pub directives: Vec<Term>,
    pub predicates: Vec<ProbedPredicate>,
    pub sites: Vec<Site>,
}

impl Probed {
    pub fn new(program: &Program) -> Probed {
        let mut probed = Probed { directives: program.directives.clone(), ..Probed::default() };
        for indicator in program.dynamic_predicates() {
            let index = probed.predicate(indicator);
            probed.predicates[index].dynamic = true;
        }
        program.clauses.iter().for_each(|clause| probed.add_clause(clause));
        probed
    }

    fn predicate(&mut self, indicator: Indicator) -> usize {
        self.predicates.iter().position(|predicate| predicate.indicator == indicator).unwrap_or_else(|| {
            let call_site = self.sites.len();
            let positions: Vec<_> = (1..=indicator.1).map(|position| intern(&position.to_string())).collect();
            for port in [Port::Call, Port::Success] {
                self.sites.push(Site { predicate: indicator, port, variables: positions.clone() });
            }
            self.predicates.push(ProbedPredicate { indicator, dynamic: false, call_site, clauses: Vec::new() });
            self.predicates.len() - 1
        })
    }

    fn add_clause(&mut self, source: &Term) {
        let (input, rest) = (Term::Var("_List"), Term::Var("_ListRest"));
        let (head, body) = match source.parts() {
            (":-", [head, body]) => (head.clone(), body.clone()),
            ("-->", [left, body]) => match left.parts() {
                (",", [head, _]) => (extended(head, &input, &rest), body.clone()),
                _ => (extended(left, &input, &rest), body.clone()),
            },
            _ => (source.clone(), Term::Atom("true")),
        };
        let predicate = head.indicator();
        let index = self.predicate(predicate);
        let clause = self.predicates[index].clauses.len();
        let variables = source.named_variables();
        let mut prober = Prober { sites: &mut self.sites, predicate, clause, variables, points: 0, lists: 0 };
        let entry = prober.next_point();
        let inner = match source.parts() {
            (":-", [_, _]) => prober.body(&body),
            ("-->", [left, _]) => match left.parts() {
                (",", [_, pushback]) => {
                    let after = prober.new_list();
                    and(prober.grammar(&body, &input, &after), terminals(pushback, &rest, &after))
                }
                _ => prober.grammar(&body, &input, &rest),
            },
            _ => Term::Atom("true"),
        };
        let probed_body = and(entry, and(inner, prober.probe(Port::Exit { clause })));
        self.predicates[index].clauses.push(ProbedClause { head, body, probed_body });
    }
}

struct Prober<'a> {
    sites: &'a mut Vec<Site>,
    predicate: Indicator,
    clause: usize,
    variables: Vec<Name>,
    points: usize,
    lists: usize,
}

impl Prober<'_> {
    fn probe(&mut self, port: Port) -> Term {
        let mut arguments = vec![Term::Int(self.sites.len() as i64)];
        arguments.extend(self.variables.iter().map(|name| Term::Var(name)));
        self.sites.push(Site { predicate: self.predicate, port, variables: self.variables.clone() });
        Term::Compound(PROBE, vec![Term::Compound("at", arguments)])
    }

    fn next_point(&mut self) -> Term {
        self.points += 1;
        self.probe(Port::Point { clause: self.clause, point: self.points - 1 })
    }

    fn new_list(&mut self) -> Term {
        self.lists += 1;
        Term::Var(intern(&format!("_List{}", self.lists)))
    }

    fn body(&mut self, goal: &Term) -> Term {
        match goal {
            Term::Compound(name, parts) if goal.is_control() => {
                Term::Compound(name, parts.iter().map(|part| self.body(part)).collect())
            }
            Term::Var(_) => and(Term::Compound("call", vec![goal.clone()]), self.next_point()),
            _ => and(goal.clone(), self.next_point()),
        }
    }

    fn grammar(&mut self, goal: &Term, input: &Term, rest: &Term) -> Term {
        let nothing_read = Term::binary("=", input.clone(), rest.clone());
        match goal.parts() {
            (name @ ("," | "->" | "*->"), [first, second]) => {
                let middle = self.new_list();
                Term::binary(name, self.grammar(first, input, &middle), self.grammar(second, &middle, rest))
            }
            (";", [left, right]) => {
                Term::binary(";", self.grammar(left, input, rest), self.grammar(right, input, rest))
            }
            ("\\+", [inner]) => {
                let unused = self.new_list();
                and(Term::Compound("\\+", vec![self.grammar(inner, input, &unused)]), nothing_read)
            }
            ("{}", [inner]) => and(self.body(inner), nothing_read),
            ("!", []) => and(and(goal.clone(), nothing_read), self.next_point()),
            (NIL, []) | (CONS, [_, _]) => and(terminals(goal, input, rest), self.next_point()),
            ("", _) => {
                and(Term::Compound("phrase", vec![goal.clone(), input.clone(), rest.clone()]), self.next_point())
            }
            _ => and(extended(goal, input, rest), self.next_point()),
        }
    }
}

fn and(first: Term, second: Term) -> Term {
    Term::binary(",", first, second)
}

fn extended(non_terminal: &Term, input: &Term, rest: &Term) -> Term {
    let (name, arguments) = non_terminal.parts();
    Term::Compound(name, [arguments, &[input.clone(), rest.clone()]].concat())
}

fn terminals(mut list: &Term, input: &Term, rest: &Term) -> Term {
    let mut items = Vec::new();
    while let (CONS, [head, tail]) = list.parts() {
        items.push(head.clone());
        list = tail;
    }
    Term::binary("=", input.clone(), Term::list(items, rest.clone()))
}
