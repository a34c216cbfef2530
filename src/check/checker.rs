//! What the rules look at: each clause and query, with the runs that the analysis made of it.

use super::Settings;
use super::body::{Body, Goal};
use super::calls::Calls;
use super::declared::Declared;
use super::moment::Moment;
use super::text::Text;
use crate::interpreter::{Outcome, Run};
use crate::program::{ClauseId, EntryKind, FileId, Location, Origin, Program};
use crate::report::text::visible;
use crate::syntax::{TermId, quote_atom};

/// How many characters of a term a message quotes.
const LONGEST_QUOTE: usize = 40;

/// One run of a body, for one call pattern.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub struct Visit {
    pub activation: usize,
    pub run: usize,
}

pub struct Checker<'a> {
    pub program: &'a Program,
    pub outcome: &'a Outcome,
    pub settings: &'a Settings,
    /// By clause, then by entry. Facts and models have none.
    bodies: Vec<Option<Body<'a>>>,
    /// As `bodies`.
    visits: Vec<Vec<Visit>>,
    /// By file.
    pub texts: Vec<Text>,
    pub declared: Declared,
    pub calls: Calls,
}

impl<'a> Checker<'a> {
    pub fn new(program: &'a Program, outcome: &'a Outcome, settings: &'a Settings) -> Self {
        let clauses = program.clauses.iter().zip(0..).map(|(clause, id)| {
            (clause.body.is_some() && !program.is_model(clause.predicate))
                .then(|| Body::of_clause(program, ClauseId(id)))
        });
        let queries = program.entries.iter().map(|entry| match entry.kind {
            EntryKind::Goal { goal, .. } => Some(Body::of_query(program, goal, entry.module, entry.location?)),
            EntryKind::Pattern { .. } => None,
        });
        let bodies: Vec<_> = clauses.chain(queries).collect();
        let texts = Text::of_files(program);
        let mut checker = Checker {
            program,
            outcome,
            settings,
            visits: vec![Vec::new(); bodies.len()],
            bodies,
            declared: Declared::read(program, &texts),
            texts,
            calls: Calls::default(),
        };
        for (activation, runs) in outcome.activations.iter().map(|activation| &activation.runs).enumerate() {
            for visit in (0..runs.len()).map(|run| Visit { activation, run }) {
                checker.body_index(visit).into_iter().for_each(|index| checker.visits[index].push(visit));
            }
        }
        checker.calls = Calls::of(&checker);
        checker
    }

    fn body_index(&self, visit: Visit) -> Option<usize> {
        if self.is_entry(visit.activation) {
            return Some(self.program.clauses.len() + visit.activation);
        }
        self.run(visit).clauses.first().map(|clause| clause.0 as usize)
    }

    pub fn is_entry(&self, activation: usize) -> bool {
        activation < self.program.entries.len()
    }

    pub fn run(&self, visit: Visit) -> &'a Run {
        &self.outcome.activations[visit.activation].runs[visit.run]
    }

    pub fn body(&self, visit: Visit) -> Option<&Body<'a>> {
        self.bodies[self.body_index(visit)?].as_ref()
    }

    pub fn body_of(&self, clause: ClauseId) -> Option<&Body<'a>> {
        self.bodies[clause.0 as usize].as_ref()
    }

    pub fn bodies(&self) -> impl Iterator<Item = &Body<'a>> {
        self.bodies.iter().flatten()
    }

    /// The goals of the program's own files, each with the runs of its body.
    pub fn goals(&self) -> impl Iterator<Item = (&Body<'a>, &Goal<'a>, &[Visit])> {
        let bodies = self.bodies.iter().zip(&self.visits).filter_map(|(body, visits)| Some((body.as_ref()?, visits)));
        let own = bodies.filter(|(body, visits)| !visits.is_empty() && self.is_own(body.location.file));
        own.flat_map(|(body, visits)| body.goals.iter().map(move |goal| (body, goal, &visits[..])))
    }

    /// The moments just before `goal`, in those of the runs that get there.
    pub fn moments<'c>(
        &'c self,
        body: &'c Body<'a>,
        goal: &'c Goal<'a>,
        visits: &'c [Visit],
    ) -> impl Iterator<Item = Moment<'c>> {
        visits.iter().filter_map(move |&visit| Moment::before(self, visit, body, goal))
    }

    pub fn is_own(&self, file: FileId) -> bool {
        self.program.file(file).origin == Origin::Program
    }

    /// Whether the body may be left out when loading, or is a test that may be meant to go wrong.
    pub fn is_doubtful(&self, body: &Body<'_>) -> bool {
        let is_conditional = self.texts[body.location.file.0 as usize].is_conditional(body.location.span);
        let Some(clause) = body.clause else { return is_conditional };
        let predicate = self.program.predicate(self.program.clause(clause).predicate);
        let is_in_unit = self.program.modules.get(&predicate.module).is_some_and(|module| module.parent.is_some());
        predicate.conditional
            || is_conditional && predicate.unordered
            || is_in_unit && predicate.hook && predicate.arity == 2
    }

    pub fn location(&self, body: &Body<'_>, term: TermId) -> Location {
        Location { span: self.program.terms.span(term), ..body.location }
    }

    /// The term as written, in backquotes and on one line.
    pub fn quote(&self, body: &Body<'_>, term: TermId) -> String {
        let text = self.program.file(body.location.file).source.slice(self.program.terms.span(term));
        let start: String = text.chars().take(LONGEST_QUOTE).collect();
        let ellipsis = if start.len() < text.len() { "..." } else { "" };
        format!("`{}{ellipsis}`", visible(&start.split_whitespace().collect::<Vec<_>>().join(" ")))
    }

    /// `name/2`.
    pub fn indicator(&self, goal: TermId) -> String {
        match self.program.terms.functor(goal) {
            Some((name, arguments)) => format!("{}/{}", quote_atom(self.program.atoms.text(name)), arguments.len()),
            None => "call/1".into(),
        }
    }
}
