//! The parts of a fact or rule of any kind, and what is wrong with them.

use crate::program::grammar::{extend, new_variable};
use crate::program::{Clause, Location, Program, is_control, translate_grammar};
use crate::syntax::{Arena, Atom, Node, ReadTerm, Span, TermId, TextMeaning};

/// A clause on its way from the source's form to ours.
pub struct Rule {
    pub head_module: Atom,
    pub head: TermId,
    /// Of a grammar rule that is not translated yet, this may be the pushback list.
    pub guard: Option<TermId>,
    pub body: Option<TermId>,
    pub single_sided: bool,
    pub is_grammar: bool,
    pub variable_count: u32,
}

/// A set of variables takes a bit for each, so far beyond this a clause would take minutes.
const MOST_VARIABLES: u32 = 20_000;

/// Why a term is not a clause, and where.
pub struct Fault(pub TermId, pub &'static str);

/// A clause of a model or a summary, which needs no translation. Its predicate is defined.
pub fn plain_clause(program: &mut Program, module: Atom, read: &ReadTerm, location: Location) -> Option<Clause> {
    let Rule { head, body, .. } = Rule::of(program, module, read.term, read.variable_count);
    let predicate = program.define(program.head_key(module, head)?);
    Some(Clause { predicate, module, head, body, variable_count: read.variable_count, location, ..Clause::default() })
}

pub fn conjoin(terms: &mut Arena, first: Option<TermId>, second: Option<TermId>) -> Option<TermId> {
    let (Some(left), Some(right)) = (first, second) else { return first.or(second) };
    let (one, other) = (terms.span(left), terms.span(right));
    let span = Span { start: one.start.min(other.start), end: one.end.max(other.end) };
    Some(terms.compound(Atom::COMMA, &[left, right], span))
}

pub fn conjunction(terms: &mut Arena, goals: Vec<TermId>, last: Option<TermId>) -> Option<TermId> {
    goals.into_iter().rfold(last, |later, goal| conjoin(terms, Some(goal), later))
}

impl Rule {
    pub fn of(program: &Program, module: Atom, term: TermId, variable_count: u32) -> Rule {
        let necks = [Atom::NECK, Atom::GRAMMAR_RULE, Atom::SINGLE_SIDED, Atom::SINGLE_SIDED_GRAMMAR];
        let (neck, left, body) = match program.terms.functor(term) {
            Some((neck, &[left, right])) if necks.contains(&neck) => (neck, left, Some(right)),
            _ => (Atom::NECK, term, None),
        };
        let (module, left) = program.unqualified(module, left);
        let (head, guard) = match program.terms.functor(left) {
            Some((Atom::COMMA, &[head, guard])) if neck != Atom::NECK => (head, Some(guard)),
            _ => (left, None),
        };
        let (head_module, head) = program.unqualified(module, head);
        let single_sided = matches!(neck, Atom::SINGLE_SIDED | Atom::SINGLE_SIDED_GRAMMAR);
        let is_grammar = matches!(neck, Atom::GRAMMAR_RULE | Atom::SINGLE_SIDED_GRAMMAR);
        Rule { head_module, head, guard, body, single_sided, is_grammar, variable_count }
    }

    /// Translates a grammar rule, and refuses what is no clause.
    pub fn translate(&mut self, program: &mut Program) -> Result<(), Fault> {
        self.check_head(program).map_err(|problem| Fault(self.head, problem))?;
        if self.is_grammar {
            self.translate_grammar_rule(program);
        }
        let mut goals = self.guard.into_iter().chain(self.body).flat_map(|part| program.leaves(part));
        let is_constant =
            |&goal: &TermId| matches!(program.terms.node(goal), Node::Integer(_) | Node::Constant(_) | Node::Text(..));
        goals.find(is_constant).map_or(Ok(()), |goal| Err(Fault(goal, "this is not a goal")))
    }

    fn check_head(&self, program: &Program) -> Result<(), &'static str> {
        Err(match program.terms.functor(self.head) {
            None if program.is_variable(self.head) => "a variable cannot be a head",
            None => "a number or string cannot be a head",
            Some((Atom::COLON, [_, _])) => "the module of a head must be an atom",
            Some((Atom::COMMA, [_, _])) => {
                "a conjunction cannot be a head (is a full stop before it meant as a comma?)"
            }
            Some((name, [_, _])) if is_control(name, 2) => "a control construct cannot be a head",
            Some((Atom::CUT, [])) => "a control construct cannot be a head",
            Some((Atom::CONS | Atom::DOT, [_, _]) | (Atom::OPAQUE, _)) => "a list or dict cannot be a head",
            Some((Atom::QUASI_QUOTATION, [_])) => "a quasi-quotation cannot be a head",
            Some(_) if self.variable_count > MOST_VARIABLES => "there are more than 20,000 variables here",
            Some(_) => return Ok(()),
        })
    }

    fn translate_grammar_rule(&mut self, program: &mut Program) {
        let (Some(body), (terms, atoms)) = (self.body, program.terms_mut()) else { return };
        let is_list =
            |node| matches!(node, Node::Text(..) | Node::Atom(Atom::NIL) | Node::Compound { name: Atom::CONS, .. });
        let pushback = self.guard.take_if(|&mut guard| !self.single_sided || is_list(terms.node(guard)));
        // The translator cannot intern, and needs the characters of a literal as atoms.
        for part in [self.guard, self.body, pushback].into_iter().flatten().flat_map(|part| terms.subterms(part)) {
            if let Node::Text(text, TextMeaning::Chars | TextMeaning::Unsettled) = terms.node(part) {
                atoms.text(text).to_owned().chars().for_each(|it| _ = atoms.intern(it.encode_utf8(&mut [0; 4])));
            }
        }
        let (span, count) = (terms.span(self.head), &mut self.variable_count);
        let [input, rest] = [(); 2].map(|()| new_variable(terms, count, span));
        self.head = extend(terms, self.head, &[input, rest]).expect("the head is callable");
        let start = if self.guard.is_some() { new_variable(terms, count, span) } else { input };
        let end = if pushback.is_some() { new_variable(terms, count, span) } else { rest };
        self.guard = self.guard.map(|guard| translate_grammar(terms, atoms, guard, [input, start], count));
        let body = translate_grammar(terms, atoms, body, [start, end], count);
        let after = pushback.map(|list| {
            let goal = translate_grammar(terms, atoms, list, [rest, end], count);
            terms.compound(Atom::SILENT, &[goal], terms.span(list))
        });
        self.body = conjoin(terms, Some(body), after);
    }
}
