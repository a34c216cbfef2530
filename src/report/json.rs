//! The JSON report. It is written as it is made, so that a large one needs no memory.

use std::cell::OnceCell;
use std::time::Duration;

use serde::ser::{Serialize, SerializeMap, Serializer};
use serde_json::{Value, json};

use super::json_types::{Entries, Typed, add_determinism};
use super::linked::{LinkedStates, ReducedPredicate};
use super::shown::{is_reported, source_clauses, variable_names};
use super::warnings::{Placed, distinct, files, library};
use crate::Analysis;
use crate::domains::{Facts, Var, VarSet};
use crate::interpreter::{joined_call, joined_success};
use crate::program::summary::ReducedClause;
use crate::program::{ClauseId, Expansion, Location, Point, PredicateId, Program, Warning};
use crate::types::Type;
use crate::typing::TypedCall;

/// Serialises as the items of a fresh iterator.
struct Each<F>(F);

impl<F: Fn() -> I, I: Iterator<Item: Serialize>> Serialize for Each<F> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        serializer.collect_seq(self.0())
    }
}

/// A STATE of the report.
#[derive(Clone, Copy)]
pub struct JsonState<'a, 't> {
    pub types: Option<(&'a Typed<'t>, &'a [Type])>,
    pub facts: Option<&'a Facts>,
    pub names: &'a [&'a str],
    pub has_kinds: bool,
}

impl Serialize for JsonState<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let Some(facts) = self.facts else { return serializer.serialize_none() };
        let name = |x: Var| self.names[x as usize];
        let those = |holds: fn(&Facts, Var) -> bool| {
            Each(move || (0..self.names.len() as Var).filter(move |&x| holds(facts, x)).map(name))
        };
        let sets = |sets: &[VarSet]| sets.iter().map(|set| set.iter().map(name).collect()).collect::<Vec<Vec<_>>>();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("ground", &those(Facts::is_ground))?;
        map.serialize_entry("free", &those(Facts::is_free))?;
        map.serialize_entry("linear", &those(Facts::is_linear))?;
        map.serialize_entry("pairs", &Each(|| facts.pairs().into_iter().map(|(x, y)| [name(x), name(y)])))?;
        if facts.lists_groups {
            map.serialize_entry("sharing", &sets(&facts.groups))?;
            map.serialize_entry("cliques", &sets(&facts.cliques))?;
        }
        if self.has_kinds {
            map.serialize_entry("bound", &those(Facts::is_bound))?;
            map.serialize_entry("atomic", &those(|facts, x| facts.atomic.contains(x)))?;
            map.serialize_entry("compound", &those(|facts, x| facts.compound.contains(x)))?;
        }
        if let Some((typed, types)) = self.types {
            typed.add_keys(&mut map, facts, self.names, types)?;
        }
        map.end()
    }
}

#[derive(serde::Serialize)]
pub struct Stats {
    pub read_ms: f64,
    pub analysis_ms: f64,
    pub clause_evaluations: u64,
}

impl Stats {
    pub fn new(read: Duration, analysis: Duration, clause_evaluations: u64) -> Stats {
        let milliseconds = |time: Duration| time.as_nanos() as f64 / 1e6;
        Stats { read_ms: milliseconds(read), analysis_ms: milliseconds(analysis), clause_evaluations }
    }
}

/// The keys `file`, `line` and `column`, which are null if there is no place.
pub fn place(program: &Program, location: Option<Location>) -> Value {
    let at = location.map(|location| program.position(location));
    json!({ "file": at.map(|at| at.0), "line": at.map(|at| at.1), "column": at.map(|at| at.2) })
}

/// One object with the keys of all, in order. A part that is null adds none.
pub fn merged<const N: usize>(parts: [Value; N]) -> Value {
    let fields = |part| if let Value::Object(fields) = part { fields } else { Default::default() };
    parts.into_iter().flat_map(fields).collect()
}

/// For [`merged`]: an object with this one key, if there is a value.
pub fn optional(key: &str, value: Option<impl Into<Value>>) -> Value {
    value.map(|value| (key, value.into())).into_iter().collect()
}

/// The report takes the statistics, if there are any.
pub fn with_stats(report: Value, stats: &mut Option<Stats>) -> Value {
    merged([report, optional("stats", stats.take().map(|stats| json!(stats)))])
}

pub fn warnings(analyses: &[Analysis<'_>]) -> Value {
    let warning = |(program, Warning { code, location, message }): Placed<'_>| {
        merged([json!({ "code": code.as_str() }), place(program, *location), json!({ "message": message })])
    };
    distinct(analyses.iter().flat_map(Analysis::placed_warnings)).into_iter().map(warning).collect()
}

/// The keys with which a report starts.
pub fn heading(analyses: &[Analysis<'_>]) -> Value {
    let (domain, programs) =
        (analyses.first().map(|it| &it.domain), Vec::from_iter(analyses.iter().map(|it| it.program)));
    merged([json!({ "format": 1, "domain": domain }), what_was_read(&programs)])
}

/// The keys that say what a report is about.
pub fn what_was_read(programs: &[&Program]) -> Value {
    let entries = programs.iter().flat_map(|program| program.entries());
    let each = programs.iter().map(|program| {
        let (root, entries) = (program.roots.first().map(|&root| &program.source(root).name), program.entries());
        json!({ "file": root, "dialect": program.dialect.name(), "entries": entries.collect::<Value>() })
    });
    json!({
        "complete": programs.iter().all(|program| program.complete),
        "entries": entries.collect::<Value>(),
        "files": files(programs),
        "library": library(programs),
        "programs": each.collect::<Value>(),
    })
}

/// The report of `analyze`, for one program or those of a project.
pub struct JsonReport<'a> {
    pub analyses: &'a [Analysis<'a>],
    pub stats: Option<Stats>,
}

impl Serialize for JsonReport<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let linked: Vec<_> = self.analyses.iter().map(|analysis| (analysis, LinkedStates::new(analysis))).collect();
        // Each program's names for types go on from those of the one before.
        let typed: Vec<OnceCell<Option<Typed<'_>>>> = linked.iter().map(|_| OnceCell::new()).collect();
        let definitions = || {
            typed
                .iter()
                .filter_map(OnceCell::get)
                .flatten()
                .flat_map(|it| Vec::from_iter(it.names.borrow().definitions()))
        };
        let predicates = Each(|| {
            linked.iter().zip(&typed).flat_map(|((analysis, linked), typed)| {
                let typed = typed.get_or_init(|| Typed::of(analysis, definitions().count())).as_ref();
                let all = analysis
                    .program
                    .predicates
                    .indices()
                    .map(move |id| JsonPredicate(analysis, id, linked.reduced(id), typed));
                all.filter(|it| is_reported(analysis.program, it.1) || it.2.is_some())
            })
        });
        let (mut map, heading) = (serializer.serialize_map(None)?, heading(self.analyses));
        heading.as_object().into_iter().flatten().try_for_each(|(key, value)| map.serialize_entry(key, value))?;
        map.serialize_entry("predicates", &predicates)?;
        if self.analyses.iter().any(|it| it.outcome.typing.is_some()) {
            map.serialize_entry("type_definitions", &Entries(definitions))?;
        }
        map.serialize_entry("warnings", &warnings(self.analyses))?;
        map.serialize_entry("losses", &super::losses::json(self.analyses))?;
        if let Some(stats) = &self.stats {
            map.serialize_entry("stats", stats)?;
        }
        map.end()
    }
}

/// A call pattern, or the join of all.
struct JsonPattern<'a, 't> {
    states: [Option<&'a Facts>; 2],
    names: &'a [&'a str],
    has_kinds: bool,
    typed: Option<(&'a Typed<'t>, &'a TypedCall)>,
}

impl JsonPattern<'_, '_> {
    fn add_keys<M: SerializeMap>(&self, map: &mut M) -> Result<(), M::Error> {
        let JsonPattern { states: [call, success], names, has_kinds, typed } = *self;
        let types = typed.map(|(typed, call)| (typed, &call.input[..]));
        map.serialize_entry("call", &JsonState { facts: call, names, has_kinds, types })?;
        let types = typed.and_then(|(typed, call)| Some((typed, call.success.as_deref()?)));
        map.serialize_entry("success", &JsonState { facts: success, names, has_kinds, types })?;
        typed.into_iter().try_for_each(|it| add_determinism(map, it.1))
    }
}

impl Serialize for JsonPattern<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let mut map = serializer.serialize_map(None)?;
        self.add_keys(&mut map)?;
        map.end()
    }
}

struct JsonPredicate<'a, 't>(&'a Analysis<'a>, PredicateId, Option<ReducedPredicate<'a>>, Option<&'a Typed<'t>>);

impl Serialize for JsonPredicate<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let JsonPredicate(analysis @ Analysis { program, outcome, .. }, id, reduced, typed) = *self;
        let predicate = &program.predicates[id];
        let positions: Vec<String> = (1..=predicate.arity).map(|position| position.to_string()).collect();
        let names: Vec<&str> = positions.iter().map(String::as_str).collect();
        let stored = reduced.and_then(|reduced| reduced.patterns());
        let patterns = stored.as_deref().unwrap_or(&outcome.patterns[id]);
        let call = joined_call(patterns);
        let success = joined_success(patterns);
        let types = typed.filter(|_| reduced.is_none()).map(|it| &it.typing.predicates[id]);
        let pattern =
            |states, call| JsonPattern { states, names: &names, has_kinds: outcome.has_kinds, typed: typed.zip(call) };
        let patterns = patterns.iter().enumerate().map(|(index, it)| {
            pattern([Some(&it.call), it.success.as_deref()], types.and_then(|it| it.patterns.get(index)?.as_ref()))
        });
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("module", program.text(predicate.module))?;
        map.serialize_entry("name", program.text(predicate.name))?;
        map.serialize_entry("arity", &predicate.arity)?;
        map.serialize_entry("dynamic", &predicate.dynamic)?;
        pattern([call.as_ref(), success.as_ref()], types.and_then(|it| it.joined.as_ref())).add_keys(&mut map)?;
        map.serialize_entry("patterns", &Each(|| patterns.clone()))?;
        let own = || source_clauses(program, id).map(|clause| JsonClause(analysis, clause, typed));
        match reduced {
            None => map.serialize_entry("clauses", &Each(own))?,
            Some(reduced) => {
                let clause = |clause| AnyClause::Reduced(JsonReduced(analysis, reduced, clause));
                let stored = || reduced.stored.clauses.iter().map(clause);
                map.serialize_entry("clauses", &Each(|| stored().chain(own().map(AnyClause::Source))))?;
                map.serialize_entry("summarised", &true)?;
            }
        }
        map.end()
    }
}

#[derive(serde::Serialize)]
#[serde(untagged)]
enum AnyClause<'a, 't> {
    Source(JsonClause<'a, 't>),
    Reduced(JsonReduced<'a>),
}

/// A clause of which a summary holds only the states.
struct JsonReduced<'a>(&'a Analysis<'a>, ReducedPredicate<'a>, &'a ReducedClause);

impl Serialize for JsonReduced<'_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let JsonReduced(Analysis { program, outcome, .. }, predicate, clause) = *self;
        let (states, names) = (predicate.states(clause), Vec::from_iter(clause.variables.iter().map(String::as_str)));
        let state = |index: usize| JsonState {
            facts: states[index].as_ref(),
            types: None,
            names: &names,
            has_kinds: outcome.has_kinds,
        };
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("file", &program.files[predicate.file].source.name)?;
        map.serialize_entry("line", &clause.line)?;
        map.serialize_entry("points", &Each(|| (0..states.len() - 1).map(state)))?;
        map.serialize_entry("exit", &state(states.len() - 1))?;
        map.end()
    }
}

struct JsonClause<'a, 't>(&'a Analysis<'a>, ClauseId, Option<&'a Typed<'t>>);

impl Serialize for JsonClause<'_, '_> {
    fn serialize<S: Serializer>(&self, serializer: S) -> Result<S::Ok, S::Error> {
        let JsonClause(Analysis { program, outcome, .. }, id, typed) = *self;
        let (clause, states, names) = (&program.clauses[id], outcome.states_of(id), variable_names(program, id));
        let source = &program.files[clause.location.file].source;
        let state = |facts, point| {
            let types = typed.and_then(|it| Some((it, it.typing.clauses.get(id)?.at(point)?)));
            JsonState { facts, names: &names, has_kinds: outcome.has_kinds, types }
        };
        let goals = program.body(id).last_point();
        let mut map = serializer.serialize_map(None)?;
        map.serialize_entry("file", &source.name)?;
        map.serialize_entry("line", &source.line(clause.location.span.start))?;
        if clause.expansion != Expansion::None {
            map.serialize_entry("expanded", &true)?;
        }
        map.serialize_entry(
            "points",
            &Each(|| (0..=goals).map(|point| state(outcome.point(id, point), Point::After(point)))),
        )?;
        map.serialize_entry("exit", &state(states.and_then(|states| states.exit.as_deref()), Point::Exit))?;
        map.end()
    }
}

impl Analysis<'_> {
    /// The report that `ground-share analyze --format json` prints.
    pub fn to_json(&self) -> String {
        serde_json::to_string(&JsonReport { analyses: std::slice::from_ref(self), stats: None })
            .expect("a report has only strings as keys")
    }
}
