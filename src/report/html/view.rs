//! What one analysis says of a program. Equal states, and equal rows of them, are stored once.

use ahash::{AHashMap, RandomState};
use indexmap::IndexSet;
use serde::{Serialize, Serializer};

use super::calls::{Calls, Numbers};
use crate::Analysis;
use crate::domains::{Facts, Pairs, Var, VarSet};
use crate::interpreter::{Activation, ClauseStates, joined};
use crate::program::{ClauseId, PredicateId, Program};
use crate::report::compare::Measure;
use crate::report::json::warnings;
use crate::report::pldoc::Documentation;
use crate::report::shown::reported_predicates;
use crate::report::words::Word;

/// A predicate's further call patterns show only in the join.
const MOST_PATTERNS: usize = 32;
/// A state with more sharing groups shows only its pairs.
const MOST_GROUPS: usize = 48;

#[derive(Default, Serialize)]
pub struct States {
    #[serde(serialize_with = "in_order")]
    words: IndexSet<&'static str, RandomState>,
    #[serde(serialize_with = "in_order")]
    states: IndexSet<State, RandomState>,
    #[serde(serialize_with = "in_order")]
    rows: IndexSet<Row, RandomState>,
}

fn in_order<S: Serializer>(items: &IndexSet<impl Serialize, RandomState>, serializer: S) -> Result<S::Ok, S::Error> {
    serializer.collect_seq(items)
}

#[derive(PartialEq, Eq, Hash, Serialize)]
struct State {
    words: Vec<usize>,
    /// Any two in one of these may share.
    #[serde(skip_serializing_if = "Vec::is_empty")]
    sharing: Vec<Vec<Var>>,
    /// Whether those are the sharing groups themselves.
    #[serde(skip_serializing_if = "std::ops::Not::not")]
    groups: bool,
}

/// `None` where execution never gets.
type StateNumber = Option<usize>;

/// A clause's states.
#[derive(PartialEq, Eq, Hash, Serialize)]
struct Row {
    before: Vec<StateNumber>,
    /// The exit is last.
    after: Vec<StateNumber>,
}

#[derive(Serialize)]
pub struct View {
    measure: Measure,
    milliseconds: Option<f64>,
    warnings: serde_json::Value,
    entries: Calls,
    predicates: Vec<PredicateView>,
}

#[derive(Serialize)]
struct PredicateView {
    #[serde(flatten)]
    calls: Calls,
    count: usize,
    /// Its PlDoc lines.
    uses: Vec<String>,
    /// The join, and then the patterns if there are several.
    patterns: Vec<PatternView>,
}

#[derive(Serialize)]
struct PatternView {
    call: StateNumber,
    success: StateNumber,
    rows: Vec<usize>,
}

impl View {
    pub fn of(analysis: &Analysis<'_>, milliseconds: Option<f64>, states: &mut States) -> View {
        let Analysis { program, outcome, .. } = analysis;
        let numbers = Numbers::of(program);
        let activations = outcome.activations.by_predicate(program);
        let predicate = |id: PredicateId| {
            let (own, patterns) = (&activations[id], &outcome.patterns[id]);
            let ends = [outcome.call(id), outcome.success(id)];
            let of_clause = |clause| Vec::from_iter(outcome.states_of(clause));
            let mut views = vec![states.pattern(program, id, ends.each_ref().map(Option::as_ref), of_clause)];
            for pattern in patterns.iter().take(MOST_PATTERNS).filter(|_| patterns.len() > 1) {
                let runs =
                    runs_by_clause(own.iter().map(|&id| &outcome.activations[id]).filter(|it| it.pattern == *pattern));
                let of_clause = |clause| runs.get(&clause).cloned().unwrap_or_default();
                views.push(states.pattern(program, id, [Some(&pattern.call), pattern.success.as_deref()], of_clause));
            }
            let calls = Calls::of(own.iter().copied(), &outcome.activations, &numbers);
            let uses = Documentation::of(program, outcome, id).typed_text(program, id);
            PredicateView { calls, uses, count: patterns.len(), patterns: views }
        };
        View {
            measure: Measure::of(analysis),
            milliseconds,
            warnings: warnings(std::slice::from_ref(analysis)),
            entries: Calls::of(outcome.activations.entries(), &outcome.activations, &numbers),
            predicates: reported_predicates(program).map(predicate).collect(),
        }
    }
}

/// Activations may differ in what a pattern does not show, such as the functors of the arguments.
fn runs_by_clause<'a>(activations: impl Iterator<Item = &'a Activation>) -> AHashMap<ClauseId, Vec<&'a ClauseStates>> {
    let mut runs = AHashMap::<_, Vec<_>>::new();
    for run in activations.flat_map(|activation| &activation.runs) {
        run.clauses.iter().for_each(|&clause| runs.entry(clause).or_default().push(&run.states));
    }
    runs
}

impl States {
    fn pattern<'a>(
        &mut self,
        program: &Program,
        id: PredicateId,
        ends: [Option<&Facts>; 2],
        runs_of: impl Fn(ClauseId) -> Vec<&'a ClauseStates>,
    ) -> PatternView {
        let predicate = &program.predicates[id];
        let [call, success] = ends.map(|facts| facts.map(|facts| self.state(facts, predicate.arity as usize)));
        let row = |&clause: &ClauseId| self.row(&runs_of(clause), program.clauses[clause].named_variables.len());
        PatternView { call, success, rows: predicate.clauses.iter().map(row).collect() }
    }

    /// The join of the runs. It is empty if there are none.
    fn row(&mut self, runs: &[&ClauseStates], variables: usize) -> usize {
        let points = runs.first().map_or(0, |run| run.points.len());
        let mut join = |pick: &dyn Fn(&ClauseStates) -> Option<&Facts>| {
            joined(runs.iter().filter_map(|run| pick(run))).map(|facts| self.state(&facts, variables))
        };
        let before = (0..points).map(|point| join(&|run| run.before.get(point)?.as_deref())).collect();
        let after =
            (0..=points).map(|point| join(&|run| run.points.get(point).unwrap_or(&run.exit).as_deref())).collect();
        self.rows.insert_full(Row { before, after }).0
    }

    fn state(&mut self, facts: &Facts, variables: usize) -> usize {
        let groups = facts.lists_groups && facts.cliques.is_empty() && facts.groups.len() <= MOST_GROUPS;
        let lists = |sets: &[VarSet]| sets.iter().map(|set| set.iter().collect()).collect::<Vec<_>>();
        let sharing = if groups { lists(&facts.groups) } else { lists(&Pairs::of(facts).cliques()) };
        let words = (0..variables as Var).map(|x| self.words.insert_full(Word::of(facts, x).as_str()).0).collect();
        self.states.insert_full(State { words, groups: groups && !sharing.is_empty(), sharing }).0
    }
}
