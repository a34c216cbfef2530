//! What to say beside a clause's head and goals.

use std::borrow::Cow;

use super::comment::{Comment, DEAD, FAINT, SHARING};
use super::layout::Note;
use super::vocabulary::{Vocabulary, add_pairs};
use crate::Analysis;
use crate::builtins::Flag;
use crate::domains::{Facts, Pairs, Var, VarSet};
use crate::program::{ClauseId, Control, ControlId, Goal, GoalKind};
use crate::report::shown::variable_names;
use crate::report::words::names_of;
use crate::syntax::{Span, TermId, deeper};

/// `None` where execution never gets.
type State<'a> = Option<Cow<'a, Facts>>;

/// One for each point, in the order of the text. Some have nothing to say.
pub fn notes(analysis: &Analysis<'_>, id: ClauseId, vocabulary: Vocabulary) -> Vec<Note> {
    let (program, clause) = (analysis.program, &analysis.program.clauses[id]);
    let head = program.terms.span(clause.head);
    let Some(start) = analysis.outcome.point(id, 0) else {
        return vec![Note { about: head, is_head: true, comment: Comment::of(DEAD, "never entered") }];
    };
    let (names, (shown, met, notes)) = (variable_names(program, id), Default::default());
    let mut walk = Walk { analysis, id, vocabulary, names, shown, met, notes };
    walk.choose_shown(clause.parts());
    let comment = walk.describe(None, start, clause.head);
    walk.notes.push(Note { about: head, is_head: true, comment });
    if let Some(root) = program.body(id).root {
        walk.control(root, Some(Cow::Borrowed(start)));
    }
    let exit = analysis.outcome.states_of(id).and_then(|states| states.exit.as_deref());
    let last = analysis.outcome.point(id, walk.notes.len() - 1);
    if let Some(exit) = exit.filter(|&exit| vocabulary.full && Some(exit) != last) {
        let end = clause.location.span.end;
        let comment = walk.whole(exit);
        walk.notes.push(Note { about: Span { start: end, end }, is_head: false, comment });
    }
    walk.notes.sort_by_key(|note| note.about.end);
    walk.notes
}

struct Walk<'a> {
    analysis: &'a Analysis<'a>,
    id: ClauseId,
    vocabulary: Vocabulary,
    names: Vec<&'a str>,
    shown: VarSet,
    /// Those that the text has mentioned so far.
    met: VarSet,
    notes: Vec<Note>,
}

impl<'a> Walk<'a> {
    fn variables(&self, term: TermId) -> impl Iterator<Item = Var> {
        let program = self.analysis.program;
        program.terms.variables(term).filter_map(|number| program.clauses[self.id].named_index(number))
    }

    /// All but those such as `_Unused` that occur once.
    fn choose_shown(&mut self, parts: impl Iterator<Item = TermId>) {
        let (mut seen, mut shown) = (VarSet::default(), VarSet::default());
        for x in parts.flat_map(|part| self.variables(part)) {
            if !seen.insert(x) || !self.names[x as usize].starts_with('_') {
                shown.insert(x);
            }
        }
        self.shown = shown;
    }

    /// Notes each goal against the state that leads to it, and returns the state after them.
    fn control(&mut self, control: ControlId, state: State<'a>) -> State<'a> {
        let body = self.analysis.program.body(self.id);
        let part = |state: State<'a>, part| match body[part] {
            Control::Goal(id) if body[id].kind == GoalKind::Added => state,
            Control::Goal(id) => self.goal(&body[id], state.as_deref()).map(Cow::Borrowed),
            Control::Or(left, right) => join(self.control(left, state.clone()), self.control(right, state)),
            Control::If { condition, then, otherwise: Some(otherwise), .. } => {
                let tested = self.control(condition, state.clone());
                join(self.control(then, tested), self.control(otherwise, state))
            }
            Control::Not(goal) => {
                self.control(goal, state.clone());
                state
            }
            sequence => sequence.parts().into_iter().fold(state, |state, part| self.control(part, state)),
        };
        deeper(|| body.conjuncts(control).fold(state, part))
    }

    fn goal(&mut self, goal: &Goal, before: Option<&Facts>) -> Option<&'a Facts> {
        let (program, full) = (self.analysis.program, self.vocabulary.full);
        let after = self.analysis.outcome.point(self.id, self.notes.len());
        let is_obvious = !full && goal.has(Flag::Never);
        let comment = match (before, after) {
            (_, Some(after)) => self.describe(before, after, goal.written),
            (Some(_), None) if !is_obvious => Comment::of(DEAD, "never succeeds"),
            (None, None) if full => Comment::of(DEAD, "never reached"),
            (_, None) => Comment::default(),
        };
        self.notes.push(Note { about: program.terms.span(goal.written), is_head: false, comment });
        after
    }

    fn whole(&self, facts: &Facts) -> Comment {
        let mut comment = Comment::default();
        self.vocabulary.add_words(&mut comment, facts, &(0..self.names.len() as Var).collect(), &self.names);
        self.vocabulary.add_sharing(&mut comment, facts, &self.names);
        comment
    }

    /// What has changed, and the state of the variables that `term` is the first to mention.
    fn describe(&mut self, before: Option<&Facts>, after: &Facts, term: TermId) -> Comment {
        if self.vocabulary.full {
            return self.whole(after);
        }
        let mut told: VarSet = self.variables(term).filter(|&x| !self.met.contains(x)).collect();
        let first_met = told.clone();
        self.met.union_with(&first_met);
        match before {
            Some(before) => {
                let has_changed = |&x: &Var| self.vocabulary.word(before, x) != self.vocabulary.word(after, x);
                told.union_with(&differing(before, after).iter().filter(has_changed).collect());
                told.intersect_with(&self.met);
            }
            None => told.union_with(&self.met),
        }
        told.intersect_with(&self.shown);
        let mut comment = Comment::default();
        self.vocabulary.add_words(&mut comment, after, &told, &self.names);
        let shares_alike =
            before.is_some_and(|before| before.groups == after.groups && before.cliques == after.cliques);
        if !shares_alike || first_met.meets(&after.nonground) {
            self.add_changed_pairs(&mut comment, before, after, &first_met);
        }
        comment
    }

    fn add_changed_pairs(&self, comment: &mut Comment, before: Option<&Facts>, after: &Facts, first_met: &VarSet) {
        let mut mentioned = self.met.clone();
        mentioned.intersect_with(&self.shown);
        let old = before.map(|before| Pairs::of(before).within(&mentioned.difference(first_met))).unwrap_or_default();
        let new = Pairs::of(after).within(&mentioned);
        add_pairs(comment, &new.without(&old), &self.names);
        // That a ground variable has stopped sharing goes without saying.
        let parted = old.without(&new).within(&after.nonground).cliques();
        if !parted.is_empty() {
            comment.separate();
            comment.push(FAINT, "no longer ");
            comment.list(parted.iter().map(|clique| (SHARING, names_of(clique, &self.names, "~"))));
        }
    }
}

/// The variables of which the two say something different, sharing aside.
fn differing(a: &Facts, b: &Facts) -> VarSet {
    fn sets(facts: &Facts) -> [&VarSet; 6] {
        [&facts.nonground, &facts.nonlinear, &facts.free, &facts.bound, &facts.atomic, &facts.compound]
    }
    let mut variables = VarSet::default();
    for (a, b) in sets(a).into_iter().zip(sets(b)).filter(|(a, b)| a != b) {
        variables.union_with(&a.difference(b));
        variables.union_with(&b.difference(a));
    }
    variables
}

fn join<'a>(a: State<'a>, b: State<'a>) -> State<'a> {
    match (a, b) {
        (Some(mut a), Some(b)) => {
            a.to_mut().join(&b);
            Some(a)
        }
        (a, b) => a.or(b),
    }
}
