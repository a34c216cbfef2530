//! Facts and rules of every kind to [`Clause`]s.

use super::conditions::Truth;
use super::files::Frame;
use super::{Loader, Place};
use crate::program::grammar::{extend, new_variable};
use crate::program::{Clause, ClauseId, Control, Location, Origin, WarningCode, translate_grammar_body};
use crate::syntax::{Atom, Node, ReadTerm, Span, TermId, TextMeaning};

/// A clause on its way from the source's form to ours.
pub struct Rule {
    pub head_module: Atom,
    pub head: TermId,
    pub guard: Option<TermId>,
    pub body: Option<TermId>,
    pub single_sided: bool,
    pub variable_count: u32,
}

/// A set of variables takes a bit for each, so far beyond this a clause would take minutes.
const MOST_VARIABLES: u32 = 20_000;

/// Why a term is not a clause, and where.
struct Fault(TermId, &'static str);

impl Loader<'_> {
    pub(super) fn clause(&mut self, frame: &Frame, place: Place, read: ReadTerm) {
        let (module, term) = self.unqualified(place.module, read.term);
        if self.using_chr.contains(&module) && matches!(self.shape(term), ("<=>" | "==>" | "@" | "pragma", [_, _])) {
            return;
        }
        let has_dicts = frame.origin != Origin::Model && self.survey(term);
        let (mut rule, is_grammar) = self.split_rule(module, term, read.variable_count);
        let is_function = has_dicts && self.define_function(&mut rule);
        let checked = self.check_head(&rule).and_then(|()| {
            if rule.variable_count > MOST_VARIABLES {
                return Err(Fault(rule.head, "there are more than 20,000 variables here"));
            }
            if is_grammar {
                self.translate_grammar_rule(&mut rule)?;
            }
            self.check_goals(&rule)
        });
        if let Err(Fault(part, message)) = checked {
            self.skipped.extend(self.terms.functor(rule.head).map(|(name, _)| (rule.head_module, name)));
            let location = Location { span: self.terms.span(part), ..place.location };
            return self.warn(WarningCode::SkippedClause, location, format!("{message}, so this clause is skipped"));
        }
        if has_dicts {
            self.expand_dicts(&mut rule);
        }
        let key = self.head_key(rule.head_module, rule.head).expect("the head is callable");
        let predicate = self.define(key);
        self.predicate_mut(predicate).hook |= is_function;
        let clause = Clause {
            predicate,
            module,
            head: rule.head,
            body: self.conjoin(rule.guard, rule.body),
            single_sided: rule.single_sided,
            guard_goals: rule.guard.map_or(0, |guard| Control::goals(&self.terms, guard).len() as u32),
            variable_count: rule.variable_count,
            named_variables: read.named_variables.into_boxed_slice(),
            location: place.location,
        };
        self.add_clause(frame, clause);
    }

    /// Notes a mention of the `occurs_check` flag, and says whether the term needs [`Loader::expand_dicts`].
    pub(super) fn survey(&mut self, term: TermId) -> bool {
        let mut has_dicts = false;
        for part in self.terms.subterms(term) {
            self.program.sets_occurs_check |= self.terms.node(part) == Node::Atom(self.words.occurs_check);
            has_dicts |= self.is_evaluated(part);
        }
        has_dicts
    }

    /// The parts of a clause, and whether it is a grammar rule. A pushback list is left as the guard.
    fn split_rule(&self, module: Atom, term: TermId, variable_count: u32) -> (Rule, bool) {
        let words = self.words;
        let (neck, left, body) = match self.terms.functor(term) {
            Some((neck, &[left, right]))
                if [Atom::NECK, words.grammar_rule, words.single_sided, words.single_sided_grammar].contains(&neck) =>
            {
                (neck, left, Some(right))
            }
            _ => (Atom::NECK, term, None),
        };
        let (module, left) = self.unqualified(module, left);
        let (head, guard) = match self.terms.functor(left) {
            Some((Atom::COMMA, &[head, guard])) if neck != Atom::NECK => (head, Some(guard)),
            _ => (left, None),
        };
        let (head_module, head) = self.unqualified(module, head);
        let single_sided = neck == words.single_sided || neck == words.single_sided_grammar;
        let is_grammar = neck == words.grammar_rule || neck == words.single_sided_grammar;
        (Rule { head_module, head, guard, body, single_sided, variable_count }, is_grammar)
    }

    fn check_head(&self, rule: &Rule) -> Result<(), Fault> {
        let problem = match self.terms.functor(rule.head) {
            None if self.is_variable(rule.head) => "a variable cannot be a head",
            None => "a number or string cannot be a head",
            Some((Atom::COLON, [_, _])) => "the module of a head must be an atom",
            Some((Atom::COMMA, [_, _])) => {
                "a conjunction cannot be a head (is a full stop before it meant as a comma?)"
            }
            Some(
                (Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW | Atom::NECK, [_, _]) | (Atom::CUT, []),
            ) => "a control construct cannot be a head",
            Some((Atom::CONS | Atom::DOT, [_, _]) | (Atom::OPAQUE, _)) => "a list or dict cannot be a head",
            Some(_) => return Ok(()),
        };
        Err(Fault(rule.head, problem))
    }

    fn check_goals(&self, rule: &Rule) -> Result<(), Fault> {
        let goals = rule.guard.into_iter().chain(rule.body).flat_map(|part| Control::goals(&self.terms, part));
        for goal in goals {
            if matches!(self.terms.node(goal), Node::Integer(_) | Node::Constant(_) | Node::Text(..)) {
                return Err(Fault(goal, "this is not a goal"));
            }
        }
        Ok(())
    }

    fn translate_grammar_rule(&mut self, rule: &mut Rule) -> Result<(), Fault> {
        let Some(body) = rule.body else { return Ok(()) };
        let is_terminals = |term| {
            matches!(
                self.terms.node(term),
                Node::Text(..) | Node::Atom(Atom::NIL) | Node::Compound { name: Atom::CONS, .. }
            )
        };
        let pushback = rule.guard.take_if(|&mut guard| is_terminals(guard));
        if let Some(guard) = rule.guard.filter(|_| !rule.single_sided) {
            return Err(Fault(guard, "only a list can be pushed back"));
        }
        for part in [rule.guard, rule.body, pushback].into_iter().flatten() {
            self.intern_characters(part);
        }
        let (terms, atoms, count) = (&mut self.terms, &self.program.atoms, &mut rule.variable_count);
        let span = terms.span(rule.head);
        let [input, rest] = [(); 2].map(|()| new_variable(terms, count, span));
        rule.head = extend(terms, rule.head, [input, rest]).expect("the head is callable");
        let start = if rule.guard.is_some() { new_variable(terms, count, span) } else { input };
        let end = if pushback.is_some() { new_variable(terms, count, span) } else { rest };
        rule.guard = rule.guard.map(|guard| translate_grammar_body(terms, atoms, guard, input, start, count));
        let body = translate_grammar_body(terms, atoms, body, start, end, count);
        let after = pushback.map(|list| {
            let goal = translate_grammar_body(terms, atoms, list, rest, end, count);
            terms.compound(Atom::SILENT, &[goal], terms.span(list))
        });
        rule.body = self.conjoin(Some(body), after);
        Ok(())
    }

    /// The translator cannot intern, and needs the characters of a literal as atoms.
    fn intern_characters(&mut self, body: TermId) {
        for part in self.terms.subterms(body) {
            if let Node::Text(text, TextMeaning::Chars | TextMeaning::Unsettled) = self.terms.node(part) {
                for character in self.text(text).to_owned().chars() {
                    self.program.atoms.intern(character.encode_utf8(&mut [0; 4]));
                }
            }
        }
    }

    pub(super) fn conjoin(&mut self, first: Option<TermId>, second: Option<TermId>) -> Option<TermId> {
        let (Some(left), Some(right)) = (first, second) else { return first.or(second) };
        let (one, other) = (self.terms.span(left), self.terms.span(right));
        let span = Span { start: one.start.min(other.start), end: one.end.max(other.end) };
        Some(self.terms.compound(Atom::COMMA, &[left, right], span))
    }

    fn add_clause(&mut self, frame: &Frame, clause: Clause) {
        let (id, location) = (clause.predicate, clause.location);
        let uncertain = frame.conditions.truth() == Truth::Maybe;
        let earlier_file = self.defined_by[id.0 as usize].replace(frame.owner);
        let predicate = &mut self.program.predicates[id.0 as usize];
        let is_first = predicate.clauses.is_empty();
        predicate.conditional = uncertain && (is_first || predicate.conditional);
        predicate.clauses.push(ClauseId(self.program.clauses.len() as u32));
        self.program.clauses.push(clause);
        let other_file = earlier_file.filter(|&file| file != frame.owner);
        let redefines = other_file.filter(|_| !predicate.unordered && !predicate.dynamic && !uncertain);
        predicate.unordered |= uncertain || other_file.is_some();
        let (name, arity) = (predicate.name, predicate.arity);
        if frame.origin != Origin::Program {
            return;
        }
        if (is_first || other_file.is_some())
            && matches!((self.text(name), arity), ("term_expansion" | "goal_expansion", 2 | 4))
        {
            let message =
                format!("{} may rewrite the source, which is analysed as written", self.program.indicator(id));
            self.warn(WarningCode::TermExpansion, location, message);
        } else if let Some(file) = redefines {
            let (indicator, other) = (self.program.indicator(id), &self.program.file(file).source.name);
            self.warn(
                WarningCode::Redefined,
                location,
                format!("{indicator} is also defined in {other}; the clauses of both count"),
            );
        }
    }
}
