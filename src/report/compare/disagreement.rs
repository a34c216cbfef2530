//! The points at which analyses differ in what is counted.

use std::collections::BTreeSet;

use serde::Serialize;

use super::reported_clauses;
use crate::Analysis;
use crate::domains::{Facts, Var};
use crate::program::Program;
use crate::report::shown::variable_names;
use crate::report::text::abridged;

#[derive(Debug)]
pub struct Disagreement {
    pub file: String,
    /// Of the clause's first token.
    pub line: u32,
    pub point: usize,
    /// The head or goal that the point follows.
    pub text: String,
    /// The columns that say the same, and what they say. `None` is that the point is never reached.
    pub views: Vec<(Vec<usize>, Option<View>)>,
}

/// What one analysis says at a point and some other does not.
#[derive(Debug, PartialEq, Eq, Serialize)]
pub struct View {
    pub ground: Vec<String>,
    pub free: Vec<String>,
    pub pairs: Vec<[String; 2]>,
}

impl View {
    pub fn in_words(&self) -> String {
        let listed = |names: &[String], word| (!names.is_empty()).then(|| format!("{} {word}", names.join(", ")));
        let pairs: Vec<_> = self.pairs.iter().map(|pair| pair.join("~")).collect();
        let parts = [listed(&self.ground, "ground"), listed(&self.free, "free"), listed(&pairs, "may share")];
        let words = parts.into_iter().flatten().collect::<Vec<_>>().join("; ");
        if words.is_empty() { "none of these".into() } else { words }
    }
}

pub fn find(program: &Program, analyses: &[Option<Analysis<'_>>]) -> Vec<Disagreement> {
    let mut clauses: Vec<_> = reported_clauses(program).collect();
    clauses.sort_by_key(|&id| program.clauses[id].location);
    let mut found = Vec::new();
    for id in clauses {
        let (clause, names) = (&program.clauses[id], variable_names(program, id));
        let source = &program.files[clause.location.file].source;
        for (point, term) in program.points(id).enumerate() {
            let columns = analyses.iter().enumerate();
            let states = columns.filter_map(|(column, it)| Some((column, it.as_ref()?.outcome.point(id, point))));
            let views = views(&states.collect::<Vec<_>>(), &names);
            if views.len() > 1 {
                let line = source.line(clause.location.span.start);
                let text = abridged(source.slice(program.terms.span(term)), 60);
                found.push(Disagreement { file: source.name.clone(), line, point, text, views });
            }
        }
    }
    found
}

fn views(states: &[(usize, Option<&Facts>)], names: &[&str]) -> Vec<(Vec<usize>, Option<View>)> {
    let reached = || states.iter().filter_map(|(_, facts)| *facts);
    let pairs = reached().map(|facts| BTreeSet::from_iter(facts.pairs()));
    let common_pairs = pairs.reduce(|a, b| &a & &b).unwrap_or_default();
    let name = |x: Var| names[x as usize].to_owned();
    let view = |facts: &Facts| {
        let disputed = |holds: fn(&Facts, Var) -> bool| {
            let is_disputed = |&x: &Var| holds(facts, x) && !reached().all(|other| holds(other, x));
            (0..names.len() as Var).filter(is_disputed).map(name).collect()
        };
        let pairs = facts.pairs().into_iter().filter(|pair| !common_pairs.contains(pair));
        let pairs = pairs.map(|(x, y)| [name(x), name(y)]).collect();
        View { ground: disputed(Facts::is_ground), free: disputed(Facts::is_free), pairs }
    };
    let mut views: Vec<(Vec<usize>, Option<View>)> = Vec::new();
    for &(column, facts) in states {
        let view = facts.map(view);
        match views.iter_mut().find(|(_, other)| *other == view) {
            Some((columns, _)) => columns.push(column),
            None => views.push((vec![column], view)),
        }
    }
    views
}
