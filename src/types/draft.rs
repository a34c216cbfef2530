//! Adding rules that may refer to one another, so that equal types are nearly always the same one.

use ahash::HashMap;
use petgraph::algo::tarjan_scc;
use petgraph::graph::{DiGraph, NodeIndex};

use super::{Rule, Type, Types};

const DRAFTED: u32 = 1 << 31;

impl Type {
    /// Stands for the rule at this index of a draft.
    pub fn drafted(index: usize) -> Type {
        Type(DRAFTED | index as u32)
    }

    fn in_draft(self) -> Option<usize> {
        self.0.checked_sub(DRAFTED).map(|index| index as usize)
    }
}

impl Types {
    /// The type of the first rule.
    pub fn add_draft(&mut self, mut draft: Vec<Rule>) -> Type {
        // By rule, what it has turned out to be. It may be an earlier rule of the draft.
        let mut names: Vec<Type> = (0..draft.len()).map(Type::drafted).collect();
        self.add_simple_rules(&mut draft, &mut names);
        if names[0].in_draft().is_some() {
            drop_empty(&draft, &mut names);
            self.add_simple_rules(&mut draft, &mut names);
            merge_equal(&mut draft, &mut names);
            for component in components(&draft, &names) {
                self.add_component(&component, &draft, &mut names);
            }
        }
        names[0]
    }

    /// Adds the rules that are on no longer cycle than a reference to themselves, as a list's is.
    fn add_simple_rules(&mut self, draft: &mut [Rule], names: &mut [Type]) {
        let mut has_added = true;
        while std::mem::take(&mut has_added) {
            for (index, rule) in draft.iter_mut().enumerate().rev() {
                if names[index].in_draft().is_none() {
                    continue;
                }
                rule.arguments.iter_mut().for_each(|it| *it = resolved(*it, names));
                rule.retain(|_, arguments| !arguments.contains(&Type::NONE));
                if rule.arguments.iter().all(|it| it.in_draft().is_none_or(|other| other == index)) {
                    let own = rule.renamed(|it| it.in_draft().map_or(it, |_| Type::drafted(0)));
                    (names[index], has_added) = (self.add_cycle(vec![own]), true);
                }
            }
        }
    }

    fn add_component(&mut self, component: &[usize], draft: &[Rule], names: &mut [Type]) {
        // Numbering the rules as they are met gives the same cycle the same key.
        let (mut order, mut rules) = (Vec::from_iter(component.iter().copied().min()), Vec::new());
        while let Some(&next) = order.get(rules.len()) {
            rules.push(draft[next].renamed(|it| {
                let Some(index) = resolved(it, names).in_draft() else { return resolved(it, names) };
                Type::drafted(order.iter().position(|&other| other == index).unwrap_or_else(|| {
                    order.push(index);
                    order.len() - 1
                }))
            }));
        }
        let first = self.add_cycle(rules);
        order.iter().zip(first.0..).for_each(|(&index, number)| names[index] = Type(number));
    }

    /// Gives the first of the types, which are numbered in a row.
    fn add_cycle(&mut self, mut rules: Vec<Rule>) -> Type {
        if let [rule] = &mut rules[..] {
            if rule.arguments.iter().all(|it| it.in_draft().is_none()) {
                return self.add(std::mem::take(rule));
            } else if !is_inhabited(rule, |_| false) {
                return Type::NONE;
            }
            // `T ::= [] | [a|T] | f(U)` is U itself, if U is `[] | [a|U] | f(U)`.
            let is_same = |&&other: &&Type| {
                other.in_draft().is_none() && self[other] == rule.renamed(|it| it.in_draft().map_or(it, |_| other))
            };
            if let Some(&same) = rule.arguments.iter().find(is_same) {
                return same;
            }
        }
        if let Some(&known) = self.cycles.get(&rules) {
            return known;
        }
        let (first, measures) = (self.rules.len() as u32, self.measure(&rules));
        let named = |it: Type| it.in_draft().map_or(it, |index| Type(first + index as u32));
        self.push(measures, rules.iter().map(|rule| rule.renamed(named)));
        self.cycles.insert(rules, Type(first));
        Type(first)
    }
}

fn resolved(reference: Type, names: &[Type]) -> Type {
    let step = |it: Type| it.in_draft().map_or(it, |index| names[index]);
    step(step(reference))
}

fn is_inhabited(rule: &Rule, is_drafted_inhabited: impl Fn(usize) -> bool) -> bool {
    let has_term = |it: &Type| it.in_draft().map_or(*it != Type::NONE, &is_drafted_inhabited);
    !rule.kinds.is_empty() || rule.alternatives().any(|(_, arguments)| arguments.iter().all(has_term))
}

/// Marks the rules that derive no finite term.
fn drop_empty(draft: &[Rule], names: &mut [Type]) {
    let (mut inhabited, mut has_grown) = (vec![false; draft.len()], true);
    while std::mem::take(&mut has_grown) {
        for (index, rule) in draft.iter().enumerate().rev() {
            if !inhabited[index] && is_inhabited(rule, |other| inhabited[other]) {
                (inhabited[index], has_grown) = (true, true);
            }
        }
    }
    names.iter_mut().zip(inhabited).filter(|it| it.0.in_draft().is_some() && !it.1).for_each(|it| *it.0 = Type::NONE);
}

/// Lets the first of the rules that derive the same terms stand for all.
fn merge_equal(draft: &mut [Rule], names: &mut [Type]) {
    let open: Vec<usize> = (0..draft.len()).filter(|&index| names[index].in_draft().is_some()).collect();
    open.iter().for_each(|&index| names[index] = Type::drafted(open[0]));
    loop {
        let mut firsts = HashMap::default();
        let outline = |index: usize| draft[index].renamed(|it| it.in_draft().map_or(it, |other| names[other]));
        let finer = Vec::from_iter(open.iter().map(|&it| *firsts.entry(outline(it)).or_insert(Type::drafted(it))));
        if open.iter().map(|&index| names[index]).eq(finer.iter().copied()) {
            break;
        }
        open.iter().zip(finer).for_each(|(&index, name)| names[index] = name);
    }
    open.iter().for_each(|&index| draft[index] = draft[index].renamed(|it| resolved(it, names)));
}

/// The rules that stand for themselves, grouped by cycle. Each group comes after those that it refers to.
fn components(draft: &[Rule], names: &[Type]) -> Vec<Vec<usize>> {
    let is_open = |index: usize| names[index] == Type::drafted(index);
    let edges = (0..draft.len())
        .filter(|&from| is_open(from))
        .flat_map(|from| draft[from].arguments.iter().filter_map(move |it| Some((from as u32, it.in_draft()? as u32))));
    let groups = tarjan_scc(&DiGraph::<(), ()>::from_edges(edges)).into_iter();
    groups.map(|it| Vec::from_iter(it.into_iter().map(NodeIndex::index))).filter(|it| is_open(it[0])).collect()
}
