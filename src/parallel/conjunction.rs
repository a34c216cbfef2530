//! A clause body as its conjunctions, each a flat list of members.

use super::effects::Effects;
use crate::domains::VarSet;
use crate::program::{Body, Clause, ClauseId, Control, ControlId, GoalId, GoalKind, Program};
use crate::syntax::{Span, deeper};

/// A goal of a conjunction, or a control construct taken as a whole.
#[derive(Default)]
pub struct Member {
    /// `None` for a control construct, and for a goal that translation added.
    pub goal: Option<u32>,
    /// A goal's place among all of the clause's, the added and nested ones too. The head is at 0.
    pub place: u32,
    pub span: Span,
    pub variables: VarSet,
    /// It has a cut or a side effect, so that nothing may pass it.
    pub is_barrier: bool,
    /// It runs a predicate of the program.
    pub is_call: bool,
    /// Its text is the whole goal: translation has added no variable to it.
    pub is_as_written: bool,
    /// In the source, only a comma parts it from the member before.
    pub follows_comma: bool,
}

pub struct Conjunctions<'p> {
    pub clause: &'p Clause,
    pub all: Vec<Vec<Member>>,
    /// By variable: the place of its first occurrence.
    pub first_places: Vec<u32>,
}

impl<'p> Conjunctions<'p> {
    pub fn of(program: &'p Program, id: ClauseId, effects: &Effects<'_>) -> Self {
        let (clause, body) = (&program.clauses[id], program.body(id));
        let mut first_places = vec![u32::MAX; clause.variable_count as usize];
        for (place, term) in
            body.goals.iter_enumerated().rev().map(|(id, it)| (id.raw() + 1, it.written)).chain([(0, clause.head)])
        {
            program.terms.variables(term).for_each(|x| first_places[x as usize] = place);
        }
        let mut reader = Reader { program, clause, body, effects, found: Vec::new() };
        reader.construct(body.root.as_slice());
        Conjunctions { clause, all: reader.found, first_places }
    }
}

struct Reader<'a> {
    program: &'a Program,
    clause: &'a Clause,
    body: &'a Body,
    effects: &'a Effects<'a>,
    found: Vec<Vec<Member>>,
}

impl Reader<'_> {
    /// Reads each part as a conjunction of its own.
    fn construct(&mut self, parts: &[ControlId]) -> Member {
        let mut whole = Member::default();
        for &part in parts {
            let members = deeper(|| self.conjunction(part));
            for member in &members {
                whole.variables.union_with(&member.variables);
                whole.is_barrier |= member.is_barrier;
            }
            self.found.extend(Some(members).filter(|members| members.len() > 1));
        }
        whole
    }

    fn conjunction(&mut self, control: ControlId) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::new();
        for part in self.body.conjuncts(control) {
            members.push(match self.body[part] {
                Control::Goal(id) => self.leaf(id, members.last().filter(|last| last.goal.is_some())),
                other => self.construct(&other.parts()),
            });
        }
        members
    }

    fn leaf(&self, id: GoalId, previous: Option<&Member>) -> Member {
        let (terms, goal) = (&self.program.terms, &self.body[id]);
        let variables: VarSet = terms.variables(goal.written).collect();
        let (span, text) = (terms.span(goal.written), &self.program.source(self.clause.location.file).text);
        let gap = previous.and_then(|previous| text.get(previous.span.end as usize..span.start as usize));
        let (effect, is_numbered) = (self.effects.of_goal(self.body, id), goal.kind == GoalKind::Numbered);
        Member {
            goal: is_numbered.then_some(goal.point),
            place: id.raw() + 1,
            span,
            is_barrier: effect.is_impure || self.body.within(id).any(|inner| self.body[inner].cuts_clause),
            is_call: effect.runs_clauses,
            is_as_written: is_numbered && variables.iter().all(|x| self.clause.is_written(x)),
            follows_comma: gap.and_then(comments_around_comma).is_some(),
            variables,
        }
    }
}

/// The comments in a text that otherwise is one comma and layout.
pub fn comments_around_comma(mut text: &str) -> Option<Vec<&str>> {
    let (mut comments, mut commas) = (Vec::new(), 0);
    loop {
        text = text.trim_start();
        let length = match text.as_bytes() {
            [] => return (commas == 1).then_some(comments),
            [b',', ..] => 1,
            [b'%', ..] => text.find('\n')?,
            [b'/', b'*', ..] => text[2..].find("*/")? + 4,
            _ => return None,
        };
        match &text[..length] {
            "," => commas += 1,
            comment => comments.push(comment.trim_end()),
        }
        text = &text[length..];
    }
}
