//! Interned call and success patterns. Most entries of the table have the patterns of some other entry, so each is
//! stored once, and what is worked out from it is worked out once.

use std::hash::{Hash, Hasher};
use std::ops::Deref;
use std::sync::{Arc, Mutex};

use ahash::{HashMap, HashSet};
use smallvec::SmallVec;

use crate::domains::{DynState, Facts, Work};

/// Up to so many patterns, those that nothing uses any more are kept, in case they come up again.
const FEWEST_TO_SWEEP: usize = 4096;

/// One state can be a pattern of several arities, since the arguments that it says nothing of are ground.
type FactsByArity = SmallVec<[(u32, Arc<Facts>); 1]>;

struct Stored {
    state: DynState,
    digest: u64,
    facts: Mutex<FactsByArity>,
}

impl PartialEq for Stored {
    fn eq(&self, other: &Stored) -> bool {
        self.digest == other.digest && self.state.equals(&*other.state)
    }
}

impl Eq for Stored {}

impl Hash for Stored {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        hasher.write_u64(self.digest);
    }
}

/// Two from the same [`Patterns`] are equal if their states are.
#[derive(Clone, Eq)]
pub(super) struct Interned(Arc<Stored>);

impl PartialEq for Interned {
    fn eq(&self, other: &Interned) -> bool {
        Arc::ptr_eq(&self.0, &other.0)
    }
}

impl Hash for Interned {
    fn hash<H: Hasher>(&self, hasher: &mut H) {
        self.0.hash(hasher);
    }
}

impl Deref for Interned {
    type Target = DynState;

    fn deref(&self) -> &DynState {
        &self.0.state
    }
}

impl Interned {
    /// What is proved of the first so many arguments.
    pub fn shared_facts(&self, arity: u32) -> Arc<Facts> {
        let mut known = self.0.facts.lock().expect("nothing panics under this lock");
        let index = known.iter().position(|it| it.0 == arity).unwrap_or_else(|| {
            known.push((arity, self.facts_of_arguments(arity).into()));
            known.len() - 1
        });
        known[index].1.clone()
    }
}

/// The outcome of a join.
#[derive(Clone)]
struct Joined {
    /// `None` if the first pattern covered the second.
    grown: Option<Interned>,
    is_widened: bool,
}

#[derive(Default)]
pub(super) struct Patterns {
    all: HashSet<Arc<Stored>>,
    joins: HashMap<(Interned, Interned), Joined>,
    /// How many were in use at the last sweep.
    used: usize,
}

impl Patterns {
    pub fn intern(&mut self, state: DynState) -> Interned {
        let stored = Stored { digest: state.digest(), state, facts: Mutex::default() };
        if let Some(known) = self.all.get(&stored) {
            return Interned(known.clone());
        }
        if self.all.len() >= FEWEST_TO_SWEEP + 2 * self.used {
            self.sweep();
        }
        let stored = Arc::new(stored);
        self.all.insert(stored.clone());
        Interned(stored)
    }

    fn sweep(&mut self) {
        self.joins.clear();
        self.all.retain(|it| Arc::strong_count(it) > 1);
        self.used = self.all.len();
    }

    /// As [`Domain::join`](crate::domains::Domain::join).
    pub fn join(&mut self, old: &mut Interned, new: Interned, work: &mut Work) -> bool {
        if *old == new {
            return false;
        }
        let pair = (old.clone(), new);
        let Joined { grown, is_widened } = self.joins.get(&pair).cloned().unwrap_or_else(|| {
            let (mut state, mut work) = (pair.0.duplicate(), Work { widened: false, ..work.clone() });
            let grown = state.join(&pair.1, &mut work).then(|| self.intern(state));
            let joined = Joined { grown, is_widened: work.widened };
            self.joins.insert(pair, joined.clone());
            joined
        });
        work.widened |= is_widened;
        grown.map(|grown| *old = grown).is_some()
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::domains::registered;

    /// The pattern in which the arguments with a bit in `ground` are ground.
    fn pattern(ground: usize) -> DynState {
        registered("frs").unwrap().plain.with_ground((0..14).map(|x| ground >> x & 1 == 1))
    }

    #[test]
    fn a_sweep_drops_only_the_patterns_that_nothing_holds() {
        let mut patterns = Patterns::default();
        let held = patterns.intern(pattern(1));
        (2..3 * FEWEST_TO_SWEEP).for_each(|ground| _ = patterns.intern(pattern(ground)));
        assert!(patterns.all.len() <= FEWEST_TO_SWEEP + 2);
        assert!(patterns.intern(pattern(1)) == held && patterns.intern(pattern(2)) != held);
    }

    #[test]
    fn a_remembered_join_gives_what_the_first_gave() {
        let (mut patterns, work) = (Patterns::default(), &mut Work::default());
        for _ in 0..2 {
            let [mut own, other] = [0b011, 0b110].map(|ground| patterns.intern(pattern(ground)));
            assert!(patterns.join(&mut own, other.clone(), work) && !patterns.join(&mut own, other, work));
            assert_eq!(Vec::from_iter(own.shared_facts(3).nonground.iter()), [0, 2]);
            assert_eq!(Vec::from_iter(own.shared_facts(2).nonground.iter()), [0]);
        }
    }
}
