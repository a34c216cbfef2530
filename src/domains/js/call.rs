//! From a clause's variables to the arguments of a call, and back.

use smallvec::SmallVec;

use super::Js;
use crate::domains::pairs::{Pairs, same};
use crate::domains::{Term, Terms, Var, VarSet};

/// Up to this many are quicker to scan than to search.
const FEW_OCCURRENCES: usize = 48;

/// Each occurrence of some variables in the arguments, as (variable, position), in order.
struct Occurrences(SmallVec<[(Var, Var); 16]>);

impl Occurrences {
    fn new(arguments: Terms<'_>, variables: &VarSet) -> Occurrences {
        let mut found = SmallVec::<[_; 16]>::new();
        for (i, argument) in (0..).zip(arguments.iter()) {
            found.extend(argument.variables().filter(|&x| variables.contains(x)).map(|x| (x, i)));
        }
        found.sort_unstable();
        Occurrences(found)
    }

    fn by_variable(&self) -> impl Iterator<Item = &[(Var, Var)]> {
        self.0.chunk_by(|left, right| left.0 == right.0)
    }

    /// The positions in which one of `variables` occurs.
    fn positions(&self, variables: &VarSet) -> VarSet {
        if self.0.len() <= FEW_OCCURRENCES {
            return self.0.iter().filter(|&&(x, _)| variables.contains(x)).map(|&(_, i)| i).collect();
        }
        let mut positions = VarSet::default();
        for x in variables.iter() {
            let first = self.0.partition_point(|&(y, _)| y < x);
            positions.extend(self.0[first..].iter().take_while(|&&(y, _)| y == x).map(|&(_, i)| i));
        }
        positions
    }
}

/// A function on sets that keeps its last result. The rows of a clique are alike, so this makes a
/// wide one cost no more than its matrix.
fn remembering(mut function: impl FnMut(&VarSet) -> VarSet) -> impl FnMut(&VarSet) -> VarSet {
    let mut last = (VarSet::default(), function(&VarSet::default()));
    move |argument| {
        if !same(argument, &last.0) {
            last = (argument.clone(), function(argument));
        }
        last.1.clone()
    }
}

impl Js {
    pub(super) fn pattern(&self, arguments: Terms<'_>) -> Js {
        let occurrences = Occurrences::new(arguments, &self.nonground);
        if occurrences.0.is_empty() {
            return Js::default();
        }
        let nonground: VarSet = occurrences.0.iter().map(|&(_, i)| i).collect();
        let mut positions = remembering(|variables| occurrences.positions(variables));
        let rows = (0..).zip(arguments.iter()).filter(|&(i, _)| nonground.contains(i)).map(|(i, argument)| {
            let side = self.side(argument.variables());
            let mut row = positions(&side.reach);
            if !side.nonlinear {
                row.remove(i);
            }
            (i, row)
        });
        Js { pairs: Pairs::from_rows(rows), nonground }
    }

    /// The call binds only variables of the arguments, and `success` says which of those can meet.
    pub(super) fn match_success(&mut self, arguments: Terms<'_>, success: &Js) {
        let (mut ground, mut passed, mut hidden) = (VarSet::default(), VarSet::default(), VarSet::default());
        let terms: SmallVec<[Term<'_>; 8]> = arguments.iter().collect();
        for (i, term) in (0..).zip(&terms) {
            if success.nonground.contains(i) { &mut passed } else { &mut ground }.extend(term.variables());
            if !term.is_transparent() {
                hidden.extend(term.variables());
            }
        }
        passed.intersect_with(&self.nonground);
        passed.subtract(&ground);
        let occurrences = Occurrences::new(arguments, &passed);
        let repeated: SmallVec<[_; 4]> = occurrences.by_variable().filter(|places| places.len() > 1).collect();
        let impossible = repeated.iter().filter(|places| !success.allows_repeat(places, hidden.contains(places[0].0)));
        ground.extend(impossible.map(|places| places[0].0));
        self.make_ground(&ground);
        passed.subtract(&ground);

        // The passed variables that occur in none but these positions.
        let mut confined_to = remembering(|positions| {
            let mut variables: VarSet =
                positions.iter().filter_map(|i| terms.get(i as usize)).flat_map(|term| term.variables()).collect();
            variables.intersect_with(&passed);
            let escaping = repeated.iter().filter(|places| places.iter().any(|&(_, i)| !positions.contains(i)));
            escaping.for_each(|places| variables.remove(places[0].0));
            variables
        });
        let mut outside_reach = remembering(|variables| self.side(variables.iter()).reach.difference(&passed));
        let mut additions = SmallVec::<[(VarSet, VarSet); 8]>::new();
        for places in occurrences.by_variable().filter(|places| passed.contains(places[0].0)) {
            let x = places[0].0;
            let mut partners = confined_to(&success.common_partners(places));
            partners.union_with(&outside_reach(&partners));
            let mut affected = self.pairs.row(x).map(|row| row.difference(&passed)).unwrap_or_default();
            affected.insert(x);
            match additions.last_mut() {
                Some((rows, columns)) if same(columns, &partners) => rows.union_with(&affected),
                _ => additions.push((affected, partners)),
            }
        }
        drop(outside_reach);

        // Among the passed variables the success has the last word, but an opaque cell can hide a
        // repeat from it.
        self.pairs.unlink(&passed.difference(&hidden), &passed);
        for (rows, columns) in &additions {
            self.pairs.add_to_rows(rows, columns);
        }
    }

    /// The positions that are paired with every one of `places`.
    fn common_partners(&self, places: &[(Var, Var)]) -> VarSet {
        let mut common = self.nonground.clone();
        for &(_, i) in places {
            let Some(row) = self.pairs.row(i) else { return VarSet::default() };
            common.intersect_with(row);
        }
        common
    }

    /// Whether, in this pattern, a variable with these occurrences can be other than ground.
    fn allows_repeat(&self, places: &[(Var, Var)], hidden: bool) -> bool {
        let positions: VarSet = places.iter().map(|&(_, i)| i).collect();
        places.chunk_by(|left, right| left == right).all(|run| {
            let i = run[0].1;
            let mut required = positions.clone();
            if run.len() == 1 || hidden {
                required.remove(i);
            }
            required.is_empty() || self.pairs.row(i).is_some_and(|row| required.is_subset(row))
        })
    }
}
