//! Facts in words: `Pivot, List ground; Front free; Front~Rest`.

use std::collections::BTreeMap;

use anstyle::{AnsiColor, Style};

use crate::domains::{Facts, Var, VarSet};

/// The most that is proved of one variable, in the order in which a line gives them.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum Word {
    Atomic,
    Ground,
    GroundCompound,
    Free,
    LinearCompound,
    LinearBound,
    Linear,
    Compound,
    Bound,
    Any,
}

impl Word {
    pub fn of(facts: &Facts, x: Var) -> Word {
        let compound = facts.compound.contains(x);
        match (facts.is_ground(x), facts.is_linear(x)) {
            _ if facts.atomic.contains(x) => Word::Atomic,
            _ if facts.is_free(x) => Word::Free,
            (true, _) if compound => Word::GroundCompound,
            (true, _) => Word::Ground,
            (_, true) if compound => Word::LinearCompound,
            (_, true) if facts.is_bound(x) => Word::LinearBound,
            (_, true) => Word::Linear,
            _ if compound => Word::Compound,
            _ if facts.is_bound(x) => Word::Bound,
            _ => Word::Any,
        }
    }

    /// Without the kind of term, where the rest says enough.
    pub fn brief(self) -> Word {
        match self {
            Word::Atomic | Word::GroundCompound => Word::Ground,
            Word::LinearCompound => Word::LinearBound,
            Word::Compound => Word::Bound,
            word => word,
        }
    }

    pub fn as_str(self) -> &'static str {
        match self {
            Word::Atomic => "atomic",
            Word::Ground => "ground",
            Word::GroundCompound => "ground compound",
            Word::Free => "free",
            Word::LinearCompound => "linear compound",
            Word::LinearBound => "linear bound",
            Word::Linear => "linear",
            Word::Compound => "compound",
            Word::Bound => "bound",
            Word::Any => "any",
        }
    }

    pub fn style(self) -> Style {
        match self {
            Word::Atomic | Word::Ground | Word::GroundCompound => AnsiColor::Green,
            Word::Free => AnsiColor::Cyan,
            Word::LinearCompound | Word::LinearBound | Word::Linear => AnsiColor::Blue,
            Word::Compound | Word::Bound | Word::Any => AnsiColor::Yellow,
        }
        .on_default()
    }
}

/// For each variable, the others with which it may share. Those with none are left out.
#[derive(Clone, Debug, Default)]
pub struct Partners(BTreeMap<Var, VarSet>);

impl Partners {
    pub fn of(facts: &Facts) -> Partners {
        let mut partners = BTreeMap::<Var, VarSet>::new();
        for set in facts.groups.iter().chain(&facts.cliques).filter(|set| set.len() > 1) {
            set.iter().for_each(|x| partners.entry(x).or_default().union_with(set));
        }
        partners.iter_mut().for_each(|(&x, others)| others.remove(x));
        Partners(partners)
    }

    pub fn pair_count(&self) -> usize {
        self.0.values().map(VarSet::len).sum::<usize>() / 2
    }

    /// The pairs that `other` lacks.
    pub fn without(&self, other: &Partners) -> Partners {
        self.filtered(|x, mine| other.0.get(&x).map_or_else(|| mine.clone(), |theirs| mine.difference(theirs)))
    }

    /// The pairs with both ends in `variables`.
    pub fn within(&self, variables: &VarSet) -> Partners {
        self.filtered(|x, mine| {
            let mut kept = if variables.contains(x) { mine.clone() } else { VarSet::default() };
            kept.intersect_with(variables);
            kept
        })
    }

    fn filtered(&self, keep: impl Fn(Var, &VarSet) -> VarSet) -> Partners {
        Partners(self.0.iter().map(|(&x, mine)| (x, keep(x, mine))).filter(|(_, kept)| !kept.is_empty()).collect())
    }

    /// Sets in which every two are a pair, and which have all the pairs between them. They are chosen greedily.
    pub fn cliques(&self) -> Vec<VarSet> {
        let mut uncovered = self.0.clone();
        let mut cliques = Vec::new();
        for (&x, partners) in &self.0 {
            loop {
                let Some(first) = uncovered[&x].iter().next() else { break };
                let (mut clique, mut candidates) = (VarSet::default(), partners.clone());
                clique.insert(x);
                for y in [first].into_iter().chain(uncovered[&x].iter()).chain(partners.iter()) {
                    if candidates.contains(y) {
                        clique.insert(y);
                        candidates.intersect_with(&self.0[&y]);
                    }
                }
                for y in clique.iter() {
                    uncovered.entry(y).or_default().subtract(&clique);
                }
                cliques.push(clique);
            }
        }
        cliques
    }
}

/// The variables' names with `separator` between them.
pub fn names_of(set: &VarSet, names: &[impl AsRef<str>], separator: &str) -> String {
    set.iter().map(|x| names[x as usize].as_ref()).collect::<Vec<_>>().join(separator)
}

#[cfg(test)]
mod tests {
    use std::collections::BTreeSet;

    use super::*;

    #[test]
    fn cliques_have_exactly_the_pairs() {
        let mut random = fastrand::Rng::with_seed(1);
        for _ in 0..500 {
            let groups = (0..random.usize(..6)).map(|_| VarSet::from_word(random.u64(..256) & random.u64(..)));
            let facts = Facts { groups: groups.collect(), ..Facts::default() };
            let partners = Partners::of(&facts);
            let cliques = partners.cliques();
            assert_eq!(cliques.iter().collect::<BTreeSet<_>>().len(), cliques.len());
            assert_eq!(Facts { groups: cliques, ..Facts::default() }.pairs(), facts.pairs());
            assert_eq!(partners.pair_count(), facts.pairs().len());
        }
    }
}
