//! One question, and its answer.

use super::Shapes;
use super::flows::{Class, Level, Origin, Part, Symbol, state_at};
use super::grammar::{self, Grammar, Root};
use crate::domains::Facts;
use crate::program::{ClauseId, Location, Point, Program};
use crate::reachability::{Field, Language, Vertex};
use crate::types::Type;

/// A variable at a point.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub struct Question {
    pub clause: ClauseId,
    /// `None` is the clause's exit.
    pub point: Option<u32>,
    /// Its index among the clause's named variables.
    pub variable: u32,
}

impl Question {
    pub fn new(program: &Program, clause: ClauseId, point: Option<u32>, name: &str) -> Option<Question> {
        let named = &program.clauses[clause].named_variables;
        let variable = named.iter().position(|&(_, own)| program.text(own) == name)? as u32;
        Some(Question { clause, point, variable })
    }

    pub(super) fn on_line(program: &Program, line: u32, point: Option<u32>, name: &str) -> Option<Question> {
        let &file = program.roots.first()?;
        let starts_there = |at: Location| at.file == file && program.line(at) == line;
        let clause = program.clauses.position(|clause| starts_there(clause.location))?;
        Question::new(program, clause, point, name)
    }
}

/// Where a term may have been built, and with what root.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub(super) struct Place {
    pub location: Option<Location>,
    pub symbol: Symbol,
}

/// The origins of one argument, from 1, of the terms with some functor.
#[derive(Debug)]
pub(super) struct Argument {
    pub functor: Symbol,
    pub position: u32,
    pub places: Vec<Place>,
}

#[derive(Debug)]
pub struct Shape {
    pub(super) question: Question,
    pub(super) is_reached: bool,
    pub(super) grammar: Grammar,
    /// These three answer the languages L1, L2 with L3, and L4 of Reps's paper.
    pub(super) root: Vec<Place>,

    pub(super) arguments: Vec<Argument>,
    pub(super) parts: Vec<Place>,
}

impl Shapes {
    pub(crate) fn shape(&mut self, program: &Program, question: Question) -> Shape {
        let (grammar, root) = (self.grammar_of(program, question), self.root_places(question));
        let mut arguments = Vec::new();
        for functor in grammar.root_functors() {
            let Symbol::Functor(name, arity) = functor else { continue };
            for position in 0..arity {
                let field = self.flows.field(name, arity, position).unwrap_or(Field::ANY);
                let places = self.places(question, Language::Field(field));
                arguments.push(Argument { functor, position: position + 1, places });
            }
        }
        let has_parts = root.iter().any(|place| matches!(place.symbol, Symbol::Functor(..)));
        let parts = if has_parts { self.places(question, Language::Unmatched) } else { root.clone() };
        Shape { question, is_reached: self.facts(question).is_some(), grammar, root, arguments, parts }
    }

    /// `None` where execution never gets.
    pub(super) fn facts(&self, question: Question) -> Option<&Facts> {
        state_at(self.states[question.clause].as_ref()?, question.point)
    }

    /// `None` if the variable has no term to ask about.
    pub(super) fn vertex(&self, question: Question) -> Option<Vertex> {
        self.facts(question).filter(|facts| !facts.is_free(question.variable))?;
        self.flows.points.get(&(question.clause, question.point))?[question.variable as usize]
    }

    fn places(&mut self, question: Question, language: Language) -> Vec<Place> {
        if self.flows.is_void && self.facts(question).is_some_and(|facts| !facts.is_free(question.variable)) {
            return vec![Place { location: None, symbol: Symbol::Class(Class::Any) }];
        }
        let Some(vertex) = self.vertex(question) else { return Vec::new() };
        let origins = self.flows.origins_at(&self.solver.sources(language, &[vertex]));
        let origins = origins.into_iter().map(|index| &self.flows.origins[index as usize]);
        let mut places: Vec<_> = origins.map(|&Origin { location, symbol, .. }| Place { location, symbol }).collect();
        places.sort_unstable();
        places.dedup();
        places
    }

    pub(super) fn root_places(&mut self, question: Question) -> Vec<Place> {
        let mut places = self.places(question, Language::Balanced);
        if let Some(facts) = self.facts(question) {
            places.retain(|place| Root::of(facts, question.variable).narrowed(place.symbol).is_some());
        }
        let of = self.type_of(question);
        places.retain(|place| grammar::admitted(&self.types, of, place.symbol).is_some());
        places
    }

    fn type_of(&self, question: Question) -> Type {
        let point = question.point.map_or(Point::Exit, |it| Point::After(it as usize));
        self.typed
            .get(question.clause)
            .and_then(|it| it.at(point))
            .map_or(Type::ANY, |it| it[question.variable as usize])
    }

    pub(super) fn grammar_of(&mut self, program: &Program, question: Question) -> Grammar {
        let (grammar, of) = (self.grammar_by_paths(program, question), self.type_of(question));
        if of == Type::ANY { grammar } else { grammar.narrowed(program, &mut self.types, of) }
    }

    fn grammar_by_paths(&mut self, program: &Program, question: Question) -> Grammar {
        let Some(facts) = self.facts(question).cloned() else { return Grammar::empty() };
        let root = Root::of(&facts, question.variable);
        if facts.is_free(question.variable) {
            return Grammar::of_class(Class::Var);
        } else if self.flows.is_void {
            return Grammar::of_class(root.widest());
        } else if !self.flows.points.contains_key(&(question.clause, question.point)) {
            return Grammar::empty();
        }
        let Some(vertex) = self.vertex(question) else { return Grammar::of_class(Class::Var) };
        let waiting = self.waiting_for(program, vec![question.clause]);
        let Shapes { solver, flows, states, copied_from, .. } = self;
        // A clause that is not running has filled the holes that its exit state says it has.
        let level = |origin: &Origin, part: Part| {
            let is_settled = |clause: &ClauseId| !waiting.contains(clause) && !copied_from.contains(clause);
            let (Some(clause), Some(variable)) = (origin.clause.filter(is_settled), part.variable) else {
                return part.level;
            };
            let exit = states[clause].as_ref().and_then(|states| states.exit.as_deref());
            let known = exit.into_iter().chain((clause == question.clause).then_some(&facts));
            known.map(|facts| Level::of(facts, variable)).min().unwrap_or(Level::Open).max(part.level)
        };
        grammar::infer(solver, flows, &level, vertex, root)
    }
}
