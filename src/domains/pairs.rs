//! A symmetric relation on variables, as the non-empty rows of its bit matrix.

use serde::{Deserialize, Serialize};

use super::{Facts, Var, VarSet};

/// Past this many cliques, and one for each row, a cover ends with one clique of all that is left.
const MOST_CLIQUES: usize = 1 << 14;

/// Pairs of variables. A variable may be paired with itself.
#[derive(Clone, Debug, Default, PartialEq, Eq, Hash, Serialize, Deserialize)]
pub struct Pairs {
    /// Sorted by variable.
    rows: Vec<(Var, VarSet)>,
}

/// Equality a word at a time, which `==` is not for members from 64 up.
pub fn same(left: &VarSet, right: &VarSet) -> bool {
    left.is_subset(right) && right.is_subset(left)
}

impl Pairs {
    /// The rows must be in order, and symmetric.
    pub fn from_rows(rows: impl Iterator<Item = (Var, VarSet)>) -> Pairs {
        Pairs { rows: rows.filter(|(_, row)| !row.is_empty()).collect() }
    }

    /// The different variables that may share.
    pub fn of(facts: &Facts) -> Pairs {
        let mut pairs = Pairs::default();
        facts.sets().filter(|set| set.len() > 1).for_each(|set| pairs.add_to_rows(set, set));
        pairs.rows.iter_mut().for_each(|(x, row)| row.remove(*x));
        pairs
    }

    /// Each pair of different variables, with the smaller first, in order.
    pub fn iter(&self) -> impl Iterator<Item = (Var, Var)> {
        self.rows.iter().flat_map(|&(x, ref row)| row.iter().filter(move |&y| x < y).map(move |y| (x, y)))
    }

    /// The pairs that `other` lacks.
    pub fn without(&self, other: &Pairs) -> Pairs {
        let none = VarSet::default();
        Pairs::from_rows(self.rows.iter().map(|(x, row)| (*x, row.difference(other.row(*x).unwrap_or(&none)))))
    }

    /// The pairs with both ends in `variables`.
    pub fn within(mut self, variables: &VarSet) -> Pairs {
        self.remove(&self.rows.iter().map(|row| row.0).filter(|&x| !variables.contains(x)).collect());
        self
    }

    fn find(&self, x: Var) -> Result<usize, usize> {
        self.rows.binary_search_by_key(&x, |&(y, _)| y)
    }

    /// Whether `other` has every pair.
    pub fn is_subset(&self, other: &Pairs) -> bool {
        let mut theirs = other.rows.iter();
        let is_covered = |(x, row): &(Var, VarSet)| {
            theirs.find(|it| it.0 >= *x).is_some_and(|it| it.0 == *x && row.is_subset(&it.1))
        };
        self.rows.len() <= other.rows.len() && self.rows.iter().all(is_covered)
    }

    /// What `x` is paired with, if anything.
    pub fn row(&self, x: Var) -> Option<&VarSet> {
        self.find(x).ok().map(|index| &self.rows[index].1)
    }

    /// The variables that are paired with themselves.
    pub fn diagonal(&self) -> VarSet {
        self.rows.iter().filter(|(x, row)| row.contains(*x)).map(|&(x, _)| x).collect()
    }

    /// Adds `columns` to each of `rows`. The caller must restore symmetry.
    pub fn add_to_rows(&mut self, rows: &VarSet, columns: &VarSet) {
        if columns.is_empty() {
            return;
        }
        for x in rows.iter() {
            match self.find(x) {
                Ok(index) => self.rows[index].1.union_with(columns),
                Err(index) => self.rows.insert(index, (x, columns.clone())),
            }
        }
    }

    /// Pairs every member of `left` with every member of `right`.
    pub fn link(&mut self, left: &VarSet, right: &VarSet) {
        self.add_to_rows(left, right);
        self.add_to_rows(right, left);
    }

    /// Undoes [`Pairs::link`].
    pub fn unlink(&mut self, left: &VarSet, right: &VarSet) {
        self.rows.retain_mut(|(x, row)| {
            for (rows, columns) in [(left, right), (right, left)] {
                if rows.contains(*x) {
                    row.subtract(columns);
                }
            }
            !row.is_empty()
        });
    }

    /// Drops every pair that has one of `variables`.
    pub fn remove(&mut self, variables: &VarSet) {
        self.rows.retain_mut(|(x, row)| {
            row.subtract(variables);
            !variables.contains(*x) && !row.is_empty()
        });
    }

    /// Adds the pairs of `other`, and says whether any is new.
    pub fn union_with(&mut self, other: &Pairs) -> bool {
        let (mut changed, mut missing) = (false, Vec::new());
        for (x, theirs) in &other.rows {
            match self.find(*x) {
                Ok(index) => {
                    changed |= !theirs.is_subset(&self.rows[index].1);
                    self.rows[index].1.union_with(theirs);
                }
                Err(_) => missing.push((*x, theirs.clone())),
            }
        }
        if missing.is_empty() {
            return changed;
        }
        self.rows.append(&mut missing);
        self.rows.sort_by_key(|&(x, _)| x);
        true
    }

    /// Sets such that two different variables are paired just if one set has both. They are chosen greedily.
    pub fn cliques(&self) -> Vec<VarSet> {
        let mut uncovered: Vec<VarSet> = self.rows.iter().map(|(_, row)| row.clone()).collect();
        let mut cliques = Vec::new();
        for (index, &(x, ref row)) in self.rows.iter().enumerate() {
            uncovered[index].remove(x);
            while !uncovered[index].is_empty() {
                if cliques.len() > MOST_CLIQUES + self.rows.len() {
                    cliques.push(self.rows[index..].iter().map(|&(y, _)| y).collect());
                    return cliques;
                }
                let (mut clique, mut candidates) = (VarSet::from_iter([x]), row.clone());
                for y in uncovered[index].iter().chain(row.iter()) {
                    if candidates.contains(y) && clique.insert(y) {
                        candidates.intersect_with(self.row(y).unwrap_or(row));
                    }
                }
                clique.iter().filter_map(|y| self.find(y).ok()).for_each(|member| uncovered[member].subtract(&clique));
                cliques.push(clique);
            }
        }
        cliques
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn cliques_have_exactly_the_pairs() {
        let mut rng = fastrand::Rng::with_seed(1);
        for _ in 0..100 {
            let mut pairs = Pairs::default();
            for _ in 0..4 {
                let mut some = || (58..70).filter(|_| rng.u8(..4) == 0).collect();
                pairs.link(&some(), &some());
            }
            let cliques = pairs.cliques();
            for (x, y) in (58..70).flat_map(|x| (58..x).map(move |y| (x, y))) {
                let paired = pairs.row(x).is_some_and(|row| row.contains(y));
                assert_eq!(paired, cliques.iter().any(|set| set.contains(x) && set.contains(y)));
            }
        }
    }

    #[test]
    fn a_cover_that_is_cut_short_misses_no_pair() {
        let (left, right): (VarSet, VarSet) = ((0..140).collect(), (140..280).collect());
        let mut pairs = Pairs::default();
        pairs.link(&left, &right);
        let cliques = pairs.cliques();
        assert!(cliques.len() < 140 * 140);
        let mut covered = Pairs::default();
        cliques.iter().for_each(|clique| covered.link(clique, clique));
        assert!(!covered.union_with(&pairs));
    }
}
