//! Finds the claims of a JSON report that a run refutes.

use serde_json::Value as Json;

use super::observed::{Mask, Observed, Snapshot};
use super::probes::{Port, Site};
use super::types::{self, Grammar};

/// One line for each refuted claim. Panics if the report is not of the promised form.
pub fn refutations(report: &Json, observed: &Observed) -> Vec<String> {
    let (mut found, grammar) = (Vec::new(), Grammar::of(report));
    for (index, (site, snapshots)) in
        observed.sites.iter().zip(&observed.snapshots).enumerate().filter(|it| !it.1.1.is_empty())
    {
        let Some((predicate, state)) = locate(report, site) else {
            found.push(format!("{site}: reached, but missing from the report"));
            continue;
        };
        let claims = Claims::read(state, site);
        let mut faults: Vec<_> = snapshots.iter().flat_map(|seen| refuted(claims.as_ref(), seen, site)).collect();
        if faults.is_empty()
            && let Some(key) = port_key(site.port)
        {
            let patterns = list(&predicate["patterns"]).iter();
            let patterns: Vec<_> = patterns.map(|pattern| Claims::read(&pattern[key], site)).collect();
            let covered = |seen| patterns.iter().any(|claims| refuted(claims.as_ref(), seen, site).is_empty());
            if !snapshots.iter().all(covered) {
                faults.push("a state occurred that fits none of the patterns".to_owned());
            }
        }
        faults.extend(observed.words[index].iter().flat_map(|seen| types::refuted_words(state, site, seen)));
        faults.extend(grammar.refuted(state, site, observed.terms[index].iter()));
        let answers = observed.answers.iter().filter(|it| it.0 == index);
        faults.extend(answers.filter_map(|it| types::refuted_answers(predicate, it.1)));
        // A state without types claims that the types have found no way there.
        if state.is_object() && state.get("types").is_none() && report.get("type_definitions").is_some() {
            faults.push("reported unreachable by types, but reached".to_owned());
        }
        faults.sort();
        faults.dedup();
        found.extend(faults.iter().map(|fault| format!("{site}: {fault}")));
    }
    found
}

fn list(json: &Json) -> &[Json] {
    json.as_array().unwrap_or_else(|| panic!("expected a list, not {json}"))
}

fn port_key(port: Port) -> Option<&'static str> {
    match port {
        Port::Call => Some("call"),
        Port::Success => Some("success"),
        Port::Point { .. } | Port::Exit { .. } => None,
    }
}

/// The site's predicate and state in the report.
fn locate<'a>(report: &'a Json, site: &Site) -> Option<(&'a Json, &'a Json)> {
    let (name, arity) = site.predicate;
    let predicate = list(&report["predicates"]).iter().find(|it| it["name"] == name && it["arity"] == arity)?;
    let state = match site.port {
        Port::Call | Port::Success => predicate.get(port_key(site.port)?),
        Port::Point { clause, point } => predicate["clauses"][clause]["points"].get(point),
        Port::Exit { clause } => predicate["clauses"][clause].get("exit"),
    };
    Some((predicate, state?))
}

struct Claims {
    ground: Mask,
    free: Mask,
    linear: Mask,
    bound: Mask,
    atomic: Mask,
    compound: Mask,
    /// For each variable, itself and those that it may share with.
    partners: Vec<Mask>,
    sharing: Option<Vec<Mask>>,
    cliques: Vec<Mask>,
}

impl Claims {
    /// `None` claims that the site is never reached.
    fn read(state: &Json, site: &Site) -> Option<Claims> {
        let state = state.as_object()?;
        let position = |name: &Json| {
            let found = site.variables.iter().position(|variable| name.as_str() == Some(variable));
            found.unwrap_or_else(|| panic!("{site} has no variable {name}"))
        };
        let mask = |names: &Json| list(names).iter().fold(0, |mask: Mask, name| mask | 1 << position(name));
        let masks = |groups: &Json| list(groups).iter().map(mask).collect::<Vec<_>>();
        let mut partners: Vec<Mask> = (0..site.variables.len()).map(|position| 1 << position).collect();
        for pair in list(&state["pairs"]) {
            let (first, second) = (position(&pair[0]), position(&pair[1]));
            partners[first] |= 1 << second;
            partners[second] |= 1 << first;
        }
        Some(Claims {
            ground: mask(&state["ground"]),
            free: mask(&state["free"]),
            linear: mask(&state["linear"]),
            bound: state.get("bound").map_or(0, mask),
            atomic: state.get("atomic").map_or(0, mask),
            compound: state.get("compound").map_or(0, mask),
            partners,
            sharing: state.get("sharing").map(masks),
            cliques: state.get("cliques").map(masks).unwrap_or_default(),
        })
    }
}

fn members(mut mask: Mask) -> impl Iterator<Item = usize> {
    std::iter::from_fn(move || {
        let lowest = (mask != 0).then(|| mask.trailing_zeros() as usize)?;
        mask &= mask - 1;
        Some(lowest)
    })
}

fn refuted(claims: Option<&Claims>, seen: &Snapshot, site: &Site) -> Vec<String> {
    let Some(claims) = claims else { return vec!["reported unreachable, but reached".to_owned()] };
    let names = &site.variables;
    let mut faults = Vec::new();
    for (property, wrong) in [
        ("ground", claims.ground & seen.nonground()),
        ("free", claims.free & !seen.free),
        ("linear", claims.linear & seen.repeating),
        ("bound", claims.bound & seen.free),
        ("atomic", claims.atomic & (seen.free | seen.compound)),
        ("compound", claims.compound & !seen.compound),
    ] {
        faults.extend(members(wrong).map(|variable| format!("{} reported {property}, but was not", names[variable])));
    }
    for &group in &seen.groups {
        for first in members(group) {
            for second in members(group & !claims.partners[first]).filter(|&second| first < second) {
                faults.push(format!("{} and {} reported independent, but shared", names[first], names[second]));
            }
        }
        if claims.sharing.as_ref().is_some_and(|groups| !groups.contains(&group))
            && !claims.cliques.iter().any(|clique| group & !clique == 0)
        {
            let group: Vec<_> = members(group).map(|variable| names[variable]).collect();
            faults.push(format!("sharing group [{}] occurred, but is not reported", group.join(", ")));
        }
    }
    faults
}
