//! The calls of each predicate, gathered as reports show them.

use index_vec::index_vec;

use super::CallId;
use super::results::{TypedCall, Typing};
use crate::domains::Facts;
use crate::program::{PredicateId, Program};
use crate::solver::Unknown;
use crate::types::{Type, Types};

/// More uses with the same modes than this are shown as one.
const MOST_USES: usize = 4;

#[derive(Clone, Debug, Default)]
pub struct PredicateTypes {
    /// Of all its calls. `None` if the types show that there is none.
    pub joined: Option<TypedCall>,
    /// The same for each call pattern of modes.
    pub patterns: Vec<Option<TypedCall>>,
    pub uses: Vec<Use>,
}

/// Calls that a person would describe in one line.
#[derive(Clone, Debug)]
pub struct Use {
    /// The indices of their call patterns.
    pub patterns: Vec<usize>,
    /// Of the arguments that are written: not the lists of a grammar rule.
    modes: Vec<&'static str>,
    /// With outlines for the types of those.
    pub call: TypedCall,
}

/// PlDoc's mode of each argument.
pub fn indicators(facts: &Facts, arity: u32) -> Vec<&'static str> {
    let indicator = |x| match () {
        () if facts.is_ground(x) => "++",
        () if facts.is_free(x) => "--",
        () if facts.is_bound(x) => "+",
        () => "?",
    };
    (0..arity).map(indicator).collect()
}

impl Typing {
    /// Fills in `predicates`. `pattern_of` gives an activation's predicate, and its call pattern with its index.
    pub fn gather<'a>(
        &mut self,
        program: &Program,
        pattern_of: impl Fn(Unknown) -> Option<(PredicateId, usize, &'a Facts)>,
    ) {
        let pattern_of = |id: CallId| self.calls[id].activation.and_then(&pattern_of);
        let mut all = Vec::from_iter(self.reached.iter().filter_map(|&call| Some((pattern_of(call)?, call))));
        all.sort_by_key(|it| it.0.0);
        self.predicates = index_vec![PredicateTypes::default(); program.predicates.len()];
        for same in all.chunk_by(|one, other| one.0.0 == other.0.0).filter(|same| !program.is_librarys(same[0].0.0)) {
            let id = same[0].0.0;
            let (predicate, hidden) = (&program.predicates[id], program.hidden_arguments(id) as u32);
            let each = |&((_, index, facts), call): &(_, CallId)| {
                let mut call = self.calls[call].of_first(predicate.arity as usize);
                // Where an argument may gain a module on the way in, its caller sees it succeed without one.
                for (position, of) in call.success.iter_mut().flatten().enumerate() {
                    if predicate.has_uncertain_roles && predicate.takes_code(position) {
                        *of = call.input[position];
                    }
                }
                (indicators(facts, predicate.arity - hidden), index, call)
            };
            self.predicates[id] = gathered(&mut self.types, same.iter().map(each).collect());
        }
    }
}

fn gathered(types: &mut Types, mut calls: Vec<(Vec<&'static str>, usize, TypedCall)>) -> PredicateTypes {
    let mut found = PredicateTypes::default();
    calls.sort_by(|one, other| one.0.cmp(&other.0));
    found.patterns = vec![None; calls.iter().map(|it| it.1 + 1).max().unwrap_or(0)];
    for (_, index, call) in &calls {
        for all in [&mut found.joined, &mut found.patterns[*index]] {
            all.get_or_insert_with(|| call.clone()).include(call, types);
        }
    }
    for alike in calls.chunk_by(|one, other| one.0 == other.0) {
        let (mut uses, mut is_merged) = (Vec::<Use>::new(), false);
        for (modes, index, call) in alike {
            let mut new =
                Use { patterns: vec![*index], modes: modes.clone(), call: outlined(types, call, modes.len()) };
            is_merged |= uses.len() > MOST_USES;
            let mut is_same = |old: &Use, new: &Use| {
                is_merged || covers(types, &old.call, &new.call) || covers(types, &new.call, &old.call)
            };
            for old in Vec::from_iter(uses.extract_if(.., |old| is_same(old, &new))) {
                new.include(old, types);
            }
            uses.push(new);
        }
        found.uses.extend(uses);
    }
    for index in (0..found.uses.len()).rev() {
        let special = found.uses.remove(index);
        match found.uses.iter_mut().find(|it| it.says_all_of(&special, types)) {
            Some(general) => general.include(special, types),
            None => found.uses.insert(index, special),
        }
    }
    found.uses.shrink_to_fit();
    found
}

impl Use {
    fn include(&mut self, other: Use, types: &mut Types) {
        self.patterns.extend(other.patterns);
        self.call.include(&other.call, types);
        self.call = outlined(types, &self.call, self.modes.len());
    }

    /// Whether the other's line would add only that an argument is more instantiated at some calls.
    fn says_all_of(&self, other: &Use, types: &mut Types) -> bool {
        let is_wider = |(&own, &other): (&&str, &&str)| own == other || matches!((own, other), ("?" | "+", "+" | "++"));
        let is_alike = self.call.determinism() == other.call.determinism()
            || other.call.success.is_none() && self.call.answers.may_fail;
        self.modes.iter().zip(&other.modes).all(is_wider) && is_alike && covers(types, &self.call, &other.call)
    }
}

fn outlined(types: &mut Types, call: &TypedCall, shown: usize) -> TypedCall {
    let mut outline = |(position, &of)| if position < shown { types.outline(of) } else { Type::ANY };
    let success = call.success.as_ref().map(|all| all.iter().enumerate().map(&mut outline).collect());
    TypedCall { success, ..call.clone() }
}

/// Whether the first's successes include the second's.
fn covers(types: &mut Types, one: &TypedCall, other: &TypedCall) -> bool {
    let Some(other) = &other.success else { return true };
    one.success.as_ref().is_some_and(|one| other.iter().zip(one).all(|it| types.is_subset(*it.0, *it.1)))
}
