//! A clause body as its conjunctions, each a flat list of members.

use super::effects::Effects;
use crate::domains::{Var, VarSet};
use crate::program::{Clause, Control, Program};
use crate::syntax::{Atom, Span, TermId};

/// A goal of a conjunction, or a control construct taken as a whole.
pub struct Member {
    /// `None` for a control construct, and for a goal that translation added.
    pub goal: Option<u32>,
    /// The place of its first goal, counting the added ones too. The head is at 0.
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

pub struct Body {
    pub conjunctions: Vec<Vec<Member>>,
    /// By variable: the place of its first occurrence.
    pub first_places: Vec<u32>,
    /// By variable: its number in the states, which know only the named ones.
    pub named: Vec<Option<Var>>,
}

impl Body {
    pub fn of(program: &Program, clause: &Clause, effects: &Effects<'_>) -> Body {
        let count = clause.variable_count as usize;
        let mut body = Body { conjunctions: Vec::new(), first_places: vec![u32::MAX; count], named: vec![None; count] };
        for (index, &(variable, _)) in clause.named_variables.iter().enumerate() {
            body.named[variable as usize] = Some(index as Var);
        }
        program.terms.variables(clause.head).for_each(|variable| body.first_places[variable as usize] = 0);
        let mut occurrences = vec![0; count];
        for variable in [clause.head].into_iter().chain(clause.body).flat_map(|part| program.terms.variables(part)) {
            occurrences[variable as usize] += 1;
        }
        let mut reader = Reader { program, clause, effects, occurrences, body, goal: 0, place: 0 };
        match clause.body.map(|whole| (whole, Control::of(&program.terms, whole))) {
            // `=>` commits after its guard.
            Some((_, Control::And(guard, rest))) if clause.guard_goals > 0 => reader.construct(&[guard, rest]),
            whole => reader.construct(whole.map(|(whole, _)| whole).as_slice()),
        };
        reader.body
    }
}

struct Reader<'a> {
    program: &'a Program,
    clause: &'a Clause,
    effects: &'a Effects<'a>,
    occurrences: Vec<u32>,
    body: Body,
    goal: u32,
    place: u32,
}

impl Reader<'_> {
    /// Reads each part as a conjunction of its own.
    fn construct(&mut self, parts: &[TermId]) -> Member {
        let mut whole = Member {
            goal: None,
            place: self.place + 1,
            span: Span::default(),
            variables: VarSet::default(),
            is_barrier: false,
            is_call: false,
            is_as_written: false,
            follows_comma: false,
        };
        for &part in parts {
            let members = stacker::maybe_grow(64 << 10, 1 << 20, || self.conjunction(part));
            for member in &members {
                whole.variables.union_with(&member.variables);
                whole.is_barrier |= member.is_barrier;
            }
            if members.len() > 1 {
                self.body.conjunctions.push(members);
            }
        }
        whole
    }

    fn conjunction(&mut self, term: TermId) -> Vec<Member> {
        let mut members: Vec<Member> = Vec::new();
        let mut pending = vec![term];
        while let Some(part) = pending.pop() {
            let member = match Control::of(&self.program.terms, part) {
                Control::And(left, right) => {
                    pending.extend([right, left]);
                    continue;
                }
                Control::Or(left, right) => self.construct(&[left, right]),
                Control::If { condition, then, otherwise, .. } => {
                    self.construct(&[&[condition, then], otherwise.as_slice()].concat())
                }
                Control::Not(goal) => self.construct(&[goal]),
                Control::Silent(goal) => self.leaf(goal, None, None),
                Control::Goal(goal) => {
                    self.goal += 1;
                    self.leaf(goal, Some(self.goal), members.last().filter(|last| last.goal.is_some()))
                }
            };
            members.push(member);
        }
        members
    }

    fn leaf(&mut self, term: TermId, goal: Option<u32>, previous: Option<&Member>) -> Member {
        let (terms, module) = (&self.program.terms, self.clause.module);
        self.place += 1;
        let variables: VarSet = terms.variables(term).collect();
        for variable in variables.iter() {
            let first = &mut self.body.first_places[variable as usize];
            *first = self.place.min(*first);
        }
        let is_written = |x: Var| self.body.named[x as usize].is_some() || self.occurrences[x as usize] == 1;
        let (span, text) = (terms.span(term), &self.program.file(self.clause.location.file).source.text);
        let gap = previous.and_then(|previous| text.get(previous.span.end as usize..span.start as usize));
        let is_as_written = goal.is_some() && variables.iter().all(is_written);
        Member {
            goal,
            place: self.place,
            span,
            is_barrier: self.cuts(term) || self.effects.has_effect(term, module),
            is_call: self.effects.is_call(term, module),
            is_as_written,
            follows_comma: gap.and_then(comments_around_comma).is_some(),
            variables,
        }
    }

    /// A cut reaches the clause from within `Module:Goal`, and from a grammar rule's translated `!`.
    fn cuts(&self, goal: TermId) -> bool {
        let mut pending = vec![goal];
        while let Some(part) = pending.pop() {
            match self.program.terms.functor(part) {
                Some((Atom::CUT, [])) => return true,
                Some((name, [])) if self.program.atoms.text(name) == "$" => return true,
                Some((Atom::COLON, &[_, inner]) | (Atom::SINGLE, &[inner])) => pending.push(inner),
                Some((Atom::COMMA | Atom::SEMICOLON | Atom::BAR | Atom::ARROW | Atom::SOFT_ARROW, parts)) => {
                    pending.extend(parts);
                }
                _ => {}
            }
        }
        false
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
